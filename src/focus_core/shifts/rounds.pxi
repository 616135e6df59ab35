# The rounds over a ward. In a round each person, in random order, gives up their schedule and takes
# the cheapest one near it. A cell then costs their own wishes, a little noise, and what one more
# person adds to the Moreau envelope of `under` and `over` around the cell's price p:
#
#     envelope(y) = a * y - (a - p)^2 / (2 * stiffness),  with a = p + stiffness * y clipped
#
# for a surplus of y. After the round each price moves toward its slope a. This is ADMM with one
# block for each person.
from libc.string cimport memcpy

cdef enum:
    MULTIPLIER_TRIES = 4  # to keep the limits on shifts that the table does not count
    END_TRIES = 6   # to keep the minutes, where units are rounded

cdef float SINKING = 0.3, MULTIPLIER_MOMENTUM = 1.3

cdef struct Totals:
    double minutes, units
    int weekends


cdef inline unsigned draw(Draft* draft, unsigned below) noexcept nogil:
    """Knuth's linear congruential generator for MMIX, of which only the high bits are used."""
    draft.random = draft.random * 6364136223846793005ULL + 1442695040888963407ULL
    return <unsigned>((draft.random >> 32) * below >> 32)


cdef inline Floats clipped(Floats slope, Floats under, Floats over) noexcept nogil:
    return -least(-least(slope, over), under)


cdef void set_costs(const Ward* ward, Draft* draft, Workspace* work, int person,
                    Pace pace) noexcept nogil:
    cdef const Person* p = ward.people + person
    cdef Py_ssize_t state, shift, k, first, vectors = ward.stride // WIDTH
    cdef Floats y, price, a, b, more, under, over
    cdef Floats stiffness = each(pace.stiffness), bend = each(0.5 / pace.stiffness)
    cdef const Floats* own = <const Floats*>ward.own + person * ward.shifts * vectors
    cdef const Floats* noise
    cdef Floats* costs
    for state in range(p.states):
        if not p.may_begin[state]:  # it is a later place in a run
            continue
        shift = p.shift_of[state]
        first, costs = shift * vectors, <Floats*>(work.costs + shift * work.cost_stride)
        noise = <const Floats*>(draft.noise + draw(draft, NOISE))
        for k in range(vectors):
            y, price = (<Floats*>draft.surplus)[first + k], (<Floats*>draft.prices)[first + k]
            under, over = (<Floats*>ward.under)[first + k], (<Floats*>ward.over)[first + k]
            a = clipped(price + stiffness * y, under, over)
            b = clipped(price + stiffness * y + stiffness, under, over)
            more = b + (b - a) * (y - (a + b - price - price) * bend)
            costs[k] = own[first + k] + more + each(pace.noise) * noise[k]


