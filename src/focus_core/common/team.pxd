# Threads that share the steps of one call. They never touch Python.
from cpython.pythread cimport PyThread_type_lock


cdef enum:
    MAX_TEAM = 8  # memory is the limit long before

ctypedef void (*Task)(void* context, int part, int parts) noexcept nogil

cdef struct Member:
    PyThread_type_lock go, done  # each is held, but for the moment of its signal
    Task task                    # NULL tells it to end
    void* context
    int part, parts

cdef struct Team:
    int size  # with the calling thread, which is member 0
    Member members[MAX_TEAM]


cdef void gather(Team* team, int size) noexcept nogil
cdef void dismiss(Team* team) noexcept nogil
cdef void run_parts(Team* team, Task task, void* context) noexcept nogil


cdef inline int size_of(const Team* team) noexcept nogil:
    return team.size if team else 1


cdef inline void share(Team* team, Task task, void* context) noexcept nogil:
    """Returns once every part is done. With no team, there is one part."""
    if team:
        run_parts(team, task, context)
    else:
        task(context, 0, 1)


cdef inline Py_ssize_t part_start(Py_ssize_t size, int part, int parts) noexcept nogil:
    return size * part // parts if parts > 1 else size * part
