# The least cost of each level of each node, and from those the best cover and t.through.
#
# The nodes are taken in segments. Only the rows that a later segment reads are kept, and going
# back, a segment's other rows are made again. So memory grows with the square root of the nodes.
#
# Needs levels.pxi. Gives `solve_table`.

cdef enum:
    SMALL_TABLE = 1 << 18  # so many levels, or FEW_LEVELS a node, are all kept if there is room
    FEW_LEVELS = 4

cdef struct Rows:
    double* ahead  # the least cost from node 0
    double* back   # and to the end; NULL if it is not wanted
    int segment, segments
    int64_t kept   # the rows before this offset serve every segment

# A level on the best path, which is followed back.
cdef struct Cursor:
    int node
    int at[AXES]


cdef inline int64_t volume_of(const Box* box) noexcept nogil:
    cdef int64_t volume = not is_empty(box)
    cdef int a
    for a in range(AXES):
        volume *= width_of(box.on[a]) if volume else 0
    return volume


cdef inline int64_t row_of(const Table* t, Py_ssize_t k, const int* at) noexcept nogil:
    """Where level 0 of the inner axis would be, at these levels of the others."""
    cdef const Box* box = t.boxes + k
    cdef int64_t index = 0
    cdef int a
    for a in range(INNER):
        index = (index + at[a] - box.on[a].least) * width_of(box.on[a + 1])
    return t.offsets[k] + index - box.on[INNER].least


cdef bint take_room(Table* t, Rows* rows, int64_t levels, bint goes_back) noexcept nogil:
    cdef double size = 8.0 * levels * (1 + goes_back)
    if size > room(&t.arena):
        t.lacks = <uint64_t>min(size, 9e18)
        return False
    allow(t.arena.free, <size_t>size)
    rows.ahead = <double*>t.arena.free
    rows.back = rows.ahead + levels if goes_back else NULL
    return True


cdef inline Range segment_at(const Table* t, const Rows* rows, int index) noexcept nogil:
    """Its nodes."""
    return Range(index * rows.segment,
                 <int>min((index + 1) * <int64_t>rows.segment - 1, t.graph.last))


cdef bint lay_out(Table* t, Rows* rows, bint goes_back) noexcept nogil:
    """Whether there is room."""
    cdef int64_t offset
    cdef int64_t kept = 0
    cdef int64_t most = 0
    cdef double levels = 0
    cdef int k, index, side, source, count = t.graph.last + 1
    cdef Range nodes
    for k in range(count):
        t.offsets[k] = -1
        levels = levels + volume_of(t.boxes + k)
    if levels > t.most_steps:
        t.lacks = TOO_SLOW
        return False
    rows.segment = t.segment
    if levels <= min(max(SMALL_TABLE, FEW_LEVELS * <double>count),
                     room(&t.arena) / (8 << goes_back)):
        rows.segment = count
    rows.segments = t.graph.last // rows.segment + 1
    for index in range(1, rows.segments):
        nodes = segment_at(t, rows, index)
        for k in range(nodes.least, nodes.most + 1):
            for side in range(0 if is_empty(t.boxes + k) else 2):
                source = t.graph.nodes[k].edges[side].source
                if source < nodes.least and t.offsets[source] < 0 and is_open(t, k, side):
                    t.offsets[source] = kept
                    kept = kept + volume_of(t.boxes + source)
    rows.kept = kept
    for index in range(rows.segments):
        nodes = segment_at(t, rows, index)
        offset = kept
        for k in range(nodes.least, nodes.most + 1):
            if t.offsets[k] < 0:
                t.offsets[k] = offset
                offset = offset + volume_of(t.boxes + k)
        most = max(most, offset)
    return take_room(t, rows, most, goes_back)


cdef inline void fill_row(const Table* t, double* rows, Py_ssize_t k, double value) noexcept nogil:
    cdef int64_t i
    for i in range(t.offsets[k], t.offsets[k] + volume_of(t.boxes + k)):
        rows[i] = value


cdef inline void carry_ahead(const double* source, double* target, double cost,
                             Move move) noexcept nogil:
    cdef Py_ssize_t i
    if move.folds:
        for i in range(move.levels.least, move.levels.most + 1):
            target[0] = lesser(source[i] + cost, target[0])
    else:
        for i in range(move.levels.least, move.levels.most + 1):
            target[i] = lesser(source[i] + cost, target[i])


cdef inline double carry_back(const double* ahead, double* source, const double* target,
                              double cost, Move move) noexcept nogil:
    """Gives the least cost of a schedule through these levels."""
    cdef double after, best = INFINITY
    cdef Py_ssize_t i
    for i in range(move.levels.least, move.levels.most + 1):
        after = cost + target[0 if move.folds else i]
        best = lesser(ahead[i] + after, best)
        source[i] = lesser(after, source[i])
    return best


cdef inline double carry(const Rows* rows, int64_t source, int64_t target, double cost, Move move,
                         bint is_back) noexcept nogil:
    if is_back:
        return carry_back(rows.ahead + source, rows.back + source, rows.back + target + move.shift,
                          cost, move)
    carry_ahead(rows.ahead + source, rows.ahead + target + move.shift, cost, move)
    return INFINITY


