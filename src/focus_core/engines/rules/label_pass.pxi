# The labels of one span in either direction, as the costs of the priced pass. A cost is a cover's
# key, or NEVER and more. An interval pays for its positions at its two ends, by their difference.
#
# With keys of total + count, min_length 2 and rest 2, where "-" is no cover:
#
#     labels    P U U U P
#     done    0 - 3 4 5 6      the last P cannot have an interval of its own after [0, 2)
#     ready   0 - - - 3 -
#
# Gives a LabelPass, filled in by `chart`, and all that passes/pass.pxi and passes/cases.pxi need.

cdef extern from *:
    const int64_t NEVER "((int64_t)1 << 60)"  # above every key, and seven can be added

cdef enum:
    KEEPS_PLACES = 0
    # What is barred at a position, as bits. The first two are its label, inverted.
    NOT_LOW = 1
    NOT_HIGH = 2
    UNRESTED = 4  # no stop is allowed a rest before it, as where a P lies between

ctypedef int64_t Number
ctypedef int Place

# A cover's key is total * per_position + count * per_interval. It orders by the cost at a price and
# then by count or, at the dearest price, by count and then by total. The second is in its low bits.
cdef struct Weights:
    int price
    int64_t per_position, per_interval
    int low_bits

cdef struct LabelPass:
    Span span
    Py_ssize_t rest
    Weights weights
    # By place, from 0 to span.size.
    uint8_t* bars    # of the position after it
    int* first       # the starts that an interval with this stop may have, both included
    int* last
    int* first_stop  # of the interval before a start here
    Number* ready
    Number* stopped
    Number* done
    Number* older[2]
    Place* older_places[2]

ctypedef LabelPass Pass


cdef inline Number never() noexcept nogil:
    return NEVER


cdef inline Number zero() noexcept nogil:
    return 0


cdef inline Number plus(Number a, Number b) noexcept nogil:
    return a + b


cdef inline Number least(Number a, Number b) noexcept nogil:
    return min(a, b)


cdef inline Place place(Py_ssize_t _i) noexcept nogil:
    return 0


cdef inline Place if_less(Number _a, Number _b, Place _x, Place _y) noexcept nogil:
    return 0


cdef inline Py_ssize_t slot(const LabelPass* _c, Py_ssize_t p) noexcept nogil:
    return p


cdef inline Number barred(const LabelPass* c, Py_ssize_t p, int bar) noexcept nogil:
    return (c.bars[p] & bar) * (NEVER // bar)


cdef inline Number inner_at(const LabelPass* _c, Py_ssize_t _p) noexcept nogil:
    return 0


cdef inline Number outside_at(const LabelPass* c, Py_ssize_t p) noexcept nogil:
    return barred(c, p, NOT_LOW)


cdef inline Number paused_at(const LabelPass* _c, Py_ssize_t _p) noexcept nogil:
    return 0


cdef inline int first_stop_at(const LabelPass* c, Py_ssize_t start) noexcept nogil:
    return c.first_stop[min(start, c.span.size)]


cdef inline Number rested_at(const LabelPass* c, Py_ssize_t p) noexcept nogil:
    return barred(c, p, UNRESTED)


cdef inline Number between_at(const LabelPass* c, Py_ssize_t _stop) noexcept nogil:
    return c.span.size * c.weights.per_position + c.weights.per_interval


cdef inline Step step_at(LabelPass* c, Py_ssize_t p) noexcept nogil:
    cdef Number as_end = barred(c, p, NOT_HIGH)
    cdef Number before = p * c.weights.per_position
    cdef Number closing = as_end + before + (c.weights.per_position + c.weights.per_interval)
    return Step(rested_at(c, p), as_end - before, closing, closing, outside_at(c, p),
                c.first[p + 1], c.last[p + 1])


cdef inline Number settled(LabelPass* c, Py_ssize_t e, Number stopped, Number done, Place _start,
                           Place _stop) noexcept nogil:
    c.stopped[e] = stopped
    return min(done, NEVER)


cdef inline Number* numbers(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <Number*>take(arena, count * sizeof(Number))


cdef inline int* integers(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <int*>take(arena, count * sizeof(int))


cdef int take_pass(LabelPass* c, Span span, Number* scratch, Arena* arena) except RAISED nogil:
    """`scratch` has two entries for each place, and a few more."""
    cdef Py_ssize_t places = span.size + 1
    c.span = span
    c.rest = span.rest
    c.weights.price = -1
    c.older[0] = scratch
    c.older[1] = scratch + places + 1
    c.older_places[0] = c.older_places[1] = NULL
    c.bars = <uint8_t*>take(arena, places)
    c.first_stop = integers(arena, places)
    c.first = integers(arena, places)
    c.last = integers(arena, places)
    c.ready = numbers(arena, places)
    c.stopped = numbers(arena, places)
    c.done = numbers(arena, places)
    c.bars[span.size] = 0
    c.ready[span.size] = NEVER
    c.stopped[0] = 0
    c.done[0] = 0
    return 0


cdef void fill_first(const LabelPass* shared, int max_lows, int* first) noexcept nogil:
    """For each stop, the first start within the lengths and the lows."""
    cdef LabelPass c = shared[0]  # a copy that the stores cannot alias
    cdef int* after_low = <int*>c.older[0]  # entry k is the place after N number k, from 1
    cdef Py_ssize_t lows = 0
    cdef int stop
    after_low[0] = first[0] = 0
    for stop in range(1, c.span.size + 1):
        after_low[lows + 1] = stop
        lows += (c.bars[stop - 1] & NOT_HIGH) // NOT_HIGH
        first[stop] = after_low[max(lows - max_lows, 0)]
    for stop in range(1, c.span.size + 1):  # apart, so that it takes several at a time
        first[stop] = max(first[stop], first_start(&c.span, stop))


cdef void chart(const LabelPass* shared, int max_lows) noexcept nogil:
    """Fills in what no price changes, from the labels in `bars`."""
    cdef LabelPass c = shared[0]
    cdef int p, after_high = 0
    fill_first(&c, max_lows, c.first)
    for p in range(c.span.size + 1):
        c.first_stop[p] = after_high
        after_high = max(after_high, (p + 1) * (c.bars[p] & NOT_LOW))
    for p in range(c.span.size + 1 if c.span.has_max_rest else 0):
        c.first_stop[p] = max(c.first_stop[p], first_stop(&c.span, p))
    for p in range(c.span.size + 1):
        c.last[p] = last_start(&c.span, p)
    for p in range(c.span.size + 1):
        c.bars[p] |= UNRESTED * (c.first_stop[p] > max(p - c.span.rest, 0))


cdef void run_between(const LabelPass* shared, Py_ssize_t begin, Py_ssize_t end) noexcept nogil:
    cdef LabelPass c = shared[0]
    if c.span.has_max_rest:
        sweep_between(&c, begin, end, True)
    else:
        sweep_between(&c, begin, end, False)


cdef inline int run_pass(LabelPass* c, Weights weights, Poller* poller) except RAISED nogil:
    c.weights = weights
    run_between(c, 0, c.span.size)
    return poll(poller, 2 * c.span.size)
