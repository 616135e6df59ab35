# The state before and the ends, reduced to plain problems on *spans* of the sequence.
#
# What lies outside a span is low and in no interval. A rest that is still owed shortens the span. A
# cycle is the union of several spans: each leaves out `rest` positions, at a different place. A
# running interval gets one more position, which is high, in front of the span.
from libc.stdint cimport int64_t

from focus_core.common.problem cimport CYCLIC, OPEN, Rule, clamp


cdef struct Lengths:
    int shortest, longest

cdef struct Span:
    int first       # its position 0 is this one of the sequence, or -1; later ones may wrap
    int size
    bint is_running
    int rest
    Lengths usual
    Lengths at_start, at_end  # of an interval that touches that end; neither is above `usual`


cdef inline int span_count(const Rule* rule, int n) noexcept nogil:
    """In a cycle, some interval starts at one of so many positions, or a whole rest lies there."""
    if rule.rules.ends != CYCLIC or rule.rules.rest >= n:
        return 1
    return <int>min(min(rule.max_length, n) + rule.rules.rest, n)


cdef inline Span span_at(const Rule* rule, int n, int index) noexcept nogil:
    """In a cycle it leaves out the rest from position -index on, for an index of at most 2n."""
    cdef int64_t before = rule.rules.before, shortest = rule.rules.min_length
    cdef Span span
    span.first, span.size, span.is_running = 0, n, before > 0
    span.rest = clamp(rule.rules.rest, 0, n + 1)
    span.usual = Lengths(clamp(shortest, 1, n + 2), clamp(rule.max_length, 1, n + 2))
    span.at_start = span.at_end = span.usual
    if rule.rules.ends == OPEN:
        span.at_end.shortest = 1
        if before == 0:
            span.at_start.shortest = 1
    if rule.rules.ends == CYCLIC:
        span.size = max(n - span.rest, 0)
        span.first = (span.rest - index + 2 * n) % n if span.size else 0
    elif before > 0:
        span.first, span.size = -1, n + 1
        span.at_start = Lengths(clamp(shortest - before + 1, 1, n + 2),
                                clamp(rule.max_length - before + 1, 1, n + 2))
    elif before < 0:
        span.first = clamp(rule.rules.rest + before, 0, n)
        span.size = n - span.first
    return span


cdef inline Span mirrored(Span span) noexcept nogil:
    span.at_start, span.at_end = span.at_end, span.at_start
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
