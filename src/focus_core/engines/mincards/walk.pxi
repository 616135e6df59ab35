# The paper's prefix and suffix numbers all describe the greedy cover. This finds it from the left
# and, on mirrored labels, from the right. It is a specialisation of common/greedy.pxd that takes
# several intervals from each word.
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from focus_core.memory.arena cimport take
from focus_core.common.bits cimport (
    add_range, below, highest, member_after, next_in, ones, without_first, words_for,
)
from focus_core.common.checks cimport CHECKED, check
from focus_core.common.greedy cimport greedy_count
from focus_core.common.labels cimport Labels, set_bytes
from focus_core.common.problem cimport CONSISTENT, FAILED, RAISED, Problem, clamp
from focus_core.simd.mirror cimport mirror

cdef enum:
    MOST_STEPS = 12

cdef struct Greedy:
    int size  # positions, rounded up to whole words
    int max_length, max_lows
    int steps  # how many intervals to look for in each window; any number gives the same cover

# A greedy cover in the making. Only what its sets say of P's and U's has a meaning.
cdef struct Walk:
    const uint64_t* highs
    const uint64_t* lows
    uint64_t* inside  # what the intervals can reach, less their starts
    uint64_t* spent   # the part of that with max_lows N's before it in its interval
    size_t start      # of the first interval that is not done, or the size
    uint64_t inside_here, spent_here  # the two sets in the window of that start


cdef inline uint64_t window_of(const uint64_t* bits, size_t i) noexcept nogil:
    """The 64 positions that begin with i's byte."""
    cdef uint64_t word
    memcpy(&word, <const char*>bits + (i >> 3), 8)
    return word


cdef inline uint64_t up_to_lowest(uint64_t word) noexcept nogil:
    """All bits, if the word has none."""
    return word ^ (word - 1)


cdef int steps_for(const Problem* problem) noexcept nogil:
    """About how many intervals fill a window, if the labels are evenly spread."""
    cdef int64_t n = problem.labels.n
    cdef int64_t highs = problem.labels.high_count
    cdef int64_t lows = n - highs - problem.labels.undetermined
    cdef float length = min(<float>problem.limits.max_length,
                            <float>(n * (problem.limits.max_lows + 1)) / (lows + 1))
    cdef float spacing = length + <float>(n - highs) / (highs + 1) + <float>0.01
    return clamp(<int64_t>(min(n, 60) / spacing + <float>0.5), 1, MOST_STEPS)


cdef inline void leave_window(Walk* walk, Greedy greedy, bint notes_spent) noexcept nogil:
    """Moves to the next start, where an interval or the gap after it is longer than a window."""
    cdef int last_low
    cdef int start = walk.start
    cdef int reach = min((start & ~7) + 64, greedy.size)
    if walk.inside_here >> 63:
        reach = min(start + greedy.max_length, greedy.size)
        if notes_spent:
            last_low = member_after(walk.lows, start, reach, greedy.max_lows - 1)
            reach = next_in(walk.lows, min(last_low + 1, reach), reach)
            add_range(walk.spent, last_low, reach)
        else:
            reach = member_after(walk.lows, start, reach, greedy.max_lows)
        add_range(walk.inside, start + 1, reach)
    walk.start = next_in(walk.highs, reach, greedy.size)
    # Nothing is set from the new start on, so its byte is all that the window holds.
    walk.inside_here = (<const unsigned char*>walk.inside)[walk.start >> 3]
    walk.spent_here = (<const unsigned char*>walk.spent)[walk.start >> 3] if notes_spent else 0


cdef inline uint64_t take_interval(Walk* walk, uint64_t start, Greedy greedy, bint has_lows,
                                   bint notes_spent) noexcept nogil:
    """From one start in the window to the next, each as the lowest bit of a word.

    Past the end of the window that word is 0, and then this changes nothing.
    """
    cdef uint64_t passed = up_to_lowest(start)
    cdef uint64_t lows = window_of(walk.lows, walk.start) & ~passed
    cdef uint64_t stops = without_first(lows, min(greedy.max_lows, 63)) if has_lows else lows
    cdef uint64_t reached = up_to_lowest(stops | start << min(greedy.max_length - 1, 63))
    walk.inside_here |= reached ^ passed
    if notes_spent:
        walk.spent_here |= reached & -without_first(lows, min(greedy.max_lows - 1, 63))
    return window_of(walk.highs, walk.start) & ~reached


