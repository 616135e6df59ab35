% A solver that has FOCUS as a built-in replaces this file.
include "focus_decomposition.mzn";

predicate fzn_focus(
        array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
        int: min_length, int: rest, int: max_rest, int: before, int: ends,
        var int: count, var int: total) =
    focus_decomposition(
        x, threshold, max_length, max_lows, min_length, rest, max_rest, before, ends, count, total);
