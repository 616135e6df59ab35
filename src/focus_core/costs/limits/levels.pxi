# The levels of a table: a node has one for each count and total with which it can be reached, and
# for each total within the quota that its place lies in.
#
# Needs graph.pxi. Gives the Table, `set_axes`, `moves_of`, and `fit_boxes`.

cdef enum:
    AXES = 3
    INNER = AXES - 1  # the axis whose levels lie side by side

cdef struct Axis:
    int kind      # BY_COUNT, BY_TOTAL, BY_QUOTAS, or 0 for one that stays at 0
    Range limits  # at the end

cdef struct Box:
    Range on[AXES]  # empty if the inner one is

# These levels of the inner axis go to level + shift or, if it `folds`, all to the level `shift`.
cdef struct Move:
    Range levels
    int shift
    bint folds

# Only the levels of one axis that lie within `margin` of guide[place].
cdef struct Band:
    const int* guide  # NULL for no band
    int margin

cdef struct Table:
    Graph graph
    Axis axes[AXES]    # those in use come last
    int modulus        # unless it is 0, the inner axis holds no more than `remainder_of` its amount
    int skew           # with a modulus, each start adds this much to that amount
    const double* ends  # by level: what ending there adds to `through`; NULL for nothing
    const Window* quotas
    int* quota_at      # by place: the first that stops after it
    int priced         # the kind on which `price` is paid, on top of the costs
    double price
    double count_price  # paid on each start, beside a price on total
    # By 2 * node + side, the least cost of a schedule with that edge. Only the edges where it is at
    # most `ceiling` are *open*.
    double* through
    double ceiling
    Band bands[BY_QUOTAS + 1]  # by the kind of axis
    Box* boxes         # by node
    int64_t* offsets   # by node: where its row is
    int segment        # how many nodes have their rows at one time; see table.pxi
    Arena arena        # for the rows
    uint64_t lacks     # the bytes that some table needed, if the arena had fewer
    double most_steps  # of one table
    Poller* poller


cdef inline int amount_on(const Edge* edge, int kind) noexcept nogil:
    if kind == BY_COUNT:
        return edge.flags & OPENS
    return edge.stop - edge.first if kind == BY_TOTAL else 0


cdef inline double cost_of(const Table* t, const Edge* edge) noexcept nogil:
    cdef double cost = edge.cost + t.price * amount_on(edge, t.priced)
    return cost + t.count_price * amount_on(edge, BY_COUNT) if t.count_price else cost


cdef inline bint is_open(const Table* t, Py_ssize_t k, int side) noexcept nogil:
    return (t.graph.nodes[k].edges[side].cost < INFINITY
            and (t.ceiling == INFINITY or t.through[2 * k + side] <= t.ceiling))


cdef void set_axes(Table* t, const Limits* limits, int kinds) noexcept nogil:
    cdef Axis[AXES] each = [Axis(BY_COUNT, limits.count), Axis(BY_TOTAL, limits.total),
                            Axis(BY_QUOTAS, Range(0, 0))]
    cdef int a, free = AXES
    for a in range(AXES - 1, -1, -1):
        if kinds & each[a].kind:
            free -= 1
            t.axes[free] = each[a]
    for a in range(free):
        t.axes[a] = Axis(0, Range(0, 0))


cdef int index_quotas(Table* t, const Window* quotas, int size) except RAISED nogil:
    cdef int p, index = 0
    t.quotas = quotas
    t.quota_at = <int*>take(&t.arena, (size + 1) * sizeof(int))
    for p in range(size + 1):
        index += quotas[index].stop <= p
        t.quota_at[p] = index
    return 0


cdef inline int width_of(Range levels) noexcept nogil:
    return levels.most - levels.least + 1


cdef inline Range shifted(Range levels, int shift) noexcept nogil:
    return Range(levels.least + shift, levels.most + shift)


cdef inline Range common(Range a, Range b) noexcept nogil:
    return Range(max(a.least, b.least), min(a.most, b.most))


cdef inline bint is_empty(const Box* box) noexcept nogil:
    return box.on[INNER].least > box.on[INNER].most


cdef inline void make_empty(Box* box, int first_axis) noexcept nogil:
    """Here and below, the axes before `first_axis` are not in use, and stay at 0."""
    cdef int a
    for a in range(AXES):
        box.on[a] = Range(NOWHERE, -NOWHERE) if a >= first_axis else Range(0, 0)


cdef inline int covered_in(const Window* quota, const Edge* edge) noexcept nogil:
    return max(min(quota.stop, edge.stop) - max(quota.start, edge.first), 0)


cdef inline bint saturates(const Window* quota) noexcept nogil:
    """With no most that could bind, the level of its least stands for all above."""
    return quota.total.most >= quota.stop - quota.start


cdef inline int moves_by_quotas(const Table* t, const Node* node, const Edge* edge,
                                Move* moves) noexcept nogil:
    cdef const Window* quota = t.quotas + t.quota_at[t.graph.nodes[edge.source].place]
    cdef const Window* last = t.quotas + t.quota_at[node.place]
    cdef int amount = covered_in(quota, edge)
    cdef int top = quota.total.least if saturates(quota) else quota.total.most
    if quota == last:
        moves[0] = Move(Range(0, top - amount), amount, False)
        moves[1] = Move(Range(max(top - amount + 1, 0), top), top, True)
        return 1 + (amount > 0 and saturates(quota))
    moves[0].levels = common(shifted(quota.total, -amount), Range(0, top))
    while True:
        quota += 1
        amount = covered_in(quota, edge)
        if amount > quota.total.most or (quota < last and amount < quota.total.least):
            return 0
        if quota == last:
            moves[0].shift = min(amount, quota.total.least) if saturates(quota) else amount
            moves[0].folds = True
            return 1


