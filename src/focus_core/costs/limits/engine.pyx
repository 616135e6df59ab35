"""The cheapest cover of one span within limits, and its alternatives."""
from libc.math cimport INFINITY, fabs, floor, frexp, ldexp, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from focus_core.memory.arena cimport allow, room, take
from focus_core.common.bits cimport highest
from focus_core.common.checks cimport CHECKED, check
from focus_core.common.problem cimport (
    CONSISTENT, MAX_TABLE_STEPS, NO_ROOM, TOO_SLOW, Point, has_max_rest,
)
from focus_core.common.spans cimport first_stop, span_count
from focus_core.costs.task cimport rounding_of, shape_of, state_count


cdef inline double lesser(double a, double b) noexcept nogil:
    return a if a < b else b


include "graph.pxi"
include "../../passes/sliding.pxi"
include "../../passes/pass.pxi"
include "../../passes/states.pxi"
include "levels.pxi"
include "table.pxi"
include "price.pxi"
include "two_prices.pxi"
include "near_optimal.pxi"


cdef inline double segment_for(const Rule* rule, int n) noexcept nogil:
    return sqrt(most_nodes(rule, n) * most_held(rule, n))


cdef double graph_bytes(const Rule* rule, int n, bint alternatives) noexcept nogil:
    """With room for the rows of a small table, or of one without levels."""
    cdef double each = sizeof(Node) + sizeof(Box) + 5 * sizeof(double)
    if alternatives:  # the Ways of near_optimal.pxi
        each += sizeof(Range) + 4 * sizeof(double)
    return (each * most_nodes(rule, n) + building_bytes(rule, n) + 48.0 * (n + 2)
            + 16 * min(SMALL_TABLE, most_nodes(rule, n) * (n + 2.0) ** 3) + 24 * 64)


cdef inline double levels_for(const Limits* limits, int kind, int size) noexcept nogil:
    """The most that a node can have on that axis."""
    if not limits.kinds & kind:
        return 1
    if kind == BY_COUNT:
        return limits.count.most + 1
    return min(limits.total.most, size - limits.total.least) + 1


cdef double most_table_bytes(const Rule* rule, int n, const Limits* limits) noexcept nogil:
    """Beyond `graph_bytes`, for any costs: twice the rows, to go back or to leave out the empty."""
    cdef double rows = min(most_nodes(rule, n), 2 * segment_for(rule, n) + 2 * most_held(rule, n))
    return (16 * rows * levels_for(limits, BY_COUNT, n + 1)
            * levels_for(limits, BY_TOTAL, n + 1))


cdef inline void lower_range(double* tree, int size, int first, int stop,
                             double cost) noexcept nogil:
    """Entry i of the tree holds for its entries 2i and 2i + 1, and position p is entry size + p."""
    first = first + size
    stop = stop + size
    while first < stop:
        if first & 1:
            tree[first] = lesser(cost, tree[first])
        if stop & 1:
            tree[stop - 1] = lesser(cost, tree[stop - 1])
        first = (first + 1) >> 1
        stop = stop >> 1


cdef void lower_leaves(double* tree, int size, double* found) noexcept nogil:
    cdef int i
    for i in range(2, 2 * size):
        tree[i] = lesser(tree[i >> 1], tree[i])
    for i in range(size):
        found[i] = lesser(tree[size + i], found[i])


