import numpy as np
from numpy.typing import NDArray

from focus_core.common.sequence import Sequence

def min_cards(sequence: Sequence) -> NDArray[np.intc]: ...
def forward_table(sequence: Sequence) -> NDArray[np.float64]: ...
