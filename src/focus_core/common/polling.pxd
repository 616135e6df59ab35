# Lets Ctrl-C and a time limit through during a long call, without taking the GIL often.
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport PyObject
from libc.stdint cimport int64_t


cdef enum:
    STEPS_BETWEEN_POLLS = 1 << 20  # a few milliseconds

cdef struct Poller:
    bint interruptible  # whether the caller can take a Python exception
    int64_t steps       # the work since signals were last checked
    PyObject* watch     # NULL, or a function that is called then too, and may raise


cdef inline Poller poller_for(watch) noexcept:
    """Of a call from Python, which keeps `watch` alive. It may be None."""
    cdef PyObject* function = NULL
    if watch is not None:
        function = <PyObject*>watch
    return Poller(True, 0, function)


cdef inline int poll(Poller* poller, int64_t steps) except -1 nogil:
    """Counts `steps` of work, each about what one variable takes in one pass."""
    poller.steps += steps
    if poller.steps >= STEPS_BETWEEN_POLLS and poller.interruptible:
        poller.steps = 0
        with gil:
            PyErr_CheckSignals()
            if poller.watch:
                (<object>poller.watch)()
    return 0


cdef inline int poll_now_and_then(Poller* poller, Py_ssize_t p, int64_t steps) except -1 nogil:
    """For a loop of so many steps at each p, where a poll would spill its registers each time."""
    return poll(poller, 16 * steps) if p & 15 == 0 else 0
