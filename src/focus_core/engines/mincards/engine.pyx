"""O(n) filtering for Focus and SpringyFocus. walk.pxi has the loops."""
from focus_core.common.labels cimport set_bytes
from focus_core.common.problem cimport filter_singles
from focus_core.simd.cpu cimport kernels


cdef size_t bytes_for(size_t n) noexcept nogil:
    return 5 * set_bytes(n)  # the mirrored labels, and three sets


cdef int run(Problem* problem) except RAISED nogil:
    if problem.limits.max_length == 1:
        return filter_singles(problem)
    return kernels().filter_by_greedy_covers(problem)
