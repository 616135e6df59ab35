"""O(n) filtering for Focus and SpringyFocus. kernel.pxi has the loops."""
from focus_core.common.labels cimport set_bytes
from focus_core.common.problem cimport filter_singles
from focus_core.simd.cpu cimport kernels


cdef size_t bytes_for(size_t n) noexcept nogil:
    # The labels again and three sets. Slices pad each by less than 512 words.
    return 5 * set_bytes(n) + (n >= SLICED_FROM) * 6 * 512 * 8


cdef int run(Problem* problem) except RAISED nogil:
    if problem.limits.max_length == 1:
        return filter_singles(problem)
    return kernels().filter_by_greedy_covers(problem)
