# Marks the best schedule of each row in the answers. Needs cost_pass.pxi.
from libc.stdint cimport uint8_t
from libc.string cimport memset

from focus_core.common.checks cimport check


cdef void clear_marks(const Work* w, int k) noexcept nogil:
    cdef Py_ssize_t first = w.rows[k] * w.task.n
    memset(w.answers.high + first, 0, w.task.n)
    memset(w.answers.start + first, 0, w.task.n)
    memset(w.answers.covered + first, 0, w.task.n)


cdef inline bint is_better(Work* w, int k, double cost) noexcept nogil:
    """Than the spans before. If so it takes the cost, and its intervals must be marked next."""
    if not cost < w.answers.cost[w.rows[k]]:
        return False
    if w.answers.cost[w.rows[k]] < INFINITY:
        clear_marks(w, k)
    w.answers.cost[w.rows[k]] = cost
    w.marked_start = -1
    w.tallies[k] = Tally(0, 0, False, fabs(cost))
    return True


cdef inline void mark_interval(Work* w, int k, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """From the last one back. Two that touch become one where that is allowed and free.

    Where lows are counted, the highs between its ends must be marked already.
    """
    cdef const CostPass* c = &w.forward
    cdef Tally* tally = &w.tallies[k]
    cdef Span span = c.span
    cdef int n = w.task.n
    cdef uint8_t* high = w.answers.high + w.rows[k] * n
    cdef uint8_t* starts = w.answers.start + w.rows[k] * n
    cdef uint8_t* covered = w.answers.covered + w.rows[k] * n
    cdef bint are_all_high = c.idle == NULL
    cdef bint are_marked = c.shape.lows > 0
    cdef Py_ssize_t i, position, lows = 0
    if start >= span.is_running:
        starts[position_in(&span, n, start)] = True
        tally.has_free_start |= of_row(c.start + start, k)[0] == 0
    tally.starts = tally.starts + 1
    tally.blocks = tally.blocks + 1
    for i in range(max(start, <Py_ssize_t>span.is_running), stop):
        position = position_in(&span, n, i)
        covered[position] = True
        if are_all_high or i == start or i == stop - 1:
            high[position] = True
        elif not are_marked:
            high[position] = of_row(c.high + i, k)[0] <= of_row(c.idle + i, k)[0]
        lows += not high[position]
    if (stop == w.marked_start and of_row(c.start + stop, k)[0] == 0
            and c.first[w.marked_stop] <= start and lows + w.marked_lows <= w.task.rule.max_lows):
        starts[position_in(&span, n, stop)] = False
        tally.blocks = tally.blocks - 1
        stop = w.marked_stop
        lows = lows + w.marked_lows
    w.marked_start = start
    w.marked_stop = stop
    w.marked_lows = lows


cdef inline double state_of(const CostPass* c, int k, Py_ssize_t p, Py_ssize_t length,
                            Py_ssize_t lows) noexcept nogil:
    return of_row(states_at(c, p) + (length - 1) * (c.shape.lows + 1) + lows, k)[0]


cdef inline double one_longer(const CostPass* c, int k, Py_ssize_t p, Py_ssize_t length,
                              Py_ssize_t lows) noexcept nogil:
    """The cost of an interval that has that length before position p, and so many lows after it."""
    if length == 0:
        return of_row(c.ready + p, k)[0]
    return min(state_of(c, k, p, length, lows) + of_row(c.high + p, k)[0],
               state_of(c, k, p, length, lows - 1) + of_row(c.idle + p, k)[0] if lows else INFINITY)


cdef inline Py_ssize_t trace_states(Work* w, int k, Py_ssize_t stop) noexcept nogil:
    """Marks the highs between the ends of row k's best interval with this stop; gives its start."""
    cdef CostPass* c = &w.forward
    cdef uint8_t* high = w.answers.high + w.rows[k] * w.task.n
    cdef Py_ssize_t other
    cdef Py_ssize_t p = stop - 1
    cdef Py_ssize_t lows = c.shape.lows
    cdef Py_ssize_t length = 0
    cdef Step step
    step.first = c.first[stop]
    step.last = c.last[stop]
    cdef double cost, wanted = INFINITY
    cdef bint is_high
    for other in range(fewest_before(&step, p), most_before(c, &step, p) + 1):
        cost = state_of(c, k, p, other, lows)
        length = length + (other - length) * (cost < wanted)
        wanted = min(wanted, cost)
    while True:
        check(length > 0 and p > 0, "a state comes from a start within its span")
        wanted = state_of(c, k, p, length, lows)
        p = p - 1
        if not (c.shape.saturates and length == c.shape.lengths
                and one_longer(c, k, p, length - 1, lows) != wanted):
            length -= 1
        if length == 0:
            return p
        is_high = state_of(c, k, p, length, lows) + of_row(c.high + p, k)[0] <= wanted
        high[position_in(&c.span, w.task.n, p)] = is_high
        lows = lows - (not is_high)


cdef void mark_best(Work* w, int k) noexcept nogil:
    """Of the pass that the forward pass holds."""
    cdef const CostPass* c = &w.forward
    cdef Py_ssize_t start, stop = <Py_ssize_t>of_row(c.stop_of + c.span.size, k)[0]
    while stop > 0:
        start = <Py_ssize_t>of_row(c.start_of + stop, k)[0]
        # With states, the start is 0 unless the interval has one position.
        if c.shape.lows and start < stop - 1:
            start = trace_states(w, k, stop)
        mark_interval(w, k, start, stop)
        w.tallies[k].size = max(w.tallies[k].size, fabs(of_row(c.ready + start, k)[0]))
        stop = <Py_ssize_t>of_row(c.stop_of + max(start - c.rest, 0), k)[0]
