# The two greedy covers of a long sequence, in all its stretches at once (see slices.pxd).
#
# A stretch begins with no interval open, which is a guess. In the next lap it begins as the stretch
# before it ended. Two greedy covers that share a start are the same from there on, so the laps end
# once all stretches repeat what they found before. On a periodic sequence they may never do so.
from libc.stdint cimport uint64_t

from focus_core.common.arena cimport take
from focus_core.common.bits cimport words_for
from focus_core.common.labels cimport Labels
from focus_core.common.problem cimport RAISED, Problem
from focus_core.simd.slices cimport (
    LANES, Slice, add_slices, cut_into, each_word, handed_on, lanes_in, stretch_words,
)

cdef enum:
    LONGEST_SLICED = 64
    COUNTER_BITS = 6  # enough for the lows of such an interval
    # The stretches that still differ must halve within so many positions, or an eighth of a lap.
    HALF_LIFE = 512

cdef struct Sliced:
    Slice* highs
    Slice* lows
    Py_ssize_t length  # of a stretch
    int max_length, max_lows


cdef inline bint sweep_with(Sliced s, Slice* inside, Slice* spent, int way,
                            int counter_bits) noexcept nogil:
    """Fills in the sets of a `Walk`, `spent` only going backward. False if it gives up."""
    cdef Slice nowhere = each_word(0), is_open = nowhere
    cdef Slice lows_taken[COUNTER_BITS]
    cdef Slice not_in_limit[COUNTER_BITS]
    # An interval is full if the `span` positions before this one are inside. Over a block of
    # `span` positions, that is `held_before` the block and `held` in it.
    cdef Slice held_before[LONGEST_SLICED]
    cdef Slice held, now, changed, carry, is_spent, bit
    cdef Py_ssize_t i, b, at, size, span = s.max_length - 1
    cdef Py_ssize_t first = 0 if way > 0 else s.length - 1, done = 0, redone = -s.length, agreed = 0
    for b in range(counter_bits):
        lows_taken[b], not_in_limit[b] = nowhere, each_word((s.max_lows >> b & 1) - 1)
    for i in range(1, span + 1):
        inside[first - way * i] = nowhere
    while True:
        at, size, held = first + way * done, min(span, s.length - done), ~nowhere
        for i in range(1, span + 1):
            held &= inside[at - way * i]
            held_before[span - i] = held
        held, changed = ~nowhere, nowhere
        for i in range(size):
            carry, is_spent = s.lows[at], ~nowhere
            for b in range(counter_bits):
                is_spent &= lows_taken[b] | not_in_limit[b]
            now = is_open & ~(held_before[i] & held) & ~(carry & is_spent)
            for b in range(counter_bits):
                bit = lows_taken[b]
                lows_taken[b] = (bit ^ carry) & now
                carry &= bit
            held &= now
            changed |= inside[at] ^ now
            inside[at], is_open = now, now | s.highs[at]
            if way < 0 and counter_bits:
                spent[at] = now & is_spent
            at += way
        if redone >= 0:
            # Among max_length positions one is not inside, and there all that came before is lost.
            agreed = 0 if lanes_in(changed) else agreed + size
            if agreed > span:
                return True
            if lanes_in(changed) > LANES >> redone // max(<Py_ssize_t>HALF_LIFE, s.length // 8):
                return False
        done, redone = done + size, redone + size
        if done == s.length:
            done, is_open = 0, handed_on(is_open, way)
            for b in range(counter_bits):
                lows_taken[b] = handed_on(lows_taken[b], way)
            for i in range(1, span + 1):
                inside[first - way * i] = handed_on(inside[at - way * i], way)


cdef inline bint sweep(Sliced s, Slice* inside, Slice* spent, int way) noexcept nogil:
    """Compiled apart for each size of the counter, which then stays in registers."""
    if s.max_lows == 0:
        return sweep_with(s, inside, spent, way, 0)
    if s.max_lows < 4:
        return sweep_with(s, inside, spent, way, 2)
    return sweep_with(s, inside, spent, way, COUNTER_BITS)


cdef inline void judge_slices(Sliced s, const Slice* forward, const Slice* backward,
                              const Slice* spent) noexcept nogil:
    """As `settle_by_covers`, but it leaves only the new P's and N's in the slices of the labels."""
    cdef Slice free, in_core = each_word(0)
    cdef Py_ssize_t at
    for at in range(s.length - s.max_length, s.length):
        in_core = in_core & backward[at] | s.highs[at] & ~forward[at] & spent[at]
    in_core = handed_on(in_core, 1)
    for at in range(s.length):
        in_core = in_core & backward[at] | s.highs[at] & ~forward[at] & spent[at]
        free = ~(s.highs[at] | s.lows[at])
        s.highs[at], s.lows[at] = free & in_core, free & ~(forward[at] | backward[at])


cdef int filter_sliced(Problem problem, int* count) except RAISED nogil:
    """As `filter_by_walks`, for a max_length up to LONGEST_SLICED. False if it changed nothing."""
    cdef Labels labels = problem.labels
    cdef Py_ssize_t at, words = words_for(labels.n), length = 64 * stretch_words(words)
    cdef Slice* highs = <Slice*>take(&problem.arena, (5 * length + LONGEST_SLICED) * sizeof(Slice))
    cdef Slice* spent = highs + 2 * length
    # The slices before the one and after the other hold the ends of the neighbouring stretches.
    cdef Slice* backward = highs + 3 * length
    cdef Slice* forward = highs + 4 * length + LONGEST_SLICED
    cdef Sliced s = Sliced(highs, highs + length, length, problem.limits.max_length,
                           min(problem.limits.max_lows, problem.limits.max_length - 1))
    cut_into(s.highs, labels.highs, words)
    cut_into(s.lows, labels.lows, words)
    if not sweep(s, forward, NULL, 1):
        return False
    cdef int starts = 0
    for at in range(length):
        starts += lanes_in(highs[at] & ~forward[at])
    count[0] = starts
    if starts != problem.limits.max_count:
        return True
    if not sweep(s, backward, spent, -1):
        return False
    judge_slices(s, forward, backward, spent if s.max_lows else backward)
    add_slices(labels.highs, s.highs, words)
    add_slices(labels.lows, s.lows, words)
    return True
