"""All that makes old pickles open.

A pickle names each class by its module. Public classes now use their public names, but earlier
releases used the private ones, and private classes still do. So whoever moves or renames a class
that a pickle can hold adds its old name here.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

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
