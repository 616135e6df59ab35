(** What is proved, in the terms of Definitions.v. The other files are the means. *)
From Focus Require Import Prices Band Ruled.

Section Focus.
  Variables (n max_length max_lows : Z) (labels : Z -> label).
  Hypothesis sane : 0 <= n /\ 1 <= max_length /\ 0 <= max_lows.

  Notation solution := (solution n max_length max_lows).
  Notation g_is := (g_is n max_length max_lows).
  (** Intervals that hold every P, of which each is short enough and has few enough N. *)
  Notation loose_cover l := (is_plan (focus n max_length max_lows l)).

  Let same := loose_is_enough n max_length max_lows sane.
  Let same_g := least_is_g n max_length max_lows sane.

  Theorem loose_covers_suffice y z :
    solution labels y z <-> exists c, loose_cover labels c /\ size c = y /\ total c <= z.
  Proof. apply same. Qed.

  Theorem exchange_lemma A B : loose_cover labels A -> loose_cover labels B ->
    loose_cover labels (meet A B) /\ loose_cover labels (join A B)
    /\ total (meet A B) + total (join A B) = total A + total B.
  Proof. intros a b. apply and_assoc. split; [now apply exchange | apply totals]. Qed.

  Theorem g_exists y z : solution labels y z -> exists t, g_is labels y t.
  Proof. rewrite same. intro R. apply least_exists in R as (t & ?); auto. exists t. now apply same_g. Qed.

  Theorem g_is_convex q a b c :
    g_is labels (q - 1) a -> g_is labels q b -> g_is labels (q + 1) c -> 2 * b <= a + c.
  Proof. rewrite !same_g. intros [A _] B [C _]. exact (convex _ _ _ _ _ _ _ _ A B C). Qed.

  (** What explanations rest on: a total below g(y) is refuted at one price. *)
  Theorem one_price_refutes y t : g_is labels y t ->
    exists price, 0 <= price /\ forall q u, solution labels q u -> t + price * y <= u + price * q.
  Proof. setoid_rewrite same. rewrite same_g. now apply some_price_refutes. Qed.

  Variables (i : Z) (is_high : bool).
  Hypotheses (open : labels i = U) (within : 0 <= i < n).
  Notation decided := (fixed labels i is_high).

  Theorem a_value_costs_one_of_each y z : solution labels y z -> solution decided (y + 1) (z + 1).
  Proof. rewrite !same. now apply one_more. Qed.

  (** The last line says that the value's regret at that price is above z - g(y). *)
  Theorem the_price_lemma y z t : g_is labels y t ->
    ~ solution decided y z <-> exists price,
      ((forall u, solution labels (y + 1) u -> t <= u + price)
       /\ (forall u, solution labels (y - 1) u -> t + price <= u))
      /\ forall q u, solution decided q u -> z + price * y < u + price * q.
  Proof. setoid_rewrite same. rewrite same_g. now apply price_lemma. Qed.

  Theorem one_price_decides_at_the_greedy_count y z : (forall t, ~ solution labels (y - 1) t) -> z <= n ->
    solution decided y z <-> exists q u, solution decided q u /\ u + (n + 1) * q <= z + (n + 1) * y.
  Proof. setoid_rewrite same. now apply at_the_greedy_count. Qed.

  Theorem the_band_is_enough A z : loose_cover labels A -> g_is labels (size A) (total A) ->
    solution decided (size A) z ->
    exists C, loose_cover decided C /\ size C = size A /\ total C <= z /\ (interlace A C \/ interlace C A).
  Proof.
    rewrite same, same_g. intros a [_ best] (C & c & len & ?). unfold size in len.
    destruct (band _ _ _ _ _ is_high sane open within A a) with (C := C) as (D & (? & ? & ?) & ?);
      [| easy | lia |].
    - intros d ? ?. apply best. exists d. unfold size, total. split; [easy | lia].
    - exists D. unfold size, total in *. repeat split; auto; lia.
  Qed.
End Focus.

Section WithRules.
  Variables (n max_length max_lows min_length rest : Z) (labels : Z -> label).
  Hypothesis sane : 0 <= n /\ 0 <= max_lows /\ 1 <= min_length /\ 0 <= rest.
  Hypothesis nothing_before : forall i, i < 0 -> labels i <> P.

  Notation solution := (ruled_solution n max_length max_lows min_length rest).
  Notation g_is q t := (solution labels q t /\ ~ solution labels q (t - 1)).
  Notation is_a_slope y t price := ((forall u, solution labels (y + 1) u -> t <= u + price)
                                    /\ (forall u, solution labels (y - 1) u -> t + price <= u)).

  Theorem g_is_convex_under_the_rules q a b c :
    solution labels (q - 1) a -> g_is q b -> solution labels (q + 1) c -> 2 * b <= a + c.
  Proof. now apply ruled_convex. Qed.

  (** So a priced pass at either slope gives g(y). *)
  Theorem a_slope_is_a_tangent_under_the_rules y t price : g_is y t -> is_a_slope y t price ->
    forall q u, solution labels q u -> t + price * y <= u + price * q.
  Proof. now apply ruled_tangent. Qed.

  Theorem the_price_lemma_under_the_rules i is_high y z t : labels i = U -> 0 <= i < n -> g_is y t ->
    ~ solution (fixed labels i is_high) y z <-> exists price, is_a_slope y t price
      /\ forall q u, solution (fixed labels i is_high) q u -> z + price * y < u + price * q.
  Proof. now apply ruled_price_lemma. Qed.
End WithRules.

Section Tariffs.
  Variables (r : rules) (price rent penalty : Z -> Z).
  Hypotheses (length : 0 <= rows r) (lengths : 0 <= shortest r) (rests : 0 <= resting r).

  Notation cost_of := (cost r price rent penalty (- resting r)).
  Definition least_cost (q t : Z) : Prop :=
    (exists c, is_plan r c /\ size c = q /\ cost_of c = t)
    /\ forall c, is_plan r c -> size c = q -> t <= cost_of c.

  Let up_to (f : Z -> Z) : Z -> Z := sum f (- resting r).
  Let net (s e : Z) : Z := (up_to rent e - up_to penalty e) - (up_to rent s - up_to penalty s - price s).

  Lemma cost_by_endpoints c : is_plan r c -> cost_of c = up_to penalty (rows r) + weigh net c.
  Proof.
    assert (H : forall f, - resting r <= f <= rows r -> obeys r f c ->
      cost r price rent penalty f c = up_to penalty (rows r) - up_to penalty f + weigh net c).
    { induction c as [|[s e] c IH]; intros f ?; simpl.
      - unfold up_to. rewrite (sum_split penalty (- resting r) f (rows r)); lia.
      - intros (? & _ & (? & ? & ? & _) & rest). rewrite (IH e) by (auto; lia). unfold net at 2, up_to.
        rewrite (sum_split penalty (- resting r) f s), (sum_split rent (- resting r) s e); lia. }
    intro. rewrite H by (auto; lia). unfold up_to at 2. rewrite sum_empty; lia.
  Qed.

  (** Plans of two counts give plans of the next counts between them, at the same cost in all. *)
  Theorem rentals_transfer A B : is_plan r A -> is_plan r B -> size B < size A ->
    exists C D, is_plan r C /\ is_plan r D /\ size C = size A - 1 /\ size D = size B + 1
      /\ cost_of C + cost_of D = cost_of A + cost_of B.
  Proof.
    intros a b more. pose proof (size_nonneg B).
    destruct A as [|[s e] A]; [change (size []) with 0 in more; lia|].
    destruct (shifted_exchange r lengths rests _ _ _ a b), (sizes A B).
    pose proof (weights net A B (by_endpoints _ _)). exists (meet A B), ((s, e) :: join A B).
    rewrite !cost_by_endpoints, !size_cons in * by easy. cbn [weigh]. do 2 (split; [easy|]). lia.
  Qed.

  Theorem the_least_cost_is_convex q a b c :
    least_cost (q - 1) a -> least_cost q b -> least_cost (q + 1) c -> 2 * b <= a + c.
  Proof.
    intros [(B & pb & ? & ?) _] [_ least] [(A & pa & ? & ?) _].
    destruct (rentals_transfer A B pa pb) as (C & D & pc & pd & ? & ? & ?); [lia|].
    apply least in pc, pd; lia.
  Qed.
End Tariffs.
