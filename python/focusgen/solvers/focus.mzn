% The FOCUS constraints of Narodytska, Petit, Siala and Walsh, "Three Generalizations of the FOCUS
% Constraint", IJCAI 2013.
%
% The values of x above threshold fit in at most count disjoint intervals. Each is at most
% max_length long and holds at most max_lows other values, and their lengths sum to at most total.
%
% The predicates introduce variables that are only said to exist. So they can stand at the top level
% or in a positive context, and MiniZinc refuses to negate them. It also refuses them in a branch of
% an `if` on a variable: write `if c then focus(...) else d endif` as
% `(c -> focus(...)) /\ (not c -> d)`.
include "fzn_focus.mzn";

predicate focus(array[int] of var int: x, int: threshold, int: max_length, var int: count) =
    weighted_springy_focus(x, threshold, max_length, 0, count, length(x));

predicate springy_focus(array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
                        var int: count) =
    weighted_springy_focus(x, threshold, max_length, max_lows, count, length(x));

predicate weighted_focus(array[int] of var int: x, int: threshold, int: max_length,
                         var int: count, var int: total) =
    weighted_springy_focus(x, threshold, max_length, 0, count, total);

predicate weighted_springy_focus(array[int] of var int: x, int: threshold, int: max_length,
                                 int: max_lows, var int: count, var int: total) =
    weighted_springy_focus(x, threshold, max_length, max_lows, count, total, 1, 0, 0, "closed");

% The same with rules. An interval is at least min_length long, and at least rest positions lie
% between two. before = k > 0 says that an interval of k highs is running, and -k that the last one
% stopped k positions ago. ends is "closed", "open" or "cyclic".

predicate focus(array[int] of var int: x, int: threshold, int: max_length, var int: count,
                int: min_length, int: rest, int: before, string: ends) =
    weighted_springy_focus(x, threshold, max_length, 0, count, length(x),
                           min_length, rest, before, ends);

predicate springy_focus(array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
                        var int: count, int: min_length, int: rest, int: before, string: ends) =
    weighted_springy_focus(x, threshold, max_length, max_lows, count, length(x),
                           min_length, rest, before, ends);

predicate weighted_focus(array[int] of var int: x, int: threshold, int: max_length,
                         var int: count, var int: total,
                         int: min_length, int: rest, int: before, string: ends) =
    weighted_springy_focus(x, threshold, max_length, 0, count, total,
                           min_length, rest, before, ends);

predicate weighted_springy_focus(array[int] of var int: x, int: threshold, int: max_length,
                                 int: max_lows, var int: count, var int: total,
                                 int: min_length, int: rest, int: before, string: ends) =
    checked_focus(x, threshold, max_length, max_lows, count, total,
                  min_length, rest, before, ends, -1);

% The same where at most max_rest positions in a row are in no interval.

predicate focus(array[int] of var int: x, int: threshold, int: max_length, var int: count,
                int: min_length, int: rest, int: before, string: ends, int: max_rest) =
    weighted_springy_focus(x, threshold, max_length, 0, count, length(x),
                           min_length, rest, before, ends, max_rest);

predicate springy_focus(array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
                        var int: count, int: min_length, int: rest, int: before, string: ends,
                        int: max_rest) =
    weighted_springy_focus(x, threshold, max_length, max_lows, count, length(x),
                           min_length, rest, before, ends, max_rest);

predicate weighted_focus(array[int] of var int: x, int: threshold, int: max_length,
                         var int: count, var int: total,
                         int: min_length, int: rest, int: before, string: ends, int: max_rest) =
    weighted_springy_focus(x, threshold, max_length, 0, count, total,
                           min_length, rest, before, ends, max_rest);

predicate weighted_springy_focus(array[int] of var int: x, int: threshold, int: max_length,
                                 int: max_lows, var int: count, var int: total,
                                 int: min_length, int: rest, int: before, string: ends,
                                 int: max_rest) =
    assert(max_rest >= rest, "rest must be at most max_rest",
    checked_focus(x, threshold, max_length, max_lows, count, total,
                  min_length, rest, before, ends, max_rest));

% What they all come to. A max_rest of -1 is no limit.
predicate checked_focus(array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
                        var int: count, var int: total,
                        int: min_length, int: rest, int: before, string: ends, int: max_rest) =
    assert(max_length >= 1, "max_length must be at least 1",
    assert(max_lows >= 0, "max_lows must be at least 0",
    assert(min_length >= 1 /\ min_length <= max_length, "min_length must be from 1 to max_length",
    assert(rest >= 0, "rest must be at least 0",
    assert(ends = "closed" \/ ends = "open" \/ ends = "cyclic", "ends must be closed, open or cyclic",
    assert(ends != "cyclic" \/ before = 0, "before must be 0 where ends is cyclic",
    fzn_focus(array1d(x), threshold, max_length, max_lows, min_length, rest, max_rest,
              min(before, max_length),
              if ends = "closed" then 0 elseif ends = "open" then 1 else 2 endif,
              count, total)))))));
