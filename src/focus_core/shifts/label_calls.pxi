# The ways in to the labelling kernel. labels.pxd says what each array is. Needs Holder.

MOST_TOTALS = 256  # of one person


cdef bint take_bundle(const Layer* layer, Py_ssize_t arc, uint8_t* is_left,
                      Bundle* bundle) noexcept:
    """Of the group of arcs from this one on, that of the first state which any left leads to."""
    cdef Py_ssize_t k, lowest = -1
    for k in range(GROUP):
        if is_left[k] and (lowest < 0 or layer.next[arc + k] < layer.next[arc + lowest]):
            lowest = k
    if lowest < 0:
        return False
    bundle.first = layer.next[arc + lowest]
    bundle.symbol = <uint8_t>(arc // layer.states)
    bundle.marks = layer.marks[arc + lowest] if layer.marks else 0
    bundle.ends_group = False
    for k in range(GROUP):
        bundle.cost[k] = INFINITY
        bundle.place[k] = 0
        if (is_left[k] and layer.next[arc + k] < bundle.first + GROUP
                and (not layer.marks or layer.marks[arc + k] == bundle.marks)):
            bundle.cost[k] = layer.cost[arc + k]
            is_left[k] = False
            bundle.place[k] = <uint8_t>(layer.next[arc + k] - bundle.first)
    return True


cdef Py_ssize_t bundle_all(const Layer* layer, int symbols, Bundle* bundles) noexcept:
    """Gives their number, and writes them unless `bundles` is NULL."""
    cdef Py_ssize_t group, symbol, k, before
    cdef Py_ssize_t arc = 0
    cdef Py_ssize_t count = 0
    cdef uint8_t is_left[GROUP]
    cdef Bundle unused
    for group in range(layer.states // GROUP):
        before = count
        for symbol in range(symbols):
            arc = symbol * layer.states + GROUP * group
            for k in range(GROUP):
                is_left[k] = layer.cost[arc + k] < INFINITY
            while take_bundle(layer, arc, is_left, bundles + count if bundles else &unused):
                count += 1
        if count == before:  # it has no arc, and gets a bundle with a forbidden one
            is_left[0] = True
            count += take_bundle(layer, arc, is_left, bundles + count if bundles else &unused)
        if bundles:
            bundles[count - 1].ends_group = True
    return count


cdef class Layers(Holder):
    """An automaton, which people with the same rules share."""

    cdef Layer* layers
    cdef readonly Py_ssize_t bundles  # their number

    def __init__(self, list layers):
        """Each has `next`, `cost` and `marks` by symbol and state, in whole groups of states."""
        cdef Layer* layer
        cdef Bundle* bundles
        cdef Py_ssize_t i
        self.layers = <Layer*>self.room(len(layers) * sizeof(Layer) // 4)
        for i, given in enumerate(layers):
            layer = self.layers + i
            symbols = len(given.cost)
            layer.states = given.cost.shape[1]
            layer.cost = self.floats(given.cost)
            layer.next = <uint16_t*>self.hold(given.next, np.uint16)
            layer.marks = self.flags(given.marks) if given.marks.any() else NULL
            bundles = <Bundle*>self.room(bundle_all(layer, symbols, NULL) * sizeof(Bundle) // 4)
            self.bundles += bundle_all(layer, symbols, bundles)
            layer.bundles = bundles


cdef class LabelRules(Holder):
    """One person's, from the records of focusgen/rosters/_one_person/label_tables.py."""

    cdef Labelled person

    def __init__(self, Layers layers, path, totals, list windows):
        cdef Labelled* p = &self.person
        cdef Py_ssize_t i
        self.arrays.append(layers)
        p.layers = layers.layers
        p.layer_of = self.ints(path.layer_of)
        p.days = len(path.layer_of)
        p.start = path.start
        p.widest = len(path.final)
        p.final = self.floats(path.final)
        p.day_off = self.floats(path.day_off)

        p.kinds, p.symbols, p.totals = totals.adds.shape
        if p.totals % GROUP or not 0 < p.totals <= MOST_TOTALS:
            raise ValueError("the totals must come in whole groups, and be within their limit")
        p.terms = Totals(self.floats(totals.least), self.floats(totals.most),
                         self.floats(totals.linear), self.floats(totals.square),
                         self.floats(totals.lowest), self.floats(totals.highest),
                         self.floats(totals.scale))
        p.kind_of = self.ints(totals.kind_of)
        p.adds = self.floats(totals.adds)
        p.markings = len(totals.marked)
        p.marked = self.floats(totals.marked)
        factors = np.arange(1, p.totals + 1, dtype=np.uint32) ** 5 * np.uint32(0x9E3779B1)
        p.add_keys = <uint32_t*>self.hold(totals.adds.astype(np.uint32) @ factors, np.uint32)
        p.mark_keys = <uint32_t*>self.hold(totals.marked.astype(np.uint32) @ factors, np.uint32)
        p.reach = self.floats(totals.reach)

        cdef Window* window = <Window*>self.room(len(windows) * sizeof(Window) // 4)
        for i, given in enumerate(windows):
            window[i] = Window(given.length, given.limit, given.relaxed_limit, given.cost,
                               self.ints(given.amount), self.ints(given.relaxed),
                               self.flags(given.charged))
        p.windows = len(windows)
        p.window = window
        p.memory = len(path.past)
        p.past = <int8_t*>self.hold(path.past, np.int8)

    @property
    def totals(self):
        return self.person.totals


cdef class LabelSolver(Holder):
    """For one thread. It grows to fit the rules that it is used for."""

    cdef LabelWorkspace work
    cdef object sizes
    cdef const Kernels* kernels

    cdef int fit(self, const Labelled* p, Py_ssize_t width) except -1:
        cdef Py_ssize_t places = (<Py_ssize_t>p.days + 1) * p.widest
        cdef Py_ssize_t reached = width * p.symbols + 1
        sizes = ((p.days + p.kinds) * p.symbols + p.markings, places, places * p.totals, p.totals,
                 reached, reached * p.totals, p.days * width, p.memory + p.days)
        self.kernels = kernels()  # every build can use the same workspace
        if self.sizes is not None:
            sizes = tuple(map(max, sizes, self.sizes))
            if sizes == self.sizes:
                return 0
        self.arrays = []
        self.sizes = None
        prices, places, finishes, totals, reached, label_totals, traces, path = sizes
        cdef LabelWorkspace* w = &self.work
        w.priced = self.room(prices)
        w.to_go = self.room(places + GROUP)  # a bundle loads a group
        w.finish = <Finish*>self.ints(np.zeros(2 * places, np.int32))
        w.stamp = 0
        w.finish_totals = self.room(finishes)
        w.guide = self.room(4 * totals)
        w.labels = <Label*>self.room(reached * sizeof(Label) // 4)
        w.reached = <Label*>self.room(reached * sizeof(Label) // 4)
        w.label_totals = self.room(label_totals)
        w.reached_totals = self.room(label_totals)
        w.ranks = self.room(reached)
        w.traces = <Trace*>self.room(traces * sizeof(Trace) // 4)
        w.slot_bits = int(reached).bit_length() + 2
        w.used_slots = <int32_t*>self.room(reached)
        w.slots = self.ints(np.zeros(1 << w.slot_bits, np.int32))
        w.path = <int8_t*>self.room(path)
        self.sizes = sizes
        return 0

    def search(self, LabelRules rules, const float[:, ::1] costs, float[::1] multipliers,
               int width, float rise=0, float ceiling=INFINITY, float step=0, watch=None):
        """A schedule within the hard rules and below the ceiling, at costs by shift and day.

        Gives it, or None; its cost, or the ceiling; a bound on the cost of any; and the Lagrangian
        bound. With a `step`, it then moves the multipliers.
        """
        cdef const Labelled* p = &rules.person
        cdef Poller poller = poller_for(watch)
        cdef Beam beam = Beam(width, rise, STRICT, min(ceiling, ANY_COST))
        cdef Found found
        if costs.shape[0] != p.symbols - 1 or costs.shape[1] < p.days:
            raise ValueError("costs must have an entry for each shift and day")
        if multipliers.shape[0] != p.totals or width < 1:
            raise ValueError("each total needs a multiplier, and the beam a width")
        self.fit(p, width)
        schedule = np.zeros(p.days, np.int8)
        cdef int8_t[::1] written = schedule
        cdef const float[::1] no_noise = np.full(p.totals, 0.5, np.float32)
        with nogil:
            self.kernels.find_by_labels(p, &self.work, &costs[0, 0], costs.shape[1],
                                        &multipliers[0], beam, &written[0], &found, &poller)
            if step and found.relaxation < INFINITY:
                self.kernels.move_multipliers(p, &self.work, &multipliers[0], &no_noise[0], step)
        bound = found.bound if found.bound < ANY_COST else INFINITY
        if found.is_found:
            return schedule, found.cost, bound, found.relaxation
        return None, ceiling, bound, found.relaxation

    def judge(self, LabelRules rules, const int8_t[::1] schedule):
        """What the rules make it cost. That is infinite if it breaks a hard one."""
        if schedule.shape[0] != rules.person.days:
            raise ValueError("the schedule must have an entry for each day")
        self.fit(&rules.person, 1)
        cdef Verdict verdict = self.kernels.judge(&rules.person, &self.work, &schedule[0])
        return INFINITY if verdict.excess else verdict.cost
