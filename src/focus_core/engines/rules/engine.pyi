from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from focus_core.common.arguments import Numbers
from focus_core.common.sequence import Sequence

def cover(sequence: Sequence) -> NDArray[np.int64] | None: ...
def frontier(sequence: Sequence) -> NDArray[np.int64]: ...
def spans(n: int, numbers: Numbers) -> Iterator[tuple[list[int], list[range], list[int]]]: ...
