from collections.abc import Callable
from enum import IntEnum
from typing import Any

from focus_core.common.arguments import Numbers

class Alternatives(IntEnum):
    NONE = 0
    VALUES = 1
    MARKS = 2

class Unfit(ValueError): ...

def cheapest(
    numbers: Numbers,
    lo: Any,
    hi: Any,
    high_cost: Any,
    covered_cost: Any,
    start_cost: Any,
    max_count: Any,
    min_total: Any,
    max_total: Any,
    quotas: Any,
    alternatives: Alternatives,
    threads: int,
    watch: Callable[[], object] | None = None,
    breaks_ties: bool = True,
) -> tuple[Any, Any, Any, Any, Any, Any]: ...

MAX_TABLE_STEPS: int
