(** A value that has a support has one, as short, within one interval of any best cover. *)
From Focus Require Export Supports.

Definition item (c : list interval) (q : nat) : interval := nth q c (0, 0).
Definition before (a b : interval) : Prop := fst a <= fst b /\ snd a <= snd b.

(** Each interval of A is at or before that of C, which is at or before the next one of A. *)
Definition interlace (A C : list interval) : Prop :=
  forall q, (q < length A)%nat ->
    before (item A q) (item C q) /\ ((S q < length A)%nat -> before (item C q) (item A (S q))).

Lemma item_meet A : forall B q, (q < length B)%nat ->
  item (meet A B) q = if (q <? length A)%nat then lower (item A q) (item B q) else item B q.
Proof.
  induction A as [|a A IH]; intros [|b B] [|q]; simpl; try easy. intro. apply (IH B q). lia.
Qed.

Lemma item_join A : forall B q, (q < length A)%nat -> (q < length B)%nat ->
  item (join A B) q = upper (item A q) (item B q).
Proof.
  induction A as [|a A IH]; intros [|b B] [|q]; simpl; try easy. intros. apply (IH B q); lia.
Qed.

Lemma item_next a A q : item (a :: A) (S q) = item A q.
Proof. easy. Qed.

Section Band.
  Variables (n max_length max_lows : Z) (l : Z -> label) (i : Z) (v : bool).
  Hypotheses (sane : 0 <= n /\ 1 <= max_length /\ 0 <= max_lows) (open : l i = U) (within : 0 <= i < n).

  Notation covers := (is_plan (focus n max_length max_lows l)).
  Notation support := (is_plan (focus n max_length max_lows (fixed l i v))).

  Lemma sorted c : covers c -> forall q, (S q < length c)%nat -> before (item c q) (item c (S q)).
  Proof.
    unfold is_plan. generalize (- resting (focus n max_length max_lows l)).
    induction c as [|[s e] c IH]; intros f H [|q] ?; try easy.
    - destruct c as [|[s' e'] c]; [simpl in *; lia|]. unfold focus in H. rewrite !unfold_step in H by easy.
      unfold before. simpl. lia.
    - destruct H as (_ & _ & _ & rest). apply (IH e rest q). simpl in *. lia.
  Qed.

  Variable A : list interval.
  Hypotheses (base : covers A) (best : forall c, covers c -> length c = length A -> total A <= total c).

  Definition improves (C C' : list interval) : Prop :=
    support C' /\ length C' = length A /\ total C' <= total C.
  Definition has_one_in_band (C : list interval) : Prop :=
    exists C', improves C C' /\ (interlace A C' \/ interlace C' A).

  Lemma via C D : improves C D -> has_one_in_band D -> has_one_in_band C.
  Proof. intros (_ & _ & ?) (E & (? & ? & ?) & ?). exists E. repeat split; auto. lia. Qed.

  Lemma shift C x X Y : support C -> length C = length A -> (x :: X, Y) = (A, C) \/ (x :: X, Y) = (C, A) ->
    improves C (meet X Y) \/ improves C (x :: join X Y).
  Proof.
    intros sup ? H. pose proof (support_covers _ _ _ _ _ sane open within v C sup).
    assert (covers (x :: X) /\ covers Y /\ (support (x :: X) \/ support Y) /\ S (length X) = length A
      /\ length Y = length A /\ total (x :: X) + total Y = total A + total C) as (a & b & one & ? & ? & ?).
    { change (S (length X)) with (length (x :: X)).
      destruct H as [H|H]; apply pair_equal_spec in H as [-> ->]; do 3 (split; auto); lia. }
    clear H. destruct (support_shift _ _ _ _ _ sane open within v _ _ _ a b one) as (m & j & which).
    destruct (sizes X Y). unfold size in *. pose proof (totals X Y).
    apply best in m, j; try (cbn [length]; lia). destruct x. unfold improves, total in *. cbn [length weigh] in *.
    destruct which; [left | right]; (split; [easy | lia]).
  Qed.

  Ltac compare := unfold before, lower, upper in *; cbn [fst snd length] in *; lia.

  (** Each exchange ends in the band, or makes one more interval that of A. *)
  Lemma late k : forall C, support C -> length C = length A ->
    (forall q, (q < length A)%nat -> before (item A q) (item C q)) ->
    (forall q, (q + k < length A)%nat -> before (item C q) (item A q)) -> has_one_in_band C.
  Proof.
    pose proof (sorted A base) as rising. induction k as [|k IH]; intros C sup len later same.
    - exists C. split; [repeat split; auto; lia|]. left. intros q ?.
      specialize (later q). specialize (same q). specialize (rising q). compare.
    - assert (A = [] \/ exists a X, A = a :: X) as [E|(a & X & E)] by (destruct A; eauto).
      { apply IH; auto. rewrite E. simpl. lia. }
      assert (next : forall q, item X q = item A (S q)) by (now rewrite E).
      assert (S (length X) = length A) by (now rewrite E).
      destruct (shift C a X C sup len) as [G|G]; [left; now rewrite E | |].
      + exists (meet X C). split; auto. left. intros q ?. rewrite item_meet, next by lia.
        specialize (later q). specialize (rising q). destruct (Nat.ltb_spec q (length X)); compare.
      + apply (via _ _ G). destruct G as (? & ? & _). apply IH; auto; intros [|q] ?.
        1, 3: rewrite E; unfold before, item; simpl; lia.
        all: rewrite item_next, item_join, next by lia; specialize (same q); specialize (rising q); compare.
  Qed.

  Lemma early k : forall C, support C -> length C = length A ->
    (forall q, (q < length A)%nat -> before (item C q) (item A q)) ->
    (forall q, (k <= q < length A)%nat -> before (item A q) (item C q)) -> has_one_in_band C.
  Proof.
    pose proof (sorted A base) as rising. induction k as [|k IH]; intros C sup len earlier same.
    - exists C. split; [repeat split; auto; lia|]. right. intros q ?.
      specialize (earlier q). specialize (same (S q)). specialize (rising q). compare.
    - destruct C as [|c X] eqn:E; [apply IH; auto; simpl in *; lia|]. rewrite <- E in *.
      assert (next : forall q, item X q = item C (S q)) by (now rewrite E).
      assert (S (length X) = length A) by (now rewrite <- len, E).
      destruct (shift C c X A sup len) as [G|G]; [right; now rewrite E | |].
      + apply (via _ _ G). destruct G as (? & ? & _). apply IH; auto; intros q ?.
        all: rewrite item_meet, next by lia; specialize (same (S q)); specialize (rising q);
          destruct (Nat.ltb_spec q (length X)); compare.
      + exists (c :: join X A). split; auto. destruct G as (_ & len' & _). right. intro q. rewrite len'.
        intro. split; [destruct q as [|q] | intro].
        * specialize (earlier O). rewrite E in earlier. now apply earlier.
        * rewrite item_next, item_join, next by lia. specialize (earlier (S q)). specialize (rising q). compare.
        * rewrite item_next, item_join by lia. compare.
  Qed.

  Lemma band C : support C -> length C = length A -> has_one_in_band C.
  Proof.
    intros sup len. pose proof (support_covers _ _ _ _ _ sane open within v C sup) as c.
    destruct (support_exchange _ _ _ _ _ sane open within v A C base c) as (m & j & which); auto.
    destruct (sizes A C). unfold size in *. pose proof (totals A C). apply best in m, j; try lia.
    destruct which.
    - apply (via _ (meet A C)); [split; [easy | lia]|]. apply (early (length A)); auto; try lia.
      intros q ?. rewrite item_meet by lia. destruct (Nat.ltb_spec q (length A)); compare.
    - apply (via _ (join A C)); [split; [easy | lia]|]. apply (late (length A)); auto; try lia.
      intros q ?. rewrite item_join by lia. compare.
  Qed.
End Band.
