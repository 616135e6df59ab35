import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class Sequence:
    def __init__(
        self,
        lo: _Ints,
        hi: _Ints,
        costs: _Ints,
        threshold: int,
        max_length: int,
        max_lows: int,
        rules: tuple[int, int, int, int] | None = None,
    ) -> None: ...
