# The pass where the lows of an interval are counted, in O(n * max_length * max_lows).
#
# State (l, k) at a place is the least cost of all before it, if an interval has held the last l
# positions, with at most k lows, and goes on. With no max_length, the last l stands for all longer.

cdef inline Number* states_at(const Course* c, Py_ssize_t p) noexcept nogil:
    """State (l, k) is entry (l - 1) * (c.lows + 1) + k."""
    return c.states + (p & c.kept) * c.lengths * (c.lows + 1)


cdef inline Py_ssize_t fewest_before(const Step* step, Py_ssize_t p) noexcept nogil:
    """The least l from which position p may end an interval."""
    return max(p - step.last, 1)


cdef inline Py_ssize_t most_before(const Course* c, const Step* step, Py_ssize_t p) noexcept nogil:
    return min(p - step.first, <Py_ssize_t>c.lengths)


cdef inline int sweep_states(Course* c, Layer layer, int row, Poller* poller) except RAISED nogil:
    """`row` is c.lows + 1."""
    cdef Py_ssize_t p, i, k, length, size = c.lengths * row
    cdef Number ready, best, high, idle
    cdef Number* before
    cdef Number* after
    cdef Step step
    fill(states_at(c, layer.first), size, never())
    for p in range(layer.first, layer.last):
        step, before, after = step_at(c, p), states_at(c, p), states_at(c, p + 1)
        c.ready[p] = ready = ready_at(c, &layer, p, &step)
        best, high, idle = never(), c.high[c.way * p], c.idle[c.way * p]
        for length in range(fewest_before(&step, p), most_before(c, &step, p) + 1):
            best = least(best, before[length * row - 1])
        fill(after, row, ready)
        for length in range(1, c.lengths):
            i = length * row
            after[i] = before[i - row] + high
            for k in range(i + 1, i + row):
                after[k] = least(before[k - row] + high, before[k - row - 1] + idle)
        if c.saturates:
            i = size - row
            after[i] = least(after[i], before[i] + high)
            for k in range(i + 1, size):
                after[k] = least(after[k], least(before[k] + high, before[k - 1] + idle))
        finish_step(c, &layer, p, &step, ready, best + step.tail, place(0))
        poll(poller, size)
    return 0


cdef int run(Course* shared, Layer layer, Poller* poller) except RAISED nogil:
    cdef Course c = shared[0]  # a copy that the stores cannot alias
    if c.lows == 0:
        sweep(&c, layer)
    elif c.lows == 1:  # compiled apart, so that the inner loop is unrolled
        sweep_states(&c, layer, 2, poller)
    elif c.lows == 2:
        sweep_states(&c, layer, 3, poller)
    elif c.lows == 3:
        sweep_states(&c, layer, 4, poller)
    else:
        sweep_states(&c, layer, c.lows + 1, poller)
    return poll(poller, 2 * (layer.last - layer.first + 1))


cdef inline Py_ssize_t trace_states(Course* c, int k, Py_ssize_t stop, Py_ssize_t floor,
                                    unsigned char* high, int n) noexcept nogil:
    """Marks the highs between the ends of row k's best interval with this stop; gives its start."""
    cdef Py_ssize_t p = stop - 1, row = c.lows + 1, lows = c.lows, length = 0, best = 0
    cdef Step step = step_at(c, p)
    cdef const double* before = of_row(states_at(c, p), k)
    for length in range(fewest_before(&step, p), most_before(c, &step, p) + 1):
        if best == 0 or before[WIDTH * (length * row - 1)] < before[WIDTH * (best * row - 1)]:
            best = length
    cdef double wanted, from_high = 0, from_low
    while True:
        check(best > 0 and p > floor, "a state comes from a start within its layer")
        wanted, p = before[WIDTH * ((best - 1) * row + lows)], p - 1
        if best == 1 and wanted == of_row(c.ready + p, k)[0]:
            return p
        before = of_row(states_at(c, p), k)
        for length in range(max(best - 1, 1), best + (c.saturates and best == c.lengths)):
            from_high = before[WIDTH * ((length - 1) * row + lows)] + of_row(c.high + p, k)[0]
            from_low = INFINITY
            if lows:
                from_low = (before[WIDTH * ((length - 1) * row + lows - 1)]
                            + of_row(c.idle + p, k)[0])
            if min(from_high, from_low) == wanted:
                break
        best, lows = length, lows - (from_high != wanted)
        high[position_in(&c.span, n, p)] = from_high == wanted
