"""Which values of a span are in a cover within the limits.

At one price, a value's *witness* is the cheapest cover that has it. A witness that costs more than
the limits would refutes the value. One that is within both limits supports it. Any other rules out
the prices at which it is cheap enough, and by the price lemma the value is supported once none is
left between the two slopes around max_count.
"""
from libc.stdint cimport int64_t

from focus_core.common.arena cimport take
from focus_core.common.checks cimport check
from focus_core.common.labels cimport N, P, U
from focus_core.common.polling cimport poll
from focus_core.common.spans cimport Span, mirrored, position_in
from focus_core.engines.rules.minimum cimport NEVER, Minimum, least_in, minimum_of
from focus_core.engines.rules.passes cimport (
    Course, chart, cover_of, fill_first, pass_at, run_pass, take_course,
)

cdef struct Witnesses:
    Course backward
    int* first_with_room  # as Course.first, with one low fewer; NULL if no low is allowed
    int64_t* by_stop      # the least key of a cover with an interval that stops there
    int64_t* keys[2]      # by position, for a low and for a high value
    int64_t offset        # what each of these keys lacks

# The prices that may yet refute a value.
cdef struct Doubt:
    int position
    int label
    int least, most


cdef inline int last_of(const Course* course, Py_ssize_t stop, int inset) noexcept nogil:
    return min(course.last[stop] + inset, <int>stop - inset)


cdef inline void lower_inside(const Search* search, const Witnesses* w, const int* first, int inset,
                              int64_t* keys) noexcept nogil:
    """Lowers keys[i] to the cheapest cover that has i inside an interval, less `inset` at each end.

    An interval with the stop e holds all from its last start on, which a sliding minimum over the
    stops settles. For the positions before that, the stops are taken in groups whose starts all
    reach across one cut. On each side of it the best start is then a running minimum.
    """
    cdef Course c = search.forward
    cdef Py_ssize_t size = search.span.size, top = size, stop, start, cut, left, i
    cdef const int64_t* before = c.ready - inset      # by start + inset
    cdef const int64_t* after = w.backward.ready + size  # by -stop
    cdef int64_t* from_cut = search.scratch
    cdef int64_t* by_stop = w.by_stop
    cdef int64_t running, behind, least_after, least_across
    while top > 0:
        cut, stop = first[top] + inset, top
        running = behind = least_after = least_across = NEVER
        for start in range(cut, last_of(&c, top, inset) + 1):
            from_cut[start - cut] = running = min(running, before[start])
        left = cut
        while stop > 0 and last_of(&c, stop, inset) >= cut:
            while left > first[stop] + inset:
                left -= 1
                behind = min(behind, before[left])
            by_stop[stop] = after[-stop] + min(behind, from_cut[last_of(&c, stop, inset) - cut])
            least_after = min(least_after, after[-stop])
            least_across = min(least_across, after[-stop] + behind)
            for i in range(max(last_of(&c, stop - 1, inset), cut), last_of(&c, stop, inset)):
                keys[i] = min(keys[i], least_across, least_after + from_cut[i - cut])
            stop -= 1
        if stop == top:  # it has no start at all
            by_stop[top], top = NEVER, top - 1
            continue
        i, running, least_after = stop + 1, NEVER, NEVER
        for start in range(left, cut):
            while i <= top and first[i] + inset <= start:
                least_after, i = min(least_after, after[-i]), i + 1
            running = min(running, before[start] + least_after)
            keys[start] = min(keys[start], running)
        top = stop
    cdef Minimum stops = minimum_of(by_stop + 1, search.scratch)
    stop = 0
    for i in range(size):
        while stop < size and last_of(&c, stop + 1, inset) <= i:
            stop += 1
        keys[i] = min(keys[i], least_in(&stops, i + inset, stop))


cdef inline void fill_outside(const Search* search, const Witnesses* w) noexcept nogil:
    """A position outside lies in a whole rest, or in one that an end cuts short."""
    cdef Course c = search.forward
    cdef Py_ssize_t i, earlier, after_high = 0, size = search.span.size
    cdef Py_ssize_t rest = max(search.span.rest, 1)
    cdef int64_t* resting = w.by_stop  # entry i: the rest ends with position i
    cdef int64_t* keys = w.keys[0]
    cdef const int64_t* after = w.backward.done + size
    cdef int64_t offset = w.offset
    for i in range(size):
        earlier = max(i + 1 - rest, 0)
        after_high = max(after_high, (i + 1) * (c.labels[i] == P))
        resting[i] = max(c.done[earlier] + after[-i - 1], NEVER * (earlier < after_high)) - offset
    cdef Minimum rests = minimum_of(resting, search.scratch)
    for i in range(size):
        keys[i] = least_in(&rests, i, min(i + rest, size))
    for i in range(after_high, size):
        keys[i] = min(keys[i], c.done[i] - offset)


