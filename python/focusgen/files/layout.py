"""The options that overrule a guess about a file."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from focusgen._support.messages import Unclear

_CHECKS: dict[str, tuple[str, Callable[[Any], object]]] = {
    "decimal": ("'.' or ','", lambda mark: mark in (".", ",")),
    "sheet": ("a name", lambda name: isinstance(name, str)),
    "encoding": ("one that Python knows, such as utf-8", lambda name: "a".encode(name)),
    "separator": ("one ASCII character or tab", lambda x: re.fullmatch(r"[\t -!#-~]", x)),
    "header_line": ("a line from 1, or 0", lambda line: operator.index(line) >= 0),
    "time_format": (
        "such as %d.%m.%Y %H:%M",
        lambda form: re.fullmatch("([^%]*%[aAbBdfGHIjmMpSuUVwWyYzZ%])+[^%]*", form),
    ),
    "time_zone": ("a name such as Europe/Berlin", ZoneInfo),
}


@dataclass(frozen=True)
class Layout:
    """What the user said about a file, as in `read_load`."""

    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_line: int | None = None
    time_format: str | None = None
    time_zone: str | None = None

    def __post_init__(self) -> None:
        if self.separator in ("tab", "\\t"):
            object.__setattr__(self, "separator", "\t")
        for name, (wanted, check) in _CHECKS.items():
            try:
                is_good = (value := getattr(self, name)) is None or check(value)
            except (LookupError, ValueError, TypeError, OSError):
                is_good = False
            if not is_good:
                raise Unclear("", name, f" must be {wanted}, not {value!r}")
