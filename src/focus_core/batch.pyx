"""Many sequences in one call, spread over threads."""
import numpy as np

from focus_core.common.arguments import thread_count
from focus_core.parallel.threads import spread

from libc.stdint cimport int8_t, int64_t, uintptr_t

from focus_core.common.arrays cimport Arrays, check_arrays
from focus_core.engines.worker cimport Worker

cdef enum:
    CHUNK_VARIABLES = 1 << 17  # how many a thread takes at a time


def filter_rows(tuple arguments, lo, hi, costs, threads):
    """`arguments` are those of a Worker."""
    cdef Arrays arrays
    wanted = thread_count(threads)
    cdef Worker first = Worker(*arguments)
    check_arrays(&arrays, lo, hi, costs, 2, first.n)
    statuses = np.empty(arrays.rows, np.int8)
    cdef int8_t* out = <int8_t*><uintptr_t>statuses.ctypes.data
    cdef bint checking = True

    def run_rows(Worker worker, Py_ssize_t start, Py_ssize_t stop):
        cdef Py_ssize_t row
        with nogil:
            for row in range(start, stop):
                out[row] = worker.check(&arrays, row) if checking else worker.filter(&arrays, row)

    # Ctrl-C is seen between chunks, so a chunk must not take long.
    work = (<int64_t>first.n + 64) ** 2 // 64 if first.entry.is_quadratic else first.n + 1
    chunk = max(1, CHUNK_VARIABLES // work)
    count = max(1, min(wanted, (arrays.rows + chunk - 1) // chunk))
    workers = [first, *[Worker(*arguments) for _ in range(count - 1)]]
    spread(run_rows, workers, arrays.rows, chunk)
    checking = False
    spread(run_rows, workers, arrays.rows, chunk)
    return statuses
