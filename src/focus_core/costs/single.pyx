"""One row at a time, within its limits."""
from focus_core.memory.arena cimport room
from focus_core.common.problem cimport NO_ROOM
from focus_core.costs.limits cimport engine as limited
from focus_core.costs.limits.engine cimport (
    BY_COUNT, BY_QUOTAS, BY_TOTAL, COVERED, IDLE, STARTS, Cover, Limits, Terms,
)
from focus_core.costs.task cimport bytes_for, limit_of, state_count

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
include "quotas.pxi"
include "count_price.pxi"

cdef struct Limited:
    int kinds     # the limits that are taken in
    Arena* arena


cdef int could_bind(const Task* task, Py_ssize_t row) noexcept nogil:
    """The kinds of limit that some schedule of n positions might break."""
    cdef Span span = span_at(&task.rule, task.n, 0)
    cdef int64_t most = min(task.n, task.n // (span.usual.shortest + span.rest) + 2)
    return (BY_COUNT * (limit_of(task.max_count, row) < most)
            + BY_TOTAL * (limit_of(task.min_total, row) > 0
                          or limit_of(task.max_total, row) < task.n)
            + BY_QUOTAS * (task.quota_count > 0))


cdef inline int marked_in(const uint8_t* marks, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t i
    cdef int count = 0
    for i in range(start, stop):
        count += marks[i]
    return count


cdef int broken_limits(const Task* task, const Answers* answers, Py_ssize_t row) noexcept nogil:
    """By the schedule that is marked."""
    if answers.cost[row] == INFINITY or not could_bind(task, row):
        return 0
    cdef const uint8_t* covered = answers.covered + row * task.n
    cdef const Quota* quota
    cdef Py_ssize_t k
    cdef int broken = 0
    if marked_in(answers.start + row * task.n, 0, task.n) > limit_of(task.max_count, row):
        broken |= BY_COUNT
    if not (limit_of(task.min_total, row) <= marked_in(covered, 0, task.n)
            <= limit_of(task.max_total, row)):
        broken |= BY_TOTAL
    for k in range(task.quota_count):
        quota = quotas_of(task, row) + k
        if not quota.least <= marked_in(covered, quota.start, quota.stop) <= quota.most:
            broken |= BY_QUOTAS
    return broken


cdef Limits limits_of(const Task* task, Py_ssize_t row, int kinds) noexcept nogil:
    """A running interval counts in a span, and so does the position in front."""
    cdef int n = task.n
    cdef int running = task.rule.rules.before > 0
    return Limits(kinds, Range(0, clamp(limit_of(task.max_count, row), -2, n) + running),
                  Range(clamp(limit_of(task.min_total, row), 0, n + 1) + running,
                        clamp(limit_of(task.max_total, row), -2, n) + running), NULL)


cdef double linear_bytes(const Task* task, bint alternatives, bint is_limited) noexcept nogil:
    """All that a row needs but for the rows of a wide table."""
    cdef double size = bytes_for(&task.rule, task.n, alternatives, 1)
    if is_limited:
        size += limited.graph_bytes(&task.rule, task.n, alternatives)
        size += (task.quota_count + 8) * sizeof(Window)
    return size


cdef double state_bytes(const Task* task, bint is_limited) noexcept nogil:
    """The part of that which grows with max_length and max_lows too."""
    cdef double states = state_count(&task.rule, task.n)
    if states and is_limited:
        return limited.graph_bytes(&task.rule, task.n, False)
    return 8 * states * (task.n + 7)


cdef double table_bytes(const Task* task, Py_ssize_t row) noexcept nogil:
    """The most that the rows of a wide table can take."""
    cdef Limits limits = limits_of(task, row, could_bind(task, row))
    cdef const Quota* quota
    cdef int64_t most = 0
    cdef Py_ssize_t k
    for k in range(task.quota_count):
        quota = quotas_of(task, row) + k
        most = max(most, min(quota.most, quota.stop - quota.start))
    return max(limited.most_table_bytes(&task.rule, task.n, &limits), 0) * (most + 1)


cdef void mark_cover(Work* w, const uint8_t* marks) noexcept nogil:
    cdef const Span* span = &w.forward.span
    cdef uint8_t* high = w.answers.high + w.rows[0] * w.task.n
    cdef int i, stop = span.size
    for i in range(span.size - 1, -1, -1):
        if w.forward.shape.lows and i >= span.is_running:
            high[position_in(span, w.task.n, i)] = marks[i] & (COVERED | IDLE) == COVERED
        if marks[i] & STARTS:
            mark_interval(w, 0, i, stop)
        if marks[i] & (COVERED | STARTS) != COVERED:
            stop = i


cdef int solve_within_limits(Work* w, const Alternatives* a, void* context) except RAISED nogil:
    cdef Limited* given = <Limited*>context
    cdef const CostPass* c = &w.forward
    cdef Arena arena = given.arena[0]
    cdef Limits limits = limits_of(w.task, w.rows[0], given.kinds)
    cdef Terms terms = Terms(c.span, c.shape, c.high, c.idle, c.inner, c.outside, c.start, c.rested,
                             c.between, c.first, c.last, c.surcharge)
    cdef Cover best = Cover(INFINITY, 0, 0, 0, <uint8_t*>take(&arena, c.span.size))
    cdef Window* windows = <Window*>take(&arena, (w.task.quota_count + 2) * sizeof(Window))
    cdef bint has_quotas = given.kinds & BY_QUOTAS
    cdef limited.Cases cases
    cdef int share
    if limits.count.most < 0 or limits.total.least > limits.total.most:
        return CONSISTENT
    if (given.kinds == BY_COUNT and not a and not c.idle
            and solve_by_count_price(w, limits.count.most, arena)):
        return CONSISTENT
    if a:
        cases = limited.Cases(a.cases.as_first, a.cases.as_last, a.cases.as_between, a.as_idle,
                              a.cases.as_outside)
        clear_cases(a[0], c.span.size)
    limits.quotas = windows
    for share in range(largest_share(w) + 1 if has_quotas else 1):
        if has_quotas and not place_quotas(w, share, windows):
            continue
        if limited.solve_within(&w.task.rule, w.task.n, &terms, &limits, &best,
                                &cases if a else NULL, &arena, w.poller) == NO_ROOM:
            given.arena.wanted = arena.wanted
            return NO_ROOM
    if is_better(w, 0, best.cost + w.left_out):
        mark_cover(w, best.marks)
        w.tallies[0].size = best.size
    if a:
        write_alternatives(w, a[0], best.cost)
    return CONSISTENT


cdef void clear_cases(Alternatives a, Py_ssize_t size) noexcept nogil:
    fill(a.cases.as_first, size, never())
    fill(a.cases.as_last, size, never())
    fill(a.cases.as_between, size, never())
    fill(a.cases.as_outside, size, never())
    fill(a.as_idle, size if a.as_idle else 0, never())


cdef int solve_row(const Task* task, const Answers* answers, Py_ssize_t row, int broken,
                   Arena* arena, Poller* poller) except RAISED nogil:
    """CONSISTENT, BAD_INPUT, or NO_ROOM. A limit is taken in only once a schedule has broken it.

    `broken` are those that the best schedule under none is known to break.
    """
    cdef Arena own
    cdef Limited given = Limited(could_bind(task, row) if answers.if_high else 0, &own)
    cdef SpanSolver solve_span
    cdef int status
    cdef double size
    while True:
        if broken:
            given.kinds |= broken & BY_QUOTAS or broken & BY_TOTAL or BY_COUNT
        own = arena[0]
        size = linear_bytes(task, answers.if_high != NULL, given.kinds != 0)
        status = NO_ROOM
        own.wanted = 0
        if size <= room(arena):
            solve_span = solve_within_limits if given.kinds else solve_without_limits
            status = solve_rows(task, answers, row, row + 1, &own, poller, solve_span, &given)
        if status != CONSISTENT:
            arena.wanted = <int64_t>min(size + own.wanted, 9e18)
            return status
        broken = broken_limits(task, answers, row)
        if broken == 0:
            return CONSISTENT
        check(broken & given.kinds == 0, "a schedule keeps the limits that it was found within")
