(** L_While as a function that can be run, with a proof that it follows the rules. *)

From WhileRef Require Export Tactics While.

Inductive result := Ok (v : value) | Error (message : string).

Definition bind (r : result) (k : value -> result) : result := match r with Ok v => k v | _ => r end.

Definition expect (need : option kind) (v : value) : result :=
  match need, v with
  | Some Integer, VBool _ => Error "expected an integer, found a boolean"
  | Some Boolean, VInt _ => Error "expected a boolean, found an integer"
  | _, _ => Ok v
  end.

(** For operands that are of the kind that the operator needs. *)
Definition apply (op : operator) (v w : value) : result :=
  let divided f m n := if (n =? 0)%Z then Error "division by zero" else Ok (VInt (f m n)) in
  match op, v, w with
  | OAdd, VInt m, VInt n => Ok (VInt (m + n))
  | OSub, VInt m, VInt n => Ok (VInt (m - n))
  | OMul, VInt m, VInt n => Ok (VInt (m * n))
  | ODiv, VInt m, VInt n => divided Z.quot m n
  | ORem, VInt m, VInt n => divided Z.rem m n
  | _, _, _ =>
      match ordering op, equality op, v, w with
      | Some holds, _, VInt m, VInt n => Ok (VBool (holds m n))
      | _, Some answer, _, _ =>
          match equal v w with
          | Some t => Ok (VBool (answer t))
          | None => Error "cannot compare an integer with a boolean"
          end
      | _, _, _, _ => Ok w
      end
  end.

Definition is_true (v : value) : bool := match v with VBool true => true | _ => false end.

Definition negated (v : value) : result :=
  Ok (match v with VInt n => VInt (- n) | VBool t => VBool (negb t) end).

Definition unbound (x : name) : string := "`" ^^ x ^^ "` is read before it is assigned".

Section Interpreter.
Variable setting : unset.

Definition read_variable (σ : state) (x : name) : result :=
  match σ x, setting with
  | Some v, _ => Ok v
  | None, UnsetZero => Ok (VInt 0)
  | None, UnsetError => Error (unbound x)
  end.

Fixpoint eval (σ : state) (e : expr) : result :=
  let eval_as need e := bind (eval σ e) (expect need) in
  match e with
  | EInt n => Ok (VInt n)
  | EBool t => Ok (VBool t)
  | EVar x => read_variable σ x
  | ENeg e => bind (eval_as (Some Integer) e) negated
  | ENot e => bind (eval_as (Some Boolean) e) negated
  | EBin op a b =>
      bind (eval_as (operand op) a) (fun v =>
        if goes_on op v then bind (eval_as (operand op) b) (apply op v) else Ok v)
  | ECond c a b => bind (eval_as (Some Boolean) c) (fun v => if is_true v then eval σ a else eval σ b)
  end.

Definition eval_as (σ : state) (need : option kind) (e : expr) : result := bind (eval σ e) (expect need).

(** [None] is a run that has used up its fuel. *)
Definition action := state -> world -> option outcome.

Definition and_then (first second : action) : action := fun σ io =>
  match first σ io with Some (Ends σ io) => second σ io | other => other end.

Definition using_value (need : option kind) (e : expr) (k : value -> action) : action := fun σ io =>
  match eval_as σ need e with Ok v => k v σ io | Error message => Some (Fails message io) end.

Definition skip : action := fun σ io => Some (Ends σ io).
Definition fail (message : string) : action := fun _ io => Some (Fails message io).
Definition assign (x : name) (v : value) : action := fun σ io => Some (Ends (update σ x v) io).

Definition choose (e : expr) (yes no : action) : action :=
  using_value (Some Boolean) e (fun v => if is_true v then yes else no).

Fixpoint repeat (e : expr) (round : action) (fuel : nat) (σ : state) (io : world) : option outcome :=
  match fuel with
  | O => None
  | S fuel => choose e (and_then round (repeat e round fuel)) skip σ io
  end.

Definition emit (is_last : bool) (text : string) : action := fun σ io =>
  Some (Ends σ (write (if is_last then text ^^ line_end else text) io)).

Definition print_item (is_last : bool) (i : item) : action :=
  match i with Text text => emit is_last text | Shown e => using_value None e (fun v => emit is_last (show v)) end.

Fixpoint print (items : list item) : action :=
  match items with [] => skip | i :: rest => and_then (print_item (ends_the_line i rest) i) (print rest) end.

Definition read (x : name) : action := fun σ io =>
  match input io with
  | Number n :: rest => assign x (VInt n) σ (World rest (output io))
  | _ => let? error := unreadable io in Some (Fails error io)
  end.

