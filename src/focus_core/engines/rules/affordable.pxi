# Which values are in a cover whose key is at most `allowed`.
#
# It is a specialisation of passes/cases.pxi, which finds the least key of each. Here only the
# places where such a cover starts or stops an interval are looked at, and near the frontier those
# are few.
#
# Needs label_pass.pxi. Gives `mark_affordable`.

cdef enum:  # a position's cases, as bits
    OUTSIDE_ANY = 1
    COVERED = 2
    INNER_LOW = 4

cdef struct Places:
    int* at
    int count

# The stretches of one case. One from `left` to `right` costs before[left] + after[-right].
cdef struct Stretches:
    int case
    Places lefts, rights
    const Number* before
    const Number* after
    const int* first  # by right: the first left
    Number allowed


cdef inline int last_left(const LabelPass* c, int case, int right) noexcept nogil:
    if case != OUTSIDE_ANY:
        return c.last[right]
    return right if right == c.span.size else max(right - c.span.rest, 0)


cdef inline void flip_stretches(const LabelPass* c, Stretches s, Start* room,
                                uint8_t* flips) noexcept nogil:
    """Flips the case's bit at both ends of each part of their union.

    It goes from right to left. A left leaves the window once an earlier one is as cheap, or once it
    has been used, as any stretch from it to an earlier right lies within the one that used it.
    """
    cdef Window window = Window(room, 0, 0)
    cdef int r, left, right, last, stop
    cdef int inset = s.case == INNER_LOW
    cdef int flipped_from = c.span.size
    cdef int waiting = s.lefts.count
    cdef Number allowed
    for r in range(s.rights.count - 1, -1, -1):
        right = s.rights.at[r]
        while waiting and s.lefts.at[waiting - 1] >= s.first[right]:
            waiting -= 1
            admit(&window, Start(s.before[s.lefts.at[waiting]], -s.lefts.at[waiting], 0, 0))
        last = last_left(c, s.case, right)
        allowed = s.allowed - s.after[-right]
        stop = left = min(right - inset, flipped_from)
        while window.front < window.back:
            if -window.at[window.front].pos <= last:
                if <int64_t>least_key(&window) > allowed:
                    break
                left = min(inset - window.at[window.front].pos, stop)
            window.front += 1
        if left < stop:
            flips[left] ^= s.case
            flips[stop] ^= s.case
            flipped_from = left


cdef int mark_affordable(const LabelPass* shared, const LabelPass* mirrored,
                         const int* first_with_room,
                         Number allowed, uint8_t* found, Arena arena) except RAISED nogil:
    """Sets the bits N and P by position of the span. Both passes must have run."""
    cdef LabelPass c = shared[0]  # copies that the stores cannot alias
    cdef LabelPass mirror = mirrored[0]
    cdef int p
    cdef int cases = 0
    cdef int size = c.span.size
    cdef Places starts = Places(integers(&arena, size + 1), 0)
    cdef Places stops = Places(integers(&arena, size + 1), 1)
    cdef Start* room = <Start*>take(&arena, (size + 1) * sizeof(Start))
    cdef Number each = c.weights.per_position
    stops.at[0] = 0  # the two ends of the span bound a stretch outside too
    for p in range(size):
        starts.at[starts.count] = p
        stops.at[stops.count] = p + 1
        starts.count += c.ready[p] + p * each + mirror.stopped[size - p] <= allowed
        stops.count += (c.stopped[p + 1] + mirror.ready[size - p - 1]
                        + (size - p - 1) * each <= allowed)
    starts.at[starts.count] = size
    starts.count += 1

    memset(found, 0, size + 1)
    cdef Stretches inside = Stretches(COVERED, starts, stops, c.ready, mirror.ready + size, c.first,
                                      allowed - between_at(&c, 0))
    flip_stretches(&c, inside, room, found)
    if first_with_room:
        inside.case = INNER_LOW
        inside.first = first_with_room
        flip_stretches(&c, inside, room, found)
    flip_stretches(&c, Stretches(OUTSIDE_ANY, stops, starts, c.stopped, mirror.stopped + size,
                                 c.first_stop, allowed), room, found)
    for p in range(size):
        cases ^= found[p]
        found[p] = (cases & (OUTSIDE_ANY | INNER_LOW) > 0) * N + (cases & COVERED > 0) * P
    return 0
