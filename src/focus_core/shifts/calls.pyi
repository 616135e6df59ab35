from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Watch: TypeAlias = Callable[[], object] | None
_Schedule: TypeAlias = NDArray[np.int8]
_Floats: TypeAlias = NDArray[np.float32]

MOST_TOTALS: int

class BlockRules:
    def __init__(self, states: Any, shapes: Any, calendar: Any, totals: Any) -> None: ...

class BlockSolver:
    def cheapest(
        self, rules: BlockRules, costs: _Floats, watch: _Watch = None
    ) -> tuple[float, _Schedule | None]: ...

class Layers:
    bundles: int
    def __init__(self, layers: list[Any]) -> None: ...

class LabelRules:
    totals: int
    def __init__(self, layers: Layers, path: Any, totals: Any, windows: list[Any]) -> None: ...

class LabelSolver:
    def search(
        self,
        rules: LabelRules,
        costs: _Floats,
        multipliers: _Floats,
        width: int,
        rise: float = 0,
        ceiling: float = ...,
        step: float = 0,
        watch: _Watch = None,
    ) -> tuple[_Schedule | None, float, float, float]: ...
    def judge(self, rules: LabelRules, schedule: _Schedule) -> float: ...

class Rounds:
    schedules: _Schedule
    best: _Schedule
    excess: NDArray[np.float64]
    prices: _Floats
    residual: float
    best_score: tuple[float, float]
    def __init__(
        self,
        rules: list[BlockRules | LabelRules],
        duties: list[Any],
        own: _Floats,
        days: int,
        rows: Any,
        width: int,
        random: np.random.Generator,
    ) -> None: ...
    def set_rules(self, person: int, rules: BlockRules | LabelRules) -> None: ...
    def place(self, person: int, schedule: _Schedule, excess: float) -> None: ...
    def visit(
        self,
        visits: int,
        stiffness: float,
        step: float,
        momentum: float,
        noise: float,
        multiplier: float,
        rise: float,
        watch: _Watch = None,
    ) -> None: ...
