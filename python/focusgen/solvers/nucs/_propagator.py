"""Registers the propagator with the installed release of NuCS, and posts it."""

from functools import partial
from importlib.metadata import version
from typing import Any

from focusgen._support import checks
from focusgen._support.extras import require
from focusgen.solvers._posting.scope import Scope, check_model, read_scope
from focusgen.solvers.nucs._kernel import parameters_of

# All that differs between the releases is in these two modules.
release = require(
    f"focusgen.solvers.nucs._nucs{14 if version('nucs').startswith('14.') else 19}", "nucs"
)


def check_variable(problem: Any, name: str, value: Any) -> int:
    index = checks.integer(name, value)
    last = len(problem.domains) - 1
    if not 0 <= index <= last:
        hint = f"; a constant goes in max_{name}" if name in ("count", "total") else ""
        raise ValueError(f"{name} is {index}, but the variables are 0 to {last}{hint}")
    return index


def check_problem(problem: Any) -> None:
    check_model("problem", problem, require("nucs.problems.problem", "nucs").Problem)


def read_nucs_scope(problem: Any, *arguments: Any) -> Scope:
    check_problem(problem)
    return read_scope(partial(check_variable, problem), *arguments)


def check_stack(problem: Any, height: int | None, added: int = 0) -> None:
    height = None if height is None else checks.integer("stks_max_height", height, 1)
    release.check_stack(problem.domains, added, height)


class _Algorithm(int):
    """NuCS numbers propagators as a process registers them, so this pickles by name."""

    def __reduce__(self) -> str:
        return "ALGORITHM"


ALGORITHM = _Algorithm(release.register())


def add_focus(problem: Any, scope: Scope) -> None:
    parameters = release.with_workspace(parameters_of(scope))
    problem.add_propagator(ALGORITHM, scope.variables, parameters)
