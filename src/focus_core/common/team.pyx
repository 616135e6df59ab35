"""A team lives for one call. Between its steps the members spin, as waking up takes longer."""


cdef extern from "pythread.h" nogil:
    PyThread_type_lock PyThread_allocate_lock()
    void PyThread_free_lock(PyThread_type_lock)
    int PyThread_acquire_lock(PyThread_type_lock, int wait)
    void PyThread_release_lock(PyThread_type_lock)
    unsigned long PyThread_start_new_thread(void (*)(void*) noexcept nogil, void*)
    unsigned long PYTHREAD_INVALID_THREAD_ID

cdef enum:
    SPINS = 50_000  # about a millisecond


cdef void wait_for(PyThread_type_lock signal) noexcept nogil:
    for _ in range(SPINS):
        if PyThread_acquire_lock(signal, False):
            return
    PyThread_acquire_lock(signal, True)


cdef void serve(void* argument) noexcept nogil:
    cdef Member* member = <Member*>argument
    cdef Task task
    while True:
        wait_for(member.go)
        task = member.task
        if task:
            task(member.context, member.part, member.parts)
        PyThread_release_lock(member.done)
        if task == NULL:
            return


cdef void free_locks(Member* member) noexcept nogil:
    if member.go:
        PyThread_free_lock(member.go)
    if member.done:
        PyThread_free_lock(member.done)


cdef void gather(Team* team, int size) noexcept nogil:
    """The team is smaller if the system has no more threads."""
    cdef Member* member
    team.size = 1
    while team.size < min(size, MAX_TEAM):
        member = team.members + team.size
        member.go, member.done = PyThread_allocate_lock(), PyThread_allocate_lock()
        if not (member.go != NULL and member.done != NULL
                and PyThread_acquire_lock(member.go, False)
                and PyThread_acquire_lock(member.done, False)
                and PyThread_start_new_thread(serve, member) != PYTHREAD_INVALID_THREAD_ID):
            free_locks(member)
            return
        team.size += 1


cdef void run_parts(Team* team, Task task, void* context) noexcept nogil:
    cdef Member* member
    cdef int part
    for part in range(1, team.size):
        member = team.members + part
        member.task, member.context, member.part, member.parts = task, context, part, team.size
        PyThread_release_lock(member.go)
    if task:
        task(context, 0, team.size)
    for part in range(1, team.size):
        wait_for(team.members[part].done)


cdef void dismiss(Team* team) noexcept nogil:
    cdef int part
    run_parts(team, NULL, NULL)
    for part in range(1, team.size):
        free_locks(team.members + part)
