"""The planner's cheapest rentals: the priced pass, in exact integers of 128 bits.

Every penalty is paid at first, and a rental earns back those of its rows. Its cost is then a
difference of running sums, which goes to its two ends.
"""
import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from focus_core.common.polling cimport Poller, poll
from focus_core.common.spans cimport Span
from focus_core.planner.wide cimport Wide, is_less, minus, plus, widened


cdef enum:  # what a row is, as bits
    HIGH = 1
    NEEDED = 2  # no plan may leave it out
    BLOCKED = 4

cdef extern from *:
    const int64_t NEVER "((int64_t)1 << 58)"  # the high word of a cost that no plan has

ctypedef Wide Number
ctypedef int Place

cdef enum:
    KEEPS_PLACES = 1

cdef struct Costs:  # row i costs round(first[i * stride] * scale) * factor
    const double* first
    Py_ssize_t stride
    double scale
    int64_t factor

cdef struct RentalPass:
    Span span        # only its size, and whether it has a max_rest
    Py_ssize_t min_length, max_length, max_lows, rest, max_rest
    const uint8_t* kinds
    Costs rent, price, penalty
    Wide surcharge   # on each rental
    Py_ssize_t mask  # `ready`, `done` and `stopped` are rings of one more entry than this
    Wide* ready
    Wide* done
    Wide* stopped
    Wide* older[2]
    int* older_places[2]
    int* stop_of     # by prefix, where the last rental of its best plan stops; 0 if it has none
    int* start_of    # by stop, where the best rental that stops there starts
    # Of the rows so far:
    Wide net, penalties      # the rents less the penalties, and the penalties
    Py_ssize_t first, lows   # the first start of a rental that ends here, and its idle rows
    Py_ssize_t last_needed

ctypedef RentalPass Pass


cdef inline Wide never() noexcept nogil:
    return Wide(0, NEVER)


cdef inline Wide zero() noexcept nogil:
    return Wide(0, 0)


cdef inline Wide least(Wide a, Wide b) noexcept nogil:
    return a if is_less(a, b) else b


cdef inline int place(Py_ssize_t i) noexcept nogil:
    return <int>i


cdef inline int if_less(Wide a, Wide b, int x, int y) noexcept nogil:
    return x if is_less(a, b) else y


include "../passes/sliding.pxi"
include "../passes/pass.pxi"


cdef inline int64_t cost_at(const Costs* costs, Py_ssize_t row) noexcept nogil:
    cdef double scaled = costs.first[row * costs.stride] * costs.scale
    if not -2e15 <= scaled <= 2e15:  # another thread may have written anything there
        return 0
    return <int64_t>(scaled + (0.5 if scaled >= 0 else -0.5)) * costs.factor


cdef inline Step step_at(RentalPass* c, Py_ssize_t row) noexcept nogil:
    cdef Step step
    cdef uint8_t kind = c.kinds[row]
    cdef int64_t penalty = cost_at(&c.penalty, row) & -<int64_t>(kind & (HIGH | NEEDED) == HIGH)
    step.rested = Wide(0, NEVER & -<int64_t>(c.last_needed >= row - c.rest))
    step.opening = minus(plus(c.surcharge, widened(cost_at(&c.price, row))), c.net)
    step.outside = Wide(0, NEVER & -<int64_t>(kind & NEEDED > 0))
    c.penalties = plus(c.penalties, widened(penalty))
    step.tail = step.alone = c.net = plus(c.net, widened(cost_at(&c.rent, row) - penalty))
    c.last_needed = row if kind & NEEDED else c.last_needed
    c.lows = c.lows + (not kind & HIGH)
    if kind & BLOCKED:
        c.first = row + 1
        c.lows = 0
    while c.first <= row and (c.lows > c.max_lows or c.first <= row - c.max_length):
        c.lows -= not c.kinds[c.first] & HIGH
        c.first += 1
    step.first = c.first
    step.last = row + 1 - c.min_length
    if c.first > row:
        step.alone = never()
    return step


cdef inline Wide inner_at(const RentalPass* _c, Py_ssize_t _row) noexcept nogil:
    return zero()


cdef inline Wide paused_at(const RentalPass* _c, Py_ssize_t _row) noexcept nogil:
    return zero()


cdef inline int first_stop_at(const RentalPass* c, Py_ssize_t start) noexcept nogil:
    """The end of the rows ends a pause too. No pause holds a needed row."""
    return <int>max(min(start, c.span.size) - c.max_rest, c.last_needed + 1, 0)


cdef inline Py_ssize_t slot(const RentalPass* c, Py_ssize_t row) noexcept nogil:
    return row & c.mask


cdef inline Wide settled(RentalPass* c, Py_ssize_t e, Wide _stopped, Wide done, int start,
                         int stop) noexcept nogil:
    c.start_of[e] = start
    c.stop_of[e] = stop
    return done if done.high < NEVER // 2 else never()


