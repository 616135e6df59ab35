# The cheapest schedules of WIDTH rows, over all their spans. Needs the rest of kernel.pxi.
from focus_core.common.problem cimport BAD_INPUT, CONSISTENT
from focus_core.common.spans cimport span_count

# Lowers the answers to what the span that was read gives. `a` is NULL for no alternatives.
ctypedef int (*SpanSolver)(Work* w, const Alternatives* a, void* context) except RAISED nogil


cdef void clear_answers(const Work* w) noexcept nogil:
    cdef Answers answers = w.answers[0]
    cdef Py_ssize_t k, i, first, n = w.task.n
    for k in range(WIDTH):
        answers.cost[w.rows[k]], first = INFINITY, w.rows[k] * n
        clear_marks(w, k)
        for i in range(first, first + n if answers.if_high else 0):
            answers.if_high[i] = answers.if_low[i] = INFINITY
        for i in range(first, first + n if answers.if_start else 0):
            answers.if_start[i] = answers.if_idle[i] = INFINITY


cdef int solve_without_limits(Work* w, const Alternatives* a, void* _context) except RAISED nogil:
    run(&w.forward, w.poller)
    cdef Number best = w.forward.done[w.forward.span.size], cost = best + w.left_out
    cdef int k
    for k in range(WIDTH):
        if is_better(w, k, of_row(&cost, k)[0]):
            mark_best(w, k)
    if a:
        find_alternatives(w, a)
        write_alternatives(w, a[0], best)
    return CONSISTENT


cdef int solve_rows(const Task* task, const Answers* answers, Py_ssize_t first, Py_ssize_t stop,
                    Arena* arena, Poller* poller, SpanSolver solve_span,
                    void* context) except RAISED nogil:
    """BAD_INPUT, or the first status of `solve_span` that is not CONSISTENT."""
    cdef Work w
    cdef Alternatives a
    cdef int k, index, status
    w.task, w.answers, w.poller = task, answers, poller
    for k in range(WIDTH):
        w.rows[k] = min(first + k, stop - 1)
    take_courses(&w, arena)
    if answers.if_high:
        take_alternatives(&a, &w, arena)
    clear_answers(&w)
    for index in range(span_count(&task.rule, task.n)):
        if not read_span(&w, index):
            return BAD_INPUT
        chart(&w.forward)
        status = solve_span(&w, &a if answers.if_high else NULL, context)
        if status != CONSISTENT:
            return status
    return CONSISTENT


cdef int solve(const Task* task, const Answers* answers, Py_ssize_t first, Py_ssize_t stop,
               Arena arena, Poller* poller) except RAISED nogil:
    return solve_rows(task, answers, first, stop, &arena, poller, solve_without_limits, NULL)
