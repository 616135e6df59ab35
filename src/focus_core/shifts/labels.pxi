# One person's cheapest schedule by labelling, as labels.pxd states it.
#
# 1. Dynamic programming from the last day back gives each state's least cost to the end, with a
#    Lagrangian multiplier in place of each total.
# 2. Labels go forward while they can still beat the best schedule so far. A label and the cheapest
#    way on from its state are a whole schedule, which is priced exactly.
# 3. Only the best labels of each day are kept. If none is dropped the result is exact, and
#    otherwise the dropped ones give a bound.
#
# Needs totals.pxi and windows.pxi.

cdef enum:
    FEW_LABELS = 96  # so few are ranked by comparing them all, which has no branches

# One call.
cdef struct Labelling:
    const Labelled* p
    LabelWorkspace* work
    Owing owing
    int width
    int8_t* path      # at its day 0
    int8_t* schedule  # the best so far
    Found found


cdef void set_prices(const Labelled* p, LabelWorkspace* work, const float* costs,
                     Py_ssize_t stride, const float* multipliers) noexcept nogil:
    cdef Py_ssize_t day, x, k, row
    cdef float price
    cdef float* by_kind = work.priced + p.days * p.symbols
    for row in range(p.kinds * p.symbols + p.markings):
        price = 0
        for k in range(p.totals):
            price += multipliers[k] * (p.adds[row * p.totals + k] if row < p.kinds * p.symbols else
                                       p.marked[(row - p.kinds * p.symbols) * p.totals + k])
        by_kind[row] = price
    work.mark_prices = by_kind + p.kinds * p.symbols
    for day in range(p.days):
        row = p.kind_of[day] * p.symbols
        work.priced[day * p.symbols] = p.day_off[day] + by_kind[row]
        for x in range(1, p.symbols):
            work.priced[day * p.symbols + x] = costs[(x - 1) * stride + day] + by_kind[row + x]


cdef inline float arc_cost(const Layer* layer, const LabelWorkspace* work,
                           Py_ssize_t arc) noexcept nogil:
    return layer.cost[arc] + (work.mark_prices[layer.marks[arc]] if layer.marks else 0)


