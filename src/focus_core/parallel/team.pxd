# Threads that share the steps of one call. They never touch Python.
from cpython.pythread cimport PyThread_type_lock


cdef enum:
    MAX_TEAM = 8  # memory is the limit long before

ctypedef void (*Task)(void* context, int part, int parts) noexcept nogil

cdef struct Team:
    int size                     # with the calling thread; each step has so many parts
    PyThread_type_lock mutex     # guards all that follows
    PyThread_type_lock wake      # released to wake one helper
    PyThread_type_lock finished  # released to wake the caller
    bint is_waking, caller_sleeps, is_dismissed
    int users                    # the threads that may still touch it; the last frees it
    Task task
    void* context
    int claimed, running         # parts of this step


cdef Team* gather(int size) noexcept nogil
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
