# The best cover and the frontier under the rules, and the spans as Python sees them.
#
# Needs search.pxi.
import numpy as np

from focus_core.common.problem cimport Rule, rule_of
from focus_core.common.sequence cimport Sequence


cdef traced(Search* search, int price):
    """The cheapest cover of fewest intervals, in the positions of the span."""
    cdef Point best
    best_at(search, price, &best)
    pass_at(search, price)
    found = np.empty((best.count, 2), np.int64)
    cdef int64_t[:, ::1] ends = found
    cdef LabelPass c = search.forward
    cdef int q, start, stop = search.span.size
    cdef int64_t wanted
    for q in range(best.count - 1, -1, -1):
        wanted = c.done[stop]
        if c.span.has_max_rest:
            while c.stopped[stop] != wanted:
                stop -= 1
        else:  # as early as it can
            while stop > 1 and c.done[stop - 1] == wanted and not c.bars[stop - 1] & NOT_LOW:
                stop -= 1
        start = c.last[stop]
        while c.ready[start] != wanted - stop * c.weights.per_position - c.weights.per_interval:
            start -= 1
        ends[q, 0] = start
        ends[q, 1] = stop
        stop = max(start - c.rest, 0)
    return found


cdef best_cover(Search* search, int price, int count):
    cover = traced(search, price)
    if len(cover) < count:  # both ends of the edge are cheapest, and so is their exchange
        few = cover
        cover = traced(search, price - 1)[:count]
        np.maximum(cover[count - len(few):], few, out=cover[count - len(few):])
    cover += search.span.first
    if search.span.is_running:
        cover[0, 0] = -search.problem.rule.rules.before
    wrapped = cover[:, 0] >= search.problem.labels.n
    return np.concatenate([cover[wrapped] - search.problem.labels.n, cover[~wrapped]])


def cover(Sequence sequence not None):
    """The cover of least total and then of fewest intervals, or None."""
    cdef Problem problem = sequence.problem
    cdef Search search
    cdef Point best
    cdef int index, price, running
    found = None
    to_beat = (problem.limits.max_total + 1, -1)
    for index in range(span_count(problem.rule, problem.labels.n)):
        if start_search(&search, &problem, index) and problem.limits.max_count >= 0:
            running = search.span.is_running
            price = least_total(&search, problem.limits.max_count + running, &best)
            if price <= search.dearest and (best.total - running, best.count) < to_beat:
                to_beat = best.total - running, best.count
                found = best_cover(&search, price, best.count)
        end_search(&search)
    return found


cdef tuple corner_at(Search* search, int price):
    cdef Point best
    best_at(search, price, &best)
    return best.count, best.total


cdef int lower_totals(Search* search, totals) except -1:
    """Each pass along a chord finds a new corner between its ends, or shows that it is an edge."""
    chords = [(corner_at(search, search.dearest), corner_at(search, 0))]
    while chords and chords[0][0][0] >= 0:
        few, many = chords.pop()
        steps = many[0] - few[0]
        fall = few[1] - many[1]
        if steps > 1:
            # Ties go to fewer intervals, so the slope below the chord's finds what it does not.
            middle = corner_at(search, fall // steps)
            if middle == few and fall % steps == 0:
                middle = corner_at(search, fall // steps - 1)
            if few != middle != many:
                chords += [(few, middle), (middle, many)]
                continue
        line = few[1] - fall // max(steps, 1) * np.arange(steps + 1)
        np.minimum(totals[few[0]:many[0] + 1], line, out=totals[few[0]:many[0] + 1])
    return 0


def frontier(Sequence sequence not None):
    cdef Problem problem = sequence.problem
    cdef Search search
    cdef int index, n = problem.labels.n
    totals = np.full(n + 2, n + 2)  # by count
    cdef Indexes tried = spans_to_try(&problem)
    for index in range(tried.first, tried.stop):
        if start_search(&search, &problem, index):
            lower_totals(&search, totals)
        end_search(&search)
    counts = np.flatnonzero(np.diff(np.minimum.accumulate(totals), prepend=n + 2))
    return np.column_stack([counts, totals[counts]]).astype(np.int64) - search.span.is_running


def spans(int n, tuple numbers):
    """Each as its positions, with -1 for a running interval; by place, starts and first stop."""
    cdef Rule rule = rule_of(numbers)
    cdef Span span
    for index in range(span_count(&rule, n)):
        span = span_at(&rule, n, index)
        starts = [range(first_start(&span, stop), last_start(&span, stop) + 1)
                  for stop in range(span.size + 1)]
        positions = [i if i < n else i - n for i in range(span.first, span.first + span.size)]
        yield positions, starts, [first_stop(&span, start) for start in range(span.size + 1)]
