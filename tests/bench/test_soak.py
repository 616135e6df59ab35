from bench.micro import soak


def test_a_short_soak_agrees(capsys):
    soak.main(["--cases", "30000"])
    assert "agree on 30,0" in capsys.readouterr().out
