# The rounds over a ward. In a round each person, in random order, gives up their schedule and takes
# the cheapest one that a quick search finds. A shift then costs their own wishes, a little noise,
# and what it adds to the Moreau envelope of each of its rows. Around a row's price p, that is
#
#     envelope(y) = the greatest a * y - conjugate(a) - (a - p)^2 / (2 * stiffness)
#
# for a surplus of y, where the conjugate is that of the row's cost. The best a is the envelope's
# slope, and after the round each price moves toward it. This is ADMM with a block for each person.
#
# Needs band.pxi and labels.pxi.

cdef float BETTER = 1e-3  # a schedule is replaced only by one that saves so much


cdef inline Floats slope_at(const Ward* ward, Py_ssize_t cell, Floats unclipped, Floats stiffness,
                            bint has_gaps) noexcept nogil:
    """`unclipped` is p + stiffness * y."""
    cdef Floats slope = greatest(least(unclipped, vector_at(ward.over, cell)),
                                 -vector_at(ward.under, cell))
    if has_gaps:
        slope = greatest(least(slope, unclipped + stiffness * vector_at(ward.gap, cell)),
                         vector_at(ward.lowest, cell))
    return slope


cdef inline Floats added_by(const Ward* ward, const Draft* draft, Py_ssize_t cell, float sign,
                            Pace pace, bint has_gaps) noexcept nogil:
    """What one more person with this sign adds to the envelope."""
    cdef Floats stiffness = each(pace.stiffness)
    cdef Floats bend = each(<float>0.5 / pace.stiffness)
    cdef Floats price = vector_at(draft.prices, cell)
    cdef Floats under = vector_at(ward.under, cell)
    cdef Floats y = vector_at(draft.surplus, cell) + each(min(sign, 0))
    cdef Floats a = slope_at(ward, cell, price + stiffness * y, stiffness, has_gaps)
    cdef Floats b = slope_at(ward, cell, price + stiffness * y + stiffness, stiffness, has_gaps)
    cdef Floats more = b + (b - a) * (y - (a + b - price - price) * bend)
    if has_gaps:
        more = more + vector_at(ward.gap, cell) * (least(b, -under) - least(a, -under))
    return each(sign) * more


cdef inline void set_costs(const Ward* ward, Draft* draft, Workspace* work, int person, Pace pace,
                           bint has_gaps) noexcept nogil:
    cdef const Member* member = ward.members + person
    cdef const Duties* duties = &member.duties
    cdef Py_ssize_t i, shift, group, entry, first, stop, k, cell, vectors = ward.stride // WIDTH
    cdef const Floats* own
    cdef const Floats* noise
    cdef Floats* costs
    cdef Floats cost, best
    for i in range(member.shifts):
        shift = member.shift[i]
        own = <const Floats*>ward.own + (person * ward.shifts + shift) * vectors
        costs = <Floats*>(work.costs + shift * work.cost_stride)
        noise = <const Floats*>(draft.noise + draw(draft, NOISE))
        for k in range(vectors):
            costs[k] = own[k] + each(pace.noise) * noise[k]
        for group in range(duties.first_group[shift], duties.first_group[shift + 1]):
            first = duties.first_entry[group]
            stop = duties.first_entry[group + 1]
            if stop == first + 1:
                cell = duties.row[first] * ward.stride
                for k in range(vectors):
                    costs[k] += added_by(ward, draft, cell + WIDTH * k, duties.sign[first], pace,
                                         has_gaps)
                continue
            noise = <const Floats*>(draft.noise + draw(draft, NOISE))
            for k in range(vectors):
                best = each(INFINITY)
                for entry in range(first, stop):
                    cost = added_by(ward, draft, duties.row[entry] * ward.stride + WIDTH * k, 1,
                                    pace, has_gaps)
                    best = least(best, cost)
                    # Ties between posts are broken at random too.
                    (<Floats*>draft.marginal)[entry * vectors + k] = cost + each(
                        pace.noise) * vector_at(<const float*>(noise + k), (entry - first) % 64)
                costs[k] += best


cdef void add_to_rows(const Ward* ward, Draft* draft, int person, bint is_added) noexcept nogil:
    """Or takes the person out of them again. The posts are the cheapest in `marginal`."""
    cdef const Member* member = ward.members + person
    cdef const Duties* duties = &member.duties
    cdef const int8_t* schedule = draft.schedules + <Py_ssize_t>person * ward.days
    cdef const float* marginal
    cdef int32_t* entry
    cdef Py_ssize_t day, group, other
    for day in range(ward.days):
        if not schedule[day]:
            continue
        entry = member.entries + day * member.most_groups
        marginal = draft.marginal + day
        for group in range(duties.first_group[schedule[day] - 1],
                           duties.first_group[schedule[day]]):
            if is_added:
                entry[0] = duties.first_entry[group]
                for other in range(entry[0] + 1, duties.first_entry[group + 1]):
                    if marginal[other * ward.stride] < marginal[entry[0] * ward.stride]:
                        entry[0] = <int32_t>other
            draft.surplus[duties.row[entry[0]] * ward.stride + day] += (
                duties.sign[entry[0]] if is_added else -duties.sign[entry[0]])
            entry += 1


