from collections.abc import Callable
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from focus_core.status import Status

MAX_VARIABLES: int

_Bounds: TypeAlias = NDArray[np.int32] | NDArray[np.int64]
_LabelFilter: TypeAlias = Callable[..., tuple[str, int, int] | None]

@final
class Propagator:
    def __init__(
        self,
        n: int,
        threshold: int,
        max_length: int,
        max_lows: int,
        weighted: bool,
        engine: str | _LabelFilter,
        rules: tuple[int, ...] | None = None,
    ) -> None: ...
    @property
    def n(self) -> int: ...
    def filter(self, lo: _Bounds, hi: _Bounds, costs: _Bounds, threads: int = 1) -> Status: ...
    def filter_batch(
        self, lo: _Bounds, hi: _Bounds, costs: _Bounds, threads: int = 1
    ) -> NDArray[np.int8]: ...
