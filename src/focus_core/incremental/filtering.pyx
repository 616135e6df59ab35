"""Labels that can be set and taken back, filtered by the memos or else by a full filter.

- Room. One decision costs a cover at most one interval and one of length. So if some cover is k of
  each within the limits, the next k - 1 decisions prune nothing, and need no memo. Convexity gives
  such a k from the two minima.
- Regrets change only where a pass was redone. A tree keeps a bound on them for each 16 positions,
  so that a smaller slack finds its prunings too.
- Only decisions enter a memo. A label that filtering implied changes no cover within the limits.
- Nothing in a memo is trailed. A `pop` logs the labels that it frees, and a memo repairs itself
  when next needed. Several are kept, as a search goes back and forth between prices.
- Under the rules there is no room, and the memos are those of ruled.pyx.
"""
from libc.stdint cimport uint64_t, uintptr_t
from libc.string cimport memcpy, memset

from focus_core.memory.arena cimport Arena, prefetch, take
from focus_core.common.bits cimport flip, has, lowest, ones, words_for
from focus_core.common.bounds cimport raise_minima
from focus_core.common.checks cimport check
from focus_core.common.labels cimport Labels, count_labels
from focus_core.common.problem cimport CONSISTENT, FAILED, Point, has_rules, limits_of
from focus_core.common.trail cimport made_high, position_of, was_decided
from focus_core.common.window cimport Start
from focus_core.memory.workspace cimport attach, bytes_for
from focus_core.engines.convex.high_index cimport HighIndex, index_highs, survey
from focus_core.engines.registry cimport default_entry
from focus_core.incremental.layout cimport (
    BACKWARD, FORWARD, MAX_MEMOS, NO_PRICE, STRETCH, LabelSets, Memo, Tuning, block_of, set_label,
)
from focus_core.incremental.max_tree cimport BLOCK, forget, leaves_for
from focus_core.incremental.prices cimport UNDECIDED, build_memos, filter_by_memos, note_fixpoint
from focus_core.incremental.ruled cimport find_minima, lay_out_ruled, prune_by_blocks, ruled_bytes

cdef enum:
    SURVEY_FROM = 8    # the room at the last filtering, from which a survey may find as much
    RESTS_FOR_ONE = 8  # calls of rest that pay off one full filter of debt
    RULED_BUDGET = 4   # times the usual one, so that one call can build a memo under the rules


cdef inline size_t scratch_bytes(size_t n, const Rule* rule) noexcept nogil:
    return bytes_for(n, default_entry(rule).bytes_for(n) + 256 * sizeof(Start))


cdef inline int log_size_for(int n) noexcept nogil:
    return max(2 * leaves_for(n), 64)


cdef inline int memos_for(const Rule* rule) noexcept nogil:
    return 0 if has_rules(rule) else MAX_MEMOS if rule.weighted else 1


