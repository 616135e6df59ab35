import json
import os
import re
import shutil
import subprocess
import sys
from itertools import product

import pytest

import focusgen as fg
from focusgen._constraints.parameters import rule_numbers
from focusgen.solvers import nucs
from focusgen.solvers.minizinc import include_dir
from support import harness
from support.solver_harness import Model, Post, check_solver

IS_MISSING = not shutil.which("minizinc") and not os.environ.get("CI")
pytestmark = [pytest.mark.external, pytest.mark.skipif(IS_MISSING, reason="no MiniZinc")]


def minizinc(text, *options):
    command = ["minizinc", "--solver", "gecode", "-I", include_dir(), *options, "-"]
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=60)


def text_of(model):
    names = [f"v{i}" for i in range(len(model.domains))]
    lines = ['include "focus.mzn";', f"output [show([{', '.join(names)}])];"]
    lines += [f"var {set(d)}: {name};" for name, d in zip(names, model.domains, strict=True)]
    for item in model.posts:
        (rule, xs), costs = item.arguments(names)
        predicate = re.sub(r"\B([A-Z])", r"_\1", type(rule).__name__).lower()
        arguments = [f"[{', '.join(xs)}]", rule.threshold, rule.max_length or 99]
        arguments += [rule.max_lows] * ("springy" in predicate)
        for name in ["count", "total"][: 1 + rule.weighted]:
            arguments.append(costs.get(name, costs.get(f"max_{name}", len(xs))))
        if rule_numbers(rule):
            arguments += rule.min_length, rule.rest, rule.before, f'"{rule.ends}"'
            arguments += [rule.max_rest] * (rule.max_rest is not None)
        lines.append(f"constraint {predicate}({', '.join(map(str, arguments))});")
    return "\n".join(lines)


def solve(model):
    done = minizinc(text_of(model), "--all-solutions")
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("[")]


@pytest.mark.parametrize("family", harness.FAMILIES)
def test_all_solutions(family):
    check_solver(solve, family, 60)


def test_a_total_of_zero_survives_simplification():
    rule = fg.WeightedSpringyFocus(max_length=1, threshold=10, max_lows=1)
    assert solve(Model([[10, 12, 13], [0]], [Post(rule, [0], {"count": 0, "total": 1})])) == [
        [10, 0]
    ]


def test_any_index_set_and_a_positive_context():
    done = minizinc(
        'include "focus.mzn"; array[3..5] of var 0..1: x; var bool: b; '
        "constraint b -> focus(x, 0, 2, 1); constraint b = (x[3] = 1); "
        "solve maximize 4 * x[3] + 2 * x[4] + x[5]; output [show(x)];"
    )
    assert done.stdout.splitlines()[-3] == "[1, 1, 0]"


@pytest.mark.parametrize(
    ("use", "cause"),
    [("not focus(x, 0, 2, 1)", "non-positive context"), ("focus(x, 0, 0, 1)", "max_length must")],
)
def test_refusals(use, cause):
    done = minizinc(f'include "focus.mzn"; array[1..3] of var 0..1: x; constraint {use};')
    assert done.returncode and cause in done.stderr


def test_the_example_with_the_folder_that_the_module_prints():
    folder = subprocess.check_output([sys.executable, "-m", "focusgen.solvers.minizinc"], text=True)
    assert folder.strip() == str(include_dir())
    with open(os.path.join(os.path.dirname(__file__), "../../examples/rentals.mzn")) as example:
        assert "total 6" in minizinc(example.read()).stdout.splitlines()[-3]


