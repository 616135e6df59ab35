# The pass where the lows of an interval are counted, in O(n * max_length * max_lows).
#
# State (l, k) at a place is the least cost of all before it, if an interval has held the last l
# positions, with at most k lows, and goes on. With no max_length, the last l stands for all longer.
#
# Needs pass.pxi; a Pass with `shape`, `states` and `kept`, which is a mask for the places
# whose states are kept; and high_at(c, p) and idle_at(c, p), the two values of inner_at.
# Gives `run`, which is this pass or the sweep.
from focus_core.common.polling cimport Poller, poll, poll_now_and_then
from focus_core.common.problem cimport RAISED


cdef inline void fill(Number* values, Py_ssize_t count, Number value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        values[i] = value


cdef inline Number* states_at(const Pass* c, Py_ssize_t p) noexcept nogil:
    """State (l, k) is entry (l - 1) * (lows + 1) + k."""
    return c.states + (p & c.kept) * c.shape.lengths * (c.shape.lows + 1)


cdef inline Py_ssize_t fewest_before(const Step* step, Py_ssize_t p) noexcept nogil:
    """The least l from which position p may end an interval."""
    return max(p - step.last, 1)


cdef inline Py_ssize_t most_before(const Pass* c, const Step* step, Py_ssize_t p) noexcept nogil:
    return min(p - step.first, <Py_ssize_t>c.shape.lengths)


cdef inline int sweep_states(Pass* c, int row, Poller* poller) except RAISED nogil:
    """`row` is lows + 1."""
    cdef Py_ssize_t p, i, k, length, size = c.shape.lengths * row
    cdef Stops stops = stops_until(c, 0)
    cdef Number ready, best, high, idle, state, fewer
    cdef Number* before
    cdef Number* after
    cdef Step step
    fill(c.states, size, never())
    for p in range(c.span.size):
        step = step_at(c, p)
        before = states_at(c, p)
        after = states_at(c, p + 1)
        ready = start_step(c, p, &step)
        best = never()
        high = high_at(c, p)
        idle = idle_at(c, p)
        for length in range(fewest_before(&step, p), most_before(c, &step, p) + 1):
            best = least(best, before[length * row - 1])
        fill(after, row, ready)
        for length in range(1, c.shape.lengths):
            i = length * row
            state = before[i - row]
            after[i] = plus(state, high)
            for k in range(i + 1, i + row):
                fewer = state
                state = before[k - row]
                after[k] = least(plus(fewer, idle), plus(state, high))
        if c.shape.saturates:
            i = size - row
            after[i] = least(plus(before[i], high), after[i])
            for k in range(i + 1, size):
                after[k] = least(least(plus(before[k - 1], idle), plus(before[k], high)), after[k])
        finish_step(c, &stops, p, &step, ready, plus(best, step.tail), place(0),
                    c.span.has_max_rest)
        poll_now_and_then(poller, p, size)
    return 0


cdef int run(const Pass* shared, Poller* poller) except RAISED nogil:
    cdef Pass c = shared[0]  # a copy that the stores cannot alias
    if c.shape.lows == 0 and c.span.has_max_rest:
        sweep(&c, True)
    elif c.shape.lows == 0:
        sweep(&c, False)
    elif c.shape.lows == 1:  # compiled apart, so that the inner loop is unrolled
        sweep_states(&c, 2, poller)
    elif c.shape.lows == 2:
        sweep_states(&c, 3, poller)
    elif c.shape.lows == 3:
        sweep_states(&c, 4, poller)
    else:
        sweep_states(&c, c.shape.lows + 1, poller)
    return poll(poller, 2 * (c.span.size + 1))
