"""Pickles of versions 2 to 4 name the reader's classes by the modules that they were in then."""

import sys

from focusgen import _steps, files
from focusgen.files import table, text, times
from focusgen.planning import _load

_MOVED = {"_reader": files, "_reader.load": _load, "_steps": _steps}
_MOVED |= {"_reader.table": table, "_reader.text": text, "_reader.times": times}
sys.modules.update({f"focusgen.planning.{old}": module for old, module in _MOVED.items()})
