# One call of `cheapest`: where its rows are read, where their answers go, and the room between.
from libc.stdint cimport int64_t, uint8_t

from focus_core.memory.arena cimport Arena
from focus_core.common.polling cimport Poller
from focus_core.common.problem cimport RAISED, Rule, has_max_rest


cdef extern from *:
    const double LARGEST_COST "1e290"  # so that no sum overflows

cdef struct View:
    const char* data
    Py_ssize_t row_stride, stride  # in bytes; 0 where it is broadcast

cdef struct Quota:
    int64_t start, stop, least, most

cdef struct Task:
    Rule rule
    int n
    View lo, hi                               # of int64
    View high_cost, covered_cost, start_cost  # of double
    View max_count, min_total, max_total      # of int64, one for each row
    View quotas                               # for each row, Quotas in order that do not overlap
    Py_ssize_t quota_count
    bint breaks_ties                          # toward fewer blocks, where starts are free

# All have n entries for each row, but `cost` has one. The last four are NULL if not wanted.
cdef struct Answers:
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
    int (*solve)(const Task* task, const Answers* answers, Py_ssize_t first, Py_ssize_t stop,
                 Arena arena, Poller* poller) except RAISED nogil

# Of the states that count an interval's lows; see states.pxi.
cdef struct Shape:
    int lows        # max_lows, or 0 if they need not be counted
    int lengths     # how many are told apart
    bint saturates  # with no longest, all from min_length - 1 on are alike


cdef inline int64_t limit_of(View view, Py_ssize_t row) noexcept nogil:
    return (<const int64_t*>(view.data + row * view.row_stride))[0]


cdef inline const Quota* quotas_of(const Task* task, Py_ssize_t row) noexcept nogil:
    return <const Quota*>(task.quotas.data + row * task.quotas.row_stride)


cdef inline bint has_valid_quotas(const Task* task, Py_ssize_t row) noexcept nogil:
    cdef const Quota* quota
    cdef int64_t stop = 0
    cdef Py_ssize_t k
    for k in range(task.quota_count):
        quota = quotas_of(task, row) + k
        if not (stop <= quota.start <= quota.stop <= task.n and quota.most >= 0):
            return False
        stop = quota.stop
    return True


cdef inline Shape shape_of(const Rule* rule, int n) noexcept nogil:
    cdef int64_t room = min(rule.max_length, <int64_t>n + (rule.rules.before > 0)) - 2
    cdef bint saturates = rule.max_length - max(rule.rules.before, 0) >= n
    cdef int64_t length = rule.rules.min_length if saturates else rule.max_length
    return Shape(<int>rule.max_lows if rule.max_lows < room else 0,
                 <int>max(min(length, <int64_t>n + 1) - 1, 1), saturates)


cdef inline double state_count(const Rule* rule, int n) noexcept nogil:
    """For each position. It is a double, as a product of lengths may pass any integer."""
    cdef Shape shape = shape_of(rule, n)
    return <double>shape.lengths * (shape.lows + 1) if shape.lows else 0


cdef inline double bytes_for(const Rule* rule, int n, bint alternatives, int width) noexcept nogil:
    """Without what the limits need."""
    cdef double arrays = (28 if alternatives else 14) + 3 * has_max_rest(rule)
    arrays += state_count(rule, n)
    return 8.0 * width * (arrays * (n + 3) + 2 * state_count(rule, n)) + 64 * 48


cdef inline double rounding_of(double size, int n) noexcept nogil:
    """By how much two sums of equal costs may differ, over n positions and up to that size."""
    return size * 2.0 ** -52 * (256 + n / 4.0)
