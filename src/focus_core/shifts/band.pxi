# A visit of one person by the block table: a band of it around their present schedule.
#
# Needs table.pxi.

cdef enum:
    MULTIPLIER_TRIES = 4  # to keep the limits on shifts that the table does not count
    END_TRIES = 6         # to keep the minutes, where units are rounded

cdef float SINKING = 0.3
cdef float MULTIPLIER_MOMENTUM = 1.3

cdef struct Sums:
    double minutes, units
    int weekends


cdef inline unsigned draw(Draft* draft, unsigned below) noexcept nogil:
    """Knuth's linear congruential generator for MMIX, of which only the high bits are used."""
    draft.random = draft.random * 6364136223846793005ULL + 1442695040888963407ULL
    return <unsigned>((draft.random >> 32) * below >> 32)


cdef void add_multiplier(const Person* p, Workspace* work, int shift,
                         float multiplier) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(p.stride // WIDTH if multiplier else 0):
        (<Floats*>(work.costs + shift * work.cost_stride))[k] += each(multiplier)


cdef inline double cost_of(int days, const float* costs, Py_ssize_t stride,
                           const int8_t* schedule) noexcept nogil:
    cdef Py_ssize_t day
    cdef double total = 0
    for day in range(days):
        if schedule[day]:
            total += costs[(schedule[day] - 1) * stride + day]
    return total


cdef inline Sums centre_on(const Person* p, Workspace* work,
                           const int8_t* schedule) noexcept nogil:
    """Lays the band around the schedule, unless `work` is NULL."""
    cdef Py_ssize_t day
    cdef int units = 0
    cdef int weekends = 0
    cdef int minutes = 0
    cdef int most_weekends = max(p.weekend_limit + 1 - p.rows, 0)
    for day in range(p.days + 1):
        if work:
            work.low_units[day] = max(units - p.lanes // 2, 0)
            work.low_weekends[day] = max(weekends - p.rows // 2, 0)
            if weekends <= p.weekend_limit:  # then no row is spent beyond the limit
                work.low_weekends[day] = min(work.low_weekends[day], most_weekends)
        if day < p.days and schedule[day]:
            units += p.units_of[schedule[day] - 1]
            minutes += p.minutes[schedule[day] - 1]
            if day and schedule[day - 1]:
                weekends += p.weekends_begun[day + 1] - p.weekends_begun[day]
            else:
                weekends += weekends_in(p, day, day + 1)
    return Sums(minutes, units, weekends)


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
        work.low_weekends[day] = <int>min(max(share * p.weekend_limit - p.rows // 2, 0),
                                          max(p.weekend_limit + 1 - p.rows, 0))


cdef double pick_blocks(const Person* p, Workspace* work, double drift,
                        Poller* poller) except -1 nogil:
    """Writes the best schedule of the band to `found`, and gives its distance from the totals."""
    cdef double far, nearest = INFINITY
    cdef Sums totals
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
        drift = totals.minutes - totals.units * p.unit
        work.table[place_of(p, end)] = INFINITY
    return nearest


cdef inline float move_multiplier(Draft* draft, float* multiplier, float* last_move, int beyond,
                                  float step) noexcept nogil:
    """Up beyond the limit and down within it, faster each time that it goes the same way.

    Just at the limit it sinks slowly, so that it stays about the least multiplier that keeps it.
    """
    cdef float size = step * (0.5 + draft.noise[draw(draft, NOISE)])
    cdef float move = size if beyond > 0 else -size if beyond < 0 else -SINKING * size
    if beyond and move * last_move[0] > 0:
        move += MULTIPLIER_MOMENTUM * last_move[0]
    move = min(max(move, -multiplier[0]), 1e15)
    multiplier[0] += move
    last_move[0] = move if beyond else 0
    return move


cdef int improve_blocks(const Member* member, Draft* draft, Workspace* work, int person,
                        float step, Poller* poller) except -1 nogil:
    """Moves to a cheaper schedule at the workspace's costs, or to one nearer to the limits."""
    cdef const Person* p = member.blocks
    cdef int8_t* schedule = draft.schedules + <Py_ssize_t>person * p.days
    cdef float* multipliers = member.multipliers
    cdef double* excess = draft.excess + person
    cdef double far, cost, was = cost_of(p.days, work.costs, work.cost_stride, schedule)
    cdef int shift, attempt, beyond
    cdef bint is_nearer
    cdef int worked[128]
    cdef Py_ssize_t day
    cdef Sums totals = Sums(0, 0, 0)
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
        cost = cost_of(p.days, work.costs, work.cost_stride, work.found)
        for shift in range(p.shifts):
            cost -= worked[shift + 1] * multipliers[shift]
            far += max(worked[shift + 1] - p.limit[shift], 0)
        for shift in range(p.shifts):
            beyond = worked[shift + 1] - p.limit[shift]
            if beyond > 0 or (multipliers[shift] and attempt == 0):
                add_multiplier(p, work, shift, move_multiplier(
                    draft, multipliers + shift, multipliers + p.shifts + shift, beyond, step))
        is_nearer = excess[0] > 0 and (far <= excess[0] or attempt == MULTIPLIER_TRIES - 1)
        if is_nearer or (far == 0 and cost < was):
            memcpy(schedule, work.found, p.days)
            excess[0] = far
            was = cost
        if far == 0:
            break
    return 0
