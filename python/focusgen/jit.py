"""The C entry points of focus_core/capi.pxd, for functions compiled by Numba.

Pass each pointer as `array.ctypes.data`. They are linked by name, so `cache=True` works.
"""

from typing import Any

from focus_core.capi import ADDRESSES
from focusgen._extras import require

__all__ = ["cover_int32", "filter_int32", "filter_int64", "workspace_size"]

_types = require("numba", "numba").types
_llvm = require("llvmlite.binding", "numba")
_int, _long, _pointer = _types.intc, _types.int64, _types.uintp


def _link(name: str, signature: Any) -> Any:
    _llvm.add_symbol(f"focusgen_{name}", ADDRESSES[name])
    return _types.ExternalFunction(f"focusgen_{name}", signature)


_ARRAYS = _long, _pointer, _pointer, _long, _pointer, _pointer, _long

workspace_size = _link("workspace_size", _long(_long))
filter_int32 = _link("filter_int32", _int(_long, _long, _long, _int, *_ARRAYS))
filter_int64 = _link("filter_int64", _int(_long, _long, _long, _int, *_ARRAYS))
cover_int32 = _link("cover_int32", _int(_long, _long, _long, _long, *_ARRAYS))
