"""The covers that minimise total + price * count: a pass each way, with a sliding minimum.

Going right, ties go to fewer intervals, and going left to more. The count of a prefix never falls
and rises by at most one, so it is enough to remember where it last rose.

The sliding minimum is a specialisation of common/window.pxd. It keeps only the best start, and
looks for another when that is out of reach, so that most steps have no branch.
"""
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport free, malloc

from focus_core.memory.arena cimport give_back, take
from focus_core.common.bits cimport coin_toss
from focus_core.common.checks cimport CHECKED, check
from focus_core.parallel.team cimport share
from focus_core.common.window cimport Start, Window, admit, keep_reaching, least_key
from focus_core.engines.convex.high_index cimport High, can_share, gap
from focus_core.engines.convex.keys cimport LEFTWARD, RIGHTWARD
from focus_core.simd.cpu cimport kernels

cdef enum:
    DEAR_SHORTEST = 256  # with fewer P's, dear_pass.pxi does not repay its index

# Entry j of each array is at [sign * j].
cdef struct Blocks:
    const High* at
    uint32_t* keys
    uint8_t* is_least     # for j < block: no later key before `block` is as good
    Py_ssize_t block
    Py_ssize_t scanned    # `newer` is the best of [block, scanned), if there is any
    Py_ssize_t newer

cdef struct Passes:
    const HighIndex* highs
    Keys keys
    uint8_t* is_least[2]  # the scratch of each pass
    int price
    int counts[2]


cdef inline bint reaches(const HighIndex* h, const High* at, Py_ssize_t s, Py_ssize_t j,
                         int sign) noexcept nogil:
    return can_share(h, at[s], at[j]) if sign == RIGHTWARD else can_share(h, at[-j], at[-s])


cdef inline uint32_t rank_of(const Blocks* w, Py_ssize_t s, Py_ssize_t risen,
                             int sign) noexcept nogil:
    return 2 * w.keys[sign * s] + (sign == RIGHTWARD and s >= risen)


cdef inline Py_ssize_t next_best(const HighIndex* h, Blocks* w, Py_ssize_t s, Py_ssize_t j,
                                 Py_ssize_t risen, int sign) noexcept nogil:
    """The best start for P number j, now that the one before s is out of reach. Amortised O(1)."""
    cdef uint32_t rank, least
    cdef Py_ssize_t best = j
    cdef bint is_better
    while s < w.block and not (w.is_least[sign * s] and reaches(h, w.at, s, j, sign)):
        s += 1
    if s < w.block:
        while w.scanned <= j:
            if <int32_t>(rank_of(w, w.scanned, risen, sign)
                         - rank_of(w, w.newer, risen, sign)) <= 0:
                w.newer = w.scanned
            w.scanned += 1
        return s if <int32_t>(rank_of(w, s, risen, sign)
                              - rank_of(w, w.newer, risen, sign)) < 0 else w.newer
    least = rank_of(w, j, risen, sign)
    w.is_least[sign * j] = True
    s = j - 1
    while reaches(h, w.at, s, j, sign):  # the start that fell out of reach ends this
        rank = rank_of(w, s, risen, sign)
        w.is_least[sign * s] = is_better = <int32_t>(rank - least) < 0
        best = s if coin_toss(is_better) else best
        least = rank if coin_toss(is_better) else least
        s -= 1
    w.block = w.scanned = w.newer = j + 1
    return best


cdef inline int sweep(const HighIndex* shared, const High* at, Py_ssize_t m, uint32_t* keys,
                      uint8_t* is_least, uint8_t* opened, int price, int sign) noexcept nogil:
    """keys[0] is given. Returns the count."""
    cdef HighIndex h = shared[0]  # a copy that the stores cannot alias
    cdef Blocks w = Blocks(at, keys, is_least, 0, 0, 0)
    cdef Py_ssize_t j
    cdef Py_ssize_t best = 0
    cdef Py_ssize_t risen = 0
    cdef uint32_t least = keys[0]
    cdef int step, count = 0
    cdef bint opens
    for j in range(m):
        if not reaches(&h, at, best, j, sign):
            best = next_best(&h, &w, best + 1, j, risen, sign)
            least = keys[sign * best]
        opens = best >= risen
        count += opens
        risen = j + 1 if coin_toss(opens) else risen
        if sign == RIGHTWARD:
            opened[j] = opens
        # A cut here pays for an interval and saves the gap.
        step = price + 1 - sign * (at[sign * (j + 1)].pos - at[sign * j].pos)
        keys[sign * (j + 1)] = least + step
        best = j + 1 if coin_toss(step < (sign == LEFTWARD)) else best
        least += min(step, 0)
    return count


