"""Frees every label which a conflict at one price does not need: the P's, and then the N's.

There is no solution if, at some price, every cover costs more than the limits would:
total + price * count > max_total + price * max_count. A sweep goes left to right and keeps that
true. At each label it joins the cheapest cover of what it kept to that of what is still to come.
If the result is too cheap, it is the label's *witness*, and stays one whatever else is freed.
"""
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from focus_core.memory.arena cimport take
from focus_core.common.bits cimport next_in
from focus_core.common.labels cimport U, count_labels, put_label
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport Limits, Point
from focus_core.common.window cimport Start, Window, admit, keep_reaching
from focus_core.engines.convex.high_index cimport High, HighIndex, can_share, index_highs

# What a sweep knows of each P. Totals count from position 0, so that two of them just add up.
cdef struct Sweep:
    HighIndex highs
    const Limits* limits
    int price
    Point limit
    Point* before  # the cheapest cover of the kept P's before it, and an interval from it on
    Point* after   # an interval up to it, not counted, and the cheapest cover of the P's after it
    Point whole    # the cheapest cover of all

# How far a sweep has come.
cdef struct Front:
    int next_high
    Point cover    # of the kept P's before that one
    Window starts  # each links to the number of its P


cdef inline Point plus(Point a, Point b) noexcept nogil:
    return Point(a.count + b.count, a.total + b.total)


cdef inline int64_t cost(const Sweep* s, Point cover) noexcept nogil:
    return cover.total + <int64_t>s.price * cover.count


cdef inline bint is_cheap(const Sweep* s, Point cover) noexcept nogil:
    return cost(s, cover) <= cost(s, s.limit)


cdef inline Point rest_from(const Sweep* s, int j) noexcept nogil:
    """The cheapest cover of the P's from number j on."""
    return Point(s.after[j - 1].count, s.after[j - 1].total - s.highs.at[j - 1].pos - 1)


cdef inline int best_start(const Sweep* s, Window* window, Point cover, High high,
                           int j) noexcept nogil:
    """Admits P number j as a start, and returns the best one for an interval that ends on it."""
    admit(window, Start(cost(s, cover), high.pos, high.lows, j))
    keep_reaching(window, s.limits, high.pos + 1, high.lows)
    return window.at[window.front].link


cdef int prepare(Sweep* s, Front* front, Problem* problem, int price) except RAISED nogil:
    count_labels(&problem.labels)
    index_highs(&s.highs, problem)
    cdef int j, last, m = s.highs.m
    s.price = price
    s.limits = &problem.limits
    s.limit = Point(problem.limits.max_count, problem.limits.max_total)
    s.before = <Point*>take(&problem.arena, m * sizeof(Point))
    s.after = <Point*>take(&problem.arena, (m + 1) * sizeof(Point)) + 1
    front[0] = Front(0, Point(0, 0), Window(<Start*>take(&problem.arena, m * sizeof(Start)), 0, 0))
    cdef Front back = front[0]  # it goes over the mirrored sequence
    cdef High high
    for j in range(m - 1, -1, -1):
        high = s.highs.at[j]
        s.after[j] = plus(back.cover, Point(0, high.pos + 1))
        last = best_start(s, &back.starts, s.after[j], High(-high.pos, -high.lows), j)
        back.cover = plus(s.after[last], Point(1, -high.pos))
    (s.after - 1)[0] = s.whole = back.cover
    return poll(&problem.poller, problem.labels.n)


cdef inline void keep_high(Sweep* s, Front* front, int lows) noexcept nogil:
    """`lows` is the kept N's before it."""
    cdef int j = front.next_high
    cdef int pos = s.highs.at[j].pos
    s.before[j] = plus(front.cover, Point(1, -pos))
    front.next_high = j + 1
    cdef int first = best_start(s, &front.starts, s.before[j], High(pos, lows), j)
    front.cover = plus(s.before[first], Point(0, pos + 1))


