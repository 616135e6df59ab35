# Which values of a span are in a cover within the limits.
#
# At one price, a value's *witness* is the cheapest cover that has it. A witness that costs more
# than the limits would refutes the value. One that is within both limits supports it. Any other
# rules out the prices at which it is cheap enough, and by the price lemma the value is supported
# once none is left between the two slopes around max_count. Where the lemma fails for lows, none
# must be left at all.
#
# Needs search.pxi, affordable.pxi and passes/cases.pxi. Gives `Supports`, and two ways to find
# them.

cdef struct Supports:
    Search* search
    LabelPass backward
    int* first_with_room  # as LabelPass.first, with one low fewer; NULL if no low is allowed
    uint8_t* found        # the bits N and P, by position of the span; only a U's mean anything
    Cases witnesses       # as_outside ends up with those of the lows, and as_between of the highs

# The prices that may yet refute a value.
cdef struct Doubt:
    int position
    int label
    int least, most


cdef inline bint lemma_fails_for_lows(const Search* search) noexcept nogil:
    """Its proof trims a low off an interval's end, which makes a pause longer."""
    return (search.span.has_max_rest and search.problem.limits.max_lows > 0
            and search.span.usual.shortest == 1)


cdef int start_supports(Supports* s, Search* search) except RAISED nogil:
    cdef Arena* arena = &search.problem.arena
    cdef int i, size = search.span.size, max_lows = search.problem.limits.max_lows
    s.search, s.first_with_room, s.found = search, NULL, <uint8_t*>take(arena, size + 1)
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


cdef int take_witnesses(Supports* s) except RAISED nogil:
    cdef Arena* arena = &s.search.problem.arena
    cdef Cases* w = &s.witnesses
    cdef Py_ssize_t places = s.search.span.size + 1
    w.as_first, w.as_last = numbers(arena, places), numbers(arena, places)
    w.as_between, w.as_outside = numbers(arena, places), numbers(arena, places)
    w.ending, w.reach = numbers(arena, places), integers(arena, places)
    w.scratch[0], w.scratch[1] = s.backward.older[0], s.backward.older[1]
    return 0


cdef int find_witnesses(Supports* s) except RAISED nogil:
    cdef LabelPass c = s.search.forward
    cdef Cases w = s.witnesses
    cdef Py_ssize_t i, size = c.span.size
    find_ends_and_outside(&c, &s.backward, w)
    for i in range(size):
        w.as_between[i] = min(w.as_first[i], w.as_last[i])
    lower_between(&c, &s.backward, w, w.as_between)
    if s.first_with_room:  # a low also fits between the ends of an interval with room for one
        c.first, starts = s.first_with_room, sliding_over(c.ready, c.older[0], NULL)
        for i in range(size if c.span.usual.shortest > 2 else 0):
            w.as_last[i] = (slide(&c, &starts, FREELY, c.first[i + 1], c.last[i + 1] + 1)
                            + between_at(&c, i + 1) + s.backward.ready[size - i - 1])
        lower_between(&c, &s.backward, w, w.as_outside)
    return poll(&s.search.problem.poller, 8 * size)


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
        take_witnesses(s)
        find_witnesses(s)
        for i in range(c.span.size):
            check(c.bars[i] & (NOT_LOW | NOT_HIGH) or s.found[i] == (
                N * (witness_of(s, i, N) <= allowed) + P * (witness_of(s, i, P) <= allowed)),
                "a value is affordable exactly if its witness is")
    return poll(&s.search.problem.poller, 2 * c.span.size)


cdef inline bint stays_in_doubt(const Supports* s, Point limit, Doubt* doubt) noexcept nogil:
    """The prices at which its witness is cheap enough leave the doubt."""
    cdef Point witness = cover_of(s.search, witness_of(s, doubt.position, doubt.label))
    cdef int more = witness.count - limit.count, shorter = limit.total - witness.total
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
    cdef int i, label, price, kept, count = 0, size = s.search.span.size
    take_witnesses(s)
    pass_both_ways(s, cheapest)
    find_witnesses(s)
    # One price decides a high, and at a corner a best cover supports one value of each variable.
    cdef Doubt* doubts = <Doubt*>take(&s.search.problem.arena, (size + 1) * sizeof(Doubt))
    memset(s.found, 0, size)
    for i in range(size):
        for label in range(N, N if s.search.forward.bars[i] & (NOT_LOW | NOT_HIGH) else P + 1):
            doubts[count] = Doubt(i, label, cheapest, dearest)
            if label == N and lemma_fails_for_lows(s.search):
                doubts[count].least, doubts[count].most = 0, s.search.dearest
            count += stays_in_doubt(s, limit, doubts + count)
            check(count <= i + 1, "a U has one doubt at most")
    while count:
        price, kept = s.search.dearest, 0
        for i in range(count):
            price = min(price, doubts[i].most)
        pass_both_ways(s, price)
        find_witnesses(s)
        for i in range(count):
            doubts[kept] = doubts[i]
            kept += stays_in_doubt(s, limit, doubts + kept)
        count = kept
    return 0
