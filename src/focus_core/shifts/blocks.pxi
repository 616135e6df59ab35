# Step 1: price every block. It needs the workspace's `costs`, and gives
#
#     ending[shape][state][t] = the least cost of such a block from day t that ends in that state
#     block[shape][t]         = the least of those over the states
#
# The lanes are 32 start days at a time, so no branch depends on a cost.

cdef enum:
    CHUNK = 32


cdef inline Floats* ending_of(const Person* p, const Workspace* work, Py_ssize_t chunk,
                              Py_ssize_t shape, Py_ssize_t state) noexcept nogil:
    return <Floats*>(work.ending + ((chunk * p.shapes + shape) * p.states + state) * CHUNK)


cdef inline void extend(const Person* p, Workspace* work, Py_ssize_t chunk, Py_ssize_t shape,
                        Py_ssize_t state, const Floats* before) noexcept nogil:
    """Adds a day in this state to the blocks of this shape, which cost `before`."""
    cdef Py_ssize_t k, longer = p.longer[shape * p.steps + p.step_of[state]]
    if longer < 0:
        return
    cdef const Floats* cost = <const Floats*>(
        work.costs + p.shift_of[state] * work.cost_stride + chunk * CHUNK + p.length[shape])
    cdef Floats* ending = ending_of(p, work, chunk, longer, state)
    cdef Floats* block = <Floats*>(work.block + longer * p.stride + chunk * CHUNK)
    cdef Floats total
    for k in range(VECTORS):
        ending[k] = total = before[k] + cost[k]
        block[k] = least(block[k], total)


cdef void price_blocks(const Person* person, Workspace* shared) noexcept nogil:
    cdef Person p = person[0]  # copies that the stores cannot alias
    cdef Workspace work = shared[0]
    cdef Py_ssize_t chunk, shape, state, i, k
    cdef Floats best[32]
    cdef Floats first[32]
    cdef const Floats* ending
    for i in range(<Py_ssize_t>p.shapes * p.stride // WIDTH):
        (<Floats*>work.block)[i] = each(INFINITY)
    for k in range(VECTORS):
        best[k] = each(INFINITY)
    for chunk in range(p.stride // CHUNK):
        for state in range(p.states):
            for k in range(VECTORS):
                first[k] = each(0 if p.may_begin[state] else INFINITY)
            if chunk == 0:
                (<float*>first)[0] = 0 if p.may_begin[p.states + state] else INFINITY
            extend(&p, &work, chunk, 0, state, first)
        for shape in range(1, p.shapes):
            if p.length[shape] == p.length[p.shapes - 1]:
                break
            for state in range(p.states):
                if p.restarts[state]:
                    for k in range(VECTORS):
                        best[k] = each(INFINITY)
                for i in range(p.added_from[state], p.added_from[state + 1]):
                    if can_end(&p, shape, p.added[i]):
                        ending = ending_of(&p, &work, chunk, shape, p.added[i])
                        for k in range(VECTORS):
                            best[k] = least(best[k], ending[k])
                extend(&p, &work, chunk, shape, state, best)


cdef inline bint can_end(const Person* p, Py_ssize_t shape, Py_ssize_t state) noexcept nogil:
    """If not, that entry of `ending` is never written."""
    return p.shorter[shape * p.steps + p.step_of[state]] >= 0


cdef void write_block(const Person* p, const Workspace* work, int8_t* schedule, Py_ssize_t start,
                      Py_ssize_t shape) noexcept nogil:
    cdef Py_ssize_t state, chosen, after = -1
    cdef float cost, least_cost
    while shape:
        chosen = -1
        least_cost = INFINITY
        for state in range(p.states):
            if can_end(p, shape, state) and (after < 0 or p.follows[after * p.states + state]):
                cost = (<float*>ending_of(p, work, start // CHUNK, shape, state))[start % CHUNK]
                if cost < least_cost:
                    chosen = state
                    least_cost = cost
        check(chosen >= 0, "a block that has a cost has shifts")
        schedule[start + p.length[shape] - 1] = <int8_t>(p.shift_of[chosen] + 1)
        shape = p.shorter[shape * p.steps + p.step_of[chosen]]
        after = chosen
