"""The compiled engines, and the automatic choice between them."""
from libc.stdint cimport int64_t

from focus_core.common.problem cimport RAISED, Problem, has_rules
from focus_core.engines.convex cimport engine as convex
from focus_core.engines.mincards cimport engine as mincards
from focus_core.engines.rules cimport engine as rules
from focus_core.engines.table cimport engine as table
from focus_core.simd.cpu cimport kernels

cdef enum:
    # The convex engine pays for each P, and the table for each vector of each column. They break
    # even at no waste where 4 variables in 5 are P, and at this much where all are.
    MOST_WASTE = 128


cdef int run_faster(Problem* problem) except RAISED nogil:
    cdef int n = problem.labels.n
    cdef int highs = problem.labels.high_count
    cdef int64_t waste = problem.limits.max_total - highs
    if n < 64 and min(problem.limits.max_count, highs + 1) < 16:
        return kernels().filter_one_word(problem)
    if (0 < waste * n < MOST_WASTE * <int64_t>(5 * highs - 4 * n) and n >= 64
            and table.has_room(problem)):
        return table.run(problem)
    return convex.run(problem)


# The first three are the defaults. A name of NULL ends the list.
cdef Entry* ENTRIES = [
    Entry("auto", UNWEIGHTED, mincards.run, mincards.bytes_for, NULL, False),
    Entry("auto", WEIGHTED, run_faster, convex.bytes_for, NULL, False),
    Entry("auto", WITH_RULES, rules.run, rules.bytes_for, NULL, False),
    Entry("mincards", UNWEIGHTED, mincards.run, mincards.bytes_for, NULL, False),
    Entry("table", WEIGHTED, table.run, convex.bytes_for, table.check_room, True),
    Entry("convex", WEIGHTED, convex.run, convex.bytes_for, NULL, False),
    Entry(NULL, 0, NULL, NULL, NULL, False),
]


cdef dict index_by_name(int kind):
    found = {}
    i = 0
    while ENTRIES[i].name:
        if ENTRIES[i].serves & kind:
            found[ENTRIES[i].name.decode("ascii")] = i
        i += 1
    return found


cdef tuple INDICES = (
    index_by_name(UNWEIGHTED), index_by_name(WEIGHTED), index_by_name(WITH_RULES))


def engine_names(bint weighted):
    return tuple(INDICES[weighted])


cdef inline int kind_of(const Rule* rule) noexcept nogil:
    return 2 if has_rules(rule) else rule.weighted != 0


cdef const Entry* default_entry(const Rule* rule) noexcept nogil:
    return ENTRIES + kind_of(rule)


cdef const Entry* entry_named(name, const Rule* rule) except NULL:
    indices = INDICES[kind_of(rule)]
    if not isinstance(name, str) or name not in indices:
        raise ValueError(f"engine must be one of {', '.join(map(repr, indices))}, not {name!r}")
    return ENTRIES + <int>indices[name]
