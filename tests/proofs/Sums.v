(** Sums and searches over ranges of positions. *)
From Focus Require Export Definitions.
From Coq Require Export ZifyBool.

Lemma range_ind (a : Z) (Q : Z -> Prop) :
  (forall b, b <= a -> Q b) -> (forall b, a <= b -> Q b -> Q (b + 1)) -> forall b, Q b.
Proof.
  intros base step b. destruct (Z_le_dec a b) as [H|H]; [|apply base; lia].
  revert b H. apply Z.le_ind; [now intros ? ? -> | apply base; lia | exact step].
Qed.

Lemma sum_empty f a b : b <= a -> sum f a b = 0.
Proof. intro. unfold sum. now replace (Z.to_nat (b - a)) with O by lia. Qed.

Lemma sum_last f a b : a <= b -> sum f a (b + 1) = sum f a b + f b.
Proof.
  assert (H : forall k a, sum_from f a (S k) = sum_from f a k + f (a + Z.of_nat k)).
  { induction k as [|k IH]; intro x; [simpl; rewrite !Z.add_0_r; lia|].
    change (sum_from f x (S (S k))) with (f x + sum_from f (x + 1) (S k)).
    rewrite IH. replace (x + Z.of_nat (S k)) with (x + 1 + Z.of_nat k) by lia. simpl; lia. }
  intro. unfold sum. replace (Z.to_nat (b + 1 - a)) with (S (Z.to_nat (b - a))) by lia.
  rewrite H. do 2 f_equal. lia.
Qed.

Lemma sum_split f a b c : a <= b <= c -> sum f a c = sum f a b + sum f b c.
Proof.
  induction c as [c|c ? IH] using (range_ind b); intro.
  - replace c with b by lia. rewrite (sum_empty f b b); lia.
  - rewrite !sum_last, IH; lia.
Qed.

Lemma count_split f a b c : a <= b <= c -> count f a c = count f a b + count f b c.
Proof. apply sum_split. Qed.

Lemma count_le f g a b :
  (forall i, a <= i < b -> f i = true -> g i = true) -> 0 <= count f a b <= count g a b.
Proof.
  unfold count. induction b as [b|b ? IH] using (range_ind a); intro sub.
  - rewrite !sum_empty; lia.
  - rewrite !sum_last by lia. specialize (IH ltac:(intros; apply sub; auto; lia)).
    specialize (sub b ltac:(lia)). destruct (f b), (g b); simpl; lia.
Qed.

Lemma count_nonneg f a b : 0 <= count f a b.
Proof. now apply (count_le f f). Qed.

Lemma count_within f a b a' b' : a <= a' -> b' <= b -> count f a' b' <= count f a b.
Proof.
  intros. destruct (Z_le_dec a' b').
  - rewrite (count_split f a a' b), (count_split f a' b' b) by lia.
    pose proof (count_nonneg f a a'). pose proof (count_nonneg f b' b). lia.
  - unfold count at 1. rewrite sum_empty by lia. apply count_nonneg.
Qed.

Lemma count_none f a b : count f a b = 0 <-> none f a b.
Proof.
  induction b as [b|b ? IH] using (range_ind a).
  - unfold count, none. rewrite sum_empty by lia. split; [lia | easy].
  - pose proof (count_nonneg f a b). unfold count, none in *. rewrite sum_last by lia. split.
    + intros E i ?. destruct (f b) eqn:last; simpl in E; [lia|].
      destruct (Z.eq_dec i b) as [->|]; [easy | apply IH; lia].
    + intro all. rewrite (all b), (proj2 IH) by (intros; try apply all; lia). easy.
Qed.

Lemma none_dec f a b : none f a b \/ ~ none f a b.
Proof. rewrite <- count_none. lia. Qed.

Lemma search (Q : Z -> Prop) a b :
  (forall i, Q i \/ ~ Q i) -> (exists i, Q i) \/ forall i, a <= i < b -> ~ Q i.
Proof.
  intro dec. induction b as [b|b ? [|IH]] using (range_ind a); [right; lia | now left |].
  destruct (dec b); [eauto|]. right. intros i ?.
  destruct (Z.eq_dec i b) as [->|]; [easy | apply IH; lia].
Qed.

(** Closes a goal about position i from every fact about ranges. *)
Ltac at_position i :=
  repeat match goal with H : none _ _ _ |- _ => specialize (H i) end; try lia.
Ltac ranges := let i := fresh "i" in intros i ?; at_position i.
