(** The price lemma for any two sets of pairs (count, total) that exchange with each other. *)
From Focus Require Export Sums.

Definition pairs : Type := Z -> Z -> Prop.

Record exchanging (n : Z) (R : pairs) : Prop := {
  upward : forall q t q' t', R q t -> q <= q' -> t <= t' -> R q' t';
  bounded : forall q t, R q t -> 0 <= q /\ 0 <= t /\ R q n;
  decided : forall q t, R q t \/ ~ R q t;
  moves : forall q t q' t', R q t -> R q' t' -> q' < q ->
    exists u u', R (q - 1) u /\ R (q' + 1) u' /\ u + u' <= t + t'
}.

Definition least_of (R : pairs) (q t : Z) : Prop := R q t /\ forall u, R q u -> t <= u.

(** From g(y) - g(y + 1) to g(y - 1) - g(y), where g(y) = t. *)
Definition is_slope (R : pairs) (y t price : Z) : Prop :=
  (forall u, R (y + 1) u -> t <= u + price) /\ (forall u, R (y - 1) u -> t + price <= u).

Section One.
  Variables (n : Z) (R : pairs).
  Hypothesis E : exchanging n R.

  Lemma has_least q t : R q t -> exists u, least_of R q u.
  Proof.
    induction t as [t|t ? IH] using (range_ind (-1)); intro r; [apply (bounded _ _ E) in r; lia|].
    destruct (decided _ _ E q t) as [|no]; auto. exists (t + 1). split; auto.
    intros u ?. destruct (Z_le_dec (t + 1) u); auto. destruct no. apply (upward _ _ E q u); auto; lia.
  Qed.

  Lemma least_or_never q : (exists t, least_of R q t) \/ forall t, ~ R q t.
  Proof.
    destruct (decided _ _ E q n) as [r|no]; [left; eapply has_least, r|].
    right. intros t r. apply (bounded _ _ E) in r. tauto.
  Qed.

  Lemma midpoint q a b c : R (q - 1) a -> least_of R q b -> R (q + 1) c -> 2 * b <= a + c.
  Proof.
    intros A [_ B] C. destruct (moves _ _ E _ _ _ _ C A) as (u & u' & r & r' & ?); [lia|].
    rewrite Z.add_simpl_r in r. rewrite Z.sub_add in r'. apply B in r, r'. lia.
  Qed.

  Lemma slope_is_tangent y t price : least_of R y t -> is_slope R y t price ->
    forall q u, R q u -> t + price * y <= u + price * q.
  Proof.
    intros [base least] [next previous].
    assert (H : forall d q u, Z.abs (q - y) <= d -> R q u -> t + price * y <= u + price * q).
    { induction d as [d|d ? IH] using (range_ind 0); intros q u ? r.
      - replace q with y in * by lia. specialize (least u r). lia.
      - destruct (Z.lt_total q y) as [|[|]]; [| apply IH; auto; lia |].
        + destruct (moves _ _ E _ _ _ _ base r) as (a & b & ra & rb & ?); [lia|].
          specialize (previous a ra). specialize (IH (q + 1) b ltac:(lia) rb). lia.
        + destruct (moves _ _ E _ _ _ _ r base) as (a & b & ra & rb & ?); [lia|].
          specialize (next b rb). specialize (IH (q - 1) a ltac:(lia) ra). lia. }
    intros q u. apply (H (Z.abs (q - y))). lia.
  Qed.

  Lemma next_slope y t : least_of R y t -> exists u, least_of R (y + 1) u /\ u <= t /\ is_slope R y t (t - u).
  Proof.
    intro L. assert (r : R (y + 1) t) by (apply (upward _ _ E y t); [apply L | lia..]).
    destruct (has_least _ _ r) as (u & next & M). exists u. repeat split; auto.
    - intros a ra. apply M in ra. lia.
    - intros a ra. pose proof (midpoint _ _ _ _ ra L next). lia.
  Qed.
End One.

Section Two.
  (** All covers, and those that support one value. *)
  Variables (n : Z) (R R' : pairs).
  Hypotheses (E : exchanging n R) (E' : exchanging n R').
  Hypothesis mixed : forall q t q' t', R' q t /\ R q' t' \/ R q t /\ R' q' t' -> q' < q ->
    exists u u', u + u' <= t + t' /\ (R' (q - 1) u /\ R (q' + 1) u' \/ R (q - 1) u /\ R' (q' + 1) u').

  Lemma across y t t' a b : least_of R y t -> least_of R' y t' ->
    R' (y + 1) a /\ R (y - 1) b \/ R (y + 1) a /\ R' (y - 1) b -> t + t' <= a + b.
  Proof.
    intros [_ L] [_ L'] H. destruct (mixed _ _ _ _ H) as (u & u' & ? & r); [lia|].
    rewrite Z.add_simpl_r, Z.sub_add in r.
    destruct r as [[x x']|[x' x]]; apply L' in x; apply L in x'; lia.
  Qed.

  (** A support has at most one interval more than the fewest. *)
  Lemma near y b : R (y - 1) b -> forall q u, R' q u -> exists v, R' y v.
  Proof.
    intro few. induction q as [q|q ? IH] using (range_ind y); intros u r.
    - exists u. apply (upward _ _ E' q u); auto; lia.
    - destruct (mixed _ _ _ _ (or_introl (conj r few))) as (a & c & _ & [[x _]|[_ x]]); [lia | |].
      + rewrite Z.add_simpl_r in x. eauto.
      + rewrite Z.sub_add in x. eauto.
  Qed.

  Lemma some_slope_refutes y t z : least_of R y t ->
    ~ R' y z <-> exists price, is_slope R y t price /\ forall q u, R' q u -> z + price * y < u + price * q.
  Proof.
    intro L. split; [intro no | intros (price & _ & H) r; apply H in r; lia].
    destruct (next_slope _ _ E _ _ L) as (t1 & L1 & ? & after & before).
    destruct (least_or_never _ _ E' y) as [(t' & L')|never].
    - destruct (next_slope _ _ E' _ _ L') as (t1' & L1' & ? & after' & before').
      assert (z < t').
      { destruct (Z_lt_dec z t'); auto. destruct no. apply (upward _ _ E' y t'); [apply L' | lia..]. }
      exists (Z.max (t - t1) (t' - t1')). split; [split|].
      + intros u r. apply after in r. lia.
      + intros u r. pose proof (across y t t' t1' u L L' (or_introl (conj (proj1 L1') r))).
        apply before in r. lia.
      + intros q u r. apply (slope_is_tangent _ _ E' y t' (Z.max (t - t1) (t' - t1')) L') in r; [lia | split].
        * intros a ra. apply after' in ra. lia.
        * intros a ra. pose proof (across y t t' t1 a L L' (or_intror (conj (proj1 L1) ra))).
          apply before' in ra. lia.
    - destruct (least_or_never _ _ E (y - 1)) as [(b & few & _)|fewest].
      + exists (t - t1). split; [easy|]. intros q u r. destruct (near _ _ few _ _ r) as (v & r').
        now apply never in r'.
      + exists (Z.max (t - t1) (z + 1)). split; [split|].
        * intros u r. apply after in r. lia.
        * intros u r. now apply fewest in r.
        * intros q u r. destruct (Z_le_dec q y).
          -- destruct (never u). apply (upward _ _ E' q u); auto; lia.
          -- apply (bounded _ _ E') in r. nia.
  Qed.
End Two.
