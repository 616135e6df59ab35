"""An incremental state inside one block of the caller's memory, with a stack of fixed depth."""
from libc.stdint cimport uint64_t, uintptr_t
from libc.string cimport memset

from focus_core.common.bits cimport has, lowest, ones, words_for
from focus_core.common.bounds cimport read_bounds
from focus_core.common.labels cimport Labels, count_labels, set_bytes
from focus_core.common.problem cimport BAD_INPUT, FAILED, Problem, Rules, has_rules, no_rules
from focus_core.common.trail cimport made_high, position_of
from focus_core.incremental cimport filtering

cdef enum:
    HEAD_BYTES = 128  # with room to align it


cdef int64_t block_bytes(int n, bint weighted, bint with_rules, int64_t max_depth) noexcept nogil:
    cdef Rule rule = Rule(0, 1, 0, weighted, no_rules())
    rule.rules.rest = with_rules  # the size does not depend on which they are
    return HEAD_BYTES + filtering.state_bytes(n, &rule) + 8 + max_depth * sizeof(Level)


cdef inline void* aligned(char* address) noexcept nogil:
    return address + (-<uintptr_t>address & 7)


cdef Embedded* embedded_in(void* block) noexcept nogil:
    """NULL unless the block was started at this address."""
    cdef Embedded* head = <Embedded*>aligned(<char*>block)
    return head if block and head.home == block else NULL


cdef Embedded* start_free(const Rule* rule, int n, void* block, int64_t size) except NULL nogil:
    """Every label is U."""
    cdef Embedded* head = <Embedded*>aligned(<char*>block)
    cdef size_t state_size = filtering.state_bytes(n, rule)
    cdef Problem free
    head.state = filtering.lay_out(rule, n, <char*>block + HEAD_BYTES, state_size)
    head.levels = <Level*>aligned(<char*>block + HEAD_BYTES + state_size)
    head.max_depth = (size - block_bytes(n, rule.weighted, has_rules(rule), 0)) // sizeof(Level)
    head.home = block
    head.depth = 0
    head.pruned_from = 0
    head.pruned_to = 0
    filtering.lend_scratch(head.state, &free)
    memset(free.labels.highs, 0, 2 * set_bytes(n))
    count_labels(&free.labels)
    filtering.start(head.state, &free)
    return head


cdef bint push(Embedded* head) noexcept nogil:
    if head.depth == head.max_depth:
        return False
    head.levels[head.depth] = head.state.level
    head.depth += 1
    return True


cdef bint pop(Embedded* head) noexcept nogil:
    if head.depth == 0:
        return False
    head.depth = head.depth - 1
    head.pruned_from = 0
    head.pruned_to = 0
    filtering.restore(head.state, head.levels + head.depth)
    return True


cdef int propagate(Embedded* head, int64_t* costs) except RAISED nogil:
    head.pruned_from = head.state.level.trail_length
    cdef int status = filtering.propagate(head.state, costs, False, False)
    head.pruned_to = head.state.level.trail_length
    return status


cdef inline bint is_for(const State* state, const Rule* rule, int n) noexcept nogil:
    cdef Rules own = state.rule.rules
    cdef Rules given = rule.rules
    return (state.n == n and state.rule.weighted == rule.weighted
            and state.rule.max_length == rule.max_length and state.rule.max_lows == rule.max_lows
            and own.min_length == given.min_length and own.rest == given.rest
            and own.before == given.before and own.ends == given.ends
            and own.max_rest == given.max_rest)


cdef bint backtrack_to(Embedded* head, const Problem* problem) noexcept nogil:
    """Pops until the state assumes nothing that is not given. False if even its root does."""
    cdef State* state = head.state
    cdef Labels given = problem.labels
    cdef int k, entry
    cdef int surplus = 0
    cdef int keep = state.level.trail_length
    cdef uint64_t word
    for k in range(words_for(state.n)):
        word = (state.now.highs[k] & ~given.highs[k]) | (state.now.lows[k] & ~given.lows[k])
        if word:
            surplus += ones(word)
    while surplus and keep:
        keep -= 1
        entry = state.trail[keep]
        surplus -= not has(given.highs if made_high(entry) else given.lows, position_of(entry))
    while (state.level.trail_length > keep or state.level.max_count < problem.limits.max_count
           or state.level.max_total < problem.limits.max_total):
        if not pop(head):
            return False
    return surplus == 0


cdef int refilter(const Rule* rule, int n, int32_t* lo, int32_t* hi, int64_t stride,
                  int64_t* costs, void* block, int64_t size) except RAISED nogil:
    """As `filter_bounds`. Each call that narrows the last one is a level of the stack."""
    cdef Embedded* head = embedded_in(block)
    if head == NULL or not is_for(head.state, rule, n):
        head = start_free(rule, n, block, size)
    cdef State* state = head.state
    cdef Problem problem
    filtering.lend_scratch(state, &problem)
    if not read_bounds(&problem, rule, lo, hi, stride, costs):
        return BAD_INPUT
    cdef Labels given = problem.labels
    if not backtrack_to(head, &problem):
        head.depth = 0
        filtering.start(state, &problem)

    cdef int k, i
    cdef uint64_t word
    if (problem.labels.undetermined < state.level.undetermined
            or problem.limits.max_count < state.level.max_count
            or problem.limits.max_total < state.level.max_total):
        push(head)  # on a full stack, the last level grows instead
    for k in range(words_for(n)):
        word = (state.now.highs[k] ^ given.highs[k]) | (state.now.lows[k] ^ given.lows[k])
        while word:
            i = 64 * k + lowest(word)
            filtering.decide(state, i, has(given.highs, i))
            word &= word - 1
    cdef int status = propagate(head, costs)
    for k in range(head.pruned_from, head.pruned_to if status != FAILED else 0):
        i = position_of(state.trail[k])
        if made_high(state.trail[k]):
            lo[i * stride] = <int32_t>(rule.threshold + 1)
        else:
            hi[i * stride] = <int32_t>rule.threshold
    return status
