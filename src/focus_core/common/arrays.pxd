from libc.stdint cimport int64_t


# Checked pointers to the caller's arrays, taken while the GIL is held.
cdef struct Arrays:
    char* lo
    char* hi
    char* costs
    int ndim                           # 1 for one sequence, 2 for a batch
    Py_ssize_t rows                    # 1 for one sequence
    Py_ssize_t bound_size, cost_size   # 4 or 8 bytes an entry


cdef int check_arrays(Arrays* arrays, lo, hi, costs, int ndim, Py_ssize_t n) except -1
cdef int raise_crossed(const Arrays* arrays, Py_ssize_t row, Py_ssize_t n) except -1


cdef inline int64_t load(const char* data, Py_ssize_t size, Py_ssize_t i) noexcept nogil:
    return (<const int*>data)[i] if size == 4 else (<const int64_t*>data)[i]


cdef inline void store(char* data, Py_ssize_t size, Py_ssize_t i, int64_t value) noexcept nogil:
    if size == 4:
        (<int*>data)[i] = <int>value
    else:
        (<int64_t*>data)[i] = value
