(** The price lemma. *)
From Focus Require Export Supports.

Section Prices.
  Variables n max_length max_lows : Z.
  Hypothesis sane : 0 <= n /\ 1 <= max_length /\ 0 <= max_lows.

  Notation loose := (loose n max_length max_lows).
  Notation least := (least n max_length max_lows).

  (** From g(y) - g(y + 1) to g(y - 1) - g(y), where g(y) = t. *)
  Definition between_slopes (l : Z -> label) (y t price : Z) : Prop :=
    (forall u, loose l (y + 1) u -> t <= u + price) /\ (forall u, loose l (y - 1) u -> t + price <= u).

  Lemma next_exists l y t : least l y t -> exists u, least l (y + 1) u /\ u <= t.
  Proof.
    intros [R _]. assert (R' : loose l (y + 1) t) by (apply (pad _ _ _ sane l y t); auto; lia).
    destruct (least_exists _ _ _ sane _ _ _ R') as (u & L). exists u. split; auto. now apply L.
  Qed.

  Lemma slope_after l y t u : least l y t -> least l (y + 1) u -> between_slopes l y t (t - u).
  Proof.
    intros L [R M]. split; intros a Ra; [apply M in Ra | pose proof (convex _ _ _ _ _ _ _ _ Ra L R)]; lia.
  Qed.

  Lemma some_price_refutes l y t : least l y t ->
    exists price, 0 <= price /\ forall q u, loose l q u -> t + price * y <= u + price * q.
  Proof.
    intro L. destruct (next_exists _ _ _ L) as (u & next & ?), (slope_after _ _ _ _ L next).
    exists (t - u). split; [lia|]. now apply loose_tangent.
  Qed.

  Variables (l : Z -> label) (i : Z) (v : bool).
  Hypotheses (open : l i = U) (within : 0 <= i < n).
  Notation l' := (fixed l i v).

  Lemma middle y t t' a b : least l y t -> least l' y t' ->
    loose l' (y + 1) a /\ loose l (y - 1) b \/ loose l (y + 1) a /\ loose l' (y - 1) b -> t + t' <= a + b.
  Proof.
    intros [_ L] [_ L'] H.
    destruct (support_transfer _ _ _ _ _ sane open within _ _ _ _ _ H) as (u & u' & ? & R); [lia|].
    rewrite Z.add_simpl_r, Z.sub_add in R.
    destruct R as [[x x']|[x' x]]; apply L' in x; apply L in x'; lia.
  Qed.

  Lemma price_lemma y t z : least l y t ->
    ~ loose l' y z <->
    exists price, between_slopes l y t price /\ forall q u, loose l' q u -> z + price * y < u + price * q.
  Proof.
    intro L. split; [intro no | intros (price & _ & H) R; apply H in R; lia].
    destruct (next_exists _ _ _ L) as (t1 & L1 & ?), (slope_after _ _ _ _ L L1) as [after before].
    destruct (least_or_none _ _ _ sane l' y) as [(t' & L')|never].
    - destruct (next_exists _ _ _ L') as (t1' & L1' & ?), (slope_after _ _ _ _ L' L1') as [after' before'].
      assert (z < t').
      { destruct (Z_lt_dec z t'); auto. destruct no. apply (pad _ _ _ sane _ y t'); [apply L' | lia..]. }
      exists (Z.max (t - t1) (t' - t1')). split; [split|].
      + intros u R. apply after in R. lia.
      + intros u R. pose proof (middle y t t' t1' u L L' (or_introl (conj (proj1 L1') R))).
        apply before in R. lia.
      + intros q u R. apply (loose_tangent _ _ _ _ y t' (Z.max (t - t1) (t' - t1')) L') in R; [lia | |].
        * intros a Ra. apply after' in Ra. lia.
        * intros a Ra. pose proof (middle y t t' t1 a L L' (or_intror (conj (proj1 L1) Ra))).
          apply before' in Ra. lia.
    - (* Then y is the greedy count, and every support has more intervals. *)
      exists (Z.max (t - t1) (z + 1)). split; [split|].
      + intros u R. apply after in R. lia.
      + intros u R. apply (one_more _ _ _ _ _ sane open within v) in R. rewrite Z.sub_add in R.
        now apply never in R.
      + intros q u R. destruct (Z_le_dec q y).
        * destruct (never u). apply (pad _ _ _ sane _ q u); auto; lia.
        * apply loose_nonneg in R; auto. nia.
  Qed.

  Lemma at_the_greedy_count y z : (forall t, ~ loose l (y - 1) t) -> z <= n ->
    loose l' y z <-> exists q u, loose l' q u /\ u + (n + 1) * q <= z + (n + 1) * y.
  Proof.
    intros fewest ?. split; [intro; exists y, z; split; [easy | lia] | intros (q & u & R & ?)].
    destruct (Z_lt_dec q y).
    - destruct (fewest u). apply (pad _ _ _ sane _ q u); [|lia..].
      now apply (support_is_loose _ _ _ _ _ sane open within v).
    - pose proof (loose_nonneg _ _ _ sane _ _ _ R). assert (q = y) by nia. subst q.
      apply (pad _ _ _ sane _ y u); auto; lia.
  Qed.
End Prices.
