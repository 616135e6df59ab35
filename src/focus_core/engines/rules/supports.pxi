# Which values of a span are in a cover within the limits.
#
# At one price, a value's *witness* is the cheapest cover that has it. A witness that costs more
# than the limits would refutes the value. One that is within both limits supports it. Any other
# rules out the prices at which it is cheap enough, and by the price lemma the value is supported
# once none is left between the two slopes around max_count. Where the lemma fails for lows, none
# must be left at all.
#
# Needs search.pxi, affordable.pxi and witnesses.pxi. Gives `Supports`, and two ways to find them.

cdef struct Supports:
    Search* search
    LabelPass backward
    int* first_with_room  # as LabelPass.first, with one low fewer; NULL if no low is allowed
    uint8_t* found        # the bits N and P, by position of the span; only a U's mean anything
    Cases witnesses

# The prices that may yet refute a value.
cdef struct Doubt:
    int position
    int label
    int least, most


cdef int start_supports(Supports* s, Search* search) except RAISED nogil:
    cdef Arena* arena = &search.problem.arena
    cdef int i
    cdef int size = search.span.size
    cdef int max_lows = search.problem.limits.max_lows
    s.search = search
    s.first_with_room = NULL
    s.found = <uint8_t*>take(arena, size + 1)
    take_pass(&s.backward, mirrored(search.span), search.forward.older[0], arena)
    cdef const uint8_t* ahead = search.forward.bars
    cdef uint8_t* back = s.backward.bars
    for i in range(size):
        back[i] = ahead[size - 1 - i] & (NOT_LOW | NOT_HIGH)
    chart(&s.backward, max_lows)
    if max_lows:
        s.first_with_room = integers(arena, size + 1)
        fill_first(&search.forward, max_lows - 1, s.first_with_room)
    return 0


cdef int pass_both_ways(Supports* s, int price) except RAISED nogil:
    cdef const LabelPass* c = &s.search.forward
    pass_at(s.search, price)
    run_pass(&s.backward, c.weights, &s.search.problem.poller)
    check(s.backward.done[c.span.size] == c.done[c.span.size], "both ways find one least key")
    return 0


cdef int renew_witnesses(Supports* s) except RAISED nogil:
    find_witnesses(&s.search.forward, &s.backward, s.first_with_room, s.witnesses)
    return poll(&s.search.problem.poller, 8 * s.search.span.size)


cdef inline Number witness_of(const Supports* s, int position, int label) noexcept nogil:
    return (s.witnesses.as_between if label == P else s.witnesses.as_outside)[position]


cdef int support_at_one_price(Supports* s, int price, Point limit,
                              bint any_count) except RAISED nogil:
    """By the covers whose key is at most the limit's, or that cost no more with `any_count`."""
    pass_both_ways(s, price)
    cdef const LabelPass* c = &s.search.forward
    cdef Number allowed = (limit.total * c.weights.per_position
                           + limit.count * c.weights.per_interval)
    cdef int i
    if any_count:
        allowed = (limit.total + <int64_t>price * limit.count + 1 << c.weights.low_bits) - 1
    mark_affordable(c, &s.backward, s.first_with_room, allowed, s.found, s.search.problem.arena)
    if CHECKED:
        take_witnesses(&s.witnesses, &s.backward, &s.search.problem.arena)
        renew_witnesses(s)
        for i in range(c.span.size):
            check(c.bars[i] & (NOT_LOW | NOT_HIGH) or s.found[i] == (
                N * (witness_of(s, i, N) <= allowed) + P * (witness_of(s, i, P) <= allowed)),
                "a value is affordable exactly if its witness is")
    return poll(&s.search.problem.poller, 2 * c.span.size)


cdef inline bint stays_in_doubt(const Supports* s, Point limit, Doubt* doubt) noexcept nogil:
    """The prices at which its witness is cheap enough leave the doubt."""
    cdef Point witness = cover_of(s.search, witness_of(s, doubt.position, doubt.label))
    cdef int more = witness.count - limit.count
    cdef int shorter = limit.total - witness.total
    if witness.count < 0 or <int64_t>s.backward.weights.price * more > shorter:
        return False
    if more > 0:
        doubt.least = max(doubt.least, shorter // more + 1)
    else:
        doubt.most = min(doubt.most, (shorter + 1) // more if shorter < 0 else -1)
    if doubt.least > doubt.most:
        s.found[doubt.position] |= doubt.label
    return doubt.least <= doubt.most


cdef int support_between(Supports* s, int cheapest, int dearest, Point limit) except RAISED nogil:
    """The two prices are the slopes after and before limit.count."""
    cdef int i, label, price, kept
    cdef int count = 0
    cdef int size = s.search.span.size
    take_witnesses(&s.witnesses, &s.backward, &s.search.problem.arena)
    pass_both_ways(s, cheapest)
    renew_witnesses(s)
    # One price decides a high, and at a corner a best cover supports one value of each variable.
    cdef Doubt* doubts = <Doubt*>take(&s.search.problem.arena, (size + 1) * sizeof(Doubt))
    memset(s.found, 0, size)
    for i in range(size):
        for label in range(N, N if s.search.forward.bars[i] & (NOT_LOW | NOT_HIGH) else P + 1):
            doubts[count] = Doubt(i, label, cheapest, dearest)
            if label == N and lemma_fails_for_lows(&s.search.span,
                                                   s.search.problem.limits.max_lows):
                doubts[count].least = 0
                doubts[count].most = s.search.dearest
            count += stays_in_doubt(s, limit, doubts + count)
            check(count <= i + 1, "a U has one doubt at most")
    while count:
        price = s.search.dearest
        kept = 0
        for i in range(count):
            price = min(price, doubts[i].most)
        pass_both_ways(s, price)
        renew_witnesses(s)
        for i in range(count):
            doubts[kept] = doubts[i]
            kept += stays_in_doubt(s, limit, doubts + kept)
        count = kept
    return 0
