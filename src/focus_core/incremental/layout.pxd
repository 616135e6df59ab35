# What an incremental state holds. It lives in one block of memory, and allocates nothing.
from libc.stdint cimport int64_t, uint64_t

from focus_core.common.bits cimport below, flip, has, lowest
from focus_core.common.checks cimport check
from focus_core.common.problem cimport Limits, Point, Rule
from focus_core.common.spans cimport Span
from focus_core.common.trail cimport trail_entry
from focus_core.incremental.max_tree cimport MaxTree, forget


cdef enum:
    FORWARD = 0
    BACKWARD = 1  # the same, on the mirrored sequence: position i is at n - 1 - i
    MAX_MEMOS = 6
    NO_PRICE = -1
    STRETCH = 1024  # positions, whose decided N's are counted together

cdef struct LabelSets:
    uint64_t* highs  # the P's
    uint64_t* lows   # the N's; what is in neither is U

# The cheapest covers at one price, of every prefix and every suffix of the decided labels.
# A memo is a cache: it is never trailed, but catches up with the log when it is next needed.
cdef struct Memo:
    int price        # NO_PRICE if it holds nothing; 1 without a total
    int* steps[2]    # by way: how much each P adds to the cost of its prefix; 0 at other labels
    uint64_t* starts[2]  # without a total, in place of `steps`: those of the greedy cover, by way
    int64_t cost     # the least total + price * count
    int counts[2]    # the fewest intervals at that cost (FORWARD), and the most (BACKWARD)
    MaxTree regrets  # no U that is left has a value whose regret is above its block's bound
    int64_t seen     # how much of the log it reflects
    int64_t used     # the last call that needed it

# How the span is cut into blocks under the rules. blocks.pxi explains it.
cdef struct Blocks:
    Span span
    int shift   # a block has 2 ** shift positions, and the last one up to twice as many
    int count   # 0 if every call is a full filter
    int reach   # no rule looks further back, but for an interval of any length
    int folded  # how many starts stand for all those before the reach

# The priced pass under the rules, at one price and both ways. It is a cache, as a Memo is.
cdef struct RuledMemo:
    int price                # NO_PRICE, a price, or one of the two kinds in ruled.pyx
    int64_t* checkpoints[2]  # by way, and by block along it
    int64_t* gains[2]        # the same: what the block adds to the least key
    int64_t keys[2]          # their sums
    MaxTree stale[2]         # by way: the blocks that must be passed again
    MaxTree regrets          # as in a Memo, with a leaf for each block
    int64_t seen, used

# When the memos are worth their work. None of it changes an answer.
cdef struct Tuning:
    int shortest        # below this length, a full filter is as fast
    int budget          # in full filters: what the memos may spend on one call
    int max_debt        # likewise: what they may owe before they rest
    int builds          # how many memos one call may build
    bint answers_fresh  # whether memos answer the call that built them, where a filter is quicker
    int capacity        # the most starts in one window; the scratch memory has room for two

# All that `restore` needs besides the trail.
cdef struct Level:
    int trail_length
    int highs, undetermined  # among the labels now
    int max_count, max_total
    Point least              # of the two costs; exact if `settled` and nothing is owed
    # Changing one variable costs at most one interval and one of length. Some cover is within both
    # limits by `room` of those, so that while it is above 0, filtering would prune nothing.
    int room
    int owed_at              # the trail's length at a filtering that left `least` too low; or -1
    char failed              # there is no solution
    char settled             # filtering would change nothing

cdef struct State:
    int n
    Rule rule
    Limits limits          # set at the start of each filtering
    Level level
    LabelSets now          # with what filtering implied
    LabelSets decided[2]   # without it, by way; both have the same covers within the limits
    int* low_counts[2]     # by way: the decided N's in each STRETCH
    int* trail             # an entry for each label that was set, and so at most n
    int* log               # a ring: the positions whose decided label changed, either way
    int64_t logged         # how many ever; the ring has the last log_size of them
    int log_size           # a power of two
    int* changes           # log_size of scratch, to sort a part of the log
    Memo memos[MAX_MEMOS]
    int memo_count         # how many have memory
    Blocks blocks          # under the rules, these three take the place of the last two
    RuledMemo ruled[MAX_MEMOS]
    int ruled_count
    int hints[2]           # the prices that last held the limit on total, and that on count
    int64_t calls
    int64_t budget         # the steps that the memos may still take in this call
    int64_t debt           # the steps that they have lately taken beyond what filtering would
    bint was_dear          # whether the last filtering took about a full filter
    void* scratch          # the workspace of a full filter, or two windows
    size_t scratch_size
    Tuning tuning


cdef inline void set_label(State* state, int i, bint is_high, bint is_decided) noexcept nogil:
    check(not has(state.now.highs, i) and not has(state.now.lows, i), "only a U gets a label")
    check(state.level.trail_length < state.n, "the trail has at most one entry for each variable")
    flip(state.now.highs if is_high else state.now.lows, i)
    state.trail[state.level.trail_length] = trail_entry(i, is_high, is_decided)
    state.level.trail_length += 1
    state.level.highs += is_high
    state.level.undetermined -= 1


cdef inline int next_open(const State* state, int start, int stop) noexcept nogil:
    """The first U in [start, stop), or a position from `stop` on."""
    cdef uint64_t word
    while start < stop:
        word = ~(state.now.highs[start >> 6] | state.now.lows[start >> 6] | below(start))
        if word:
            return (start & ~63) + lowest(word)
        start = (start | 63) + 1
    return stop


cdef inline int block_of(const Blocks* blocks, int i) noexcept nogil:
    """The nearest to position i of the sequence."""
    return min(max(i - blocks.span.first, 0) >> blocks.shift, blocks.count - 1)


cdef inline void forget_along(const State* state, Memo* memo, int way, int start,
                              int stop) noexcept nogil:
    if way == FORWARD:
        forget(&memo.regrets, start, stop)
    else:
        forget(&memo.regrets, state.n - stop, state.n - start)
