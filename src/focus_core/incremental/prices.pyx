"""Which prices the price lemma needs, and filtering from the memos that hold them."""
from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.stdlib cimport abs

from focus_core.common.polling cimport poll
from focus_core.common.problem cimport CONSISTENT, FAILED
from focus_core.engines.convex.price_search cimport (
    PriceSearch, least_count, least_total, start_search,
)
from focus_core.incremental.layout cimport BACKWARD, FORWARD, MAX_MEMOS, NO_PRICE, Memo
from focus_core.incremental.upkeep cimport build, catch_up, prune_at

cdef enum:
    BY_TOTAL = 0
    BY_COUNT = 1
    WIDEST_RANGE = MAX_MEMOS - 2  # prices; one memo more holds the total, and one is spare


cdef inline int fewest(const Memo* memo) noexcept nogil:
    return memo.counts[FORWARD]


cdef inline int most(const Memo* memo) noexcept nogil:
    return memo.counts[BACKWARD] if memo.price else INT_MAX


cdef inline int64_t total_at(const Memo* memo, int count) noexcept nogil:
    """g(count), for a count from the fewest to the most."""
    return memo.cost - <int64_t>memo.price * count


cdef inline Memo* stored(State* state, int price) noexcept nogil:
    cdef int k
    for k in range(state.memo_count):
        if state.memos[k].price == price:
            return state.memos + k
    return NULL


cdef inline Memo* memo_at(State* state, int price) noexcept nogil:
    cdef Memo* memo = stored(state, price)
    return memo if memo and catch_up(state, memo) else NULL


cdef inline int direction(const State* state, const Memo* memo, int goal) noexcept nogil:
    """1 if the limit lies on an edge of a higher price, -1 if of a lower one, 0 if on this one."""
    cdef int count = state.limits.max_count
    cdef int total = state.limits.max_total
    if goal == BY_COUNT:
        return (count < fewest(memo)) - (count > most(memo))
    if total < total_at(memo, most(memo)):
        return -1
    # One interval fewer than the fewest costs more than the price.
    return fewest(memo) > 1 and total > total_at(memo, fewest(memo)) + memo.price


cdef Memo* memo_holding(State* state, int goal) noexcept nogil:
    """Tries the memos from the hint outward."""
    cdef int k, price, way
    cdef int cheap = NO_PRICE
    cdef int dear = INT_MAX
    cdef int hint = state.hints[goal]
    cdef Memo* memo
    while True:
        memo = NULL
        for k in range(state.memo_count):
            price = state.memos[k].price
            if cheap < price < dear and (memo == NULL
                                         or abs(price - hint) < abs(memo.price - hint)):
                memo = state.memos + k
        if memo == NULL:
            return NULL
        if catch_up(state, memo):
            way = direction(state, memo, goal)
            if way == 0:
                state.hints[goal] = memo.price
                return memo
            cheap, dear = (memo.price, dear) if way > 0 else (cheap, memo.price)


cdef bint prune_range(State* state, Memo* start, int slack) noexcept nogil:
    """At every price whose edge holds max_count, but for those too low to exceed the slack."""
    cdef int count = state.limits.max_count
    cdef int dearest = state.n + 1
    cdef Memo* memo = start
    while memo.price < dearest and fewest(memo) == count:
        memo = memo_at(state, max(memo.price + 1, slack))
        if memo == NULL:  # at the greedy count, the range has no end, and its last price does all
            memo = memo_at(state, dearest)
            if memo == NULL or fewest(memo) != count:
                return False
    state.hints[BY_COUNT] = memo.price
    while prune_at(state, memo, slack):
        if memo.price == dearest or memo.price <= slack or most(memo) > count:
            return True
        memo = memo_at(state, memo.price - 1)
        if memo == NULL:
            break
    return False


cdef int filter_by_memos(State* state) noexcept nogil:
    """FAILED, CONSISTENT or UNDECIDED. The limit on total must be at least the number of P."""
    cdef int least
    cdef int count = state.limits.max_count
    cdef int total = state.limits.max_total
    cdef Memo* memo = memo_holding(state, BY_TOTAL) if state.rule.weighted else memo_at(state, 1)
    if memo == NULL:
        return UNDECIDED
    least = fewest(memo)
    if state.rule.weighted and total_at(memo, least) > total:
        least += <int>((total_at(memo, least) - total + memo.price - 1) // memo.price)
    if least > count:
        return FAILED
    state.level.least.count = least
    if not state.rule.weighted:
        return CONSISTENT if prune_at(state, memo, count - least) else UNDECIDED

    # Changing one variable costs at most one interval and one of length.
    cdef bint has_room = total > state.level.highs and (
        least < count - 1 or (least < count and total_at(memo, least) < total))
    memo = memo_holding(state, BY_COUNT)
    if memo == NULL:
        return UNDECIDED
    state.level.least.total = <int>total_at(memo, count)
    if has_room or prune_range(state, memo, total - state.level.least.total):
        return CONSISTENT
    return UNDECIDED


cdef void note_fixpoint(State* state) noexcept nogil:
    """After a full filter, no regret is above the slack at any price that holds max_count."""
    cdef int k, node, slack = state.limits.max_count - state.level.least.count
    cdef Memo* memo
    if state.rule.weighted:
        slack = state.limits.max_total - state.level.least.total
    for k in range(state.memo_count):
        memo = state.memos + k
        if memo.price != NO_PRICE and memo.seen == state.logged and (
                not state.rule.weighted or direction(state, memo, BY_COUNT) == 0):
            for node in range(2 * memo.regrets.leaves):
                memo.regrets.nodes[node] = min(memo.regrets.nodes[node], slack)


cdef int find_prices(State* state, Problem* problem, int* prices) except RAISED nogil:
    """Lists those that `filter_by_memos` needs, and returns how many: 0 if they are too many."""
    cdef PriceSearch search
    cdef int count = problem.limits.max_count
    cdef int total = problem.limits.max_total
    start_search(&search, problem)
    cdef int greedy = search.highs.greedy.count
    cdef int least = least_count(&search, total)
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


cdef int build_memos(State* state, Problem* decided, int at_most) except RAISED nogil:
    """Builds memos for the prices that are missing, over those unused for longest."""
    cdef int prices[MAX_MEMOS]
    cdef int k, other, count = 1
    cdef Memo* memo
    prices[0] = 1
    if state.rule.weighted:
        count = find_prices(state, decided, prices)
    state.calls += 1
    for k in range(count):
        memo = stored(state, prices[k])
        if memo:
            memo.used = state.calls
    for k in range(count):
        if stored(state, prices[k]):
            continue
        memo = state.memos
        for other in range(state.memo_count):
            if memo.price != NO_PRICE and (state.memos[other].price == NO_PRICE
                                           or state.memos[other].used < memo.used):
                memo = state.memos + other
        if at_most == 0 or not build(state, memo, prices[k]):
            break
        at_most -= 1
        poll(&decided.poller, state.n)
    return 0
