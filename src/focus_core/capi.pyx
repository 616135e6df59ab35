"""The C-level entry points. capi.pxd describes them, and ADDRESSES says where they are."""
from cpython.pystate cimport PyThreadState_SetAsyncExc
from cpython.pythread cimport PyThread_get_thread_ident
from cpython.ref cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, uintptr_t
from libc.string cimport memset

from focus_core.memory.arena cimport Arena
from focus_core.common.bounds cimport bound, filter_bounds, read_bounds
from focus_core.common.labels cimport MAX_VARIABLES
from focus_core.common.polling cimport Poller
from focus_core.common.problem cimport (
    FAILED, MAX_TABLE_BYTES, Problem, Rule, Rules, clamp, has_rules, is_valid, no_rules,
)
from focus_core.common.trail cimport made_high, position_of
from focus_core.memory.workspace cimport attach, bytes_for
from focus_core.costs cimport single
from focus_core.costs.task cimport Answers, Task, View, has_valid_quotas
from focus_core.engines.convex.engine cimport best_cover
from focus_core.engines.convex.high_index cimport end_before
from focus_core.engines.convex.price_search cimport PriceSearch
from focus_core.engines.registry cimport default_entry
from focus_core.engines.rules cimport engine as rules_engine
from focus_core.incremental cimport embedded
from focus_core.incremental.embedded cimport Embedded, embedded_in
from focus_core.incremental.filtering cimport decide, tune

# A noexcept function that meets an exception prints it and returns 0. That must not read as
# FOCUS_FAILED, so the functions that do the work return their status plus SHIFT.
cdef enum:
    SHIFT = -FOCUS_BAD_INPUT


cdef inline Rule plain(int64_t threshold, int64_t max_length, int64_t max_lows,
                       bint weighted) noexcept nogil:
    return Rule(threshold, max_length, max_lows, weighted, no_rules())


cdef inline Rules rules_of(const bound* rules, int64_t ends) noexcept nogil:
    cdef Rules given = Rules(rules[0], rules[1], rules[2], clamp(ends, -1, 7), INT64_MAX)
    if FOCUS_WITH_MAX_REST <= given.ends <= FOCUS_WITH_MAX_REST + FOCUS_CYCLIC:
        given.ends -= FOCUS_WITH_MAX_REST
        given.max_rest = rules[4]
    return given


cdef inline Rule ruled(int64_t threshold, int64_t max_length, int64_t max_lows, bint weighted,
                       const bound* rules) noexcept nogil:
    return Rule(threshold, max_length, max_lows, weighted, rules_of(rules, rules[3]))


cdef int64_t workspace_size(int64_t n) noexcept nogil:
    if not 0 <= n <= MAX_VARIABLES:
        return FOCUS_BAD_INPUT
    cdef Rule weighted = plain(0, 1, 0, True)
    cdef Rule unweighted = plain(0, 1, 0, False)
    return bytes_for(n, max(default_entry(&weighted).bytes_for(n),
                            default_entry(&unweighted).bytes_for(n)))


cdef int64_t rules_workspace_size(int64_t n) noexcept nogil:
    if not 0 <= n <= MAX_VARIABLES:
        return FOCUS_BAD_INPUT
    return max(workspace_size(n), <int64_t>bytes_for(n, rules_engine.bytes_for(n)))


cdef inline int prepare(Problem* problem, const Rule* rule, int64_t n, void* workspace,
                        int64_t size) except -1 nogil:
    cdef int64_t needed = rules_workspace_size(n) if has_rules(rule) else workspace_size(n)
    if not (is_valid(rule) and workspace and 0 <= needed <= size):
        return False
    attach(problem, <int>n, workspace, size)
    return True


cdef inline void read_costs(const Rule* rule, const bound* costs, int64_t* wide) noexcept nogil:
    cdef int i
    for i in range(4 if rule.weighted else 2):
        wide[i] = costs[i]


cdef inline int report(const Rule* rule, int status, const int64_t* wide,
                       bound* costs) noexcept nogil:
    if status > FAILED:
        costs[0] = <bound>wide[0]
        if rule.weighted:
            costs[2] = <bound>wide[2]
    return max(status, FOCUS_BAD_INPUT) + SHIFT


cdef inline int filter_any(Rule rule, int64_t n, bound* lo, bound* hi, int64_t stride,
                           bound* costs, void* workspace, int64_t size) noexcept nogil:
    cdef Problem problem
    cdef int64_t wide[4]
    if not prepare(&problem, &rule, n, workspace, size):
        return FOCUS_BAD_INPUT + SHIFT
    read_costs(&rule, costs, wide)
    return report(&rule, filter_bounds(&problem, &rule, default_entry(&rule).run, lo, hi, stride,
                                       wide), wide, costs)


