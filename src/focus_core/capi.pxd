# The stable entry points for solver authors. They need no GIL, allocate nothing, keep no state
# of their own and raise nothing.
#
# Variable i has the bounds lo[i * stride] and hi[i * stride]. `costs` is count_min and count_max,
# followed by total_min and total_max if `weighted`. `workspace` is `size` bytes of any content and
# alignment, at least workspace_size(n), and serves one call at a time.
from libc.stdint cimport int32_t, int64_t, uint8_t


cdef enum:
    FOCUS_BAD_INPUT = -1  # a parameter out of range, a minimum above its maximum, too little room
    FOCUS_FAILED = 0
    FOCUS_CONSISTENT = 1
    FOCUS_ENTAILED = 2

cdef enum:
    FOCUS_CLOSED = 0
    FOCUS_OPEN = 1
    FOCUS_CYCLIC = 2
    FOCUS_WITH_MAX_REST = 4
    FOCUS_WITH_QUOTAS = 8


# FOCUS_BAD_INPUT if n is negative or past the limit.
cdef int64_t workspace_size(int64_t n) noexcept nogil

# Filters in place. FOCUS_BAD_INPUT and FOCUS_FAILED change nothing.
cdef int filter_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                      void* workspace, int64_t size) noexcept nogil
cdef int filter_int64(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                      int64_t n, int64_t* lo, int64_t* hi, int64_t stride, int64_t* costs,
                      void* workspace, int64_t size) noexcept nogil

# The same under `rules`, which is min_length, rest, before, and one of the three kinds of ends. If
# FOCUS_WITH_MAX_REST is added to that, max_rest follows. The workspace is at least
# rules_workspace_size(n). INT64_MAX is a max_length with no limit.
cdef int64_t rules_workspace_size(int64_t n) noexcept nogil
cdef int filter_rules_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                            const int32_t* rules, int64_t n, int32_t* lo, int32_t* hi,
                            int64_t stride, int32_t* costs, void* workspace,
                            int64_t size) noexcept nogil
cdef int filter_rules_int64(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                            const int64_t* rules, int64_t n, int64_t* lo, int64_t* hi,
                            int64_t stride, int64_t* costs, void* workspace,
                            int64_t size) noexcept nogil

# The cheapest schedule, as `focusgen.cheapest`. `limits` is max_count, min_total and max_total.
# If FOCUS_WITH_QUOTAS is added to the kind of ends, `limits` goes on with the number of quotas, and
# then the start, stop, least and most of each. They are in order, and do not overlap.
# Each other array is several of n entries, one after another: `costs` has those of a high, of a
# covered position and of a start; `marks` gets high, start and covered; and `alternatives`, unless
# it is NULL, gets if_high and if_low. `least` gets the cost, which is infinite with FOCUS_FAILED.
# The size is FOCUS_BAD_INPUT for a bad rule or quota, or where a table would pass MAX_TABLE_BYTES.
cdef int64_t cheapest_workspace_size(int64_t max_length, int64_t max_lows, const int64_t* rules,
                                     const int64_t* limits, int64_t n,
                                     int alternatives) noexcept nogil
cdef int cheapest_int64(int64_t threshold, int64_t max_length, int64_t max_lows,
                        const int64_t* rules, const int64_t* limits, int64_t n, const int64_t* lo,
                        const int64_t* hi, int64_t stride, const double* costs, double* least,
                        uint8_t* marks, double* alternatives, void* workspace,
                        int64_t size) noexcept nogil

# For branching: sets covered[i] to whether variable i is inside the cover of least total among
# those of at most max_count intervals. Returns FOCUS_CONSISTENT, or FOCUS_FAILED if there is none.
cdef int cover_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int64_t max_count,
                     int64_t n, const int32_t* lo, const int32_t* hi, int64_t stride,
                     uint8_t* covered, void* workspace, int64_t size) noexcept nogil

# Incremental filtering. `state` is a block of any alignment that holds everything, and must not
# move once it is started. Each function returns FOCUS_BAD_INPUT, and changes nothing, if it was not
# started there or if an argument is out of range.

# The bytes of a state for n variables and at most max_depth open pushes.
cdef int64_t incremental_size(int64_t n, int weighted, int64_t max_depth) noexcept nogil
# Every variable is undetermined at first.
cdef int incremental_start(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                           int64_t n, void* state, int64_t size) noexcept nogil
# Tells it the new bounds of variable i. It keeps only whether they are high or low.
cdef int incremental_narrow(void* state, int64_t i, int64_t lo, int64_t hi) noexcept nogil
# Filters, within the maxima in `costs` and any earlier ones, and raises the minima there.
cdef int incremental_propagate(void* state, int64_t* costs) noexcept nogil
# Pruning k of the last propagate, as 2 * position + 1 if the variable is now high and 2 * position
# if it is low. FOCUS_BAD_INPUT after the last.
cdef int64_t incremental_pruned(void* state, int64_t k) noexcept nogil
cdef int incremental_push(void* state) noexcept nogil
cdef int incremental_pop(void* state) noexcept nogil

# For a solver that does not say what changed: as filter_int32, but it compares the bounds with
# those of its earlier calls. `state` is all zeros at first, and is left alone between calls; it may
# move. A max_depth of n is enough, and less only costs time.
cdef int refilter_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                        int64_t n, int32_t* lo, int32_t* hi, int64_t stride, int32_t* costs,
                        void* state, int64_t size) noexcept nogil

# The same three under rules, which are as in filter_rules_int32. The other functions serve both.
cdef int64_t incremental_rules_size(int64_t n, int weighted, int64_t max_depth) noexcept nogil
cdef int incremental_rules_start(int64_t threshold, int64_t max_length, int64_t max_lows,
                                 int weighted, const int64_t* rules, int64_t n, void* state,
                                 int64_t size) noexcept nogil
cdef int refilter_rules_int32(int64_t threshold, int64_t max_length, int64_t max_lows, int weighted,
                              const int32_t* rules, int64_t n, int32_t* lo, int32_t* hi,
                              int64_t stride, int32_t* costs, void* state,
                              int64_t size) noexcept nogil
