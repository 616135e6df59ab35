"""The incremental state as Python sees it: whole bounds, and a stack that grows."""
import numpy as np

from focus_core.common.arguments import cost_range, integer
from focus_core.status import Status

cimport cython
from cpython.object cimport PyTypeObject
cimport numpy as cnp
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from cpython.mem cimport PyMem_RawFree, PyMem_RawRealloc
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t
from libc.string cimport memcpy

from focus_core.memory.arena cimport forbid
from focus_core.common.arrays cimport Arrays, check_arrays, raise_crossed
from focus_core.common.bounds cimport read_bounds
from focus_core.common.checks cimport check
from focus_core.common.labels cimport MAX_VARIABLES
from focus_core.common.problem cimport Problem, Rule, rule_of
from focus_core.common.trail cimport made_high, position_of, was_decided
from focus_core.memory.workspace cimport Workspace
from focus_core.incremental cimport filtering
from focus_core.incremental.layout cimport Level, State

cnp.import_array()

cdef enum:
    # Most calls are over at once, so only where one can take long is the GIL worth releasing.
    RELEASE_GIL_FROM = 100_000

cdef tuple STATUSES = tuple(Status)

cdef packed struct Change:
    int64_t before
    int place  # among the bounds: i for lo[i], and n + i for hi[i]

cdef struct Frame:
    Level level
    int64_t costs[4]
    Py_ssize_t changes

cdef struct Stack:
    void* items
    Py_ssize_t length, capacity


cdef int make_room(Stack* stack, Py_ssize_t more, size_t item_size) except -1:
    if stack.length + more <= stack.capacity:
        return 0
    cdef Py_ssize_t capacity = max(stack.length + more, 2 * stack.capacity, 16)
    cdef void* items = PyMem_RawRealloc(stack.items, capacity * item_size)
    if items == NULL:
        raise MemoryError(f"cannot allocate a trail of {capacity * item_size:,} bytes")
    stack.items = items
    stack.capacity = capacity
    return 0


cdef inline int64_t as_int64(str name, value) except? -1:
    cdef int overflow = 1
    cdef int64_t number = 0
    if PyLong_CheckExact(value):
        number = PyLong_AsLongLongAndOverflow(value, &overflow)
    return integer(name, value) if overflow else number


cdef read_only(Workspace memory, int64_t* values, cnp.npy_intp n):
    """An array that can be neither resized nor made writable, as its base is no array."""
    array = cnp.PyArray_SimpleNewFromData(1, &n, cnp.NPY_INT64, values)
    cnp.set_array_base(array, memory)
    array.flags.writeable = False
    return array


cdef maxima_in(const int64_t* costs):
    """With minima that no filtering has raised."""
    return np.array([min(costs[1], 0), costs[1], min(costs[3], 0), costs[3]], np.int64)


