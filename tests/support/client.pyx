"""A solver author's module. .ci/package builds it against the installed wheel and imports it."""
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, malloc

from focus_core.capi cimport FOCUS_ENTAILED, filter_int32, workspace_size

cdef int32_t[16] bounds = [1, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1]
cdef int32_t[4] costs = [0, 2, 0, 7]
cdef int64_t size = workspace_size(8)
cdef void* workspace = malloc(size)
cdef int status
with nogil:
    status = filter_int32(0, 5, 0, True, 8, bounds, bounds + 1, 2, costs, workspace, size)
free(workspace)

assert status == FOCUS_ENTAILED
assert list(bounds)[::2] == list(bounds)[1::2] == [1, 1, 1, 1, 0, 1, 1, 1]
assert list(costs) == [2, 2, 7, 7]
