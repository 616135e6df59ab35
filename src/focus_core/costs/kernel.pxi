# `cheapest` for WIDTH rows side by side. No file named here includes another.
#
# The module that includes this one defines WIDTH, a Number and a Place of so many doubles, and
# each, gathered, least, if_less and magnitude on them. Each part needs only those above it, but for
# the hooks that pass.pxi lists, which course.pxi defines.

# sweep: one priced pass over a Layer
include "pass.pxi"
# Work and Course: the costs of a span in each direction, by read_span, chart and mirror
include "course.pxi"
# run: the sweep or, where lows are counted, a pass over states; and trace_states
include "lows.pxi"
# lower_cases and write_cases: the least cost with each variable high and low, from both passes
include "alternatives.pxi"
# solve: every span of the rows, with no limit on count or total, and the marks of the best
include "solve.pxi"
