import numpy as np
from numpy.typing import NDArray

from focus_core.common.sequence import Sequence

_Ints = NDArray[np.int64]

def find_conflict(sequence: Sequence, minimal: bool) -> tuple[_Ints, _Ints, bool, bool] | None: ...