cdef int filter_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                      void* workspace, int64_t size) noexcept nogil:
    return filter_any(plain(threshold, max_length, max_lows, weighted), n, lo, hi, stride, costs,
                      workspace, size) - SHIFT


cdef int filter_int64(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int64_t* lo, int64_t* hi, int64_t stride, int64_t* costs,
                      void* workspace, int64_t size) noexcept nogil:
    return filter_any(plain(threshold, max_length, max_lows, weighted), n, lo, hi, stride, costs,
                      workspace, size) - SHIFT


cdef int filter_rules_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                            const int32_t* rules, int64_t n, int32_t* lo, int32_t* hi,
                            int64_t stride, int32_t* costs, void* workspace,
                            int64_t size) noexcept nogil:
    return filter_any(ruled(threshold, max_length, max_lows, weighted, rules), n, lo, hi, stride,
                      costs, workspace, size) - SHIFT


cdef int filter_rules_int64(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                            const int64_t* rules, int64_t n, int64_t* lo, int64_t* hi,
                            int64_t stride, int64_t* costs, void* workspace,
                            int64_t size) noexcept nogil:
    return filter_any(ruled(threshold, max_length, max_lows, weighted, rules), n, lo, hi, stride,
                      costs, workspace, size) - SHIFT


cdef bint read_task(Task* task, int64_t max_length, int64_t max_lows, const int64_t* rules,
                    const int64_t* limits, int64_t n) noexcept nogil:
    """All but the threshold, the bounds and the costs. Gives whether it is valid."""
    cdef bint has_quotas = rules[3] >= FOCUS_WITH_QUOTAS
    cdef int64_t ends = rules[3] - FOCUS_WITH_QUOTAS if has_quotas else rules[3]
    cdef int64_t quota_count = limits[3] if has_quotas else 0
    task.rule = Rule(0, max_length, max_lows, True, rules_of(rules, ends))
    if not (0 <= n <= MAX_VARIABLES and 0 <= quota_count <= MAX_VARIABLES):
        return False
    task.n = <int>n
    task.breaks_ties = True
    task.max_count = View(<char*>limits, 0, 0)
    task.min_total = View(<char*>(limits + 1), 0, 0)
    task.max_total = View(<char*>(limits + 2), 0, 0)
    task.quota_count = quota_count
    if has_quotas:
        task.quotas = View(<char*>(limits + 4), 0, 0)
    return is_valid(&task.rule) and has_valid_quotas(task, 0)


cdef int64_t cheapest_workspace_size(int64_t max_length, int64_t max_lows, const int64_t* rules,
                                     const int64_t* limits, int64_t n,
                                     int alternatives) noexcept nogil:
    cdef Task task
    if not read_task(&task, max_length, max_lows, rules, limits, n):
        return FOCUS_BAD_INPUT
    cdef bint is_limited = single.could_bind(&task, 0) != 0
    cdef double table = single.table_bytes(&task, 0) if is_limited else 0
    if max(table, single.state_bytes(&task, is_limited)) > MAX_TABLE_BYTES:
        return FOCUS_BAD_INPUT
    return <int64_t>(single.linear_bytes(&task, alternatives, is_limited) + table) + 64


cdef int solve_task(const Task* task, const Answers* answers, char* workspace,
                    int64_t size) noexcept nogil:
    cdef Arena arena = Arena(workspace + (-<uintptr_t>workspace & 63), workspace + size, 0, False)
    cdef Poller poller = Poller(False, 0, NULL)
    if single.solve_row(task, answers, 0, 0, &arena, &poller) != FOCUS_CONSISTENT:
        return FOCUS_BAD_INPUT + SHIFT
    return (FOCUS_CONSISTENT if answers.cost[0] < INFINITY else FOCUS_FAILED) + SHIFT


