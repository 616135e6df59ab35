"""A MiniZinc solver: NuCS's FlatZinc front end, with our propagator among its built-ins."""

import json
import shutil
import sys
import sysconfig
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from focusgen._constraints.families import WeightedSpringyFocus
from focusgen._constraints.parameters import ENDS
from focusgen._support.extras import require
from focusgen.solvers.nucs._propagator import add_focus, read_nucs_scope, release

_HERE = Path(__file__).parent
_COMMAND = "fzn-focusgen"  # not `python -m`: MiniZinc follows links, and would leave a venv


def minizinc_solver(folder: str | PathLike[str]) -> Path:
    """Writes a MiniZinc solver in which the predicates of focus.mzn are the native propagator.

    It names this Python, and copies NuCS's own library, so write it again after an upgrade.

    Parameters
    ----------
    folder : path
        It is made if need be.

    Returns
    -------
    Path
        The file to pass to `minizinc --solver`.

    Examples
    --------
    >>> from focusgen.solvers.nucs import minizinc_solver
    >>> minizinc_solver("solver").name
    'focusgen.msc'
    """
    if not isinstance(folder, str | PathLike):
        raise TypeError(f"folder must be a path, not {type(folder).__name__}")
    theirs = Path(require("nucs.fzn", "nucs").__file__).with_name("share")
    target = Path(folder).resolve() / "focusgen.msc"
    library = target.with_name("focusgen")
    shutil.copytree(theirs / "minizinc/nucs", library, dirs_exist_ok=True)
    for predicates in *_HERE.parent.glob("*.mzn"), _HERE / "fzn_focus.mzn":  # the last one wins
        shutil.copy(predicates, library)
    settings = json.loads((theirs / "nucs.msc").read_bytes()) | {
        "id": "org.focusgen.nucs",
        "name": "NuCS with focusgen",
        "version": version("nucs"),
        "mznlib": str(library),
        "executable": shutil.which(_COMMAND, path=sysconfig.get_path("scripts")) or _COMMAND,
    }
    target.write_text(json.dumps(settings, indent=2))
    return target


def _post(model: Any, arguments: list[Any]) -> None:
    xs, *numbers, count, total = arguments
    threshold, max_length, max_lows, min_length, rest, max_rest, before, ends = map(
        model.const_of, numbers
    )
    rule = WeightedSpringyFocus(
        threshold=threshold, max_length=max_length, max_lows=max_lows, min_length=min_length,
        rest=rest, max_rest=None if max_rest < 0 else max_rest, before=before, ends=ENDS[ends],
    )  # fmt: skip
    variables = model.var_list_of(xs), model.var_index_of(count), model.var_index_of(total)
    add_focus(model.problem, read_nucs_scope(model.problem, rule, *variables, None, None))


def solve() -> None:
    """What MiniZinc runs. The arguments are those of `fzn-nucs`."""
    require("nucs.fzn.builtins", "nucs").BUILTINS["fzn_focus"] = _post
    release.fit_flatzinc_stack()
    sys.exit(require("nucs.fzn.__main__", "nucs").main())