cdef int least_cost(RentalPass c, Py_ssize_t n, Wide* cost) except -1 nogil:
    """Whether there is a plan."""
    cdef Poller poller = Poller(True, 0, NULL)
    if c.span.has_max_rest:  # each case is compiled apart
        sweep(&c, True)
    else:
        sweep(&c, False)
    poll(&poller, 4 * n)
    cost[0] = plus(c.done[slot(&c, n)], c.penalties)
    return c.done[slot(&c, n)].high != NEVER


cdef Py_ssize_t trace(const RentalPass* p, Py_ssize_t n, int64_t* end) noexcept nogil:
    """Counts the rentals, and writes them backwards from `end` unless that is NULL."""
    cdef Py_ssize_t stop = p.stop_of[n]
    cdef Py_ssize_t count = 0
    while stop > 0:
        count += 1
        if end:
            end[-2 * count] = p.start_of[stop]
            end[1 - 2 * count] = stop
        stop = p.stop_of[max(p.start_of[stop] - p.rest, 0)]
    return count


cdef Costs costs_of(costs, Py_ssize_t n) except *:
    cdef const double[::1] values = costs[0]
    if values.shape[0] != 1 and values.shape[0] != n:
        raise ValueError(f"costs must have 1 or {n} entries, not {values.shape[0]}")
    return Costs(&values[0], values.shape[0] > 1, costs[1], costs[2])


def cheapest(
    const uint8_t[::1] kinds not None,
    tuple rent not None, tuple price not None, tuple penalty not None,
    Py_ssize_t min_length, Py_ssize_t max_length, Py_ssize_t max_lows, Py_ssize_t rest,
    Py_ssize_t max_rest, surcharge,
):
    """The least cost and its rentals, or None. Each cost is (values, scale, factor)."""
    cdef RentalPass p
    cdef Wide cost
    cdef Py_ssize_t n = kinds.shape[0]
    if n >= 1 << 26 or min(min_length, max_length) < 1 or min(max_lows, rest) < 0:
        raise ValueError("a length is out of range")
    if max_rest < min(rest, n):
        raise ValueError("max_rest is below the rest")
    if not 0 <= surcharge < 2**92:
        raise ValueError("surcharge is out of range")
    if n == 0:
        return 0, np.zeros((0, 2), np.int64)
    p.kinds = &kinds[0]
    p.max_lows = max_lows
    p.rest = min(rest, n)
    p.min_length = min(min_length, n + 1)
    p.max_length = min(max_length, n)
    p.rent = costs_of(rent, n)
    p.price = costs_of(price, n)
    p.penalty = costs_of(penalty, n)
    p.surcharge = Wide(surcharge % 2**64, surcharge >> 64)
    p.net = zero()
    p.penalties = zero()
    p.first = 0
    p.lows = 0
    p.last_needed = -n - 2
    p.span.size = n
    p.span.has_max_rest = max_rest < n
    p.max_rest = max_rest if p.span.has_max_rest else 0
    p.mask = 2 ** int(max(p.max_length, p.rest, p.max_rest) + 1).bit_length() - 1

    cdef uint64_t[::1] done = np.zeros(2 * (p.mask + 1), np.uint64)
    cdef uint64_t[::1] ready = np.empty(2 * (p.mask + 1), np.uint64)
    cdef uint64_t[::1] stopped = np.empty(2 * (p.mask + 1), np.uint64)
    cdef uint64_t[::1] older = np.empty(2 * (p.max_length + p.max_rest + 3), np.uint64)
    cdef int[::1] older_places = np.empty(p.max_length + p.max_rest + 3, np.intc)
    cdef int[::1] start_of = np.empty(n + 1, np.intc)
    cdef int[::1] stop_of = np.empty(n + 1, np.intc)
    p.ready = <Wide*>&ready[0]
    p.done = <Wide*>&done[0]
    p.stopped = <Wide*>&stopped[0]
    p.older[0] = <Wide*>&older[0]
    p.older[1] = p.older[0] + p.max_length + 1
    p.older_places[0] = &older_places[0]
    p.older_places[1] = p.older_places[0] + p.max_length + 1
    p.start_of = &start_of[0]
    p.stop_of = &stop_of[0]
    p.stop_of[0] = 0
    cdef bint is_feasible
    with nogil:
        is_feasible = least_cost(p, n, &cost)
    if not is_feasible:
        return None
    intervals = np.empty((trace(&p, n, NULL), 2), np.int64)
    cdef int64_t[::1] ends = intervals.reshape(-1)
    if ends.shape[0]:
        trace(&p, n, &ends[0] + ends.shape[0])
    return (<object>cost.high << 64) + cost.low, intervals
