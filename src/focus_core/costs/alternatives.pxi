# The least cost with each variable high and with each low. Needs cases.pxi and cost_pass.pxi.

cdef struct Alternatives:
    Cases cases       # as_between is for a high if lows are counted, and else for the cheaper value
    Number* as_idle   # low between the ends; only if lows are counted
    Number* states    # two places of them, for what follows


cdef int take_alternatives(Alternatives* a, const Work* w, Arena* arena) except RAISED nogil:
    cdef Py_ssize_t size = w.task.n + 2
    cdef Cases* cases = &a.cases
    cdef Shape shape = w.forward.shape
    cases.as_first = numbers(arena, size)
    cases.as_last = numbers(arena, size)
    cases.as_between = numbers(arena, size)
    cases.as_outside = numbers(arena, size)
    cases.scratch[0] = numbers(arena, size)
    cases.scratch[1] = numbers(arena, size)
    cases.ending = numbers(arena, size)
    cases.reach = <int*>take(arena, size * sizeof(int))
    a.as_idle = NULL
    if shape.lows:
        a.as_idle = numbers(arena, size)
        a.states = numbers(arena, 2 * <Py_ssize_t>shape.lengths * (shape.lows + 1))
    return 0


cdef inline int go_back_by_states(const Work* w, Alternatives a, int row) except RAISED nogil:
    """The mirrored pass, as the least cost of what follows each forward state; and as_between."""
    cdef CostPass c = w.forward  # copies that the stores cannot alias
    cdef CostPass mirror = w.backward
    cdef Stops stops = stops_until(&mirror, 0)
    cdef Py_ssize_t p, k, i, length, onto, size = c.shape.lengths * row
    cdef Number* after = a.states
    cdef Number* here = a.states + size
    cdef const Number* before
    cdef Number high, idle, as_high, as_low, ending, finish, following, state, best
    cdef Step step
    fill(after, size, never())
    for p in range(c.span.size - 1, -1, -1):
        step = step_at(&mirror, c.span.size - 1 - p)
        finish = start_step(&mirror, c.span.size - 1 - p, &step)
        finish_step(&mirror, &stops, c.span.size - 1 - p, &step, finish, after[0] + step.tail,
                    place(0), c.span.has_max_rest)
        step = step_at(&c, p)
        before = states_at(&c, p)
        high = c.high[p]
        idle = c.idle[p]
        as_high = as_low = never()
        for length in range(1, c.shape.lengths + 1):
            i = (length - 1) * row
            ending = never()
            if fewest_before(&step, p) <= length <= most_before(&c, &step, p):
                ending = finish
            if length == c.shape.lengths and not c.shape.saturates:
                fill(here + i, row, ending)
                break
            onto = i + row if length < c.shape.lengths else i
            following = after[onto]
            for k in range(row):
                state = before[i + k]
                best = least(ending, high + following)
                as_high = least(as_high, state + following)
                if k + 1 < row:  # a low goes on to the next k
                    following = after[onto + k + 1]
                    best = least(best, idle + following)
                    as_low = least(as_low, state + following)
                here[i + k] = best
        a.cases.as_between[p] = as_high + high
        a.as_idle[p] = as_low + idle
        after, here = here, after
        poll_now_and_then(w.poller, p, size)
    return 0


cdef int find_alternatives(Work* w, const Alternatives* a) except RAISED nogil:
    """The forward pass must have run."""
    cdef int lows = w.forward.shape.lows
    mirror(w)
    if lows == 0:
        run(&w.backward, w.poller)
    elif lows == 1:  # compiled apart, so that the inner loop is unrolled
        go_back_by_states(w, a[0], 2)
    elif lows == 3:
        go_back_by_states(w, a[0], 4)
    else:
        go_back_by_states(w, a[0], lows + 1)
    find_ends_and_outside(&w.forward, &w.backward, a.cases)
    if lows == 0:
        fill(a.cases.as_between, w.forward.span.size, never())
        lower_between(&w.forward, &w.backward, a.cases, a.cases.as_between)
    return 0


cdef inline void lower_entry(double* entries, const Work* w, Py_ssize_t n, Py_ssize_t position,
                             Number cost) noexcept nogil:
    cdef int k
    cost += w.left_out
    for k in range(WIDTH):
        entries[w.rows[k] * n + position] = min(entries[w.rows[k] * n + position],
                                                of_row(&cost, k)[0])


cdef void write_alternatives(const Work* shared, Alternatives a, Number best) noexcept nogil:
    """Lowers the answers to what this span gives. `best` is its least cost."""
    cdef Work w = shared[0]  # copies that the stores cannot alias
    cdef Answers answers = w.answers[0]
    cdef CostPass c = w.forward
    cdef Py_ssize_t i, position, n = w.task.n
    cdef Number between, high, idle
    for i in range(c.span.is_running, c.span.size):
        between = a.cases.as_between[i]
        idle = a.as_idle[i] if a.as_idle else never()
        if c.inner != c.high:  # the dearer value costs the difference more
            idle = between + if_less(c.high[i], c.idle[i], c.idle[i] - c.high[i], zero())
            between += if_less(c.idle[i], c.high[i], c.high[i] - c.idle[i], zero())
        high = least(between, least(a.cases.as_first[i], a.cases.as_last[i]))
        position = position_in(&c.span, n, i)
        lower_entry(answers.if_high, &w, n, position, high)
        lower_entry(answers.if_low, &w, n, position, least(idle, a.cases.as_outside[i]))
        if answers.if_start:
            lower_entry(answers.if_start, &w, n, position, a.cases.as_first[i])
            lower_entry(answers.if_idle, &w, n, position, idle)
    for i in range(c.span.size, n):
        lower_entry(answers.if_low, &w, n, position_in(&c.span, n, i), best)
