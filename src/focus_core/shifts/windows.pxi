# The windows that are too wide for the automaton. A path has the past before its day 0.


cdef inline float charge_of(const Window* w, int amount, int relaxed) noexcept nogil:
    """Beyond what the automaton has charged for the relaxation."""
    cdef int beyond = max(amount - w.limit, 0) - max(relaxed - w.relaxed_limit, 0)
    return w.cost * beyond if beyond > 0 else 0


cdef inline double windows_cost(const Labelled* p, const int8_t* path, int first,
                                int stop) noexcept nogil:
    """Of those that end on the days from `first` to before `stop`."""
    cdef const Window* w
    cdef double cost = 0
    cdef int k, day, amount, relaxed
    for k in range(p.windows):
        w = p.window + k
        amount = 0
        relaxed = 0
        for day in range(first + 1 - w.length, first):
            amount = amount + w.amount[path[day]]
            relaxed = relaxed + w.relaxed[path[day]]
        for day in range(first, stop):
            amount = amount + w.amount[path[day]]
            relaxed = relaxed + w.relaxed[path[day]]
            if amount > w.limit and w.charged[day]:
                cost += charge_of(w, amount, relaxed)
            amount -= w.amount[path[day + 1 - w.length]]
            relaxed -= w.relaxed[path[day + 1 - w.length]]
    return cost
