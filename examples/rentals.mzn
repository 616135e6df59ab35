% Rent a machine on 2 of any 4 days in a row, in at most 2 periods of least total length.
% minizinc --solver gecode -I "$(python -m focusgen.solvers.minizinc)" examples/rentals.mzn
include "focus.mzn";

array[1..12] of var 0..1: days;
var 0..12: total;
constraint forall(first in 1..9)(sum(days[first..first + 3]) >= 2);
constraint weighted_springy_focus(days, 0, 6, 1, 2, total);
solve minimize total;
output ["\(days) total \(total)"];
