# The state before and the ends, reduced to plain problems on *spans* of the sequence.
#
# What lies outside a span is low and in no interval. A rest that is still owed shortens the span. A
# cycle is the union of several spans: each leaves out `rest` positions, at a different place. A
# running interval gets one more position, which is high, in front of the span. Under max_rest, each
# span of a cycle starts with an interval, so that the pause at its end is the whole pause.
from libc.stdint cimport int64_t

from focus_core.common.problem cimport CYCLIC, OPEN, Rule, clamp, has_max_rest


cdef struct Lengths:
    int shortest, longest

cdef struct Span:
    int first       # its position 0 is this one of the sequence, or -1; later ones may wrap
    int size
    bint is_running
    int rest
    Lengths usual
    Lengths at_start, at_end  # of an interval that touches that end; neither is above `usual`
    bint has_max_rest
    int max_rest
    int first_pause, last_pause  # the most positions before the first interval, and after the last


cdef inline int span_count(const Rule* rule, int n) noexcept nogil:
    """In a cycle, some interval starts at one of so many positions, or a whole rest lies there."""
    if rule.rules.ends != CYCLIC or rule.rules.rest >= n:
        return 1
    cdef int64_t pause = rule.rules.max_rest if has_max_rest(rule) else rule.rules.rest
    return <int>min(min(rule.max_length, n) + min(pause, n), n)


cdef inline Span span_at(const Rule* rule, int n, int index) noexcept nogil:
    """In a cycle it leaves out the rest from position -index on, for an index from -n to 2n."""
    cdef int64_t before = rule.rules.before
    cdef int64_t shortest = rule.rules.min_length
    cdef Span span
    span.first = 0
    span.size = n
    span.is_running = before > 0
    span.rest = clamp(rule.rules.rest, 0, n + 1)
    span.usual = Lengths(clamp(shortest, 1, n + 2), clamp(rule.max_length, 1, n + 2))
    span.at_start = span.at_end = span.usual
    span.has_max_rest = has_max_rest(rule)
    span.max_rest = clamp(rule.rules.max_rest, 0, 2 * n + 2)
    span.first_pause = span.last_pause = span.max_rest
    if rule.rules.ends == OPEN:
        span.at_end.shortest = 1
        if before == 0:
            span.at_start.shortest = 1
    if rule.rules.ends == CYCLIC:
        span.size = max(n - span.rest, 0)
        span.first = (span.rest - index + 2 * n) % n if span.size else 0
        if span.has_max_rest:
            span.first_pause = 0
            span.last_pause = span.max_rest - span.rest
        if span.has_max_rest and span.size == 0 < n:  # no interval fits, and the pause never ends
            span.size = 1
            span.last_pause = 0
            span.usual = span.at_start = span.at_end = Lengths(2, 2)
    elif before > 0:
        span.first = -1
        span.size = n + 1
        span.at_start = Lengths(clamp(shortest - before + 1, 1, n + 2),
                                clamp(rule.max_length - before, 0, n + 1) + 1)
    elif before < 0:
        span.first = clamp(rule.rules.rest + before, 0, n)
        span.size = n - span.first
        if span.has_max_rest:
            span.first_pause = clamp(rule.rules.max_rest + before - span.first, 0, span.max_rest)
    return span


cdef inline Span mirrored(Span span) noexcept nogil:
    span.at_start, span.at_end = span.at_end, span.at_start
    span.first_pause, span.last_pause = span.last_pause, span.first_pause
    return span


cdef inline int position_in(const Span* span, int n, int i) noexcept nogil:
    """Where position i of the span lies in the sequence."""
    return span.first + i - (n if span.first + i >= n else 0)


cdef inline int first_start(const Span* span, int stop) noexcept nogil:
    """Of an interval with this stop, by length alone. It never falls as the stop rises."""
    cdef int longest = span.at_end.longest if stop == span.size else span.usual.longest
    return max(stop - longest, <int>(stop > span.at_start.longest))


cdef inline int last_start(const Span* span, int stop) noexcept nogil:
    """Likewise; -1 if there is none."""
    cdef int shortest = span.at_end.shortest if stop == span.size else span.usual.shortest
    return max(stop - shortest, (stop >= span.at_start.shortest) - 1)


cdef inline int first_stop(const Span* span, int start) noexcept nogil:
    """Of the interval before one with this start, or before the span's end; 0 allows none.

    It never falls as the start rises.
    """
    cdef int pause = span.last_pause if start >= span.size else span.max_rest
    start = min(start, span.size)
    return max(start - pause, <int>(start > span.first_pause))
