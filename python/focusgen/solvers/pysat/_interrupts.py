"""Makes Ctrl-C safe while CaDiCaL calls into Python.

In the main thread, PySAT answers Ctrl-C with a longjmp out of the solver. Out of a callback, that
corrupts the interpreter. So the solver runs on another thread, and is stopped by a contradiction.
"""

import threading
import weakref
from collections.abc import Callable
from functools import partial
from typing import Any

from focus_core.parallel.threads import call_aside

_SEARCHES = "solve", "solve_limited", "propagate", "process"


def guard_searches(cadical: Any) -> None:
    """Its propagator must refute the formula once `stopping` is set, and then set `refuted`."""
    for name in _SEARCHES:
        setattr(cadical, name, partial(_search, getattr(type(cadical), name), weakref.ref(cadical)))


def _search(method: Callable[..., Any], solver: Any, *arguments: Any, **options: Any) -> Any:
    cadical = solver()
    search = partial(method, cadical, *arguments, **options)
    propagator = cadical.pengine
    if getattr(propagator, "refuted", False):
        raise RuntimeError("this solver was interrupted during a search; make a new one")
    if propagator is None or threading.current_thread() is not threading.main_thread():
        return search()
    propagator.stopping = False
    try:
        return call_aside(search, partial(setattr, propagator, "stopping", True))
    except BaseException:
        cadical.status = None
        raise
