"""One row at a time, within its limits on count and total."""
from focus_core.common.arena cimport room
from focus_core.common.problem cimport NO_ROOM
from focus_core.costs.task cimport bytes_for, limit_of

ctypedef double Number
ctypedef double Place

cdef enum:
    WIDTH = 1


cdef inline double each(double value) noexcept nogil:
    return value


cdef inline double gathered(const double* a, const double* _b, const double* _c,
                            const double* _d) noexcept nogil:
    return a[0]


cdef inline double least(double a, double b) noexcept nogil:
    return a if a < b else b


cdef inline double if_less(double a, double b, double x, double y) noexcept nogil:
    return x if a < b else y


cdef inline double magnitude(double a) noexcept nogil:
    return fabs(a)


include "kernel.pxi"
# solve_by_table: any limits on count and total
include "table.pxi"
# solve_by_price: a limit on count alone, without lows
include "price.pxi"


cdef int could_bind(const Task* task, Py_ssize_t row) noexcept nogil:
    """BY_COUNT and BY_TOTAL, for the limits that some schedule of n positions might break."""
    cdef Span span = span_at(&task.rule, task.n, 0)
    cdef int64_t most = min(task.n, task.n // (span.usual.shortest + span.rest) + 2)
    return (BY_COUNT * (limit_of(task.max_count, row) < most)
            + BY_TOTAL * (limit_of(task.min_total, row) > 0
                          or limit_of(task.max_total, row) < task.n))


cdef int broken_limits(const Task* task, Py_ssize_t row) noexcept nogil:
    """By the schedule that is marked."""
    cdef Py_ssize_t i
    cdef int count = 0, total = 0
    if task.cost[row] == INFINITY or not could_bind(task, row):
        return 0
    for i in range(row * task.n, (row + 1) * task.n):
        count, total = count + task.start[i], total + task.covered[i]
    return (BY_COUNT * (count > limit_of(task.max_count, row))
            + BY_TOTAL * (not limit_of(task.min_total, row) <= total
                          <= limit_of(task.max_total, row)))


cdef inline bint is_hopeless(const Task* task, Py_ssize_t row) noexcept nogil:
    return (limit_of(task.max_count, row) < 0 or max(limit_of(task.min_total, row), 0)
            > min(limit_of(task.max_total, row), <int64_t>task.n))


cdef inline bint takes_a_price(const Task* task, Py_ssize_t row, int limits) noexcept nogil:
    return (limits == BY_COUNT and task.rule.max_lows == 0 and task.if_high == NULL
            and limit_of(task.max_count, row) > FEWEST_PRICED)


cdef double table_bytes(const Task* task, Py_ssize_t row, int limits) noexcept nogil:
    """What these limits take beyond `bytes_for`."""
    if limits == 0 or is_hopeless(task, row):
        return 0
    if takes_a_price(task, row, limits):
        return price_bytes(task.n)
    cdef Span span = span_at(&task.rule, task.n, 0)
    cdef Table table = table_for(task, row, limits, &span)
    return (8.0 * (table.counts + 1) * table.diagonals * table.width + 16 * table.width + 256) * (
        1 + (task.if_high != NULL))


cdef int solve_within(const Task* task, Py_ssize_t row, int limits, Arena arena,
                      Poller* poller) except RAISED nogil:
    cdef Work w
    cdef Cases cases
    cdef int index
    begin(&w, &cases, task, row, row + 1, &arena, poller)
    for index in range(span_count(&task.rule, task.n)):
        if not begin_span(&w, &cases, index):
            return BAD_INPUT
        if is_hopeless(task, row):
            break
        if limits == 0:
            solve_span(&w, &cases, arena)
        elif takes_a_price(task, row, limits):
            solve_by_price(&w, limit_of(task.max_count, row) + w.forward.span.is_running, arena)
        else:
            solve_by_table(&w, &cases, table_for(task, row, limits, &w.forward.span), arena)
    return CONSISTENT


cdef int solve_row(const Task* task, Py_ssize_t row, Arena* arena,
                   Poller* poller) except RAISED nogil:
    """CONSISTENT, BAD_INPUT, or NO_ROOM. A limit is taken in only once a schedule has broken it."""
    cdef int broken, limits = could_bind(task, row) if task.if_high else 0
    cdef double size
    while True:
        size = (bytes_for(&task.rule, task.n, task.if_high != NULL, 1)
                + table_bytes(task, row, limits))
        if size > room(arena):
            arena.wanted = <int64_t>min(size, 9e18)
            return NO_ROOM
        if solve_within(task, row, limits, arena[0], poller) == BAD_INPUT:
            return BAD_INPUT
        broken = broken_limits(task, row)
        if broken == 0:
            return CONSISTENT
        check(broken & limits == 0, "a schedule keeps the limits that it was found within")
        limits |= BY_TOTAL if broken & BY_TOTAL else BY_COUNT
