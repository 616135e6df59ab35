# The priced pass, run on paths and not on numbers. Each choice that it would make becomes a node
# with two edges, and the schedules are then the paths from node 0 to the last. So a table over this
# graph needs to know no rule, and takes O(1) nodes a position, whatever the lengths.
#
# Gives `build_graph`, and all that pass.pxi and states.pxi need.

cdef enum:
    KEEPS_PLACES = 0
    NOWHERE = 1 << 30
    # Of the covered positions of an edge:
    OPENS = 1     # the first starts an interval
    CLOSES = 2    # the last ends one
    ENDS_LOW = 4  # the last is low, where lows are counted

# It holds the positions from its source's place to its node's. Those in [first, stop) are covered.
cdef struct Edge:
    double cost
    int source
    int first, stop
    int flags

cdef struct Node:
    Edge edges[2]  # at a tie, the second; the first may be missing, with an infinite cost
    int place

cdef struct Graph:
    Node* nodes  # each after its sources
    int size
    int last     # -1 if there is no schedule

# An edge that is still being added to. A cost alone has no graph.
cdef struct Path:
    Graph* graph
    Edge edge
    int place  # where it ends

ctypedef Path Number
ctypedef int Place

cdef struct GraphPass:
    Terms terms
    Span span
    Py_ssize_t rest
    Py_ssize_t mask  # `ready`, `stopped` and `done` are rings of one more entry than this
    Path* ready
    Path* stopped
    Path* done
    Path* older[2]
    Place* older_places[2]
    Shape shape
    Path* states
    Py_ssize_t kept

ctypedef GraphPass Pass


cdef inline Path uncovered(double cost, Py_ssize_t stop) noexcept nogil:
    return Path(NULL, Edge(cost, 0, NOWHERE, 0, 0), <int>stop)


cdef inline Path covering(double cost, Py_ssize_t p, int flags) noexcept nogil:
    return Path(NULL, Edge(cost, 0, <int>p, <int>p + 1, flags), <int>p + 1)


cdef inline Path never() noexcept nogil:
    return uncovered(INFINITY, 0)


cdef inline Path zero() noexcept nogil:
    return uncovered(0, 0)


cdef inline Path plus(Path a, Path b) noexcept nogil:
    """b is a cost alone. The covered positions of the two are those of one interval."""
    return Path(a.graph, Edge(a.edge.cost + b.edge.cost, a.edge.source,
                              min(a.edge.first, b.edge.first), max(a.edge.stop, b.edge.stop),
                              a.edge.flags | b.edge.flags), max(a.place, b.place))


cdef inline Path new_node(Edge other, Path path) noexcept nogil:
    cdef Graph* graph = path.graph
    cdef Node* node = graph.nodes + graph.size
    node.edges[0] = other
    node.edges[1] = path.edge
    node.place = path.place
    node.edges[0].first = min(other.first, other.stop)
    node.edges[1].first = min(path.edge.first, path.edge.stop)
    graph.size += 1
    return Path(graph, Edge(0, graph.size - 1, NOWHERE, 0, 0), path.place)


cdef inline Path least(Path a, Path b) noexcept nogil:
    """With nothing to choose, an edge just goes on, unless it ends low."""
    if b.edge.cost == INFINITY:
        a, b = never(), a
    if b.edge.cost == INFINITY or (a.edge.cost == INFINITY and not b.edge.flags & ENDS_LOW):
        return b
    check(a.place == b.place or a.edge.cost == INFINITY, "both edges of a node end at its place")
    return new_node(a.edge, b)


cdef inline Place place(Py_ssize_t _i) noexcept nogil:
    return 0


cdef inline Place if_less(Path _a, Path _b, Place _x, Place _y) noexcept nogil:
    return 0


cdef inline Py_ssize_t slot(const GraphPass* c, Py_ssize_t p) noexcept nogil:
    return p & c.mask


cdef inline Path high_at(const GraphPass* c, Py_ssize_t p) noexcept nogil:
    return covering(c.terms.high[p], p, 0)


