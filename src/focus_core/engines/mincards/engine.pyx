"""The paper's O(n) filtering for Focus and SpringyFocus: a prefix pass, a suffix pass, regrets.

The paper's five numbers for a prefix all describe its greedy cover, which opens an interval only
at a P that the last one cannot reach. The passes keep just that cover's state, in one word;
`paper.arrays` spells the five numbers out.

    | lows in the last interval | parity of the count | length of the last interval |

Both numbers have a bias, such that they set the top bit of their field, its guard, once the
interval cannot take one more variable. The regrets need only the summary of a state: its bits
from the length's guard up, which fit an int.
"""
from libc.stdint cimport int64_t, uint8_t, uint32_t

from focus_core.common.arena cimport take
from focus_core.common.labels cimport N, P, U
from focus_core.common.problem cimport CONSISTENT, FAILED


cdef extern from *:
    """
    #if defined(__clang__)
    #define focus_coin_toss(x) __builtin_unpredictable(x)
    #elif defined(__GNUC__) && __GNUC__ >= 9
    #define focus_coin_toss(x) __builtin_expect_with_probability(x, 1, 0.5)
    #else
    #define focus_coin_toss(x) (x)
    #endif
    """
    # Asks for a conditional move, not a branch.
    bint coin_toss "focus_coin_toss"(bint condition) nogil


cdef enum:
    BITS = 26  # below a guard: enough for MAX_VARIABLES
    GUARD = 1 << BITS
    # In a summary, with room for the carries when two are added:
    PARITY = 4
    ONE_LOW = 16
    CLOSED = 1 + GUARD * ONE_LOW
    STRETCH = 1024  # how many suffixes are kept at a time

cdef struct Steps:
    int64_t fresh         # the state when a first interval has just opened
    int64_t growth[4]     # by label: what it adds to the last interval
    int64_t opens_if[4]   # by label: the bits that make it open an interval


cdef inline int64_t sweep(int64_t state, const uint8_t* labels, int* summaries, Py_ssize_t n,
                          Py_ssize_t way, const Steps* steps) noexcept nogil:
    """Takes in n labels, going one `way`, and notes the summary from before each."""
    cdef Py_ssize_t i
    cdef int64_t opened, extended, fresh = steps.fresh
    cdef uint8_t label
    for i in range(n):
        summaries[i * way], label = <int>(state >> BITS), labels[i * way]
        opened, extended = fresh ^ (state & (PARITY << BITS)), state + steps.growth[label]
        state = opened if coin_toss((state & steps.opens_if[label]) != 0) else extended
    return state


cdef inline void apply_regrets(uint8_t* labels, const int* pre, const int* suf, Py_ssize_t n,
                               int count, int max_lows) noexcept nogil:
    # The two sides of a U have `count` intervals, or one more that is regained by joining two of
    # them across it. Their parities tell which. It cannot be low if that join is needed and has
    # no low to spare, and it cannot be high if neither side can take it.
    cdef Py_ssize_t i
    cdef uint32_t joined, no_low, no_high, sign = <uint32_t>1 << 31
    cdef uint32_t offset = count % 2 * PARITY - (2 * (GUARD - 1) - <uint32_t>max_lows) * ONE_LOW
    for i in range(n):
        joined = offset + <uint32_t>pre[i] + <uint32_t>suf[i]  # negative with a low to spare
        no_low = joined & (sign | PARITY) == PARITY
        no_high = (pre[i] & CLOSED != 0) & (suf[i] & CLOSED != 0)
        labels[i] -= <uint8_t>((N & -no_low) | (P & -no_high)) & -<uint8_t>(labels[i] == U)


cdef size_t bytes_for(size_t n) noexcept nogil:
    return n * sizeof(int)


cdef int run(Problem* problem) except RAISED nogil:
    cdef uint8_t* labels = problem.labels.codes
    cdef Py_ssize_t i, start, n = problem.labels.n
    cdef int64_t one_low = ONE_LOW << BITS
    cdef int64_t lows_bias = (GUARD - problem.limits.max_lows - 1) * one_low
    cdef int64_t no_interval = lows_bias + GUARD
    cdef Steps steps
    steps.fresh = lows_bias + (PARITY << BITS) + GUARD - problem.limits.max_length + 1
    steps.growth[N], steps.growth[P], steps.growth[U] = one_low + 1, 1, 1
    steps.opens_if[N], steps.opens_if[P], steps.opens_if[U] = 0, <int64_t>CLOSED << BITS, 0

    # pre[i] sums up the greedy cover of the variables before i.
    cdef int* pre = <int*>take(&problem.arena, (n + 1) * sizeof(int))
    pre[n] = <int>(sweep(no_interval, labels, pre, n, 1, &steps) >> BITS)
    cdef int flips = 0
    for i in range(n):
        flips += (pre[i] ^ pre[i + 1]) & PARITY
    cdef int count = flips // PARITY
    problem.least.count = count
    if count != problem.limits.max_count:
        # With an interval to spare, any one variable can take either value.
        return CONSISTENT if count < problem.limits.max_count else FAILED

    # suf[i - start] sums up the greedy cover of the variables after i, from the right.
    cdef int suf[STRETCH]
    cdef int64_t state = no_interval
    while n > 0:
        start = max(n - STRETCH, 0)
        state = sweep(state, labels + n - 1, &suf[n - 1 - start], n - start, -1, &steps)
        apply_regrets(labels + start, pre + start, suf, n - start, count, problem.limits.max_lows)
        n = start
    return CONSISTENT
