# The paper's f and b tables. Row c of a column is the best cover of a prefix (f) or of a suffix
# (b) that wastes at most c. No row depends on another row of its column, so each loop over c is
# free of branches and the compiler turns it into vector code.
#
# f is stored with row c at index c, and b with row c at index top - c, so that the rows that are
# paired by a support sit side by side. Each column has a pad on either side, whose q is above
# every real one: row 0 reads it as its row -1, and so never extends.
from libc.stdint cimport int32_t, int64_t, uint8_t

from focus_core.memory.arena cimport prefetch, take
from focus_core.common.labels cimport N, P, U, Labels, label_at, put_label
from focus_core.common.polling cimport poll_now_and_then
from focus_core.common.problem cimport CONSISTENT, FAILED, RAISED, Problem
from focus_core.engines.table.cell cimport Layout, word

cdef enum:
    STRETCH = 32  # how many rows are tried for a support at a time


cdef inline void start(word* column, const Layout* layout) noexcept nogil:
    cdef Py_ssize_t c
    for c in range(layout.rows):
        column[c] = <word>layout.closed


cdef inline void step(word* before, word* after, Py_ssize_t cheaper, uint8_t label,
                      const Layout* layout) noexcept nogil:
    """The next column. The row with one less waste is at offset `cheaper`: -1 in f, 1 in b."""
    cdef Py_ssize_t c, rows = layout.rows & ~7
    cdef word q_bits = <word>-layout.one_q
    cdef word guards = <word>(layout.guard_l | layout.guard_h)
    cdef word growth = <word>(layout.one_l + (label == N)), longer, otherwise
    if label == P:
        otherwise = <word>(layout.one_q + layout.zero + layout.one_l)
        for c in range(rows):
            longer = before[c] + growth
            after[c] = (before[c] & q_bits) + otherwise if longer & guards else longer
        return
    otherwise = <word>layout.closed
    before[-1 if cheaper < 0 else layout.top + 1] = <word>layout.pad
    if label == U:
        # With less waste q is no lower, so an interval that may not grow gives the greater word.
        for c in range(rows):
            after[c] = min(<word>(before[c + cheaper] + growth),
                           <word>((before[c] & q_bits) + otherwise))
        return
    for c in range(rows):
        longer = before[c + cheaper] + growth
        after[c] = (longer if longer & (q_bits | guards) == before[c] & q_bits
                    else (before[c] & q_bits) + otherwise)


cdef inline bint supports(uint8_t value, const word* f, const word* b, Py_ssize_t rows, word limit,
                          const Layout* layout) noexcept nogil:
    """Whether these rows support P, or N. A count is within max_count if it is below `limit`."""
    cdef Py_ssize_t c
    cdef word one_q = <word>layout.one_q
    cdef word one_l = <word>layout.one_l
    cdef word q_bits = -one_q
    cdef word guard_l = <word>layout.guard_l
    cdef word guards = guard_l | <word>layout.guard_h
    cdef word across = one_l - <word>layout.zero - limit - one_q
    cdef word joined, extends, found = 0
    # Each test leaves its answer in the sign bit. Uncovered, the variable leaves the whole budget
    # to its two sides. Covered, it leaves one less. The count is then that of both sides, plus one,
    # less one if either interval can take the variable, and less one more if the two can be joined.
    for c in range(rows):
        joined = f[c] + b[c + 1] + across
        if value == N:
            found |= ((f[c] & q_bits) + b[c] - limit) | ((((joined + 1) & guards) - 1) & joined)
        else:
            extends = ((f[c] + one_l) & (b[c + 1] + one_l) & guard_l) - 1
            found |= ((joined + 2 * one_q) | (extends & (joined + one_q))
                      | (((joined & guards) - 1) & joined))
    return found < 0


