from collections.abc import Callable
from typing import Any

class Unfit(ValueError): ...

def cheapest(
    rule: tuple[Any, ...],
    lo: Any,
    hi: Any,
    high_cost: Any,
    covered_cost: Any,
    start_cost: Any,
    max_count: Any,
    min_total: Any,
    max_total: Any,
    alternatives: int,
    threads: int,
    watch: Callable[[], object] | None = None,
) -> tuple[Any, Any, Any, Any, Any, Any]: ...
