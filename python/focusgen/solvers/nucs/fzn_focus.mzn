% FOCUS as a built-in. The propagator cannot be switched off, so anywhere but at the top level it is
% decomposed.
include "focus_decomposition.mzn";

predicate fzn_focus(
        array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
        int: min_length, int: rest, int: max_rest, int: before, int: ends,
        var int: count, var int: total);

predicate fzn_focus_imp(
        array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
        int: min_length, int: rest, int: max_rest, int: before, int: ends,
        var int: count, var int: total, var bool: holds) =
    holds -> focus_decomposition(
        x, threshold, max_length, max_lows, min_length, rest, max_rest, before, ends, count, total);

predicate fzn_focus_reif(
        array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
        int: min_length, int: rest, int: max_rest, int: before, int: ends,
        var int: count, var int: total, var bool: holds) =
    holds <-> focus_decomposition(
        x, threshold, max_length, max_lows, min_length, rest, max_rest, before, ends, count, total);
