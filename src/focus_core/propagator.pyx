"""The hot path: filtering in place, with a workspace kept from call to call."""
from focus_core.batch import filter_rows
from focus_core.common.arguments import thread_count
from focus_core.status import Status

cimport cython

from focus_core.common cimport labels
from focus_core.common.arrays cimport Arrays, check_arrays
from focus_core.common.team cimport Team, dismiss, gather
from focus_core.engines.worker cimport Worker

cdef enum:
    # A shorter call is over in about the time that another thread would need to wake up.
    RELEASE_GIL_FROM = 500
    VARIABLES_A_THREAD = 50_000  # with fewer, to start a thread costs more than it saves

cdef object ONE = 1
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

    def filter(self, lo, hi, costs, threads=1):
        """Narrows the bounds `lo` and `hi`, and raises the minima in `costs`.

        All three are contiguous int32 or int64 arrays, and `costs` is
        [count_min, count_max, total_min, total_max]. FAILED changes nothing. A sequence of 100,000
        variables or more can use several `threads`.
        """
        cdef Arrays arrays
        cdef Team team
        cdef int status, size = 1
        if threads is not ONE:
            size = min(thread_count(threads), self.n // VARIABLES_A_THREAD)
        check_arrays(&arrays, lo, hi, costs, 1, self.n)
        if self.busy:
            raise RuntimeError("this propagator is in use by another thread; give each its own")
        self.busy = True
        if size > 1:
            gather(&team, size)
            self.worker.team = &team
        try:
            if self.n < RELEASE_GIL_FROM:
                status = self.worker.filter(&arrays, 0)
            else:
                with nogil:
                    status = self.worker.filter(&arrays, 0)
        finally:
            if size > 1:
                dismiss(&team)
                self.worker.team = NULL
            self.busy = False
        return STATUSES[status]

    def filter_batch(self, lo, hi, costs, threads=1):
        """Filters each row of 2-D arrays as `filter` does, and returns an int8 array of statuses.

        All rows are checked before any is changed. At most one thread a processor is used.
        """
        return filter_rows(self.worker.arguments(), lo, hi, costs, threads)