cdef double cross_outer_axes(const Table* t, const Rows* rows, Py_ssize_t k, const Edge* edge,
                             Move move, bint is_back) noexcept nogil:
    cdef double best = INFINITY
    cdef int[INNER] at, to, steps
    cdef Range outer[INNER]
    cdef int a
    for a in range(INNER):
        steps[a] = amount_on(edge, t.axes[a].kind)
        outer[a] = common(t.boxes[edge.source].on[a], shifted(t.boxes[k].on[a], -steps[a]))
    for at[0] in range(outer[0].least, outer[0].most + 1):
        for at[1] in range(outer[1].least, outer[1].most + 1):
            to[0] = at[0] + steps[0]
            to[1] = at[1] + steps[1]
            best = lesser(carry(rows, row_of(t, edge.source, at), row_of(t, k, to),
                                cost_of(t, edge), move, is_back), best)
    return best


cdef inline double cross(const Table* t, const Rows* rows, Py_ssize_t k, int side,
                         bint is_back) noexcept nogil:
    """Lowers the row at one end of the edge from that at the other. Going back, gives `through`."""
    cdef const Node* node = t.graph.nodes + k
    cdef const Edge* edge = &node.edges[side]
    cdef Range sources = t.boxes[edge.source].on[INNER]
    cdef Range targets = t.boxes[k].on[INNER]
    cdef double through, best = INFINITY
    cdef Move moves[2]
    cdef int m
    if not is_open(t, k, side) or sources.least > sources.most:
        return INFINITY
    for m in range(moves_of(t, node, side, moves)):
        moves[m].levels = common(sources_of(moves[m], targets), sources)
        if t.axes[INNER - 1].kind:
            through = cross_outer_axes(t, rows, k, edge, moves[m], is_back)
        else:
            through = carry(rows, t.offsets[edge.source] - sources.least,
                            t.offsets[k] - targets.least, cost_of(t, edge), moves[m], is_back)
        best = lesser(through, best)
    return best


