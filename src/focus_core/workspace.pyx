"""The memory of one call: the labels, then the arena that engines take their arrays from."""
from cpython.mem cimport PyMem_RawFree, PyMem_RawMalloc
from libc.stdint cimport uint8_t, uintptr_t

from focus_core.base cimport forbid, take


cdef size_t bytes_for(size_t n, bint weighted) noexcept nogil:
    """Enough for any labels of length n, except in the table engine, which asks for more."""
    # A byte of label, and: for mincards, 4 of prefix; for convex, 20 of `Highs` and 24 of `Search`.
    # The constant pays for sentinels and for aligning each array.
    return (45 if weighted else 5) * n + 2048


cdef void attach(Problem* problem, int n, void* memory, size_t size) noexcept nogil:
    problem.n = n
    problem.arena.free = <char*>memory + (-<uintptr_t>memory & 63)
    problem.arena.end = <char*>memory + size
    problem.labels = <uint8_t*>take(&problem.arena, n)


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
        self.memory, self.size = memory, size
        return 0

    cdef void lend(self, Problem* problem, int n) noexcept nogil:
        """For a call that comes from Python, and so can be interrupted."""
        forbid(self.memory, self.size)
        attach(problem, n, self.memory, self.size)
        problem.interruptible = True

    def __dealloc__(self):
        PyMem_RawFree(self.memory)


def size_for(size_t n):
    return bytes_for(n, True)