cdef void take_place(const Ward* ward, Draft* draft, int person) noexcept nogil:
    add_to_rows(ward, draft, person, True)
    draft.own_cost[person] = draft.rule_cost[person] + cost_of(
        ward.days, ward.own + <Py_ssize_t>person * ward.shifts * ward.stride, ward.stride,
        draft.schedules + <Py_ssize_t>person * ward.days)


cdef int improve_labels(const Ward* ward, Draft* draft, Workspace* work,
                        LabelWorkspace* label_work, int person, Pace pace,
                        Poller* poller) except -1 nogil:
    """Moves to a cheaper schedule at the workspace's costs, or to one nearer to the limits."""
    cdef const Member* member = ward.members + person
    cdef int8_t* schedule = draft.schedules + <Py_ssize_t>person * ward.days
    cdef double excess = draft.excess[person]
    cdef Beam beam = Beam(pace.width, pace.rise, STRICT, ANY_COST)
    cdef Found found
    if excess:
        beam.width = WIDER * pace.width
        beam.hard = 100 * ward.hard
    if excess < INFINITY:
        beam.ceiling = <float>(cost_of(ward.days, work.costs, work.cost_stride, schedule)
                               + draft.rule_cost[person] + beam.hard * excess) - BETTER
    find_by_labels(member.labels, label_work, work.costs, work.cost_stride, member.multipliers,
                   beam, schedule, &found, poller)
    if found.relaxation < INFINITY:
        move_multipliers(member.labels, label_work, member.multipliers,
                         draft.noise + draw(draft, NOISE), pace.multiplier)
    cdef Verdict verdict
    if found.is_found:
        verdict = judge(member.labels, label_work, schedule)
        draft.rule_cost[person] = verdict.cost
        draft.excess[person] = verdict.excess
    return 0


cdef void end_round(const Ward* ward, Draft* draft, Pace pace) noexcept nogil:
    """Moves the prices, and keeps the roster if it is the best so far."""
    cdef Py_ssize_t k, cells = <Py_ssize_t>ward.rows * ward.stride
    cdef double missed = 0
    cdef double cost = 0
    cdef float y, price, slope, way, move, short
    for k in range(cells):
        price = draft.prices[k]
        slope = price + pace.stiffness * draft.surplus[k]
        slope = max(min(max(min(slope, ward.over[k]), -ward.under[k]),
                        slope + pace.stiffness * ward.gap[k]), ward.lowest[k])
        way = slope - price
        move = pace.step * way + (pace.momentum * draft.moves[k] if way * draft.moves[k] > 0 else 0)
        draft.prices[k] = min(max(price + move, ward.lowest[k]), ward.over[k])
        draft.moves[k] = draft.prices[k] - price
        draft.residual += abs(way) / pace.stiffness
    for k in range(ward.staff):
        if draft.excess[k]:
            return
        cost += draft.own_cost[k]
    for k in range(cells):
        y = draft.surplus[k]
        if y > 0 and ward.is_hard[k] & 2:
            missed += y
        elif y > 0:
            cost += <double>y * ward.over[k]
        elif y < 0:
            short = max(-y - ward.gap[k], 0) if ward.is_hard[k] & 1 else 0
            missed = missed + short
            cost = cost + <double>(-y - short) * ward.under[k]
    if missed < draft.best_missed or (missed == draft.best_missed and cost < draft.best_cost):
        draft.best_missed = missed
        draft.best_cost = cost
        memcpy(draft.best, draft.schedules, <Py_ssize_t>ward.staff * ward.days)


cdef int visit(const Ward* ward, Draft* draft, Workspace* work, LabelWorkspace* label_work,
               Pace pace, Py_ssize_t visits, Poller* poller) except -1 nogil:
    """So many people have their turn, going on with the present round."""
    cdef int person, other
    for _ in range(visits):
        other = draft.visited + draw(draft, ward.staff - draft.visited)
        person = draft.order[other]
        draft.order[other] = draft.order[draft.visited]
        draft.order[draft.visited] = person
        add_to_rows(ward, draft, person, False)
        if ward.has_gaps:  # each case is compiled apart
            set_costs(ward, draft, work, person, pace, True)
        else:
            set_costs(ward, draft, work, person, pace, False)
        try:
            if ward.members[person].blocks:
                improve_blocks(ward.members + person, draft, work, person, pace.multiplier, poller)
            else:
                improve_labels(ward, draft, work, label_work, person, pace, poller)
        finally:
            take_place(ward, draft, person)
        draft.visited = (draft.visited + 1) % ward.staff
        if draft.visited == 0:
            end_round(ward, draft, pace)
    return 0


cdef void place(const Ward* ward, Draft* draft, Workspace* work, LabelWorkspace* label_work,
                int person, const int8_t* schedule, double excess) noexcept nogil:
    """Gives the person this schedule."""
    cdef const Labelled* labels = ward.members[person].labels
    add_to_rows(ward, draft, person, False)
    set_costs(ward, draft, work, person, Pace(1, 0, 0, 0, 0, 0, 0), True)  # for the posts
    memcpy(draft.schedules + <Py_ssize_t>person * ward.days, schedule, ward.days)
    draft.excess[person] = excess
    draft.rule_cost[person] = judge(labels, label_work, schedule).cost if labels else 0
    take_place(ward, draft, person)