cdef int lower_cases(const Table* t, int size, const Cases* cases) except RAISED nogil:
    """Each position of an edge is in some case, at the cost of the best schedule through it."""
    cdef Arena arena = t.arena
    cdef double* between = <double*>take(&arena, 4 * <Py_ssize_t>size * sizeof(double))
    cdef double* outside = between + 2 * size
    cdef const Edge* edge
    cdef Py_ssize_t i
    cdef int place
    cdef double cost
    for i in range(4 * <Py_ssize_t>size):
        between[i] = INFINITY
    for i in range(2 * (t.graph.last + 1)):
        cost = t.through[i]
        edge = &t.graph.nodes[i // 2].edges[i % 2]
        if cost == INFINITY:
            continue
        place = t.graph.nodes[edge.source].place
        lower_range(outside, size, place, edge.first, cost)
        lower_range(outside, size, max(place, edge.stop), t.graph.nodes[i // 2].place, cost)
        lower_range(between, size, edge.first + (edge.flags & OPENS),
                    edge.stop - (edge.flags & (CLOSES | ENDS_LOW) > 0), cost)
        if edge.flags & OPENS:
            cases.as_first[edge.first] = lesser(cost, cases.as_first[edge.first])
        if edge.flags & CLOSES:
            cases.as_last[edge.stop - 1] = lesser(cost, cases.as_last[edge.stop - 1])
        if edge.flags & ENDS_LOW:
            cases.as_idle[edge.stop - 1] = lesser(cost, cases.as_idle[edge.stop - 1])
    lower_leaves(between, size, cases.as_between)
    lower_leaves(outside, size, cases.as_outside)
    return 0


cdef int solve_without_cases(Table* t, const Terms* terms, const Limits* limits,
                             Cover* found) except RAISED nogil:
    cdef int size = terms.span.size
    cdef int kind = BY_TOTAL if limits.kinds & BY_TOTAL else BY_COUNT
    if (limits.kinds == BY_COUNT + BY_TOTAL and levels_for(limits, BY_TOTAL, size) > NARROW
            and limits.count.most > FEW_COUNTS and solve_by_two_prices(t, terms, limits, found)):
        return 0
    # The corners of the least cost lie close together on count, so a price often meets it alone.
    cdef bint takes_a_price = limits.kinds == BY_COUNT or levels_for(limits, kind, size) > NARROW
    if not (takes_a_price and solve_by_price(t, terms, limits, kind, found)):
        set_axes(t, limits, limits.kinds)
        fit_boxes(t)
        solve_table(t, found.cost, found, False)
    return 0


cdef int solve_with_cases(Table* t, const Terms* terms, const Limits* limits, Cover* found,
                          const Cases* cases) except RAISED nogil:
    cdef int size = terms.span.size
    cdef bint is_found = (limits.kinds in (BY_COUNT, BY_TOTAL)
                          and levels_for(limits, limits.kinds, size) > 4 * NARROW
                          and solve_through_by_price(t, terms, limits, found))
    if not is_found:
        set_axes(t, limits, limits.kinds)
        fit_boxes(t)
        is_found = solve_table(t, INFINITY, found, True)
    return lower_cases(t, size, cases) if is_found else 0


cdef int solve_within(const Rule* rule, int n, const Terms* terms, const Limits* limits,
                      Cover* best, const Cases* cases, Arena* arena,
                      Poller* poller) except RAISED nogil:
    """Lowers `best`, and `cases` unless it is NULL. With NO_ROOM, a table wants `arena.wanted`."""
    cdef Table t
    cdef int size = terms.span.size
    cdef int spans = span_count(rule, n)
    cdef Py_ssize_t nodes = <Py_ssize_t>most_nodes(rule, n)
    memset(&t, 0, sizeof(Table))
    t.most_steps = <double>MAX_TABLE_STEPS / spans
    if spans > 1 and PRICING_STEPS * <double>nodes > t.most_steps:
        arena.wanted = TOO_SLOW
        return NO_ROOM
    t.arena = arena[0]
    t.poller = poller
    t.segment = <int>segment_for(rule, n)
    t.ceiling = INFINITY
    t.graph.nodes = <Node*>take(&t.arena, nodes * sizeof(Node))
    build_graph(&t.graph, rule, terms, n, t.arena, poller)
    if t.graph.last < 0:
        return CONSISTENT
    nodes = t.graph.last + 1
    t.boxes = <Box*>take(&t.arena, nodes * sizeof(Box))
    t.offsets = <int64_t*>take(&t.arena, nodes * sizeof(int64_t))
    t.through = <double*>take(&t.arena, 2 * nodes * sizeof(double))
    if limits.kinds & BY_QUOTAS:
        index_quotas(&t, limits.quotas, size)
    cdef Cover found = Cover(INFINITY, 0, 0, 0, <uint8_t*>take(&t.arena, size))
    if cases:
        solve_with_cases(&t, terms, limits, &found, cases)
    else:
        solve_without_cases(&t, terms, limits, &found)
    if t.lacks:
        arena.wanted = t.lacks
        return NO_ROOM
    if found.cost < best.cost:
        copy_cover(best, &found, size)
    return CONSISTENT
