# The paper's prefix and suffix numbers all describe the greedy cover, which opens an interval only
# at a P that the last one cannot reach. Here that cover is found with one step for each interval,
# from the left and, on the mirrored labels, from the right.
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from focus_core.common.arena cimport take
from focus_core.common.bits cimport (
    count_in, lowest, member_after, next_in, ones, without_first, words_for,
)
from focus_core.common.labels cimport N, P, Labels, mark, set_bytes, settle_marked
from focus_core.common.problem cimport CONSISTENT, FAILED, RAISED, Problem

cdef enum:
    WINDOW = 56  # how many positions one load is sure to hold

cdef struct Span:
    int start, reach  # an interval from `start` can stop at `reach`, and no later

cdef struct Greedy:
    int size                # positions, rounded up to whole words
    int max_length, max_lows
    int lows_to_skip        # max_lows, cut down to what an interval and a window can hold
    uint64_t length_bit     # where max_length ends an interval, if that is within a window


cdef inline uint64_t window_at(const uint64_t* bits, size_t i) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, <const char*>bits + (i >> 3), 8)
    return word >> (i & 7)


cdef inline uint64_t reversed_bits(uint64_t w) noexcept nogil:
    cdef uint64_t ones_ = 0x5555555555555555ULL, twos = 0x3333333333333333ULL
    cdef uint64_t fours = 0x0F0F0F0F0F0F0F0FULL, eights = 0x00FF00FF00FF00FFULL
    cdef uint64_t sixteens = 0x0000FFFF0000FFFFULL
    w = (w & eights) << 8 | w >> 8 & eights
    w = (w & sixteens) << 16 | w >> 16 & sixteens
    w = w << 32 | w >> 32
    w = (w & ones_) << 1 | w >> 1 & ones_
    w = (w & twos) << 2 | w >> 2 & twos
    return (w & fours) << 4 | w >> 4 & fours


cdef inline int take_interval(const Greedy* greedy, const uint64_t* highs, const uint64_t* lows,
                              int start, Span* span) noexcept nogil:
    """Notes the interval from the P at `start`, and returns the next start, or the size."""
    cdef uint64_t stops = without_first(window_at(lows, start), greedy.lows_to_skip)
    stops |= greedy.length_bit
    cdef uint64_t beyond = window_at(highs, start) & (stops | -stops)
    if beyond:  # nearly always, unless intervals or gaps are long
        span[0] = Span(start, start + lowest(stops))
        return start + lowest(beyond)
    cdef int reach = member_after(lows, start, min(start + greedy.max_length, greedy.size),
                                  greedy.max_lows)
    span[0] = Span(start, reach)
    return next_in(highs, reach, greedy.size)


cdef inline int lows_between(const uint64_t* lows, int start, int stop) noexcept nogil:
    if stop - start <= WINDOW:
        return ones(window_at(lows, start) & ((<uint64_t>1 << (stop - start)) - 1))
    return count_in(lows, start, stop)


cdef int filter_by_greedy_covers(Problem* problem) except RAISED nogil:
    """For a max_length of at least 2, so that the starts are at least 2 apart."""
    cdef Labels labels = problem.labels
    cdef Py_ssize_t k, count = 0, words = words_for(labels.n)
    cdef int size = 64 * words, max_lows = problem.limits.max_lows
    cdef Greedy greedy = Greedy(size, problem.limits.max_length, max_lows,
                                min(max_lows, problem.limits.max_length, 63), 0)
    if greedy.max_length < 64:
        greedy.length_bit = <uint64_t>1 << greedy.max_length
    cdef uint64_t* highs = <uint64_t*>take(&problem.arena, 2 * set_bytes(labels.n))
    cdef uint64_t* lows = highs + words + 1
    for k in range(words):
        highs[k] = reversed_bits(labels.highs[words - 1 - k])
    for k in range(words):
        lows[k] = reversed_bits(labels.lows[words - 1 - k])
    highs[words] = lows[words] = 0

    # The two covers have equally many intervals, and their steps overlap in the processor.
    cdef Span* spans = <Span*>take(&problem.arena, (labels.n + 2) * sizeof(Span))
    cdef int forward = next_in(labels.highs, 0, size), backward = next_in(highs, 0, size)
    while forward < size:
        forward = take_interval(&greedy, labels.highs, labels.lows, forward, spans + 2 * count)
        backward = take_interval(&greedy, highs, lows, backward, spans + 2 * count + 1)
        count += 1
    problem.least.count = count
    if count != problem.limits.max_count:
        # With an interval to spare, any one variable can take either value.
        return CONSISTENT if count < problem.limits.max_count else FAILED

    # Interval q always holds all from its latest start to its earliest stop. If that has no low
    # to spare, its U's are high. And no interval can reach a U between the two covers.
    cdef uint64_t* marks = <uint64_t*>memset(highs, 0, 2 * set_bytes(labels.n))
    cdef Span late, early
    cdef int stop, reached = 0
    for k in range(count):
        late, early = spans[2 * k], spans[2 * (count - k) - 1]
        mark(marks, N, reached, max(reached, size - early.reach))
        stop, reached = size - early.start, late.reach
        stop -= (stop - late.start) & -<int>(lows_between(labels.lows, late.start, stop) < max_lows)
        mark(marks, P, late.start, stop)
    mark(marks, N, reached, size)
    settle_marked(&labels, marks, 0, words)
    return CONSISTENT
