from typing import Any

import numpy as np
from numpy.typing import NDArray

def filter_rows(
    arguments: tuple[Any, ...], lo: Any, hi: Any, costs: Any, threads: int
) -> NDArray[np.int8]: ...
