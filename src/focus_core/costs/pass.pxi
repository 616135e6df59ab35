# The priced pass, in O(n) whatever the lengths. With done[e] the least cost of the first e
# positions, where no interval goes on past them:
#
#     ready[s] = done[s - rest] + leaving out that rest + starting an interval with position s
#     done[e]  = the lesser of done[e - 1] + leaving out position e - 1,
#                and the least ready[s] + the rest of the interval, over the starts s that e allows
#
# The least is a sliding minimum in two parts, as in engines/rules/minimum.pxd, whose parts carry
# the sums of the positions between. So nothing is subtracted: an infinite cost is just a number,
# and a huge one that is not chosen rounds nothing else. At a tie, an interval stops as early as it
# can, and then starts as late.
#
# The module that includes this one says what a cost is. It defines
#
#     Number, Place, and never(), zero(), plus(a, b), least(a, b), place(i)
#     if_less(a, b, x, y)     the Place x where a < b, and y elsewhere
#     Course                  with `rest`, `ready`, `older` and `older_starts`
#     step_at(course, p)      the Step of position p; it is called for each in turn
#     inner_at(course, p)     the cost of p between the two ends of an interval
#     slot(course, p)         the index of p in `ready` and in a Layer
#     settled(course, stop, stopped, done, start)    is told each result, and returns `done`

cdef struct Step:
    Number rested    # leaving out the rest before a start here
    Number opening   # this position as the first of an interval
    Number alone     # what an interval of only this position costs beyond that
    Number tail      # this position as the last of a longer one, with those after its last start
    Number outside   # this position in no interval
    int first, last  # the starts of an interval that ends with it; neither ever falls

# One row of a table over counts and totals. With no such table, all three are one array.
cdef struct Layer:
    const Number* source   # the `done` that a start follows
    const Number* carried  # the `done` that a position outside follows
    Number* done
    Py_ssize_t first, last  # places; done[first] is given


cdef inline void finish_step(Course* c, const Layer* layer, Py_ssize_t p, const Step* step,
                             Number ready, Number stopped, Place start) noexcept nogil:
    """`stopped` is the best interval of several positions that ends with p."""
    if step.first <= p == step.last:
        ready = plus(ready, step.alone)
        start, stopped = if_less(stopped, ready, start, place(p)), least(stopped, ready)
    cdef Number carried = plus(layer.carried[slot(c, p)], step.outside)
    layer.done[slot(c, p + 1)] = settled(c, p + 1, stopped, least(stopped, carried),
                                         if_less(stopped, carried, start, place(-1)))


cdef inline Number ready_at(Course* c, const Layer* layer, Py_ssize_t p,
                            const Step* step) noexcept nogil:
    return plus(plus(layer.source[slot(c, p - c.rest)], step.rested), step.opening)


cdef inline void sweep(Course* c, Layer layer) noexcept nogil:
    cdef Py_ssize_t p, s, first, stop, cut = layer.first, taken = layer.first
    cdef Number ready, best, own, between, newer = never(), since_cut = zero()
    cdef Place start, newer_start = place(0)
    cdef Step step
    for p in range(layer.first, layer.last):
        step = step_at(c, p)
        c.ready[slot(c, p)] = ready = ready_at(c, &layer, p, &step)
        first, stop = max(<Py_ssize_t>step.first, layer.first), min(<Py_ssize_t>step.last + 1, p)
        if first >= cut:
            best, start, between = never(), place(0), zero()
            for s in range(stop - 1, first - 1, -1):
                own = plus(c.ready[slot(c, s)], between)
                c.older_starts[stop - 1 - s] = start = if_less(own, best, place(s), start)
                c.older[stop - 1 - s] = best = least(own, best)
                between = plus(between, inner_at(c, s))
            cut = taken = max(stop, cut)
            newer, since_cut = never(), zero()
        else:
            while taken < stop:
                newer, own = plus(newer, inner_at(c, taken)), c.ready[slot(c, taken)]
                newer_start = if_less(newer, own, newer_start, place(taken))
                newer = least(newer, own)
                since_cut, taken = plus(since_cut, inner_at(c, taken)), taken + 1
            best = plus(c.older[cut - 1 - first], since_cut)
            start = if_less(best, newer, c.older_starts[cut - 1 - first], newer_start)
            best = least(best, newer)
        finish_step(c, &layer, p, &step, ready, plus(best, step.tail), start)
