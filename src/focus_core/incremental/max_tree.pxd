# An upper bound for each block of positions, under a binary tree of maxima.
from libc.limits cimport INT_MAX

from focus_core.common.bits cimport lowest
from focus_core.common.checks cimport check


cdef enum:
    BLOCK = 16  # the fewest positions in a block
    UNKNOWN = INT_MAX

cdef struct MaxTree:
    int* nodes  # node k is the greater of 2k and 2k + 1; block b is node leaves + b
    int leaves  # a power of two; the blocks past the sequence hold 0
    int block   # positions: BLOCK, or a larger power of two where every change reaches far


cdef inline int leaves_for(int n) noexcept nogil:
    cdef int leaves = 1
    while leaves * BLOCK < n:
        leaves *= 2
    return leaves


cdef inline void forget(MaxTree* tree, int start, int stop) noexcept nogil:
    """Makes the bound UNKNOWN for the positions in [start, stop)."""
    check(0 <= start < stop <= tree.leaves * tree.block, "a forgotten range lies in the tree")
    cdef int k, shift = lowest(tree.block)
    cdef int first = tree.leaves + (start >> shift)
    cdef int last = tree.leaves + ((stop - 1) >> shift)
    while first and not (first == last and tree.nodes[first] == UNKNOWN):
        for k in range(first, last + 1):
            tree.nodes[k] = UNKNOWN
        first = first >> 1
        last = last >> 1


cdef inline void update_above(MaxTree* tree, int first_block, int last_block) noexcept nogil:
    cdef int k
    cdef int first = (tree.leaves + first_block) >> 1
    cdef int last = (tree.leaves + last_block) >> 1
    while first:
        for k in range(first, last + 1):
            tree.nodes[k] = max(tree.nodes[2 * k], tree.nodes[2 * k + 1])
        first = first >> 1
        last = last >> 1


cdef inline int first_above(const MaxTree* tree, int limit) noexcept nogil:
    """The first block whose bound is above `limit`, or -1."""
    cdef int k = 1
    if tree.nodes[1] <= limit:
        return -1
    while k < tree.leaves:
        k = 2 * k + (tree.nodes[2 * k] <= limit)
    check(tree.nodes[k] > limit, "a node of the tree is the greater of its two children")
    return k - tree.leaves
