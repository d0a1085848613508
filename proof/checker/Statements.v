(** Checks that a term begins by doing what a statement does. *)

From WhileRef Require Export Expressions.

Section Statements.
Variables (setting : unset) (cells : layout).
(** What the flow analysis says of each loop, under the name of its procedure. *)
Variable loops : list (name * round).
Notation variables := (map fst cells).
Notation check_test A e := (check_expr setting cells A e (Some Boolean) false).

(** Takes the facts before a statement and a term. Gives the facts after it, and the rest of the term. *)
Definition consumer := facts -> term -> option (facts * term).

Definition first_and_rest (t : term) : term * term := match t with RSeq a b => (a, b) | _ => (t, RUnit) end.

(** For a statement that becomes one member of a sequence. *)
Definition one (check : facts -> term -> option facts) : consumer := fun A t =>
  let (first, rest) := first_and_rest t in let? A := check A first in Some (A, rest).

Definition both (first second : consumer) : consumer := fun A t => let? (A, t) := first A t in second A t.

Definition up_to (last : term) (check : consumer) (A : facts) (t : term) : option facts :=
  let? (A, rest) := check A t in require rest == last in Some A.

(** [skip] becomes [()], and an empty block nothing at all. *)
Definition check_skip : consumer := fun A t =>
  match one (fun A t => require t == RUnit in Some A) A t with None => Some (A, t) | found => found end.

Definition check_assign (x : name) (e : expr) (A : facts) (t : term) : option facts :=
  let? (l, c) := locate cells x in
  let value := match t, when_set c with RAssign _ (RLeft v), MayBeUnset | RAssign _ v, _ => v | _, _ => t end in
  require t == RAssign (RLoc l) (wrap c value) && check_expr setting cells A e None (is_tagged c) value in
  Some (assigned x (kinds_of setting variables A e) (fun C => constant C e) A).

Definition check_input (x : name) (A : facts) (t : term) : option facts :=
  let? (l, c) := locate cells x in
  require t == RAssign (RLoc l) (stored c Integer (RApp (RPredefined PRead) RUnit)) in
  Some (assigned x (only Integer) (fun _ => None) A).

Definition printer (is_last : bool) : term := RPredefined (if is_last then PPrintln else PPrint).

Definition check_item (is_last : bool) (i : item) (A : facts) (t : term) : option facts :=
  match t with
  | RApp f a =>
      require f == printer is_last && match i with Text text => a == RStr text | Shown e => check_shown setting cells A e a end
      in Some A
  | _ => None
  end.

Fixpoint check_print (items : list item) : consumer :=
  match items with
  | [] => fun A t => Some (A, t)
  | i :: rest => both (one (check_item (ends_the_line i rest) i)) (check_print rest)
  end.

Definition check_claim (message : string) (e : expr) (A : facts) (t : term) : option facts :=
  match t with
  | RIf (RNot c) a b => require check_test A e c && a == RFail (RStr message) && b == RUnit in Some A
  | _ => None
  end.

Definition check_if (e : expr) (yes no : consumer) (A : facts) (t : term) : option facts :=
  match t with
  | RIf c a b =>
      require check_test A e c in
      let? B := up_to RUnit yes A a in let? C := up_to RUnit no (denied e A) b in Some (merged variables B C)
  | _ => None
  end.

(** [if e then (round; call)]. The facts [I] must hold again by the time of the call. *)
Definition check_again (e : expr) (round : consumer) (call : term) (I A : facts) (t : term) : option facts :=
  match t with
  | RIf c a b =>
      let? B := up_to call round A a in
      require check_test A e c && b == RUnit && implies variables B I in Some (denied e A)
  | _ => None
  end.

Definition nothing : consumer := fun A t => Some (A, t).

(** [let rec f() = before; if e then (after; f()) in f()]: a [while] has its body after the test, and
    a [do] has it before. The checker takes the steps Let-Rec and App-Rec itself. *)
Definition check_loop (before : consumer) (e : expr) (after : consumer) : consumer := fun A t =>
  match t with
  | RLetRec f [] τ b rest =>
      let self := RRec f [] τ b in
      let call := RApp self RUnit in
      let? said := lookup f loops in
      let I := invariant said A in
      let? (B, test) := before I (unrolled f [] τ b) in
      let? C := check_again e after call I B test in
      one (fun A t => require t == call && implies variables A I in Some C) A (subst f self rest)
  | _ => None
  end.

