"""Bounds to labels, an engine, and labels back to bounds: once, for every engine and solver.

Engines see only the private labels, so a thread that writes to the bounds meanwhile can spoil
the answer but cannot send an index astray.
"""
from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, uint8_t
from libc.string cimport memset

from focus_core.common.labels cimport N, P, U
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport BAD_INPUT, CONSISTENT, ENTAILED, FAILED, clamp, limits_of


cdef inline bint label_all(uint8_t* labels, Py_ssize_t n, const bound* lo, const bound* hi,
                           Py_ssize_t stride, bound threshold) noexcept nogil:
    cdef Py_ssize_t i
    cdef bound least, most, must, may, crossed = 0
    for i in range(n):
        least, most = lo[i * stride], hi[i * stride]
        crossed |= least > most
        must, may = least > threshold, most > threshold
        labels[i] = <uint8_t>(1 + 2 * (may | must) - must)  # N, P or U, without a branch
    return crossed == 0


cdef inline void narrow_all(const uint8_t* labels, Py_ssize_t n, bound* lo, bound* hi,
                            Py_ssize_t stride, bound threshold) noexcept nogil:
    cdef Py_ssize_t i
    cdef bound least, most, label, rises, falls
    for i in range(n):
        least, most, label = lo[i * stride], hi[i * stride], labels[i]
        # Masks, not branches: which labels changed cannot be predicted.
        rises, falls = (label == P) & (least <= threshold), (label == N) & (most > threshold)
        lo[i * stride] = least ^ ((least ^ (threshold + 1)) & -rises)
        hi[i * stride] = most ^ ((most ^ threshold) & -falls)


cdef void count_labels(Problem* problem) noexcept nogil:
    cdef const uint8_t* labels = problem.labels.codes
    cdef Py_ssize_t i, start = 0, n = problem.labels.n
    cdef uint8_t highs, undetermined
    problem.labels.highs = problem.labels.undetermined = 0
    while start < n:
        # Stretches short enough for byte counters, which fill a vector without widening.
        highs = undetermined = 0
        for i in range(start, min(start + 240, n)):
            highs += labels[i] == P
            undetermined += labels[i] == U
        problem.labels.highs += highs
        problem.labels.undetermined += undetermined
        start += 240


cdef bint read_bounds(Problem* problem, const Rule* rule, const bound* lo, const bound* hi,
                      Py_ssize_t stride, const int64_t* costs) noexcept nogil:
    """Fills in an attached problem. False if some minimum is above its maximum."""
    cdef int n = problem.labels.n
    cdef bound threshold
    cdef bint ordered
    if bound is int32_t:
        threshold = clamp(rule.threshold, INT32_MIN, INT32_MAX)
    else:
        threshold = rule.threshold
    if stride == 1:  # a constant stride lets the compiler vectorise
        ordered = label_all(problem.labels.codes, n, lo, hi, 1, threshold)
    elif stride == 2 and hi == lo + 1:
        ordered = label_all(problem.labels.codes, n, lo, lo + 1, 2, threshold)
    else:
        ordered = label_all(problem.labels.codes, n, lo, hi, stride, threshold)
    if rule.threshold < threshold:
        memset(problem.labels.codes, P, n)
    count_labels(problem)
    problem.limits = limits_of(rule, costs, n)
    return ordered and costs[0] <= costs[1] and (not rule.weighted or costs[2] <= costs[3])


cdef int raise_minima(const Rule* rule, Point least, int highs, int undetermined,
                      int64_t* costs) noexcept nogil:
    """ENTAILED if all assignments of these filtered labels are sure to be solutions."""
    costs[0] = max(costs[0], least.count)
    if rule.weighted:
        costs[2] = max(costs[2], least.total)
    if min(costs[0], costs[2 if rule.weighted else 0]) >= highs + undetermined:
        return ENTAILED
    # Each minimum is reached with the other cost at its maximum. Both are reached at once if
    # either cost is fixed, or if there are no lows to trade for intervals.
    if undetermined or (rule.weighted and rule.max_lows
                        and costs[0] < costs[1] and costs[2] < costs[3]):
        return CONSISTENT
    return ENTAILED


cdef int filter_bounds(Problem* problem, const Rule* rule, Engine engine, bound* lo, bound* hi,
                       Py_ssize_t stride, int64_t* costs) except RAISED nogil:
    """Filters in place. Only CONSISTENT and ENTAILED change anything."""
    if not read_bounds(problem, rule, lo, hi, stride, costs):
        return BAD_INPUT
    if problem.limits.max_count < 0 or problem.limits.max_total < problem.labels.highs:
        return FAILED
    poll(&problem.poller, problem.labels.n)
    cdef int status = engine(problem)
    if status != CONSISTENT:
        return status
    poll(&problem.poller, problem.labels.n)

    cdef int undetermined = problem.labels.undetermined
    count_labels(problem)
    if problem.labels.undetermined < undetermined:
        # Some U had lo <= threshold < hi, so threshold and threshold + 1 both fit the type.
        if stride == 1:
            narrow_all(problem.labels.codes, problem.labels.n, lo, hi, 1, <bound>rule.threshold)
        elif stride == 2 and hi == lo + 1:
            narrow_all(problem.labels.codes, problem.labels.n, lo, lo + 1, 2,
                       <bound>rule.threshold)
        else:
            narrow_all(problem.labels.codes, problem.labels.n, lo, hi, stride,
                       <bound>rule.threshold)
    return raise_minima(rule, problem.least, problem.labels.highs, problem.labels.undetermined,
                        costs)
