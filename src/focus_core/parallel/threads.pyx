"""Python calls on helper threads, which have always ended when these functions return.

That needs compiled code: in Python, Ctrl-C can strike between any two steps of starting a thread
or of waiting for it.
"""
from _thread import allocate_lock, start_new_thread

from cpython.exc cimport PyErr_CheckSignals
from cpython.pythread cimport (
    WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_release_lock, PyThread_type_lock,
)


cdef extern from "pythread.h":
    int PyThread_acquire_lock_timed(PyThread_type_lock, long long microseconds, int) nogil
    int PY_LOCK_ACQUIRED

cdef enum:
    POLL_MICROSECONDS = 20_000


cdef class Helper:
    """Makes one call on a thread of its own."""

    cdef PyThread_type_lock running  # held until the call is over
    cdef object result, error

    def __cinit__(self):
        self.running = PyThread_allocate_lock()
        if self.running == NULL:
            raise MemoryError("cannot allocate a lock")
        PyThread_acquire_lock(self.running, WAIT_LOCK)

    def __dealloc__(self):
        if self.running:
            PyThread_free_lock(self.running)

    def run(self, call, *arguments):
        try:
            self.result = call(*arguments)
        except BaseException as error:
            self.error = error
        PyThread_release_lock(self.running)

    cdef bint ends_soon(self) noexcept:
        with nogil:
            state = PyThread_acquire_lock_timed(self.running, POLL_MICROSECONDS, 0)
        return state == PY_LOCK_ACQUIRED

    cdef void wait(self) noexcept:
        with nogil:
            PyThread_acquire_lock(self.running, WAIT_LOCK)


def spread(task, workers, rows, chunk):
    """Calls task(worker, start, stop) on each chunk of rows, with one thread for each worker.

    The calling thread is one of them, so it sees Ctrl-C between chunks. Chunks are handed out in
    order and none after an error, so the error raised is that of the first bad row.
    """
    starts = iter(range(0, rows, chunk))
    errors = {}
    lock = allocate_lock()

    def next_start():
        with lock:  # without a GIL, two threads could get one entry of an iterator
            return next(starts, rows)

    def work(worker):
        start = -1
        try:
            while not errors and (start := next_start()) < rows:
                task(worker, start, min(start + chunk, rows))
                PyErr_CheckSignals()
        except BaseException as error:
            errors[start] = error

    cdef Helper helper
    cdef Py_ssize_t started = 0
    helpers = [Helper() for _ in workers[1:]]
    try:
        for helper in helpers:
            start_new_thread(helper.run, (work, workers[started + 1]))
            started += 1
    except (RuntimeError, MemoryError):
        pass  # the system has no more threads; those that run do the rest
    try:
        work(workers[0])
    finally:
        while started:
            started -= 1
            (<Helper>helpers[started]).wait()
    if errors:
        raise errors[min(errors)]


def call_aside(call, stop):
    """Returns call(), made on a helper thread, where no signal handler runs.

    If a handler raises here meanwhile, as at Ctrl-C, stop() must make the call end.
    """
    cdef Helper helper = Helper()
    start_new_thread(helper.run, (call,))
    try:
        while not helper.ends_soon():
            PyErr_CheckSignals()
    except BaseException:
        try:
            stop()
        finally:
            helper.wait()
        raise
    if helper.error is not None:
        raise helper.error
    return helper.result