(** [fuel] bounds the tests of each loop. *)
Fixpoint run (fuel : nat) (s : stmt) : action :=
  match s with
  | SSkip => skip
  | SAssign x e => using_value None e (assign x)
  | SSeq s1 s2 => and_then (run fuel s1) (run fuel s2)
  | SIf e s1 s2 => choose e (run fuel s1) (run fuel s2)
  | SWhile e s => repeat e (run fuel s) fuel
  | SDoWhile s e => and_then (run fuel s) (repeat e (run fuel s) fuel)
  | SFor s1 e s2 s => and_then (run fuel s1) (repeat e (and_then (run fuel s) (run fuel s2)) fuel)
  | SPrint items => print items
  | SRead x => read x
  | SAssert e => choose e skip (fail "assertion failed")
  | SAssume e => choose e skip (fail "assumption failed")
  end.

(** * What it computes, the rules derive *)

Definition meets (need : option kind) (v : value) : Prop :=
  match need with Some k => kind_of v = k | None => True end.

Definition derives σ need e (r : result) : Prop :=
  match r with Ok v => evaluates setting σ e v /\ meets need v | Error error => fails setting σ need e error end.

Lemma fails_anywhere σ e error need : fails setting σ None e error -> fails setting σ need e error.
Proof. intros H; invert H; eauto using fails. Qed.

Lemma derives_as σ e need : derives σ None e (eval σ e) -> derives σ need e (eval_as σ need e).
Proof.
  unfold eval_as. destruct (eval σ e) as [v|]; cbn; [intros [H _] | apply fails_anywhere].
  destruct need as [[]|], v; cbn; eauto using fails.
Qed.

Lemma eval_sound σ e : derives σ None e (eval σ e).
Proof.
  induction e as [| |x|e IH|e IH|op a IHa b IHb|c IHc a IHa b IHb]; cbn [eval].
  1-2: cbn; eauto using evaluates.
  - unfold read_variable. destruct (σ x) eqn:?; [|destruct setting eqn:E]; cbn; rewrite <- ?E;
      eauto using evaluates. now apply Unbound.
  - apply derives_as with (need := Some Integer) in IH. unfold eval_as in IH.
    destruct (bind (eval σ e) _) as [[]|]; cbn in *; tidy; eauto using evaluates, fails.
  - apply derives_as with (need := Some Boolean) in IH. unfold eval_as in IH.
    destruct (bind (eval σ e) _) as [[]|]; cbn in *; tidy; eauto using evaluates, fails.
  - apply derives_as with (need := operand op) in IHa, IHb. unfold eval_as in *.
    destruct (bind (eval σ a) _) as [v|]; cbn [bind derives] in *; [|eauto using fails].
    destruct IHa as [Ha Ka], (goes_on op v) eqn:G.
    + destruct (bind (eval σ b) _) as [w|]; cbn [bind derives] in *; [|eauto using fails].
      destruct IHb as [Hb Kb], op, v as [m|[]], w as [n|t]; try discriminate; cbn;
        try (destruct (Z.eqb_spec n 0); subst; cbn); try split; eauto using evaluates, fails.
      all: solve [eapply Compare; eauto | eapply (Equal _ _ OEqual (fun t => t)); eauto | eapply Equal; eauto].
    + destruct op, v as [|[]]; try discriminate; cbn; eauto using evaluates.
  - apply derives_as with (need := Some Boolean) in IHc. unfold eval_as in IHc.
    destruct (bind (eval σ c) _) as [[|[]]|]; cbn in *; tidy; eauto using fails.
    + destruct (eval σ a); cbn in *; tidy; eauto using evaluates. now apply Branch_Fails with true.
    + destruct (eval σ b); cbn in *; tidy; eauto using evaluates. now apply Branch_Fails with false.
Qed.

Lemma eval_as_sound σ need e : derives σ need e (eval_as σ need e).
Proof. apply derives_as, eval_sound. Qed.

Definition follows (f : action) (s : stmt) : Prop := forall σ io o, f σ io = Some o -> runs setting σ io s o.

Lemma and_then_follows f g s1 s2 : follows f s1 -> follows g s2 -> follows (and_then f g) (s1 ;; s2).
Proof. unfold follows, and_then; intros; cases; eauto using Seq, Seq_Fails. Qed.

Lemma using_follows s need e k :
  begins_with s = Some (e, need) ->
  (forall σ io v o, evaluates setting σ e v -> meets need v -> k v σ io = Some o -> runs setting σ io s o) ->
  follows (using_value need e k) s.
Proof.
  intros B K σ io o. unfold using_value. pose proof (eval_as_sound σ need e) as D.
  destruct (eval_as σ need e); cbn in D; intros; tidy; eauto using Expression_Fails.
Qed.

Ltac by_the_test := apply using_follows; [reflexivity|]; intros σ io [|[]] o; cbn; intros; tidy.

Lemma repeat_follows e f s fuel : follows f s -> follows (repeat e f fuel) (SWhile e s).
Proof.
  intros F. induction fuel as [|fuel IH]; [discriminate|].
  change (follows (choose e (and_then f (repeat e f fuel)) skip) (SWhile e s)).
  by_the_test; unfold and_then, skip in *; cases; eauto using While_True, While_False, While_Fails.
Qed.