cdef size_t state_bytes(size_t n, const Rule* rule) noexcept nogil:
    cdef size_t memo = 2 * ((4 * n if rule.weighted else 8 * words_for(n)) + 4 * leaves_for(n))
    return (sizeof(State) + 6 * 8 * words_for(n) + (n + 2 * log_size_for(n)) * sizeof(int)
            + 2 * (n // STRETCH + 1) * sizeof(int)
            + (ruled_bytes(n, rule.weighted) if has_rules(rule) else memos_for(rule) * memo)
            + scratch_bytes(n, rule) + 32 * 64)


cdef inline int take_sets(LabelSets* sets, Arena* arena, int n) except -1 nogil:
    sets.highs = <uint64_t*>take(arena, 8 * words_for(n))
    sets.lows = <uint64_t*>take(arena, 8 * words_for(n))
    return 0


cdef State* lay_out(const Rule* rule, int n, void* memory, size_t size) except NULL nogil:
    """The state lies at the first multiple of 64 in `memory`. Call `start` next."""
    cdef Arena arena = Arena(<char*>memory + (-<uintptr_t>memory & 63), <char*>memory + size, 0,
                             False)
    cdef State* state = <State*>take(&arena, sizeof(State))
    state.n = n
    state.rule = rule[0]
    state.log_size = log_size_for(n)
    take_sets(&state.now, &arena, n)
    take_sets(&state.decided[FORWARD], &arena, n)
    take_sets(&state.decided[BACKWARD], &arena, n)
    state.trail = <int*>take(&arena, n * sizeof(int))
    state.log = <int*>take(&arena, state.log_size * sizeof(int))
    state.changes = <int*>take(&arena, state.log_size * sizeof(int))
    state.memo_count = memos_for(rule)
    cdef int k, way
    for way in range(2):
        state.low_counts[way] = <int*>take(&arena, (n // STRETCH + 1) * sizeof(int))
    for k in range(state.memo_count):
        for way in range(2):
            if rule.weighted:
                state.memos[k].steps[way] = <int*>take(&arena, n * sizeof(int))
            else:
                state.memos[k].starts[way] = <uint64_t*>take(&arena, 8 * words_for(n))
        state.memos[k].regrets.leaves = leaves_for(n)
        state.memos[k].regrets.block = (
            BLOCK if rule.weighted or rule.max_length < 1024 else 16 * BLOCK)
        state.memos[k].regrets.nodes = <int*>take(&arena, 2 * leaves_for(n) * sizeof(int))
    state.ruled_count = 0
    if has_rules(rule):
        lay_out_ruled(state, &arena)
    state.scratch_size = scratch_bytes(n, rule)
    state.scratch = take(&arena, state.scratch_size)
    state.tuning = Tuning(shortest=256, budget=3, max_debt=12, builds=2, answers_fresh=False,
                          capacity=<int>(state.scratch_size // (2 * sizeof(Start))))
    return state


cdef int tune(State* state, dict changes) except -1:
    cdef Tuning tuning = dict(state.tuning, **changes)
    tuning.capacity = min(max(tuning.capacity, 2 * BLOCK + 4), state.tuning.capacity)
    state.tuning = tuning
    return 0


cdef int lend_scratch(State* state, Problem* problem) except -1 nogil:
    return attach(problem, state.n, state.scratch, state.scratch_size)


cdef inline void mirror(const uint64_t* bits, uint64_t* mirrored, int n) noexcept nogil:
    cdef uint64_t word
    cdef Py_ssize_t k
    memset(mirrored, 0, 8 * words_for(n))
    for k in range(words_for(n)):
        word = bits[k]
        while word:
            flip(mirrored, n - 1 - 64 * k - lowest(word))
            word &= word - 1


cdef void start(State* state, const Problem* given) noexcept nogil:
    """Forgets everything, and takes the labels of `given`. The costs have no limit yet."""
    cdef int k, way, n = state.n
    memcpy(state.now.highs, given.labels.highs, 8 * words_for(n))
    memcpy(state.now.lows, given.labels.lows, 8 * words_for(n))
    memcpy(state.decided[FORWARD].highs, state.now.highs, 8 * words_for(n))
    memcpy(state.decided[FORWARD].lows, state.now.lows, 8 * words_for(n))
    mirror(state.now.highs, state.decided[BACKWARD].highs, n)
    mirror(state.now.lows, state.decided[BACKWARD].lows, n)
    for way in range(2):
        memset(state.low_counts[way], 0, (n // STRETCH + 1) * sizeof(int))
        for k in range(words_for(n)):
            state.low_counts[way][64 * k // STRETCH] += ones(state.decided[way].lows[k])
    state.level = Level(0, given.labels.high_count, given.labels.undetermined, n, n, Point(0, 0),
                        0, -1, False, False)
    state.was_dear = False
    state.logged = state.calls = state.debt = state.hints[0] = state.hints[1] = 0
    for k in range(state.memo_count):
        state.memos[k].price = NO_PRICE
    for k in range(state.ruled_count):
        state.ruled[k].price = NO_PRICE
        state.ruled[k].used = 0


cdef inline void flip_decided(State* state, int i, bint is_high) noexcept nogil:
    cdef LabelSets* sets = state.decided
    flip(sets[FORWARD].highs if is_high else sets[FORWARD].lows, i)
    flip(sets[BACKWARD].highs if is_high else sets[BACKWARD].lows, state.n - 1 - i)
    cdef int more = 0 if is_high else 2 * has(sets[FORWARD].lows, i) - 1
    state.low_counts[FORWARD][i // STRETCH] += more
    state.low_counts[BACKWARD][(state.n - 1 - i) // STRETCH] += more
    state.log[state.logged & (state.log_size - 1)] = i
    state.logged += 1


cdef void prefetch_around(State* state, int i) noexcept nogil:
    """Asks for the memory that a decision at i will need, so that the misses overlap."""
    if state.memo_count == 0:
        return
    cdef int way, at
    cdef const Memo* memo = state.memos
    prefetch(state.now.highs + (i >> 6))
    prefetch(state.now.lows + (i >> 6))
    for way in range(2):
        at = (state.n - 1 - i if way else i) >> 6
        prefetch(state.decided[way].highs + at)
        prefetch(state.decided[way].lows + at)
        if not state.rule.weighted:
            prefetch(memo.starts[way] + at)
    at = memo.regrets.leaves + (i >> lowest(memo.regrets.block))
    for way in range(4):
        prefetch(memo.regrets.nodes + (at >> way))


cdef void decide(State* state, int i, bint is_high) noexcept nogil:
    if has(state.now.lows if is_high else state.now.highs, i):
        state.level.failed = True
    elif not has(state.now.highs if is_high else state.now.lows, i):
        set_label(state, i, is_high, True)
        flip_decided(state, i, is_high)
        state.level.settled = False
        # A low value costs nothing where the lows of an interval have no limit.
        state.level.room -= is_high or state.rule.max_lows < min(state.rule.max_length, state.n) - 2


cdef void restore(State* state, const Level* level) noexcept nogil:
    """`level` is a copy of state.level, from which nothing has been taken back since."""
    check(level.trail_length <= state.level.trail_length, "a level lies within the trail")
    cdef int k, entry, i, block
    while state.level.trail_length > level.trail_length:
        state.level.trail_length -= 1
        entry = state.trail[state.level.trail_length]
        i = position_of(entry)
        flip(state.now.highs if made_high(entry) else state.now.lows, i)
        if was_decided(entry):
            flip_decided(state, i, made_high(entry))
            continue
        for k in range(state.memo_count):
            if state.memos[k].price != NO_PRICE:
                forget(&state.memos[k].regrets, i, i + 1)
        for k in range(state.ruled_count):
            if state.ruled[k].price != NO_PRICE:
                block = block_of(&state.blocks, i)
                forget(&state.ruled[k].regrets, block, block + 1)
    state.level = level[0]


cdef inline int load_problem(State* state, Problem* problem, LabelSets labels,
                             bint interruptible) except -1 nogil:
    lend_scratch(state, problem)
    memcpy(problem.labels.highs, labels.highs, 8 * words_for(state.n))
    memcpy(problem.labels.lows, labels.lows, 8 * words_for(state.n))
    count_labels(&problem.labels)
    problem.rule = &state.rule
    problem.limits = state.limits
    problem.poller.interruptible = interruptible
    return 0


cdef int filter_whole(State* state, bint interruptible) except RAISED nogil:
    cdef Problem problem
    load_problem(state, &problem, state.now, interruptible)
    check(problem.labels.high_count == state.level.highs
          and problem.labels.undetermined == state.level.undetermined,
          "a level has the counts of the labels")
    if default_entry(&state.rule).run(&problem) != CONSISTENT:
        return FAILED
    state.level.least = problem.least
    cdef Labels found = problem.labels
    cdef uint64_t word
    cdef int k, i
    for k in range(words_for(state.n)):
        word = (found.highs[k] ^ state.now.highs[k]) | (found.lows[k] ^ state.now.lows[k])
        while word:
            i = 64 * k + lowest(word)
            set_label(state, i, has(found.highs, i), False)
            word &= word - 1
    return CONSISTENT


cdef int filter_under_rules(State* state, bint interruptible, bint may_owe) except RAISED nogil:
    """As `filter_cheaply`, with steps of one position. It sets what the level owes."""
    cdef Level* level = &state.level
    cdef int64_t whole = state.n + 8
    cdef int64_t budget = RULED_BUDGET * whole * state.tuning.budget
    cdef Level before = level[0]
    cdef int status = UNDECIDED
    cdef bint owes = False
    if (16 * state.blocks.count < state.tuning.shortest
            or state.debt > state.tuning.max_debt * whole):
        state.debt -= whole // RESTS_FOR_ONE
    else:
        state.budget = budget
        status = prune_by_blocks(state)
        owes = status == CONSISTENT and may_owe and level.undetermined
        if status == CONSISTENT and not owes:
            status = find_minima(state)
        state.debt = max(state.debt + budget - state.budget - whole * (status != UNDECIDED), 0)
    if status == UNDECIDED:
        status = filter_whole(state, interruptible)
    if status == FAILED:
        restore(state, &before)
    level.owed_at = level.trail_length if owes else -1
    return status


cdef int filter_cheaply(State* state, bint interruptible) except RAISED nogil:
    """Over many calls, the memos waste at most 1 / RESTS_FOR_ONE of what full filters take."""
    if state.ruled_count:
        return filter_under_rules(state, interruptible, False)
    # About the steps of a memo that one full filter is worth.
    cdef int64_t whole = state.n // 16 + (state.level.highs if state.rule.weighted else 0) + 8
    if (state.n < state.tuning.shortest or state.memo_count == 0
            or state.debt > state.tuning.max_debt * whole):
        state.debt = state.debt - whole // RESTS_FOR_ONE
        state.was_dear = True
        return filter_whole(state, interruptible)
    cdef Problem problem
    cdef int64_t budget = state.tuning.budget * whole
    state.calls = state.calls + 1
    state.budget = budget
    cdef int status = filter_by_memos(state)
    if status == UNDECIDED and state.budget >= 0:
        load_problem(state, &problem, state.decided[FORWARD], interruptible)
        build_memos(state, &problem, state.tuning.builds)
        if state.tuning.answers_fresh:
            status = filter_by_memos(state)
    state.debt += budget - state.budget
    state.was_dear = status == UNDECIDED or 2 * (budget - state.budget) > whole
    if status != UNDECIDED:
        state.debt = max(state.debt - whole, 0)
        return status
    status = filter_whole(state, interruptible)
    if status == CONSISTENT:
        note_fixpoint(state)
    return status


cdef inline bint limits_total(const State* state) noexcept nogil:
    return state.rule.weighted and state.level.max_total < state.n


cdef int room_by_minima(const State* state) noexcept nogil:
    """The frontier is convex, so it lies below the chord between the two points of the minima."""
    cdef int64_t counts = state.level.max_count - state.level.least.count
    cdef int64_t totals = state.level.max_total - state.level.least.total
    if state.memo_count == 0 or counts <= 0 or not limits_total(state):
        return <int>counts if state.memo_count else 0
    return <int>(counts * totals // (counts + totals)) if totals > 0 else 0


cdef int room_by_greedy_cover(State* state) except? -1 nogil:
    cdef Problem problem
    cdef HighIndex highs
    load_problem(state, &problem, state.now, False)
    index_highs(&highs, &problem)
    survey(&highs)
    return min(state.level.max_count - highs.greedy.count,
               state.level.max_total - highs.greedy.total if limits_total(state) else state.n)


cdef int prunes_nothing(State* state) except -1 nogil:
    """As far as can be told for much less than a filter."""
    if (state.level.room <= 0 and state.was_dear and state.rule.weighted
            and state.n >= state.tuning.shortest and room_by_minima(state) >= SURVEY_FROM):
        state.level.room = room_by_greedy_cover(state)
    return state.level.room > 0


cdef int pay_minima(State* state, int64_t* costs) except RAISED nogil:
    """Raises the minima in `costs` to what the last `propagate` would have made them."""
    cdef Level* level = &state.level
    cdef Problem problem
    cdef int k, entry, length = level.trail_length
    state.limits.max_count = level.max_count
    state.limits.max_total = level.max_total
    if level.owed_at == length:
        filter_cheaply(state, True)
        check(level.trail_length == length, "with room, filtering prunes nothing")
        level.room = max(level.room, room_by_minima(state))
    else:
        load_problem(state, &problem, state.now, True)
        for k in range(level.owed_at, length):
            entry = state.trail[k]
            flip(problem.labels.highs if made_high(entry) else problem.labels.lows,
                 position_of(entry))
        count_labels(&problem.labels)
        default_entry(&state.rule).run(&problem)
        level.least = problem.least
    level.owed_at = -1
    costs[0] = min(max(costs[0], level.least.count), costs[1])
    if state.rule.weighted:
        costs[2] = min(max(costs[2], level.least.total), costs[3])
    return 0


cdef int propagate(State* state, int64_t* costs, bint interruptible,
                   bint may_owe) except RAISED nogil:
    """As `filter_bounds`, on the labels now. What it prunes is added to the trail.

    The maxima in `costs` are intersected with the earlier ones. If it `may_owe` the minima, they
    are exact only after `pay_minima`.
    """
    cdef Level* level = &state.level
    state.limits = limits_of(&state.rule, costs, state.n)
    cdef int tightened = max(level.max_count - state.limits.max_count,
                             level.max_total - state.limits.max_total)
    if state.limits.max_total < level.max_total and not limits_total(state):
        level.room = 0  # it was of the count alone
    if tightened > 0:
        level.settled = False
        level.room = max(level.room - tightened, 0)
    level.max_count = state.limits.max_count = min(state.limits.max_count, level.max_count)
    level.max_total = state.limits.max_total = min(state.limits.max_total, level.max_total)
    if level.max_count < 0 or level.max_total < level.highs:
        level.failed = True
    # Only these two cases of `raise_minima` can depend on the exact minima.
    may_owe = may_owe and level.undetermined and costs[0] < level.highs + level.undetermined
    if not level.failed and not (level.settled and (may_owe or level.owed_at < 0)):
        if may_owe and prunes_nothing(state):
            level.owed_at = level.trail_length
        elif state.ruled_count:
            level.failed = filter_under_rules(state, interruptible, may_owe) == FAILED
        else:
            level.failed = filter_cheaply(state, interruptible) == FAILED
            level.owed_at = -1
            level.room = room_by_minima(state)
        level.settled = True
    if level.failed:
        return FAILED
    return raise_minima(&state.rule, level.least, level.highs, level.undetermined, costs)
