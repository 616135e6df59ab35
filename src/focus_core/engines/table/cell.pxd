# A cell of the paper's tables, packed into one word so that a column is one array.
#
#     | q: intervals | l: length of the last one | h: its lows |
#
# l and h are stored with a bias, such that passing max_length or max_lows sets the top bit of the
# field, its guard. A closed interval has l = max_length + 1. Each field has room for the sum of
# two cells. With max_lows = 0 the h field is always empty, which leaves the paper's pair (q, l).
from libc.stdint cimport int32_t, int64_t

from focus_core.common.problem cimport Problem

ctypedef fused word:
    int32_t
    int64_t

cdef struct Layout:
    int64_t one_q, one_l      # the unit of h is 1
    int64_t guard_l, guard_h
    int64_t zero              # the two biases: l = 0, h = 0
    int64_t closed, pad
    int top                   # the waste budget, and the last row
    int rows                  # top + 1, rounded up to whole vectors
    size_t word_size


cdef inline int64_t power_of_two_above(int64_t value) noexcept nogil:
    cdef int64_t power = 1
    while power <= value:
        power *= 2
    return power


cdef inline Layout layout_of(const Problem* problem) noexcept nogil:
    cdef Layout layout
    layout.top = problem.limits.max_total - problem.labels.high_count
    layout.rows = (layout.top + 8) & ~7
    # No interval holds more lows than the budget, so a larger max_lows needs no more bits.
    cdef int max_length = problem.limits.max_length
    cdef int max_lows = min(problem.limits.max_lows, layout.rows)
    layout.guard_h = power_of_two_above(max_lows + 1)
    layout.one_l = 2 * layout.guard_h
    layout.guard_l = power_of_two_above(max_length + 2) * layout.one_l
    layout.one_q = 2 * layout.guard_l
    layout.zero = layout.guard_l - (max_length + 1) * layout.one_l + layout.guard_h - max_lows - 1
    layout.closed = layout.zero + (max_length + 1) * layout.one_l
    layout.pad = (problem.labels.high_count + 2) * layout.one_q + layout.closed
    # Sums of two cells and a limit stay below 2 * highs + 8 intervals.
    cdef double largest = <double>layout.one_q * (2 * problem.labels.high_count + 8)
    layout.word_size = 4 if largest < 2147483648.0 else 8
    return layout