CONTEXTS = {
    "sum(k in 1..2)({}) >= 1": lambda holds, x: holds[1] or holds[2],
    "sum(k in 1..2)({}) >= 2": lambda holds, x: holds[1] and holds[2],
    "exists(k in 1..2)({})": lambda holds, x: holds[1] or holds[2],
    "forall(k in 2..2)(x[1] > 4 \\/ {})": lambda holds, x: x[0] > 4 or holds[2],
    "forall(k in 1..2)(x[k] = 5 -> {})": lambda holds, x: all(
        holds[k] or x[k - 1] != 5 for k in holds
    ),
    "let {{int: k = 2}} in (x[1] = 5 -> {}) /\\ (not (x[1] = 5) -> x[2] = 3)": (
        lambda holds, x: holds[2] if x[0] == 5 else x[1] == 3
    ),
}


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize(
    ("family", "call"),
    [
        (fg.Focus, "focus(x, 3, k + 1, 1)"),
        (fg.SpringyFocus, "springy_focus(x, 3, k + 1, 1, 1)"),
        (fg.WeightedFocus, "weighted_focus(x, 3, k + 1, 1, 2)"),
        (fg.WeightedSpringyFocus, "weighted_springy_focus(x, 3, k + 1, 1, 1, 2)"),
    ],
)
@pytest.mark.parametrize("values", [(3, 4), (2, 3, 5)], ids=str)
def test_every_positive_context(family, call, context, values):
    done = minizinc(
        f'include "focus.mzn"; array[1..4] of var {set(values)}: x; '
        f"constraint {context.format(call)}; output [show(x)];",
        "--all-solutions",
    )
    assert done.returncode == 0, done.stderr
    found = {tuple(json.loads(line)) for line in done.stdout.splitlines() if line.startswith("[")}
    limits = {"max_count": 1} | ({"max_total": 2} if family.weighted else {})
    posts = {k: Post(harness.make(family, k + 1, 1, 3), range(4), limits) for k in (1, 2)}
    assert found == {
        x
        for x in product(values, repeat=4)
        if CONTEXTS[context]({k: post.holds(x) for k, post in posts.items()}, x)
    }


@pytest.fixture(scope="module")
def native(tmp_path_factory):
    solver = nucs.minizinc_solver(tmp_path_factory.mktemp("a solver"))

    def run(text, *options):
        command = ["minizinc", "--solver", solver, *options, "-"]
        done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=250)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


FLATTEN = "--compile", "--output-fzn-to-stdout", "--no-output-ozn"


def test_the_native_propagator_finds_all_solutions(native, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["fzn", "-a", str(tmp_path / "model.fzn")])

    def solve_here(model):
        """In this process, as each start of NuCS takes seconds."""
        flat = native(text_of(model), *FLATTEN)
        assert "fzn_focus(" in flat or "inconsistency" in flat or "bool_eq(false,true)" in flat
        (tmp_path / "model.fzn").write_text(flat)
        with pytest.raises(SystemExit, match="0"):
            nucs._minizinc.solve()
        for text in capsys.readouterr().out.split("----------")[:-1]:
            found = dict(re.findall(r"v(\d+) = (-?\d+)", text))  # without those that are fixed
            yield [int(found.get(str(i), domain[0])) for i, domain in enumerate(model.domains)]

    check_solver(solve_here, fg.WeightedSpringyFocus, 16)
    check_solver(solve_here, fg.WeightedSpringyFocus, 24, rules=True)


def test_the_native_solver_from_minizinc_with_one_predicate_in_a_positive_context(native):
    text = (
        'include "focus.mzn"; array[3..7] of var 0..1: x; var bool: b; '
        "constraint b -> focus(x, 0, 3, 1); constraint b = (x[3] = 1); "
        "constraint weighted_springy_focus(x, 0, 2, 0, 3, 4); "
        "solve maximize 9 * x[3] + 2 * x[4] + x[5] + 4 * x[7]; output [show(x)];"
    )
    assert native(text, *FLATTEN).count("constraint fzn_focus(") == 1
    assert native(text).splitlines()[-3] == "[1, 1, 1, 0, 0]"


@pytest.mark.parametrize("family", [fg.Focus, fg.WeightedSpringyFocus])
def test_all_solutions_under_the_rules(family):
    check_solver(solve, family, 50, rules=True)
