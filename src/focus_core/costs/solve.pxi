# The cheapest schedules of WIDTH rows, over all their spans. Needs the rest of kernel.pxi.
from libc.math cimport frexp, ldexp

from focus_core.common.problem cimport BAD_INPUT, CONSISTENT
from focus_core.common.spans cimport span_count
from focus_core.costs.task cimport rounding_of

# Lowers the answers to what the span that was read gives. `a` is NULL for no alternatives.
ctypedef int (*SpanSolver)(Work* w, const Alternatives* a, void* context) except RAISED nogil


cdef void clear_answers(const Work* w, bint with_alternatives) noexcept nogil:
    cdef Answers answers = w.answers[0]
    cdef Py_ssize_t k, i, first, n = w.task.n
    for k in range(WIDTH):
        answers.cost[w.rows[k]] = INFINITY
        first = w.rows[k] * n
        clear_marks(w, k)
        for i in range(first, first + n if with_alternatives else 0):
            answers.if_high[i] = answers.if_low[i] = INFINITY
        for i in range(first, first + n if with_alternatives and answers.if_start else 0):
            answers.if_start[i] = answers.if_idle[i] = INFINITY


cdef int solve_without_limits(Work* w, const Alternatives* a, void* _context) except RAISED nogil:
    run(&w.forward, w.poller)
    cdef Number best = w.forward.done[w.forward.span.size]
    cdef Number cost = best + w.left_out
    cdef int k
    for k in range(WIDTH):
        if is_better(w, k, of_row(&cost, k)[0]):
            mark_best(w, k)
    if a:
        find_alternatives(w, a)
        write_alternatives(w, a[0], best)
    return CONSISTENT


cdef int solve_spans(Work* w, const Alternatives* a, SpanSolver solve_span,
                     void* context) except RAISED nogil:
    """BAD_INPUT, or the first status of `solve_span` that is not CONSISTENT."""
    cdef int index, status
    clear_answers(w, a != NULL)
    for index in range(span_count(&w.task.rule, w.task.n)):
        if index != w.span_index:
            if not read_span(w, index):
                return BAD_INPUT
            chart(&w.forward)
        status = solve_span(w, a, context)
        if status != CONSISTENT:
            return status
    return CONSISTENT


cdef inline double first_surcharge(const Tally* tally) noexcept nogil:
    """Far above rounding, but it cannot outweigh a whole unit. A power of two adds exactly."""
    cdef int exponent
    if not tally.has_free_start:
        return 0
    frexp(min(ldexp(tally.size or 1, -32), 0.25 / tally.starts), &exponent)
    return ldexp(1, exponent - 1)


cdef int prefer_fewer_blocks(Work* w, SpanSolver solve_span, void* context) except RAISED nogil:
    """Where starts are free, it solves again with a tiny cost on each.

    If that schedule is dearer by more than rounding, it tries a smaller cost, and then none.
    """
    cdef double* surcharges = of_row(&w.forward.surcharge, 0)
    cdef double costs[WIDTH]
    cdef Tally plain[WIDTH]
    cdef int k, status
    cdef int attempts = 0
    cdef int rows = w.rows[WIDTH - 1] - w.rows[0] + 1
    cdef bint is_due = False
    for k in range(rows):
        costs[k] = w.answers.cost[w.rows[k]]
        plain[k] = w.tallies[k]
        surcharges[k] = first_surcharge(plain + k)
        is_due |= surcharges[k] > 0
    while is_due:
        for k in range(rows, WIDTH):  # the last row again
            surcharges[k] = surcharges[rows - 1]
        status = solve_spans(w, NULL, solve_span, context)
        if status != CONSISTENT:
            return status
        is_due = False
        attempts = attempts + 1
        for k in range(rows):
            if surcharges[k] and (
                    w.tallies[k].blocks > plain[k].blocks
                    or w.answers.cost[w.rows[k]] - surcharges[k] * w.tallies[k].starts
                    > costs[k] + min(rounding_of(plain[k].size, w.task.n), 0.25)):
                surcharges[k] = ldexp(surcharges[k], -10) if attempts == 1 else 0
                is_due = True
            w.answers.cost[w.rows[k]] = costs[k]
    return CONSISTENT


cdef int solve_rows(const Task* task, const Answers* answers, Py_ssize_t first, Py_ssize_t stop,
                    Arena* arena, Poller* poller, SpanSolver solve_span,
                    void* context) except RAISED nogil:
    cdef Work w
    cdef Alternatives a
    cdef int k
    w.task = task
    w.answers = answers
    w.poller = poller
    w.span_index = -1
    for k in range(WIDTH):
        w.rows[k] = min(first + k, stop - 1)
        w.tallies[k] = Tally(0, 0, False, 0)
    take_passes(&w, arena)
    if answers.if_high:
        take_alternatives(&a, &w, arena)
    cdef int status = solve_spans(&w, &a if answers.if_high else NULL, solve_span, context)
    if status == CONSISTENT and task.breaks_ties:
        return prefer_fewer_blocks(&w, solve_span, context)
    return status


cdef int solve(const Task* task, const Answers* answers, Py_ssize_t first, Py_ssize_t stop,
               Arena arena, Poller* poller) except RAISED nogil:
    return solve_rows(task, answers, first, stop, &arena, poller, solve_without_limits, NULL)
