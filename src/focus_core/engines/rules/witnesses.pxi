# The least key of a cover with each position high, and with it low: the two *witnesses*.
#
# Needs label_pass.pxi and passes/cases.pxi.


cdef int take_witnesses(Cases* w, const LabelPass* c, Arena* arena) except RAISED nogil:
    cdef Py_ssize_t places = c.span.size + 1
    w.as_first = numbers(arena, places)
    w.as_last = numbers(arena, places)
    w.as_between = numbers(arena, places)
    w.as_outside = numbers(arena, places)
    w.ending = numbers(arena, places)
    w.reach = integers(arena, places)
    w.scratch[0] = c.older[0]
    w.scratch[1] = c.older[1]
    return 0


cdef void find_witnesses(const LabelPass* shared, const LabelPass* mirror, int* first_with_room,
                         Cases w) noexcept nogil:
    """Those of the highs end up in as_between, and those of the lows in as_outside."""
    cdef LabelPass c = shared[0]
    cdef Py_ssize_t i, size = c.span.size
    find_ends_and_outside(&c, mirror, w)
    for i in range(size):
        w.as_between[i] = min(w.as_first[i], w.as_last[i])
    lower_between(&c, mirror, w, w.as_between)
    if first_with_room:  # a low also fits between the ends of an interval with room for one
        c.first = first_with_room
        starts = sliding_over(c.ready, c.older[0], NULL)
        for i in range(size if c.span.usual.shortest > 2 else 0):
            w.as_last[i] = (slide(&c, &starts, FREELY, c.first[i + 1], c.last[i + 1] + 1)
                            + between_at(&c, i + 1) + mirror.ready[size - i - 1])
        lower_between(&c, mirror, w, w.as_outside)


cdef inline bint lemma_fails_for_lows(const Span* span, int max_lows) noexcept nogil:
    """The price lemma's proof trims a low off an interval's end, which makes a pause longer."""
    return span.has_max_rest and max_lows > 0 and span.usual.shortest == 1
