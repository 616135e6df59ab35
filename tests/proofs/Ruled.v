(** FOCUS with min_length and rest. An interval may now need its end, so that must not be N. Only
    with a min_length of 1 can a low end be trimmed, and there the covers are loose, as in Covers.v. *)
From Focus Require Export Covers Slopes.

Section Ruled.
  Variables n max_length max_lows min_length rest : Z.
  Hypothesis sane : 0 <= n /\ 0 <= max_lows /\ 1 <= min_length /\ 0 <= rest.

  Let firm : bool := 2 <=? min_length.
  Let rows_with (high low : Z -> bool) : rules :=
    Build_rules n (if firm then min_length else 0) max_length max_lows rest high low (fun _ => false).
  Let rows_of (l : Z -> label) : rules := rows_with (fun i => is_P (l i)) (fun i => is_N (l i)).
  Let low_ends (low : Z -> bool) (s e : Z) : Z := Z.b2z (firm && low (e - 1)) - - Z.b2z (firm && low s).
  Let ends (l : Z -> label) : list interval -> Z := weigh (low_ends (fun i => is_N (l i))).
  Let plan (l : Z -> label) (c : list interval) : Prop := is_plan (rows_of l) c /\ ends l c = 0.
  Let within (l : Z -> label) : pairs := fun q t => exists c, plan l c /\ size c <= q /\ total c <= t.

  Lemma step high low f s e c :
    obeys (rows_with high low) f ((s, e) :: c) <->
    (f + rest <= s /\ 0 <= s <= e /\ e <= n /\ e - s <= max_length /\ count low s e <= max_lows
     /\ (2 <= min_length -> min_length <= e - s)) /\ none high f s /\ obeys (rows_with high low) e c.
  Proof. simpl. unfold is_rental, none. simpl. unfold firm. destruct (2 <=? min_length) eqn:?; intuition lia. Qed.

  Lemma ends_nonneg low c : 0 <= weigh (low_ends low) c.
  Proof. induction c as [|[s e] c IH]; simpl; [|unfold low_ends at 1]; lia. Qed.

  Lemma total_within high low c : forall f, obeys (rows_with high low) f c -> 0 <= total c <= Z.max 0 (n - Z.max f 0).
  Proof.
    unfold total. induction c as [|[s e] c IH]; intro f; [simpl; lia|].
    rewrite step. intros (? & _ & later). specialize (IH e later). simpl. lia.
  Qed.

  (** ** The solutions are the plans. *)

  Lemma cover_is_plan l high c :
    (forall i, (l i = P -> high i = true) /\ (l i = N -> high i = false)) ->
    forall f, 0 <= f + rest -> (forall i, i < 0 -> l i <> P) ->
    is_cover n max_length max_lows high (Z.max f 0) c = true -> is_spaced min_length rest (f + rest) c = true ->
    obeys (rows_of l) f c /\ ends l c = 0.
  Proof.
    intros allowed. assert (H : forall i, (is_P (l i) = true -> high i = true) /\ (is_N (l i) = true -> high i = false)).
    { intro i. destruct (allowed i). destruct (l i); simpl; split; auto; easy. }
    assert (gap : forall f s, (forall i, i < 0 -> l i <> P) -> count high (Z.max f 0) s = 0 -> none (fun i => is_P (l i)) f s).
    { intros f s past empty i ?. apply count_none in empty. specialize (empty i). specialize (past i). destruct (H i).
      destruct (Z_lt_dec i 0); [destruct (l i); simpl; tauto | lia]. }
    unfold ends. induction c as [|[s e] c IH]; intros f ? past cover spaced; simpl in cover, spaced.
    - split; [apply gap; auto; simpl; lia | easy].
    - destruct (IH e) as [later ?]; [lia | easy | rewrite Z.max_l by lia; lia | lia |].
      pose proof (count_le (fun i => is_N (l i)) (fun i => negb (high i)) s e ltac:(intros i ?; destruct (H i); lia)).
      split; [apply step; split; [lia | split; [apply gap; auto; lia | easy]]|].
      simpl. unfold low_ends at 1. destruct (H s), (H (e - 1)). lia.
  Qed.

  Lemma once high low i c : forall f, obeys (rows_with high low) f c -> 0 <= weigh (inside i) c <= Z.b2z (f <=? i).
  Proof.
    induction c as [|[s e] c IH]; intro f; [simpl; lia|].
    rewrite step. intros (? & _ & later). specialize (IH e later). simpl. unfold inside at 1 3. lia.
  Qed.

  (** Make high each U that the plan holds, and trim what is low at the ends. *)
  Lemma plan_is_cover l high c : forall f from earliest, 0 <= from <= Z.max f 0 -> earliest <= Z.max (f + rest) 0 ->
    none high from f ->
    (forall i, f <= i -> high i = is_P (l i) || negb (is_N (l i)) && (0 <? weigh (inside i) c)) ->
    obeys (rows_of l) f c -> ends l c = 0 ->
    exists c', is_cover n max_length max_lows high from c' = true /\ is_spaced min_length rest earliest c' = true
      /\ size c' <= size c /\ total c' <= total c.
  Proof.
    unfold total, ends, rows_of. induction c as [|[s e] c IH]; intros f from earliest ? ? empty chosen.
    - simpl. intros out _. exists []. split; [|easy]. apply Z.eqb_eq, count_none. intros i ?.
      specialize (chosen i). simpl in *. at_position i.
    - rewrite step, size_cons. intros (? & out & later) firmly. simpl in firmly.
      pose proof (ends_nonneg (fun i => is_N (l i)) c). unfold low_ends at 1, firm in firmly.
      assert (here : forall i, f <= i -> high i = is_P (l i) || negb (is_N (l i))
        && (if i <? e then s <=? i else 0 <? weigh (inside i) c)).
      { intros i ?. rewrite chosen by lia. pose proof (once _ _ i _ _ later).
        simpl. unfold inside at 1. destruct (i <? e) eqn:?; lia. }
      assert (after : forall i, e <= i -> high i = is_P (l i) || negb (is_N (l i)) && (0 <? weigh (inside i) c)).
      { intros i ?. rewrite here by lia. destruct (i <? e) eqn:?; lia. }
      assert (held : forall i, s <= i < e -> is_N (l i) = false -> high i = true).
      { intros i ? ?. rewrite here by lia. destruct (i <? e) eqn:?; lia. }
      assert (skipped : none high from s).
      { intros i ?. specialize (here i). at_position i. destruct (i <? e) eqn:?; lia. }
      assert (count (fun i => negb (high i)) s e <= count (fun i => is_N (l i)) s e).
      { apply count_le. intros i ?. specialize (held i). lia. }
      clear chosen here empty out.
      destruct (trim_one high s e)
        as [?|(s' & e' & ? & ? & ? & ? & ? & ?)].
      + destruct (IH e from earliest) as (c' & ?); [lia | lia | ranges | easy | easy | lia |]. exists c'. simpl. lia.
      + destruct (IH e e' (e' + rest)) as (c' & ?); [lia | lia | easy | easy | easy | lia |].
        exists ((s', e') :: c'). rewrite size_cons.
        assert (count high from s' = 0) by (apply count_none; ranges).
        assert (2 <= min_length -> s' = s) by (specialize (held s); at_position s).
        assert (2 <= min_length -> e' = e) by (specialize (held (e - 1)); at_position (e - 1)).
        pose proof (count_within (fun i => negb (high i)) s e s' e'). simpl. lia.
  Qed.

  Lemma plans_suffice l y z : (forall i, i < 0 -> l i <> P) ->
    ruled_solution n max_length max_lows min_length rest l y z <-> within l y z.
  Proof.
    intro past. split.
    - intros (high & c & allowed & cover & spaced & ?). exists c. split; [|easy].
      apply (cover_is_plan l high); simpl; auto; [lia | now rewrite Z.max_r by lia|].
      now replace (- rest + rest) with 0 by lia.
    - intros (c & [obeyed firmly] & ? & ?).
      set (high i := is_P (l i) || negb (is_N (l i)) && (0 <? weigh (inside i) c)).
      destruct (plan_is_cover l high c (- rest) 0 0) as (c' & ? & ? & ?); auto; [lia | lia | ranges |].
      exists high, c'. split; [|lia]. intro i. unfold high. split; now intros ->.
  Qed.

  (** ** The plans exchange. *)

  Lemma shift l x A B : plan l (x :: A) -> plan l B -> plan l (meet A B) /\ plan l (x :: join A B).
  Proof.
    intros [a ea] [b eb].
    destruct (shifted_exchange (rows_of l)) with (a := x) (A := A) (B := B); auto; simpl; [destruct firm; lia | lia |].
    unfold plan, ends in *. set (low := fun i => is_N (l i)) in *.
    pose proof (weights (low_ends low) A B (by_endpoints (fun e => Z.b2z (firm && low (e - 1))) _)).
    pose proof (ends_nonneg low (meet A B)). pose proof (ends_nonneg low (x :: join A B)).
    destruct x. cbn [weigh] in *. split; (split; [easy | lia]).
  Qed.

  (** Whatever holds of one of two plans, and is kept by their exchange, moves with an interval. *)
  Lemma moved l (Q : list interval -> Prop) A B q q' :
    (forall x A, plan l (x :: A) -> Q (x :: A) \/ Q B -> Q (meet A B) \/ Q (x :: join A B)) ->
    plan l A -> plan l B -> Q A \/ Q B -> size A <= q -> size B <= q' -> q' < q ->
    exists C D, plan l C /\ plan l D /\ (Q C \/ Q D) /\ size C <= q - 1 /\ size D <= q' + 1
      /\ total C + total D = total A + total B.
  Proof.
    intros kept a b one ? ? ?. destruct (Z_lt_dec (size A) q); [exists A, B; do 3 (split; auto); lia|].
    pose proof (size_nonneg B). destruct A as [|[s e] A]; [change (size []) with 0 in *; lia|].
    destruct (shift _ _ _ _ a b), (sizes A B). pose proof (totals A B).
    exists (meet A B), ((s, e) :: join A B). do 3 (split; auto). rewrite !size_cons in *.
    unfold total in *. simpl. lia.
  Qed.

  Lemma within_dec l q t : within l q t \/ ~ within l q t.
  Proof.
    set (w s e := e - s + (n + 1) * low_ends (fun i => is_N (l i)) s e).
    assert (sum : forall c, weigh w c = total c + (n + 1) * ends l c).
    { unfold total, ends. induction c as [|[s e] c IH]; simpl; [|unfold w at 1]; lia. }
    destruct (search (fun k => k <= q /\ reaches (rows_of l) w k (Z.min t n)) 0 (q + 1)) as [(k & ? & c & p & ? & ?)|no].
    - intro k. destruct (Z_le_dec k q); [|tauto].
      destruct (reaches_dec (rows_of l)) with (w := w) (q := k) (t := Z.min t n); try tauto; simpl; destruct firm; lia.
    - left. exists c. pose proof (total_within _ _ _ _ p). pose proof (ends_nonneg (fun i => is_N (l i)) c).
      specialize (sum c). fold (ends l c) in *. split; [split; [easy | nia] | nia].
    - right. intros (c & [p firmly] & ? & ?). pose proof (total_within _ _ _ _ p). pose proof (size_nonneg c).
      apply (no (size c)); [lia|]. split; [easy|]. exists c. rewrite sum, firmly. split; [easy | lia].
  Qed.

  Lemma plans_exchange l : exchanging n (within l).
  Proof.
    split.
    - intros q t q' t' (c & ? & ?) ? ?. exists c. split; [easy | lia].
    - intros q t (c & p & ? & ?). pose proof (total_within _ _ _ _ (proj1 p)). pose proof (size_nonneg c).
      do 2 (split; [lia|]). exists c. split; [easy | lia].
    - apply within_dec.
    - intros q t q' t' (A & a & ? & ?) (B & b & ? & ?) ?.
      destruct (moved l (fun _ => True) A B q q') as (C & D & ? & ? & ?); auto.
      exists (total C), (total D). split; [exists C | split; [exists D | lia]]; (split; [easy | lia]).
  Qed.

  (** ** An exchange keeps a support. *)

  Section Value.
    Variables (l : Z -> label) (i : Z) (v : bool).
    Hypotheses (open : l i = U) (inner : 0 <= i < n).
    Notation l' := (fixed l i v).
    Notation lows := (count (fun j => is_N (l j))).

    Lemma now_P j : is_P (l' j) = is_P (l j) || (j =? i) && v.
    Proof. unfold fixed. destruct (Z.eqb_spec j i) as [->|]; [rewrite open; now destruct v | lia]. Qed.

    Lemma now_N j : is_N (l' j) = is_N (l j) || (j =? i) && negb v.
    Proof. unfold fixed. destruct (Z.eqb_spec j i) as [->|]; [rewrite open; now destruct v | lia]. Qed.

    Lemma now_lows s e : count (fun j => is_N (l' j)) s e = lows s e + if v then 0 else inside i s e.
    Proof.
      unfold count, inside. induction e as [e|e ? IH] using (range_ind s).
      - rewrite !sum_empty by lia. destruct v; lia.
      - rewrite !sum_last, IH, now_N by lia.
        destruct (Z.eqb_spec e i) as [->|]; [rewrite open; change (is_N U) with false|]; destruct v; lia.
    Qed.

    Lemma now_none a b : none (fun j => is_P (l' j)) a b <->
      none (fun j => is_P (l j)) a b /\ (v = true -> ~ a <= i < b).
    Proof.
      split.
      - intro H. split; [intro j; specialize (H j) | specialize (H i)]; cbv beta in *; rewrite now_P in H; lia.
      - intros [H ?] j. specialize (H j). cbv beta in *. rewrite now_P. lia.
    Qed.

    (** A plan supports "high" unless it misses i, and "low" unless i is in a full interval or is a firm end. *)
    Let flaw (s e : Z) : Z :=
      if v then - inside i s e
      else Z.b2z ((s <=? i) && (i <? e) && ((max_lows <=? lows s e) || (2 <=? min_length) && ((s =? i) || (e - 1 =? i)))).
    Let flaws (f : Z) (c : list interval) : Z := Z.b2z (v && (f <=? i)) + weigh flaw c.

    Lemma one_flaw c : forall f, obeys (rows_of l) f c -> 0 <= flaws f c <= Z.b2z (f <=? i).
    Proof.
      unfold flaws, rows_of. induction c as [|[s e] c IH]; intro f; [simpl; lia|].
      rewrite step. intros (? & _ & later). specialize (IH e later).
      cbn [weigh]. set (tail := weigh flaw c) in *. clearbody tail. unfold flaw, inside. destruct v; lia.
    Qed.

    Lemma flawless c : forall f,
      obeys (rows_of l') f c /\ ends l' c = 0 <-> (obeys (rows_of l) f c /\ ends l c = 0) /\ flaws f c = 0.
    Proof.
      induction c as [|[s e] c IH]; intro f.
      - unfold flaws, ends. simpl. rewrite now_none. intuition lia.
      - pose proof (one_flaw c e) as bound. specialize (IH e).
        pose proof (ends_nonneg (fun j => is_N (l j)) c). pose proof (ends_nonneg (fun j => is_N (l' j)) c).
        unfold rows_of, flaws, ends in *. rewrite !step, now_none, now_lows. cbn [weigh].
        set (tail := weigh flaw c) in *. set (old := weigh (low_ends (fun j => is_N (l j))) c) in *.
        set (new := weigh (low_ends (fun j => is_N (l' j))) c) in *. clearbody tail old new.
        unfold low_ends, flaw, inside, firm. rewrite !now_N. split.
        + intros ((? & (? & ?) & later) & ?). destruct (proj1 IH) as ((? & ?) & ?); [split; [easy | lia]|]. clear IH bound.
          split; [split; [split; [|easy]|]|]; destruct v; lia.
        + intros (((? & ? & later) & ?) & ?). specialize (bound later).
          destruct (proj2 IH) as (? & ?); [split; [split; [easy | lia] | destruct v; lia]|]. clear IH.
          split; [split; [|split; [split; [easy|] | easy]]|]; destruct v; lia.
    Qed.

    Lemma fewer_flaws A : forall B f f', obeys (rows_of l) f A -> obeys (rows_of l) f' B ->
      weigh flaw (meet A B) + weigh flaw (join A B) <= weigh flaw A + weigh flaw B.
    Proof.
      unfold rows_of. induction A as [|[s e] A IH]; intros [|[s' e'] B] f f'; try (simpl; lia).
      rewrite !step. intros (? & _ & a) (? & _ & b). specialize (IH B _ _ a b). simpl.
      assert (by_prefixes : forall x y, 0 <= x <= y -> lows x y = lows 0 y - lows 0 x).
      { intros x y ?. rewrite (count_split _ 0 x y); lia. }
      assert (nested : forall s e s' e', 0 <= s <= s' -> s' <= e' <= e -> lows s e <= max_lows ->
        (2 <= min_length -> 2 <= e' - s') -> flaw s e' + flaw s' e <= flaw s e + flaw s' e').
      { clear - by_prefixes. intros s e s' e' ? ? ? ?.
        pose proof (count_within (fun j => is_N (l j)) s e s e').
        pose proof (count_within (fun j => is_N (l j)) s e s' e).
        assert (lows s e' + lows s' e = lows s e + lows s' e').
        { rewrite (by_prefixes s e'), (by_prefixes s' e), (by_prefixes s e), (by_prefixes s' e'); lia. }
        unfold flaw, inside. clear by_prefixes flaw. destruct v; lia. }
      pose proof (nested s e s' e'). pose proof (nested s' e' s e). clear nested by_prefixes.
      destruct (Z.min_spec s s') as [[? ->]|[? ->]], (Z.min_spec e e') as [[? ->]|[? ->]];
        [rewrite (Z.max_r s), (Z.max_r e) | rewrite (Z.max_r s), (Z.max_l e)
        | rewrite (Z.max_l s), (Z.max_r e) | rewrite (Z.max_l s), (Z.max_l e)]; lia.
    Qed.

    Lemma is_support c : plan l' c <-> plan l c /\ flaws (- rest) c = 0.
    Proof. apply flawless. Qed.

    Lemma supports_move q t q' t' :
      within l' q t /\ within l q' t' \/ within l q t /\ within l' q' t' -> q' < q ->
      exists u u', u + u' <= t + t' /\
        (within l' (q - 1) u /\ within l (q' + 1) u' \/ within l (q - 1) u /\ within l' (q' + 1) u').
    Proof.
      intros H ?.
      assert (exists A B, plan l A /\ plan l B /\ (flaws (- rest) A = 0 \/ flaws (- rest) B = 0)
        /\ size A <= q /\ size B <= q' /\ total A + total B <= t + t') as (A & B & a & b & one & ? & ? & ?).
      { destruct H as [[(A & a & ?) (B & b & ?)]|[(A & a & ?) (B & b & ?)]]; exists A, B;
          [apply is_support in a | apply is_support in b]; do 3 (split; [tauto|]); lia. }
      clear H.
      destruct (moved l (fun c => flaws (- rest) c = 0) A B q q') as (C & D & c & d & which & ?); auto.
      - intros x A' a' ?. destruct (shift _ _ _ _ a' b) as [[c _] [d _]], a' as [a' _], b as [b _].
        pose proof (one_flaw _ _ a'). pose proof (one_flaw _ _ b).
        pose proof (one_flaw _ _ c). pose proof (one_flaw _ _ d). clear one.
        destruct x, a' as (_ & _ & _ & later). pose proof (fewer_flaws _ _ _ _ later b).
        unfold flaws in *. cbn [weigh resting rows_of rows_with] in *. lia.
      - exists (total C), (total D). split; [lia|].
        destruct which; [left | right]; (split; [exists C | exists D]); rewrite ?is_support; (split; [easy | lia]).
    Qed.
  End Value.

  Notation solution := (ruled_solution n max_length max_lows min_length rest).
  Variable l : Z -> label.
  Hypothesis past : forall i, i < 0 -> l i <> P.

  Lemma same_least y t : solution l y t /\ ~ solution l y (t - 1) -> least_of (within l) y t.
  Proof.
    rewrite !plans_suffice by easy. intros [r no]. split; [easy|]. intros u r'.
    destruct (Z_le_dec t u); auto. destruct no. apply (upward _ _ (plans_exchange l) y u); auto; lia.
  Qed.

  Lemma ruled_convex q a b c :
    solution l (q - 1) a -> solution l q b /\ ~ solution l q (b - 1) -> solution l (q + 1) c -> 2 * b <= a + c.
  Proof.
    intros A B%same_least C. rewrite plans_suffice in A, C by easy.
    exact (midpoint _ _ (plans_exchange l) _ _ _ _ A B C).
  Qed.

  Lemma ruled_tangent y t price : solution l y t /\ ~ solution l y (t - 1) -> is_slope (solution l) y t price ->
    forall q u, solution l q u -> t + price * y <= u + price * q.
  Proof.
    intros L%same_least. unfold is_slope. setoid_rewrite (fun y z => plans_suffice l y z past).
    now apply (slope_is_tangent _ _ (plans_exchange l)).
  Qed.

  Lemma ruled_price_lemma i v y z t : l i = U -> 0 <= i < n -> solution l y t /\ ~ solution l y (t - 1) ->
    ~ solution (fixed l i v) y z <-> exists price, is_slope (solution l) y t price
      /\ forall q u, solution (fixed l i v) q u -> z + price * y < u + price * q.
  Proof.
    intros ? ? L%same_least. assert (past' : forall j, j < 0 -> fixed l i v j <> P).
    { intros j ?. unfold fixed. destruct (Z.eqb_spec j i); [lia | auto]. }
    unfold is_slope. setoid_rewrite (fun y z => plans_suffice l y z past).
    setoid_rewrite (fun y z => plans_suffice _ y z past').
    apply (some_slope_refutes n); auto using plans_exchange. now apply supports_move.
  Qed.
End Ruled.
