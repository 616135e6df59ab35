(** The definitions of docs/constraints.md, and the rules of a tariff. Nothing here is proved. *)
From Coq Require Export Bool Lia List ZArith.
Export ListNotations.
Global Open Scope Z_scope.

Definition interval : Type := Z * Z. (* [start, stop) *)

Fixpoint sum_from (f : Z -> Z) (start : Z) (terms : nat) : Z :=
  match terms with O => 0 | S k => f start + sum_from f (start + 1) k end.
Definition sum (f : Z -> Z) (start stop : Z) : Z := sum_from f start (Z.to_nat (stop - start)).
Definition count (f : Z -> bool) : Z -> Z -> Z := sum (fun i => Z.b2z (f i)).

Definition size (c : list interval) : Z := Z.of_nat (length c).
Fixpoint weigh (w : Z -> Z -> Z) (c : list interval) : Z :=
  match c with [] => 0 | (start, stop) :: rest => w start stop + weigh w rest end.
Definition total : list interval -> Z := weigh (fun start stop => stop - start).

Inductive label := P | N | U.

Section Focus.
  Variables n max_length max_lows : Z.

  (** Whether the intervals, in order, are a cover of the positions from [from] on. *)
  Fixpoint is_cover (high : Z -> bool) (from : Z) (c : list interval) : bool :=
    match c with
    | [] => count high from n =? 0
    | (start, stop) :: rest =>
        (from <=? start) && (start <? stop) && (stop <=? n)
        && (count high from start =? 0)
        && high start && high (stop - 1)
        && (stop - start <=? max_length)
        && (count (fun i => negb (high i)) start stop <=? max_lows)
        && is_cover high stop rest
    end.

  (** Whether the constraint has a solution with count at most y and total at most z. *)
  Definition solution (labels : Z -> label) (y z : Z) : Prop :=
    exists high c,
      (forall i, (labels i = P -> high i = true) /\ (labels i = N -> high i = false))
      /\ is_cover high 0 c = true /\ size c <= y /\ total c <= z.

  (** g(q) = t: the least total with at most q intervals. *)
  Definition g_is (labels : Z -> label) (q t : Z) : Prop :=
    solution labels q t /\ ~ solution labels q (t - 1).

  Variables min_length rest : Z.

  (** Whether the intervals are long enough and far enough apart, from [earliest] on. *)
  Fixpoint is_spaced (earliest : Z) (c : list interval) : bool :=
    match c with
    | [] => true
    | (start, stop) :: later =>
        (earliest <=? start) && (min_length <=? stop - start) && is_spaced (stop + rest) later
    end.

  Definition ruled_solution (labels : Z -> label) (y z : Z) : Prop :=
    exists high c,
      (forall i, (labels i = P -> high i = true) /\ (labels i = N -> high i = false))
      /\ is_cover high 0 c = true /\ is_spaced 0 c = true /\ size c <= y /\ total c <= z.
End Focus.

(** The labels with position i made high or low. *)
Definition fixed (labels : Z -> label) (i : Z) (is_high : bool) (j : Z) : label :=
  if j =? i then (if is_high then P else N) else labels j.

Record rules := {
  rows : Z;
  shortest : Z;
  longest : Z;
  most_idle : Z;
  resting : Z;
  needed : Z -> bool; (* high, and without a penalty *)
  idle : Z -> bool;
  blocked : Z -> bool
}.

Definition none (f : Z -> bool) (start stop : Z) : Prop := forall i, start <= i < stop -> f i = false.

Definition is_rental (r : rules) (start stop : Z) : Prop :=
  0 <= start /\ stop <= rows r /\ shortest r <= stop - start <= longest r
  /\ count (idle r) start stop <= most_idle r /\ none (blocked r) start stop.

(** Whether the rentals obey the rules, if the one before them stopped at [from]. *)
Fixpoint obeys (r : rules) (from : Z) (c : list interval) : Prop :=
  match c with
  | [] => none (needed r) from (rows r)
  | (start, stop) :: rest =>
      from + resting r <= start /\ none (needed r) from start
      /\ is_rental r start stop /\ obeys r stop rest
  end.

Definition is_plan (r : rules) : list interval -> Prop := obeys r (- resting r).

(** [penalty] is 0 at a row that is not high. *)
Fixpoint cost (r : rules) (price rent penalty : Z -> Z) (from : Z) (c : list interval) : Z :=
  match c with
  | [] => sum penalty from (rows r)
  | (start, stop) :: rest =>
      sum penalty from start + price start + sum rent start stop + cost r price rent penalty stop rest
  end.