cdef int go_ahead(const Table* shared, const Rows* rows, Range nodes) except RAISED nogil:
    cdef Table t = shared[0]  # a copy that the stores cannot alias
    cdef Py_ssize_t k
    for k in range(nodes.least, nodes.most + 1):
        if not is_empty(t.boxes + k):
            fill_row(&t, rows.ahead, k, INFINITY if k else 0)
            cross(&t, rows, k, 0, False)
            cross(&t, rows, k, 1, False)
            poll(t.poller, 2 + volume_of(t.boxes + k) // 4)
    return 0


cdef int go_back(const Table* shared, const Rows* rows, Range nodes) except RAISED nogil:
    cdef Table t = shared[0]
    cdef Py_ssize_t k
    cdef int side
    for k in range(nodes.least, nodes.most + 1):
        if t.offsets[k] >= rows.kept:
            fill_row(&t, rows.back, k, 0 if k == t.graph.last else INFINITY)
    cdef Range last = t.boxes[t.graph.last].on[INNER]
    if t.ends and nodes.most == t.graph.last:
        memcpy(rows.back + t.offsets[t.graph.last], t.ends + last.least,
               width_of(last) * sizeof(double))
    for k in range(nodes.most, nodes.least - 1, -1):
        for side in range(2):
            t.through[2 * k + side] = (INFINITY if is_empty(t.boxes + k)
                                       else cross(&t, rows, k, side, True))
        poll(t.poller, 2 + volume_of(t.boxes + k) // 2)
    return 0


cdef inline void add_edge(Cover* cover, const Edge* edge) noexcept nogil:
    cdef Py_ssize_t i
    cover.cost = cover.cost + edge.cost
    cover.size = cover.size + fabs(edge.cost)
    cover.count += amount_on(edge, BY_COUNT)
    cover.total += amount_on(edge, BY_TOTAL)
    for i in range(edge.first, edge.stop):
        cover.marks[i] = COVERED
    if edge.flags & OPENS:
        cover.marks[edge.first] |= STARTS
    if edge.flags & ENDS_LOW:
        cover.marks[edge.stop - 1] |= IDLE


cdef inline void step_back(const Table* t, const Rows* rows, Cursor* cursor,
                           Cover* cover) noexcept nogil:
    cdef const Node* node = t.graph.nodes + cursor.node
    cdef Cursor here = cursor[0], earlier
    cdef const Edge* edge
    cdef const Edge* taken = NULL
    cdef const Box* box
    cdef Move moves[2]
    cdef Range levels
    cdef double cost, best = INFINITY
    cdef int a, m, side
    for side in range(1, -1, -1):
        edge = &node.edges[side]
        box = t.boxes + edge.source
        earlier.node = edge.source
        for a in range(INNER):
            earlier.at[a] = here.at[a] - amount_on(edge, t.axes[a].kind)
            if not box.on[a].least <= earlier.at[a] <= box.on[a].most:
                break
        else:
            for m in range(moves_of(t, node, side, moves) if is_open(t, here.node, side) else 0):
                levels = common(sources_of(moves[m], Range(here.at[INNER], here.at[INNER])),
                                box.on[INNER])
                for earlier.at[INNER] in range(levels.least, levels.most + 1):
                    cost = rows.ahead[row_of(t, edge.source, earlier.at) + earlier.at[INNER]]
                    if cost + cost_of(t, edge) < best:
                        best = cost + cost_of(t, edge)
                        taken = edge
                        cursor[0] = earlier
    check(taken != NULL, "a level with a cost comes from an edge")
    add_edge(cover, taken)


cdef double best_end(const Table* t, const Rows* rows, Cursor* cursor) noexcept nogil:
    """At a tie, the least count and then the least total."""
    cdef const Box* box = t.boxes + t.graph.last
    cdef const double* row = rows.ahead + t.offsets[t.graph.last]
    cdef int64_t i, best = 0
    cdef int a
    for i in range(volume_of(box)):
        best = i if row[i] < row[best] else best
    cursor.node = t.graph.last
    i = best
    for a in range(INNER, -1, -1):
        cursor.at[a] = box.on[a].least + i % width_of(box.on[a])
        i = i // width_of(box.on[a])
    return row[best]


cdef inline void clear_cover(const Table* t, Cover* cover) noexcept nogil:
    cover[0] = Cover(0, 0, 0, 0, cover.marks)
    memset(cover.marks, 0, t.graph.nodes[t.graph.last].place)


cdef int fill_ahead(Table* t, Rows* rows, bint goes_back) except RAISED nogil:
    """The boxes must fit. Whether the last node has a row."""
    cdef int index
    if t.lacks or is_empty(t.boxes + t.graph.last) or not lay_out(t, rows, goes_back):
        return False
    for index in range(rows.segments):
        go_ahead(t, rows, segment_at(t, rows, index))
    return True


cdef int solve_table(Table* t, double to_beat, Cover* cover, bint goes_back) except RAISED nogil:
    """Whether some cover costs less, with the price. If so it sets the best, and perhaps `through`.

    The boxes must fit.
    """
    cdef Rows rows
    cdef Cursor cursor
    cdef int64_t i
    if not (fill_ahead(t, &rows, goes_back) and best_end(t, &rows, &cursor) < to_beat):
        return False
    clear_cover(t, cover)
    for i in range(rows.kept if goes_back else 0):
        rows.back[i] = INFINITY
    cdef Range nodes
    for i in range(rows.segments - 1, -1, -1):
        nodes = segment_at(t, &rows, <int>i)
        if nodes.most < t.graph.last:
            go_ahead(t, &rows, nodes)
        while cursor.node >= max(nodes.least, 1):
            step_back(t, &rows, &cursor, cover)
        if goes_back:
            go_back(t, &rows, nodes)
    return True


cdef inline void go_ahead_without_levels(const Table* t, double* ahead) noexcept nogil:
    """t.offsets gets, by node, 2 * the source of its best edge + that edge's side."""
    cdef const Edge* edges
    cdef int64_t by_first, by_second
    cdef double first, second
    cdef Py_ssize_t k
    ahead[0] = 0
    for k in range(1, t.graph.last + 1):
        edges = t.graph.nodes[k].edges
        by_first = 2 * <int64_t>edges[0].source
        by_second = 2 * <int64_t>edges[1].source + 1
        first = ahead[edges[0].source] + cost_of(t, edges)
        second = ahead[edges[1].source] + cost_of(t, edges + 1)
        ahead[k] = lesser(first, second)
        t.offsets[k] = by_first + (second <= first) * (by_second - by_first)


cdef int solve_without_levels(Table* shared, Cover* cover, bint goes_back) except RAISED nogil:
    """A specialisation of `solve_table` for no axis and no closed edge."""
    cdef Rows rows
    if not take_room(shared, &rows, shared.graph.last + 1, goes_back):
        return False
    cdef Table t = shared[0]  # a copy that the stores cannot alias
    cdef const Edge* edges
    cdef Py_ssize_t k
    cdef int side
    cdef double after
    if t.priced == BY_TOTAL and not t.count_price:  # the usual case is compiled apart
        go_ahead_without_levels(&t, rows.ahead)
    else:
        go_ahead_without_levels(&t, rows.ahead)
    cdef const int64_t* taken = t.offsets
    clear_cover(&t, cover)
    cdef Cover found = cover[0]
    k = t.graph.last
    while k:
        add_edge(&found, &t.graph.nodes[k].edges[taken[k] & 1])
        k = taken[k] >> 1
    cover[0] = found
    for k in range(t.graph.last + 1 if goes_back else 0):
        rows.back[k] = 0 if k == t.graph.last else INFINITY
    for k in range(t.graph.last if goes_back else -1, -1, -1):
        for side in range(2):
            edges = &t.graph.nodes[k].edges[side]
            after = cost_of(&t, edges) + rows.back[k]
            t.through[2 * k + side] = rows.ahead[edges.source] + after
            rows.back[edges.source] = lesser(after, rows.back[edges.source])
    poll(t.poller, t.graph.last)
    return True