@cython.final
cdef class Incremental:
    """Bounds that are narrowed, filtered and restored at the cost of what changes.

    Get one from `constraint.incremental(lo, hi)`. It serves one thread at a time, and cannot
    be pickled. After Ctrl-C or a MemoryError it is as it was before the call.

    Attributes
    ----------
    lo, hi : ndarray of int64
        The variables' bounds: read-only, and always up to date.
    """

    cdef readonly object lo, hi
    cdef Workspace bounds, memory
    cdef object explainer  # of labels, costs, `why` and `minimal`
    cdef int64_t* least
    cdef int64_t* most
    cdef State* state
    cdef int64_t costs[4]
    cdef Stack changes  # of Change; kept only below a push
    cdef Stack frames   # of Frame
    cdef int pruned_from, pruned_to  # in the state's trail
    cdef bint busy      # read and set only in the critical section, which a long call leaves

    def __cinit__(self, lo, hi, costs, tuple numbers not None, explainer):
        cdef Arrays arrays
        cdef Problem given
        cdef Rule rule = rule_of(numbers)
        cdef Py_ssize_t n = len(lo)
        check_arrays(&arrays, lo, hi, costs, 1, n)
        if n > MAX_VARIABLES or arrays.bound_size != 8 or arrays.cost_size != 8:
            raise ValueError("lo, hi and costs must be int64, and within the limit on n")
        self.bounds = Workspace()
        self.memory = Workspace()
        self.explainer = explainer
        self.bounds.reserve(16 * n + 1)
        self.memory.reserve(filtering.state_bytes(n, &rule))
        forbid(self.memory.memory, self.memory.size)
        self.least = <int64_t*>memcpy(self.bounds.memory, arrays.lo, 8 * n)
        self.most = <int64_t*>memcpy(self.least + n, arrays.hi, 8 * n)
        memcpy(self.costs, arrays.costs, sizeof(self.costs))
        self.lo = read_only(self.bounds, self.least, n)
        self.hi = read_only(self.bounds, self.most, n)
        self.state = filtering.lay_out(&rule, n, self.memory.memory, self.memory.size)
        filtering.lend_scratch(self.state, &given)
        if not read_bounds(&given, &rule, self.least, self.most, 1, self.costs):
            raise_crossed(&arrays, 0, n)
        filtering.start(self.state, &given)

    def __dealloc__(self):
        PyMem_RawFree(self.changes.items)
        PyMem_RawFree(self.frames.items)

    def __reduce__(self):
        raise TypeError("an Incremental cannot be pickled or copied; make a new one from its lo, "
                        "hi, count and total")

    @cython.critical_section
    def _tune(self, **changes):
        """Sets fields of its `Tuning`."""
        self.check_idle()
        filtering.tune(self.state, changes)

    cdef inline int check_idle(self) except -1:
        if self.busy:
            raise RuntimeError("this state is in use by another thread; give each its own")
        return 0

    cdef inline void set_bound(self, int place, int64_t bound) noexcept:
        if self.frames.length and self.least[place] != bound:
            check(self.changes.length < self.changes.capacity, "there is room for a change")
            (<Change*>self.changes.items)[self.changes.length] = Change(self.least[place], place)
            self.changes.length += 1
        self.least[place] = bound

    cdef int pay_minima(self) except -1:
        if self.state.level.owed_at < 0 or self.state.level.failed:
            return 0
        self.check_idle()
        self.busy = True
        try:
            if self.state.n < RELEASE_GIL_FROM:
                return filtering.pay_minima(self.state, self.costs)
            with nogil:
                return filtering.pay_minima(self.state, self.costs)
        finally:
            self.busy = False

    cdef void apply_prunings(self) noexcept:
        """There must be room for the changes. Locals keep a long run of them in registers."""
        cdef const int* trail = self.state.trail
        cdef int64_t* bounds = self.least
        cdef int64_t threshold = self.state.rule.threshold
        cdef Change* changes = <Change*>self.changes.items
        cdef Py_ssize_t k, length = self.changes.length
        cdef int entry, place, n = self.state.n
        cdef bint is_trailed = self.frames.length > 0
        for k in range(self.pruned_from, self.pruned_to):
            entry = trail[k]
            place = position_of(entry) + (n & (made_high(entry) - 1))
            if is_trailed:
                changes[length].before = bounds[place]
                changes[length].place = place
                length += 1
            bounds[place] = threshold + made_high(entry)
        self.changes.length = length

    @property
    @cython.critical_section
    def count(self):
        """The (min, max) of count."""
        self.pay_minima()
        return self.costs[0], self.costs[1]

    @property
    @cython.critical_section
    def total(self):
        """The (min, max) of total, or None for an unweighted constraint."""
        self.pay_minima()
        return (self.costs[2], self.costs[3]) if self.state.rule.weighted else None

    @property
    def depth(self):
        """How many pushes have not been popped."""
        return self.frames.length

    @property
    @cython.critical_section
    def pruned(self):
        """The positions that the last `propagate` changed, in any order. Empty after a `pop`."""
        self.check_idle()
        cdef cnp.npy_intp k, count = self.pruned_to - self.pruned_from
        cdef cnp.ndarray found = cnp.PyArray_EMPTY(1, &count, cnp.NPY_INT64, 0)
        for k in range(count):
            (<int64_t*>cnp.PyArray_DATA(found))[k] = position_of(
                self.state.trail[self.pruned_from + k])
        return found

    @cython.critical_section
    def narrow(self, i, lo, hi):
        """Intersects the bounds of variable `i` with `lo` and `hi`.

        If nothing is left, the bounds stay as they were and `propagate` fails.

        Parameters
        ----------
        i, lo, hi : int

        Raises
        ------
        IndexError
            If `i` is not from 0 to n - 1.

        Examples
        --------
        >>> import focusgen as fg
        >>> state = fg.Focus(max_length=2).incremental([0, 0, 0], [1, 1, 1], count=1)
        >>> state.narrow(0, 1, 1)
        >>> state.lo.tolist()
        [1, 0, 0]
        """
        cdef int64_t at = as_int64("i", i)
        cdef int64_t least = as_int64("lo", lo)
        cdef int64_t most = as_int64("hi", hi)
        self.check_idle()
        if not 0 <= at < self.state.n:
            raise IndexError(f"i is position {at}, but there are {self.state.n:,} variables")
        filtering.prefetch_around(self.state, at)
        least = max(least, self.least[at])
        most = min(most, self.most[at])
        if least > most:
            self.state.level.failed = True
        elif least != self.least[at] or most != self.most[at]:
            make_room(&self.changes, 2, sizeof(Change))
            self.set_bound(at, least)
            self.set_bound(self.state.n + at, most)
            if least > self.state.rule.threshold or most <= self.state.rule.threshold:
                filtering.decide(self.state, at, least > self.state.rule.threshold)

    @cython.critical_section
    def limit(self, count=None, total=None):
        """Intersects the costs with these.

        If nothing is left of one, it stays as it was and `propagate` fails.

        Parameters
        ----------
        count, total : int or (int, int), optional
            A maximum, or a (min, max) pair. Only the weighted constraints take a total.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> state = fg.Focus(max_length=2).incremental([0, 0, 0], [1, 1, 1], count=1)
        >>> state.limit(count=0)
        >>> state.count
        (0, 0)
        """
        if total is not None and not self.state.rule.weighted:
            raise TypeError("total is only for the weighted constraints")
        cdef int64_t ends[4]
        cdef int k
        for k, name, cost in (0, "count", count), (2, "total", total):
            if isinstance(cost, (tuple, list)) or getattr(cost, "ndim", 0):
                ends[k], ends[k + 1] = cost_range(name, cost, 0)
            else:
                ends[k] = INT64_MIN
                ends[k + 1] = INT64_MAX if cost is None else as_int64(name, cost)
        self.check_idle()
        for k in range(0, 4, 2):
            if max(ends[k], self.costs[k]) > min(ends[k + 1], self.costs[k + 1]):
                self.state.level.failed = True
            else:
                self.costs[k] = max(ends[k], self.costs[k])
                self.costs[k + 1] = min(ends[k + 1], self.costs[k + 1])

    @cython.critical_section
    def propagate(self):
        """Filters the bounds and the costs as `Propagator.filter` would.

        Returns
        -------
        Status
            FAILED changes no bound, and lasts until the next `pop`.

        Examples
        --------
        >>> import focusgen as fg
        >>> state = fg.Focus(max_length=2).incremental([0, 0, 0], [1, 1, 1], count=1)
        >>> state.narrow(0, 1, 1)
        >>> state.propagate().name, state.pruned.tolist(), state.hi.tolist()
        ('CONSISTENT', [2], [1, 1, 0])
        """
        self.check_idle()
        cdef Level before = self.state.level
        cdef int64_t costs[4]
        cdef int status
        memcpy(costs, self.costs, sizeof(costs))
        self.busy = True
        try:
            if self.state.n < RELEASE_GIL_FROM:
                status = filtering.propagate(self.state, costs, True, True)
            else:
                with nogil:
                    status = filtering.propagate(self.state, costs, True, True)
            if self.frames.length:
                make_room(&self.changes, self.state.level.trail_length - before.trail_length,
                          sizeof(Change))
        except BaseException:
            filtering.restore(self.state, &before)
            raise
        finally:
            self.busy = False
        self.pruned_from = before.trail_length
        self.pruned_to = self.state.level.trail_length
        self.apply_prunings()
        memcpy(self.costs, costs, sizeof(costs))
        return STATUSES[status]

    cdef tuple bounds_before(self, int length):
        """Copies in which the labels from this place of the trail on are open again."""
        cdef cnp.ndarray lo = self.lo.copy()
        cdef cnp.ndarray hi = self.hi.copy()
        cdef int64_t threshold = self.state.rule.threshold
        cdef int k, i
        for k in range(length, self.state.level.trail_length):
            i = position_of(self.state.trail[k])
            (<int64_t*>cnp.PyArray_DATA(lo))[i] = threshold
            (<int64_t*>cnp.PyArray_DATA(hi))[i] = threshold + 1
        return lo, hi

    cdef int place_of_pruning(self, int64_t position) noexcept:
        """In the trail; or its length, if this position was not pruned."""
        cdef const int* trail = self.state.trail
        cdef int k
        for k in range(self.state.level.trail_length - 1, -1, -1):
            if position_of(trail[k]) == position and not was_decided(trail[k]):
                return k
        return self.state.level.trail_length

    @cython.critical_section
    def explain(self, why=None, *, minimal=True):
        """As `Constraint.explain`, on this state's bounds and maxima.

        The reason for a pruning names only labels that were set before it, and is under the maxima
        of its depth. So a learning solver can ask late, and its implication graph has no cycle.

        Parameters
        ----------
        why : int, "count" or "total", optional
            A position that `propagate` prunes, or a cost whose minimum it raises.
        minimal : bool

        Returns
        -------
        Explanation or None
            None if the constraint gives no reason, as for a decision.

        Raises
        ------
        TypeError, ValueError
            If an argument is bad. The message names it.

        Examples
        --------
        >>> import focusgen as fg
        >>> state = fg.Focus(max_length=2).incremental([0, 0, 0], [1, 1, 1], count=1)
        >>> state.narrow(0, 1, 1)
        >>> state.propagate().name
        'CONSISTENT'
        >>> reason = state.explain(2)
        >>> reason.claim, reason.high.tolist()
        ('low', [0])
        """
        cdef bint is_position = why is not None and not isinstance(why, str)
        cdef int64_t position = as_int64("why", why) if is_position else -1
        cdef bint is_minimal = minimal
        self.check_idle()
        cdef int length = self.place_of_pruning(position)
        cdef int64_t* costs = self.costs
        cdef Frame* frames = <Frame*>self.frames.items
        cdef Py_ssize_t depth = self.frames.length
        while depth and length < frames[depth - 1].level.trail_length:
            depth -= 1
            costs = frames[depth].costs
        lo, hi = self.bounds_before(length)
        return self.explainer(lo, hi, maxima_in(costs), why, is_minimal)

    @cython.critical_section
    def push(self):
        """Marks the state, for `pop` to come back to.

        Examples
        --------
        >>> import focusgen as fg
        >>> state = fg.Focus(max_length=2).incremental([0, 0, 0], [1, 1, 1], count=1)
        >>> state.push()
        >>> state.depth
        1
        """
        self.check_idle()
        make_room(&self.frames, 1, sizeof(Frame))
        cdef Frame* frame = <Frame*>self.frames.items + self.frames.length
        frame.level = self.state.level
        frame.changes = self.changes.length
        memcpy(frame.costs, self.costs, sizeof(self.costs))
        self.frames.length += 1

    @cython.critical_section
    def pop(self):
        """Restores everything to the matching `push`, a failure too.

        Raises
        ------
        IndexError
            If there is no such `push`.

        Examples
        --------
        >>> import focusgen as fg
        >>> state = fg.Focus(max_length=2).incremental([0, 0, 0], [1, 1, 1], count=1)
        >>> state.push()
        >>> state.narrow(0, 1, 1)
        >>> state.pop()
        >>> state.lo.tolist()
        [0, 0, 0]
        """
        self.check_idle()
        if self.frames.length == 0:
            raise IndexError("pop has no matching push")
        self.frames.length -= 1
        cdef Frame* frame = <Frame*>self.frames.items + self.frames.length
        cdef const Change* changes = <Change*>self.changes.items
        cdef int64_t* bounds = self.least
        cdef Py_ssize_t k
        for k in range(self.changes.length - 1, frame.changes - 1, -1):
            bounds[changes[k].place] = changes[k].before
        self.changes.length = frame.changes
        filtering.restore(self.state, &frame.level)
        memcpy(self.costs, frame.costs, sizeof(self.costs))
        self.pruned_from = self.pruned_to = 0


# Its public name, by which it is shown.
(<PyTypeObject*>Incremental).tp_name = "focusgen.Incremental"
