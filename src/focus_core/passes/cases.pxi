# The least cost with each position in each of its cases, from a pass each way, in O(n).
#
# A position is the first of an interval, its last, between its ends, or outside. Each case is a sum
# of what lies before and what lies after. They are the alternatives of `cheapest`, and the
# witnesses of filtering under rules.
#
# Needs pass.pxi; a Pass that keeps all of `stopped`, and has `first` and `last` by stop; and
#
#     rested_at(c, p), outside_at(c, p)    as in a Step
#     between_at(c, e)    what joins an interval's last start to the mirrored pass's ready

cdef struct Cases:
    Number* as_first  # all by position
    Number* as_last
    Number* as_between
    Number* as_outside
    # For `lower_across`.
    Number* ending
    int* reach
    Number* scratch[2]


cdef inline void lower_across(const Pass* c, Passing passing, const Number* begin,
                              Py_ssize_t top, Cases cases, Number* found) noexcept nogil:
    """Lowers found[i] to the least begin[s] + passing s + 1 to j + ending[j], over s < i <= j.

    j is at most `top`, and s at least reach[j], which never falls. The j are taken in groups whose
    s all reach across one cut. On each side of it the best s is then a running minimum.
    """
    cdef Number* begun = cases.scratch[0]    # by i: the best s from the cut on, passing up to i
    cdef Number* through = cases.scratch[1]  # by j: from the cut to the end; by s: up to the cut
    cdef Number running, summed, behind, across
    cdef Py_ssize_t cut, left, s, j
    while top > 0:
        cut = cases.reach[top]
        running = never()
        summed = zero()
        for j in range(cut, top + 1):
            begun[j] = running = least(passed(c, passing, running, j), begin[j])
            summed = passed(c, passing, summed, j)
            through[j] = plus(summed, cases.ending[j])
        left = cut
        summed = zero()
        behind = never()
        running = never()
        across = never()
        for j in range(top, max(cut, 1) - 1, -1):
            while left > cases.reach[j]:
                left -= 1
                through[left] = plus(begin[left], summed)
                behind = least(behind, through[left])
                summed = passed(c, passing, summed, left)
            across = least(across, plus(behind, through[j]))
            running = passed(c, passing, least(running, cases.ending[j]), j)
            found[j] = least(found[j], across)
            if j > cut:
                found[j] = least(found[j], plus(begun[j - 1], running))
        j = cut
        running = never()
        across = never()
        for s in range(left, cut):
            while j <= top and cases.reach[j] <= s:
                across = least(across, through[j])
                j = j + 1
            running = least(running, plus(through[s], across))
            found[s + 1] = least(found[s + 1], running)
        top = min(cut, top) - 1


cdef inline Py_ssize_t last_of_several(const Pass* c, Py_ssize_t stop) noexcept nogil:
    """The last start of an interval that has more than one position."""
    return min(<Py_ssize_t>c.last[stop], stop - 2)


cdef void lower_between(const Pass* shared, const Pass* mirror, Cases cases,
                        Number* found) noexcept nogil:
    """To the least cost with each position between the ends of an interval. It needs as_last."""
    cdef Pass c = shared[0]  # a copy that the stores cannot alias
    cdef Py_ssize_t i, stop
    cdef Py_ssize_t top = 0
    cdef Py_ssize_t size = c.span.size
    cdef const Number* after = mirror.ready + size  # by -stop
    cases.ending[0] = never()
    cases.reach[0] = 0
    for stop in range(3, size + 1):  # up to a stop's last start, which no other has unless it is 0
        while top < last_of_several(&c, stop):
            top += 1
            cases.ending[top] = never()
            cases.reach[top] = c.first[stop]
            if top == last_of_several(&c, stop):
                cases.ending[top] = plus(between_at(&c, stop), after[-stop])
    lower_across(&c, INSIDE, c.ready, top, cases, found)

    cdef Sliding lasts = sliding_over(cases.as_last, cases.scratch[0], NULL)
    stop = 0
    for i in range(size if c.span.usual.shortest > 2 else 0):  # and after that start
        while stop < size and last_of_several(&c, stop + 1) < i:
            stop += 1
        found[i] = least(found[i], slide(&c, &lasts, FREELY, i + 1, stop))


cdef inline void find_pauses(const Pass* c, const Pass* mirror, Cases cases) noexcept nogil:
    """Under max_rest, sets as_outside for all of a pause but the rest before a start."""
    cdef Py_ssize_t place, start, size = c.span.size
    for place in range(size + 1):
        start = place + c.rest
        cases.ending[place] = zero() if place == size else never()
        cases.reach[place] = first_stop_at(c, start)
        cases.as_outside[place] = never()
        if start < size:
            cases.ending[place] = plus(rested_at(c, start), mirror.stopped[size - start])
    lower_across(c, OUTSIDE, c.stopped, size, cases, cases.as_outside - 1)


cdef void find_ends_and_outside(const Pass* shared, const Pass* mirrored,
                                Cases cases) noexcept nogil:
    cdef Pass c = shared[0]  # copies that the stores cannot alias
    cdef Pass mirror = mirrored[0]
    cdef Py_ssize_t p, size = c.span.size
    cdef Number after
    for p in range(size):
        after = after_rest(&mirror, size - p - 1, rested_at(&mirror, size - p - 1))
        cases.as_first[p] = plus(after_rest(&c, p, rested_at(&c, p)), mirror.stopped[size - p])
        cases.as_last[p] = plus(c.stopped[p + 1], after)
        cases.as_outside[p] = plus(plus(c.done[p], outside_at(&c, p)), after)
    if c.span.has_max_rest:
        find_pauses(&c, &mirror, cases)

    cdef Sliding firsts = sliding_over(cases.as_first, cases.scratch[0], NULL)
    for p in range(size if c.rest else 0):  # or within the rest before a start
        cases.as_outside[p] = least(cases.as_outside[p],
                                    slide(&c, &firsts, FREELY, p + 1, min(p + 1 + c.rest, size)))
