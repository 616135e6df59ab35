"""Pickles of versions 2 to 4 name the reader's classes by the modules that they were in then."""

import sys

from focusgen import files
from focusgen.files import table, text
from focusgen.files.series import steps, times
from focusgen.planning import _load

_MOVED = {"_reader": files, "_reader.load": _load, "_steps": steps}
_MOVED |= {"_reader.table": table, "_reader.text": text, "_reader.times": times}
sys.modules.update({f"focusgen.planning.{old}": module for old, module in _MOVED.items()})
