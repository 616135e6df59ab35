# What every kernel shares: labels, the problem that an engine solves, and its scratch memory.
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t


cdef extern from *:
    """
    #ifdef FOCUS_CHECKED
    #include <sanitizer/asan_interface.h>
    #define focus_forbid(start, size) ASAN_POISON_MEMORY_REGION(start, size)
    #define focus_allow(start, size) ASAN_UNPOISON_MEMORY_REGION(start, size)
    #else
    #define focus_forbid(start, size) ((void)0)
    #define focus_allow(start, size) ((void)0)
    #endif
    """
    # In the checked build, these let AddressSanitizer see the ends of each array in an arena.
    void forbid "focus_forbid"(void* start, size_t size) nogil
    void allow "focus_allow"(void* start, size_t size) nogil


ctypedef fused bound:
    int32_t
    int64_t

cdef enum:
    # Bit 0: the variable can be low. Bit 1: it can be high.
    N = 1
    P = 2
    U = 3

cdef enum:
    FAILED = 0
    CONSISTENT = 1
    ENTAILED = 2
    RAISED = -1          # a Python exception is set
    BAD_INPUT = -2       # a minimum above its maximum, or a parameter out of range
    NO_ROOM = -3         # the table needs `Problem.bytes_wanted` of scratch memory

cdef enum:
    # Sums of a few positions, lengths and prices then fit an int32 beside `band.NONE`.
    MAX_VARIABLES = 50_000_000
    # Below this length a call is over long before anyone can press Ctrl-C.
    POLL_FROM = 200_000

cdef struct Rule:
    int64_t threshold, max_length, max_lows
    bint weighted

cdef struct Arena:
    char* free
    char* end

cdef struct Problem:
    uint8_t* labels                  # an engine narrows these in place
    int n, highs, undetermined       # how many labels in all, how many P, how many U
    int max_length, max_lows         # at most n + 1 and n
    int max_count, max_total         # in [-1, n]
    int least_count, least_total     # set by an engine that finds a solution
    Arena arena
    uint64_t bytes_wanted
    bint interruptible               # whether the caller can take a Python exception
    void* context                    # for an engine written in Python

# Returns FAILED, CONSISTENT or NO_ROOM. It may assume max_count >= 0 and max_total >= highs.
ctypedef int (*Engine)(Problem* problem) except RAISED nogil

cdef struct Point:
    int count, total


cdef inline void* take(Arena* arena, size_t size) noexcept nogil:
    """The next `size` bytes. `workspace.bytes_for` sizes the arena for all that engines take."""
    cdef char* start = arena.free
    arena.free += (size + 63) & ~(<size_t>63)
    allow(start, size)
    return start


cdef inline int check_signals() except RAISED with gil:
    return PyErr_CheckSignals()


cdef inline int poll(const Problem* problem) except RAISED nogil:
    """Lets Ctrl-C through, between two passes over a long sequence."""
    if problem.n >= POLL_FROM and problem.interruptible:
        return check_signals()
    return 0


cdef inline int poll_within(const Problem* problem, Py_ssize_t step) except RAISED nogil:
    """The same inside a slow pass, at every 2^20th step."""
    return poll(problem) if step & 0xFFFFF == 0xFFFFF else 0
