# The cheapest schedules of WIDTH rows, with no limit on count or total.
from libc.string cimport memset


cdef void clear_answers(const Work* w) noexcept nogil:
    cdef Py_ssize_t k, i, first
    for k in range(WIDTH):
        w.task.cost[w.rows[k]], first = INFINITY, w.rows[k] * w.task.n
        clear_marks(w, k)
        for i in range(first, first + w.task.n if w.task.if_high else 0):
            w.task.if_high[i] = w.task.if_low[i] = INFINITY
        for i in range(first, first + w.task.n if w.task.if_start else 0):
            w.task.if_start[i] = w.task.if_idle[i] = INFINITY


cdef void clear_marks(const Work* w, int k) noexcept nogil:
    cdef Py_ssize_t first = w.rows[k] * w.task.n
    memset(w.task.high + first, 0, w.task.n)
    memset(w.task.start + first, 0, w.task.n)
    memset(w.task.covered + first, 0, w.task.n)


cdef inline bint is_better(Work* w, int k, double cost) noexcept nogil:
    """Than the spans before. If so it takes the cost, and its intervals must be marked next."""
    if not cost < w.task.cost[w.rows[k]]:
        return False
    if w.task.cost[w.rows[k]] < INFINITY:
        clear_marks(w, k)
    w.task.cost[w.rows[k]], w.marked_start = cost, -1
    return True


cdef inline void mark_interval(Work* w, int k, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """From the last one back. Two that touch become one where that is allowed and free."""
    cdef const Course* c = &w.forward
    cdef Span span = c.span
    cdef int n = w.task.n
    cdef unsigned char* high = w.task.high + w.rows[k] * n
    cdef unsigned char* covered = w.task.covered + w.rows[k] * n
    cdef bint are_all_high = c.idle == NULL, are_marked = c.lows > 0
    cdef Py_ssize_t i, position, lows = 0
    if start >= span.is_running:
        w.task.start[w.rows[k] * n + position_in(&span, n, start)] = True
    for i in range(max(start, <Py_ssize_t>span.is_running), stop):
        position = position_in(&span, n, i)
        covered[position] = True
        if are_all_high or i == start or i == stop - 1:
            high[position] = True
        elif not are_marked:
            high[position] = of_row(c.high + i, k)[0] <= of_row(c.idle + i, k)[0]
        lows += not high[position]
    if (stop == w.marked_start and of_row(c.start + stop, k)[0] == 0
            and first_start(&span, w.marked_stop) <= start
            and lows + w.marked_lows <= w.task.rule.max_lows):
        w.task.start[w.rows[k] * n + position_in(&span, n, stop)] = False
        stop, lows = w.marked_stop, lows + w.marked_lows
    w.marked_start, w.marked_stop, w.marked_lows = start, stop, lows


cdef inline Py_ssize_t trace_step(Work* w, int k, const Layer* layer,
                                  Py_ssize_t stop) noexcept nogil:
    """Marks the interval that stops there, and returns its start; or -1 if there is none."""
    cdef Course* c = &w.forward
    cdef Py_ssize_t start = <Py_ssize_t>of_row(c.start_of + stop, k)[0]
    if start < 0:
        return -1
    # With states, the start is 0 unless the interval has one position. Stop 1 has no other kind.
    if c.lows and start < stop - 1:
        start = trace_states(c, k, stop, layer.first, w.task.high + w.rows[k] * w.task.n, w.task.n)
    mark_interval(w, k, start, stop)
    return start


cdef inline Layer whole(const Course* c, Number* room) noexcept nogil:
    """`room` has 2 * (n + 2) entries at most. What lies before the span costs nothing."""
    fill(room, c.rest + 1, zero())
    return Layer(room + c.rest, room + c.rest, room + c.rest, 0, c.span.size)


cdef int solve_span(Work* w, Cases* cases, Arena arena) except RAISED nogil:
    cdef Py_ssize_t start, stop, size = w.forward.span.size
    cdef Layer back, ahead = whole(&w.forward, numbers(&arena, w.forward.rest + size + 1))
    run(&w.forward, ahead, w.poller)
    cdef Number cost = ahead.done[size] + w.left_out
    cdef int k
    for k in range(WIDTH):
        stop = size if is_better(w, k, of_row(&cost, k)[0]) else 0
        while stop > 0:
            start = trace_step(w, k, &ahead, stop)
            stop = stop - 1 if start < 0 else start - w.forward.rest
    if w.task.if_high:
        back = whole(&w.backward, numbers(&arena, w.forward.rest + size + 1))
        run(&w.backward, back, w.poller)
        lower_cases(w, ahead, back, cases)
        write_cases(w, cases, cost)
    return CONSISTENT


cdef int begin(Work* w, Cases* cases, const Task* task, Py_ssize_t first, Py_ssize_t stop,
               Arena* arena, Poller* poller) except RAISED nogil:
    cdef int k
    memset(cases, 0, sizeof(Cases))
    for k in range(WIDTH):
        w.rows[k] = min(first + k, stop - 1)
    take_work(w, task, arena, poller)
    if task.if_high:
        take_cases(cases, w, arena)
    clear_answers(w)
    return 0


cdef bint begin_span(Work* w, Cases* cases, int index) noexcept nogil:
    if not read_span(w, index):
        return False
    chart(&w.forward)
    if w.task.if_high:
        mirror(w)
        clear(cases, w.forward.span.size)
    return True


cdef int solve(const Task* task, Py_ssize_t first, Py_ssize_t stop, Arena arena,
               Poller* poller) except RAISED nogil:
    cdef Work w
    cdef Cases cases
    cdef int index
    begin(&w, &cases, task, first, stop, &arena, poller)
    for index in range(span_count(&task.rule, task.n)):
        if not begin_span(&w, &cases, index):
            return BAD_INPUT
        solve_span(&w, &cases, arena)
    return CONSISTENT
