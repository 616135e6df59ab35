# The costs of one span, for WIDTH rows side by side, in either direction.
#
# Gives a Work, filled in by read_span, chart and mirror, and all that the pass and its cases need.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from focus_core.memory.arena cimport Arena, take
from focus_core.common.problem cimport Rule, has_max_rest
from focus_core.common.spans cimport (
    Span, first_start, first_stop, last_start, mirrored, position_in, span_at,
)
from focus_core.costs.task cimport LARGEST_COST, Answers, Shape, Task, View, shape_of

cdef enum:
    KEEPS_PLACES = 1

cdef struct CostPass:
    Span span
    Py_ssize_t rest, way  # 1, or -1 on the mirrored span
    # Position p is at [way * p]. Each is infinite where the bounds forbid it.
    Number* high     # high, and so covered
    Number* idle     # low and covered
    Number* inner    # the lesser of those that may lie between the ends of an interval
    Number* outside
    Number* start
    Number surcharge  # on each start, to break ties
    # By place, in the pass's own direction.
    int* first       # the starts of an interval that stops there
    int* last
    Number* rested   # the sum of `outside` over the rest before it
    Number* between  # the sum of `inner` after the last start of a stop there, but for its end
    Number* ready
    Number* stopped  # NULL if not wanted
    Number* done
    Place* start_of  # the best start for `stopped`, and the best stop for `done`; NULL if mirrored
    Place* stop_of
    Number* older[2]
    Place* older_places[2]
    Shape shape
    Number* states
    Py_ssize_t kept

# Of the schedule that is marked in a row.
cdef struct Tally:
    int starts, blocks   # before and after those that touch are joined
    bint has_free_start
    double size          # of the sums on its way

cdef struct Work:
    const Task* task
    const Answers* answers
    Py_ssize_t rows[WIDTH]
    Poller* poller
    CostPass forward, backward
    Number left_out  # the cost of the positions that the span leaves out
    int span_index   # that the passes hold
    Tally tallies[WIDTH]
    Py_ssize_t marked_start, marked_stop, marked_lows  # the interval that was marked last


cdef inline Number never() noexcept nogil:
    return each(INFINITY)


cdef inline Number zero() noexcept nogil:
    return each(0)


cdef inline Place place(Py_ssize_t i) noexcept nogil:
    return each(<double>i)


cdef inline Number plus(Number a, Number b) noexcept nogil:
    return a + b


cdef inline double* of_row(const Number* numbers, int k) noexcept nogil:
    """Those of row k, at every WIDTH-th entry."""
    return <double*>numbers + k


cdef inline Py_ssize_t slot(const CostPass* _c, Py_ssize_t p) noexcept nogil:
    return p


cdef inline Number high_at(const CostPass* c, Py_ssize_t p) noexcept nogil:
    return c.high[c.way * p]


cdef inline Number idle_at(const CostPass* c, Py_ssize_t p) noexcept nogil:
    return c.idle[c.way * p]


cdef inline Number inner_at(const CostPass* c, Py_ssize_t p) noexcept nogil:
    return c.inner[c.way * p]


cdef inline Number outside_at(const CostPass* c, Py_ssize_t p) noexcept nogil:
    return c.outside[c.way * p]


cdef inline Number paused_at(const CostPass* c, Py_ssize_t p) noexcept nogil:
    return outside_at(c, p)


cdef inline int first_stop_at(const CostPass* c, Py_ssize_t start) noexcept nogil:
    return first_stop(&c.span, <int>start)


cdef inline Number rested_at(const CostPass* c, Py_ssize_t p) noexcept nogil:
    return c.rested[p]


cdef inline Number between_at(const CostPass* c, Py_ssize_t stop) noexcept nogil:
    return c.between[stop]


cdef inline Step step_at(CostPass* c, Py_ssize_t p) noexcept nogil:
    cdef Step step
    cdef Number high = high_at(c, p)
    cdef Number start = c.start[c.way * p] + c.surcharge
    step.rested = c.rested[p]
    step.outside = outside_at(c, p)
    if c.way > 0:
        step.opening = high + start
        step.alone = zero()
        step.tail = c.between[p + 1] + high
    else:  # a mirrored interval ends with its start
        step.opening = high
        step.alone = start
        step.tail = c.between[p + 1] + (high + start)
    step.first = c.first[p + 1]
    step.last = c.last[p + 1]
    return step