Lemma print_follows items : follows (print items) (SPrint items).
Proof.
  induction items as [|[text|e] rest IH]; intros σ io o; cbn [print print_item].
  - unfold skip; intros; tidy; constructor.
  - intros H. eapply Print; [constructor | apply IH, H].
  - unfold and_then, using_value. pose proof (eval_as_sound σ None e) as D.
    destruct (eval_as σ None e); cbn in D; intros H; tidy.
    + eapply Print; [constructor; eauto | apply IH, H].
    + eapply Expression_Fails; cbn; eauto.
Qed.

Theorem run_sound fuel s : follows (run fuel s) s.
Proof.
  induction s; cbn [run]; auto using and_then_follows, repeat_follows, print_follows.
  - unfold follows, skip; intros; tidy; constructor.
  - apply using_follows; [reflexivity|]. unfold assign; intros; tidy; now constructor.
  - by_the_test; auto using If_True, If_False.
  - intros σ io o H. apply Do_While. revert H. apply and_then_follows; auto using repeat_follows.
  - intros σ io o H. apply For. revert H. apply and_then_follows; auto using repeat_follows, and_then_follows.
  - intros σ [[|[] rest] out] o; unfold read, assign; cbn; intros; tidy; now constructor.
  - by_the_test; unfold skip, fail in *; tidy; now constructor.
  - by_the_test; unfold skip, fail in *; tidy; now constructor.
Qed.

(** * What the rules derive, it computes *)

Lemma eval_complete σ e v : evaluates setting σ e v -> eval σ e = Ok v.
Proof.
  induction 1; cbn [eval]; unfold read_variable;
    repeat match goal with H : ?a = _ |- context [?a] => rewrite H end; try reflexivity.
  1-2: destruct n; easy.
  - destruct op; cbn in *; tidy; reflexivity.
  - destruct op, v, w; cbn in *; tidy; reflexivity.
Qed.

Lemma eval_as_none σ e : eval_as σ None e = eval σ e.
Proof. unfold eval_as. now destruct (eval σ e). Qed.

Lemma fails_complete σ need e error : fails setting σ need e error -> eval_as σ need e = Error error.
Proof.
  induction 1; rewrite ?eval_as_none in *; unfold eval_as in *; cbn [eval]; unfold read_variable;
    repeat match goal with H : evaluates _ _ _ _ |- _ => apply eval_complete in H end;
    repeat match goal with H : ?a = _ |- context [?a] => rewrite H end; try reflexivity.
  - destruct op, v, w; easy.
  - destruct H; now subst.
  - destruct op, v as [|[]]; try discriminate; reflexivity.
  - destruct t; cbn; now rewrite IHfails.
Qed.

(** A loop spends its own fuel, and hands all of the run's to the loops inside it. *)
Definition with_enough_fuel (s : stmt) (σ : state) (io : world) (o : outcome) : Prop :=
  exists least, forall fuel rounds, least <= fuel -> least <= rounds ->
    match s with SWhile e s => repeat e (run fuel s) rounds | _ => run fuel s end σ io = Some o.

Lemma enough_fuel s σ io o :
  with_enough_fuel s σ io o -> exists least, forall fuel, least <= fuel -> run fuel s σ io = Some o.
Proof. intros [least H]. exists least. intros fuel L. specialize (H fuel fuel L L). now destruct s. Qed.

Theorem run_complete σ io s o : runs setting σ io s o -> exists fuel, run fuel s σ io = Some o.
Proof.
  intros R. enough (H : with_enough_fuel s σ io o) by (apply enough_fuel in H as [n H]; eauto).
  induction R.
  6: destruct IHR2 as [n2 IHR2].
  all: repeat match goal with
    | H : with_enough_fuel _ _ _ _ |- _ => apply enough_fuel in H as [? H]
    | H : evaluates _ _ _ _ |- _ => apply eval_complete in H
    | H : fails _ _ _ _ _ |- _ => apply fails_complete in H
    | H : prints_as _ _ _ _ |- _ => destruct H
    end.
  all: first [exists (S (x + x0)) | exists (S (x + n2)) | exists (S x) | exists 1];
    intros fuel [|rounds] L1 L2; [lia|].
  all: try match goal with H : begins_with ?s = _ |- _ => destruct s; cbn in H; cases end.
  all: cbn [run repeat print print_item] in *;
    unfold choose, using_value, eval_as, and_then, emit, read in *;
    repeat match goal with
    | H : ?a = _ |- context [?a] => rewrite H; cbn [bind expect is_true]
    | H : forall fuel, _ -> _ |- _ => rewrite H by lia
    end; try reflexivity; eauto with arith.
  all: try (unfold unreadable in *; cases; reflexivity).
Qed.

Lemma run_decides σ io s o : runs setting σ io s o <-> exists fuel, run fuel s σ io = Some o.
Proof. split; [apply run_complete | intros [fuel H]; exact (run_sound _ _ _ _ _ H)]. Qed.
End Interpreter.
