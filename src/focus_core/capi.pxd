# The stable entry points for solver authors. They need no GIL, allocate nothing, keep no state
# and raise nothing.
#
# Variable i has the bounds lo[i * stride] and hi[i * stride]. `costs` is count_min and count_max,
# followed by total_min and total_max if `weighted`. `workspace` is `size` bytes of any content and
# alignment, at least workspace_size(n), and serves one call at a time.
from libc.stdint cimport int32_t, int64_t, uint8_t


cdef enum:
    FOCUS_BAD_INPUT = -1  # a parameter out of range, a minimum above its maximum, too little room
    FOCUS_FAILED = 0
    FOCUS_CONSISTENT = 1
    FOCUS_ENTAILED = 2


# FOCUS_BAD_INPUT if n is negative or past the limit.
cdef int64_t workspace_size(int64_t n) noexcept nogil

# Filters in place. FOCUS_BAD_INPUT and FOCUS_FAILED change nothing.
cdef int filter_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                      void* workspace, int64_t size) noexcept nogil
cdef int filter_int64(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int64_t* lo, int64_t* hi, int64_t stride, int64_t* costs,
                      void* workspace, int64_t size) noexcept nogil

# For branching: sets covered[i] to whether variable i is inside the cover of least total among
# those of at most max_count intervals. Returns FOCUS_CONSISTENT, or FOCUS_FAILED if there is none.
cdef int cover_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int64_t max_count,
                     int64_t n, const int32_t* lo, const int32_t* hi, int64_t stride,
                     uint8_t* covered, void* workspace, int64_t size) noexcept nogil
