from cpython.pycapsule cimport PyCapsule_New

from focus_core.simd.kernels cimport Kernels

include "reading.pxi"
include "writing.pxi"
include "../engines/convex/reach.pxi"
include "../engines/convex/band.pxi"
include "../engines/convex/dear_pass.pxi"
include "../engines/convex/listing.pxi"
include "../engines/convex/probe.pxi"
include "../engines/convex/regrets.pxi"
include "../engines/mincards/walk.pxi"
include "../engines/short/kernel.pxi"
include "../engines/table/kernel.pxi"

cdef Kernels kernels = Kernels(read_bounds, write_bounds, list_highs, dear_passes, probe_prices,
                               filter_by_regrets, filter_band, filter_one_word,
                               filter_by_greedy_covers, filter_by_table, forward_table)
KERNELS = PyCapsule_New(&kernels, "focus_core.simd.Kernels", NULL)