cdef int fewest_in(const HighIndex* highs, Keys keys, uint8_t* is_least, int price, int start,
                   int stop) noexcept nogil:
    """The fewest intervals of a cheapest cover of the P's from `start` to `stop`."""
    keys.forward[0] = -highs.at[start].pos
    return sweep(highs, highs.at + start, stop - start, keys.forward, is_least, keys.opens, price,
                 RIGHTWARD)


cdef void run_passes(void* context, int part, int parts) noexcept nogil:
    cdef Passes* p = <Passes*>context
    cdef Py_ssize_t m = p.highs.m
    if part == 0:
        p.counts[0] = fewest_in(p.highs, p.keys, p.is_least[0], p.price, 0, m)
    if part == min(1, parts - 1):
        p.keys.backward[m] = p.highs.at[m - 1].pos + 1
        p.counts[1] = sweep(p.highs, p.highs.at + m - 1, m, p.keys.backward + m,
                            p.is_least[1] + m, NULL, p.price, LEFTWARD)


cdef void check_keys(const Problem* problem, const HighIndex* h, Keys keys,
                     int price) noexcept nogil:
    cdef Window window = Window(<Start*>malloc((h.m + 1) * sizeof(Start)), 0, 0)
    cdef int64_t j, cost = 0
    for j in range(h.m if window.at else 0):
        admit(&window, Start(cost - h.at[j].pos, h.at[j].pos, h.at[j].lows, 0))
        keep_reaching(&window, &problem.limits, h.at[j].pos + 1, h.at[j].lows)
        cost = least_key(&window) + h.at[j].pos + 1 + price
        check(keys.forward[j + 1] == <uint32_t>(cost - h.at[j + 1].pos),
              "a pass finds what a plain sliding minimum does")
    check(keys.backward[0] == <uint32_t>cost or not window.at, "both passes find one least cost")
    free(window.at)


cdef int cheapest(Problem* problem, const HighIndex* highs, Keys keys, bint is_dear,
                  Edge* edge) except RAISED nogil:
    """Fills in the keys, and the two ends of the edge with edge.price.

    `is_dear` only chooses the quicker way: it says that most intervals will reach a limit.
    """
    cdef Passes p
    p.highs = highs
    p.keys = keys
    p.price = edge.price
    # Either way takes at most 2 bytes for each P.
    if is_dear and highs.m >= max(16 * (<int64_t>highs.max_length + 1), DEAR_SHORTEST):
        kernels().dear_passes(problem, highs, keys, p.price, p.counts)
    else:
        p.is_least[0] = <uint8_t*>take(&problem.arena, highs.m + 1)
        p.is_least[1] = <uint8_t*>take(&problem.arena, highs.m + 1)
        share(problem.team, run_passes, &p)
        give_back(&problem.arena, p.is_least[0])
    if CHECKED:
        check_keys(problem, highs, keys, p.price)
    check(p.counts[0] <= p.counts[1], "the fewest intervals are at most the most")
    cdef uint32_t cost = keys.forward[highs.m] + highs.at[highs.m].pos
    cdef uint32_t each = p.price
    edge.fewest = Point(p.counts[0], <int>(cost - each * p.counts[0]))
    edge.most = Point(p.counts[1], <int>(cost - each * p.counts[1]))
    return 0


cdef void trace(const HighIndex* highs, Keys keys, Edge edge, int count, int* cuts) noexcept nogil:
    """The count + 1 cuts of a cheapest cover, for any count on the edge of the last pass.

    Each interval takes the latest of its best starts whose prefix can do with the intervals left.
    """
    cdef int cut = highs.m
    cdef int fewest = edge.fewest.count  # of the P's before `cut`
    cdef uint32_t wanted
    check(edge.fewest.count <= count <= edge.most.count, "a traced count is on the edge")
    cuts[count] = cut
    while count:
        count = count - 1
        wanted = keys.forward[cut] + gap(highs, cut) - edge.price
        while True:
            check(cut > 0, "each interval of a cheapest cover has a start")
            cut -= 1
            fewest -= keys.opens[cut]
            if keys.forward[cut] == wanted and fewest <= count:
                break
        cuts[count] = cut
