# The costs of one span, for WIDTH rows side by side, and the pass over them in either direction.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from focus_core.common.arena cimport Arena, take
from focus_core.common.checks cimport check
from focus_core.common.polling cimport Poller, poll
from focus_core.common.problem cimport BAD_INPUT, CONSISTENT, RAISED
from focus_core.common.spans cimport (
    Span, first_start, last_start, mirrored, position_in, span_at, span_count,
)
from focus_core.costs.task cimport (
    LARGEST_COST, Task, View, binding_lows, has_no_longest, lengths_told_apart,
)

cdef struct Course:
    Span span
    Py_ssize_t rest, way  # 1, or -1 on the mirrored span
    # Position p is at [way * p]. Each is infinite where the bounds forbid it.
    Number* high     # high, and so covered
    Number* idle     # low and covered
    Number* inner    # the lesser of those that may lie between the ends of an interval
    Number* outside
    Number* start
    double surcharge  # on each start
    # By place, in the course's own direction.
    Number* rested    # the sum of `outside` over the rest before it
    Number* between   # the sum of `inner` after the last start of a stop there, but for its end
    Number* ready
    Number* stopped   # the best interval that stops there, and all before; NULL if not wanted
    Number* start_of  # its start, or -1 if it is better to have none; NULL if not wanted
    Number* older
    Number* older_starts
    # Where lows are counted; see lows.pxi.
    Number* states
    Py_ssize_t kept   # a mask for the places whose states are kept
    int lows, lengths
    bint saturates

cdef struct Work:
    const Task* task
    Py_ssize_t rows[WIDTH]
    Poller* poller
    Course forward, backward
    Number left_out  # the cost of the positions that the span leaves out
    Py_ssize_t marked_start, marked_stop, marked_lows  # the interval that was marked last


cdef inline Number never() noexcept nogil:
    return each(INFINITY)


cdef inline Number zero() noexcept nogil:
    return each(0)


cdef inline Number place(Py_ssize_t i) noexcept nogil:
    return each(<double>i)


cdef inline Number plus(Number a, Number b) noexcept nogil:
    return a + b


cdef inline double* of_row(const Number* numbers, int k) noexcept nogil:
    """Those of row k, at every WIDTH-th entry."""
    return <double*>numbers + k


cdef inline Step step_at(Course* c, Py_ssize_t p) noexcept nogil:
    cdef Step step
    cdef Number high = c.high[c.way * p], start = c.start[c.way * p] + each(c.surcharge)
    step.rested, step.outside = c.rested[p], c.outside[c.way * p]
    if c.way > 0:
        step.opening, step.alone, step.tail = high + start, zero(), c.between[p + 1] + high
    else:  # a mirrored interval ends with its start
        step.opening, step.alone, step.tail = high, start, c.between[p + 1] + (high + start)
    step.first, step.last = first_start(&c.span, p + 1), last_start(&c.span, p + 1)
    return step


cdef inline Number inner_at(const Course* c, Py_ssize_t p) noexcept nogil:
    return c.inner[c.way * p]


cdef inline Py_ssize_t slot(const Course* _course, Py_ssize_t p) noexcept nogil:
    return p


cdef inline Number settled(Course* c, Py_ssize_t stop, Number stopped, Number done,
                           Number start) noexcept nogil:
    if c.stopped:
        c.stopped[stop] = stopped
    if c.start_of:
        c.start_of[stop] = start
    return done


