(** Covers that support one value of one variable, and how they exchange with the others. *)
From Focus Require Export Covers.

Section Supports.
  Variables (n max_length max_lows : Z) (l : Z -> label) (i : Z).
  Hypotheses (sane : 0 <= n /\ 1 <= max_length /\ 0 <= max_lows) (open : l i = U) (within : 0 <= i < n).

  Notation rules_of := (focus n max_length max_lows).
  Notation loose := (loose n max_length max_lows).
  Notation lows := (count (fun j => is_N (l j))).

  Lemma fixed_P v j : is_P (fixed l i v j) = is_P (l j) || (j =? i) && v.
  Proof. unfold fixed. destruct (Z.eqb_spec j i) as [->|]; [rewrite open; now destruct v | lia]. Qed.

  Lemma fixed_N v j : is_N (fixed l i v j) = is_N (l j) || (j =? i) && negb v.
  Proof. unfold fixed. destruct (Z.eqb_spec j i) as [->|]; [rewrite open; now destruct v | lia]. Qed.

  Lemma fixed_lows v s e :
    count (fun j => is_N (fixed l i v j)) s e = lows s e + if v then 0 else inside i s e.
  Proof.
    unfold count, inside. induction e as [e|e ? IH] using (range_ind s).
    - rewrite !sum_empty by lia. destruct v; lia.
    - rewrite !sum_last, IH, fixed_N by lia.
      destruct (Z.eqb_spec e i) as [->|]; [rewrite open; change (is_N U) with false|]; destruct v; lia.
  Qed.

  Lemma fixed_none v a b : none (fun j => is_P (fixed l i v j)) a b <->
    none (fun j => is_P (l j)) a b /\ (v = true -> ~ a <= i < b).
  Proof.
    split.
    - intro H. split; [intro j; specialize (H j) | specialize (H i)]; cbv beta in *; rewrite fixed_P in H; lia.
    - intros [H ?] j. specialize (H j). cbv beta in *. rewrite fixed_P. lia.
  Qed.

  (** A cover supports "high" unless it misses i, and "low" unless i is in an interval that is full. *)
  Definition flaw (v : bool) (s e : Z) : Z :=
    if v then - inside i s e else Z.b2z ((s <=? i) && (i <? e) && (max_lows <=? lows s e)).
  Definition flaws (v : bool) (f : Z) (c : list interval) : Z := Z.b2z (v && (f <=? i)) + weigh (flaw v) c.

  Lemma at_most_one_flaw v c : forall f, obeys (rules_of l) f c -> 0 <= flaws v f c <= Z.b2z (f <=? i).
  Proof.
    unfold flaws, focus. induction c as [|[s e] c IH]; intro f; [simpl; lia|].
    rewrite unfold_step by easy. intros (? & _ & rest). specialize (IH e rest).
    cbn [weigh]. unfold flaw at 1 3, inside. destruct v; lia.
  Qed.

  Lemma supports v c : forall f,
    obeys (rules_of (fixed l i v)) f c <-> obeys (rules_of l) f c /\ flaws v f c = 0.
  Proof.
    induction c as [|[s e] c IH]; intro f.
    - unfold flaws. simpl. rewrite fixed_none. intuition lia.
    - pose proof (at_most_one_flaw v c e) as bound. unfold focus, flaws in *.
      rewrite !unfold_step, IH, fixed_none, fixed_lows by easy. cbn [weigh].
      set (tail := weigh (flaw v) c) in *. unfold flaw, inside. clear IH. split.
      + intros (? & (? & ?) & rest & ?). split; [split; [|easy]|]; destruct v; lia.
      + intros ((? & ? & rest) & ?). specialize (bound rest).
        split; [|split; split; try easy]; destruct v; lia.
  Qed.

  Lemma flaws_exchange v A : forall B f f', obeys (rules_of l) f A -> obeys (rules_of l) f' B ->
    weigh (flaw v) (meet A B) + weigh (flaw v) (join A B) <= weigh (flaw v) A + weigh (flaw v) B.
  Proof.
    unfold focus. induction A as [|[s e] A IH]; intros [|[s' e'] B] f f'; try (simpl; lia).
    rewrite !unfold_step by easy. intros (? & _ & a) (? & _ & b). specialize (IH B _ _ a b). simpl.
    assert (by_prefixes : forall x y, 0 <= x <= y -> lows x y = lows 0 y - lows 0 x).
    { intros x y ?. rewrite (count_split _ 0 x y); lia. }
    assert (nested : forall s e s' e', 0 <= s <= s' -> s' <= e' <= e -> lows s e <= max_lows ->
      flaw v s e' + flaw v s' e <= flaw v s e + flaw v s' e').
    { clear - by_prefixes. intros s e s' e' ? ? ?.
      pose proof (count_within (fun j => is_N (l j)) s e s e').
      pose proof (count_within (fun j => is_N (l j)) s e s' e).
      assert (lows s e' + lows s' e = lows s e + lows s' e').
      { rewrite (by_prefixes s e'), (by_prefixes s' e), (by_prefixes s e), (by_prefixes s' e'); lia. }
      unfold flaw, inside. destruct v; lia. }
    pose proof (nested s e s' e'). pose proof (nested s' e' s e). clear nested by_prefixes.
    destruct (Z.min_spec s s') as [[? ->]|[? ->]], (Z.min_spec e e') as [[? ->]|[? ->]];
      [rewrite (Z.max_r s), (Z.max_r e) | rewrite (Z.max_r s), (Z.max_l e)
      | rewrite (Z.max_l s), (Z.max_r e) | rewrite (Z.max_l s), (Z.max_l e)]; lia.
  Qed.

  Variable v : bool.
  Notation covers := (is_plan (rules_of l)).
  Notation support := (is_plan (rules_of (fixed l i v))).

  Lemma support_covers c : support c -> covers c.
  Proof. intro H. now apply supports in H. Qed.

  Lemma one_supports A B C D : covers A -> covers B -> covers C -> covers D ->
    weigh (flaw v) C + weigh (flaw v) D <= weigh (flaw v) A + weigh (flaw v) B ->
    support A \/ support B -> support C \/ support D.
  Proof.
    unfold is_plan. simpl (- _). rewrite !supports. intros a b c d ? H.
    pose proof (at_most_one_flaw v _ _ a). pose proof (at_most_one_flaw v _ _ b).
    pose proof (at_most_one_flaw v _ _ c). pose proof (at_most_one_flaw v _ _ d).
    assert (flaws v 0 A = 0 \/ flaws v 0 B = 0) by tauto. clear H.
    enough (flaws v 0 C = 0 \/ flaws v 0 D = 0) by tauto. unfold flaws in *. lia.
  Qed.

  Lemma support_exchange A B : covers A -> covers B -> support A \/ support B ->
    covers (meet A B) /\ covers (join A B) /\ (support (meet A B) \/ support (join A B)).
  Proof.
    intros a b H. destruct (exchange (rules_of l) ltac:(easy) ltac:(easy) A B a b). do 2 (split; auto).
    apply (one_supports A B); auto. exact (flaws_exchange v _ _ _ _ a b).
  Qed.

  Lemma support_shift x A B : covers (x :: A) -> covers B -> support (x :: A) \/ support B ->
    covers (meet A B) /\ covers (x :: join A B) /\ (support (meet A B) \/ support (x :: join A B)).
  Proof.
    intros a b H. destruct (shifted_exchange (rules_of l) ltac:(easy) ltac:(easy) x A B a b).
    do 2 (split; auto). apply (one_supports (x :: A) B); auto.
    destruct x, a as (_ & _ & _ & rest). pose proof (flaws_exchange v _ _ _ _ rest b). simpl. lia.
  Qed.

  Notation l' := (fixed l i v).

  Lemma support_is_loose q t : loose l' q t -> loose l q t.
  Proof. intros (c & ? & ?). exists c. auto using support_covers. Qed.

  Lemma support_transfer q t q' t' :
    loose l' q t /\ loose l q' t' \/ loose l q t /\ loose l' q' t' -> q' < q ->
    exists u u', u + u' <= t + t' /\
      (loose l' (q - 1) u /\ loose l (q' + 1) u' \/ loose l (q - 1) u /\ loose l' (q' + 1) u').
  Proof.
    intros H more.
    assert (exists A B, covers A /\ covers B /\ (support A \/ support B)
      /\ size A = q /\ size B = q' /\ total A + total B <= t + t') as (A & B & a & b & one & <- & <- & ?).
    { destruct H as [[(A & ? & ?) (B & ? & ?)]|[(A & ? & ?) (B & ? & ?)]]; exists A, B;
        do 3 (split; auto using support_covers); unfold total; lia. }
    clear H. pose proof (size_nonneg B).
    destruct A as [|[s e] A]; [change (size []) with 0 in more; lia|].
    destruct (support_shift _ _ _ a b one) as (? & ? & which), (sizes A B). pose proof (totals A B).
    rewrite size_cons in *. exists (total (meet A B)), (total ((s, e) :: join A B)).
    unfold total in *. split; [simpl in *; lia|].
    destruct which; [left | right]; (split; [exists (meet A B) | exists ((s, e) :: join A B)]);
      rewrite ?size_cons; (split; [easy | lia]).
  Qed.

  Lemma one_more q t : loose l q t -> loose l' (q + 1) (t + 1).
  Proof.
    assert (after : forall c f, i < f -> obeys (rules_of l) f c -> obeys (rules_of l') f c).
    { intros c f ? O. apply supports. pose proof (at_most_one_flaw v c f O). split; [easy | lia]. }
    assert (alone : count (fun j => is_N (l j)) i (i + 1) = 0).
    { apply count_none. intros j ?. replace j with i by lia. now rewrite open. }
    assert (H : forall c f, 0 <= f <= i -> obeys (rules_of l) f c ->
      exists c', obeys (rules_of l') f c' /\ size c' <= size c + 1 /\ total c' <= total c + 1).
    { assert (insert : forall c f, 0 <= f <= i -> none (fun j => is_P (l j)) f i -> obeys (rules_of l) (i + 1) c ->
        exists c', obeys (rules_of l') f c' /\ size c' <= size c + 1 /\ total c' <= total c + 1).
      { intros c f ? ? O. apply after in O; [|lia].
        exists ((if v then i else i + 1, i + 1) :: c). unfold focus, total.
        rewrite size_cons, unfold_step, fixed_none, fixed_lows by easy. cbn [weigh].
        pose proof (count_within (fun j => is_N (l j)) i (i + 1) (i + 1) (i + 1)). unfold inside.
        split; [split; [|split; [split|easy]]|]; destruct v; try lia; auto.
        apply count_none. rewrite (count_split _ f i), (proj2 (count_none _ f i)) by (auto; lia).
        apply count_none. intros j ?. replace j with i by lia. now rewrite open. }
      induction c as [|[s e] c IH]; intros f ?.
      - simpl. intro. apply (insert []); [easy | ranges | simpl; ranges].
      - unfold focus at 1. rewrite unfold_step by easy. intros (? & ? & rest).
        destruct (Z_lt_dec i s); [|destruct (Z_lt_dec i e)].
        + apply insert; [easy | ranges |]. apply unfold_step; auto. split; [lia | split; [ranges | easy]].
        + pose proof (count_within (fun j => is_N (l j)) s e s i).
          pose proof (count_within (fun j => is_N (l j)) s e (i + 1) e).
          pose proof (count_within (fun j => is_N (l j)) s e s (i + 1)).
          apply after in rest; [|lia].
          exists ((s, if v then i + 1 else i) :: (i + 1, e) :: c). unfold focus, total.
          rewrite !size_cons, !unfold_step, !fixed_none, !fixed_lows by easy. cbn [weigh]. unfold inside.
          split; [|destruct v; lia]. split; [destruct v; lia|]. split; [split; [easy | lia]|].
          split; [destruct v; lia|]. split; [split; [|destruct v; lia] | easy].
          intros j ?. replace j with i by (destruct v; lia). now rewrite open.
        + destruct (IH e) as (c' & ? & ?); [lia | easy |]. exists ((s, e) :: c'). unfold focus, total in *.
          rewrite !size_cons, unfold_step, fixed_none, fixed_lows by easy. cbn [weigh]. unfold inside.
          split; [|lia]. split; [destruct v; lia|]. split; [split; [easy | lia] | easy]. }
    intros (c & plan & ? & ?). destruct (H c 0) as (c' & ? & ?); [lia | easy |].
    apply (pad _ _ _ sane _ (size c') (total c')); [exists c'; split; auto|..]; unfold total in *; lia.
  Qed.
End Supports.