cdef inline Path idle_at(const GraphPass* c, Py_ssize_t p) noexcept nogil:
    return covering(c.terms.idle[p], p, ENDS_LOW)


cdef inline Path inner_at(const GraphPass* c, Py_ssize_t p) noexcept nogil:
    return covering(c.terms.inner[p], p, 0)


cdef inline Path paused_at(const GraphPass* c, Py_ssize_t p) noexcept nogil:
    return uncovered(c.terms.outside[p], p + 1)


cdef inline int first_stop_at(const GraphPass* c, Py_ssize_t start) noexcept nogil:
    return first_stop(&c.span, <int>start)


cdef inline Step step_at(GraphPass* c, Py_ssize_t p) noexcept nogil:
    cdef const Terms* t = &c.terms
    cdef Path tail = covering(t.between[p + 1] + t.high[p], p, CLOSES)
    if not c.shape.lows:
        tail.edge.first = min(t.last[p + 1] + 1, <int>p)
    cdef Path opening = covering(t.high[p] + (t.start[p] + t.surcharge), p, OPENS)
    return Step(uncovered(t.rested[p], p), opening, covering(0, p, CLOSES), tail, paused_at(c, p),
                t.first[p + 1], t.last[p + 1])


cdef inline Path settled(GraphPass* _c, Py_ssize_t _e, Path _stopped, Path done, Place _start,
                         Place _stop) noexcept nogil:
    """An interval ends at a node, so that no edge holds two."""
    if done.edge.cost < INFINITY and done.edge.stop:
        return new_node(never().edge, done)
    return done


cdef inline double longest_edge(const Rule* rule, int n) noexcept nogil:
    """The most places that the pass looks back, for an interval and for a pause together."""
    cdef int64_t pause = rule.rules.max_rest if has_max_rest(rule) else rule.rules.rest
    return shape_of(rule, n).lengths + min(pause, n) + 4.0


cdef inline double most_nodes(const Rule* rule, int n) noexcept nogil:
    """One for each `least` of a step."""
    cdef Shape shape = shape_of(rule, n)
    cdef double each = 3 if shape.saturates else 5
    if shape.lows:
        each = state_count(rule, n) + shape.lengths + 2 * shape.lows + 3
    return (each + 3 * has_max_rest(rule)) * (n + 2) + 2


cdef inline double most_held(const Rule* rule, int n) noexcept nogil:
    """How many nodes the pass can hold on to at one time."""
    return 2 * (longest_edge(rule, n) + state_count(rule, n)) + 8


cdef inline double building_bytes(const Rule* rule, int n) noexcept nogil:
    return sizeof(Path) * (8 * longest_edge(rule, n) + 2 * state_count(rule, n)) + 6 * 64


cdef inline Path* paths(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <Path*>take(arena, count * sizeof(Path))


cdef int build_graph(Graph* graph, const Rule* rule, const Terms* terms, int n, Arena arena,
                     Poller* poller) except RAISED nogil:
    """graph.nodes has room for `most_nodes`."""
    cdef GraphPass c
    cdef Py_ssize_t window = <Py_ssize_t>longest_edge(rule, n)
    c.terms = terms[0]
    c.span = terms.span
    c.shape = terms.shape
    c.kept = 1
    c.rest = min(c.span.rest, c.span.size)
    c.mask = (2 << highest(window)) - 1
    c.ready = paths(&arena, c.mask + 1)
    c.done = paths(&arena, c.mask + 1)
    c.stopped = paths(&arena, c.mask + 1)
    c.older_places[0] = NULL
    c.older_places[1] = NULL
    c.older[0] = paths(&arena, window)
    c.older[1] = paths(&arena, window)
    c.states = paths(&arena, 2 * <Py_ssize_t>state_count(rule, n))
    graph.size = 0
    c.done[0] = new_node(never().edge, Path(graph, never().edge, 0))
    run(&c, poller)
    cdef Path end = c.done[slot(&c, c.span.size)]
    graph.last = new_node(never().edge, end).edge.source if end.edge.cost < INFINITY else -1
    check(graph.size <= most_nodes(rule, n), "a graph fits the room that was taken for it")
    return 0
