(** FOCUS as a case of the rules. Its loose covers may have empty intervals and low ends, and have
    the same counts and totals as its covers. *)
From Focus Require Export Exchange.

Definition is_P (x : label) : bool := match x with P => true | _ => false end.
Definition is_N (x : label) : bool := match x with N => true | _ => false end.

Section Covers.
  Variables n max_length max_lows : Z.
  Hypothesis sane : 0 <= n /\ 1 <= max_length /\ 0 <= max_lows.

  Definition with_rows (high low : Z -> bool) : rules :=
    Build_rules n 0 max_length max_lows 0 high low (fun _ => false).
  Definition focus (l : Z -> label) : rules := with_rows (fun i => is_P (l i)) (fun i => is_N (l i)).
  Definition loose (l : Z -> label) : Z -> Z -> Prop := reaches (focus l) (fun s e => e - s).

  Lemma unfold_step high low f s e c :
    obeys (with_rows high low) f ((s, e) :: c) <->
    (f <= s /\ 0 <= s <= e /\ e <= n /\ e - s <= max_length /\ count low s e <= max_lows)
    /\ none high f s /\ obeys (with_rows high low) e c.
  Proof. simpl. unfold is_rental, none. simpl. intuition lia. Qed.

  Lemma weaken high low high' low' c : forall f,
    (forall i, f <= i -> (high' i = true -> high i = true) /\ (low' i = true -> low i = true)) ->
    obeys (with_rows high low) f c -> obeys (with_rows high' low') f c.
  Proof.
    induction c as [|[s e] c IH]; intros f sub.
    - simpl. intros ? i ?. specialize (sub i). at_position i.
    - rewrite !unfold_step. intros (? & ? & ?).
      pose proof (count_le low' low s e ltac:(intros i ?; apply sub; lia)).
      split; [lia | split]; [intros i ?; specialize (sub i); at_position i|].
      apply IH; auto. intros; apply sub; lia.
  Qed.

  Lemma cover_is_loose high c : forall f, 0 <= f -> is_cover n max_length max_lows high f c = true ->
    obeys (with_rows high (fun i => negb (high i))) f c.
  Proof.
    induction c as [|[s e] c IH]; intros f ? H; simpl in H.
    - apply count_none. simpl. lia.
    - apply unfold_step. rewrite <- count_none. repeat split; try apply IH; lia.
  Qed.

  Lemma trim_one high s e : none high s e \/ exists s' e',
    s <= s' < e' /\ e' <= e /\ none high s s' /\ none high e' e /\ high s' = true /\ high (e' - 1) = true.
  Proof.
    induction e as [e|e ? IH] using (range_ind s); [left; ranges|].
    destruct (high e) eqn:last, IH as [?|(s' & e' & ? & ? & ? & ? & ? & ?)].
    - right. exists e, (e + 1). rewrite Z.add_simpl_r. repeat split; auto; try lia. ranges.
    - right. exists s', (e + 1). rewrite Z.add_simpl_r. repeat split; auto; try lia. ranges.
    - left. ranges. destruct (Z.eq_dec i e) as [->|]; lia.
    - right. exists s', e'. repeat split; auto; try lia. ranges. destruct (Z.eq_dec i e) as [->|]; lia.
  Qed.

  Lemma trim high c : forall f f', f' <= f -> none high f' f ->
    obeys (with_rows high (fun i => negb (high i))) f c ->
    exists c', is_cover n max_length max_lows high f' c' = true /\ size c' <= size c /\ total c' <= total c.
  Proof.
    unfold total. induction c as [|[s e] c IH]; intros f f' ? ?.
    - simpl. intro. exists []. split; [|easy]. apply Z.eqb_eq, count_none. ranges.
    - rewrite unfold_step, size_cons. intros (? & ? & rest).
      destruct (trim_one high s e) as [?|(s' & e' & ? & ? & ? & ? & ? & ?)].
      + destruct (IH e f') as (c' & ?); [lia | ranges | easy |]. exists c'. simpl. lia.
      + destruct (IH e e') as (c' & ?); auto. exists ((s', e') :: c'). rewrite size_cons.
        assert (count high f' s' = 0) by (apply count_none; ranges).
        pose proof (count_within (fun i => negb (high i)) s e s' e'). simpl. lia.
  Qed.

  Definition inside (i s e : Z) : Z := Z.b2z ((s <=? i) && (i <? e)).

  Lemma at_most_once high low i c : forall f, obeys (with_rows high low) f c ->
    0 <= weigh (inside i) c <= Z.b2z (f <=? i).
  Proof.
    induction c as [|[s e] c IH]; intro f; [simpl; lia|].
    rewrite unfold_step. intros (? & _ & rest). specialize (IH e rest). simpl. unfold inside at 1 3. lia.
  Qed.

  (** Make high each U that the loose cover holds. *)
  Lemma complete l high c : forall f,
    (forall i, f <= i -> high i = is_P (l i) || negb (is_N (l i)) && (0 <? weigh (inside i) c)) ->
    obeys (focus l) f c -> obeys (with_rows high (fun i => negb (high i))) f c.
  Proof.
    unfold focus. induction c as [|[s e] c IH]; intros f chosen.
    - simpl. intros ? i ?. specialize (chosen i). simpl in *. at_position i.
    - rewrite !unfold_step. intros (? & ? & rest).
      assert (H1 : forall i, f <= i -> high i = is_P (l i) || negb (is_N (l i))
        && (if i <? e then s <=? i else 0 <? weigh (inside i) c)).
      { intros i ?. rewrite chosen by lia. pose proof (at_most_once _ _ i _ _ rest).
        simpl. unfold inside at 1. destruct (i <? e) eqn:?; lia. }
      assert (count (fun i => negb (high i)) s e <= count (fun i => is_N (l i)) s e).
      { apply count_le. intros i ?. specialize (H1 i). destruct (i <? e) eqn:?; lia. }
      split; [lia | split]; [|apply IH; auto]; intros i ?; specialize (H1 i); at_position i;
        destruct (i <? e) eqn:?; lia.
  Qed.

  Lemma pad l q t q' t' : loose l q t -> q <= q' -> t <= t' -> loose l q' t'.
  Proof.
    intros (c & ? & ? & ?). induction q' as [q'|q' ? IH] using (range_ind q); intros ? ?.
    - exists c. split; [easy | lia].
    - destruct IH as (d & ? & ? & ?); auto. exists ((0, 0) :: d). rewrite size_cons.
      split; [|simpl; lia]. apply unfold_step. change (count _ 0 0) with 0.
      split; [simpl; lia | split; [simpl; ranges | easy]].
  Qed.

  Lemma loose_is_enough l y z : solution n max_length max_lows l y z <-> loose l y z.
  Proof.
    split.
    - intros (high & c & allowed & cover & ? & ?). apply (pad l (size c) (total c)); auto.
      exists c. split; [|unfold total; lia]. apply cover_is_loose in cover; [|lia].
      revert cover. apply weaken. intros i _. destruct (allowed i) as [p q].
      destruct (l i); simpl; split; try easy; [now rewrite p | now rewrite q].
    - intros (c & plan & ? & ?).
      set (high i := is_P (l i) || negb (is_N (l i)) && (0 <? weigh (inside i) c)).
      destruct (trim high c 0 0) as (c' & ? & ? & ?); [lia | ranges | now apply (complete l) |].
      exists high, c'. split; [|unfold total in *; lia]. intro i. unfold high. split; now intros ->.
  Qed.

  Lemma loose_nonneg l q t : loose l q t -> 0 <= q /\ 0 <= t.
  Proof.
    intros (c & plan & <- & ?). split; [apply size_nonneg|].
    enough (0 <= total c) by (unfold total in *; lia). clear H. revert plan. unfold is_plan, total.
    generalize (- resting (focus l)). induction c as [|[s e] c IH]; intro f; [easy|].
    unfold focus. rewrite unfold_step. intros (? & _ & rest). specialize (IH e rest). simpl. lia.
  Qed.

  Definition least (l : Z -> label) (q t : Z) : Prop := loose l q t /\ forall u, loose l q u -> t <= u.

  Lemma least_is_g l q t : g_is n max_length max_lows l q t <-> least l q t.
  Proof.
    unfold g_is, least. rewrite !loose_is_enough. split; intros [? H]; split; auto.
    - intros u R. destruct (Z_le_dec t u); auto. destruct H. apply (pad l q u); auto; lia.
    - intro R. apply H in R. lia.
  Qed.

  Lemma loose_dec l q t : loose l q t \/ ~ loose l q t.
  Proof. now apply reaches_dec. Qed.

  Lemma least_exists l q t : loose l q t -> exists u, least l q u.
  Proof.
    induction t as [t|t ? IH] using (range_ind (-1)); intro R; [apply loose_nonneg in R; lia|].
    destruct (loose_dec l q t) as [|no]; auto. exists (t + 1). split; auto.
    intros u ?. destruct (Z_le_dec (t + 1) u); auto. destruct no. apply (pad l q u); auto; lia.
  Qed.

  Lemma least_or_none l q : (exists t, least l q t) \/ forall t, ~ loose l q t.
  Proof.
    destruct (loose_dec l q (q * max_length)) as [R|no]; [left; eapply least_exists, R|].
    right. intros t (c & plan & <- & _). apply no. exists c. do 2 (split; auto).
    clear no. revert plan. unfold is_plan. generalize (- resting (focus l)).
    induction c as [|[s e] c IH]; intro f; [easy|]. unfold focus.
    rewrite unfold_step, size_cons. intros (? & _ & rest). specialize (IH e rest). cbn [weigh]. lia.
  Qed.

  Lemma loose_transfer l q t q' t' : loose l q t -> loose l q' t' -> q' < q ->
    exists u u', loose l (q - 1) u /\ loose l (q' + 1) u' /\ u + u' <= t + t'.
  Proof. apply transfer; try easy. apply (by_endpoints (fun e => e) (fun s => s)). Qed.

  Lemma convex l q a b c : loose l (q - 1) a -> least l q b -> loose l (q + 1) c -> 2 * b <= a + c.
  Proof.
    intros A [_ B] C. destruct (loose_transfer _ _ _ _ _ C A) as (u & u' & R & R' & ?); [lia|].
    rewrite Z.add_simpl_r in R. rewrite Z.sub_add in R'. apply B in R, R'. lia.
  Qed.

  Lemma loose_tangent l y t price : least l y t ->
    (forall u, loose l (y + 1) u -> t <= u + price) -> (forall u, loose l (y - 1) u -> t + price <= u) ->
    forall q u, loose l q u -> t + price * y <= u + price * q.
  Proof. intros []. apply tangent; try easy. apply (by_endpoints (fun e => e) (fun s => s)). Qed.
End Covers.