cdef inline Number* numbers(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <Number*>take(arena, count * sizeof(Number))


cdef inline void fill(Number* values, Py_ssize_t count, Number value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        values[i] = value


cdef int take_course(Course* c, const Task* task, Arena* arena, int way) except RAISED nogil:
    cdef Py_ssize_t places = task.n + 2, window = min(task.rule.max_length, places)
    c.way, c.surcharge, c.kept = way, 0, -1 if way > 0 else 1
    c.lows, c.lengths = binding_lows(&task.rule, task.n), lengths_told_apart(&task.rule, task.n)
    c.saturates = has_no_longest(&task.rule, task.n)
    c.rested, c.between = numbers(arena, places), numbers(arena, places)
    c.ready, c.stopped, c.start_of, c.states = numbers(arena, places), NULL, NULL, NULL
    if task.if_high:
        c.stopped = numbers(arena, places)
    if way > 0:
        c.start_of = numbers(arena, places)
        c.older, c.older_starts = numbers(arena, window), numbers(arena, window)
    if c.lows:
        c.states = numbers(arena, (places if way > 0 else 2) * c.lengths * (c.lows + 1))
    return 0


cdef int take_work(Work* w, const Task* task, Arena* arena, Poller* poller) except RAISED nogil:
    cdef Course* c = &w.forward
    cdef Py_ssize_t size = task.n + 1
    w.task, w.poller = task, poller
    c.high, c.outside, c.start = numbers(arena, size), numbers(arena, size), numbers(arena, size)
    c.idle, c.inner = NULL, c.high
    if task.rule.max_lows:
        c.idle = numbers(arena, size)
        if not binding_lows(&task.rule, task.n):
            c.inner = numbers(arena, size)
    take_course(c, task, arena, 1)
    if task.if_high:
        w.backward = c[0]
        take_course(&w.backward, task, arena, -1)
    return 0


cdef inline const char* at(View view, Py_ssize_t row, Py_ssize_t i) noexcept nogil:
    return view.data + row * view.row_stride + i * view.stride


cdef inline Number costs_at(const Work* w, View view, Py_ssize_t i) noexcept nogil:
    return gathered(<const double*>at(view, w.rows[0], i),
                    <const double*>at(view, w.rows[min(1, WIDTH - 1)], i),
                    <const double*>at(view, w.rows[min(2, WIDTH - 1)], i),
                    <const double*>at(view, w.rows[WIDTH - 1], i))


cdef bint read_span(Work* shared, int index) noexcept nogil:
    """Whether all bounds are in order and all costs in range."""
    cdef Work w = shared[0]  # copies that the stores cannot alias
    cdef Task t = w.task[0]
    cdef Course c = w.forward
    cdef Span span = span_at(&t.rule, t.n, index)
    cdef double[2] forbidden = [0, INFINITY]
    cdef const double* if_high[4]
    cdef const double* if_low[4]
    cdef Number high, covered, start, low, size = zero(), left_out = zero()
    cdef Py_ssize_t i, k, position
    cdef int64_t lo, hi
    cdef bint is_crossed = False
    if span.is_running:
        c.high[0], c.start[0], c.outside[0], c.inner[0] = zero(), zero(), never(), zero()
        if c.idle:
            c.idle[0] = never()
    for i in range(span.is_running, t.n + span.is_running):
        position = position_in(&span, t.n, i)
        for k in range(4):
            lo = (<const int64_t*>at(t.lo, w.rows[min(k, WIDTH - 1)], position))[0]
            hi = (<const int64_t*>at(t.hi, w.rows[min(k, WIDTH - 1)], position))[0]
            if_high[k] = &forbidden[<int>(hi <= t.rule.threshold)]
            if_low[k] = &forbidden[<int>(lo > t.rule.threshold)]
            is_crossed |= lo > hi
        high, start = costs_at(&w, t.high_cost, position), costs_at(&w, t.start_cost, position)
        covered = costs_at(&w, t.covered_cost, position)
        size += magnitude(high) + magnitude(covered) + magnitude(start)  # NaN stays
        low = gathered(if_low[0], if_low[1], if_low[2], if_low[3])
        high += covered + gathered(if_high[0], if_high[1], if_high[2], if_high[3])
        c.high[i], c.outside[i], c.start[i] = high, low, start
        if c.idle:
            c.idle[i] = covered + low
        if c.inner != c.high:
            c.inner[i] = least(covered + low, high)
        if i >= span.size:
            left_out += low
    shared.left_out, shared.forward.span = left_out, span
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


cdef void chart(Course* c) noexcept nogil:
    """Fills in the sums that no layer changes."""
    cdef Py_ssize_t p, size = c.span.size
    c.rest = min(c.span.rest, size)
    sums_before(c.rested, c.outside, c.way, 0, size, c.rest)
    sums_before(c.between + 1, c.inner, c.way, 1, size - 1,
                0 if c.lows else c.span.usual.shortest - 2)
    c.between[size] = zero()
    for p in range(max(last_start(&c.span, size), 0) + 1, 0 if c.lows else size - 1):
        c.between[size] += c.inner[c.way * p]


cdef void mirror(Work* w) noexcept nogil:
    cdef Course* c = &w.backward
    cdef Py_ssize_t last = max(w.forward.span.size - 1, 0)
    c.span = mirrored(w.forward.span)
    c.high, c.inner = w.forward.high + last, w.forward.inner + last
    c.outside, c.start = w.forward.outside + last, w.forward.start + last
    c.idle = w.forward.idle + last if w.forward.idle else NULL
    chart(c)
