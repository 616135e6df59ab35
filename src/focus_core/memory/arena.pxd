# Scratch memory that is handed out in order, and given back from the last array down.
from libc.stdint cimport uint64_t, uintptr_t

from focus_core.common.checks cimport check


cdef extern from *:
    """
    #ifdef FOCUS_POISONED
    #include <sanitizer/asan_interface.h>
    #define focus_forbid(start, size) ASAN_POISON_MEMORY_REGION(start, size)
    #define focus_allow(start, size) ASAN_UNPOISON_MEMORY_REGION(start, size)
    #else
    #define focus_forbid(start, size) ((void)0)
    #define focus_allow(start, size) ((void)0)
    #endif
    #ifdef __GNUC__
    #define focus_prefetch(address) __builtin_prefetch(address)
    #else
    #define focus_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "focus_prefetch"(const void* address) nogil
    # In the checked build, these let AddressSanitizer see the ends of each array in an arena.
    void forbid "focus_forbid"(void* start, size_t size) nogil
    void allow "focus_allow"(void* start, size_t size) nogil


cdef struct Arena:
    char* free       # a multiple of 64; all before it is taken
    char* end        # nothing at or after it may be taken
    uint64_t wanted  # how many bytes an engine needs, once it has returned NO_ROOM
    bint is_private  # nothing else uses the memory, so what is given back can be forbidden


cdef inline Py_ssize_t room(const Arena* arena) noexcept nogil:
    return arena.end - arena.free


cdef inline void* take(Arena* arena, Py_ssize_t size) except NULL nogil:
    """The next `size` bytes."""
    cdef char* start = arena.free
    if size > room(arena):
        with gil:
            raise SystemError("an engine took more memory than its registry entry declares")
    arena.free += (size + 63) & ~63
    allow(start, size)
    return start


cdef inline void* take_last(Arena* arena, Py_ssize_t size) except NULL nogil:
    """From the other end, for an array that outlives those that were taken before it."""
    cdef Arena last = arena[0]
    last.free = max(<char*>(<uintptr_t>(arena.end - size) & ~<uintptr_t>63), arena.free)
    arena.end = last.free
    return take(&last, size)


cdef inline void give_back(Arena* arena, void* first) noexcept nogil:
    """Ends the life of this array, and of all that `take` has given since."""
    check(<char*>first <= arena.free, "only what was taken is given back")
    if arena.is_private:
        forbid(first, min(arena.free, arena.end) - <char*>first)
    arena.free = <char*>first
