# A table over the count, the total or both, with one pass for each of its layers.
#
# Layer (q, d) is for at most q intervals, and for the places p with a total of p - d. An interval
# stays in its layer, a position outside goes on to d + 1, and a start comes from q - 1. The table
# of the mirrored span starts with any total that the limits leave unused, so that two layers
# complete each other exactly where their totals add up to max_total.

cdef struct Table:
    bint by_count, by_total
    Py_ssize_t counts               # q goes from 0 to counts - 1; it is 0 if they are not limited
    Py_ssize_t min_total, max_total
    Py_ssize_t lowest, diagonals    # d goes from `lowest` on; it is 0 if totals are not limited
    Py_ssize_t width                # the entries of a layer
    double* cells
    double* initial                 # by total: `done` up to place 0
    double* nothing


cdef Table table_for(const Task* task, Py_ssize_t row, int limits, const Span* span) noexcept nogil:
    """A running interval counts in a span, and so does the position in front."""
    cdef Table t
    t.by_count, t.by_total = limits & BY_COUNT != 0, limits & BY_TOTAL != 0
    t.counts, t.lowest, t.diagonals, t.cells, t.initial, t.nothing = 1, 0, 1, NULL, NULL, NULL
    t.min_total, t.max_total, t.width = 0, span.size, span.size + min(span.rest, span.size) + 1
    if t.by_count:
        t.counts = min(limit_of(task.max_count, row), <int64_t>task.n) + span.is_running + 1
    if t.by_total:
        t.min_total = max(limit_of(task.min_total, row), 0) + span.is_running
        t.max_total = span.is_running + min(limit_of(task.max_total, row),
                                            <int64_t>span.size - span.is_running)
        t.diagonals, t.width = max(span.size - t.min_total + 1, 0), t.max_total + 1
    return t


cdef inline double* done_in(const Table* t, const Course* c, Py_ssize_t q,
                            Py_ssize_t d) noexcept nogil:
    """By place."""
    cdef Py_ssize_t first_place = d if t.by_total else -c.rest
    if q < 0:
        return t.nothing - first_place
    if d < t.lowest:
        return t.initial - first_place
    return t.cells + (q * t.diagonals + d - t.lowest) * t.width - first_place


cdef inline Layer layer_in(const Table* t, const Course* c, Py_ssize_t q,
                           Py_ssize_t d) noexcept nogil:
    return Layer(done_in(t, c, q - t.by_count, d - c.rest * t.by_total),
                 done_in(t, c, q, d - t.by_total), done_in(t, c, q, d), max(d, 0),
                 min(d + t.max_total, <Py_ssize_t>c.span.size))


cdef int fill_table(Table* t, Course* c, Arena* arena, Poller* poller) except RAISED nogil:
    cdef Py_ssize_t q, d, p
    cdef Layer layer
    t.cells = numbers(arena, t.counts * t.diagonals * t.width)
    t.initial, t.nothing = numbers(arena, t.width), numbers(arena, t.width)
    fill(t.nothing, t.width, never())
    fill(t.initial, t.width, never())
    fill(t.initial, 1 - t.lowest if t.by_total else c.rest + 1, zero())
    for q in range(t.counts):
        for d in range(t.lowest, t.lowest + t.diagonals):
            layer = layer_in(t, c, q, d)
            for p in range(d if t.by_total else -c.rest, 1):
                layer.done[p] = zero()
            if d > 0:
                layer.done[d] = layer.carried[d - 1] + c.outside[c.way * (d - 1)]
            run(c, layer, poller)
    return 0


cdef int trace_table(Work* w, const Table* t, Py_ssize_t d) except RAISED nogil:
    cdef Course* c = &w.forward
    cdef Py_ssize_t start, stop = c.span.size, q = t.counts - 1
    cdef Layer layer
    cdef double* known = NULL  # the layer whose pass the course holds
    while stop > 0:
        layer, start = layer_in(t, c, q, d), -1
        if stop > layer.first:
            if layer.done != known:
                run(c, layer, w.poller)
                known = layer.done
            start = trace_step(w, 0, &layer, stop)
        if start < 0:
            stop, d = stop - 1, d - t.by_total
        else:
            stop, q, d = start - c.rest, q - t.by_count, d - c.rest * t.by_total
    return 0


cdef int solve_by_table(Work* w, Cases* cases, Table ahead, Arena arena) except RAISED nogil:
    cdef Py_ssize_t q, d, size = w.forward.span.size, shortest = size - ahead.max_total, best = 0
    cdef double cost = INFINITY
    cdef Table back = ahead
    cdef Layer forward, backward
    if ahead.min_total > ahead.max_total:
        return 0
    fill_table(&ahead, &w.forward, &arena, w.poller)
    for d in range(ahead.diagonals - 1, shortest - 1, -1):  # at a tie, the least total
        if done_in(&ahead, &w.forward, ahead.counts - 1, d)[size] < cost:
            cost, best = done_in(&ahead, &w.forward, ahead.counts - 1, d)[size], d
    cost += w.left_out
    if is_better(w, 0, cost):
        trace_table(w, &ahead, best)
    if w.task.if_high == NULL or cost == INFINITY:
        return 0

    # Layer q pairs with one that has the same interval, so the other table needs one count more.
    back.counts += back.by_count
    back.lowest = (ahead.min_total - ahead.max_total) * ahead.by_total
    fill_table(&back, &w.backward, &arena, w.poller)
    for q in range(ahead.counts):
        for d in range(ahead.diagonals):
            forward = layer_in(&ahead, &w.forward, q, d)
            backward = layer_in(&back, &w.backward, back.counts - 1 - q, shortest - d)
            run(&w.forward, forward, w.poller)
            run(&w.backward, backward, w.poller)
            lower_cases(w, forward, backward, cases)
    write_cases(w, cases, cost)
    return 0
