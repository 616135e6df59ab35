# The least cost with each variable high and with each low, from a pass each way.
#
# A position is the first of an interval, its last, between its ends, or outside. Each case is a sum
# of what lies before and after, and in a table it is the least over pairs of layers.

cdef struct Cases:
    Number* as_first   # all by position
    Number* as_last
    Number* as_high    # between the ends; without states, as whichever value is cheaper there
    Number* as_idle    # low between the ends; only with states
    Number* as_outside
    Number* scratch[2]
    Number* states     # two places of them, for what follows

# The least of values[first:stop], as in engines/rules/minimum.pxd.
cdef struct Sliding:
    const Number* values
    Number* older
    Py_ssize_t cut, taken
    Number newer


cdef inline Number least_in(Sliding* m, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Number found = never()
    cdef Py_ssize_t k
    if first >= m.cut:
        for k in range(stop - first):
            m.older[k] = found = least(found, m.values[stop - 1 - k])
        m.cut, m.taken, m.newer = stop, stop, never()
        return found
    while m.taken < stop:
        m.newer, m.taken = least(m.newer, m.values[m.taken]), m.taken + 1
    return least(m.older[m.cut - 1 - first], m.newer)


cdef int take_cases(Cases* cases, const Work* w, Arena* arena) except RAISED nogil:
    cdef Py_ssize_t size = w.task.n + 2
    cases.as_first, cases.as_last = numbers(arena, size), numbers(arena, size)
    cases.as_high, cases.as_outside = numbers(arena, size), numbers(arena, size)
    cases.scratch[0], cases.scratch[1] = numbers(arena, size), numbers(arena, size)
    if w.forward.lows:
        cases.as_idle = numbers(arena, size)
        cases.states = numbers(arena, 2 * <Py_ssize_t>w.forward.lengths * (w.forward.lows + 1))
    return 0


cdef void clear(Cases* cases, Py_ssize_t size) noexcept nogil:
    fill(cases.as_first, size, never())
    fill(cases.as_last, size, never())
    fill(cases.as_high, size, never())
    fill(cases.as_outside, size, never())
    fill(cases.as_idle, size if cases.as_idle else 0, never())


cdef inline Py_ssize_t last_of_several(const Span* span, Py_ssize_t stop) noexcept nogil:
    """The last start of an interval that has more than one position."""
    return min(<Py_ssize_t>last_start(span, stop), stop - 2)


cdef inline void lower_between(const Course* c, Layer layer, const Number* finish,
                               Cases* cases) noexcept nogil:
    """For each position after the start of an interval, up to the last start of its stop.

    finish[-e] is the last position of an interval with the stop e, and all after it. The stops are
    taken in groups whose starts reach across one cut, as in engines/rules/supports.pyx.
    """
    cdef Py_ssize_t top = layer.last, stop, cut, left, last, i
    cdef Number* begun = cases.scratch[0]    # by position: the best start from the cut on, to there
    cdef Number* through = cases.scratch[1]  # by position: `inner` from the cut on; by start: to it
    cdef Number* found = cases.as_high
    cdef Number* onward = c.older            # by top - stop: from the cut to the end
    cdef Number running, summed, behind, to_cut, ending, least_across
    while top > layer.first:
        cut, stop = max(<Py_ssize_t>first_start(&c.span, top), layer.first), top
        running, summed = never(), zero()
        for i in range(cut, last_of_several(&c.span, top) + 1):
            begun[i] = running = least(running + c.inner[i], c.ready[i])
            through[i] = summed = summed + c.inner[i]
        left, to_cut, behind, running, least_across = cut, zero(), never(), never(), never()
        while stop > layer.first and last_of_several(&c.span, stop) >= cut:
            while left > max(<Py_ssize_t>first_start(&c.span, stop), layer.first):
                left -= 1
                through[left] = c.ready[left] + to_cut
                behind, to_cut = least(behind, through[left]), to_cut + c.inner[left]
            last, ending = last_of_several(&c.span, stop), c.between[stop] + finish[-stop]
            onward[top - stop] = through[last] + ending
            least_across = least(least_across, behind + onward[top - stop])
            running = least(running, ending)
            for i in range(last, max(last_of_several(&c.span, stop - 1), cut - 1), -1):
                running += c.inner[i]
                found[i] = least(found[i], least_across)
                if i > cut:
                    found[i] = least(found[i], begun[i - 1] + running)
            stop -= 1
        last, running, ending = stop + 1, never(), never()
        for i in range(left, cut):
            while last <= top and first_start(&c.span, last) <= i:
                ending, last = least(ending, onward[top - last]), last + 1
            running = least(running, through[i] + ending)
            found[i + 1] = least(found[i + 1], running)
        top = min(stop, top - 1)


cdef inline int lower_by_states(Course* c, Layer layer, const Number* finish, Cases* cases,
                                int row, Poller* poller) except RAISED nogil:
    """Goes back over the forward states, with the least cost of what follows each."""
    cdef Py_ssize_t p, k, i, length, onto, size = c.lengths * row
    cdef Number* after = cases.states
    cdef Number* here = cases.states + size
    cdef const Number* before
    cdef Number high, idle, as_high, as_low, ending
    cdef Step step
    fill(after, size, never())
    for p in range(layer.last - 1, layer.first, -1):
        step, before, high, idle = step_at(c, p), states_at(c, p), c.high[p], c.idle[p]
        as_high = as_low = never()
        for length in range(1, c.lengths + 1):
            i, ending = (length - 1) * row, never()
            if fewest_before(&step, p) <= length <= most_before(c, &step, p):
                ending = finish[-p - 1]
            if length == c.lengths and not c.saturates:
                fill(here + i, row, ending)
                break
            onto = i + row if length < c.lengths else i
            for k in range(row):
                as_high = least(as_high, before[i + k] + after[onto + k])
                here[i + k] = least(ending, high + after[onto + k])
                if k + 1 < row:
                    as_low = least(as_low, before[i + k] + after[onto + k + 1])
                    here[i + k] = least(here[i + k], idle + after[onto + k + 1])
        cases.as_high[p] = least(cases.as_high[p], as_high + high)
        cases.as_idle[p] = least(cases.as_idle[p], as_low + idle)
        after, here = here, after
        poll(poller, size)
    return 0


cdef inline Number before_start(const Course* c, const Layer* layer, Py_ssize_t p) noexcept nogil:
    return layer.source[p - c.rest] + c.rested[p]


cdef int lower_cases(const Work* w, Layer ahead, Layer back, Cases* shared) except RAISED nogil:
    """Both courses must hold the passes of these two layers, which complete each other."""
    cdef Course c = w.forward, mirror = w.backward  # copies that the stores cannot alias
    cdef Cases cases = shared[0]
    cdef Py_ssize_t p, size = c.span.size
    for p in range(ahead.first, ahead.last):
        cases.as_first[p] = least(cases.as_first[p],
                                  before_start(&c, &ahead, p) + mirror.stopped[size - p])
        cases.as_last[p] = least(cases.as_last[p],
                                 c.stopped[p + 1] + before_start(&mirror, &back, size - p - 1))
    for p in range(max(ahead.first - 1, 0), ahead.last):
        cases.as_outside[p] = least(cases.as_outside[p], ahead.carried[p] + c.outside[p]
                                    + before_start(&mirror, &back, size - p - 1))
    if c.lows == 0:
        lower_between(&c, ahead, mirror.ready + size, &cases)
    elif c.lows == 1:
        lower_by_states(&c, ahead, mirror.ready + size, &cases, 2, w.poller)
    elif c.lows == 3:
        lower_by_states(&c, ahead, mirror.ready + size, &cases, 4, w.poller)
    else:
        lower_by_states(&c, ahead, mirror.ready + size, &cases, c.lows + 1, w.poller)
    return 0


cdef inline void lower_entry(double* entries, const Work* w, Py_ssize_t position,
                             Number cost) noexcept nogil:
    cdef int k
    for k in range(WIDTH):
        entries[w.rows[k] * w.task.n + position] = min(entries[w.rows[k] * w.task.n + position],
                                                       of_row(&cost, k)[0])


cdef void write_cases(const Work* shared, const Cases* cases, Number least_cost) noexcept nogil:
    """Lowers the task's entries to what this span gives."""
    cdef Work w = shared[0]
    cdef Course c = w.forward
    cdef Py_ssize_t i, position, stop = 0, size = c.span.size
    cdef Sliding firsts = Sliding(cases.as_first, cases.scratch[0], 0, 0, never())
    cdef Sliding lasts = Sliding(cases.as_last, cases.scratch[1], 0, 0, never())
    cdef Number between, high, low, idle
    for i in range(c.span.is_running, size):
        between, idle = cases.as_high[i], cases.as_idle[i] if c.lows else never()
        if c.lows == 0 and c.span.usual.shortest > 2:  # the positions after a stop's last start
            while stop < size and last_of_several(&c.span, stop + 1) < i:
                stop += 1
            between = least(between, least_in(&lasts, i + 1, stop))
        if c.inner != c.high:  # the dearer value costs the difference more
            idle = between + if_less(c.high[i], c.idle[i], c.idle[i] - c.high[i], zero())
            between += if_less(c.idle[i], c.high[i], c.high[i] - c.idle[i], zero())
        low = least(idle, cases.as_outside[i])
        if c.rest:
            low = least(low, least_in(&firsts, i + 1, min(i + 1 + c.rest, size)))
        high = least(between, least(cases.as_first[i], cases.as_last[i]))
        position = position_in(&c.span, w.task.n, i)
        lower_entry(w.task.if_high, &w, position, high + w.left_out)
        lower_entry(w.task.if_low, &w, position, low + w.left_out)
        if w.task.if_start:
            lower_entry(w.task.if_start, &w, position, cases.as_first[i] + w.left_out)
            lower_entry(w.task.if_idle, &w, position, idle + w.left_out)
    for i in range(size, w.task.n):
        lower_entry(w.task.if_low, &w, position_in(&c.span, w.task.n, i), least_cost)
