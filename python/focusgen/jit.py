"""The C entry points of focus_core/capi.pxd, for functions compiled by Numba.

Pass each pointer as `array.ctypes.data`. They are linked by name, so `cache=True` works.
"""

from ctypes import CFUNCTYPE, c_int, c_int64, c_size_t
from typing import Any

from focus_core.capi import ADDRESSES
from focusgen._support.extras import require

__all__ = [
    "cheapest_int64",
    "cheapest_workspace_size",
    "cover_int32",
    "filter_int32",
    "filter_int64",
    "filter_rules_int32",
    "filter_rules_int64",
    "incremental_narrow",
    "incremental_pop",
    "incremental_propagate",
    "incremental_pruned",
    "incremental_push",
    "incremental_rules_size",
    "incremental_rules_start",
    "incremental_size",
    "incremental_start",
    "refilter_int32",
    "refilter_rules_int32",
    "rules_workspace_size",
    "workspace_size",
]

_numba = require("numba", "numba")
_llvm = require("llvmlite.binding", "numba")
_int = _numba.intc
_long = _numba.int64
_pointer = _numba.uintp


def _link(name: str, result: Any, *arguments: Any) -> Any:
    if _numba.config.DISABLE_JIT:  # the callers are then plain Python
        in_c = {_int: c_int, _long: c_int64, _pointer: c_size_t}
        return CFUNCTYPE(in_c[result], *(in_c[kind] for kind in arguments))(ADDRESSES[name])
    _llvm.add_symbol(f"focusgen_{name}", ADDRESSES[name])
    return _numba.types.ExternalFunction(f"focusgen_{name}", result(*arguments))


_ARRAYS = _long, _pointer, _pointer, _long, _pointer, _pointer, _long

workspace_size = _link("workspace_size", _long, _long)
filter_int32 = _link("filter_int32", _int, _long, _long, _long, _int, *_ARRAYS)
filter_int64 = _link("filter_int64", _int, _long, _long, _long, _int, *_ARRAYS)
rules_workspace_size = _link("rules_workspace_size", _long, _long)
filter_rules_int32 = _link(
    "filter_rules_int32", _int, _long, _long, _long, _int, _pointer, *_ARRAYS
)
filter_rules_int64 = _link(
    "filter_rules_int64", _int, _long, _long, _long, _int, _pointer, *_ARRAYS
)
cheapest_workspace_size = _link(
    "cheapest_workspace_size", _long, _long, _long, _pointer, _pointer, _long, _int
)
cheapest_int64 = _link(
    "cheapest_int64",
    _int,
    _long,
    _long,
    _long,
    _pointer,
    _pointer,
    *_ARRAYS[:4],
    *[_pointer] * 5,
    _long,
)
cover_int32 = _link("cover_int32", _int, _long, _long, _long, _long, *_ARRAYS)
incremental_size = _link("incremental_size", _long, _long, _int, _long)
incremental_start = _link(
    "incremental_start", _int, _long, _long, _long, _int, _long, _pointer, _long
)
incremental_narrow = _link("incremental_narrow", _int, _pointer, _long, _long, _long)
incremental_propagate = _link("incremental_propagate", _int, _pointer, _pointer)
incremental_pruned = _link("incremental_pruned", _long, _pointer, _long)
incremental_push = _link("incremental_push", _int, _pointer)
incremental_pop = _link("incremental_pop", _int, _pointer)
refilter_int32 = _link("refilter_int32", _int, _long, _long, _long, _int, *_ARRAYS)
incremental_rules_size = _link("incremental_rules_size", _long, _long, _int, _long)
incremental_rules_start = _link(
    "incremental_rules_start", _int, _long, _long, _long, _int, _pointer, _long, _pointer, _long
)
refilter_rules_int32 = _link(
    "refilter_rules_int32", _int, _long, _long, _long, _int, _pointer, *_ARRAYS
)
_raise_bad_input = _link("raise_bad_input", _int)
