from focus_core.common.problem cimport RAISED, Problem
from focus_core.engines.convex.high_index cimport HighIndex
from focus_core.engines.convex.keys cimport Keys
from focus_core.engines.convex.priced_pass cimport Edge


cdef struct PriceSearch:
    Problem* problem  # its P's and N's are as they were at the start
    HighIndex highs
    bint surveyed     # whether highs.greedy and highs.tight are set
    bint is_near_fewest  # the count that is sought is under 9 / 8 of the greedy one
    Keys keys         # from the last pass; `forward` is the first of them in the arena
    Edge edge         # from the last pass; unset until there is one
    int passes        # how many so far


cdef int start_unsurveyed(PriceSearch* search, Problem* problem) except RAISED nogil
cdef void need_survey(PriceSearch* search) noexcept nogil
cdef int start_search(PriceSearch* search, Problem* problem) except RAISED nogil
cdef int run_pass(PriceSearch* search, int price) except RAISED nogil
cdef int guess_price(PriceSearch* search, int count) except RAISED nogil
cdef int seek_count(PriceSearch* search, int count) except RAISED nogil
cdef const int* cuts_for(PriceSearch* search, int count) except NULL nogil
cdef int least_total(PriceSearch* search, int max_count) except RAISED nogil
cdef int least_count(PriceSearch* search, int max_total) except RAISED nogil
cdef int fill_frontier(PriceSearch* search, int* totals) except RAISED nogil
