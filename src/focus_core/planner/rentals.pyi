from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Costs: TypeAlias = tuple[NDArray[np.float64], float, int]

def cheapest(
    kinds: NDArray[np.uint8],
    rent: _Costs,
    price: _Costs,
    penalty: _Costs,
    min_length: int,
    max_length: int,
    max_lows: int,
    rest: int,
    max_rest: int,
    surcharge: int,
) -> tuple[int, NDArray[np.int64]] | None: ...
