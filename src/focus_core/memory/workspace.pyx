"""The memory of one call: the labels, then the arena that engines take their arrays from."""
from cpython.mem cimport PyMem_RawFree, PyMem_RawMalloc
from libc.stdint cimport uint64_t, uintptr_t

from focus_core.memory.arena cimport forbid, take
from focus_core.common.labels cimport set_bytes
from focus_core.common.polling cimport Poller


cdef size_t bytes_for(size_t n, size_t engine_bytes) noexcept nogil:
    """With the labels twice, and a constant that pays for sentinels and for aligning each array."""
    return 4 * set_bytes(n) + engine_bytes + 2048


cdef int attach(Problem* problem, int n, void* memory, size_t size) except -1 nogil:
    problem.poller = Poller(False, 0, NULL)
    problem.labels.n = n
    problem.arena.free = <char*>memory + (-<uintptr_t>memory & 63)
    problem.arena.end = <char*>memory + size
    problem.arena.is_private = False
    problem.team = NULL
    cdef Py_ssize_t words = set_bytes(n) // 8
    problem.labels.highs = <uint64_t*>take(&problem.arena, 2 * set_bytes(n))
    problem.labels.lows = problem.labels.highs + words
    problem.labels.highs[words - 1] = problem.labels.lows[words - 1] = 0
    return 0


cdef class Workspace:
    """A block of memory that only grows."""

    cdef int reserve(self, size_t size) except -1:
        """Makes it at least `size` bytes, dropping the contents. A failure keeps the old block."""
        if size <= self.size:
            return 0
        cdef void* memory = PyMem_RawMalloc(size)
        if memory == NULL:
            raise MemoryError(f"cannot allocate a workspace of {size:,} bytes")
        PyMem_RawFree(self.memory)
        self.memory = memory
        self.size = size
        return 0

    cdef int lend(self, Problem* problem, int n) except -1 nogil:
        """For a call that comes from Python, and so can be interrupted."""
        forbid(self.memory, self.size)
        attach(problem, n, self.memory, self.size)
        problem.poller.interruptible = problem.arena.is_private = True
        return 0

    def __dealloc__(self):
        PyMem_RawFree(self.memory)
