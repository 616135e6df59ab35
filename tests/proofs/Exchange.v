(** The exchange lemma and what follows from it, under any rules. *)
From Focus Require Export Sums.

Definition lower (a b : interval) : interval := (Z.min (fst a) (fst b), Z.min (snd a) (snd b)).
Definition upper (a b : interval) : interval := (Z.max (fst a) (fst b), Z.max (snd a) (snd b)).

(** The shorter list counts as padded with intervals beyond the end. *)
Fixpoint meet (A B : list interval) : list interval :=
  match A, B with
  | a :: A', b :: B' => lower a b :: meet A' B'
  | [], _ => B
  | _, [] => A
  end.
Fixpoint join (A B : list interval) : list interval :=
  match A, B with a :: A', b :: B' => upper a b :: join A' B' | _, _ => [] end.

Lemma size_cons a A : size (a :: A) = size A + 1.
Proof. unfold size. simpl length. lia. Qed.

Lemma size_nonneg A : 0 <= size A.
Proof. unfold size. lia. Qed.

Lemma sizes A B : size (meet A B) = Z.max (size A) (size B) /\ size (join A B) = Z.min (size A) (size B).
Proof.
  unfold size. revert B. induction A as [|a A IH]; intros [|b B]; cbn [meet join length]; try lia.
  specialize (IH B). lia.
Qed.

(** A weight that is a sum over endpoints, as the total is. *)
Definition separable (w : Z -> Z -> Z) : Prop :=
  forall s e s' e', w (Z.min s s') (Z.min e e') + w (Z.max s s') (Z.max e e') = w s e + w s' e'.

Lemma by_endpoints F G : separable (fun s e => F e - G s).
Proof.
  intros s e s' e'.
  destruct (Z.min_spec s s') as [[? ->]|[? ->]], (Z.max_spec s s') as [[? ->]|[? ->]],
    (Z.min_spec e e') as [[? ->]|[? ->]], (Z.max_spec e e') as [[? ->]|[? ->]]; lia.
Qed.

Lemma weights w A B : separable w -> weigh w (meet A B) + weigh w (join A B) = weigh w A + weigh w B.
Proof.
  intro H. revert B. induction A as [|[s e] A IH]; intros [|[s' e'] B]; simpl; try lia.
  specialize (IH B). specialize (H s e s' e'). lia.
Qed.

Lemma totals A B : total (meet A B) + total (join A B) = total A + total B.
Proof. apply weights, (by_endpoints (fun e => e) (fun s => s)). Qed.

