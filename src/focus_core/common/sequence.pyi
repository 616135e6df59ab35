import numpy as np
from numpy.typing import NDArray

from focus_core.common.arguments import Numbers

_Ints = NDArray[np.int64]

class Sequence:
    def __init__(self, lo: _Ints, hi: _Ints, costs: _Ints, numbers: Numbers) -> None: ...
