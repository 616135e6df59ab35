"""One priced pass over the rows: O(n), whatever the lengths."""
import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from focus_core.common.polling cimport Poller, poll
from focus_core.tariff.wide cimport Wide, is_less, minus, plus, widened


cdef enum:  # what a row is, as bits
    HIGH = 1
    NEEDED = 2  # no plan may leave it out
    BLOCKED = 4

cdef int64_t NEVER = <int64_t>1 << 60  # the high word of a cost that no plan has

cdef struct Costs:  # row i costs round(first[i * stride] * scale) * factor
    const double* first
    Py_ssize_t stride
    double scale
    int64_t factor

cdef struct Start:
    Wide cost  # of the best plan before `row` and of starting there, less the net rent up to it
    Py_ssize_t row

cdef struct Pass:
    Py_ssize_t n, min_length, max_length, max_lows, rest
    const uint8_t* kinds
    Costs rent, price, penalty
    Wide surcharge   # on each rental
    Wide* recent     # a ring of the least costs of the last rest + 1 prefixes
    Wide* waiting    # a ring of the last min_length starts, which are too near to be used
    Start* window    # a ring of the usable starts that no later one beats; the first is the best
    Py_ssize_t window_size
    int* start_of    # by prefix, where its last rental starts if that ends with it, or else -1


cdef inline int64_t cost_at(const Costs* costs, Py_ssize_t row) noexcept nogil:
    cdef double scaled = costs.first[row * costs.stride] * costs.scale
    # Another thread may have written anything there.
    return <int64_t>(scaled + 0.5) * costs.factor if 0 <= scaled <= 2e15 else 0


cdef inline Py_ssize_t after(Py_ssize_t place, Py_ssize_t size) noexcept nogil:
    return place + 1 if place + 1 < size else 0


cdef int sweep(Pass p, Wide* least) except -1 nogil:
    """Every penalty is paid at first, and a rental earns back those of its rows."""
    cdef Wide best = widened(0), net = best, penalties = best, never = Wide(0, NEVER), cost
    cdef Py_ssize_t row, first = 0, lows = 0, last_needed = -p.n - 2
    cdef Py_ssize_t past = 0, queued = 0, head = 0, size = 0, tail
    cdef int64_t penalty
    cdef uint8_t kind
    cdef Poller poller = Poller(True, 0)
    for row in range(p.n):
        # The start at this row. The rest before it must leave out no needed row.
        p.recent[past] = best
        past = after(past, p.rest + 1)
        cost = p.recent[past]
        if cost.high == NEVER or last_needed >= row - p.rest:
            cost = never
        else:
            cost = plus(minus(cost, net), plus(p.surcharge, widened(cost_at(&p.price, row))))
        p.waiting[queued] = cost
        queued = after(queued, p.min_length)

        kind = p.kinds[row]
        penalty = cost_at(&p.penalty, row) & -<int64_t>(kind & (HIGH | NEEDED) == HIGH)
        penalties = plus(penalties, widened(penalty))
        net = plus(net, widened(cost_at(&p.rent, row) - penalty))
        if kind & NEEDED:
            last_needed, best = row, never

        # The rentals that end with this row start at `first` or later.
        lows += not kind & HIGH
        if kind & BLOCKED:
            first, lows = row + 1, 0
        while first <= row and (lows > p.max_lows or first <= row - p.max_length):
            lows -= not p.kinds[first] & HIGH
            first += 1
        while size and p.window[head].row < first:
            head, size = after(head, p.window_size), size - 1
        cost = p.waiting[queued]
        if row + 1 - p.min_length >= first and cost.high != NEVER:
            head = head if size else 0  # so that a long ring is touched only as far as it is used
            tail = head + size - (p.window_size if head + size >= p.window_size else 0)
            while size and not is_less(p.window[(tail or p.window_size) - 1].cost, cost):
                tail, size = (tail or p.window_size) - 1, size - 1
            p.window[tail] = Start(cost, row + 1 - p.min_length)
            size += 1

        p.start_of[row + 1] = -1
        if size:
            cost = plus(p.window[head].cost, net)
            if is_less(cost, best):
                best, p.start_of[row + 1] = cost, <int>p.window[head].row
        if row & 0xFFFF == 0:
            poll(&poller, 4 << 16)
    least[0] = plus(best, penalties)
    return best.high != NEVER


cdef Py_ssize_t trace(const Pass* p, int64_t* end) noexcept nogil:
    """Counts the rentals, and writes them backwards from `end` unless that is NULL."""
    cdef Py_ssize_t stop = p.n, count = 0
    while stop > 0:
        if p.start_of[stop] < 0:
            stop -= 1
            continue
        count += 1
        if end:
            end[-2 * count], end[1 - 2 * count] = p.start_of[stop], stop
        stop = p.start_of[stop] - p.rest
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
    surcharge,
):
    """The least cost and its rentals, or None. Each cost is (values, scale, factor)."""
    cdef Pass p
    cdef Wide least
    cdef Py_ssize_t n = kinds.shape[0]
    if n >= 1 << 26 or min(min_length, max_length) < 1 or min(max_lows, rest) < 0:
        raise ValueError("a length is out of range")
    if not 0 <= surcharge < 2**92:
        raise ValueError("surcharge is out of range")
    if n == 0:
        return 0, np.zeros((0, 2), np.int64)
    p.n, p.kinds, p.max_lows, p.rest = n, &kinds[0], max_lows, min(rest, n)
    p.min_length, p.max_length = min(min_length, n + 1), min(max_length, n)
    p.rent, p.price, p.penalty = costs_of(rent, n), costs_of(price, n), costs_of(penalty, n)
    p.surcharge, p.window_size = Wide(surcharge % 2**64, surcharge >> 64), p.max_length + 1

    cdef uint64_t[::1] recent = np.zeros(2 * (p.rest + 1), np.uint64)
    cdef uint64_t[::1] waiting = np.zeros(2 * p.min_length, np.uint64)
    cdef uint64_t[::1] window = np.empty(3 * p.window_size, np.uint64)
    cdef int[::1] start_of = np.empty(n + 1, np.intc)
    p.recent, p.waiting = <Wide*>&recent[0], <Wide*>&waiting[0]
    p.window, p.start_of = <Start*>&window[0], &start_of[0]
    cdef bint is_feasible
    with nogil:
        is_feasible = sweep(p, &least)
    if not is_feasible:
        return None
    intervals = np.empty((trace(&p, NULL), 2), np.int64)
    cdef int64_t[::1] ends = intervals.reshape(-1)
    if ends.shape[0]:
        trace(&p, &ends[0] + ends.shape[0])
    return (<object>least.high << 64) + least.low, intervals
