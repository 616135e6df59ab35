"""A time limit, and the progress bar that fills as it passes."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from numbers import Real
from typing import Any

Show = Callable[[float, float], None]  # takes the bound and the cost


class OutOfTime(Exception):
    pass


def not_negative(name: str, value: Any) -> float:
    """None is infinite."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if value is not None and not is_number:
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if value is not None and not value >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
    return inf if value is None or value > 1e300 else float(value)


class Clock:
    """It starts when it is made."""

    def __init__(self, time_limit: float | None) -> None:
        self.limit = not_negative("time_limit", time_limit)
        self._began = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def has_time(self, share: float = 1) -> bool:
        """Whether this share of the limit is still to pass."""
        return self.elapsed < share * self.limit

    def check(self) -> None:
        if not self.has_time():
            raise OutOfTime

    @contextmanager
    def bar(self, is_shown: bool) -> Iterator[Show]:
        if not is_shown:
            yield lambda _bound, _cost: None
            return
        from tqdm.auto import tqdm

        total = self.limit if 0 < self.limit < inf else None
        layout = "{elapsed} {desc}" if total is None else "{elapsed} |{bar}| {desc}"
        with tqdm(total=total, bar_format=layout, miniters=0) as bar:

            def show(bound: float, cost: float) -> None:
                bar.set_description_str(f"bound {bound:,.8g}, cost {cost:,.8g}", refresh=False)
                bar.n = min(self.elapsed, self.limit)
                bar.update(0)

            yield show
