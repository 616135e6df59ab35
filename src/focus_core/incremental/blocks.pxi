# The priced pass under the rules, one block of the span at a time.
#
# All that a pass carries over the edge of a block is its *checkpoint*: `ready`, `stopped` and
# `done` at the last `reach` places, less the least of them. So a change is followed only until a
# checkpoint comes out as it was, where the values differ from the old ones by a constant.
#
# A block is worked on as a small span of its own, with a margin on each side that is not an end:
#
#     V1 N V0 | reach | the block | reach | V0 N V1
#
# The pass from one side starts with that margin filled in from its checkpoint. Where an interval
# may have any length, the starts before the reach are *folded*: Vk is the cheapest that has k N's
# after it, and the margin has made-up labels to match.
#
# Needs engines/rules/label_pass.pxi, and all that it needs.

cdef struct Local:
    LabelPass ways[2]
    int margins[2]  # by way: the one that it begins with
    int first       # the block's first position in the span
    int length
    Arena arena     # what is left of the scratch memory


cdef inline int checkpoint_size(const Blocks* blocks) noexcept nogil:
    return 3 * (blocks.reach + 1) + blocks.folded


cdef inline int margin_of(const Blocks* blocks) noexcept nogil:
    return blocks.reach + max(2 * blocks.folded - 1, 0)


cdef inline int along(const Blocks* blocks, int way, int block) noexcept nogil:
    return blocks.count - 1 - block if way == BACKWARD else block


cdef inline bint is_never(Number key) noexcept nogil:
    return key >= NEVER // 2


cdef Span span_around(const Blocks* blocks, const Local* local) noexcept nogil:
    cdef Span span = blocks.span
    span.size = local.margins[FORWARD] + local.length + local.margins[BACKWARD]
    if blocks.folded:
        span.usual.longest = span.at_start.longest = span.at_end.longest = span.size + 2
    if local.margins[FORWARD]:
        span.at_start = span.usual
        span.first_pause = span.max_rest
    if local.margins[BACKWARD]:
        span.at_end = span.usual
        span.last_pause = span.max_rest
    return span


cdef inline uint64_t eight_from(const uint64_t* bits, Py_ssize_t i, Py_ssize_t n) noexcept nogil:
    """As bytes. Those from n on mean nothing."""
    cdef const uint8_t* at = <const uint8_t*>bits + (i >> 3)
    cdef unsigned pair = at[0] | (at[1] << 8 if (i | 7) + 1 < n else 0)
    return as_bytes(<uint8_t>(pair >> (i & 7)))


cdef void read_decided(const State* state, int way, int first, int count,
                       uint8_t* bars) noexcept nogil:
    """Of positions along the way. Only a running interval lies outside the sequence."""
    cdef const LabelSets* sets = &state.decided[way]
    cdef int k
    cdef int start = max(first, 0)
    cdef int stop = min(first + count, state.n)
    cdef uint64_t eight
    for k in range(start, stop, 8):
        eight = (NOT_LOW * eight_from(sets.highs, k, state.n)
                 + NOT_HIGH * eight_from(sets.lows, k, state.n))
        memcpy(bars + k - first, &eight, 8)
    if first < start:
        bars[0] = NOT_LOW
    if stop < first + count:
        bars[count - 1] = NOT_LOW


cdef void find_block(State* state, Local* local, int block) noexcept nogil:
    cdef const Blocks* blocks = &state.blocks
    cdef bint is_last = block == blocks.count - 1
    local.first = block << blocks.shift
    local.length = blocks.span.size - local.first if is_last else 1 << blocks.shift
    local.margins[FORWARD] = margin_of(blocks) if block else 0
    local.margins[BACKWARD] = 0 if is_last else margin_of(blocks)
    local.arena = Arena(<char*>state.scratch, <char*>state.scratch + state.scratch_size, 0, False)