cdef inline void move_window(Walk* walk, uint64_t start, Greedy greedy,
                             bint notes_spent) noexcept nogil:
    """To `start`, or if that is 0, to the last start in the window."""
    cdef size_t moved = highest(window_of(walk.highs, walk.start) & ~walk.inside_here
                                & up_to_lowest(start) | 1)
    memcpy(<char*>walk.inside + (walk.start >> 3), &walk.inside_here, 8)
    if notes_spent:
        memcpy(<char*>walk.spent + (walk.start >> 3), &walk.spent_here, 8)
    if moved > walk.start & 7:
        walk.start = (walk.start & ~7) + moved
        walk.inside_here >>= moved & 56
        walk.spent_here >>= moved & 56
    elif walk.start < <size_t>greedy.size:
        leave_window(walk, greedy, notes_spent)


cdef inline void walk_both(Walk forward, Walk backward, Greedy greedy,
                           bint has_lows) noexcept nogil:
    """Each step waits for the one before it, so two walks overlap in the processor."""
    cdef uint64_t ahead, behind
    while min(forward.start, backward.start) < <size_t>greedy.size:
        ahead = <uint64_t>1 << (forward.start & 7)
        behind = <uint64_t>1 << (backward.start & 7)
        for _ in range(greedy.steps):
            ahead = take_interval(&forward, ahead, greedy, has_lows, False)
        move_window(&forward, ahead, greedy, False)
        for _ in range(greedy.steps):
            behind = take_interval(&backward, behind, greedy, has_lows, has_lows)
        move_window(&backward, behind, greedy, has_lows)


cdef inline void settle_by_covers(Labels labels, const uint64_t* forward, const uint64_t* backward,
                                  const uint64_t* spent) noexcept nogil:
    """With no interval to spare, a U that neither cover reaches is low.

    Interval q always holds its *core*, from its start in the forward cover to its end in the
    backward one. If the core has no low to spare, its U's are high.
    """
    cdef uint64_t free, opens, run, total, unreached, carry = 0
    cdef Py_ssize_t k
    for k in range(words_for(labels.n)):
        free = ~(labels.highs[k] | labels.lows[k])
        unreached = ~(forward[k] | backward[k])
        opens = labels.highs[k] & ~forward[k] & spent[k]
        # A carry from its start clears a core, and stops at its end, which `backward` lacks.
        run = forward[k] & backward[k] | opens
        total = run + opens + carry
        run &= ~total
        carry = (opens | run) >> 63
        labels.highs[k] |= free & run
        labels.lows[k] |= free & unreached


cdef int filter_by_greedy_covers(Problem* problem) except RAISED nogil:
    check(problem.limits.max_length >= 2, "a walk is not given intervals of one position")
    cdef Labels labels = problem.labels
    cdef Py_ssize_t k
    cdef Py_ssize_t words = words_for(labels.n)
    cdef Py_ssize_t size = set_bytes(labels.n)
    cdef Greedy greedy = Greedy(64 * words, problem.limits.max_length, problem.limits.max_lows,
                                steps_for(problem))
    cdef uint64_t* highs = <uint64_t*>take(&problem.arena, size)
    cdef uint64_t* lows = <uint64_t*>take(&problem.arena, size)
    mirror(highs, labels.highs, words)
    mirror(lows, labels.lows, words)
    highs[words] = lows[words] = 0
    cdef Walk forward = Walk(labels.highs, labels.lows, NULL, NULL,
                             next_in(labels.highs, 0, greedy.size), 0, 0)
    cdef Walk backward = Walk(highs, lows, NULL, NULL, next_in(highs, 0, greedy.size), 0, 0)
    forward.inside = <uint64_t*>memset(take(&problem.arena, size), 0, size)
    backward.inside = <uint64_t*>memset(take(&problem.arena, size), 0, size)
    backward.spent = <uint64_t*>memset(take(&problem.arena, size), 0, size)
    if greedy.max_lows:
        walk_both(forward, backward, greedy, True)
    else:  # compiled apart, as each step is shorter
        walk_both(forward, backward, greedy, False)

    cdef int count = 0
    for k in range(words):
        count += ones(labels.highs[k] & ~forward.inside[k])
    if CHECKED:
        check(count == greedy_count(&labels, &problem.limits), "a walk finds the greedy cover")
    problem.least.count = count
    if count != problem.limits.max_count:
        # With an interval to spare, any one variable can take either value.
        return CONSISTENT if count < problem.limits.max_count else FAILED
    mirror(highs, backward.inside, words)
    if greedy.max_lows:
        mirror(lows, backward.spent, words)
    settle_by_covers(labels, forward.inside, highs, lows if greedy.max_lows else highs)
    labels.lows[words - 1] &= below(labels.n)
    return CONSISTENT
