(** How the cells of a translation hold a state. *)

From WhileRef Require Export Correctness Runs Terms Facts.

(** The cell is a [ref[int]], a [ref[bool]] or a [ref[int + bool]], with [+ unit] if it may be unset. *)
Inductive holding := Ints | Bools | Either.
Inductive setness := AlwaysSet | MayBeUnset.
Record cell := Cell { holds : holding; when_set : setness }.

Definition is_tagged (c : cell) : bool := match holds c with Either => true | _ => false end.

Definition inject (k : kind) : term -> term := match k with Integer => RLeft | Boolean => RRight end.

(** A value as an [int + bool], or else bare. *)
Definition encode (tagged : bool) (v : value) : term :=
  if tagged then inject (kind_of v) (literal v) else literal v.

Definition wrap (c : cell) (e : term) : term := match when_set c with MayBeUnset => RLeft e | AlwaysSet => e end.

(** What a cell is given for a term of the kind [k]. *)
Definition stored (c : cell) (k : kind) (e : term) : term := wrap c (if is_tagged c then inject k e else e).

Definition content_of (c : cell) (content : option value) : term :=
  match content, when_set c with
  | Some v, _ => wrap c (encode (is_tagged c) v)
  | None, MayBeUnset => RRight RUnit
  | None, AlwaysSet => encode (is_tagged c) match holds c with Bools => VBool false | _ => VInt 0 end
  end.

(** Each variable with its cell, in the order in which the cells are made. *)
Definition layout := list (name * cell).

Definition store_of (cells : layout) (σ : state) : store := map (fun entry => content_of (snd entry) (σ (fst entry))) cells.

(** The location and the cell of a variable that has exactly one. *)
Fixpoint locate (cells : layout) (x : name) : option (nat * cell) :=
  match cells with
  | [] => None
  | (y, c) :: rest =>
      if x =? y then require negb (among x (map fst rest)) in Some (0, c)
      else let? (l, c) := locate rest x in Some (S l, c)
  end.

Lemma locate_among cells x found : locate cells x = Some found -> among x (map fst cells) = true.
Proof. revert found. induction cells as [|[y c] rest IH]; cbn; intros; [easy|]. destruct (x =? y); cases; eauto. Qed.

Lemma locate_read cells x l c σ :
  locate cells x = Some (l, c) -> nth_error (store_of cells σ) l = Some (content_of c (σ x)).
Proof. revert l. induction cells as [|[y d] rest IH]; cbn; intros; cases; cbn; auto. Qed.

Lemma locate_write cells x l c σ v :
  locate cells x = Some (l, c) ->
  store_update (store_of cells σ) l (content_of c (Some v)) = store_of cells (update σ x v).
Proof.
  revert l. induction cells as [|[y d] rest IH]; cbn -[content_of among]; intros l H; [easy|].
  unfold update at 1. rewrite (String.eqb_sym y x). cases; cbn -[content_of]; f_equal; auto.
  apply map_ext_in. intros [z e] I. unfold update. cbn [fst snd]. destruct (z =? y) eqn:?; auto. tidy.
  apply (in_map fst), among_in in I. cbn [fst] in I. congruence.
Qed.

Lemma encode_value tagged v : is_value (encode tagged v).
Proof. destruct tagged, v; repeat constructor. Qed.

Lemma content_value c content : is_value (content_of c content).
Proof. destruct c as [[] []], content as [[]|]; repeat constructor. Qed.

Lemma stored_literal c v : stored c (kind_of v) (literal v) = content_of c (Some v).
Proof. reflexivity. Qed.

Lemma wrap_frame c : frame (wrap c).
Proof. destruct c as [? []]; [apply No_Frame | apply (one_frame RLeft), Left_1]. Qed.

Lemma inject_frame k : frame (inject k).
Proof. destruct k; apply one_frame; constructor. Qed.

Lemma stored_frame c k : frame (stored c k).
Proof. apply (frames (wrap c)); [apply wrap_frame|]. destruct (is_tagged c); [apply inject_frame | apply No_Frame]. Qed.
