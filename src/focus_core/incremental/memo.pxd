from libc.stdint cimport int64_t

from focus_core.common.window cimport Start
from focus_core.incremental.layout cimport Memo, State


cdef enum:
    # Costs are scaled by ONE, so that each interval can also add 1 going forward and take 1 going
    # backward. That breaks ties toward the fewest and the most intervals.
    SHIFT = 28
    ONE = 1 << SHIFT


cdef int useful_starts(State* state, const Memo* memo, int way, int at, Start* out) noexcept nogil
cdef void check_steps(const State* state, const Memo* memo, int way) noexcept nogil
cdef bint build_steps(State* state, Memo* memo, int way) noexcept nogil
cdef int repair_steps(State* state, Memo* memo, int way, const int* changes,
                      int count) noexcept nogil


cdef inline int64_t rounded(int64_t cost) noexcept nogil:
    return (cost + ONE // 2) >> SHIFT


cdef inline int tie_of(int step) noexcept nogil:
    """A step is stored as 4 * cost + tie, where the tie is -1, 0 or 1."""
    return ((step + 2) & 3) - 2


cdef inline int64_t scaled(int step) noexcept nogil:
    return (<int64_t>(step + 2) >> 2 << SHIFT) + tie_of(step)


cdef inline int64_t length_cost(int64_t length) noexcept nogil:
    return length * ONE
