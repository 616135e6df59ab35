# `cheapest` for WIDTH rows side by side. No file named here includes another, and the head of each
# says what it needs.
#
# The module that includes this one defines WIDTH, a Number and a Place of so many doubles, and
# each, gathered, least, if_less and magnitude on them.

ctypedef CostPass Pass

# The pass and its cases, for any kind of cost.
include "../passes/sliding.pxi"
include "../passes/pass.pxi"
include "../passes/states.pxi"
include "../passes/cases.pxi"
# The costs of `cheapest`, and its answers.
include "cost_pass.pxi"
include "marks.pxi"
include "alternatives.pxi"
include "solve.pxi"
