"""Every public function says what it takes and gives, with an example that runs."""

import doctest
import inspect
import pydoc
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
NAMES = [re.split(r"[( ]", line)[0] for line in (HERE / "surface.txt").read_text().splitlines()]
PUBLIC = {name: pydoc.locate(name) for name in NAMES}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isroutine(value) and callable(value)]
CLASSES = [name for name, value in PUBLIC.items() if inspect.isclass(value)]


def case_of(name):
    """The examples of the benchmarks' baselines run with the other tests of those."""
    is_baseline = name.startswith("focusgen.solvers.decompositions.")
    return pytest.param(name, marks=[pytest.mark.external] if is_baseline else [])


@pytest.mark.parametrize("name", [case_of(name) for name in FUNCTIONS + CLASSES])
def test_docstring(name, tmp_path, monkeypatch):
    text = inspect.getdoc(PUBLIC[name])
    assert text and not text.startswith(f"{name.split('.')[-1]}(")
    if name in FUNCTIONS:
        heads = re.findall(r"^\*{0,2}(\w+(?:, \w+)*)(?: : .*)?$", text, re.M)
        described = {"self", *", ".join(heads).split(", ")}
        assert described >= set(inspect.signature(PUBLIC[name]).parameters) and ">>> " in text
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(HERE.parents[1] / "examples")
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed
