"""The paper's MinCards matrix and its f table, number for number, for people to read."""
import numpy as np

from focus_core.engines.table.engine import MAX_TABLE_BYTES

from libc.stdint cimport int64_t, uintptr_t

from focus_core.common.labels cimport N, P, label_at
from focus_core.common.polling cimport poll
from focus_core.common.problem cimport RAISED, Problem
from focus_core.common.sequence cimport Sequence
from focus_core.engines.table.cell cimport Layout, layout_of
from focus_core.engines.table.engine cimport whole_size
from focus_core.simd.cpu cimport kernels

cdef struct Cards:
    int p_low, p_springy, p_high, plen, card


cdef int fill_cards(Problem* problem, Cards* cards) except RAISED nogil:
    """cards[i] describes the variables up to and including i. n + 1 stands for impossible."""
    cdef int i
    cdef int never = problem.labels.n + 1
    cdef int length = problem.limits.max_length
    cdef bint can_be_low, can_be_high, can_spring
    cdef Cards now, before = Cards(0, never, never, 0, 0)
    for i in range(problem.labels.n):
        can_be_low = label_at(&problem.labels, i) != P
        can_be_high = label_at(&problem.labels, i) != N
        can_spring = 0 < before.plen < length - 1 and before.card != problem.limits.max_lows
        now = Cards(never, never, never, 0, 0)
        if can_be_low:
            now.p_low = min(before.p_low, before.p_high)
            if can_spring:
                now.p_springy = min(before.p_springy, before.p_high)
        if can_be_high and 0 < before.plen < length:
            now.p_high = min(before.p_high, before.p_springy, before.p_low + 1)
        elif can_be_high:
            now.p_high = min(before.p_high, before.p_low) + 1
        if min(before.p_springy, before.p_high) <= before.p_low and before.plen < length:
            now.plen = before.plen + 1
        else:
            now.plen = can_be_high
        if now.plen != 1 and i > 0:
            now.card = before.card + (not can_be_high)
        cards[i] = before = now
        poll(&problem.poller, 1)
    return 0


def min_cards(Sequence sequence not None):
    """The paper's `pre`, as an (n, 5) array."""
    cards = np.empty((sequence.problem.labels.n, 5), np.intc)
    fill_cards(&sequence.problem, <Cards*><uintptr_t>cards.ctypes.data)
    return cards


def forward_table(Sequence sequence not None):
    """The paper's f, as floats [c, j, (q, l, h)], where row c wastes at most c."""
    cdef Problem problem = sequence.problem
    if problem.limits.max_total < problem.labels.high_count:
        return np.empty((0, problem.labels.n, 3))
    cdef Layout layout = layout_of(&problem)
    layout.word_size = 8 + 3 * 8  # the packed cell and its three floats
    size = whole_size(&problem, &layout)
    if size > MAX_TABLE_BYTES:
        raise ValueError(f"the table for these lo, hi and total needs {size:,} bytes, above "
                         f"the limit of {MAX_TABLE_BYTES:,}")
    columns = np.empty((problem.labels.n + 1, layout.rows + 8), np.int64)
    kernels().forward_table(&problem, &layout, <int64_t*><uintptr_t>columns.ctypes.data)
    cells = np.empty((problem.labels.n, layout.top + 1, 3))
    for j in range(0, problem.labels.n, 256):  # in slices, so that the temporaries stay small
        words = columns[j + 1:j + 257, 8:layout.top + 9] - layout.zero
        out = cells[j:j + 256]
        out[..., 0], words = np.divmod(words, layout.one_q)
        out[..., 1], out[..., 2] = np.divmod(words, layout.one_l)
        out[out[..., 1] > problem.limits.max_length, 1:] = np.inf
        poll(&problem.poller, out.size)
    return cells.transpose(1, 0, 2)
