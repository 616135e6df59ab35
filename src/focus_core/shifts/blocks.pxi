# Step 1: price every block. It needs the desk's `costs`, and gives
#
#     ending[sort][state][t] = the least cost of such a block from day t that ends in that state
#     block[sort][t]         = the least of those over the states
#
# The lanes are 32 start days at a time, so no branch depends on a cost.

cdef enum:
    CHUNK = 32


cdef inline Floats* ending_of(const Person* p, const Desk* desk, Py_ssize_t chunk, Py_ssize_t sort,
                              Py_ssize_t state) noexcept nogil:
    return <Floats*>(desk.ending + ((chunk * p.sorts + sort) * p.states + state) * CHUNK)


cdef inline void extend(const Person* p, Desk* desk, Py_ssize_t chunk, Py_ssize_t sort,
                        Py_ssize_t state, const Floats* before) noexcept nogil:
    """Adds a day in this state to the blocks of this sort, which cost `before`."""
    cdef Py_ssize_t k, longer = p.longer[sort * p.steps + p.step_of[state]]
    if longer < 0:
        return
    cdef const Floats* cost = <const Floats*>(
        desk.costs + p.shift_of[state] * desk.cost_stride + chunk * CHUNK + p.length[sort])
    cdef Floats* ending = ending_of(p, desk, chunk, longer, state)
    cdef Floats* block = <Floats*>(desk.block + longer * p.stride + chunk * CHUNK)
    cdef Floats total
    for k in range(VECTORS):
        ending[k] = total = before[k] + cost[k]
        block[k] = least(block[k], total)


cdef void price_blocks(const Person* person, Desk* shared) noexcept nogil:
    cdef Person p = person[0]  # copies that the stores cannot alias
    cdef Desk desk = shared[0]
    cdef Py_ssize_t chunk, sort, state, i, k
    cdef Floats best[32]
    cdef Floats first[32]
    cdef const Floats* ending
    for i in range(<Py_ssize_t>p.sorts * p.stride // WIDTH):
        (<Floats*>desk.block)[i] = each(INFINITY)
    for k in range(VECTORS):
        best[k] = each(INFINITY)
    for chunk in range(p.stride // CHUNK):
        for state in range(p.states):
            for k in range(VECTORS):
                first[k] = each(0 if p.may_begin[state] else INFINITY)
            if chunk == 0:
                (<float*>first)[0] = 0 if p.may_begin[p.states + state] else INFINITY
            extend(&p, &desk, chunk, 0, state, first)
        for sort in range(1, p.sorts):
            if p.length[sort] == p.length[p.sorts - 1]:
                break
            for state in range(p.states):
                if p.restarts[state]:
                    for k in range(VECTORS):
                        best[k] = each(INFINITY)
                for i in range(p.added_from[state], p.added_from[state + 1]):
                    if can_end(&p, sort, p.added[i]):
                        ending = ending_of(&p, &desk, chunk, sort, p.added[i])
                        for k in range(VECTORS):
                            best[k] = least(best[k], ending[k])
                extend(&p, &desk, chunk, sort, state, best)


cdef inline bint can_end(const Person* p, Py_ssize_t sort, Py_ssize_t state) noexcept nogil:
    """If not, that entry of `ending` is never written."""
    return p.shorter[sort * p.steps + p.step_of[state]] >= 0


cdef void write_block(const Person* p, const Desk* desk, int8_t* schedule, Py_ssize_t start,
                      Py_ssize_t sort) noexcept nogil:
    cdef Py_ssize_t state, chosen, after = -1
    cdef float cost, least_cost
    while sort:
        chosen, least_cost = -1, INFINITY
        for state in range(p.states):
            if can_end(p, sort, state) and (after < 0 or p.follows[after * p.states + state]):
                cost = (<float*>ending_of(p, desk, start // CHUNK, sort, state))[start % CHUNK]
                if cost < least_cost:
                    chosen, least_cost = state, cost
        check(chosen >= 0, "a block that has a cost has shifts")
        schedule[start + p.length[sort] - 1] = <int8_t>(p.shift_of[chosen] + 1)
        sort, after = p.shorter[sort * p.steps + p.step_of[chosen]], chosen
