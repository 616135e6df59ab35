# Step 2: pick blocks. It needs the workspace's `block`, `low_units` and `low_weekends`. For each
# number of weekends, tally and number of units so far, of which the last are the lanes:
#
#     stop[e] = the least free[t] + block[shape][t], over the blocks that may stop before day e
#     free[d] = the least stop[e], over the pauses from e that may end before day d; or 0 at first
#
# Each is the least over a list of *moves*, which is made again to trace a schedule back.

cdef struct Cell:
    Py_ssize_t layer  # 2 * d for free[d], and 2 * e + 1 for stop[e]
    int row, tally, lane


cdef inline Py_ssize_t place_of(const Person* p, Cell cell) noexcept nogil:
    cdef Py_ssize_t row = (cell.layer * p.rows + cell.row) * p.tallies + cell.tally
    return row * (p.pad + p.lanes) + p.pad + cell.lane


cdef inline int weekends_in(const Person* p, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    return p.weekends_begun[stop] - p.weekends_over[start]


cdef inline Move* add_moves(Move* move, const Person* p, const Workspace* work, Py_ssize_t layer,
                            Py_ssize_t day, int length) noexcept nogil:
    """From that layer: by the blocks of this length, or by a pause if it is 0. Gives their end."""
    cdef Py_ssize_t shape, source = layer >> 1
    cdef int lanes = work.low_units[day] - work.low_units[source]
    cdef int rows = work.low_weekends[day] - work.low_weekends[source]
    rows -= weekends_in(p, source, day) if length else 0
    cdef int offset = <int>(place_of(p, Cell(layer, rows, 0, lanes)) - p.pad)
    if length == 0:
        move[0] = Move(offset, 0, 0, rows)
        return move + (lanes <= p.pad)
    for shape in range(p.first_shape[length], p.first_shape[length + 1]):
        move[0] = Move(offset - p.units[shape] - p.tally[shape] * (p.pad + p.lanes),
                       work.block[shape * p.stride + source], <int>shape, rows)
        move += (<unsigned>(lanes - p.units[shape] + p.pad) <= 2U * p.pad) & (move.cost < INFINITY)
    return move


cdef inline Move* moves_to_stop(const Person* p, const Workspace* work,
                                Py_ssize_t e) noexcept nogil:
    """This and the next fill the workspace's `moves`, and give their end."""
    cdef Move* move = work.moves
    cdef bint may_be_short = p.is_open and e == p.days
    cdef int length
    for length in range(1 if may_be_short else p.shortest, min(p.longest, e - 1) + 1):
        move = add_moves(move, p, work, 2 * (e - length), e, length)
    if 0 < e <= min(p.longest, p.longest_first) and (may_be_short or e >= p.shortest_first):
        move = add_moves(move, p, work, 0, e, <int>e)
    return move


cdef inline Move* moves_to_free(const Person* p, const Workspace* work,
                                Py_ssize_t d) noexcept nogil:
    """The last pause may be as short as it likes."""
    cdef Move* move = work.moves
    cdef Py_ssize_t e, first = max(p.earliest_stop[d], 1)
    if d > 1 and p.earliest_stop[d] == p.earliest_stop[d - 1]:
        move = add_moves(move, p, work, 2 * d - 2, d, 0)
        first = max(first, d - p.rest)
    for e in range(first, (d if d == p.days else d - p.rest) + 1):
        move = add_moves(move, p, work, 2 * e + 1, d, 0)
    return move


cdef inline bint reaches(const Person* p, const Move* move, int row, int tally,
                         int tallies) noexcept nogil:
    return (<unsigned>(row + move.rows) < <unsigned>p.rows
            and (tallies == 1 or p.holds[p.tally[move.shape] * tallies + tally]))


cdef inline void fill_layer(const Person* p, const Workspace* work, Py_ssize_t layer,
                            const Move* end, int vectors, int tallies) noexcept nogil:
    """`vectors` of lanes at a time, so that their minima stay in registers."""
    cdef Floats best[4]
    cdef Floats cost
    cdef const Move* move
    cdef const Floats* source
    cdef Py_ssize_t k, place
    cdef int row, tally, group
    cdef float* first = work.table + place_of(p, Cell(layer, 0, 0, 0)) - p.pad
    for row in range(p.rows):
        for tally in range(tallies):
            for group in range(p.lanes // (vectors * WIDTH)):
                place = place_of(p, Cell(0, row, tally, group * vectors * WIDTH))
                for k in range(vectors):
                    best[k] = each(INFINITY)
                move = <const Move*>work.moves
                while move < end:
                    if reaches(p, move, row, tally, tallies):
                        source = <const Floats*>(work.table + place + move.offset)
                        cost = each(move.cost)
                        for k in range(vectors):
                            best[k] = least(best[k], source[k] + cost)
                    move += 1
                for k in range(vectors):
                    (<Floats*>(first + place))[k] = best[k]


cdef inline bint is_first_pause(const Person* p, const Workspace* work,
                                Py_ssize_t d) noexcept nogil:
    """Whether free[d] has a cell for no work so far. It is then the first of its layer."""
    if d == 0:
        return True  # `longest_first` says whether a block may start there
    return (min(p.first_start, p.days) <= d <= p.last_first_start
            and work.low_units[d] == work.low_weekends[d] == 0)


cdef inline int fill_layers(const Person* person, const Workspace* shared, int vectors, int tallies,
                            Poller* poller) except -1 nogil:
    cdef Person p = person[0]  # copies that the stores cannot alias
    cdef Workspace work = shared[0]
    cdef Py_ssize_t d, first
    for d in range(p.days + 1):
        fill_layer(&p, &work, 2 * d + 1, moves_to_stop(&p, &work, d), vectors, tallies)
        fill_layer(&p, &work, 2 * d, moves_to_free(&p, &work, d), vectors, tallies)
        if is_first_pause(&p, &work, d):
            first = place_of(&p, Cell(2 * d, 0, 0, 0))
            work.table[first] = min(work.table[first], 0)
        poll(poller, <long long>p.shapes * p.rows * tallies * p.lanes // 64 + 1)
    return 0


cdef int fill_table(const Person* p, Workspace* work, Poller* poller) except -1 nogil:
    cdef Py_ssize_t i, rows = 2 * (<Py_ssize_t>p.days + 1) * p.rows * p.tallies
    if p.lanes != work.laid_lanes or p.pad != work.laid_pad or rows > work.laid_rows:
        for i in range(rows * (p.pad + p.lanes) + p.pad):
            work.table[i] = INFINITY
        work.laid_lanes = p.lanes
        work.laid_pad = p.pad
        work.laid_rows = rows
    cdef int vectors = 4 if p.lanes % (4 * WIDTH) == 0 else 2 if p.lanes % (2 * WIDTH) == 0 else 1
    if p.tallies > 1:  # each case is compiled apart
        if vectors == 4:
            return fill_layers(p, work, 4, p.tallies, poller)
        return fill_layers(p, work, 1, p.tallies, poller)
    if vectors == 4:
        return fill_layers(p, work, 4, 1, poller)
    if vectors == 2:
        return fill_layers(p, work, 2, 1, poller)
    return fill_layers(p, work, 1, 1, poller)


cdef inline double beyond_totals(const Person* p, double minutes, int weekends) noexcept nogil:
    """How far these are from their limits, in about shifts."""
    cdef double outside = max(p.min_minutes - minutes, minutes - p.max_minutes, 0)
    return outside / 480 + (max(weekends - p.weekend_limit, 0) if p.weekend_limit >= 0 else 0)


cdef Cell best_end(const Person* p, const Workspace* work, double drift) noexcept nogil:
    """The cheapest of those nearest to the limits; its layer is -1 if there is none.

    `drift` is what rounding to units is thought to leave out of the minutes.
    """
    cdef Cell cell = Cell(2 * p.days, 0, 0, 0)
    cdef Cell best = Cell(-1, 0, 0, 0)
    cdef double far, nearest = INFINITY
    cdef float cheapest = INFINITY
    cdef const float* costs
    cdef int row, tally, lane
    for row in range(p.rows):
        for tally in range(p.tallies):
            cell.row = row
            cell.tally = tally
            costs = work.table + place_of(p, cell)
            for lane in range(p.lanes):
                if costs[lane] < (cheapest if nearest == 0 else INFINITY):
                    far = beyond_totals(p, (work.low_units[p.days] + lane) * p.unit + drift,
                                        work.low_weekends[p.days] + row)
                    if far < nearest or (far == nearest and costs[lane] < cheapest):
                        nearest = far
                        cheapest = costs[lane]
                        best = Cell(cell.layer, row, tally, lane)
    return best


cdef void trace(const Person* p, const Workspace* work, Cell cell, int8_t* schedule) noexcept nogil:
    cdef const Move* move
    cdef const Move* end
    cdef Py_ssize_t day, place, layer_size = p.rows * p.tallies * (p.pad + p.lanes)
    cdef float cost
    memset(schedule, 0, p.days)
    while True:
        day = cell.layer >> 1
        cost = work.table[place_of(p, cell)]
        if cell.layer & 1:
            end = moves_to_stop(p, work, day)
        elif cost == 0 == cell.row == cell.tally == cell.lane and is_first_pause(p, work, day):
            return
        else:
            end = moves_to_free(p, work, day)
        move = <const Move*>work.moves
        place = place_of(p, Cell(0, cell.row, cell.tally, cell.lane))
        while not (reaches(p, move, cell.row, cell.tally, p.tallies)
                   and <float>(work.table[place + move.offset] + move.cost) == cost):
            move += 1
            check(move < end, "a cell that has a cost has a move")
        place += move.offset
        cell = Cell(place // layer_size, cell.row + move.rows, cell.tally - p.tally[move.shape],
                    place % (p.pad + p.lanes) - p.pad)
        write_block(p, work, schedule, cell.layer >> 1, move.shape)


cdef float cheapest(const Person* p, Workspace* work, Poller* poller) except? -1 nogil:
    """By the whole table: the least cost, which is infinite if there is no schedule."""
    memset(work.low_units, 0, (p.days + 1) * sizeof(int32_t))
    memset(work.low_weekends, 0, (p.days + 1) * sizeof(int32_t))
    price_blocks(p, work)
    fill_table(p, work, poller)
    cdef Cell end = best_end(p, work, 0)
    if end.layer < 0 or beyond_totals(p, end.lane * p.unit, end.row):
        return INFINITY
    trace(p, work, end, work.found)
    return work.table[place_of(p, end)]