cdef inline int remainder_of(int amount, int modulus) noexcept nogil:
    """From 1 to the modulus, so that the empty cover has the level 0 to itself."""
    return (amount - 1) % modulus + 1 if amount else 0


cdef inline int moves_of(const Table* t, const Node* node, int side, Move* moves) noexcept nogil:
    """Sets up to two, and returns how many."""
    if t.axes[INNER].kind == BY_QUOTAS:
        return moves_by_quotas(t, node, &node.edges[side], moves)
    cdef int amount = amount_on(&node.edges[side], t.axes[INNER].kind)
    if t.modulus == 0:
        moves[0] = Move(Range(0, NOWHERE), amount, False)
        return 1
    amount = remainder_of(amount + t.skew * amount_on(&node.edges[side], BY_COUNT), t.modulus)
    moves[0] = Move(Range(0, t.modulus - amount), amount, False)
    moves[1] = Move(Range(t.modulus - amount + 1, t.modulus), amount - t.modulus, False)
    return 2


cdef inline Range targets_of(Move move, Range sources) noexcept nogil:
    sources = common(move.levels, sources)
    if move.folds and sources.least <= sources.most:
        return Range(move.shift, move.shift)
    return shifted(sources, move.shift)


cdef inline Range sources_of(Move move, Range targets) noexcept nogil:
    if move.folds:
        return move.levels if targets.least <= move.shift <= targets.most else Range(0, -1)
    return common(move.levels, shifted(targets, -move.shift))


cdef inline void widen(const Table* t, Box* hull, const Box* box, const Node* node, int side,
                       int way, int first_axis) noexcept nogil:
    """To hold what the edge makes of the box, or with a way of -1, what it makes the box of."""
    cdef Move moves[2]
    cdef Range levels[AXES]
    cdef int a, m
    for a in range(first_axis, INNER):
        levels[a] = shifted(box.on[a], way * amount_on(&node.edges[side], t.axes[a].kind))
    for m in range(moves_of(t, node, side, moves)):
        levels[INNER] = (targets_of(moves[m], box.on[INNER]) if way > 0
                         else sources_of(moves[m], box.on[INNER]))
        if width_of(levels[INNER]) <= 0:
            continue
        for a in range(first_axis, AXES):
            hull.on[a] = Range(min(hull.on[a].least, levels[a].least),
                               max(hull.on[a].most, levels[a].most))


cdef inline void cut_to(const Table* t, Box* box, const Box* other, int place,
                        int first_axis) noexcept nogil:
    """And to the bands."""
    cdef const Band* band
    cdef int a
    for a in range(first_axis, AXES):
        box.on[a] = common(box.on[a], other.on[a])
        band = t.bands + t.axes[a].kind
        if band.guide:
            box.on[a] = common(box.on[a], shifted(Range(-band.margin, band.margin),
                                                  band.guide[place]))
        if box.on[a].least > box.on[a].most:
            make_empty(box, first_axis)
            return


cdef inline void fit_on_axes(const Table* shared, int first_axis) noexcept nogil:
    cdef Table t = shared[0]  # a copy that the stores cannot alias
    cdef const Node* node
    cdef Box reached
    cdef Py_ssize_t k
    cdef int a, side
    for k in range(t.graph.last):
        make_empty(t.boxes + k, first_axis)
    for a in range(AXES):
        t.boxes[t.graph.last].on[a] = t.axes[a].limits
    for k in range(t.graph.last, 0, -1):
        node = t.graph.nodes + k
        for side in range(0 if is_empty(t.boxes + k) else 2):
            if is_open(&t, k, side):
                widen(&t, t.boxes + node.edges[side].source, t.boxes + k, node, side, -1,
                      first_axis)
    memset(&reached, 0, sizeof(Box))
    cut_to(&t, t.boxes, &reached, 0, first_axis)
    for k in range(1, t.graph.last + 1):
        if is_empty(t.boxes + k):
            continue
        node = t.graph.nodes + k
        make_empty(&reached, first_axis)
        for side in range(2):
            if is_open(&t, k, side) and not is_empty(t.boxes + node.edges[side].source):
                widen(&t, &reached, t.boxes + node.edges[side].source, node, side, 1, first_axis)
        cut_to(&t, t.boxes + k, &reached, node.place, first_axis)


cdef int fit_boxes(const Table* t) except RAISED nogil:
    """To the levels that the open edges can reach, and from which they can keep the limits."""
    if t.axes[INNER - 1].kind:
        fit_on_axes(t, 0)
    else:  # compiled apart
        fit_on_axes(t, INNER)
    return poll(t.poller, 4 * <int64_t>t.graph.last)


cdef int widest(const Table* t, int kind) noexcept nogil:
    """Of the boxes, on that axis."""
    cdef Py_ssize_t k
    cdef int a = 0
    cdef int most = 0
    while t.axes[a].kind != kind:
        a += 1
    for k in range(t.graph.last + 1):
        most = max(most, 0 if is_empty(t.boxes + k) else width_of(t.boxes[k].on[a]))
    return most