Fixpoint check_stmt (s : stmt) : consumer :=
  match s with
  | SSkip => check_skip
  | SAssign x e => one (check_assign x e)
  | SSeq s1 s2 => both (check_stmt s1) (check_stmt s2)
  | SIf e s1 s2 => one (check_if e (check_stmt s1) (check_stmt s2))
  | SWhile e s => check_loop nothing e (check_stmt s)
  | SDoWhile s e => check_loop (check_stmt s) e nothing
  | SFor s1 e s2 s => both (check_stmt s1) (check_loop nothing e (both (check_stmt s) (check_stmt s2)))
  | SPrint items => check_print items
  | SRead x => one (check_input x)
  | SAssert e => one (check_claim "assertion failed" e)
  | SAssume e => one (check_claim "assumption failed" e)
  end.

(** * The simulation *)

(** From [c], L_Ref does what L_While did with the fuel [n], and then has [rest] left to run. *)
Definition simulates (n : nat) (c : config) (r : option outcome) (B : facts) (rest : term) : Prop :=
  match r with
  | Some (Ends σ io) => describes variables B σ /\ c ↣* (store_of cells σ, io, rest)
  | Some (Fails error io) => stops c error io
  | None => lasts n c
  end.

Definition translates (n : nat) (f : action) (A : facts) (t : term) (B : facts) (rest : term) : Prop :=
  forall σ io, describes variables A σ -> simulates n (store_of cells σ, io, t) (f σ io) B rest.

Definition consumes (n : nat) (check : consumer) (f : action) : Prop :=
  forall A t B rest, check A t = Some (B, rest) -> translates n f A t B rest.

Lemma simulates_steps n c c' r B rest : c ↣* c' -> simulates n c' r B rest -> simulates n c r B rest.
Proof. destruct r as [[]|]; cbn; intuition eauto using steps_trans, steps_stops, steps_lasts. Qed.

Lemma simulates_step n c c' r B rest : c ↣ c' -> simulates n c' r B rest -> simulates (S n) c r B rest.
Proof. destruct r as [[]|]; cbn; intuition eauto using steps_first, steps_one, steps_stops, step_lasts. Qed.

Ltac one_step := eapply simulates_steps; [apply steps_one, by_next; reflexivity|].

