from cpython.pycapsule cimport PyCapsule_New

from focus_core.simd.kernels cimport Kernels

include "../engines/table/kernel.pxi"

cdef Kernels kernels = Kernels(filter_by_table, forward_table)
KERNELS = PyCapsule_New(&kernels, "focus_core.simd.Kernels", NULL)
