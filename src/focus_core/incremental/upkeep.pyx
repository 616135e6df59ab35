"""The life of a memo, of either kind: it is built, catches up with the log, and prunes."""
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from focus_core.common.checks cimport CHECKED, check
from focus_core.incremental.greedy cimport build_starts, check_starts, prune_range, repair_starts
from focus_core.incremental.memo cimport build_steps, check_steps, repair_steps
from focus_core.incremental.layout cimport NO_PRICE
from focus_core.incremental.max_tree cimport first_above, forget, update_above
from focus_core.incremental.regrets cimport judge_range


cdef bint build(State* state, Memo* memo, int price) noexcept nogil:
    """False if the scratch memory is too small, which leaves the memo empty."""
    cdef int way
    memo.price = price
    memo.cost = 0
    memo.seen = state.logged
    memo.used = state.calls
    for way in range(2):
        memo.counts[way] = 0
        if not state.rule.weighted:
            build_starts(state, memo, way)
        elif not build_steps(state, memo, way):
            memo.price = NO_PRICE
            return False
    memset(memo.regrets.nodes, 0, 2 * memo.regrets.leaves * sizeof(int))
    if state.n:
        forget(&memo.regrets, 0, state.n)
    return True


cdef int ascending(const void* a, const void* b) noexcept nogil:
    return (<const int*>a)[0] - (<const int*>b)[0]


cdef bint catch_up(State* state, Memo* memo) noexcept nogil:
    """False if the memo is too far behind, which leaves it empty."""
    cdef int64_t behind = state.logged - memo.seen
    memo.seen = state.logged
    memo.used = state.calls
    if behind > state.log_size:
        memo.price = NO_PRICE
        return False
    cdef int* changes = state.changes
    cdef int k, way, passed, count = <int>behind
    for k in range(count):
        changes[k] = state.log[(state.logged - 1 - k) & (state.log_size - 1)]
    if count > 1:
        qsort(changes, count, sizeof(int), ascending)
        state.budget -= 4 * count
    for way in range(2):
        k = 0
        while k < count:
            if state.rule.weighted:
                passed = repair_steps(state, memo, way, changes + k, count - k)
            else:
                passed = repair_starts(state, memo, way, changes + k, count - k)
            if passed == 0:
                memo.price = NO_PRICE
                return False
            k += passed
        for k in range((count + 1) // 2):
            changes[k], changes[count - 1 - k] = (state.n - 1 - changes[count - 1 - k],
                                                  state.n - 1 - changes[k])
    for way in range(2 if CHECKED and count else 0):
        (check_steps if state.rule.weighted else check_starts)(state, memo, way)
    return True


cdef bint prune_at(State* state, Memo* memo, int slack) noexcept nogil:
    """False if it stopped early; what it pruned is then still right."""
    check(memo.seen == state.logged and slack >= 0, "a memo prunes only once it has caught up")
    cdef int* bounds = memo.regrets.nodes + memo.regrets.leaves
    cdef int block = memo.regrets.block
    cdef int first, stop, longest = max(min(state.tuning.capacity // 2 - 1, 1 << 16) // block, 1)
    cdef bint finished = True
    if slack >= memo.price + state.rule.weighted:
        return True  # no value needs more than one more interval, of length 1
    while True:
        first = stop = first_above(&memo.regrets, slack)
        if first < 0 or state.budget < 0:
            return first < 0
        while stop < min(first + longest, memo.regrets.leaves) and bounds[stop] > slack:
            bounds[stop] = 0
            stop += 1
        if state.rule.weighted:
            finished = judge_range(state, memo, first * block, min(stop * block, state.n), slack)
        else:
            prune_range(state, memo, first * block, min(stop * block, state.n))
        update_above(&memo.regrets, first, stop - 1)
        if not finished:
            memo.price = NO_PRICE
            return False