Lemma translates_weaken n m f A A' t B B' rest :
  translates n f A t B rest -> m <= n ->
  (forall σ, describes variables A' σ -> describes variables A σ) ->
  (forall σ, describes variables B σ -> describes variables B' σ) -> translates m f A' t B' rest.
Proof.
  intros T L Pre Post σ io D. specialize (T σ io (Pre σ D)).
  destruct (f σ io) as [[]|]; cbn in *; intuition eauto using lasts_less.
Qed.

Lemma translates_skip n A t : translates n skip A t A t.
Proof. split; auto using steps_refl. Qed.

Lemma translates_then n f g A t B t' C rest :
  translates n f A t B t' -> translates n g B t' C rest -> translates n (and_then f g) A t C rest.
Proof.
  intros F G σ io D. specialize (F σ io D). unfold and_then.
  destruct (f σ io) as [[]|]; auto. destruct F. eauto using simulates_steps.
Qed.

Lemma translates_value n F t tagged need e k A B rest :
  frame F ->
  (forall σ io, describes variables A σ -> yields cells σ io t tagged (eval_as setting σ need e)) ->
  (forall σ io v, describes variables A σ -> eval setting σ e = Ok v -> meets need v ->
     simulates n (store_of cells σ, io, F (encode tagged v)) (k v σ io) B rest) ->
  translates n (using_value setting need e k) A (F t) B rest.
Proof.
  intros Fr Y K σ io D. specialize (Y σ io D). unfold using_value.
  destruct (eval_as setting σ need e) eqn:E; [|now apply stops_in].
  apply eval_as_meets in E as []. eauto using simulates_steps, steps_in.
Qed.

Lemma translates_choice n e c a b yes no A B rest :
  check_test A e c = true -> translates n yes A a B rest -> translates n no (denied e A) b B rest ->
  translates n (choose setting e yes no) A (RIf c a b) B rest.
Proof.
  intros C Yes No. apply (translates_value n (fun c => RIf c a b) c false); auto using one_frame, If_1.
  - intros. now apply (check_expr_sound setting cells A).
  - intros σ io [|[]] D E M; [easy|..]; one_step; eauto using denied_sound.
Qed.

Lemma one_sound n check f :
  (forall A t B, check A t = Some B -> translates n f A t B RUnit) -> consumes n (one check) f.
Proof.
  unfold one. intros H A t B rest. destruct (first_and_rest t) as [a b] eqn:S. intros C. cases.
  apply H in Heqo. destruct t; cbn in S; tidy; auto. intros σ io D. specialize (Heqo σ io D).
  pose proof (one_frame _ (Seq_1 rest)) as Fr. destruct (f σ io) as [[]|]; cbn in *.
  - destruct Heqo. split; auto. eapply steps_trans; [now eapply (steps_in _ _ _ _ _ _ _ Fr); eauto|].
    now apply steps_one, by_next.
  - now apply (stops_in _ _ _ _ _ _ Fr).
  - now apply (lasts_in _ _ _ _ _ Fr).
Qed.

Lemma both_sound n c1 c2 f g : consumes n c1 f -> consumes n c2 g -> consumes n (both c1 c2) (and_then f g).
Proof. unfold both. intros F G A t B rest H. cases. eauto using translates_then. Qed.

Lemma nothing_sound n : consumes n nothing skip.
Proof. unfold nothing. intros A t B rest H. tidy. apply translates_skip. Qed.

Lemma up_to_sound n last check f A t B :
  consumes n check f -> up_to last check A t = Some B -> translates n f A t B last.
Proof. unfold up_to. intros F H. cases. same_terms. auto. Qed.

Lemma skip_sound n : consumes n check_skip skip.
Proof.
  unfold check_skip. intros A t B rest. destruct (one _ A t) eqn:O; intros; tidy; [|apply translates_skip].
  revert O. apply one_sound. intros; cases; same_terms. apply translates_skip.
Qed.

Lemma write_cell x l c σ io v :
  locate cells x = Some (l, c) ->
  (store_of cells σ, io, RAssign (RLoc l) (content_of c (Some v))) ↣* (store_of cells (update σ x v), io, RUnit).
Proof.
  intros L. rewrite <- (locate_write cells x l c) by assumption.
  eapply steps_one, Ref.Assign; eauto using content_value, locate_read.
Qed.

Lemma assigning l F : frame F -> frame (fun e => RAssign (RLoc l) (F e)).
Proof. apply (Outer_Frame (RAssign _)). repeat constructor. Qed.

Lemma assign_sound n x e A t B :
  check_assign x e A t = Some B -> translates n (using_value setting None e (assign x)) A t B RUnit.
Proof.
  unfold check_assign. destruct (locate cells x) as [[l c]|] eqn:L; [|easy].
  set (value := match t with RAssign _ _ => _ | _ => _ end). clearbody value. intros; cases; same_terms.
  apply (translates_value n (fun v => RAssign (RLoc l) (wrap c v)) value (is_tagged c)); auto using assigning, wrap_frame.
  - intros. now apply (check_expr_sound setting cells A).
  - intros σ io v D E _. split; [|now apply write_cell].
    apply assigned_sound; eauto using locate_among, kinds_of_sound.
    intros C w HC K. apply (constant_sound setting C σ) in K; [congruence | easy].
Qed.

Lemma input_sound n x A t B : check_input x A t = Some B -> translates n (read x) A t B RUnit.
Proof.
  unfold check_input. destruct (locate cells x) as [[l c]|] eqn:L; intros; cases; same_terms.
  pose proof (assigning l _ (stored_frame c Integer)) as Fr.
  intros σ [[|[m|] words] out] D; try now apply (stops_in _ _ _ _ _ _ Fr), stops_now.
  split; [now apply assigned_sound; eauto using locate_among|].
  eapply steps_trans; [eapply (steps_in _ _ _ _ _ _ _ Fr), steps_one, Ref.Read | now apply (write_cell x l c _ _ (VInt m))].
Qed.

Lemma item_sound n is_last i A t B :
  check_item is_last i A t = Some B -> translates n (print_item setting is_last i) A t B RUnit.
Proof.
  unfold check_item. intros H. destruct t, i; cases; same_terms.
  - intros σ io D. destruct is_last; one_step; now apply translates_skip.
  - apply (translates_value n (RApp _) t2 false); [repeat constructor; apply one_frame; repeat constructor | |].
    + intros. now apply (check_shown_sound setting cells B).
    + intros σ io v D _ _. destruct is_last, v; one_step; now apply translates_skip.
Qed.

Lemma claim_sound n message e A t B :
  check_claim message e A t = Some B -> translates n (choose setting e skip (fail message)) A t B RUnit.
Proof.
  unfold check_claim. intros H. cases. same_terms.
  apply (translates_value n (fun c => RIf (RNot c) _ _) t1 false).
  - apply (Outer_Frame (fun c => RIf c _ _)); auto using one_frame, around.
  - intros. now apply (check_expr_sound setting cells B).
  - intros σ io [|[]] D _ M; [easy|..]; do 2 one_step; [now apply translates_skip | now apply stops_now].
Qed.

Lemma if_sound n e c1 c2 f g A t B :
  consumes n c1 f -> consumes n c2 g -> check_if e c1 c2 A t = Some B -> translates n (choose setting e f g) A t B RUnit.
Proof.
  unfold check_if. intros F G H. cases.
  apply translates_choice; auto; eapply translates_weaken; eauto using up_to_sound, merged_left, merged_right.
Qed.

(** Both kinds of loop, as [check_loop] sees them. *)
Fixpoint rounds (before : action) (e : expr) (after : action) (fuel : nat) : action :=
  and_then before
    match fuel with
    | O => fun _ _ => None
    | S fuel => choose setting e (and_then after (rounds before e after fuel)) skip
    end.

Lemma loop_sound n e c1 c2 before after :
  consumes n c1 before -> consumes n c2 after -> consumes n (check_loop c1 e c2) (rounds before e after n).
Proof.
  unfold check_loop, check_again. intros Before After A t C rest H. cases. same_terms.
  intros σ io D. one_step. revert σ io D. revert H. apply one_sound. intros A' t' B' H. cases. same_terms.
  apply (translates_weaken n n _ (invariant r A) _ _ (denied e f0)); eauto using implies_sound.
  apply Before in Heqo0. eapply up_to_sound in Heqo1; eauto.
  assert (L : n <= n) by auto. revert L. generalize n at 1 3 4 as k.
  induction k as [|k IH]; intros L σ io D; [one_step | eapply simulates_step; [now apply by_next|]].
  all: revert σ io D; cbn [rounds]; (eapply translates_then; [eapply translates_weaken; eauto with arith|]).
  - eexists. apply No_Step.
  - apply translates_choice; auto using translates_skip.
    eapply translates_then; [|apply IH; lia]. eapply translates_weaken; eauto using implies_sound with arith.
Qed.

Lemma consumes_alike n check f g : (forall σ io, f σ io = g σ io) -> consumes n check f -> consumes n check g.
Proof. intros E H A t B rest C σ io. rewrite <- E. now apply H. Qed.

Lemma while_sound n e check f : consumes n check f -> consumes n (check_loop nothing e check) (repeat setting e f n).
Proof.
  intros F. eapply consumes_alike; [|apply loop_sound; eauto using nothing_sound]. clear F.
  induction n; intros; cbn; auto. unfold choose, using_value, and_then. cbn. goal_cases; auto.
Qed.

Lemma do_sound n e check f :
  consumes n check f -> consumes n (check_loop check e nothing) (and_then f (repeat setting e f n)).
Proof.
  intros F. eapply consumes_alike; [|apply loop_sound; eauto using nothing_sound]. clear F.
  induction n; intros; cbn; auto. unfold and_then at 1 3. destruct (f σ io) as [[]|]; auto.
  cbn. unfold choose, using_value. goal_cases; auto.
Qed.

Theorem check_stmt_sound n s : consumes n (check_stmt s) (run setting n s).
Proof.
  induction s; cbn [check_stmt run]; auto using skip_sound, both_sound, while_sound, do_sound.
  3: induction items; cbn [check_print print]; [apply nothing_sound | apply both_sound; auto].
  all: apply one_sound; eauto using assign_sound, if_sound, item_sound, input_sound, claim_sound.
Qed.
End Statements.
