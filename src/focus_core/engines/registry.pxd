from focus_core.common.problem cimport Engine, Rule


cdef enum:
    UNWEIGHTED = 1
    WEIGHTED = 2
    WITH_RULES = 4  # either of those

# All that the rest of the code knows about an engine.
cdef struct Entry:
    const char* name
    int serves  # a sum of those three
    Engine run
    # How much of the arena it takes at most, for any labels of length n, unless it asks for more.
    size_t (*bytes_for)(size_t n) noexcept nogil
    # NULL, or for an engine that may ask for more: returns NO_ROOM if `run` would, else FAILED.
    Engine check_room
    bint is_quadratic  # then a batch hands out fewer rows at a time


cdef const Entry* default_entry(const Rule* rule) noexcept nogil
cdef const Entry* entry_named(name, const Rule* rule) except NULL
