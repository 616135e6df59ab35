# Scratch memory that is handed out in order and never given back.
from libc.stdint cimport uint64_t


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