cdef inline void refute(const Sweep* s, Range* doubts, int i, Point witness) noexcept nogil:
    """Takes from a label's range the prices at which this cover is cheap."""
    if doubts == NULL:
        return
    cdef int more = witness.count - s.limit.count
    cdef int shorter = s.limit.total - witness.total
    if more > 0:
        doubts[i].least = max(doubts[i].least, shorter // more + 1)
    else:
        doubts[i].most = min(doubts[i].most, (shorter + 1) // more if shorter < 0 else -1)


cdef int free_highs(Problem problem, int price, Range* doubts) except RAISED nogil:
    """Whether this price shows a conflict."""
    cdef Sweep s
    cdef Front front
    cdef Point witness
    cdef int j
    prepare(&s, &front, &problem, price)
    if is_cheap(&s, s.whole):
        for j in range(problem.labels.n):
            refute(&s, doubts, j, s.whole)
        return False
    for j in range(s.highs.m):
        witness = plus(front.cover, rest_from(&s, j + 1))  # covers that span it cost what they did
        if is_cheap(&s, witness):
            refute(&s, doubts, s.highs.at[j].pos, witness)
            keep_high(&s, &front, s.highs.at[j].lows)
        else:
            put_label(&problem.labels, s.highs.at[j].pos, U)
            front.next_high += 1
    return True


cdef inline int join(const Sweep* s, const Front* front, int freed, Point* witness,
                     int64_t* steps) noexcept nogil:
    """Looks for a cheap cover with an interval over the front, and returns its last P, or -1.

    It prefers one with max_count intervals, and then one that reaches far.
    """
    cdef const High* at = s.highs.at
    cdef Start start
    cdef int t
    cdef int best = -1
    cdef int found = -1
    cdef int k = front.next_high
    cdef Point cover
    for t in range(front.starts.front, front.starts.back):
        start = front.starts.at[t]
        while k < s.highs.m and can_share(&s.highs, High(start.pos, start.lows),
                                          High(at[k].pos, at[k].lows - freed)):
            if best < 0 or cost(s, s.after[k]) <= cost(s, s.after[best]):
                best = k
            k += 1
        if best >= 0:
            cover = plus(s.before[start.link], s.after[best])
            if is_cheap(s, cover) and (found < 0 or cover.count == s.limit.count
                                       or witness.count != s.limit.count):
                witness[0] = cover
                found = best
    steps[0] += front.starts.back - front.starts.front + k - front.next_high
    return found


cdef int free_lows(Problem problem, int price, Range* doubts) except RAISED nogil:
    """A join costs an interval's reach, so N's are freed in growing runs, and kept by intervals."""
    cdef Sweep s
    cdef Front front, trial
    cdef Point witness = Point(0, 0)
    prepare(&s, &front, &problem, price)
    cdef Start* spare = <Start*>take(&problem.arena, s.highs.m * sizeof(Start))
    cdef const High* at = s.highs.at
    cdef int last
    cdef int n = problem.labels.n
    cdef int m = s.highs.m
    cdef int i = -1
    cdef int low = 0
    cdef int freed = 0
    cdef int run = 1
    cdef int64_t steps
    while low < at[m].lows:
        while front.next_high < m and at[front.next_high].lows <= low:
            keep_high(&s, &front, at[front.next_high].lows - freed)
        run = min(run, at[m].lows - low)
        trial = front
        steps = 1
        if run > 1:
            trial.starts = Window(spare, 0, front.starts.back - front.starts.front)
            memcpy(spare, front.starts.at + front.starts.front, trial.starts.back * sizeof(Start))
            while trial.next_high < m and at[trial.next_high].lows < low + run:
                keep_high(&s, &trial, low - freed)
        last = join(&s, &trial, freed + run, &witness, &steps)
        poll(&problem.poller, steps + trial.next_high - front.next_high)
        if last < 0 and not is_cheap(&s, plus(trial.cover, rest_from(&s, trial.next_high))):
            for _ in range(run):
                i = next_in(problem.labels.lows, i + 1, n)
                put_label(&problem.labels, i, U)
            if run > 1:
                spare = front.starts.at
                front = trial
            low = low + run
            freed = freed + run
            run = 2 * run
        elif run > 1:
            run = (run + 3) // 4
        else:  # that interval has one low too many, so it is the witness of each
            while low < at[last].lows:
                i = next_in(problem.labels.lows, i + 1, n)
                low = low + 1
                refute(&s, doubts, i, witness)
    return 0


cdef int delete_at(Problem problem, int price, Range* doubts) except RAISED nogil:
    """Frees nothing if this price shows no conflict. `doubts` is by position, or NULL."""
    cdef int n = problem.labels.n
    if free_highs(problem, price, doubts) and next_in(problem.labels.lows, 0, n) < n:
        free_lows(problem, price, doubts)
    return 0
