from bench.micro import soak, soak_incremental


def test_a_short_soak_agrees(capsys):
    soak.main(["--cases", "30000"])
    assert "agree on 30,0" in capsys.readouterr().out


def test_a_short_incremental_soak_agrees(capsys):
    soak_incremental.main(["--nodes", "300000"])
    assert "agree on 30" in capsys.readouterr().out
