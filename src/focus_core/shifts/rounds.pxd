# A ward as the rounds read it, and a roster in the making.
#
# A *row* counts people on each day, and has a convex cost of that count. Above the number wanted
# each one costs `over`. Below it each costs `under`, down to `gap` fewer, and `-lowest` from there.
from libc.stdint cimport int8_t, int32_t, uint8_t

from focus_core.common.polling cimport Poller
from focus_core.shifts.labels cimport Beam, Found, Labelled, LabelWorkspace, Verdict
from focus_core.shifts.person cimport Person, Workspace


# What each shift of a person adds to the rows. It has *groups* of entries, and adds one entry of
# each: the only one, or the cheapest of several posts.
cdef struct Duties:
    const int32_t* first_group  # by shift, and one more
    const int32_t* first_entry  # by group, and one more
    const int32_t* row          # these two by entry
    const float* sign

cdef struct Member:
    const Person* blocks    # one of these two is NULL
    const Labelled* labels
    Duties duties
    int shifts              # how many they may work
    const int32_t* shift
    float* multipliers      # by total; or by shift, and then the last move of each
    int32_t* entries        # [day][group of its shift]: those that their schedule adds
    int most_groups

cdef struct Ward:
    int staff, shifts, days, stride, rows
    Member* members
    const float* own     # [person][shift][stride]: against a day off; infinite where forbidden
    const float* under   # these five [row][stride]
    const float* over
    const float* gap
    const float* lowest
    const uint8_t* is_hard  # 1 if `lowest` stands for a hard rule, and 2 if `over` does
    bint has_gaps
    float hard           # what stands for a hard rule

cdef struct Draft:
    int8_t* schedules   # [person][days]
    double* excess      # by person: how far it is from the limits; infinite if there is none yet
    double* rule_cost   # by person
    double* own_cost    # by person, with that
    float* surplus      # [row][stride]: the people above the number wanted
    float* prices       # the same
    float* moves        # the last of each price
    float* marginal     # [entry][stride]: the cost of each post for the present person
    int32_t* order      # of the people in this round
    int visited         # how many of them have had their turn
    unsigned long long random
    const float* noise  # NOISE + stride + the most totals, from 0 to 1
    double residual     # summed over the rounds: by how many people the prices moved
    int8_t* best
    double best_missed, best_cost  # the hard cover that it misses, and the rest of its cost

cdef enum:
    NOISE = 4096
    WIDER = 4  # the beam of someone who is still beyond a hard total is so many times as wide

cdef struct Pace:
    float stiffness   # of the smoothing around a price
    float step        # the share of the way to its slope that a price moves after a round
    float momentum    # the share of its last move that it adds, if that went the same way
    float noise
    float multiplier  # what one shift beyond a limit adds to its multiplier
    int width         # these two are the beam's
    float rise

# What is compiled for each instruction set.
cdef struct Kernels:
    float (*cheapest)(const Person* p, Workspace* work, Poller* poller) except? -1 nogil
    int (*find_by_labels)(const Labelled* p, LabelWorkspace* work, const float* costs,
                          Py_ssize_t stride, const float* multipliers, Beam beam, int8_t* schedule,
                          Found* found, Poller* poller) except -1 nogil
    void (*move_multipliers)(const Labelled* p, LabelWorkspace* work, float* multipliers,
                             const float* noise, float step) noexcept nogil
    Verdict (*judge)(const Labelled* p, LabelWorkspace* work, const int8_t* schedule) noexcept nogil
    int (*visit)(const Ward* ward, Draft* draft, Workspace* work, LabelWorkspace* label_work,
                 Pace pace, Py_ssize_t visits, Poller* poller) except -1 nogil
    void (*place)(const Ward* ward, Draft* draft, Workspace* work, LabelWorkspace* label_work,
                  int person, const int8_t* schedule, double excess) noexcept nogil

cdef extern from *:
    const float STRICT "1e25f"   # as a beam's `hard`, it allows no excess
    const float ANY_COST "1e20f"  # as its ceiling, it then allows any schedule without one
