"""The C-level entry points. capi.pxd describes them, and ADDRESSES says where they are."""
from libc.stdint cimport uintptr_t
from libc.string cimport memset

from focus_core.common.bounds cimport bound, filter_bounds, read_bounds
from focus_core.common.labels cimport MAX_VARIABLES
from focus_core.common.problem cimport FAILED, Problem, Rule
from focus_core.common.workspace cimport attach, bytes_for
from focus_core.engines.convex.engine cimport best_cover
from focus_core.engines.convex.high_index cimport end_before
from focus_core.engines.convex.price_search cimport PriceSearch
from focus_core.engines.registry cimport default_entry

# A noexcept function that meets an exception prints it and returns 0. That must not read as
# FOCUS_FAILED, so the functions that do the work return their status plus SHIFT.
cdef enum:
    SHIFT = -FOCUS_BAD_INPUT


cdef int64_t workspace_size(int64_t n) noexcept nogil:
    if not 0 <= n <= MAX_VARIABLES:
        return FOCUS_BAD_INPUT
    return bytes_for(n, max(default_entry(False).bytes_for(n), default_entry(True).bytes_for(n)))


cdef inline int prepare(Problem* problem, const Rule* rule, int64_t n, void* workspace,
                        int64_t size) except -1 nogil:
    if (rule.max_length < 1 or rule.max_lows < 0 or workspace == NULL
            or not 0 <= workspace_size(n) <= size):
        return False
    attach(problem, <int>n, workspace, size)
    return True


cdef inline int filter_any(Rule rule, int64_t n, bound* lo, bound* hi, int64_t stride,
                           bound* costs, void* workspace, int64_t size) noexcept nogil:
    cdef Problem problem
    cdef int64_t wide[4]
    cdef int i, status, used = 4 if rule.weighted else 2
    if not prepare(&problem, &rule, n, workspace, size):
        return FOCUS_BAD_INPUT + SHIFT
    for i in range(used):
        wide[i] = costs[i]
    status = filter_bounds(&problem, &rule, default_entry(rule.weighted).run, lo, hi, stride, wide)
    if status > FAILED:
        for i in range(0, used, 2):
            costs[i] = <bound>wide[i]
    return max(status, FOCUS_BAD_INPUT) + SHIFT


cdef int filter_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                      void* workspace, int64_t size) noexcept nogil:
    return filter_any(Rule(threshold, max_length, max_lows, weighted), n, lo, hi, stride, costs,
                      workspace, size) - SHIFT


cdef int filter_int64(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int64_t* lo, int64_t* hi, int64_t stride, int64_t* costs,
                      void* workspace, int64_t size) noexcept nogil:
    return filter_any(Rule(threshold, max_length, max_lows, weighted), n, lo, hi, stride, costs,
                      workspace, size) - SHIFT


cdef int mark_cover(Rule rule, int64_t max_count, int64_t n, int32_t* lo, int32_t* hi,
                    int64_t stride, uint8_t* covered, void* workspace, int64_t size) noexcept nogil:
    cdef Problem problem
    cdef PriceSearch search
    cdef int64_t[2] costs = [max_count, max_count]
    cdef const int* cuts
    if not (prepare(&problem, &rule, n, workspace, size)
            and read_bounds(&problem, &rule, lo, hi, stride, costs)):
        return FOCUS_BAD_INPUT + SHIFT
    cdef int q, start, count = best_cover(&search, &problem, &cuts)
    if cuts == NULL:
        return FOCUS_FAILED + SHIFT
    memset(covered, 0, n)
    for q in range(count):
        start = search.highs.pos[cuts[q]]
        memset(covered + start, 1, end_before(&search.highs, cuts[q + 1]) - start)
    return FOCUS_CONSISTENT + SHIFT


cdef int cover_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int64_t max_count,
                     int64_t n, const int32_t* lo, const int32_t* hi, int64_t stride,
                     uint8_t* covered, void* workspace, int64_t size) noexcept nogil:
    return mark_cover(Rule(threshold, max_length, max_lows, False), max_count, n, <int32_t*>lo,
                      <int32_t*>hi, stride, covered, workspace, size) - SHIFT


def workspace_bytes(n):
    return workspace_size(n)


ADDRESSES = {
    "workspace_size": <uintptr_t>workspace_size,
    "filter_int32": <uintptr_t>filter_int32,
    "filter_int64": <uintptr_t>filter_int64,
    "cover_int32": <uintptr_t>cover_int32,
}
