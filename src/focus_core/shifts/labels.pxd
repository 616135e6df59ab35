# One person's rules as a shortest path with resources. focusgen/rosters/_one_person/label_tables.py
# makes the arrays. A *symbol* is 0 for a day off, or 1 + the shift. A schedule costs
#
#     its arcs in an automaton + a convex cost of each total + what its wide windows are beyond
#
# on top of the costs by shift and day that a call is given.
from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint32_t


cdef enum:
    GROUP = 8  # states and totals come so many at a time

# The arcs of one symbol from a group of states, as far as they have the same marks and end within
# GROUP neighbouring states. So one load and one shuffle fetch the costs of all that they lead to.
cdef struct Bundle:
    float cost[GROUP]     # infinite for a state whose arc is not in it
    uint8_t place[GROUP]  # of the state that it leads to, counted from `first`
    uint16_t first
    uint8_t symbol, marks
    int32_t ends_group

# The arcs from the states of one kind of day to those of the next day.
cdef struct Layer:
    int states
    const uint16_t* next   # these three [symbol][state]
    const float* cost      # infinite where a hard rule forbids the arc
    const uint8_t* marks   # its row of `marked`; NULL if that is 0 throughout
    const Bundle* bundles  # the same arcs by group of states; each group has at least one

# By total. With y beyond `least` or `most`, it costs y * (linear + square * y). It must lie from
# `lowest` to `highest`.
cdef struct Totals:
    const float* least
    const float* most
    const float* linear
    const float* square
    const float* lowest
    const float* highest
    const float* scale  # the most that one day adds

# A limit on the sum of so many days running, whose own automaton would be too large. The person's
# automaton may know a relaxation of it, with smaller amounts.
cdef struct Window:
    int length
    int limit, relaxed_limit
    float cost              # of each unit beyond; it may be infinite
    const int32_t* amount   # these two by symbol, and then 0 for a day that is not known
    const int32_t* relaxed
    const uint8_t* charged  # by the day on which it ends

cdef struct Labelled:
    int days, symbols
    int start, widest          # the first state, and the most states of any day
    const Layer* layers
    const int32_t* layer_of    # by day
    const float* final         # by state after the last day
    const float* day_off       # by day: 0, or infinite where it is forbidden

    int totals                 # a multiple of GROUP
    Totals terms
    const int32_t* kind_of     # by day: days of one kind add the same to the totals
    const float* adds          # [kind][symbol][total]
    const float* marked        # [an arc's marks][total]
    int kinds, markings
    const uint32_t* add_keys   # these two hash the rows of `adds` and `marked`, and are linear
    const uint32_t* mark_keys
    const float* reach         # [day][total]: the most that the days from it on can add

    int windows, memory        # `memory` is the longest window's length less 1
    const Window* window
    const int8_t* past         # the last `memory` symbols before day 0

# A schedule of the first days.
cdef struct Label:
    float cost      # with the multipliers in place of the totals
    float rank      # the beam keeps the least
    float bound     # no schedule that begins so costs less
    uint32_t key    # of its totals
    int32_t state, parent, symbol

cdef struct Trace:
    int32_t parent, symbol

# The cheapest way from a state to the end, at the multipliers.
cdef struct Finish:
    uint32_t stamp  # it is known if this is the workspace's
    int32_t symbol

cdef struct LabelWorkspace:
    float* priced         # [day][symbol], with the multipliers
    float* mark_prices    # by marks
    float* to_go          # [day][widest]: the least cost to the end
    Finish* finish        # the same
    float* finish_totals  # [day][widest][total]
    uint32_t stamp
    float* guide          # [4][total]; see totals.pxi
    Label* labels         # those of one day, and of the next
    Label* reached
    float* label_totals   # [label][total]
    float* reached_totals
    float* ranks
    Trace* traces         # [day][label]
    int32_t* slots        # a hash table of 1 + the places in `reached`
    int32_t* used_slots
    int slot_bits
    int8_t* path          # the past, and then a schedule

cdef struct Beam:
    int width    # the most labels of a day
    float rise   # how steeply a label's rank may rise with one shift too many or too few
    float hard   # the cost of one shift beyond a hard total
    float ceiling  # only a schedule that costs less is wanted

cdef struct Found:
    bint is_found
    float cost
    float bound       # no schedule costs less, even if the beam has dropped it
    float relaxation  # the Lagrangian bound at the multipliers

cdef struct Verdict:
    double cost    # of the rules; infinite if one is broken that is no total
    double excess  # how far it is beyond the hard totals, in shifts
