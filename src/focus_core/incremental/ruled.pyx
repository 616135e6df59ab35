"""Filtering under the rules, at the cost of the blocks that a change reaches.

A memo holds the checkpoints of the priced pass, both ways, under one kind of key:

- With no limit that binds, every cover has the key 0, and a value needs only to be reachable.
- With a limit on count alone, a cover's key is its count.
- With one on total, it is total + price * count. That is exact where the limit on count lies within
  an edge of the frontier. A corner of it is left to a full filter.

A value stays if its *regret*, which is what it adds to the least key, is within the slack.
"""
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from focus_core.common.bits cimport has, highest
from focus_core.common.labels cimport N, P
from focus_core.common.polling cimport Poller, poll
from focus_core.common.problem cimport CONSISTENT, CYCLIC, FAILED, Point, Rule, clamp
from focus_core.common.spans cimport Span, first_start, first_stop, last_start, mirrored, span_at
from focus_core.common.window cimport Start, Window, admit, least_key
from focus_core.incremental.layout cimport (
    BACKWARD, FORWARD, MAX_MEMOS, Blocks, LabelSets, RuledMemo, block_of, next_open, set_label,
)
from focus_core.incremental.max_tree cimport MaxTree, first_above, forget, update_above
from focus_core.incremental.prices cimport UNDECIDED
from focus_core.memory.arena cimport take
from focus_core.simd.planes cimport as_bytes

include "../engines/rules/label_pass.pxi"
include "../passes/sliding.pxi"
include "../passes/pass.pxi"
include "../passes/cases.pxi"
include "../engines/rules/affordable.pxi"
include "../engines/rules/witnesses.pxi"
include "blocks.pxi"

cdef enum:
    REACHABLE = -2  # in place of a price; these two have the first memos
    FEWEST = -3
    LEAST_SHIFT = 4
    FEWEST_BLOCKS = 4  # so that one with its margins fits the scratch memory of a full filter
    MOST_COST = 1 << 30  # so that a regret fits the tree


cdef inline int memos_for(bint weighted) noexcept nogil:
    return MAX_MEMOS if weighted else 2


