import numpy as np
from numpy.typing import NDArray

from focus_core.common.sequence import Sequence

def cover(sequence: Sequence) -> tuple[NDArray[np.int64] | None, int]: ...
def frontier(sequence: Sequence) -> tuple[NDArray[np.int64], int]: ...
