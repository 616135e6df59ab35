"""A team lives for one call. Each part of a step goes to the first thread that claims it.

So the caller never waits for a helper that has no core: it does that part itself. Nor does it wait
for the helpers to end, as they touch nothing but the team once their parts are done.
"""
from libc.stdlib cimport calloc, free


cdef extern from "pythread.h" nogil:
    PyThread_type_lock PyThread_allocate_lock()
    void PyThread_free_lock(PyThread_type_lock)
    int PyThread_acquire_lock(PyThread_type_lock, int wait)
    void PyThread_release_lock(PyThread_type_lock)
    unsigned long PyThread_start_new_thread(void (*)(void*) noexcept nogil, void*)
    unsigned long PYTHREAD_INVALID_THREAD_ID


cdef void sleep_on(Team* team, PyThread_type_lock signal) noexcept nogil:
    """This and the next three are called with the mutex held."""
    PyThread_release_lock(team.mutex)
    PyThread_acquire_lock(signal, True)
    PyThread_acquire_lock(team.mutex, True)


cdef void wake_one(Team* team) noexcept nogil:
    if not team.is_waking:
        team.is_waking = True
        PyThread_release_lock(team.wake)


cdef void claim_parts(Team* team) noexcept nogil:
    cdef int part
    while team.claimed < team.size:
        part = team.claimed
        team.claimed = team.claimed + 1
        team.running = team.running + 1
        if team.claimed < team.size:
            wake_one(team)
        PyThread_release_lock(team.mutex)
        team.task(team.context, part, team.size)
        PyThread_acquire_lock(team.mutex, True)
        team.running -= 1


cdef void leave(Team* team) noexcept nogil:
    team.users -= 1
    cdef bint is_last = team.users == 0
    wake_one(team)
    PyThread_release_lock(team.mutex)
    if is_last:
        discard(team)


cdef void discard(Team* team) noexcept nogil:
    if team.mutex:
        PyThread_free_lock(team.mutex)
    if team.wake:
        PyThread_free_lock(team.wake)
    if team.finished:
        PyThread_free_lock(team.finished)
    free(team)


cdef void serve(void* argument) noexcept nogil:
    cdef Team* team = <Team*>argument
    PyThread_acquire_lock(team.mutex, True)
    while not team.is_dismissed:
        claim_parts(team)
        if team.caller_sleeps and team.running == 0:
            team.caller_sleeps = False
            PyThread_release_lock(team.finished)
        sleep_on(team, team.wake)
        team.is_waking = False
    leave(team)


cdef Team* gather(int size) noexcept nogil:
    """NULL, or fewer helpers, if the system has no more memory or threads."""
    cdef Team* team = <Team*>calloc(1, sizeof(Team))
    if team == NULL:
        return NULL
    team.mutex = PyThread_allocate_lock()
    team.wake = PyThread_allocate_lock()
    team.finished = PyThread_allocate_lock()
    if team.mutex == NULL or team.wake == NULL or team.finished == NULL:
        discard(team)
        return NULL
    PyThread_acquire_lock(team.wake, True)
    PyThread_acquire_lock(team.finished, True)
    PyThread_acquire_lock(team.mutex, True)
    team.size = team.claimed = min(size, MAX_TEAM)
    team.users = 1
    while (team.users < team.size
           and PyThread_start_new_thread(serve, team) != PYTHREAD_INVALID_THREAD_ID):
        team.users += 1
    PyThread_release_lock(team.mutex)
    return team


cdef void run_parts(Team* team, Task task, void* context) noexcept nogil:
    PyThread_acquire_lock(team.mutex, True)
    team.task = task
    team.context = context
    team.claimed = 0
    claim_parts(team)
    if team.running:
        team.caller_sleeps = True
        sleep_on(team, team.finished)
    PyThread_release_lock(team.mutex)


cdef void dismiss(Team* team) noexcept nogil:
    PyThread_acquire_lock(team.mutex, True)
    team.is_dismissed = True
    leave(team)