cdef size_t ruled_bytes(size_t n, bint weighted) noexcept nogil:
    """For any rules. A block is no shorter than a margin, so a checkpoint has about 3 keys each."""
    return memos_for(weighted) * (2 * 8 * (3 * n + n // 4 + 8) + 3 * n + 8 * 64)


cdef Blocks blocks_for(const Rule* rule, int n) noexcept nogil:
    cdef Blocks blocks
    cdef Span span = span_at(rule, n, 0)
    cdef int64_t reach = span.usual.shortest
    cdef int64_t folded = 0
    if span.at_start.longest >= span.size:
        folded = 1 + (rule.max_lows if rule.max_lows < n else 0)
    else:
        reach = max(reach, span.usual.longest)
    reach = max(reach, span.max_rest if span.has_max_rest else 0) + span.rest + 1
    cdef int64_t margin = reach + max(2 * folded - 1, 0)
    blocks.span = span
    blocks.reach = clamp(reach, 0, n)
    blocks.folded = <int>folded
    blocks.shift = max(highest(margin - 1) + 1, LEAST_SHIFT)
    blocks.count = <int>(<int64_t>span.size >> blocks.shift)
    if rule.rules.ends == CYCLIC or blocks.count < FEWEST_BLOCKS:
        blocks.count = 0
    return blocks


cdef int take_tree(MaxTree* tree, int blocks, Arena* arena) except RAISED nogil:
    tree.leaves = 1
    tree.block = 1
    while tree.leaves < blocks:
        tree.leaves *= 2
    tree.nodes = integers(arena, 2 * tree.leaves)
    return 0


cdef int lay_out_ruled(State* state, Arena* arena) except RAISED nogil:
    state.blocks = blocks_for(&state.rule, state.n)
    state.ruled_count = memos_for(state.rule.weighted) if state.blocks.count else 0
    cdef Py_ssize_t k, way, count = state.blocks.count
    cdef RuledMemo* memo
    for k in range(state.ruled_count):
        memo = state.ruled + k
        take_tree(&memo.regrets, count, arena)
        for way in range(2):
            take_tree(&memo.stale[way], count, arena)
            memo.checkpoints[way] = numbers(arena, count * checkpoint_size(&state.blocks))
            memo.gains[way] = numbers(arena, count)
    return 0


cdef inline int most_intervals(const Span* span) noexcept nogil:
    return min(span.size // (span.usual.shortest + span.rest) + 2, span.size)


cdef Weights weights_of(const Blocks* blocks, int price, int way) noexcept nogil:
    """At a price, each interval also adds 1 going forward and takes 1 going backward.

    So the two least keys have the fewest and the most intervals of the cheapest covers.
    """
    if price < 0:
        return Weights(price, 0, price == FEWEST, 0)
    cdef int bits = highest(most_intervals(&blocks.span)) + 4
    return Weights(price, <int64_t>1 << bits, (<int64_t>price << bits) + 1 - 2 * way, bits)


cdef inline void forget_blocks(const Blocks* blocks, RuledMemo* memo, int first,
                               int last) noexcept nogil:
    forget(&memo.regrets, first, last + 1)
    forget(&memo.stale[FORWARD], first, last + 1)
    forget(&memo.stale[BACKWARD], blocks.count - 1 - last, blocks.count - first)


cdef void start_memo(State* state, RuledMemo* memo, int price) noexcept nogil:
    cdef int way
    memo.price = price
    memo.seen = state.logged
    memset(memo.regrets.nodes, 0, 2 * memo.regrets.leaves * sizeof(int))
    for way in range(2):
        memset(memo.stale[way].nodes, 0, 2 * memo.regrets.leaves * sizeof(int))
        memset(memo.gains[way], 0, state.blocks.count * sizeof(int64_t))
        memo.keys[way] = 0
    forget_blocks(&state.blocks, memo, 0, state.blocks.count - 1)


cdef RuledMemo* memo_for(State* state, int price) noexcept nogil:
    """With the blocks marked as stale that the log has touched."""
    cdef const Blocks* blocks = &state.blocks
    cdef RuledMemo* memo = state.ruled + (REACHABLE - price if price < 0 else 2)
    cdef int k, i
    for k in range(3, state.ruled_count if price >= 0 else 0):
        if memo.price != price and (state.ruled[k].price == price
                                    or state.ruled[k].used < memo.used):
            memo = state.ruled + k
    if memo.price != price or state.logged - memo.seen > state.log_size:
        start_memo(state, memo, price)
    memo.used = state.calls = state.calls + 1
    while memo.seen < state.logged:
        i = state.log[memo.seen & (state.log_size - 1)]
        forget_blocks(blocks, memo, block_of(blocks, i - blocks.reach),
                      block_of(blocks, i + blocks.reach))
        memo.seen += 1
    return memo


cdef inline void set_leaf(MaxTree* tree, int block, int bound) noexcept nogil:
    tree.nodes[tree.leaves + block] = bound
    update_above(tree, block, block)


cdef int pass_block(State* state, const RuledMemo* memo, Local* local, int way, int block,
                    int end) except RAISED nogil:
    """From its checkpoint, for `end` positions."""
    cdef const Blocks* blocks = &state.blocks
    cdef LabelPass* c = &local.ways[way]
    cdef Py_ssize_t place = along(blocks, way, block)
    cdef Py_ssize_t margin = local.margins[way]
    lay_way(state, local, way)
    c.weights = weights_of(blocks, memo.price, way)
    if margin:
        resume(blocks, c, margin, memo.checkpoints[way] + place * checkpoint_size(blocks))
    run_between(c, margin, margin + end)
    state.budget -= c.span.size // 2
    return 0


cdef int repair(State* state, RuledMemo* memo, int way) except RAISED nogil:
    """FAILED if no cover gets through some block, which then stays stale."""
    cdef const Blocks* blocks = &state.blocks
    cdef Py_ssize_t size = checkpoint_size(blocks)
    cdef Number* fresh
    cdef Number* kept
    cdef Number gain
    cdef Local local
    cdef int block, place = first_above(&memo.stale[way], 0)
    while place >= 0:
        if state.budget < 0:
            return UNDECIDED
        block = along(blocks, way, place)
        find_block(state, &local, block)
        pass_block(state, memo, &local, way, block, local.length)
        if place == blocks.count - 1:
            gain = local.ways[way].done[local.ways[way].span.size]
        else:
            fresh = numbers(&local.arena, size)
            kept = memo.checkpoints[way] + (place + 1) * size
            gain = take_checkpoint(state, &local.ways[way], local.margins[way] + local.length,
                                   fresh)
            if not is_never(gain) and memcmp(fresh, kept, size * sizeof(Number)):
                memcpy(kept, fresh, size * sizeof(Number))
                forget(&memo.stale[way], place + 1, place + 2)
                block = along(blocks, way, place + 1)
                forget(&memo.regrets, block, block + 1)
        if is_never(gain):
            return FAILED
        memo.keys[way] += gain - memo.gains[way][place]
        memo.gains[way][place] = gain
        set_leaf(&memo.stale[way], place, 0)
        place = first_above(&memo.stale[way], 0)
    return CONSISTENT


cdef int repair_both(State* state, RuledMemo* memo) except RAISED nogil:
    cdef int status = repair(state, memo, FORWARD)
    return repair(state, memo, BACKWARD) if status == CONSISTENT else status


cdef int judge_block(State* state, const RuledMemo* memo, int block,
                     int slack) except RAISED nogil:
    """Prunes the values whose regret is above the slack, and gives the greatest of the others."""
    cdef Local local
    find_block(state, &local, block)
    cdef int first = state.blocks.span.first + local.first
    cdef int stop = first + local.length
    cdef int way, at
    cdef int greatest = 0
    cdef int i = next_open(state, max(first, 0), stop)
    if i >= stop:
        return 0
    for way in range(2):
        pass_block(state, memo, &local, way, block, local.length + local.margins[1 - way])
    cdef const LabelPass* c = &local.ways[FORWARD]
    cdef int* first_with_room = NULL
    if state.limits.max_lows:
        first_with_room = integers(&local.arena, c.span.size + 1)
        fill_first(c, state.limits.max_lows - 1, first_with_room)
    cdef uint8_t* found = NULL
    cdef Cases witnesses
    cdef Number regret, size, half = (<int64_t>1 << c.weights.low_bits) >> 1
    if memo.price == REACHABLE:
        found = <uint8_t*>take(&local.arena, c.span.size + 1)
        mark_affordable(c, &local.ways[BACKWARD], first_with_room, 0, found, local.arena)
    else:
        take_witnesses(&witnesses, c, &local.arena)
        find_witnesses(c, &local.ways[BACKWARD], first_with_room, witnesses)
        state.budget -= c.span.size
    while i < stop:
        at = i - first + local.margins[FORWARD]
        if found:
            regret = 0 if found[at] == N + P else NEVER if found[at] == P else -NEVER
        else:  # of the low value; below 0, that of the high one
            regret = witnesses.as_outside[at] - witnesses.as_between[at]
        size = max(regret, -regret)
        if is_never(size) or (size + half) >> c.weights.low_bits > slack:
            set_label(state, i, regret > 0, False)
        else:
            greatest = max(greatest, <int>((size + half) >> c.weights.low_bits))
        i = next_open(state, i + 1, stop)
    return greatest


cdef int prune_at(State* state, RuledMemo* memo, int64_t slack) except RAISED nogil:
    """The memo must be repaired both ways."""
    if slack < 0:
        return FAILED
    cdef int allowed = <int>min(slack, MOST_COST)
    cdef int block = first_above(&memo.regrets, allowed)
    while block >= 0:
        if state.budget < 0:
            return UNDECIDED
        set_leaf(&memo.regrets, block, judge_block(state, memo, block, allowed))
        block = first_above(&memo.regrets, allowed)
    return CONSISTENT


# The cheapest covers at one price, which lie on one edge of the frontier.
cdef struct Edge:
    RuledMemo* memo
    int price
    int64_t cost
    int fewest, most


cdef int find_edge(State* state, int price, Edge* edge) except RAISED nogil:
    cdef const Span* span = &state.blocks.span
    cdef int bits = weights_of(&state.blocks, 0, FORWARD).low_bits
    if 2 * span.size + <int64_t>price * most_intervals(span) >= min(MOST_COST, NEVER >> bits + 3):
        return UNDECIDED
    edge.memo = memo_for(state, price)
    edge.price = price
    cdef int status = repair_both(state, edge.memo)
    edge.cost = edge.memo.keys[FORWARD] >> bits
    edge.fewest = <int>(edge.memo.keys[FORWARD] - (edge.cost << bits))
    edge.most = <int>((edge.cost << bits) - edge.memo.keys[BACKWARD])
    return status


cdef inline Point limit_of(const State* state) noexcept nogil:
    """A running interval counts in the span, and so does the position in front."""
    cdef const Span* span = &state.blocks.span
    return Point(min(state.limits.max_count + span.is_running, most_intervals(span)),
                 min(state.limits.max_total + span.is_running, span.size))


cdef int edge_at_count(State* state, int count, Edge* edge) except RAISED nogil:
    """The one that has this count, or the price 0. Some cover must be within the count."""
    cdef int status = find_edge(state, state.hints[1], edge)
    while status == CONSISTENT and (count < edge.fewest or (count > edge.most and edge.price)):
        state.hints[1] += 1 if count < edge.fewest else -1
        status = find_edge(state, state.hints[1], edge)
    return status


cdef int least_count_within(State* state, int total, int fewest, int* found) except RAISED nogil:
    """Some cover must be within the total. `fewest` is the count without that limit."""
    cdef Edge edge
    cdef int64_t beyond
    cdef int status = find_edge(state, state.hints[0], &edge)
    while status == CONSISTENT:
        beyond = edge.cost - <int64_t>edge.price * edge.fewest - total
        if beyond > <int64_t>edge.price * (edge.most - edge.fewest):
            state.hints[0] -= 1
        elif beyond < 0 and edge.fewest > fewest:
            state.hints[0] += 1
        else:
            found[0] = edge.fewest + <int>((beyond - 1) // edge.price + 1 if beyond > 0 else 0)
            break
        status = find_edge(state, state.hints[0], &edge)
    return status


cdef int rest_before_span(State* state) noexcept nogil:
    """The positions that a rest from before the sequence takes are low."""
    cdef int i
    for i in range(state.blocks.span.first):
        if has(state.now.highs, i):
            return FAILED
        if not has(state.now.lows, i):
            set_label(state, i, False, False)
    return CONSISTENT


cdef int prune_within_total(State* state, Point limit, int fewest) except RAISED nogil:
    cdef Edge edge
    cdef bint limits_count = limit.count < most_intervals(&state.blocks.span)
    if limits_count and (limit.count == fewest
                         or lemma_fails_for_lows(&state.blocks.span, state.limits.max_lows)):
        return UNDECIDED
    cdef int status = edge_at_count(state, limit.count, &edge)
    if status != CONSISTENT:
        return status
    if limits_count and (limit.count == edge.fewest or (limit.count == edge.most and edge.price)):
        return UNDECIDED
    if not limits_count and edge.price:
        return UNDECIDED
    return prune_at(state, edge.memo, limit.total + <int64_t>edge.price * limit.count - edge.cost)


cdef int prune_by_blocks(State* state) except RAISED nogil:
    """It may have pruned some values even if it gives FAILED or UNDECIDED."""
    cdef Point limit = limit_of(state)
    cdef bint limits_count = limit.count < most_intervals(&state.blocks.span)
    cdef bint limits_total = limit.total < state.blocks.span.size
    cdef RuledMemo* memo = memo_for(state, FEWEST if limits_count else REACHABLE)
    cdef int status = repair(state, memo, FORWARD)
    if status != CONSISTENT:
        return status
    if memo.keys[FORWARD] > limit.count or rest_before_span(state) == FAILED:
        return FAILED
    if limits_total:
        return prune_within_total(state, limit, <int>memo.keys[FORWARD])
    status = repair(state, memo, BACKWARD)
    if status != CONSISTENT:
        return status
    return prune_at(state, memo, limit.count - memo.keys[FORWARD])


cdef int find_minima(State* state) except RAISED nogil:
    """Sets those of the level, which must have a solution; or gives UNDECIDED."""
    cdef RuledMemo* memo = memo_for(state, FEWEST)
    cdef int status = repair(state, memo, FORWARD)
    cdef int running = state.blocks.span.is_running
    cdef Point limit = limit_of(state)
    cdef Point found = Point(<int>memo.keys[FORWARD], running)
    cdef Edge edge
    if status == CONSISTENT and state.rule.weighted:
        status = edge_at_count(state, limit.count, &edge)
        if status == CONSISTENT:
            found.total = <int>(edge.cost - <int64_t>edge.price * limit.count)
        if status == CONSISTENT and limit.total < state.blocks.span.size:
            status = least_count_within(state, limit.total, found.count, &found.count)
    if status == CONSISTENT:
        state.level.least = Point(found.count - running, found.total - running)
    return status