cdef int prepare(Search* search, Witnesses* w) except RAISED nogil:
    cdef Py_ssize_t i, size = search.span.size
    cdef Span backward = mirrored(search.span)
    take_course(search, &w.backward)
    for i in range(size):
        w.backward.labels[i] = search.forward.labels[size - 1 - i]
    chart(search, &backward, &w.backward)
    w.by_stop = <int64_t*>take(&search.problem.arena, (size + 1) * sizeof(int64_t))
    for i in range(2):
        w.keys[i] = <int64_t*>take(&search.problem.arena, size * sizeof(int64_t))
    w.first_with_room = NULL
    if search.problem.limits.max_lows:
        w.first_with_room = <int*>take(&search.problem.arena, (size + 1) * sizeof(int))
        fill_first(&search.span, search.forward.labels, search.problem.limits.max_lows - 1,
                   w.first_with_room, <int*>search.scratch)
    return 0


cdef int find_witnesses(Search* search, Witnesses* w, int price) except RAISED nogil:
    cdef Py_ssize_t i, size = search.span.size
    pass_at(search, price)
    run_pass(search, &w.backward)
    check(w.backward.done[size] == search.forward.done[size], "both ways find one least key")
    w.offset = size * search.weights.per_position + search.weights.per_interval
    fill_outside(search, w)
    for i in range(size):
        w.keys[1][i] = NEVER
    lower_inside(search, w, search.forward.first, 0, w.keys[1])
    if w.first_with_room:
        lower_inside(search, w, w.first_with_room, 1, w.keys[0])
    return poll(&search.problem.poller, 8 * size)


cdef inline bint is_refuted(const Search* search, const Witnesses* w, Point limit,
                            Doubt* doubt) noexcept nogil:
    """If it is not, the prices at which its witness is cheap enough leave the doubt."""
    cdef Point witness = cover_of(search, w.keys[doubt.label == P][doubt.position] + w.offset)
    cdef int more = witness.count - limit.count, shorter = limit.total - witness.total
    if witness.count < 0 or <int64_t>search.weights.price * more > shorter:
        return True
    if more > 0:
        doubt.least = max(doubt.least, shorter // more + 1)
    else:
        doubt.most = min(doubt.most, (shorter + 1) // more if shorter < 0 else -1)
    return False


cdef int judge_at_one_price(Search* search, const Witnesses* w, Point limit,
                            uint8_t* supported) except RAISED nogil:
    cdef Span span = search.span
    cdef int i, n = search.problem.labels.n
    cdef int64_t allowed = limit.total + limit.count * search.weights.per_interval
    cdef const int64_t* if_low = w.keys[0]
    cdef const int64_t* if_high = w.keys[1]
    if search.weights.price < search.dearest:  # at equal cost, any count will do
        allowed = limit.total + <int64_t>search.weights.price * limit.count
        allowed = (allowed + 1 << search.weights.low_bits) - 1
    allowed -= w.offset
    for i in range(span.is_running, span.size):
        supported[position_in(&span, n, i)] |= (N * (if_low[i] <= allowed)
                                                + P * (if_high[i] <= allowed))
    return 0


cdef int add_supports(Search* search, Point limit, int cheapest, int dearest,
                      uint8_t* supported) except RAISED nogil:
    """Adds the bits N and P to the U's, by position in the sequence, for the values it supports.

    The two prices are the slopes after and before limit.count.
    """
    cdef Witnesses w
    prepare(search, &w)
    find_witnesses(search, &w, cheapest)
    if cheapest == dearest:
        return judge_at_one_price(search, &w, limit, supported)

    # A best cover supports one value of each variable, so at most the other is in doubt.
    cdef Doubt* doubts = <Doubt*>take(&search.problem.arena, search.span.size * sizeof(Doubt))
    cdef Doubt doubt
    cdef int i, label, price, kept, count = 0, n = search.problem.labels.n
    for i in range(search.span.size):
        for label in range(N, P + 1 if search.forward.labels[i] == U else N):
            doubt = Doubt(i, label, cheapest, dearest)
            if is_refuted(search, &w, limit, &doubt):
                continue
            if doubt.least > doubt.most:
                supported[position_in(&search.span, n, i)] |= label
            else:
                check(count == 0 or doubts[count - 1].position < i, "a U has one doubt at most")
                doubts[count], count = doubt, count + 1
    while count:
        price, kept = dearest, 0
        for i in range(count):
            price = min(price, doubts[i].most)
        find_witnesses(search, &w, price)
        for i in range(count):
            doubt = doubts[i]
            if is_refuted(search, &w, limit, &doubt):
                continue
            if doubt.least > doubt.most:
                supported[position_in(&search.span, n, doubt.position)] |= doubt.label
            else:
                doubts[kept], kept = doubt, kept + 1
        count = kept
    return 0
