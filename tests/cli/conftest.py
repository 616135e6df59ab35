import json
from types import SimpleNamespace

import pytest

from focusgen.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command line in a scratch folder, where `content` is saved as the file "data"."""
    monkeypatch.chdir(tmp_path)

    def run(line, content=None):
        if content is not None:
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / "data").write_bytes(data)
        status = main(line.split())
        out, err = capsys.readouterr()
        if status == 2:
            assert not out and err.count("error:") == 1 and "error:" in err.splitlines()[-1]
        report = json.loads(out) if out and "--json" in line else None
        return SimpleNamespace(status=status, out=out, err=err, json=report)

    return run
