"""The examples in the README, in docs/ and in examples/ run, and print what they claim."""

import doctest
import re
import runpy
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from focusgen import __version__, limits
from focusgen.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def pages_with(marker):
    pages = [page for page in PAGES if marker in page.read_text()]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def in_a_checkout(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with(">>> ")
def test_python_examples(page, in_a_checkout):
    results = doctest.testfile(str(page), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert results.attempted and not results.failed


@pages_with("$ focusgen ")
def test_command_examples(page, capsys, in_a_checkout):
    for command, want in re.findall(r"^\$ focusgen (.*)\n((?:[^$`].*\n)*)", page.read_text(), re.M):
        assert main(shlex.split(command)) in (0, 1)
        printed = capsys.readouterr()
        got = printed.out or printed.err
        assert doctest.OutputChecker().check_output(want, got, doctest.ELLIPSIS), got


@pages_with("](")
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text()):
        assert (page.parent / target).exists()


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_example_scripts(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    out = capsys.readouterr().out
    wanted = {"demo": "after  PPPPNPPP", "branch_and_bound": "least cost is 33,924"}
    wanted["hint_for_cpsat"] = "the cost is 0, and 0 rules are broken"
    wanted["narrowed_for_cpsat"] = "the least cost is "
    wanted["batch_with_dask"] = "rows have a solution\nthe cheapest slots cost 326.8"
    assert wanted.get(script.stem, "total 6") in out


@pytest.mark.external
def test_the_dask_recipe_gives_what_one_batch_does():
    import dask.array as da

    recipe = runpy.run_path(str(ROOT / "examples/batch_with_dask.py"))
    draws = np.random.default_rng(0).random((70, 200))
    arrays = (draws < 0.35) * 1, (draws < 0.85) * 1, np.tile([0, 20, 0, 125], (70, 1))
    lazy = (da.from_array(a, chunks=(9 + k, 3)) for k, a in enumerate(arrays))
    got = recipe["filter_rows"](*lazy).compute()
    statuses = recipe["RULE"].propagator(200).filter_batch(*arrays)
    assert 0 < statuses.astype(bool).sum() < 70
    assert got.tolist() == np.column_stack([*arrays, statuses]).tolist()


def test_the_stated_limits_are_the_real_ones():
    stated = re.findall(r"\| `(MAX_\w+)` \| ([\d,]+) ", (ROOT / "docs/api.md").read_text())
    assert dict(stated) == {name: f"{getattr(limits, name):,}" for name in limits.__all__}


def test_the_version_is_that_of_the_last_upgrade_steps():
    newest = re.search(r"^## To (.*)", (ROOT / "CHANGELOG.md").read_text(), re.M)[1]
    assert __version__.startswith(f"{newest}.")
    assert f"version: {__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_no_folder_has_more_than_14_modules():
    kinds = ".py", ".pyx", ".pxd", ".pxi"
    sources = [x for top in ("src", "python") for x in (ROOT / top).rglob("*")]
    modules = {(x.parent, x.stem) for x in sources if x.suffix in kinds and x.stem != "__init__"}
    folder, most = Counter(folder for folder, _ in modules).most_common(1)[0]
    assert most <= 14, folder
