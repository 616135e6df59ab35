import json
import os
import re
import shutil
import subprocess
import sys
from itertools import product

import pytest

import focusgen as fg
from focusgen.solvers.minizinc import include_dir
from support import harness
from support.solver_harness import Model, Post, check_solver

pytestmark = pytest.mark.skipif(
    not shutil.which("minizinc") and not os.environ.get("CI"), reason="MiniZinc is not installed"
)


def minizinc(text, *options):
    command = ["minizinc", "--solver", "gecode", "-I", include_dir(), *options, "-"]
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=60)


def solve(model):
    names = [f"v{i}" for i in range(len(model.domains))]
    lines = ['include "focus.mzn";', f"output [show([{', '.join(names)}])];"]
    lines += [f"var {set(d)}: {name};" for name, d in zip(names, model.domains, strict=True)]
    for item in model.posts:
        (rule, xs), costs = item.arguments(names)
        predicate = re.sub(r"\B([A-Z])", r"_\1", type(rule).__name__).lower()
        arguments = [f"[{', '.join(xs)}]", rule.threshold, rule.max_length]
        arguments += [rule.max_lows] * ("springy" in predicate)
        for name in ["count", "total"][: 1 + rule.weighted]:
            arguments.append(costs.get(name, costs.get(f"max_{name}", len(xs))))
        lines.append(f"constraint {predicate}({', '.join(map(str, arguments))});")
    done = minizinc("\n".join(lines), "--all-solutions")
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
