# The priced pass over a span, in O(n) whatever the lengths. It serves filtering under rules,
# `cheapest` with and without limits, and the planner. By place, from 0 to n:
#
#     ready[s]   = done[s - rest] + leaving out that rest + starting an interval with position s
#     stopped[e] = the least ready[s] + the rest of the interval, over the starts s that e allows
#     done[e]    = the lesser of stopped[e], and done[e - 1] + leaving out position e - 1
#
# Under max_rest, done[e] is a second sliding minimum: of stopped[x] + leaving out the positions
# from x to e, over the stops x that a start after the rest allows.
#
# At a tie, an interval stops as early as it can, and then starts as late.
#
# Needs sliding.pxi. The module that includes the two says what a cost is. It defines
#
#     Number, with never(), zero(), plus(a, b) and least(a, b), which is b at a tie
#     Place, with place(i) and if_less(a, b, x, y), which is x where a < b and y elsewhere
#     KEEPS_PLACES            whether `settled` needs its two places
#     Pass                  with `span`, `rest`, `ready`, `stopped`, `done`, and `older` and
#                             `older_places` for two sliding minima
#     slot(c, p)         the index of place p in `ready`, `stopped` and `done`
#     step_at(c, p)      the Step of position p; it is called for each in turn
#     inner_at(c, p)     the cost of p between the two ends of an interval
#     paused_at(c, p)    its cost in a pause, which starts at first_stop_at(c, s) or later
#     settled(c, e, stopped, done, start, stop)    is told each result, with the best start
#                             for stopped[e] and the best stop for done[e]; it returns `done`

cdef struct Step:
    Number rested    # leaving out the rest before a start here
    Number opening   # this position as the first of an interval
    Number alone     # what an interval of only this position costs beyond that
    Number tail      # this position as the last of a longer one, with those after its last start
    Number outside   # this position in no interval
    int first, last  # the starts of an interval that ends with it; neither ever falls

# What a pass knows of the intervals that have stopped.
cdef struct Stops:
    Number done
    Place best
    Sliding window  # under max_rest


cdef inline Stops stops_until(const Pass* c, Py_ssize_t begin) noexcept nogil:
    """done[begin] is given, and so are all three arrays before it, as far as a rule looks back."""
    cdef bint second = c.span.has_max_rest  # else the window is not used, and has no arrays
    if second and begin == 0:
        c.stopped[0] = c.done[0]
    return Stops(c.done[slot(c, begin)], place(0),
                 sliding_over(c.stopped, c.older[second], c.older_places[second]))


cdef inline Number after_rest(const Pass* c, Py_ssize_t p, Number rested) noexcept nogil:
    """All before a start at p. The span's own start cuts a rest short."""
    return plus(c.done[slot(c, max(p - c.rest, 0))], rested)


cdef inline Number start_step(Pass* c, Py_ssize_t p, const Step* step) noexcept nogil:
    cdef Number ready = plus(after_rest(c, p, step.rested), step.opening)
    c.ready[slot(c, p)] = ready
    return ready


cdef inline void finish_step(Pass* c, Stops* stops, Py_ssize_t p, const Step* step, Number ready,
                             Number stopped, Place start, bint has_max_rest) noexcept nogil:
    """`stopped` is the best interval of several positions that ends with p."""
    if step.last == p:
        ready = plus(ready, step.alone)
        start = if_less(stopped, ready, start, place(p))
        stopped = least(stopped, ready)
    cdef Number done
    if has_max_rest:
        c.stopped[slot(c, p + 1)] = stopped
        done = slide(c, &stops.window, OUTSIDE, first_stop_at(c, p + 1 + c.rest), p + 2)
        stops.best = stops.window.place
    else:
        done = plus(stops.done, step.outside)
        stops.best = if_less(stopped, done, place(p + 1), stops.best)
        done = least(stopped, done)
    stops.done = settled(c, p + 1, stopped, done, start, stops.best)
    c.done[slot(c, p + 1)] = stops.done


cdef inline void sweep_between(Pass* c, Py_ssize_t begin, Py_ssize_t end,
                               bint has_max_rest) noexcept nogil:
    """The last is that of the span. Given as a constant, it compiles each case apart."""
    cdef Sliding starts = sliding_over(c.ready, c.older[0], c.older_places[0])
    cdef Stops stops = stops_until(c, begin)
    cdef Number ready, best
    cdef Py_ssize_t p
    cdef Step step
    for p in range(begin, end):
        step = step_at(c, p)
        ready = start_step(c, p, &step)
        best = slide(c, &starts, INSIDE, step.first, min(<Py_ssize_t>step.last + 1, p))
        finish_step(c, &stops, p, &step, ready, plus(best, step.tail), starts.place, has_max_rest)


cdef inline void sweep(Pass* c, bint has_max_rest) noexcept nogil:
    sweep_between(c, 0, c.span.size, has_max_rest)
