# One person's hard rules, as the two steps of a call read them.
# focusgen/rosters/_one_person/block_tables.py makes the arrays. A schedule has an entry a day:
# 0 for a day off, or 1 + the shift.
#
# A *state* is a shift, and under max_in_a_row also a place in its run. A *shape* of block is a
# length, a number of units of minutes, and a *tally*: how often it has each counted shift, as the
# digits of one number. Shape 0 is the empty block, and lengths never fall.
from libc.stdint cimport int8_t, int32_t, uint8_t


cdef struct Person:
    int days, stride          # `stride` is the days rounded up to 32
    int shifts                # of the ward
    const int32_t* minutes    # by shift
    const int32_t* limit      # by shift: the most times that it may be worked

    int states
    const int32_t* shift_of   # by state
    const int32_t* step_of    # by state: its column in `longer` and `shorter`
    const uint8_t* follows    # [state][the state of the day before]
    const uint8_t* may_begin  # [whether it is day 0][state]
    # The least over the states that may come before is kept running from one state to the next. It
    # starts again where `restarts`, and takes in added[added_from[state] : added_from[state + 1]].
    const uint8_t* restarts
    const int32_t* added_from
    const int32_t* added

    int shapes, steps, tallies
    const int32_t* length     # these three by shape
    const int32_t* units
    const int32_t* tally
    const int32_t* first_shape  # by length, up to the longest + 1
    const int32_t* longer     # [shape][step]: the shape with that day added, or -1
    const int32_t* shorter    # the same, with it taken away
    const uint8_t* holds      # [tally][another]: whether no digit of the other is smaller

    int shortest, longest, rest
    int shortest_first, longest_first  # of a block that starts on day 0
    bint is_open                       # a block that reaches the end may be short
    # A pause that ends before day d starts at earliest_stop[d] or later. The first pause may end
    # before any day from first_start to last_first_start, which is -1 if a running block goes on.
    const int32_t* earliest_stop
    int first_start, last_first_start

    const int32_t* weekends_begun  # by day: how many begin before it, and how many end before it
    const int32_t* weekends_over
    int weekend_limit               # -1 if they are not counted
    double min_minutes, max_minutes
    double unit                    # minutes; 0 if they are not counted
    const int32_t* units_of        # by shift; rounded, if `unit` does not divide its minutes
    int rows, lanes, pad           # of its table: weekends, units, and a block's reach in those

# One way into a cell of the table.
cdef struct Move:
    int offset  # from a cell's place within its layer to where its source is in the table
    float cost
    int shape   # 0 for a pause
    int rows    # how many more the source has

# Its arrays have room for any person whom it is used for.
cdef struct Workspace:
    float* costs      # [shift][stride + the longest block]; infinite after the last day
    int cost_stride
    float* ending     # [32 days][shape][state][day]
    float* block      # [shape][stride]
    float* table      # rows of `pad` infinite lanes and then the lanes in use
    int laid_lanes, laid_pad
    Py_ssize_t laid_rows
    int32_t* low_units     # by day: the totals of lane 0 and of row 0
    int32_t* low_weekends
    Move* moves
    int8_t* found     # two schedules
