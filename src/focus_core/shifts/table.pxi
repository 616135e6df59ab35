# Step 2: pick blocks. It needs the desk's `block`, `low_units` and `low_weekends`. For each number
# of weekends, tally and number of units so far, of which the last are the lanes:
#
#     stop[e] = the least free[t] + block[sort][t], over the blocks that may stop before day e
#     free[d] = the least stop[e], over the pauses from e that may end before day d; or 0 at first
#
# Each is the least over a list of *moves*, which is made again to trace a schedule back.
from libc.string cimport memset

cdef struct Move:
    int offset  # from a cell's place within its layer to where its source is in the table
    float cost
    int sort    # 0 for a pause
    int rows    # how many more the source has

cdef struct Cell:
    Py_ssize_t layer  # 2 * d for free[d], and 2 * e + 1 for stop[e]
    int row, tally, lane


cdef inline Py_ssize_t place_of(const Person* p, Cell cell) noexcept nogil:
    cdef Py_ssize_t row = (cell.layer * p.rows + cell.row) * p.tallies + cell.tally
    return row * (p.pad + p.lanes) + p.pad + cell.lane


cdef inline int weekends_in(const Person* p, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    return p.weekends_begun[stop] - p.weekends_over[start]


cdef inline Move* add_moves(Move* move, const Person* p, const Desk* desk, Py_ssize_t layer,
                            Py_ssize_t day, int length) noexcept nogil:
    """From that layer: by the blocks of this length, or by a pause if it is 0. Gives their end."""
    cdef Py_ssize_t sort, source = layer >> 1
    cdef int lanes = desk.low_units[day] - desk.low_units[source]
    cdef int rows = desk.low_weekends[day] - desk.low_weekends[source]
    rows -= weekends_in(p, source, day) if length else 0
    cdef int offset = <int>(place_of(p, Cell(layer, rows, 0, lanes)) - p.pad)
    if length == 0:
        move[0] = Move(offset, 0, 0, rows)
        return move + (lanes <= p.pad)
    for sort in range(p.first_sort[length], p.first_sort[length + 1]):
        move[0] = Move(offset - p.units[sort] - p.tally[sort] * (p.pad + p.lanes),
                       desk.block[sort * p.stride + source], <int>sort, rows)
        move += (<unsigned>(lanes - p.units[sort] + p.pad) <= 2U * p.pad) & (move.cost < INFINITY)
    return move


cdef inline Move* moves_to_stop(const Person* p, const Desk* desk, Py_ssize_t e) noexcept nogil:
    """This and the next fill the desk's `moves`, and give their end."""
    cdef Move* move = <Move*>desk.moves
    cdef bint may_be_short = p.is_open and e == p.days
    cdef int length
    for length in range(1 if may_be_short else p.shortest, min(p.longest, e - 1) + 1):
        move = add_moves(move, p, desk, 2 * (e - length), e, length)
    if 0 < e <= min(p.longest, p.longest_first) and (may_be_short or e >= p.shortest_first):
        move = add_moves(move, p, desk, 0, e, <int>e)
    return move


cdef inline Move* moves_to_free(const Person* p, const Desk* desk, Py_ssize_t d) noexcept nogil:
    """The last pause may be as short as it likes."""
    cdef Move* move = <Move*>desk.moves
    cdef Py_ssize_t e, first = max(p.earliest_stop[d], 1)
    if d > 1 and p.earliest_stop[d] == p.earliest_stop[d - 1]:
        move, first = add_moves(move, p, desk, 2 * d - 2, d, 0), max(first, d - p.rest)
    for e in range(first, (d if d == p.days else d - p.rest) + 1):
        move = add_moves(move, p, desk, 2 * e + 1, d, 0)
    return move


cdef inline bint reaches(const Person* p, const Move* move, int row, int tally,
                         int tallies) noexcept nogil:
    return (<unsigned>(row + move.rows) < <unsigned>p.rows
            and (tallies == 1 or p.holds[p.tally[move.sort] * tallies + tally]))


cdef inline void fill_layer(const Person* p, const Desk* desk, Py_ssize_t layer, const Move* end,
                            int vectors, int tallies) noexcept nogil:
    """`vectors` of lanes at a time, so that their minima stay in registers."""
    cdef Floats best[4]
    cdef Floats cost
    cdef const Move* move
    cdef const Floats* source
    cdef Py_ssize_t k, place
    cdef int row, tally, group
    cdef float* first = desk.table + place_of(p, Cell(layer, 0, 0, 0)) - p.pad
    for row in range(p.rows):
        for tally in range(tallies):
            for group in range(p.lanes // (vectors * WIDTH)):
                place = place_of(p, Cell(0, row, tally, group * vectors * WIDTH))
                for k in range(vectors):
                    best[k] = each(INFINITY)
                move = <const Move*>desk.moves
                while move < end:
                    if reaches(p, move, row, tally, tallies):
                        source = <const Floats*>(desk.table + place + move.offset)
                        cost = each(move.cost)
                        for k in range(vectors):
                            best[k] = least(best[k], source[k] + cost)
                    move += 1
                for k in range(vectors):
                    (<Floats*>(first + place))[k] = best[k]


cdef inline bint is_first_pause(const Person* p, const Desk* desk, Py_ssize_t d) noexcept nogil:
    """Whether free[d] has a cell for no work so far. It is then the first of its layer."""
    if d == 0:
        return True  # `longest_first` says whether a block may start there
    return (min(p.first_start, p.days) <= d <= p.last_first_start
            and desk.low_units[d] == desk.low_weekends[d] == 0)


cdef inline int fill_layers(const Person* person, const Desk* shared, int vectors, int tallies,
                            Poller* poller) except -1 nogil:
    cdef Person p = person[0]  # copies that the stores cannot alias
    cdef Desk desk = shared[0]
    cdef Py_ssize_t d, first
    for d in range(p.days + 1):
        fill_layer(&p, &desk, 2 * d + 1, moves_to_stop(&p, &desk, d), vectors, tallies)
        fill_layer(&p, &desk, 2 * d, moves_to_free(&p, &desk, d), vectors, tallies)
        if is_first_pause(&p, &desk, d):
            first = place_of(&p, Cell(2 * d, 0, 0, 0))
            desk.table[first] = min(desk.table[first], 0)
        poll(poller, <long long>p.sorts * p.rows * tallies * p.lanes // 64 + 1)
    return 0


cdef int fill_table(const Person* p, Desk* desk, Poller* poller) except -1 nogil:
    cdef Py_ssize_t i, rows = 2 * (<Py_ssize_t>p.days + 1) * p.rows * p.tallies
    if p.lanes != desk.laid_lanes or p.pad != desk.laid_pad or rows > desk.laid_rows:
        for i in range(rows * (p.pad + p.lanes) + p.pad):
            desk.table[i] = INFINITY
        desk.laid_lanes, desk.laid_pad, desk.laid_rows = p.lanes, p.pad, rows
    cdef int vectors = 4 if p.lanes % (4 * WIDTH) == 0 else 2 if p.lanes % (2 * WIDTH) == 0 else 1
    if p.tallies > 1:  # each case is compiled apart
        if vectors == 4:
            return fill_layers(p, desk, 4, p.tallies, poller)
        return fill_layers(p, desk, 1, p.tallies, poller)
    if vectors == 4:
        return fill_layers(p, desk, 4, 1, poller)
    if vectors == 2:
        return fill_layers(p, desk, 2, 1, poller)
    return fill_layers(p, desk, 1, 1, poller)


cdef inline double beyond_totals(const Person* p, double minutes, int weekends) noexcept nogil:
    """How far these are from their limits, in about shifts."""
    cdef double outside = max(p.min_minutes - minutes, minutes - p.max_minutes, 0)
    return outside / 480 + (max(weekends - p.max_weekends, 0) if p.max_weekends >= 0 else 0)


cdef Cell best_end(const Person* p, const Desk* desk, double drift) noexcept nogil:
    """The cheapest of those nearest to the limits; its layer is -1 if there is none.

    `drift` is what rounding to units is thought to leave out of the minutes.
    """
    cdef Cell cell = Cell(2 * p.days, 0, 0, 0), best = Cell(-1, 0, 0, 0)
    cdef double far, nearest = INFINITY
    cdef float cheapest = INFINITY
    cdef const float* costs
    cdef int row, tally, lane
    for row in range(p.rows):
        for tally in range(p.tallies):
            cell.row, cell.tally = row, tally
            costs = desk.table + place_of(p, cell)
            for lane in range(p.lanes):
                if costs[lane] < (cheapest if nearest == 0 else INFINITY):
                    far = beyond_totals(p, (desk.low_units[p.days] + lane) * p.unit + drift,
                                        desk.low_weekends[p.days] + row)
                    if far < nearest or (far == nearest and costs[lane] < cheapest):
                        nearest, cheapest = far, costs[lane]
                        best = Cell(cell.layer, row, tally, lane)
    return best


cdef void trace(const Person* p, const Desk* desk, Cell cell, int8_t* schedule) noexcept nogil:
    cdef const Move* move
    cdef const Move* end
    cdef Py_ssize_t day, place, layer_size = p.rows * p.tallies * (p.pad + p.lanes)
    cdef float cost
    memset(schedule, 0, p.days)
    while True:
        day, cost = cell.layer >> 1, desk.table[place_of(p, cell)]
        if cell.layer & 1:
            end = moves_to_stop(p, desk, day)
        elif cost == 0 == cell.row == cell.tally == cell.lane and is_first_pause(p, desk, day):
            return
        else:
            end = moves_to_free(p, desk, day)
        move, place = <const Move*>desk.moves, place_of(p, Cell(0, cell.row, cell.tally, cell.lane))
        while not (reaches(p, move, cell.row, cell.tally, p.tallies)
                   and <float>(desk.table[place + move.offset] + move.cost) == cost):
            move += 1
            check(move < end, "a cell that has a cost has a move")
        place += move.offset
        cell = Cell(place // layer_size, cell.row + move.rows, cell.tally - p.tally[move.sort],
                    place % (p.pad + p.lanes) - p.pad)
        write_block(p, desk, schedule, cell.layer >> 1, move.sort)


cdef float cheapest(const Person* p, Desk* desk, Poller* poller) except? -1 nogil:
    """By the whole table: the least cost, which is infinite if there is no schedule."""
    memset(desk.low_units, 0, (p.days + 1) * sizeof(int32_t))
    memset(desk.low_weekends, 0, (p.days + 1) * sizeof(int32_t))
    price_blocks(p, desk)
    fill_table(p, desk, poller)
    cdef Cell end = best_end(p, desk, 0)
    if end.layer < 0 or beyond_totals(p, end.lane * p.unit, end.row):
        return INFINITY
    trace(p, desk, end, desk.found)
    return desk.table[place_of(p, end)]
