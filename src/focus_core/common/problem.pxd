# What an engine is given, and what it returns.
from libc.stdint cimport INT64_MAX, int64_t

from focus_core.memory.arena cimport Arena
from focus_core.common.labels cimport N, Labels, settle
from focus_core.common.polling cimport Poller
from focus_core.parallel.team cimport Team


cdef enum:
    FAILED = 0
    CONSISTENT = 1
    ENTAILED = 2
    RAISED = -1     # a Python exception is set
    BAD_INPUT = -2  # a minimum above its maximum, or a parameter out of range
    NO_ROOM = -3    # the engine needs `Arena.wanted` bytes

cdef extern from *:
    const int64_t MAX_TABLE_BYTES "((int64_t)1 << 31)"
    const int64_t MAX_TABLE_STEPS "((int64_t)100000000000)"
    const int64_t TOO_SLOW "((int64_t)9000000000000000000)"  # as `Arena.wanted`: past those steps

cdef enum:
    CLOSED = 0
    OPEN = 1
    CYCLIC = 2
    WITH_MAX_REST = 4  # added to the ends in a list of rules that has a fifth entry

# The rules beyond the paper's. docs/constraints.md defines them.
cdef struct Rules:
    int64_t min_length, rest, before
    int ends
    int64_t max_rest  # INT64_MAX for no limit

# A constraint, as the user gave it.
cdef struct Rule:
    int64_t threshold
    int64_t max_length  # at least 1
    int64_t max_lows    # at least 0
    bint weighted
    Rules rules

# What a cover must respect. Each is cut down to what can matter at length n.
cdef struct Limits:
    int max_length  # in [1, n + 1]
    int max_lows    # in [0, n]
    int max_count   # in [-1, n]
    int max_total   # in [-1, n]; n for an unweighted constraint

cdef struct Point:
    int count, total

cdef struct Problem:
    Labels labels  # an engine narrows these in place
    const Rule* rule
    Limits limits
    Point least    # each cost with the other at its maximum; set by an engine that does not fail
    Arena arena
    Poller poller
    Team* team     # NULL for one thread

# Returns FAILED, CONSISTENT or NO_ROOM. It may assume max_count >= 0 and max_total >= highs.
ctypedef int (*Engine)(Problem* problem) except RAISED nogil


cdef inline Rules no_rules() noexcept nogil:
    return Rules(1, 0, 0, CLOSED, INT64_MAX)


cdef inline Rule rule_of(tuple numbers) except *:
    """From the `Numbers` of common/arguments.py."""
    threshold, max_length, max_lows, weighted, given = numbers
    cdef Rules rules = no_rules()
    if given is not None:
        rules.min_length, rules.rest, rules.before, rules.ends = given[:4]
        if len(given) > 4:
            rules.ends = rules.ends - WITH_MAX_REST
            rules.max_rest = given[4]
    return Rule(threshold, max_length, max_lows, weighted, rules)


cdef inline bint has_max_rest(const Rule* rule) noexcept nogil:
    return rule.rules.max_rest != INT64_MAX


cdef inline bint has_rules(const Rule* rule) noexcept nogil:
    cdef Rules rules = rule.rules
    return rules.min_length != 1 or rules.rest or rules.before or rules.ends or has_max_rest(rule)


cdef inline bint is_valid(const Rule* rule) noexcept nogil:
    cdef Rules rules = rule.rules
    return (1 <= rules.min_length <= rule.max_length and rule.max_lows >= 0
            and 0 <= rules.rest <= rules.max_rest and CLOSED <= rules.ends <= CYCLIC
            and not (rules.ends == CYCLIC and rules.before))


cdef inline int clamp(int64_t value, int least, int most) noexcept nogil:
    return <int>min(max(value, least), most)


cdef inline Limits limits_of(const Rule* rule, const int64_t* costs, int n) noexcept nogil:
    """`costs` is count_min, count_max and, if the rule is weighted, total_min and total_max."""
    return Limits(clamp(rule.max_length, 1, n + 1), clamp(rule.max_lows, 0, n),
                  clamp(costs[1], -1, n), clamp(costs[3], -1, n) if rule.weighted else n)


cdef inline int filter_singles(Problem* problem) noexcept nogil:
    """For max_length 1, where each high value is an interval. Engines may leave that case to it."""
    cdef int highs = problem.labels.high_count
    problem.least = Point(highs, highs)
    if min(problem.limits.max_count, problem.limits.max_total) == highs:
        settle(&problem.labels, 0, problem.labels.n, N)
    return CONSISTENT if highs <= problem.limits.max_count else FAILED
