"""The hot path: filtering in place, with a workspace kept from call to call."""
from focus_core.batch import filter_rows
from focus_core.status import Status

cimport cython

from focus_core.common cimport labels
from focus_core.common.arrays cimport Arrays, check_arrays
from focus_core.engines.worker cimport Worker

cdef enum:
    # A shorter call is over in about the time that another thread would need to wake up.
    RELEASE_GIL_FROM = 500

cdef tuple STATUSES = tuple(Status)
MAX_VARIABLES = labels.MAX_VARIABLES


@cython.final
cdef class Propagator:
    """Filters sequences of one length in place. Get one from `constraint.propagator(n)`."""

    cdef readonly int n
    cdef Worker worker
    cdef bint busy  # read and set only under the GIL

    def __cinit__(self, n, threshold, max_length, max_lows, weighted, engine):
        self.worker = Worker(n, threshold, max_length, max_lows, weighted, engine)
        self.n = n

    def __reduce__(self):
        return Propagator, self.worker.arguments()

    def filter(self, lo, hi, costs):
        """Narrows the bounds `lo` and `hi`, and raises the minima in `costs`.

        All three are contiguous int32 or int64 arrays, and `costs` is
        [count_min, count_max, total_min, total_max]. FAILED changes nothing.
        """
        cdef Arrays arrays
        cdef int status
        check_arrays(&arrays, lo, hi, costs, 1, self.n)
        if self.busy:
            raise RuntimeError("this propagator is in use by another thread; give each its own")
        self.busy = True
        try:
            if self.n < RELEASE_GIL_FROM:
                status = self.worker.filter(&arrays, 0)
            else:
                with nogil:
                    status = self.worker.filter(&arrays, 0)
        finally:
            self.busy = False
        return STATUSES[status]

    def filter_batch(self, lo, hi, costs, threads=1):
        """Filters each row of 2-D arrays as `filter` does, and returns an int8 array of statuses.

        All rows are checked before any is changed. At most one thread a processor is used.
        """
        return filter_rows(self.worker.arguments(), lo, hi, costs, threads)
