import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import focusgen as fg
import harness
from focusgen.solvers.minizinc import include_dir
from solver_harness import Model, Post, check_solver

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
