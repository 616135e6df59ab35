"""Bounds to labels, an engine, and labels back to bounds: once, for every engine and solver.

Engines see only the private labels, so a thread that writes to the bounds meanwhile can spoil
the answer but cannot send an index astray.
"""
from libc.stdint cimport uint64_t

from focus_core.memory.arena cimport take
from focus_core.common.checks cimport check
from focus_core.common.labels cimport set_bytes
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport (
    BAD_INPUT, CONSISTENT, ENTAILED, FAILED, has_rules, limits_of,
)
from focus_core.parallel.team cimport Task, share, size_of
from focus_core.simd.cpu cimport kernels
from focus_core.simd.kernels cimport Transfer


cdef inline bint transfer(Task task, Problem* problem, const Rule* rule, const bound* lo,
                          const bound* hi, Py_ssize_t stride, void* before) noexcept nogil:
    """It counts the U's that it finds to be P or N. False if some minimum is above its maximum."""
    cdef Transfer t
    t.lo = <void*>lo
    t.hi = <void*>hi
    t.stride = stride
    t.is_wide = sizeof(bound) == 8
    t.threshold = rule.threshold
    t.labels = &problem.labels
    t.before = <uint64_t*>before
    share(problem.team, task, &t)
    cdef int part
    cdef int highs = 0
    cdef int lows = 0
    cdef bint crossed = False
    for part in range(size_of(problem.team)):
        highs = highs + t.tallies[part].highs
        lows = lows + t.tallies[part].lows
        crossed |= t.tallies[part].crossed
    problem.labels.high_count += highs
    problem.labels.undetermined -= highs + lows
    return not crossed


cdef inline bint read_and_copy(Problem* problem, const Rule* rule, const bound* lo, const bound* hi,
                               Py_ssize_t stride, const int64_t* costs, void* copy) noexcept nogil:
    problem.rule = rule
    problem.limits = limits_of(rule, costs, problem.labels.n)
    problem.labels.high_count = 0
    problem.labels.undetermined = problem.labels.n
    return (transfer(kernels().read_bounds, problem, rule, lo, hi, stride, copy)
            and costs[0] <= costs[1] and (not rule.weighted or costs[2] <= costs[3]))


cdef bint read_bounds(Problem* problem, const Rule* rule, const bound* lo, const bound* hi,
                      Py_ssize_t stride, const int64_t* costs) noexcept nogil:
    """Fills in an attached problem. False if some minimum is above its maximum."""
    return read_and_copy(problem, rule, lo, hi, stride, costs, NULL)


cdef int raise_minima(const Rule* rule, Point least, int highs, int undetermined,
                      int64_t* costs) noexcept nogil:
    """ENTAILED if all assignments of these filtered labels are sure to be solutions."""
    costs[0] = max(costs[0], least.count)
    if rule.weighted:
        costs[2] = max(costs[2], least.total)
    cdef int64_t least_cost = min(costs[0], costs[2 if rule.weighted else 0])
    if least_cost >= highs + undetermined and not has_rules(rule):
        return ENTAILED  # each variable can have an interval of its own
    # Each minimum is reached with the other cost at its maximum. Both are reached at once if
    # either cost is fixed, or if there are no lows to trade for intervals.
    if undetermined or (rule.weighted and rule.max_lows
                        and costs[0] < costs[1] and costs[2] < costs[3]):
        return CONSISTENT
    return ENTAILED


cdef int filter_bounds(Problem* problem, const Rule* rule, Engine engine, bound* lo, bound* hi,
                       Py_ssize_t stride, int64_t* costs) except RAISED nogil:
    """Filters in place. Only CONSISTENT and ENTAILED change anything."""
    cdef void* before = take(&problem.arena, 2 * set_bytes(problem.labels.n))
    if not read_and_copy(problem, rule, lo, hi, stride, costs, before):
        return BAD_INPUT
    if problem.limits.max_count < 0 or problem.limits.max_total < problem.labels.high_count:
        return FAILED
    poll(&problem.poller, problem.labels.n)
    cdef int status = engine(problem)
    if status != CONSISTENT:
        return status
    check(0 <= problem.least.count <= problem.limits.max_count, "the least count is within limits")
    check(not rule.weighted or problem.least.total <= problem.limits.max_total,
          "the least total is within limits")
    poll(&problem.poller, problem.labels.n)

    transfer(kernels().write_bounds, problem, rule, lo, hi, stride, before)
    return raise_minima(rule, problem.least, problem.labels.high_count, problem.labels.undetermined,
                        costs)
