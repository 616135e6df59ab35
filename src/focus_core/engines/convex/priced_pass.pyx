"""The covers that minimise total + price * count: a pass each way, with a sliding minimum.

Going forward, ties go to fewer intervals, and going backward to more. The count of a prefix never
falls and rises by at most one, so it is enough to remember where it last rose.
"""
from libc.stdint cimport int32_t

from focus_core.common.bits cimport coin_toss
from focus_core.common.team cimport share
from focus_core.engines.convex.high_index cimport High, can_share, gap

cdef enum:
    FORWARD = 1
    BACKWARD = -1

# Entry j of each array is at [way * j].
cdef struct Window:
    const High* at
    uint32_t* keys
    uint8_t* is_least     # for j < block: no later key before `block` is as good
    Py_ssize_t block
    Py_ssize_t scanned    # `newer` is the best of [block, scanned), if there is any
    Py_ssize_t newer

cdef struct Passes:
    const HighIndex* highs
    Keys keys
    int price
    int counts[2]


cdef inline bint reaches(const HighIndex* h, const High* at, Py_ssize_t s, Py_ssize_t j,
                         int way) noexcept nogil:
    return can_share(h, at[s], at[j]) if way == FORWARD else can_share(h, at[-j], at[-s])


cdef inline uint32_t rank_of(const Window* w, Py_ssize_t s, Py_ssize_t risen,
                             int way) noexcept nogil:
    return 2 * w.keys[way * s] + (way == FORWARD and s >= risen)


cdef inline Py_ssize_t next_best(const HighIndex* h, Window* w, Py_ssize_t s, Py_ssize_t j,
                                 Py_ssize_t risen, int way) noexcept nogil:
    """The best start for P number j, now that the one before s is out of reach. Amortised O(1)."""
    cdef uint32_t rank, least
    cdef Py_ssize_t best = j
    cdef bint is_better
    while s < w.block and not (w.is_least[way * s] and reaches(h, w.at, s, j, way)):
        s += 1
    if s < w.block:
        while w.scanned <= j:
            if <int32_t>(rank_of(w, w.scanned, risen, way) - rank_of(w, w.newer, risen, way)) <= 0:
                w.newer = w.scanned
            w.scanned += 1
        return s if <int32_t>(rank_of(w, s, risen, way)
                              - rank_of(w, w.newer, risen, way)) < 0 else w.newer
    least, w.is_least[way * j], s = rank_of(w, j, risen, way), True, j - 1
    while reaches(h, w.at, s, j, way):  # the start that fell out of reach ends this
        rank = rank_of(w, s, risen, way)
        w.is_least[way * s] = is_better = <int32_t>(rank - least) < 0
        best = s if coin_toss(is_better) else best
        least = rank if coin_toss(is_better) else least
        s -= 1
    w.block = w.scanned = w.newer = j + 1
    return best


cdef inline int sweep(const HighIndex* shared, const High* at, Py_ssize_t m, uint32_t* keys,
                      uint8_t* is_least, uint8_t* rises, int price, int way) noexcept nogil:
    """keys[0] is given. Returns the count."""
    cdef HighIndex h = shared[0]  # a copy that the stores cannot alias
    cdef Window w = Window(at, keys, is_least, 0, 0, 0)
    cdef Py_ssize_t j, best = 0, risen = 0
    cdef uint32_t least = keys[0]
    cdef int step, count = 0
    cdef bint opens
    for j in range(m):
        if not reaches(&h, at, best, j, way):
            best = next_best(&h, &w, best + 1, j, risen, way)
            least = keys[way * best]
        opens = best >= risen
        count += opens
        risen = j + 1 if coin_toss(opens) else risen
        if way == FORWARD:
            rises[j] = opens
        # A cut here pays for an interval and saves the gap.
        step = price + 1 - way * (at[way * (j + 1)].pos - at[way * j].pos)
        keys[way * (j + 1)] = least + step
        best = j + 1 if coin_toss(step < (way == BACKWARD)) else best
        least += min(step, 0)
    return count


cdef int fewest_in(const HighIndex* highs, Keys keys, int price, int start,
                   int stop) noexcept nogil:
    """The fewest intervals of a cheapest cover of the P's from `start` to `stop`."""
    keys.forward[0] = -highs.at[start].pos
    return sweep(highs, highs.at + start, stop - start, keys.forward, keys.flags + highs.m + 1,
                 keys.flags, price, FORWARD)


cdef void run_passes(void* context, int part, int parts) noexcept nogil:
    cdef Passes* p = <Passes*>context
    cdef Py_ssize_t m = p.highs.m
    if part == 0:
        p.counts[0] = fewest_in(p.highs, p.keys, p.price, 0, m)
    if part == min(1, parts - 1):
        p.keys.backward[m] = p.highs.at[m - 1].pos + 1
        p.counts[1] = sweep(p.highs, p.highs.at + m - 1, m, p.keys.backward + m,
                            p.keys.flags + 3 * m + 2, NULL, p.price, BACKWARD)


cdef Edge cheapest(const HighIndex* highs, Keys keys, int price, Team* team) noexcept nogil:
    cdef Passes p
    p.highs, p.keys, p.price = highs, keys, price
    share(team, run_passes, &p)
    cdef uint32_t cost = keys.forward[highs.m] + highs.at[highs.m].pos, each = price
    return Edge(price, Point(p.counts[0], <int>(cost - each * p.counts[0])),
                Point(p.counts[1], <int>(cost - each * p.counts[1])))


cdef void trace(const HighIndex* highs, Keys keys, Edge edge, int count, int* cuts) noexcept nogil:
    """The count + 1 cuts of a cheapest cover, for any count on the edge of the last pass.

    Each interval takes the latest of its best starts whose prefix can do with the intervals left.
    """
    cdef int cut = highs.m, fewest = edge.fewest.count  # of the P's before `cut`
    cdef uint32_t wanted
    cuts[count] = cut
    while count:
        count, wanted = count - 1, keys.forward[cut] + gap(highs, cut) - edge.price
        while True:
            cut -= 1
            fewest -= keys.flags[cut]
            if keys.forward[cut] == wanted and fewest <= count:
                break
        cuts[count] = cut
