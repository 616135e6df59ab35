"""All that makes old pickles open.

A pickle names each class by its module. Public classes now use their public names, but earlier
releases used the private ones, and private classes still do. So whoever moves or renames a class
that a pickle can hold adds its old name here.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np

# The module that a pickle names, and the one that has its classes now. Both are within focusgen.
MOVED = {
    "_causes": "_schedules.causes",
    "_cheapest": "_schedules.cheapest",
    "_messages": "_support.messages",
    "_checks": "_support.checks",
    "_results": "_constraints.results",
    "_steps": "files.series.steps",
    "coupled._data": "coupled._arrays",
    "files.times": "files.series.times",
    "planning._reader": "files",
    "planning._reader.load": "planning._load",
    "planning._reader.table": "files.table",
    "planning._reader.text": "files.text",
    "planning._reader.times": "files.series.times",
    "planning._steps": "files.series.steps",
    "rosters._statement": "rosters._ward_data",
    "solvers._mip": "solvers._posting.mip",
    "solvers._pareto": "solvers._posting.pareto",
    "solvers._rows": "solvers._posting.rows",
    "solvers._scope": "solvers._posting.scope",
    "solvers._terms": "solvers._posting.terms",
}
RENAMED = {"Data": "Arrays"}


class _OldModules:
    """A finder and a loader for the names in MOVED. It imports nothing until a pickle asks."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("focusgen.") or name.removeprefix("focusgen.") not in MOVED:
            return None
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        now = vars(import_module(f"focusgen.{MOVED[module.__name__.removeprefix('focusgen.')]}"))
        vars(module).update({name: x for name, x in now.items() if isinstance(x, type)})
        vars(module).update({old: now[new] for old, new in RENAMED.items() if new in now})


sys.meta_path.append(_OldModules())

State = dict[str, Any]


def _module(name: str) -> Any:
    """The modules import this one, so it cannot import them until a pickle is read."""
    return import_module(f"focusgen.{name}")


def _table(state: State) -> State:
    joint = _module("files.cells").JOINT
    text = _module("files.text").Text
    stored = enumerate(state.pop("stored", ()))  # version 2 has each column as joined strings
    cells = {c: np.array(joint.join(parts).split(joint), object) for c, parts in stored}
    if not isinstance(body := state.get("body", b""), text):  # version 3 has a stream's bytes
        state["body"] = text(body, skipped=1, separator=state["separator"])
    return {"cells": cells} | state


def _load(state: State) -> State:
    """Up to version 4, its entries are the file's rows, whose times may have gaps."""
    steps = getattr(state["_steps"], "__dict__", {})
    has_faults = steps.get("faults") or steps.get("clock_changes")
    return state | {"_steps": None} if has_faults and not state.get("_has_step") else state


def _ward(state: State) -> State:
    """Up to version 6, a Ward has its arguments as its own attributes."""
    if "_data" in state:
        return state
    arguments = (state[name] for name in ("shifts", "staff", "days", "need", "under", "over"))
    return {"_data": _module("rosters._ward_data").WardData(*arguments)}


def _roster(state: State) -> State:
    """Up to version 6, it holds a Ward."""
    return state | {"_ward": vars(state["_ward"]).get("_data", state["_ward"])}


def _with_defaults(**added: Any) -> Callable[[State], State]:
    return lambda state: added | state


UPGRADES: dict[str, Callable[[State], State]] = {
    "Cover": _with_defaults(_before=0, _is_cyclic=False, _relied=(), _witnesses=(), _links=()),
    "Load": _load,
    "Person": lambda state: (
        {"skills": (), "rules": (), "contract": None, "contract_cost": np.inf, "absences": ()}
        | {"carried": {}}
        | state
    ),
    "Plan": _with_defaults(unserved=np.zeros(0, np.int64)),
    "Report": lambda state: {"rules": 0.0, "penalties": [], "balances": []} | state,
    "Roster": _roster,
    "Schedule": _with_defaults(_failures=None),
    "Table": _table,
    "Ward": _ward,
}


def restore(self: Any, state: State) -> None:
    """The `__setstate__` of each class whose attributes have changed since some release."""
    name = next(kind.__name__ for kind in type(self).__mro__ if kind.__name__ in UPGRADES)
    vars(self).update(UPGRADES[name](state))
