import subprocess
import sys

import pytest

LIBRARIES = [
    "nucs",
    "numba",
    "llvmlite",
    "ortools",
    "constraint",
    "cpmpy",
    "pysat",
    "highspy",
    "pulp",
    "pyomo",
    "scipy",
    "matplotlib",
    "pandas",
    "openpyxl",
]


def run(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_importing_focusgen_loads_no_extra():
    done = run("import sys, focusgen.cli, focusgen.solvers; print(*sys.modules)")
    assert "focusgen" in done.stdout.split() and not set(LIBRARIES) & set(done.stdout.split())


@pytest.mark.parametrize(
    "name",
    [
        "nucs",
        "ortools_cp",
        "python_constraint",
        "cpsat",
        "cpmpy",
        "pysat",
        "highs",
        "pulp",
        "pyomo",
    ],
)
def test_a_missing_solver_names_its_extra(name):
    hide = f"import sys; sys.modules.update(dict.fromkeys({LIBRARIES}))"
    done = run(f"{hide}; import focusgen.solvers.{name}")
    last = done.stderr.splitlines()[-1]
    assert last.startswith("ImportError") and f"focusgen[{name.replace('_', '-')}]" in last
