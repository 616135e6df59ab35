"""The hot path: filtering in place, with a workspace kept from call to call."""
from focus_core.batch import filter_rows
from focus_core.common.arguments import thread_count
from focus_core.status import Status

cimport cython
from cpython.object cimport PyTypeObject

from focus_core.common cimport labels
from focus_core.common.arrays cimport Arrays, check_arrays
from focus_core.parallel.team cimport dismiss, gather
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
    """Filters sequences of one length in place. Get one from `constraint.propagator(n)`.

    It pickles. Give each thread its own. A thread that writes to the arrays during a call can spoil
    the answer, but cannot crash the process.

    Attributes
    ----------
    n : int
    """

    cdef readonly int n
    cdef Worker worker
    cdef bint busy  # read and set only in the critical section, which a call without the GIL leaves

    def __cinit__(self, n, threshold, max_length, max_lows, weighted, engine, rules=None):
        self.worker = Worker(n, threshold, max_length, max_lows, weighted, engine, rules)
        self.n = n

    def __reduce__(self):
        return Propagator, self.worker.arguments()

    @cython.critical_section
    def filter(self, lo, hi, costs, threads=1):
        """Narrows the bounds `lo` and `hi`, and raises the minima in `costs`.

        It releases the GIL from 500 variables.

        Parameters
        ----------
        lo, hi : ndarray
            Contiguous, writable, and int32 or int64.
        costs : ndarray
            [count_min, count_max, total_min, total_max]. Unweighted constraints ignore the last
            two.
        threads : int
            How many may share the work. Each takes at least 50,000 variables.

        Returns
        -------
        Status

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.
        RuntimeError
            If another thread is using this propagator.

        Examples
        --------
        >>> import numpy as np
        >>> import focusgen as fg
        >>> lo, hi, costs = np.array([1, 0, 1]), np.array([1, 1, 1]), np.array([0, 1, 0, 3])
        >>> fg.Focus(max_length=3).propagator(3).filter(lo, hi, costs).name, lo.tolist()
        ('ENTAILED', [1, 1, 1])
        """
        cdef Arrays arrays
        cdef int status, size = 1
        if threads is not ONE:
            size = min(thread_count(threads), self.n // VARIABLES_A_THREAD)
        check_arrays(&arrays, lo, hi, costs, 1, self.n)
        if self.busy:
            raise RuntimeError("this propagator is in use by another thread; give each its own")
        self.busy = True
        if size > 1:
            self.worker.team = gather(size)
        try:
            if self.n < RELEASE_GIL_FROM:
                status = self.worker.filter(&arrays, 0)
            else:
                with nogil:
                    status = self.worker.filter(&arrays, 0)
        finally:
            if self.worker.team:
                dismiss(self.worker.team)
                self.worker.team = NULL
            self.busy = False
        return STATUSES[status]

    def filter_batch(self, lo, hi, costs, threads=1):
        """Filters each row of 2-D arrays. Ctrl-C leaves some rows filtered.

        Parameters
        ----------
        lo, hi, costs : ndarray
            As in `filter`, with one row for each sequence.
        threads : int
            At most one for each processor is used.

        Returns
        -------
        ndarray of int8
            The `Status` of each row.

        Raises
        ------
        TypeError, ValueError
            If any row is bad; then none is changed.

        Examples
        --------
        >>> import numpy as np
        >>> import focusgen as fg
        >>> lo, hi = np.array([[1, 0, 1], [1, 0, 0]]), np.ones((2, 3), int)
        >>> costs = np.array([[0, 1, 0, 3], [0, 1, 0, 3]])
        >>> fg.Focus(max_length=2).propagator(3).filter_batch(lo, hi, costs).tolist()
        [0, 1]
        """
        return filter_rows(self.worker.arguments(), lo, hi, costs, threads)


# Its public name, by which it is shown and pickled.
(<PyTypeObject*>Propagator).tp_name = "focusgen.Propagator"