cdef inline uint8_t supported(const word* f, word* b, int max_count,
                              const Layout* layout) noexcept nogil:
    """The label of a U between the columns f and b."""
    cdef Py_ssize_t c, stretch, last, rows = layout.rows
    cdef word one_q = <word>layout.one_q
    cdef word limit = <word>(max_count + 1) * one_q
    cdef uint8_t label = 0
    for c in range(layout.top + 1, layout.top + 9):
        b[c] = limit + one_q  # rows past the budget support nothing
    for stretch in range((rows + STRETCH - 1) // STRETCH):
        c = stretch * STRETCH
        # q falls along f and rises along b, so the two ends bound the count of a whole stretch.
        last = min(c + STRETCH, rows) - 1
        prefetch(f - (rows + 8) + last)  # the next U reads the column before, long out of cache
        if (f[min(last, layout.top)] & -one_q) + b[c] < limit + one_q:
            if not label & N and supports(N, f + c, b + c, (last + 1 - c) & ~7, limit, layout):
                label |= N
            if not label & P and supports(P, f + c, b + c, (last + 1 - c) & ~7, limit, layout):
                label |= P
            if label == U:
                break
    return label


cdef inline int filter_words(Problem* problem, const Layout* shared,
                             word* memory) except RAISED nogil:
    cdef Layout layout = shared[0]  # a copy that stores to the columns cannot alias
    cdef Labels sets = problem.labels
    cdef Labels* labels = &sets
    cdef Py_ssize_t i, pitch = layout.rows + 8
    cdef Py_ssize_t n = problem.labels.n
    cdef int waste, top = layout.top
    cdef int max_count = min(problem.limits.max_count, problem.labels.high_count + 1)

    # Only the columns just left of a U are read again. They are stacked at `kept`; the others
    # take turns in `even` and `odd`.
    cdef word* even = memory + 8
    cdef word* odd = even + pitch
    cdef word* kept = odd + pitch
    cdef word* column = kept
    cdef word* following
    start(column, &layout)
    for i in range(problem.labels.n):
        kept += pitch * (label_at(labels, i) == U)
        following = odd if i & 1 else even
        if i + 1 < n and label_at(labels, i + 1) == U:
            following = kept
        step(column, following, -1, label_at(labels, i), &layout)
        column = following
        poll_now_and_then(&problem.poller, i, layout.rows // 8)

    problem.least.count = <int>(column[top] // layout.one_q)
    if problem.least.count > max_count:
        return FAILED
    waste = 0
    while column[waste] >= (max_count + 1) * layout.one_q:
        waste += 1
    problem.least.total = problem.labels.high_count + waste
    if top > 0 and column[top - 1] < max_count * layout.one_q:
        return CONSISTENT  # changing one variable costs at most one interval and one of length

    cdef uint8_t label
    column = even
    following = odd
    start(column, &layout)
    column[layout.rows] = following[layout.rows] = <word>layout.closed
    for i in range(problem.labels.n - 1, -1, -1):
        label = label_at(labels, i)
        if label == U:
            kept -= pitch
            put_label(labels, i, supported(kept, column, max_count, &layout))
        step(column, following, 1, label, &layout)
        column, following = following, column
        poll_now_and_then(&problem.poller, i, layout.rows // 8)
    return CONSISTENT


cdef int filter_by_table(Problem* problem, const Layout* layout) except RAISED nogil:
    cdef void* memory = take(&problem.arena, problem.arena.wanted)
    if layout.word_size == 4:
        return filter_words(problem, layout, <int32_t*>memory)
    return filter_words(problem, layout, <int64_t*>memory)


cdef void forward_table(const Problem* problem, const Layout* layout,
                        int64_t* columns) noexcept nogil:
    """Every column of f, the empty prefix first, each after 8 words of padding."""
    cdef Py_ssize_t i, pitch = layout.rows + 8
    cdef int64_t* column = columns + 8
    start(column, layout)
    for i in range(problem.labels.n):
        step(column, column + pitch, -1, label_at(&problem.labels, i), layout)
        column += pitch
