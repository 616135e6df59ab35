% FOCUS in the constraints that every solver has.

predicate focus_decomposition(
        array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
        var int: count, var int: total) =
    let {
        int: n = length(x);
        int: h = min(max_lows, n);
        % Integers and not Booleans: with implications between Booleans, MiniZinc 2.6.4 can drop
        % the limit on total when it simplifies the model.
        % Nor bool2int(value > threshold), which in a positive context may be 0 for a high value.
        array[1..n] of var 0..1: high = [min(1, max(0, value - threshold)) | value in x];
        array[1..n] of var 0..1: start;
        array[1..n] of var 0..1: covered;
        % How many more lows the latest interval may take.
        array[0..n] of var 0..h: spare;
    } in
        spare[0] = 0 /\
        forall(i in 1..n)(
            start[i] <= high[i] /\ high[i] <= covered[i] /\
            covered[i] - start[i] <= if i > 1 then covered[i - 1] else 0 endif /\
            covered[i] - high[i] <= if i < n then covered[i + 1] - start[i + 1] else 0 endif /\
            covered[i] - high[i] <= spare[i - 1] /\
            spare[i] = max(h * start[i], spare[i - 1] - covered[i] + high[i])
        ) /\
        forall(i in min(max_length, n) + 1..n)(
            covered[i] <= sum(j in i - max_length + 1..i)(start[j])
        ) /\
        sum(start) <= count /\
        sum(covered) <= total;