Section Rules.
  Variable r : rules.
  Hypotheses (lengths : 0 <= shortest r) (rests : 0 <= resting r).

  Lemma rental_within s e s' e' :
    is_rental r s e -> s <= s' -> e' <= e -> shortest r <= e' - s' -> is_rental r s' e'.
  Proof.
    intros (? & ? & ? & ? & ?) ? ? ?. pose proof (count_within (idle r) s e s' e').
    repeat split; try lia. ranges.
  Qed.

  Lemma rentals s e s' e' : is_rental r s e -> is_rental r s' e' ->
    is_rental r (Z.min s s') (Z.min e e') /\ is_rental r (Z.max s s') (Z.max e e').
  Proof.
    intros a b. pose proof a as (_ & _ & ? & _). pose proof b as (_ & _ & ? & _). split.
    - destruct (Z_le_dec s s'); [apply (rental_within s e) | apply (rental_within s' e')]; auto; lia.
    - destruct (Z_le_dec e e'); [apply (rental_within s' e') | apply (rental_within s e)]; auto; lia.
  Qed.

  Lemma exchange_from A : forall B f f', obeys r f A -> obeys r f' B ->
    obeys r (Z.min f f') (meet A B) /\ obeys r (Z.max f f') (join A B).
  Proof.
    induction A as [|[s e] A IH]; intros [|[s' e'] B] f f'; simpl.
    - split; ranges.
    - intros ? (? & ? & b & ?). pose proof b as (_ & ? & ? & _).
      split; [split; [lia | split; [ranges | easy]] | ranges].
    - intros (? & ? & a & ?) ?. pose proof a as (_ & ? & ? & _).
      split; [split; [lia | split; [ranges | easy]] | ranges].
    - intros (? & ? & a & ?) (? & ? & b & ?).
      destruct (rentals _ _ _ _ a b), (IH B e e'); auto.
      split; (split; [lia | split; [ranges | easy]]).
  Qed.

  Lemma exchange A B : is_plan r A -> is_plan r B -> is_plan r (meet A B) /\ is_plan r (join A B).
  Proof.
    intros a b. pose proof (exchange_from _ _ _ _ a b) as H. now rewrite Z.min_id, Z.max_id in H.
  Qed.

  (** Pairing each interval of B with the next one of A moves an interval from A to B. *)
  Lemma shifted_exchange a A B :
    is_plan r (a :: A) -> is_plan r B -> is_plan r (meet A B) /\ is_plan r (a :: join A B).
  Proof.
    destruct a as [s e]. intros (? & ? & first & rest) b. pose proof first as (_ & _ & ? & _).
    destruct (exchange_from _ _ _ _ rest b) as [m j].
    rewrite Z.min_r in m by lia. rewrite Z.max_l in j by lia. now split.
  Qed.

  Variable w : Z -> Z -> Z.
  Hypothesis linear : separable w.

  (** Some plan of exactly q rentals weighs at most t. *)
  Definition reaches (q t : Z) : Prop := exists c, is_plan r c /\ size c = q /\ weigh w c <= t.

  Lemma transfer q t q' t' : reaches q t -> reaches q' t' -> q' < q ->
    exists u u', reaches (q - 1) u /\ reaches (q' + 1) u' /\ u + u' <= t + t'.
  Proof.
    intros (A & a & <- & ?) (B & b & <- & ?) more. pose proof (size_nonneg B).
    destruct A as [|[s e] A]; [change (size []) with 0 in more; lia|].
    destruct (shifted_exchange _ _ _ a b), (sizes A B). pose proof (weights w A B linear).
    rewrite size_cons in *. exists (weigh w (meet A B)), (weigh w ((s, e) :: join A B)).
    split; [exists (meet A B) | split; [exists ((s, e) :: join A B) | simpl in *; lia]];
      rewrite ?size_cons; (split; [easy | lia]).
  Qed.

  (** A count that is the best beside its two neighbours, at some price, is the best of all. *)
  Lemma tangent y t price :
    reaches y t -> (forall u, reaches y u -> t <= u) ->
    (forall u, reaches (y + 1) u -> t <= u + price) ->
    (forall u, reaches (y - 1) u -> t + price <= u) ->
    forall q u, reaches q u -> t + price * y <= u + price * q.
  Proof.
    intros base least next previous.
    assert (H : forall d q u, Z.abs (q - y) <= d -> reaches q u -> t + price * y <= u + price * q).
    { induction d as [d|d ? IH] using (range_ind 0); intros q u ? R.
      - replace q with y in * by lia. specialize (least u R). lia.
      - destruct (Z.lt_total q y) as [|[|]]; [| apply IH; auto; lia |].
        + destruct (transfer _ _ _ _ base R) as (a & b & Ra & Rb & ?); [lia|].
          specialize (previous a Ra). specialize (IH (q + 1) b ltac:(lia) Rb). lia.
        + destruct (transfer _ _ _ _ R base) as (a & b & Ra & Rb & ?); [lia|].
          specialize (next b Rb). specialize (IH (q - 1) a ltac:(lia) Ra). lia. }
    intros q u. apply (H (Z.abs (q - y))). lia.
  Qed.

  (** There are finitely many plans, so a search decides this without an axiom. *)
  Lemma reaches_dec q t : reaches q t \/ ~ reaches q t.
  Proof.
    set (Q k f t := exists c, obeys r f c /\ length c = k /\ weigh w c <= t).
    assert (H : forall k f t, Q k f t \/ ~ Q k f t).
    { induction k as [|k IH]; intros f u.
      - destruct (none_dec (needed r) f (rows r)), (Z_le_dec 0 u); [left; now exists [] | ..];
          right; intros ([|] & ? & ? & ?); easy.
      - set (first s e := f + resting r <= s /\ none (needed r) f s /\ is_rental r s e /\ Q k e (u - w s e)).
        assert (dec : forall s e, first s e \/ ~ first s e).
        { intros s e. unfold first, is_rental. rewrite <- !count_none.
          destruct (IH e (u - w s e)) as [yes|]; [|tauto].
          assert (same : Q k e (u - w s e) <-> 0 = 0) by tauto. rewrite same. lia. }
        destruct (search (fun s => exists e, first s e) 0 (rows r + 1)) as [(s & e & found)|missed].
        + intro s. destruct (search (first s) 0 (rows r + 1) (dec s)) as [|missed]; [now left|].
          right. intros (e & found). apply (missed e); auto. unfold first, is_rental in found. lia.
        + left. destruct found as (? & ? & ? & c & ? & ? & ?). exists ((s, e) :: c).
          simpl. split; [easy | lia].
        + right. intros ([|[s e] c] & O & ? & ?); [easy|]. destruct O as (? & ? & a & ?).
          apply (missed s); [unfold is_rental in a; lia|]. exists e. do 3 (split; [easy|]).
          exists c. simpl in *. split; [easy | lia]. }
    unfold reaches, size. destruct (Z_le_dec 0 q); [|right; intros (? & ? & ?); lia].
    destruct (H (Z.to_nat q) (- resting r) t) as [(c & ? & ?)|no].
    - left. exists c. split; [easy | lia].
    - right. intros (c & ? & ?). apply no. exists c. split; [easy | lia].
  Qed.
End Rules.
