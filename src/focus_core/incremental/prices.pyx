"""Which prices the price lemma needs, and filtering from the lanes that hold them."""
from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.stdlib cimport abs

from focus_core.common.polling cimport poll
from focus_core.common.problem cimport CONSISTENT, FAILED
from focus_core.engines.convex.price_search cimport (
    PriceSearch, least_count, least_total, start_search,
)
from focus_core.incremental.layout cimport BACKWARD, FORWARD, MAX_LANES, NO_PRICE, Lane
from focus_core.incremental.upkeep cimport build, catch_up, prune_at

cdef enum:
    BY_TOTAL = 0
    BY_COUNT = 1
    WIDEST_RANGE = MAX_LANES - 2  # prices; one lane more holds the total, and one is spare


cdef inline int fewest(const Lane* lane) noexcept nogil:
    return lane.counts[FORWARD]


cdef inline int most(const Lane* lane) noexcept nogil:
    return lane.counts[BACKWARD] if lane.price else INT_MAX


cdef inline int64_t total_at(const Lane* lane, int count) noexcept nogil:
    """g(count), for a count from the fewest to the most."""
    return lane.cost - <int64_t>lane.price * count


cdef inline Lane* stored(State* state, int price) noexcept nogil:
    cdef int k
    for k in range(state.lane_count):
        if state.lanes[k].price == price:
            return state.lanes + k
    return NULL


cdef inline Lane* lane_at(State* state, int price) noexcept nogil:
    cdef Lane* lane = stored(state, price)
    return lane if lane and catch_up(state, lane) else NULL


cdef inline int direction(const State* state, const Lane* lane, int goal) noexcept nogil:
    """1 if the limit lies on an edge of a higher price, -1 if of a lower one, 0 if on this one."""
    cdef int count = state.limits.max_count, total = state.limits.max_total
    if goal == BY_COUNT:
        return (count < fewest(lane)) - (count > most(lane))
    if total < total_at(lane, most(lane)):
        return -1
    # One interval fewer than the fewest costs more than the price.
    return fewest(lane) > 1 and total > total_at(lane, fewest(lane)) + lane.price


cdef Lane* lane_holding(State* state, int goal) noexcept nogil:
    """Tries the lanes from the hint outward."""
    cdef int k, price, way, cheap = NO_PRICE, dear = INT_MAX, hint = state.hints[goal]
    cdef Lane* lane
    while True:
        lane = NULL
        for k in range(state.lane_count):
            price = state.lanes[k].price
            if cheap < price < dear and (lane == NULL
                                         or abs(price - hint) < abs(lane.price - hint)):
                lane = state.lanes + k
        if lane == NULL:
            return NULL
        if catch_up(state, lane):
            way = direction(state, lane, goal)
            if way == 0:
                state.hints[goal] = lane.price
                return lane
            cheap, dear = (lane.price, dear) if way > 0 else (cheap, lane.price)


cdef bint prune_range(State* state, Lane* start, int slack) noexcept nogil:
    """At every price whose edge holds max_count, but for those too low to exceed the slack."""
    cdef int count = state.limits.max_count, dearest = state.n + 1
    cdef Lane* lane = start
    while lane.price < dearest and fewest(lane) == count:
        lane = lane_at(state, max(lane.price + 1, slack))
        if lane == NULL:  # at the greedy count, the range has no end, and its last price does all
            lane = lane_at(state, dearest)
            if lane == NULL or fewest(lane) != count:
                return False
    state.hints[BY_COUNT] = lane.price
    while prune_at(state, lane, slack):
        if lane.price == dearest or lane.price <= slack or most(lane) > count:
            return True
        lane = lane_at(state, lane.price - 1)
        if lane == NULL:
            break
    return False


cdef int filter_by_lanes(State* state) noexcept nogil:
    """FAILED, CONSISTENT or UNDECIDED. The limit on total must be at least the number of P."""
    cdef int least, count = state.limits.max_count, total = state.limits.max_total
    cdef Lane* lane = lane_holding(state, BY_TOTAL) if state.rule.weighted else lane_at(state, 1)
    if lane == NULL:
        return UNDECIDED
    least = fewest(lane)
    if state.rule.weighted and total_at(lane, least) > total:
        least += <int>((total_at(lane, least) - total + lane.price - 1) // lane.price)
    if least > count:
        return FAILED
    state.level.least.count = least
    if not state.rule.weighted:
        return CONSISTENT if prune_at(state, lane, count - least) else UNDECIDED

    # Changing one variable costs at most one interval and one of length.
    cdef bint has_room = total > state.level.highs and (
        least < count - 1 or (least < count and total_at(lane, least) < total))
    lane = lane_holding(state, BY_COUNT)
    if lane == NULL:
        return UNDECIDED
    state.level.least.total = <int>total_at(lane, count)
    if has_room or prune_range(state, lane, total - state.level.least.total):
        return CONSISTENT
    return UNDECIDED


cdef void note_fixpoint(State* state) noexcept nogil:
    """After a full filter, no regret is above the slack at any price that holds max_count."""
    cdef int k, node, slack = state.limits.max_count - state.level.least.count
    cdef Lane* lane
    if state.rule.weighted:
        slack = state.limits.max_total - state.level.least.total
    for k in range(state.lane_count):
        lane = state.lanes + k
        if lane.price != NO_PRICE and lane.seen == state.logged and (
                not state.rule.weighted or direction(state, lane, BY_COUNT) == 0):
            for node in range(2 * lane.regrets.leaves):
                lane.regrets.nodes[node] = min(lane.regrets.nodes[node], slack)


cdef int find_prices(State* state, Problem* problem, int* prices) except RAISED nogil:
    """Lists those that `filter_by_lanes` needs, and returns how many: 0 if they are too many."""
    cdef PriceSearch search
    cdef int count = problem.limits.max_count, total = problem.limits.max_total
    start_search(&search, problem)
    cdef int greedy = search.highs.greedy.count, least = least_count(&search, total)
    prices[0] = prices[1] = state.n + 1
    if least > greedy:
        prices[0] = least_total(&search, least - 1) - least_total(&search, least)
    state.hints[BY_TOTAL] = prices[0]
    if least > count:
        return 1
    cdef int k, here, width = 1
    if count > greedy:
        here = least_total(&search, count)
        prices[1] = least_total(&search, count - 1) - here
        if prices[1] >= total - here:
            width += prices[1] - max(here - least_total(&search, count + 1), total - here)
    state.budget -= <int64_t>(1 + search.passes) * search.highs.m // 2
    if width > WIDEST_RANGE:
        return 0
    state.hints[BY_COUNT] = prices[1]
    for k in range(1, width):
        prices[1 + k] = prices[1] - k
    return 1 + width


cdef int build_lanes(State* state, Problem* decided, int at_most) except RAISED nogil:
    """Builds lanes for the prices that are missing, over those unused for longest."""
    cdef int prices[MAX_LANES]
    cdef int k, other, count = 1
    cdef Lane* lane
    prices[0] = 1
    if state.rule.weighted:
        count = find_prices(state, decided, prices)
    state.calls += 1
    for k in range(count):
        lane = stored(state, prices[k])
        if lane:
            lane.used = state.calls
    for k in range(count):
        if stored(state, prices[k]):
            continue
        lane = state.lanes
        for other in range(state.lane_count):
            if lane.price != NO_PRICE and (state.lanes[other].price == NO_PRICE
                                           or state.lanes[other].used < lane.used):
                lane = state.lanes + other
        if at_most == 0 or not build(state, lane, prices[k]):
            break
        at_most -= 1
        poll(&decided.poller, state.n)
    return 0
