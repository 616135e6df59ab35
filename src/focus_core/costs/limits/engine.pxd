from libc.stdint cimport uint8_t

from focus_core.memory.arena cimport Arena
from focus_core.common.polling cimport Poller
from focus_core.common.problem cimport RAISED, Rule
from focus_core.common.spans cimport Span
from focus_core.costs.task cimport Shape


cdef enum:  # what a schedule is limited by, as bits
    BY_COUNT = 1
    BY_TOTAL = 2
    BY_QUOTAS = 4

cdef enum:  # a position's marks, as bits
    COVERED = 1
    STARTS = 2
    IDLE = 4  # only where lows are counted

cdef struct Range:
    int least, most

cdef struct Window:
    int start, stop  # not empty
    Range total

# In a span, where a running interval counts, and so does the position in front.
cdef struct Limits:
    int kinds
    Range count, total
    const Window* quotas  # in order, and then `after_all`

# The costs of a span. The CostPass of costs/cost_pass.pxi says what each is.
cdef struct Terms:
    Span span
    Shape shape
    const double* high
    const double* idle
    const double* inner
    const double* outside
    const double* start
    const double* rested
    const double* between
    const int* first
    const int* last
    double surcharge  # on each start; unless it is 0, a cover that is not proved the best will do

cdef struct Cover:
    double cost
    double size  # the sum of its costs' absolute values
    int count, total
    uint8_t* marks  # by position

# The least cost with each position in each case, as in costs/alternatives.pxi.
cdef struct Cases:
    double* as_first
    double* as_last
    double* as_between
    double* as_idle
    double* as_outside


cdef inline Window after_all(int size) noexcept nogil:
    return Window(size, size + 1, Range(0, 0))


cdef double graph_bytes(const Rule* rule, int n, bint alternatives) noexcept nogil
cdef double most_table_bytes(const Rule* rule, int n, const Limits* limits) noexcept nogil
cdef int solve_within(const Rule* rule, int n, const Terms* terms, const Limits* limits,
                      Cover* best, const Cases* cases, Arena* arena,
                      Poller* poller) except RAISED nogil