cdef int cheapest_int64(int64_t threshold, int64_t max_length, int64_t max_lows,
                        const int64_t* rules, const int64_t* limits, int64_t n, const int64_t* lo,
                        const int64_t* hi, int64_t stride, const double* costs, double* least,
                        uint8_t* marks, double* alternatives, void* workspace,
                        int64_t size) noexcept nogil:
    if not (workspace and 0 <= cheapest_workspace_size(max_length, max_lows, rules, limits, n,
                                                       alternatives != NULL) <= size):
        return FOCUS_BAD_INPUT
    cdef Task task
    read_task(&task, max_length, max_lows, rules, limits, n)
    task.rule.threshold = threshold
    task.lo = View(<char*>lo, 0, 8 * stride)
    task.hi = View(<char*>hi, 0, 8 * stride)
    task.high_cost = View(<char*>costs, 0, 8)
    task.covered_cost = View(<char*>(costs + n), 0, 8)
    task.start_cost = View(<char*>(costs + 2 * n), 0, 8)
    cdef Answers answers = Answers(least, marks, marks + n, marks + 2 * n, alternatives, NULL, NULL,
                                   NULL)
    if alternatives:
        answers.if_low = alternatives + n
    return solve_task(&task, &answers, <char*>workspace, size) - SHIFT


cdef int mark_cover(Rule rule, int64_t max_count, int64_t n, int32_t* lo, int32_t* hi,
                    int64_t stride, uint8_t* covered, void* workspace, int64_t size) noexcept nogil:
    cdef Problem problem
    cdef PriceSearch search
    cdef int64_t[2] costs = [max_count, max_count]
    cdef const int* cuts
    if not (prepare(&problem, &rule, n, workspace, size)
            and read_bounds(&problem, &rule, lo, hi, stride, costs)):
        return FOCUS_BAD_INPUT + SHIFT
    cdef int q, start, count = best_cover(&search, &problem, &cuts)
    if cuts == NULL:
        return FOCUS_FAILED + SHIFT
    memset(covered, 0, n)
    for q in range(count):
        start = search.highs.at[cuts[q]].pos
        memset(covered + start, 1, end_before(&search.highs, cuts[q + 1]) - start)
    return FOCUS_CONSISTENT + SHIFT


cdef int cover_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int64_t max_count,
                     int64_t n, const int32_t* lo, const int32_t* hi, int64_t stride,
                     uint8_t* covered, void* workspace, int64_t size) noexcept nogil:
    return mark_cover(plain(threshold, max_length, max_lows, False), max_count, n, <int32_t*>lo,
                      <int32_t*>hi, stride, covered, workspace, size) - SHIFT


cdef int64_t state_size(int64_t n, bint weighted, bint with_rules,
                        int64_t max_depth) noexcept nogil:
    if not (0 <= n <= MAX_VARIABLES and 0 <= max_depth < <int64_t>1 << 40):
        return FOCUS_BAD_INPUT
    return embedded.block_bytes(<int>n, weighted, with_rules, max_depth)


cdef int64_t incremental_size(int64_t n, int weighted, int64_t max_depth) noexcept nogil:
    return state_size(n, weighted != 0, False, max_depth)


cdef int64_t incremental_rules_size(int64_t n, int weighted, int64_t max_depth) noexcept nogil:
    return max(state_size(n, weighted != 0, True, max_depth),
               incremental_size(n, weighted, max_depth))


cdef inline bint fits(const Rule* rule, int64_t n, void* state, int64_t size) noexcept nogil:
    return (is_valid(rule) and state
            and 0 <= state_size(n, rule.weighted, has_rules(rule), 0) <= size)


cdef int start_state(Rule rule, int64_t n, void* state, int64_t size) noexcept nogil:
    if not fits(&rule, n, state, size):
        return FOCUS_BAD_INPUT + SHIFT
    embedded.start_free(&rule, <int>n, state, size)
    return FOCUS_CONSISTENT + SHIFT


cdef int incremental_start(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                           int64_t n, void* state, int64_t size) noexcept nogil:
    return start_state(plain(threshold, max_length, max_lows, weighted != 0), n, state,
                       size) - SHIFT


cdef int incremental_rules_start(int64_t threshold, int64_t max_length, int64_t max_lows,
                                 int weighted, const int64_t* rules, int64_t n, void* state,
                                 int64_t size) noexcept nogil:
    return start_state(ruled(threshold, max_length, max_lows, weighted != 0, rules), n, state,
                       size) - SHIFT


cdef int incremental_narrow(void* state, int64_t i, int64_t lo, int64_t hi) noexcept nogil:
    cdef Embedded* head = embedded_in(state)
    if head == NULL or not 0 <= i < head.state.n or lo > hi:
        return FOCUS_BAD_INPUT
    if lo > head.state.rule.threshold or hi <= head.state.rule.threshold:
        decide(head.state, <int>i, lo > head.state.rule.threshold)
    return FOCUS_FAILED if head.state.level.failed else FOCUS_CONSISTENT


