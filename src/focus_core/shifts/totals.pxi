# The convex cost f of each total, and its Lagrangian multiplier m.
#
# The backward pass charges m for each unit. What a schedule with the total x then still owes is
# f(x) - m * x. The workspace's `guide` has, by total:

cdef enum:
    BEST_TOTAL   # where that is least
    GENTLE_FROM  # between these two it changes by at most the beam's `rise` for each shift
    GENTLE_TO
    PER_SHIFT    # 1 / scale


cdef inline float sum_of_group(const float* parts) noexcept nogil:
    """In one order whatever the vectors' width, so that each build finds the same roster."""
    return (((parts[0] + parts[4]) + (parts[2] + parts[6]))
            + ((parts[1] + parts[5]) + (parts[3] + parts[7])))


cdef inline Floats vector_at(const float* values, Py_ssize_t k) noexcept nogil:
    return (<const Floats*>(values + k))[0]


cdef inline Floats outside(Floats x, Floats low, Floats high) noexcept nogil:
    return greatest(greatest(low - x, x - high), each(0))


cdef inline Floats soft_cost(const Totals* t, Py_ssize_t k, Floats x) noexcept nogil:
    cdef Floats beyond = outside(x, vector_at(t.least, k), vector_at(t.most, k))
    return beyond * (vector_at(t.linear, k) + vector_at(t.square, k) * beyond)


# All that the three sums below read.
cdef struct Owing:
    Totals terms
    int totals
    const float* multipliers
    const float* guide
    float hard, rise


cdef inline Floats owed_at(const Owing* o, Py_ssize_t k, Floats x) noexcept nogil:
    cdef Floats excess = outside(x, vector_at(o.terms.lowest, k), vector_at(o.terms.highest, k))
    excess = excess * vector_at(o.guide, PER_SHIFT * o.totals + k)
    return soft_cost(&o.terms, k, x) - vector_at(o.multipliers, k) * x + each(o.hard) * excess


cdef inline float owed(const Owing* o, const float* so_far, const float* rest) noexcept nogil:
    """By a schedule whose two parts have these totals."""
    cdef float parts[GROUP]
    cdef float total = 0
    cdef Py_ssize_t group, k
    for group in range(o.totals // GROUP):
        for k in range(GROUP_VECTORS):
            (<Floats*>parts)[k] = owed_at(o, GROUP * group + WIDTH * k,
                                          vector_at(so_far, GROUP * group + WIDTH * k)
                                          + vector_at(rest, GROUP * group + WIDTH * k))
        total += sum_of_group(parts)
    return total


cdef inline float least_owed(const Owing* o, const float* so_far,
                             const float* reach) noexcept nogil:
    """By any schedule that has these totals so far, and can add at most `reach`."""
    cdef float parts[GROUP]
    cdef float total = 0
    cdef Py_ssize_t group, k, at
    cdef Floats x
    for group in range(o.totals // GROUP):
        for k in range(GROUP_VECTORS):
            at = GROUP * group + WIDTH * k
            x = greatest(vector_at(o.guide, BEST_TOTAL * o.totals + at), vector_at(so_far, at))
            x = least(x, vector_at(so_far, at) + vector_at(reach, at))
            (<Floats*>parts)[k] = owed_at(o, at, x)
        total += sum_of_group(parts)
    return total


cdef inline float gently_owed(const Owing* o, const float* so_far,
                              const float* rest) noexcept nogil:
    """As `owed`, but with no steep slope, as a later label may yet mend a total."""
    cdef float parts[GROUP]
    cdef float total = 0
    cdef Py_ssize_t group, k, at
    cdef Floats x, near
    for group in range(o.totals // GROUP):
        for k in range(GROUP_VECTORS):
            at = GROUP * group + WIDTH * k
            x = vector_at(so_far, at) + vector_at(rest, at)
            near = greatest(x, vector_at(o.guide, GENTLE_FROM * o.totals + at))
            near = least(near, vector_at(o.guide, GENTLE_TO * o.totals + at))
            (<Floats*>parts)[k] = (
                soft_cost(&o.terms, at, near) - vector_at(o.multipliers, at) * near
                + each(o.rise) * vector_at(o.guide, PER_SHIFT * o.totals + at)
                * greatest(x - near, near - x))
        total += sum_of_group(parts)
    return total


cdef inline float where_slope_is(const Totals* t, Py_ssize_t k, float slope) noexcept nogil:
    """A whole x within the hard limits at which f(x) - slope * x is least."""
    cdef float beyond = 0
    cdef float steep = fabsf(slope) - t.linear[k]
    if steep > 0:
        beyond = max(ceilf((steep / t.square[k] - 1) / 2), 0) if t.square[k] else INFINITY
    cdef float x = t.most[k] + beyond if slope > 0 else t.least[k] - beyond
    return min(max(x, t.lowest[k]), t.highest[k])


cdef Owing lay_guide(const Labelled* p, float* guide, const float* multipliers,
                     Beam beam) noexcept nogil:
    cdef Py_ssize_t k
    cdef float rise
    for k in range(p.totals):
        guide[PER_SHIFT * p.totals + k] = 1 / p.terms.scale[k]
        rise = beam.rise / p.terms.scale[k]
        guide[BEST_TOTAL * p.totals + k] = where_slope_is(&p.terms, k, multipliers[k])
        guide[GENTLE_FROM * p.totals + k] = where_slope_is(&p.terms, k, multipliers[k] - rise)
        guide[GENTLE_TO * p.totals + k] = where_slope_is(&p.terms, k, multipliers[k] + rise)
    return Owing(p.terms, p.totals, multipliers, guide, beam.hard, beam.rise)


cdef inline float moved_multiplier(const Totals* t, Py_ssize_t k, float multiplier, float x,
                                   float step) noexcept nogil:
    """A proximal step toward the slope of f, where the cheapest way at the multipliers has x."""
    cdef float stiffness = step / (t.scale[k] * t.scale[k])
    cdef float wanted = x + multiplier / stiffness
    cdef float first_slope = t.linear[k] + t.square[k] * t.scale[k] / 2
    cdef float bend = stiffness + 2 * t.square[k]
    cdef float near = wanted
    if wanted > t.most[k]:
        near = t.most[k] + max(stiffness * (wanted - t.most[k]) - first_slope, 0) / bend
    elif wanted < t.least[k]:
        near = t.least[k] - max(stiffness * (t.least[k] - wanted) - first_slope, 0) / bend
    return stiffness * (wanted - min(max(near, t.lowest[k]), t.highest[k]))
