"""Everything but filtering that can be asked about one sequence of bounds."""
import numpy as np

from focus_core.table import MAX_TABLE_BYTES

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

from focus_core cimport conflict, convex, search, table, workspace
from focus_core.arrays cimport Arrays, check_arrays, raise_crossed
from focus_core.base cimport MAX_VARIABLES, N, P, Problem, Rule, check_signals, poll_within
from focus_core.cell cimport Layout, layout_of
from focus_core.highs cimport Highs, end_before
from focus_core.lemmas cimport Cards, min_cards
from focus_core.pipeline cimport read_bounds
from focus_core.search cimport Search
from focus_core.workspace cimport Workspace

cnp.import_array()


cdef intervals(const Highs* highs, const int* cuts, int count):
    found = np.empty((count, 2), np.int64)
    cdef int64_t* ends = <int64_t*>cnp.PyArray_DATA(found)
    cdef Py_ssize_t q
    for q in range(count):
        ends[2 * q], ends[2 * q + 1] = highs.pos[cuts[q]], end_before(highs, cuts[q + 1])
    return found


cdef positions(const Problem* problem, int label):
    cdef Py_ssize_t i, count = 0
    for i in range(problem.n):
        count += problem.labels[i] == label
    found = np.empty(count, np.int64)
    cdef int64_t* out = <int64_t*>cnp.PyArray_DATA(found)
    for i in range(problem.n):
        if problem.labels[i] == label:
            out[0] = i
            out += 1
        poll_within(problem, i)
    return found


@cython.final
cdef class Query:
    """The labels of int64 bounds, with the maxima in `costs`. Use each from one thread."""

    cdef Problem problem
    cdef Workspace memory
    cdef readonly int passes  # how many priced passes the last cover or frontier took

    def __cinit__(self, lo, hi, costs, int64_t threshold, int64_t max_length, int64_t max_lows):
        cdef Arrays arrays
        cdef Rule rule = Rule(threshold, max_length, max_lows, True)
        cdef Py_ssize_t n = len(lo)
        check_arrays(&arrays, lo, hi, costs, 1, n)
        if n > MAX_VARIABLES or arrays.bound_size != 8 or arrays.cost_size != 8:
            raise ValueError("lo, hi and costs must be int64, and within the limit on n")
        self.memory = Workspace()
        self.memory.reserve(workspace.bytes_for(n, True))
        self.memory.lend(&self.problem, n)
        if not read_bounds(&self.problem, &rule, <int64_t*>arrays.lo, <int64_t*>arrays.hi, 1,
                           <int64_t*>arrays.costs):
            raise_crossed(&arrays, 0, n, 1)

    def cover(self):
        """The cover of least total and then of fewest intervals, or None."""
        cdef Problem problem = self.problem
        cdef Search state
        cdef const int* cuts
        cdef int count
        with nogil:
            count = convex.best_cover(&state, &problem, &cuts)
        self.passes = state.passes
        return intervals(&state.highs, cuts, count) if cuts else None

    def frontier(self):
        cdef Problem problem = self.problem
        cdef Search state
        with nogil:
            search.begin(&state, &problem)
        counts = np.arange(state.highs.greedy.count, state.highs.tight.count + 1, dtype=np.int64)
        totals = np.empty(len(counts), np.intc)
        cdef int* out = <int*>cnp.PyArray_DATA(totals)
        with nogil:
            search.fill_frontier(&state, out)
        self.passes = state.passes
        return np.column_stack([counts, totals])

    def conflict(self, bint minimal):
        """None, or the P's and the N's that admit no solution, and whether each limit is needed.

        This frees the other labels, so the query serves for nothing else afterwards.
        """
        cdef int needs
        with nogil:
            needs = conflict.shrink(&self.problem, minimal)
        if needs == conflict.NO_CONFLICT:
            return None
        return (positions(&self.problem, P), positions(&self.problem, N),
                bool(needs & conflict.BY_COUNT), bool(needs & conflict.BY_TOTAL))

    def min_cards(self):
        """The paper's `pre`, as an (n, 5) array."""
        cards = np.empty((self.problem.n, 5), np.intc)
        min_cards(&self.problem, <Cards*>cnp.PyArray_DATA(cards))
        return cards

    def forward_table(self):
        """The paper's f, as floats [c, j, (q, l, h)], where row c wastes at most c."""
        cdef Problem problem = self.problem
        if problem.max_total < problem.highs:
            return np.empty((0, problem.n, 3))
        cdef Layout layout = layout_of(&problem)
        layout.word_size = 8 + 3 * 8  # the packed cell and its three floats
        size = table.bytes_for(&problem, &layout)
        if size > MAX_TABLE_BYTES:
            raise ValueError(f"the table for these lo, hi and total needs {size:,} bytes, above "
                             f"the limit of {MAX_TABLE_BYTES:,}")
        columns = np.empty((problem.n + 1, layout.rows + 8), np.int64)
        table.forward_table(&problem, &layout, <int64_t*>cnp.PyArray_DATA(columns))
        cells = np.empty((problem.n, layout.top + 1, 3))
        for j in range(0, problem.n, 256):  # in slices, so that the temporaries stay small
            words = columns[j + 1:j + 257, 8:layout.top + 9] - layout.zero
            out = cells[j:j + 256]
            out[..., 0], words = np.divmod(words, layout.one_q)
            out[..., 1], out[..., 2] = np.divmod(words, layout.one_l)
            out[out[..., 1] > problem.max_length, 1:] = np.inf
            check_signals()
        return cells.transpose(1, 0, 2)
