# One call of `cheapest`: where its rows are read, and where their answers go.
from libc.stdint cimport int64_t, uint8_t

from focus_core.common.arena cimport Arena
from focus_core.common.polling cimport Poller
from focus_core.common.problem cimport RAISED, Rule


cdef extern from *:
    const double LARGEST_COST "1e290"  # so that no sum overflows

cdef struct View:
    const char* data
    Py_ssize_t row_stride, stride  # in bytes; 0 where it is broadcast

cdef struct Task:
    Rule rule
    int n
    View lo, hi                               # of int64
    View high_cost, covered_cost, start_cost  # of double
    View max_count, min_total, max_total      # of int64, one for each row
    # All have n entries for each row, but `cost` has one. The last four are NULL if not wanted.
    double* cost
    uint8_t* high
    uint8_t* start
    uint8_t* covered
    double* if_high
    double* if_low
    double* if_start
    double* if_idle  # low, and in an interval

# What is compiled for each instruction set. It ignores the limits.
cdef struct Solver:
    int width
    # Of `width` rows from `first` on, or as many as come before `stop`. CONSISTENT or BAD_INPUT.
    int (*solve)(const Task* task, Py_ssize_t first, Py_ssize_t stop, Arena arena,
                 Poller* poller) except RAISED nogil


cdef inline int64_t limit_of(View view, Py_ssize_t row) noexcept nogil:
    return (<const int64_t*>(view.data + row * view.row_stride))[0]


cdef inline int binding_lows(const Rule* rule, int n) noexcept nogil:
    """max_lows if the lows of an interval have to be counted, and else 0."""
    cdef int64_t room = min(rule.max_length, <int64_t>n + (rule.rules.before > 0)) - 2
    return <int>rule.max_lows if rule.max_lows < room else 0


cdef inline bint has_no_longest(const Rule* rule, int n) noexcept nogil:
    return rule.max_length - max(rule.rules.before, 0) >= n


cdef inline Py_ssize_t lengths_told_apart(const Rule* rule, int n) noexcept nogil:
    """By the states that count lows. With no longest, all from min_length - 1 on are alike."""
    cdef int64_t length = rule.rules.min_length if has_no_longest(rule, n) else rule.max_length
    return max(min(length, <int64_t>n + 1) - 1, 1)


cdef inline double state_count(const Rule* rule, int n) noexcept nogil:
    """For each position. It is a double, as a product of lengths may pass any integer."""
    if not binding_lows(rule, n):
        return 0
    return <double>lengths_told_apart(rule, n) * (binding_lows(rule, n) + 1)


cdef inline double bytes_for(const Rule* rule, int n, bint alternatives, int width) noexcept nogil:
    """Without any table over counts and totals."""
    cdef double arrays = (27 if alternatives else 12) + state_count(rule, n)
    return 8.0 * width * (arrays * (n + 3) + 4 * state_count(rule, n) + 2 * n) + 64 * 40
