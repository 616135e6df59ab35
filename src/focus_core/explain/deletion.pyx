"""One sweep that frees every label which a conflict at one price does not need.

There is no solution if, at some price, every cover costs more than the limits would:
total + price * count > max_total + price * max_count. The sweep goes left to right and keeps that
true. At each label it joins the cheapest cover of what it kept to that of what is still to come.
"""
from libc.stdint cimport INT64_MAX, int64_t

from focus_core.common.arena cimport take
from focus_core.common.labels cimport N, P, U, count_labels, label_at, put_label
from focus_core.common.polling cimport poll
from focus_core.engines.convex.high_index cimport High, HighIndex, can_share, index_highs

# A P where an interval may start (or, going backward, end), with the cost of the cover beyond it.
cdef struct End:
    int64_t cost
    int pos, lows

# A sliding minimum: ends[front:back] rise in cost, and each is nearer than the one before.
cdef struct Window:
    End* ends
    int front, back


cdef inline void push(Window* window, End end) noexcept nogil:
    while window.back > window.front and window.ends[window.back - 1].cost >= end.cost:
        window.back -= 1
    window.ends[window.back] = end
    window.back += 1


cdef int fill_suffixes(Problem* problem, const HighIndex* h, int price, End* ends,
                       int64_t* suffix) except RAISED nogil:
    """suffix[j] is the least cost of covering the P's from number j on."""
    cdef Window window = Window(ends, 0, 0)
    cdef int j
    suffix[h.m] = 0
    for j in range(h.m - 1, -1, -1):
        push(&window, End(h.at[j].pos + 1 + suffix[j + 1], h.at[j].pos, h.at[j].lows))
        while not can_share(h, h.at[j], High(ends[window.front].pos, ends[window.front].lows)):
            window.front += 1
        suffix[j] = ends[window.front].cost + price - h.at[j].pos
        poll(&problem.poller, 1)
    return 0


cdef inline bint spanned(const HighIndex* h, const Window* window, const int64_t* suffix, int j,
                         int lows_dropped, int64_t budget, int64_t* steps) noexcept nogil:
    """Whether an interval from a kept P to one from number j on gives a cover within budget."""
    cdef int64_t best = INT64_MAX // 2
    cdef End start
    cdef bint found = False
    cdef int t, k = j
    for t in range(window.front, window.back):
        start = window.ends[t]
        while (k < h.m and h.at[k].pos - start.pos < h.max_length
               and h.at[k].lows - lows_dropped - start.lows <= h.max_lows):
            best = min(best, h.at[k].pos + 1 + suffix[k + 1])
            k += 1
        found = start.cost + best <= budget
        if found:
            break
    steps[0] += window.back - window.front + k - j
    return found


cdef int delete_at(Problem problem, int price) except RAISED nogil:
    """Changes nothing if this price shows no conflict."""
    cdef HighIndex h
    count_labels(&problem.labels)
    index_highs(&h, &problem)
    cdef End* ends = <End*>take(&problem.arena, h.m * sizeof(End))
    cdef int64_t* suffix = <int64_t*>take(&problem.arena, (h.m + 1) * sizeof(int64_t))
    cdef int64_t limit = problem.limits.max_total + <int64_t>price * problem.limits.max_count
    fill_suffixes(&problem, &h, price, ends, suffix)
    if suffix[0] <= limit:
        return 0

    cdef Window window = Window(ends, 0, 0)
    cdef int64_t prefix = 0, steps = 0  # prefix: the least cost of covering the P's kept so far
    cdef int i, j = 0, lows_kept = 0, lows_dropped = 0
    for i in range(problem.labels.n):
        poll(&problem.poller, 1)
        if label_at(&problem.labels, i) == P:
            j += 1
            # Covers that still span it cost what they did, which was too much.
            if prefix + suffix[j] > limit:
                put_label(&problem.labels, i, U)
                continue
            push(&window, End(prefix - i, i, lows_kept))
            while (i - ends[window.front].pos >= h.max_length
                   or lows_kept - ends[window.front].lows > h.max_lows):
                window.front += 1
            prefix = ends[window.front].cost + price + i + 1
        elif label_at(&problem.labels, i) == N:
            if spanned(&h, &window, suffix, j, lows_dropped + 1, limit - price, &steps):
                lows_kept += 1
            else:
                put_label(&problem.labels, i, U)
                lows_dropped += 1
            poll(&problem.poller, steps)
            steps = 0
    return poll(&problem.poller, problem.labels.n)