cdef inline Number settled(CostPass* c, Py_ssize_t e, Number stopped, Number done, Place start,
                           Place stop) noexcept nogil:
    if c.stopped:
        c.stopped[e] = stopped
    if c.start_of:
        c.start_of[e] = start
        c.stop_of[e] = stop
    return done


cdef inline Number* numbers(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <Number*>take(arena, count * sizeof(Number))


cdef int take_pass(CostPass* c, const Work* w, Arena* arena, int way) except RAISED nogil:
    cdef const Rule* rule = &w.task.rule
    cdef Py_ssize_t k, window, places = w.task.n + 2
    c.way = way
    c.shape = shape_of(rule, w.task.n)
    c.kept = -1
    c.first = <int*>take(arena, 2 * places * sizeof(int))
    c.last = c.first + places
    c.rested = numbers(arena, places)
    c.between = numbers(arena, places)
    c.ready = numbers(arena, places)
    c.done = numbers(arena, places)
    c.done[0] = zero()
    c.surcharge = zero()
    c.stopped = NULL
    c.start_of = NULL
    c.states = NULL
    if w.answers.if_high or has_max_rest(rule):
        c.stopped = numbers(arena, places)
    if way > 0:
        c.start_of = numbers(arena, places)
        c.stop_of = numbers(arena, places)
        c.stop_of[0] = place(0)
        for k in range(1 + has_max_rest(rule)):
            window = min(rule.rules.max_rest if k else rule.max_length, places) + 2
            c.older[k] = numbers(arena, window)
            c.older_places[k] = numbers(arena, window)
    if c.shape.lows and way > 0:
        c.states = numbers(arena, places * c.shape.lengths * (c.shape.lows + 1))
    return 0


cdef int take_passes(Work* w, Arena* arena) except RAISED nogil:
    cdef CostPass* c = &w.forward
    cdef Py_ssize_t size = w.task.n + 1
    take_pass(c, w, arena, 1)
    c.high = numbers(arena, size)
    c.outside = numbers(arena, size)
    c.start = numbers(arena, size)
    c.idle = NULL
    c.inner = c.high
    if w.task.rule.max_lows:
        c.idle = numbers(arena, size)
        if not c.shape.lows:
            c.inner = numbers(arena, size)
    if w.answers.if_high:
        w.backward = c[0]
        take_pass(&w.backward, w, arena, -1)
    return 0


cdef inline const char* at(View view, Py_ssize_t row, Py_ssize_t i) noexcept nogil:
    return view.data + row * view.row_stride + i * view.stride


cdef inline Number costs_at(const Work* w, View view, Py_ssize_t i) noexcept nogil:
    if view.row_stride == 0:
        return each((<const double*>at(view, 0, i))[0])
    return gathered(<const double*>at(view, w.rows[0], i),
                    <const double*>at(view, w.rows[min(1, WIDTH - 1)], i),
                    <const double*>at(view, w.rows[min(2, WIDTH - 1)], i),
                    <const double*>at(view, w.rows[WIDTH - 1], i))


cdef inline bint read_bounds(const Work* w, int k, Py_ssize_t first, Py_ssize_t stop,
                             Py_ssize_t position) noexcept nogil:
    """Of row k from that position on, as the costs of a high and a low. False if one is crossed."""
    cdef double[2] forbidden = [0, INFINITY]
    cdef View lo = w.task.lo
    cdef View hi = w.task.hi
    cdef const char* least_at = at(lo, w.rows[k], position)
    cdef const char* most_at = at(hi, w.rows[k], position)
    cdef double* high = of_row(w.forward.high, k)
    cdef double* low = of_row(w.forward.outside, k)
    cdef int64_t least, most, threshold = w.task.rule.threshold
    cdef Py_ssize_t i
    cdef bint is_crossed = False
    for i in range(stop - first):
        least = (<const int64_t*>(least_at + i * lo.stride))[0]
        most = (<const int64_t*>(most_at + i * hi.stride))[0]
        high[WIDTH * (first + i)] = forbidden[<int>(most <= threshold)]
        low[WIDTH * (first + i)] = forbidden[<int>(least > threshold)]
        is_crossed |= least > most
    return not is_crossed


cdef bint read_span(Work* shared, int index) noexcept nogil:
    """Whether all bounds are in order and all costs in range."""
    cdef Work w = shared[0]  # copies that the stores cannot alias
    cdef Task t = w.task[0]
    cdef CostPass c = w.forward
    cdef Span span = span_at(&t.rule, t.n, index)
    cdef Number high, covered, start
    cdef Number size = zero()
    cdef Number left_out = zero()
    cdef Py_ssize_t i, position
    cdef Py_ssize_t wrapped = t.n - span.first
    cdef Py_ssize_t stop = t.n + span.is_running
    cdef bint is_crossed = False
    cdef int k
    if span.is_running:
        c.high[0] = zero()
        c.start[0] = zero()
        c.outside[0] = never()
        c.inner[0] = zero()
        if c.idle:
            c.idle[0] = never()
    for k in range(WIDTH):
        is_crossed |= not read_bounds(shared, k, span.is_running, wrapped, max(span.first, 0))
        is_crossed |= not read_bounds(shared, k, wrapped, stop, 0)
    for i in range(span.is_running, stop):
        position = position_in(&span, t.n, i)
        high = costs_at(&w, t.high_cost, position)
        start = costs_at(&w, t.start_cost, position)
        covered = costs_at(&w, t.covered_cost, position)
        size += magnitude(high) + magnitude(covered) + magnitude(start)  # NaN stays
        high += covered + c.high[i]
        c.high[i] = high
        c.start[i] = start
        if c.idle:
            c.idle[i] = covered + c.outside[i]
        if c.inner != c.high:
            c.inner[i] = least(covered + c.outside[i], high)
    for i in range(span.size, stop):
        left_out += c.outside[i]
    shared.left_out = left_out
    shared.forward.span = span
    shared.span_index = index
    for k in range(WIDTH):
        is_crossed |= not of_row(&size, k)[0] <= 3 * LARGEST_COST * (t.n + 1)
    return not is_crossed


cdef inline void sums_before(Number* sums, const Number* values, Py_ssize_t way, Py_ssize_t floor,
                             Py_ssize_t stop, Py_ssize_t width) noexcept nogil:
    """sums[x], up to x = stop, is that of the `width` values before x, but none before `floor`.

    Each is a tail of one block of that width and a head of the next, so nothing is subtracted.
    """
    cdef Py_ssize_t x, block = floor
    cdef Number running
    fill(sums, (stop if width <= 0 else min(floor + width, stop)) + 1, zero())
    while width > 0 and block < stop:
        running = zero()
        for x in range(block + 1, min(block + width, stop) + 1):
            running += values[way * (x - 1)]
            sums[x] += running
        running = zero()
        for x in range(block + width - 1, block - 1, -1):
            if x + width < stop:
                sums[x + width + 1] = running
            if x < stop:
                running += values[way * x]
        block += width


cdef void chart(CostPass* c) noexcept nogil:
    """Fills in what goes by place and no pass changes."""
    cdef Span span = c.span  # a copy that the stores cannot alias
    cdef int p, size = span.size
    c.rest = min(span.rest, size)
    for p in range(size + 1):
        c.first[p] = first_start(&span, p)
        c.last[p] = last_start(&span, p)
    sums_before(c.rested, c.outside, c.way, 0, size, c.rest)
    for p in range(span.first_pause + 1, c.rest + 1):  # no interval fits before such a start
        c.rested[p] = never()
    sums_before(c.between + 1, c.inner, c.way, 1, size - 1,
                0 if c.shape.lows else span.usual.shortest - 2)
    c.between[size] = zero()
    for p in range(max(c.last[size], 0) + 1, 0 if c.shape.lows else size - 1):
        c.between[size] += inner_at(c, p)


cdef void mirror(Work* w) noexcept nogil:
    cdef CostPass* c = &w.backward
    cdef Py_ssize_t last = max(w.forward.span.size - 1, 0)
    c.span = mirrored(w.forward.span)
    c.high = w.forward.high + last
    c.inner = w.forward.inner + last
    c.outside = w.forward.outside + last
    c.start = w.forward.start + last
    c.idle = w.forward.idle + last if w.forward.idle else NULL
    chart(c)
