% FOCUS in the constraints that every solver has. `ends` is 0 for closed, 1 for open, 2 for cyclic.
% A max_rest of -1 is no limit.

predicate focus_decomposition(
        array[int] of var int: x, int: threshold, int: max_length, int: max_lows,
        int: min_length, int: rest, int: max_rest, int: before, int: ends,
        var int: count, var int: total) =
    let {
        int: n = length(x);
        int: h = min(max_lows, n);
        int: running = max(before, 0);
        bool: cyclic = ends = 2;
        % Windows of starts reach back to here. In a cycle, position j - n is position j.
        int: earliest = if cyclic then 1 - n else 1 endif;
        int: first_binding = if ends = 1 /\ before = 0 then 2 else earliest endif;
        % Integers and not Booleans: with implications between Booleans, MiniZinc 2.6.4 can drop
        % the limit on total when it simplifies the model.
        % Nor bool2int(value > threshold), which in a positive context may be 0 for a high value.
        array[1..n] of var 0..1: high = [min(1, max(0, value - threshold)) | value in x];
        array[1..n] of var 0..1: start;
        array[1..n] of var 0..1: covered;
        % How many more lows the latest interval may take.
        array[0..n] of var 0..h: spare;
    } in
        spare[0] = if cyclic then spare[n] elseif running > 0 then h else 0 endif /\
        forall(i in 1..n)(
            let {
                int: next = i mod n + 1;
                var int: previous = if i > 1 then covered[i - 1] elseif cyclic then covered[n]
                                    else min(running, 1) endif;
            } in
            start[i] <= high[i] /\ high[i] <= covered[i] /\ covered[i] - start[i] <= previous /\
            covered[i] - high[i] <= if i < n \/ cyclic then covered[next] - start[next] else 0 endif /\
            covered[i] - high[i] <= spare[i - 1] /\
            spare[i] = max(h * start[i], spare[i - 1] - covered[i] + high[i]) /\
            if cyclic \/ i + running > max_length then
                covered[i] <= sum(j in max(i - min(max_length, n) + 1, earliest)..i)(
                    start[(j + n - 1) mod n + 1])
            else true endif /\
            if min_length > 1 then
                bool2int(running > 0 /\ i + running <= min_length)
                + sum(j in max(i - min(min_length, n) + 1, first_binding)..i)(
                    start[(j + n - 1) mod n + 1]) <= covered[i]
            else true endif /\
            if rest > 0 then
                previous + sum(j in i..i + min(rest, n) - 1 where cyclic \/ j <= n)(
                    start[(j - 1) mod n + 1]) <= 1
            else true endif /\
            if max_rest >= 0 /\ (cyclic \/ i + max_rest <= n) then
                covered[i] + sum(j in i + 1..i + min(max_rest, n - 1))(start[(j - 1) mod n + 1]) >= 1
            else true endif /\
            if (ends = 0 /\ i + min_length > n + 1) \/ (before < 0 /\ i <= rest + before)
               \/ (cyclic /\ min_length + rest > n) then start[i] = 0 else true endif
        ) /\
        (running = 0 \/ ends = 1 \/ running + n >= min_length) /\
        if max_rest >= 0 /\ before < 0 /\ max(max_rest + before, 0) < n then
            covered[1] + sum(j in 2..max_rest + before + 1)(start[j]) >= 1
        else true endif /\
        sum(start) <= count /\
        sum(covered) <= total;
