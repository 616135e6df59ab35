import pytest

from bench.micro import soak, soak_incremental

pytestmark = pytest.mark.external


def test_a_short_soak_agrees(capsys):
    soak.main(["--cases", "30000"])
    out = capsys.readouterr().out
    assert "table agree on 30,0" in out and "convex agree on 150 " in out


def test_a_short_incremental_soak_agrees(capsys):
    soak_incremental.main(["--nodes", "300000"])
    assert "agree on 30" in capsys.readouterr().out