cdef int propagate_embedded(Embedded* head, int64_t* costs) noexcept nogil:
    if head == NULL or costs[0] > costs[1] or (head.state.rule.weighted and costs[2] > costs[3]):
        return FOCUS_BAD_INPUT + SHIFT
    return embedded.propagate(head, costs) + SHIFT


cdef int incremental_propagate(void* state, int64_t* costs) noexcept nogil:
    return propagate_embedded(embedded_in(state), costs) - SHIFT


cdef int64_t incremental_pruned(void* state, int64_t k) noexcept nogil:
    cdef Embedded* head = embedded_in(state)
    if head == NULL or not 0 <= k < head.pruned_to - head.pruned_from:
        return FOCUS_BAD_INPUT
    cdef int entry = head.state.trail[head.pruned_from + k]
    return 2 * position_of(entry) + made_high(entry)


cdef int incremental_push(void* state) noexcept nogil:
    cdef Embedded* head = embedded_in(state)
    return FOCUS_CONSISTENT if head and embedded.push(head) else FOCUS_BAD_INPUT


cdef int incremental_pop(void* state) noexcept nogil:
    cdef Embedded* head = embedded_in(state)
    return FOCUS_CONSISTENT if head and embedded.pop(head) else FOCUS_BAD_INPUT


cdef int refilter(Rule rule, int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                  void* state, int64_t size) noexcept nogil:
    cdef int64_t wide[4]
    if not fits(&rule, n, state, size):
        return FOCUS_BAD_INPUT + SHIFT
    read_costs(&rule, costs, wide)
    return report(&rule, embedded.refilter(&rule, <int>n, lo, hi, stride, wide, state, size), wide,
                  costs)


cdef int refilter_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                        int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                        void* state, int64_t size) noexcept nogil:
    return refilter(plain(threshold, max_length, max_lows, weighted != 0), n, lo, hi, stride,
                    costs, state, size) - SHIFT


cdef int refilter_rules_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                              const int32_t* rules, int64_t n, int32_t* lo, int32_t* hi,
                              int64_t stride, int32_t* costs, void* state,
                              int64_t size) noexcept nogil:
    return refilter(ruled(threshold, max_length, max_lows, weighted != 0, rules), n, lo, hi, stride,
                    costs, state, size) - SHIFT


class BadInput(ValueError):
    def __str__(self):
        return "the parameters of a FOCUS propagator were changed after it was posted"


cdef int raise_bad_input() noexcept with gil:
    """For compiled code that cannot raise: its thread does once it is back in Python."""
    return PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), <PyObject*>BadInput)


def workspace_bytes(n, with_rules=False):
    return rules_workspace_size(n) if with_rules else workspace_size(n)


def incremental_bytes(n, weighted, max_depth, with_rules=False):
    if with_rules:
        return incremental_rules_size(n, weighted, max_depth)
    return incremental_size(n, weighted, max_depth)


def tune_incremental(uintptr_t block, **changes):
    """Sets fields of the `Tuning` of the state that was started at this address."""
    tune(embedded_in(<void*>block).state, changes)


ADDRESSES = {
    "workspace_size": <uintptr_t>workspace_size,
    "filter_int32": <uintptr_t>filter_int32,
    "filter_int64": <uintptr_t>filter_int64,
    "rules_workspace_size": <uintptr_t>rules_workspace_size,
    "filter_rules_int32": <uintptr_t>filter_rules_int32,
    "filter_rules_int64": <uintptr_t>filter_rules_int64,
    "cheapest_workspace_size": <uintptr_t>cheapest_workspace_size,
    "cheapest_int64": <uintptr_t>cheapest_int64,
    "cover_int32": <uintptr_t>cover_int32,
    "incremental_size": <uintptr_t>incremental_size,
    "incremental_start": <uintptr_t>incremental_start,
    "incremental_narrow": <uintptr_t>incremental_narrow,
    "incremental_propagate": <uintptr_t>incremental_propagate,
    "incremental_pruned": <uintptr_t>incremental_pruned,
    "incremental_push": <uintptr_t>incremental_push,
    "incremental_pop": <uintptr_t>incremental_pop,
    "refilter_int32": <uintptr_t>refilter_int32,
    "incremental_rules_size": <uintptr_t>incremental_rules_size,
    "incremental_rules_start": <uintptr_t>incremental_rules_start,
    "refilter_rules_int32": <uintptr_t>refilter_rules_int32,
    "raise_bad_input": <uintptr_t>raise_bad_input,
}
