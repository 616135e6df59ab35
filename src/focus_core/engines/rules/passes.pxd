from libc.stdint cimport int64_t, uint8_t

from focus_core.common.problem cimport RAISED, Point, Problem
from focus_core.common.spans cimport Span


cdef enum:
    MOST_PROBES = 256  # three searches, of at most two passes for each bit of a price

# A span in one direction. All but `labels` are by the place between two positions, from 0 to size.
cdef struct Course:
    uint8_t* labels
    int* first       # the starts that an interval with this stop may have, both included
    int* last
    int* rested      # the latest stop before a start here, or size + 1 if there is no such start
    int64_t* done    # the least key of the intervals that stop up to here, with no P left out
    int64_t* ready   # that before a start here, less the key of the positions up to here

# A cover's key is total * per_position + count * per_interval. It orders by the cost at a price and
# then by count or, at the dearest price, by count and then by total. The second is in its low bits.
cdef struct Weights:
    int price
    int64_t per_position, per_interval
    int low_bits

cdef struct Probe:
    int price
    Point best  # the cheapest cover of fewest intervals; its count is -1 if there is none

cdef struct Indexes:  # of spans
    int first, stop

cdef struct Search:
    Problem* problem
    Span span
    Course forward
    int64_t* scratch
    int dearest      # the price above every slope
    Weights weights  # of the last forward pass
    Probe probes[MOST_PROBES]
    int probed


cdef Indexes spans_to_try(const Problem* problem) noexcept nogil
cdef int start_search(Search* search, Problem* problem, int index) except RAISED nogil
cdef int take_course(Search* search, Course* course) except RAISED nogil
cdef void fill_first(const Span* span, const uint8_t* labels, int max_lows, int* first,
                     int* scratch) noexcept nogil
cdef void chart(const Search* search, const Span* span, Course* course) noexcept nogil
cdef int run_pass(Search* search, Course* course) except RAISED nogil
cdef int pass_at(Search* search, int price) except RAISED nogil
cdef Point cover_of(const Search* search, int64_t key) noexcept nogil
cdef int best_at(Search* search, int price, Point* best) except RAISED nogil
cdef int lowest_price(Search* search, int goal, bint by_count, Point* best) except RAISED nogil
cdef int least_total(Search* search, int max_count, Point* best) except RAISED nogil