cdef void add_multiplier(const Person* p, Workspace* work, int shift,
                         float multiplier) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(p.stride // WIDTH if multiplier else 0):
        (<Floats*>(work.costs + shift * work.cost_stride))[k] += each(multiplier)


cdef inline double cost_of(const Person* p, const float* costs, Py_ssize_t stride,
                           const int8_t* schedule) noexcept nogil:
    cdef Py_ssize_t day
    cdef double total = 0
    for day in range(p.days):
        if schedule[day]:
            total += costs[(schedule[day] - 1) * stride + day]
    return total


cdef inline Totals centre_on(const Person* p, Workspace* work,
                             const int8_t* schedule) noexcept nogil:
    """Lays the band around the schedule, unless `work` is NULL."""
    cdef Py_ssize_t day
    cdef int units = 0, weekends = 0, minutes = 0
    cdef int most_weekends = max(p.max_weekends + 1 - p.rows, 0)
    for day in range(p.days + 1):
        if work:
            work.low_units[day] = max(units - p.lanes // 2, 0)
            work.low_weekends[day] = max(weekends - p.rows // 2, 0)
            if weekends <= p.max_weekends:  # then no row is spent beyond the limit
                work.low_weekends[day] = min(work.low_weekends[day], most_weekends)
        if day < p.days and schedule[day]:
            units += p.units_of[schedule[day] - 1]
            minutes += p.minutes[schedule[day] - 1]
            if day and schedule[day - 1]:
                weekends += p.weekends_begun[day + 1] - p.weekends_begun[day]
            else:
                weekends += weekends_in(p, day, day + 1)
    return Totals(minutes, units, weekends)


cdef void centre_on_a_line(const Person* p, Workspace* work) noexcept nogil:
    """With no schedule yet: evenly up to the limits, over the days that can be worked."""
    cdef Py_ssize_t day, state
    cdef int32_t* workable = work.low_units
    workable[0] = 0
    for day in range(p.days):
        workable[day + 1] = workable[day]
        for state in range(p.states):
            if work.costs[p.shift_of[state] * work.cost_stride + day] < INFINITY:
                workable[day + 1] += 1
                break
    cdef double share, days = max(workable[p.days], 1)
    cdef double minutes = max(p.min_minutes, min(0.5 * (p.min_minutes + p.max_minutes), 300 * days))
    for day in range(p.days + 1):
        share = workable[day] / days
        work.low_units[day] = <int>max(share * minutes / p.unit - p.lanes // 2, 0) if p.unit else 0
        work.low_weekends[day] = <int>min(max(share * p.max_weekends - p.rows // 2, 0),
                                          max(p.max_weekends + 1 - p.rows, 0))


cdef double pick_blocks(const Person* p, Workspace* work, double drift,
                        Poller* poller) except -1 nogil:
    """Writes the best schedule of the band to `found`, and gives its distance from the totals."""
    cdef double far, nearest = INFINITY
    cdef Totals totals
    cdef Cell end
    fill_table(p, work, poller)
    for _ in range(END_TRIES):
        end = best_end(p, work, drift)
        if end.layer < 0:
            break
        trace(p, work, end, work.found + p.days)
        totals = centre_on(p, NULL, work.found + p.days)
        far = beyond_totals(p, totals.minutes, totals.weekends)
        if far < nearest:
            nearest = far
            memcpy(work.found, work.found + p.days, p.days)
        if far == 0 or not p.unit or totals.minutes == totals.units * p.unit + drift:
            break
        drift, work.table[place_of(p, end)] = totals.minutes - totals.units * p.unit, INFINITY
    return nearest


cdef inline float move_multiplier(Draft* draft, Py_ssize_t i, int beyond,
                                  float step) noexcept nogil:
    """Up beyond the limit and down within it, faster each time that it goes the same way.

    Just at the limit it sinks slowly, so that it stays about the least multiplier that keeps it.
    """
    cdef float size = step * (0.5 + draft.noise[draw(draft, NOISE)])
    cdef float move = size if beyond > 0 else -size if beyond < 0 else -SINKING * size
    if beyond and move * draft.multiplier_moves[i] > 0:
        move += MULTIPLIER_MOMENTUM * draft.multiplier_moves[i]
    move = min(max(move, -draft.multipliers[i]), 1e15)
    draft.multipliers[i] += move
    draft.multiplier_moves[i] = move if beyond else 0
    return move


cdef int improve(const Person* p, Draft* draft, Workspace* work, int person, float step,
                 Poller* poller) except -1 nogil:
    """Moves to a cheaper schedule at the workspace's costs, or to one nearer to the limits."""
    cdef int8_t* schedule = draft.schedules + <Py_ssize_t>person * p.days
    cdef float* multipliers = draft.multipliers + person * p.shifts
    cdef double* excess = draft.excess + person
    cdef double far, cost, was = cost_of(p, work.costs, work.cost_stride, schedule)
    cdef int shift, attempt, beyond
    cdef bint is_nearer
    cdef int worked[128]
    cdef Py_ssize_t day
    cdef Totals totals = Totals(0, 0, 0)
    for shift in range(p.shifts):
        add_multiplier(p, work, shift, multipliers[shift])
    for attempt in range(MULTIPLIER_TRIES):
        price_blocks(p, work)
        if excess[0] == INFINITY:
            centre_on_a_line(p, work)
        else:
            totals = centre_on(p, work, schedule)
        far = pick_blocks(p, work, totals.minutes - totals.units * p.unit, poller)
        if far == INFINITY:
            break
        memset(worked, 0, (p.shifts + 1) * sizeof(int))
        for day in range(p.days):
            worked[work.found[day]] += 1
        cost = cost_of(p, work.costs, work.cost_stride, work.found)
        for shift in range(p.shifts):
            cost -= worked[shift + 1] * multipliers[shift]
            far += max(worked[shift + 1] - p.limit[shift], 0)
        for shift in range(p.shifts):
            beyond = worked[shift + 1] - p.limit[shift]
            if beyond > 0 or (multipliers[shift] and attempt == 0):
                add_multiplier(p, work, shift,
                               move_multiplier(draft, person * p.shifts + shift, beyond, step))
        is_nearer = excess[0] > 0 and (far <= excess[0] or attempt == MULTIPLIER_TRIES - 1)
        if is_nearer or (far == 0 and cost < was):
            memcpy(schedule, work.found, p.days)
            excess[0], was = far, cost
        if far == 0:
            break
    return 0


cdef void add_to_cover(const Ward* ward, Draft* draft, int person, float sign) noexcept nogil:
    cdef const int8_t* schedule = draft.schedules + <Py_ssize_t>person * ward.days
    cdef Py_ssize_t day
    for day in range(ward.days):
        if schedule[day]:
            draft.surplus[(schedule[day] - 1) * ward.stride + day] += sign


cdef void end_round(const Ward* ward, Draft* draft, Pace pace) noexcept nogil:
    """Moves the prices, and keeps the roster if it is the best so far."""
    cdef Py_ssize_t k, cells = ward.shifts * ward.stride
    cdef double missed = 0, cost = 0
    cdef float y, price, slope, way, move
    for k in range(cells):
        price = draft.prices[k]
        slope = min(max(price + pace.stiffness * draft.surplus[k], -ward.under[k]), ward.over[k])
        way = slope - price
        move = pace.step * way + (pace.momentum * draft.moves[k] if way * draft.moves[k] > 0 else 0)
        draft.prices[k] = min(max(price + move, -ward.under[k]), ward.over[k])
        draft.moves[k] = draft.prices[k] - price
        draft.residual += abs(way) / pace.stiffness
    for k in range(ward.staff):
        if draft.excess[k]:
            return
        cost += draft.own_cost[k]
    for k in range(cells):
        y = draft.surplus[k]
        if y and ward.is_hard[k] & (1 if y < 0 else 2):
            missed += abs(y)
        elif y:
            cost += <double>y * (-ward.under[k] if y < 0 else ward.over[k])
    if missed < draft.best_missed or (missed == draft.best_missed and cost < draft.best_cost):
        draft.best_missed, draft.best_cost = missed, cost
        memcpy(draft.best, draft.schedules, <Py_ssize_t>ward.staff * ward.days)


cdef int visit(const Ward* ward, Draft* draft, Workspace* work, Pace pace, Py_ssize_t visits,
               Poller* poller) except -1 nogil:
    """So many people have their turn, going on with the present round."""
    cdef int person, other
    for _ in range(visits):
        other = draft.visited + draw(draft, ward.staff - draft.visited)
        person = draft.order[other]
        draft.order[other], draft.order[draft.visited] = draft.order[draft.visited], person
        add_to_cover(ward, draft, person, -1)
        set_costs(ward, draft, work, person, pace)
        try:
            improve(ward.people + person, draft, work, person, pace.multiplier, poller)
        finally:
            add_to_cover(ward, draft, person, 1)
            draft.own_cost[person] = cost_of(
                ward.people + person, ward.own + <Py_ssize_t>person * ward.shifts * ward.stride,
                ward.stride, draft.schedules + <Py_ssize_t>person * ward.days)
        draft.visited = (draft.visited + 1) % ward.staff
        if draft.visited == 0:
            end_round(ward, draft, pace)
    return 0
