"""Indexes the labels by their P's, so that later passes cost O(P's) and not O(n)."""
from focus_core.memory.arena cimport take
from focus_core.common.bits cimport coin_toss
from focus_core.common.checks cimport check
from focus_core.simd.cpu cimport kernels


cdef int index_highs(HighIndex* highs, Problem* problem) except -1 nogil:
    cdef int m = problem.labels.high_count
    cdef int n = problem.labels.n
    highs.m = m
    highs.at = <High*>take(&problem.arena, (m + 2) * sizeof(High)) + 1
    highs.max_length = problem.limits.max_length
    highs.max_lows = problem.limits.max_lows
    kernels().list_highs(&problem.labels, highs.at)
    check(m == 0 or m - 1 <= highs.at[m - 1].pos < n, "every P was listed")
    (highs.at - 1)[0], highs.at[m] = High(-1, 0), High(n, n - m - problem.labels.undetermined)
    return 0


cdef void survey(HighIndex* highs) noexcept nogil:
    """Two greedy covers, of which the tight one also cuts at every gap.

    It is a specialisation of common/greedy.pxd that has no branch, and finds the total too.
    """
    cdef HighIndex h = highs[0]
    cdef Point greedy = Point(0, h.m)
    cdef int j, length, opens
    cdef int tight = 0
    cdef int tight_start = -h.max_length - 1
    cdef High start = High(-h.max_length - 1, 0)
    for j in range(h.m):
        length = gap(&h, j)
        opens = not can_share(&h, start, h.at[j])
        start = h.at[j] if coin_toss(opens) else start
        greedy.count += opens
        greedy.total += length & (opens - 1)
        opens = (h.at[j].pos - tight_start >= h.max_length) | (length > 0)
        tight_start = max(tight_start, h.at[j].pos & -opens)
        tight += opens
    highs.greedy = greedy
    highs.tight = Point(tight, h.m)
