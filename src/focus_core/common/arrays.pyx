"""Checks the arrays given to `filter`, through NumPy's C API: a buffer costs more than a call."""
cimport numpy as cnp

cnp.import_array()


cdef int refuse(str name, value, int ndim, Py_ssize_t width) except -1:
    if not cnp.PyArray_Check(value):
        raise TypeError(f"{name} must be a NumPy array, not {type(value).__name__}")
    if value.dtype not in ("int32", "int64"):
        raise TypeError(f"{name} must have dtype int32 or int64, not {value.dtype}")
    if value.ndim != ndim or value.shape[ndim - 1] != width:
        wanted = f"({width},)" if ndim == 1 else f"(rows, {width})"
        raise ValueError(f"{name} must have shape {wanted}, not {value.shape}")
    if not value.flags.writeable:
        raise ValueError(f"{name} is read-only, but filtering works in place")
    raise ValueError(f"{name} must be contiguous and aligned")


cdef inline int check(str name, value, int ndim, Py_ssize_t width) except -1:
    if (cnp.PyArray_Check(value)
            and cnp.PyArray_ISSIGNED(<cnp.ndarray>value)
            and cnp.PyArray_ITEMSIZE(<cnp.ndarray>value) >= 4
            and cnp.PyArray_NDIM(<cnp.ndarray>value) == ndim
            and cnp.PyArray_DIM(<cnp.ndarray>value, ndim - 1) == width
            and cnp.PyArray_ISCARRAY(<cnp.ndarray>value)):
        return <int>cnp.PyArray_ITEMSIZE(<cnp.ndarray>value)
    return refuse(name, value, ndim, width)


cdef inline bint overlap(char* a, Py_ssize_t a_size, char* b, Py_ssize_t b_size) noexcept:
    return a_size and b_size and a < b + b_size and b < a + a_size


cdef int check_arrays(Arrays* arrays, lo, hi, costs, int ndim, Py_ssize_t n) except -1:
    arrays.bound_size = check("lo", lo, ndim, n)
    if check("hi", hi, ndim, n) != arrays.bound_size:
        raise TypeError(f"hi must have the dtype of lo, {lo.dtype}, not {hi.dtype}")
    arrays.cost_size = check("costs", costs, ndim, 4)
    arrays.ndim = ndim
    arrays.rows = 1 if ndim == 1 else cnp.PyArray_DIM(<cnp.ndarray>lo, 0)
    if ndim == 2 and not (arrays.rows == cnp.PyArray_DIM(<cnp.ndarray>hi, 0)
                          == cnp.PyArray_DIM(<cnp.ndarray>costs, 0)):
        raise ValueError("lo, hi and costs must have equally many rows, "
                         f"not {len(lo)}, {len(hi)} and {len(costs)}")
    arrays.lo = cnp.PyArray_BYTES(<cnp.ndarray>lo)
    arrays.hi = cnp.PyArray_BYTES(<cnp.ndarray>hi)
    arrays.costs = cnp.PyArray_BYTES(<cnp.ndarray>costs)
    cdef Py_ssize_t size = arrays.rows * n * arrays.bound_size
    cdef Py_ssize_t costs_size = arrays.rows * 4 * arrays.cost_size
    if overlap(arrays.lo, size, arrays.hi, size):
        raise ValueError("lo and hi overlap in memory")
    if overlap(arrays.costs, costs_size, arrays.lo, size):
        raise ValueError("costs and lo overlap in memory")
    if overlap(arrays.costs, costs_size, arrays.hi, size):
        raise ValueError("costs and hi overlap in memory")
    return 0


cdef int raise_crossed(const Arrays* arrays, Py_ssize_t row, Py_ssize_t n) except -1:
    """Names the minimum in this row that is above its maximum."""
    cdef Py_ssize_t i
    cdef int64_t least, most
    at = f"{row}, " if arrays.ndim == 2 else ""
    for i in range(n):
        least = load(arrays.lo, arrays.bound_size, row * n + i)
        most = load(arrays.hi, arrays.bound_size, row * n + i)
        if least > most:
            raise ValueError(f"lo[{at}{i}] = {least} is above hi[{at}{i}] = {most}")
    for i in range(0, 4, 2):
        least = load(arrays.costs, arrays.cost_size, row * 4 + i)
        most = load(arrays.costs, arrays.cost_size, row * 4 + i + 1)
        if least > most:
            raise ValueError(f"costs[{at}{i}] = {least}, the minimum of "
                             f"{'total' if i else 'count'}, is above its maximum {most}")
    raise ValueError("lo, hi or costs changed during the call")