cdef inline void fill_day(const Layer* layer, const float* priced, const float* mark_prices,
                          const float* later, float* to_go) noexcept nogil:
    cdef const Bundle* bundle = layer.bundles
    cdef Floats best[GROUP_VECTORS]
    cdef Floats price
    cdef Py_ssize_t group, k
    for group in range(layer.states // GROUP):
        for k in range(GROUP_VECTORS):
            best[k] = each(INFINITY)
        while True:
            price = each(priced[bundle.symbol])
            if mark_prices:
                price = price + each(mark_prices[bundle.marks])
            for k in range(GROUP_VECTORS):
                best[k] = least(best[k], (vector_at(bundle.cost, WIDTH * k) + price)
                                + shuffled(later + bundle.first, bundle.place + WIDTH * k))
            bundle += 1
            if (bundle - 1).ends_group:
                break
        for k in range(GROUP_VECTORS):
            (<Floats*>(to_go + GROUP * group))[k] = best[k]


cdef int go_back(const Labelled* p, LabelWorkspace* work, Poller* poller) except -1 nogil:
    """Step 1."""
    cdef const Layer* layer
    cdef float* to_go = work.to_go + <Py_ssize_t>p.days * p.widest
    cdef Py_ssize_t day
    memcpy(to_go, p.final, p.widest * sizeof(float))
    for day in range(p.days - 1, -1, -1):
        layer = p.layers + p.layer_of[day]
        to_go -= p.widest
        if layer.marks:  # each case is compiled apart
            fill_day(layer, work.priced + day * p.symbols, work.mark_prices, to_go + p.widest,
                     to_go)
        else:
            fill_day(layer, work.priced + day * p.symbols, NULL, to_go + p.widest, to_go)
        poll(poller, p.symbols * layer.states // 8)
    work.stamp += 1
    return 0


cdef inline void add_arc(const Labelled* p, const Layer* layer, int day, int symbol,
                         Py_ssize_t arc, const float* before, float* after) noexcept nogil:
    cdef const float* adds = p.adds + (p.kind_of[day] * p.symbols + symbol) * p.totals
    cdef const float* marked = p.marked + (layer.marks[arc] * p.totals if layer.marks else 0)
    cdef Py_ssize_t k
    for k in range(p.totals // WIDTH):
        (<Floats*>after)[k] = ((<const Floats*>before)[k] + (<const Floats*>adds)[k]
                               + (<const Floats*>marked)[k])


cdef const float* find_finish(const Labelled* p, LabelWorkspace* work, int day,
                              int state) noexcept nogil:
    cdef const Layer* layer = p.layers + p.layer_of[day]
    cdef const float* later = work.to_go + (day + 1) * <Py_ssize_t>p.widest
    cdef Py_ssize_t arc, place = day * <Py_ssize_t>p.widest + state
    cdef float cost, best = INFINITY
    cdef int x, symbol = 0
    for x in range(p.symbols):
        arc = x * layer.states + state
        cost = (arc_cost(layer, work, arc) + work.priced[day * p.symbols + x]
                + later[layer.next[arc]])
        symbol = x if cost < best else symbol
        best = min(cost, best)
    arc = symbol * layer.states + state
    add_arc(p, layer, day, symbol, arc, finish_from(p, work, day + 1, layer.next[arc]),
            work.finish_totals + place * p.totals)
    work.finish[place] = Finish(work.stamp, symbol)
    return work.finish_totals + place * p.totals


cdef inline const float* finish_from(const Labelled* p, LabelWorkspace* work, int day,
                                     int state) noexcept nogil:
    """What the cheapest way on from this state adds to the totals."""
    cdef Py_ssize_t place = day * <Py_ssize_t>p.widest + state
    if day == p.days:
        return p.marked  # its first row is all 0
    if work.finish[place].stamp == work.stamp:
        return work.finish_totals + place * p.totals
    return find_finish(p, work, day, state)


cdef inline void write_back(const Labelling* s, int day, int label, int first) noexcept nogil:
    """The days of a label that is kept, from `first` to before `day`, into the path."""
    cdef const Trace* trace
    while day > max(first, 0):
        day -= 1
        trace = s.work.traces + day * <Py_ssize_t>s.width + label
        s.path[day] = <int8_t>trace.symbol
        label = trace.parent


cdef void offer_finish(Labelling* s, int day, int state, float cost) noexcept nogil:
    """The path has a label's days. `cost` lacks only the windows that end on the later ones."""
    cdef const Labelled* p = s.p
    cdef const Layer* layer
    cdef int later
    for later in range(day, p.days):
        layer = p.layers + p.layer_of[later]
        s.path[later] = <int8_t>s.work.finish[later * <Py_ssize_t>p.widest + state].symbol
        state = layer.next[s.path[later] * layer.states + state]
    cost += <float>windows_cost(p, s.path, day, p.days)
    if cost < s.found.cost:
        s.found.is_found = True
        s.found.cost = cost
        memcpy(s.schedule, s.path, p.days)


cdef inline bint remember_the_same(const Labelling* s, int day, const Label* a,
                                   const Label* b) noexcept nogil:
    """Whether two labels that end with this day agree on all that a window can yet see."""
    cdef Trace first = Trace(a.parent, a.symbol)
    cdef Trace second = Trace(b.parent, b.symbol)
    cdef int back
    for back in range(min(s.p.memory, day + 1)):
        if first.symbol != second.symbol:
            return False
        if first.parent == second.parent:
            break
        first = s.work.traces[(day - back - 1) * <Py_ssize_t>s.width + first.parent]
        second = s.work.traces[(day - back - 1) * <Py_ssize_t>s.width + second.parent]
    return True


cdef inline int admit(const Labelling* s, int day, int count, uint32_t recent) noexcept nogil:
    """Of the label after the first `count` in `reached`. It may replace one. Gives their number."""
    cdef LabelWorkspace* work = s.work
    cdef const Label* label = work.reached + count
    cdef Label* other
    cdef Py_ssize_t totals = s.p.totals
    cdef uint32_t key = (label.key + recent + <uint32_t>label.state * 0x1234567U) * 0x9E3779B1U
    cdef uint32_t slot = key >> (32 - work.slot_bits)
    while work.slots[slot]:
        other = work.reached + work.slots[slot] - 1
        if (other.key == label.key and other.state == label.state
                and not memcmp(work.reached_totals + (work.slots[slot] - 1) * totals,
                               work.reached_totals + count * totals, totals * sizeof(float))
                and remember_the_same(s, day, label, other)):
            if label.cost < other.cost:
                other[0] = label[0]
            return count
        slot = (slot + 1) & ((1U << work.slot_bits) - 1)
    work.slots[slot] = count + 1
    work.used_slots[count] = slot
    return count + 1


cdef int extend_labels(Labelling* s, int day, int count) noexcept nogil:
    """Each label by each symbol, into `reached`. Gives their number."""
    cdef const Labelled* p = s.p
    cdef LabelWorkspace* work = s.work
    cdef const Layer* layer = p.layers + p.layer_of[day]
    cdef const float* later = work.to_go + (day + 1) * <Py_ssize_t>p.widest
    cdef const float* priced = work.priced + day * p.symbols
    cdef const uint32_t* keys = p.add_keys + p.kind_of[day] * p.symbols
    cdef float* totals
    cdef Label label
    cdef float cost, bound, floor
    cdef Py_ssize_t arc
    cdef uint32_t key, recent = 0
    cdef int j, x, back, state, reached = 0
    for j in range(count):
        label = work.labels[j]
        floor = label.bound - label.cost - later[label.state - p.widest]  # what it owes at least
        if p.windows:
            write_back(s, day, j, day - p.memory)
            recent = 0
            for back in range(1, p.memory):
                recent = (recent + s.path[day - back]) * 0x01000193U
        for x in range(p.symbols):
            arc = x * layer.states + label.state
            cost = label.cost + (arc_cost(layer, work, arc) + priced[x])
            state = layer.next[arc]
            if not cost + later[state] + floor < s.found.cost:
                continue
            if p.windows:
                s.path[day] = <int8_t>x
                cost += <float>windows_cost(p, s.path, day, day + 1)
            totals = work.reached_totals + reached * p.totals
            add_arc(p, layer, day, x, arc, work.label_totals + j * p.totals, totals)
            bound = cost + later[state] + least_owed(&s.owing, totals,
                                                     p.reach + (day + 1) * p.totals)
            if bound < s.found.cost:
                key = label.key + keys[x] + (p.mark_keys[layer.marks[arc]] if layer.marks else 0)
                work.reached[reached] = Label(cost, 0, bound, key, state, j, x)
                reached = admit(s, day, reached, recent)
    for j in range(reached):
        work.slots[work.used_slots[j]] = 0
    return reached


cdef void finish_all(Labelling* s, int day, int count) noexcept nogil:
    """Offers each label that ends with this day with its cheapest way on, and ranks it."""
    cdef const Labelled* p = s.p
    cdef LabelWorkspace* work = s.work
    cdef const float* later = work.to_go + (day + 1) * <Py_ssize_t>p.widest
    cdef const float* totals
    cdef const float* rest
    cdef Label* label
    cdef const Label* parent
    cdef float cost, whole
    cdef int j
    for j in range(count):
        label = work.reached + j
        totals = work.reached_totals + j * p.totals
        parent = work.labels + label.parent
        if not p.windows and label.symbol == work.finish[day * <Py_ssize_t>p.widest
                                                         + parent.state].symbol:
            work.ranks[j] = label.rank = parent.rank  # it is on its parent's way
            continue
        rest = finish_from(p, work, day + 1, label.state)
        cost = label.cost + later[label.state]
        work.ranks[j] = label.rank = cost + gently_owed(&s.owing, totals, rest)
        whole = cost + owed(&s.owing, totals, rest)
        if whole < s.found.cost:
            write_back(s, day, label.parent, 0)
            s.path[day] = <int8_t>label.symbol
            offer_finish(s, day + 1, label.state, whole)


cdef float rank_at(float* ranks, int count, int place) noexcept nogil:
    """The one that would be at this place if they were sorted. It may reorder them."""
    cdef int i, j, fewer
    cdef int low = 0
    cdef int high = count - 1
    cdef float pivot, found = -INFINITY
    if count <= FEW_LABELS:
        for i in range(count):
            fewer = 0
            for j in range(count):
                fewer += ranks[j] < ranks[i]
            found = max(found, ranks[i] if fewer <= place else -INFINITY)
        return found
    while low < high:  # Hoare's selection
        pivot = ranks[place]
        i = low
        j = high
        while i <= j:
            while ranks[i] < pivot:
                i += 1
            while pivot < ranks[j]:
                j -= 1
            if i <= j:
                ranks[i], ranks[j], i, j = ranks[j], ranks[i], i + 1, j - 1
        low = i if j < place else low
        high = j if place < i else high
    return ranks[place]


cdef int keep_best(Labelling* s, int day, int count) noexcept nogil:
    """Step 3, from `reached` to `labels`. Gives their number."""
    cdef LabelWorkspace* work = s.work
    cdef Trace* traces = work.traces + day * <Py_ssize_t>s.width
    cdef const Label* label
    cdef float last = rank_at(work.ranks, count, s.width - 1) if count > s.width else INFINITY
    cdef int j, k
    cdef int kept = 0
    cdef int totals = s.p.totals
    for j in range(count):
        label = work.reached + j
        if not label.bound < s.found.cost:
            continue
        if label.rank > last or kept == s.width:
            s.found.bound = min(s.found.bound, label.bound)
            continue
        work.labels[kept] = label[0]
        traces[kept] = Trace(label.parent, label.symbol)
        for k in range(totals // WIDTH):
            (<Floats*>(work.label_totals + kept * totals))[k] = vector_at(work.reached_totals,
                                                                          j * totals + WIDTH * k)
        kept += 1
    return kept


cdef int find_by_labels(const Labelled* p, LabelWorkspace* work, const float* costs,
                        Py_ssize_t stride, const float* multipliers, Beam beam, int8_t* schedule,
                        Found* found, Poller* poller) except -1 nogil:
    """It writes `schedule` only if it finds one below the beam's ceiling."""
    cdef Labelling s = Labelling(p, work, lay_guide(p, work.guide, multipliers, beam), beam.width,
                                 work.path + p.memory, schedule,
                                 Found(False, beam.ceiling, INFINITY, INFINITY))
    cdef const float* rest
    cdef int day, count = 1
    set_prices(p, work, costs, stride, multipliers)
    go_back(p, work, poller)
    cdef float cost = work.to_go[p.start]
    if cost < INFINITY:
        memcpy(work.path, p.past, p.memory)
        memset(work.label_totals, 0, p.totals * sizeof(float))
        rest = finish_from(p, work, 0, p.start)
        s.found.relaxation = cost + least_owed(&s.owing, p.marked, p.reach)
        offer_finish(&s, 0, p.start, cost + owed(&s.owing, p.marked, rest))
        work.labels[0] = Label(0, cost + gently_owed(&s.owing, p.marked, rest), s.found.relaxation,
                               0, p.start, 0, 0)
        for day in range(p.days):
            count = extend_labels(&s, day, count)
            poll(poller, 8 * count)
            finish_all(&s, day, count)
            count = keep_best(&s, day, count)
            if count == 0:
                break
        s.found.bound = max(min(s.found.bound, s.found.cost), s.found.relaxation)
    found[0] = s.found
    return 0


cdef void move_multipliers(const Labelled* p, LabelWorkspace* work, float* multipliers,
                           const float* noise, float step) noexcept nogil:
    """After `find_by_labels` has found any way. `noise` has a number from 0 to 1 for each."""
    cdef const float* totals = finish_from(p, work, 0, p.start)
    cdef Py_ssize_t k
    for k in range(p.totals):
        multipliers[k] = moved_multiplier(&p.terms, k, multipliers[k], totals[k],
                                          step * (<float>0.5 + noise[k]))


cdef Verdict judge(const Labelled* p, LabelWorkspace* work,
                   const int8_t* schedule) noexcept nogil:
    cdef const Layer* layer
    cdef const Totals* t = &p.terms
    cdef float* totals = work.reached_totals
    cdef Verdict verdict = Verdict(0, 0)
    cdef Py_ssize_t arc, k
    cdef double beyond
    cdef int day, state = p.start
    memset(totals, 0, p.totals * sizeof(float))
    for day in range(p.days):
        layer = p.layers + p.layer_of[day]
        arc = schedule[day] * layer.states + state
        verdict.cost += layer.cost[arc] + (0 if schedule[day] else p.day_off[day])
        add_arc(p, layer, day, schedule[day], arc, totals, totals)
        state = layer.next[arc]
    verdict.cost += p.final[state]
    if p.windows:
        memcpy(work.path, p.past, p.memory)
        memcpy(work.path + p.memory, schedule, p.days)
        verdict.cost += windows_cost(p, work.path + p.memory, 0, p.days)
    for k in range(p.totals):
        beyond = max(t.least[k] - totals[k], totals[k] - t.most[k], 0)
        verdict.cost += beyond * (t.linear[k] + t.square[k] * beyond)
        verdict.excess += max(t.lowest[k] - totals[k], totals[k] - t.highest[k], 0) / t.scale[k]
    return verdict
