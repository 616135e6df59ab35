"""The compiled engines, and the automatic choice between them."""
from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex cimport engine as convex
from focus_core.engines.mincards cimport engine as mincards
from focus_core.engines.table cimport engine as table

cdef enum:
    # The convex engine pays for each P, and the table for each vector of each column. The table
    # is the faster only on a sequence of nearly all P, with little waste, that is not short.
    LONG = 256
    FEW_ROWS = 32


cdef int run_faster(Problem* problem) except RAISED nogil:
    cdef int n = problem.labels.n, highs = problem.labels.high_count
    cdef int waste = problem.limits.max_total - highs
    if n >= LONG and 0 < waste < FEW_ROWS and 8 * highs > 7 * n and table.has_room(problem):
        return table.run(problem)
    return convex.run(problem)


# The first two are the defaults. A name of NULL ends the list.
cdef Entry* ENTRIES = [
    Entry("auto", UNWEIGHTED, mincards.run, mincards.bytes_for, NULL, False),
    Entry("auto", WEIGHTED, run_faster, convex.bytes_for, NULL, False),
    Entry("mincards", UNWEIGHTED, mincards.run, mincards.bytes_for, NULL, False),
    Entry("table", WEIGHTED, table.run, convex.bytes_for, table.check_room, True),
    Entry("convex", WEIGHTED, convex.run, convex.bytes_for, NULL, False),
    Entry(NULL, 0, NULL, NULL, NULL, False),
]


cdef dict index_by_name(int kind):
    found, i = {}, 0
    while ENTRIES[i].name:
        if ENTRIES[i].serves & kind:
            found[ENTRIES[i].name.decode("ascii")] = i
        i += 1
    return found


cdef tuple INDICES = (index_by_name(UNWEIGHTED), index_by_name(WEIGHTED))


def engine_names(bint weighted):
    return tuple(INDICES[weighted])


cdef const Entry* default_entry(bint weighted) noexcept nogil:
    return ENTRIES + (weighted != 0)


cdef const Entry* entry_named(name, bint weighted) except NULL:
    if not isinstance(name, str) or name not in INDICES[weighted]:
        names = ", ".join(map(repr, INDICES[weighted]))
        raise ValueError(f"engine must be one of {names}, not {name!r}")
    return ENTRIES + <int>INDICES[weighted][name]
