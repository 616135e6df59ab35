from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Rules:
    def __init__(self, states: Any, shapes: Any, calendar: Any, totals: Any) -> None: ...

class Scheduler:
    def cheapest(
        self, rules: Rules, costs: NDArray[np.float32], watch: Callable[[], object] | None = None
    ) -> tuple[float, NDArray[np.int8] | None]: ...

class Rounds:
    schedules: NDArray[np.int8]
    best: NDArray[np.int8]
    excess: NDArray[np.float64]
    prices: NDArray[np.float32]
    residual: float
    best_score: tuple[float, float]
    def __init__(
        self,
        rules: list[Rules],
        own: NDArray[np.float32],
        need: NDArray[Any],
        under: NDArray[Any],
        over: NDArray[Any],
        is_hard: NDArray[Any],
        random: np.random.Generator,
    ) -> None: ...
    def place(self, person: int, schedule: NDArray[np.int8], excess: float) -> None: ...
    def visit(
        self,
        visits: int,
        stiffness: float,
        step: float,
        momentum: float,
        noise: float,
        multiplier: float,
        watch: Callable[[], object] | None = None,
    ) -> None: ...
