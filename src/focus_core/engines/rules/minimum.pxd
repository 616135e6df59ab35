# The least of keys[first:stop], where neither end ever moves left.
#
# It is a specialisation of common/window.pxd that has one branch for each window's length, and not
# several for each key. The keys before `cut` have their minima up to there written out, and those
# after it need only one.
from libc.stdint cimport int64_t

from focus_core.common.checks cimport CHECKED, check


cdef extern from *:
    const int64_t NEVER "((int64_t)1 << 61)"  # above every key, and three can be added

cdef struct Minimum:
    const int64_t* keys
    int64_t* older  # entry k is the least of keys[cut - 1 - k:cut]
    Py_ssize_t cut, taken
    int64_t newer   # the least of keys[cut:taken]


cdef inline Minimum minimum_of(const int64_t* keys, int64_t* scratch) noexcept nogil:
    return Minimum(keys, scratch, 0, 0, NEVER)


cdef inline int64_t least_in(Minimum* m, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef int64_t least = NEVER, plain = NEVER
    cdef Py_ssize_t k
    if first >= m.cut:
        for k in range(stop - first):
            m.older[k] = least = min(least, m.keys[stop - 1 - k])
        m.cut, m.taken, m.newer = stop, stop, NEVER
        return least
    while m.taken < stop:
        m.newer = min(m.newer, m.keys[m.taken])
        m.taken += 1
    least = min(m.older[m.cut - 1 - first], m.newer)
    if CHECKED and stop - first < 64:
        for k in range(first, stop):
            plain = min(plain, m.keys[k])
        check(least == plain, "a minimum in two parts is that of its window")
    return least