cdef int lay_way(State* state, Local* local, int way) except RAISED nogil:
    """Takes the arrays of one pass, and charts its labels."""
    cdef const Blocks* blocks = &state.blocks
    cdef Span span = span_around(blocks, local)
    cdef LabelPass* c = &local.ways[way]
    cdef int k
    cdef int before = local.margins[way]
    cdef int after = local.margins[1 - way]
    cdef int real_before = min(before, blocks.reach)
    cdef int real_after = min(after, blocks.reach)
    cdef int first = blocks.span.first + local.first
    if way == BACKWARD:
        first = state.n - first - local.length
        span = mirrored(span)
    take_pass(c, span, numbers(&local.arena, 2 * span.size + 16), &local.arena)
    c.bars = <uint8_t*>take(&local.arena, span.size + 9)  # labels are written eight at a time
    read_decided(state, way, first - real_before, real_before + local.length + real_after,
                 c.bars + before - real_before)
    for k in range(before - real_before):
        c.bars[k] = NOT_HIGH * (k % 2)
    for k in range(after - real_after):
        c.bars[span.size - 1 - k] = NOT_HIGH * (k % 2)
    c.bars[span.size] = 0
    chart(c, state.limits.max_lows)
    return 0


cdef void resume(const Blocks* blocks, LabelPass* c, int margin,
                 const int64_t* checkpoint) noexcept nogil:
    """Fills in the margin."""
    cdef int k
    cdef int places = blocks.reach + 1
    cdef int made_up = margin - blocks.reach
    cdef Number passed = margin * c.weights.per_position
    for k in range(made_up):
        c.ready[k] = c.stopped[k] = c.done[k] = NEVER
    for k in range(blocks.folded):
        c.ready[made_up - 1 - 2 * k] = checkpoint[3 * places + k] - passed
    for k in range(places):
        c.ready[made_up + k] = checkpoint[k] - passed
    memcpy(c.stopped + made_up, checkpoint + places, places * sizeof(Number))
    memcpy(c.done + made_up, checkpoint + 2 * places, places * sizeof(Number))
    if not c.span.has_max_rest:  # one stop stands for all from which the pause could come
        c.stopped[0] = c.done[made_up]


cdef void fold_starts(const State* state, const LabelPass* c, int stop, Number passed,
                      Number* folded) noexcept nogil:
    """Those before `stop`. One with more N's after it is kept only if it is cheaper."""
    cdef Number cheapest = NEVER // 2
    cdef int k, start, lows = 0
    for k in range(state.blocks.folded):
        folded[k] = NEVER
    for start in range(stop - 1, -1, -1):
        if c.bars[start] & NOT_HIGH and state.limits.max_lows < state.n:
            lows += 1
            if lows == state.blocks.folded:
                break
        elif c.ready[start] + passed < cheapest:
            folded[lows] = cheapest = c.ready[start] + passed


cdef Number take_checkpoint(const State* state, const LabelPass* c, int edge,
                            Number* checkpoint) noexcept nogil:
    """Gives the least of its keys, which it takes off all."""
    cdef int k
    cdef int places = state.blocks.reach + 1
    cdef int first = edge - state.blocks.reach
    cdef Number base = NEVER
    cdef Number passed = edge * c.weights.per_position
    for k in range(places - 1):
        checkpoint[k] = c.ready[first + k] + passed
    checkpoint[places - 1] = NEVER
    memcpy(checkpoint + places, c.stopped + first, places * sizeof(Number))
    memcpy(checkpoint + 2 * places, c.done + first, places * sizeof(Number))
    if state.blocks.folded:
        fold_starts(state, c, first, passed, checkpoint + 3 * places)
    for k in range(checkpoint_size(&state.blocks)):
        base = min(base, checkpoint[k])
    for k in range(checkpoint_size(&state.blocks)):
        checkpoint[k] = NEVER if is_never(checkpoint[k]) else checkpoint[k] - base
    return base
