(** Checks that a term computes what an expression does. *)

From WhileRef Require Export Helpers.

Section Expressions.
Variables (setting : unset) (cells : layout) (A : facts).
Notation variables := (map fst cells).
Notation kinds_of := (kinds_of setting variables A).

Definition is_zero := match setting with UnsetZero => true | UnsetError => false end.

(** Whether a test for the kind [need] can be left out. *)
Definition passes (need : option kind) (e : expr) : bool :=
  match need with Some k => within (kinds_of e) (only k) | None => true end.

Definition check_read (x : name) (tagged : bool) (t : term) : bool :=
  match locate cells x with
  | None => negb (among x variables) && negb is_zero && t == RFail (RStr (unbound x))
  | Some (l, c) =>
      let content := RDeref (RLoc l) in
      Bool.eqb tagged (is_tagged c) &&
      match when_set c, helper_call t with
      | AlwaysSet, _ => t == content && (is_set variables A x || is_zero && content_of c None == encode tagged (VInt 0))
      | MayBeUnset, Some (Get, a) => a == content && is_set variables A x
      | MayBeUnset, Some (ReadOrFail, a) => a == RPair content (RStr x) && negb is_zero
      | MayBeUnset, Some (OrZero tagged', a) => a == content && is_zero && Bool.eqb tagged tagged'
      | _, _ => false
      end
  end.

(** [core] checks the term that is inside any [left] or [right]. *)
Definition injected (core : bool -> term -> bool) (e : expr) (t : term) : bool :=
  match t with
  | RLeft t => passes (Some Integer) e && core false t
  | RRight t => passes (Some Boolean) e && core false t
  | _ => core true t
  end.

Definition same_need (need : option kind) (k : kind) : bool :=
  match need, k with Some Integer, Integer | Some Boolean, Boolean => true | _, _ => false end.

(** And inside any [as_int] or [as_bool]. *)
Definition coerced (core : bool -> term -> bool) (e : expr) (need : option kind) (tagged : bool) (t : term) : bool :=
  if tagged then passes need e && injected core e t else
  match helper_call t with
  | Some (As k, t) => (same_need need k || passes (Some k) e && passes need e) && injected core e t
  | _ => passes need e && core false t
  end.

Definition checker := option kind -> bool -> term -> bool.

Definition check_equal (check_a check_b : checker) (t : term) : bool :=
  match helper_call t with
  | Some (AreEqual, RPair a b) => check_a None true a && check_b None true b
  | _ => false
  end.

Definition same_operator (op op' : operator) : bool := RBin op RUnit RUnit == RBin op' RUnit RUnit.

Definition of_one_kind (op : operator) (a b : expr) : bool :=
  let both k := passes (Some k) a && passes (Some k) b in
  if operand op then true else both Integer || both Boolean.

Definition check_operator (op : operator) (a b : expr) (check_a check_b : checker) (t : term) : bool :=
  match t with
  | RBin op' ta tb =>
      same_operator op op' && of_one_kind op a b && check_a (operand op) false ta && check_b (operand op) false tb
  | RNot t => same_operator op ONotEqual && check_equal check_a check_b t
  | _ => same_operator op OEqual && check_equal check_a check_b t
  end.

(** [t] stands for [e] in a place that needs the kind [need], and gives an [int + bool] if [tagged]. *)
Fixpoint check_expr (e : expr) : checker :=
  let bare core := coerced (fun tagged t => negb tagged && core t) e in
  match e with
  | EInt n => bare (fun t => t == RInt n)
  | EBool b => bare (fun t => t == RBool b)
  | EVar x => coerced (check_read x) e
  | ENeg a =>
      bare (fun t =>
        match t with
        | RNeg t => check_expr a (Some Integer) false t
        | _ => match a with EInt n => t == RInt (- n) | _ => false end
        end)
  | ENot a => bare (fun t => match t with RNot t => check_expr a (Some Boolean) false t | _ => false end)
  | EBin op a b => bare (check_operator op a b (check_expr a) (check_expr b))
  | ECond c a b => fun need tagged t =>
      match t with
      | RIf tc ta tb => check_expr c (Some Boolean) false tc && check_expr a need tagged ta && check_expr b need tagged tb
      | _ => false
      end
  end.

(** An item of a [print] is bare, whatever its kind. *)
Definition check_shown (e : expr) (t : term) : bool :=
  match helper_call t with Some (Untagged, t) => check_expr e None true t | _ => check_expr e None false t end.

(** * Proof *)

Variables (σ : state) (io : world).
Hypothesis D : describes variables A σ.
Notation at_ t := (store_of cells σ, io, t).
Notation eval := (eval setting σ).

Definition yields (t : term) (tagged : bool) (r : result) : Prop :=
  match r with Ok v => at_ t ↣* at_ (encode tagged v) | Error error => stops (at_ t) error io end.

Lemma yields_steps t t' tagged r : at_ t ↣* at_ t' -> yields t' tagged r -> yields t tagged r.
Proof. destruct r; cbn; eauto using steps_trans, steps_stops. Qed.

Lemma yields_bind F t tagged tagged' r k :
  frame F -> yields t tagged r -> (forall v, r = Ok v -> yields (F (encode tagged v)) tagged' (k v)) ->
  yields (F t) tagged' (bind r k).
Proof. destruct r; cbn [bind]; intros Fr Y K; [eapply yields_steps; eauto using steps_in | now apply stops_in]. Qed.

(** Runs a term whose next steps depend on nothing unknown. *)
Ltac compute_steps := repeat first
  [ apply steps_refl
  | apply stops_now; reflexivity
  | eapply yields_steps; [apply steps_one, by_next; reflexivity | cbn [subst] ] ].

Lemma yields_call t h a v b tagged r :
  helper_call t = Some (h, a) -> at_ a ↣* at_ v -> is_value v -> pass (parameters h) v (body h) = Some b ->
  yields b tagged r -> yields t tagged r.
Proof.
  intros H S V P. apply helper_call_sound in H as (f & -> & Vf & R). apply yields_steps.
  eapply steps_trans; [apply (steps_in (RApp f)); eauto using one_frame, App_2 | apply steps_one, Without_Store; auto].
Qed.

Lemma yields_helper t h a tagged r k :
  helper_call t = Some (h, a) -> yields a true r ->
  (forall v, exists b, pass (parameters h) (encode true v) (body h) = Some b /\ yields b tagged (k v)) ->
  yields t tagged (bind r k).
Proof.
  intros H Y K. destruct r as [v|]; cbn [bind].
  - destruct (K v) as (b & P & Yb). eauto using yields_call, encode_value.
  - apply helper_call_sound in H as (f & -> & Vf & _). apply (stops_in (RApp f)); auto using one_frame, App_2.
Qed.

Lemma bind_ok r : bind r Ok = r.
Proof. now destruct r. Qed.

Lemma passes_kind k e v : passes (Some k) e = true -> eval e = Ok v -> kind_of v = k.
Proof. intros P E. eauto using within_only, kinds_of_sound. Qed.

Lemma passes_sound need e : passes need e = true -> eval_as setting σ need e = eval e.
Proof.
  intros P. unfold eval_as. destruct (eval e) eqn:E, need; auto.
  apply passes_kind with (v := v) in P; auto. subst. now destruct v.
Qed.

Lemma check_read_sound x tagged t : check_read x tagged t = true -> yields t tagged (eval (EVar x)).
Proof.
  unfold check_read, is_zero. cbn [Interpreter.eval]. unfold read_variable.
  destruct (locate cells x) as [[l c]|] eqn:L; intros H.
  2: { tidy; same_terms. rewrite (proj1 D) by assumption. destruct setting; [compute_steps | easy]. }
  assert (S : at_ (RDeref (RLoc l)) ↣* at_ (content_of c (σ x))) by now apply steps_one, Deref, locate_read.
  pose proof (is_set_sound variables A σ x D) as Set_. pose proof (content_value c (σ x)) as V.
  apply andb_prop in H as [T H]. tidy. destruct c as [h []]; cbn [when_set] in H.
  - tidy; same_terms. destruct (σ x); [exact S|]. apply orb_prop in H0 as [H|H]; [now destruct Set_|].
    tidy. apply term_eqb_eq in H0. destruct setting; [easy|]. unfold yields. now rewrite <- H0.
  - destruct (helper_call t) as [[[] a]|] eqn:C; tidy; same_terms.
    2: apply (steps_in (fun a => RPair a (RStr x))) in S; [|apply one_frame, Pair_1].
    all: eapply yields_call; [exact C | exact S | auto using is_value | reflexivity |].
    all: destruct (σ x) as [[]|], h, setting; try easy; try (now destruct Set_); compute_steps.
Qed.

Definition computes (e : expr) (core : bool -> term -> bool) : Prop :=
  forall tagged t, core tagged t = true -> yields t tagged (eval e).

Definition sound (e : expr) (check : checker) : Prop :=
  forall need tagged t, check need tagged t = true -> yields t tagged (eval_as setting σ need e).

Lemma injected_sound core e t : computes e core -> injected core e t = true -> yields t true (eval e).
Proof.
  intros C H. assert (I : forall k t, passes (Some k) e && core false t = true -> yields (inject k t) true (eval e)).
  { intros; tidy. rewrite <- bind_ok. eapply yields_bind; eauto using inject_frame.
    intros v E. erewrite <- (passes_kind k e v) by assumption. apply steps_refl. }
  destruct t; cbn in H; auto; [apply (I Integer) | apply (I Boolean)]; exact H.
Qed.

Lemma coerced_sound core e : computes e core -> sound e (coerced core e).
Proof.
  intros C need tagged t. unfold coerced. destruct tagged.
  { intros; tidy. rewrite passes_sound; eauto using injected_sound. }
  destruct (helper_call t) as [[[] a]|] eqn:H; intros; tidy; try (rewrite passes_sound; auto; fail).
  replace (eval_as setting σ need e) with (eval_as setting σ (Some k) e).
  - eapply yields_helper; eauto using injected_sound. destruct k; intros []; eexists; split; try reflexivity; compute_steps.
  - apply orb_prop in H0 as [S|S]; [now destruct need as [[]|], k | tidy; now rewrite !passes_sound].
Qed.

Lemma bare_sound core e :
  (forall t, core t = true -> yields t false (eval e)) -> sound e (coerced (fun tagged t => negb tagged && core t) e).
Proof. intros C. apply coerced_sound. intros tagged t H. tidy. auto. Qed.

Lemma eval_as_meets need e v : eval_as setting σ need e = Ok v -> eval e = Ok v /\ meets need v.
Proof. unfold eval_as. destruct (eval e) as [[]|], need as [[]|]; cbn; intros E; invert E; auto. Qed.

Lemma check_equal_sound a b check_a check_b t :
  sound a check_a -> sound b check_b -> check_equal check_a check_b t = true -> yields t false (eval (EBin OEqual a b)).
Proof.
  unfold check_equal. intros Sa Sb H. destruct (helper_call t) as [[[] pair]|] eqn:C; tidy.
  destruct pair; tidy. rename pair2 into tb.
  apply helper_call_sound in C as (f & -> & Vf & R). apply Sa in H. apply Sb in H0. cbn [Interpreter.eval].
  eapply (yields_bind (fun a => RApp f (RPair a tb))); eauto.
  { apply (frames (RApp f) (fun a => RPair a tb)); apply one_frame; now constructor. }
  intros v _. replace (goes_on OEqual v) with true by now destruct v.
  eapply (yields_bind (fun b => RApp f (RPair _ b))); eauto.
  { apply (frames (RApp f) (RPair _)); apply one_frame; constructor; auto using encode_value. }
  intros w _. eapply yields_steps; [apply steps_one, Without_Store, R; [auto using is_value, encode_value | reflexivity]|].
  destruct v, w; compute_steps.
Qed.

Lemma same_operator_sound op op' : same_operator op op' = true -> op = op'.
Proof. intros H. apply term_eqb_eq in H. congruence. Qed.

Lemma operator_sound op a b ta tb :
  of_one_kind op a b = true ->
  yields ta false (eval_as setting σ (operand op) a) -> yields tb false (eval_as setting σ (operand op) b) ->
  yields (RBin op ta tb) false (eval (EBin op a b)).
Proof.
  intros One Ya Yb. cbn [Interpreter.eval]. fold (eval_as setting σ (operand op) a) (eval_as setting σ (operand op) b).
  eapply (yields_bind (fun a => RBin op a tb)); eauto using one_frame, Operator_1.
  intros v [Ea Ka]%eval_as_meets. destruct (operand op) as [[]|] eqn:O.
  2: { destruct op, v as [|[]]; try easy; cbn [goes_on negb]; (eapply yields_steps; [apply steps_one, by_next; reflexivity|]);
       try apply steps_refl; (apply (yields_bind (fun b => b) tb false); auto using frame); intros [] _; apply steps_refl. }
  all: replace (goes_on op v) with true by now destruct op, v.
  all: eapply (yields_bind (RBin op _)); eauto; [apply one_frame, Operator_2; auto using encode_value; intros ->; easy|].
  all: intros w [Eb Kb]%eval_as_meets.
  - destruct v as [m|], w as [n|]; try easy. destruct op; try easy; try solve [compute_steps]; destruct n; compute_steps.
  - assert (kind_of v = kind_of w).
    { unfold of_one_kind in One. rewrite O in One.
      apply orb_prop in One as [|]; tidy; erewrite (passes_kind _ a v), (passes_kind _ b w); eauto. }
    destruct v, w, op; try easy; compute_steps.
Qed.

Lemma check_operator_sound op a b check_a check_b t :
  sound a check_a -> sound b check_b -> check_operator op a b check_a check_b t = true ->
  yields t false (eval (EBin op a b)).
Proof.
  intros Sa Sb H. destruct t; cbn [check_operator] in H; tidy;
    match goal with H : same_operator _ _ = true |- _ => apply same_operator_sound in H; subst end;
    eauto using check_equal_sound, operator_sound.
  replace (eval (EBin ONotEqual a b)) with (bind (eval (EBin OEqual a b)) negated)
    by (cbn; now destruct (eval a) as [[]|], (eval b) as [[]|]).
  eapply (yields_bind RNot); eauto using one_frame, Not_1, check_equal_sound.
  intros v E. apply (kinds_of_sound _ variables A) in E; auto. destruct v; [easy | compute_steps].
Qed.

Theorem check_expr_sound e : sound e (check_expr e).
Proof.
  induction e as [| |x|e IH|e IH|op a IHa b IHb|c IHc a IHa b IHb]; cbn [check_expr].
  1-2: apply bare_sound; intros; same_terms; apply steps_refl.
  - apply coerced_sound. exact (check_read_sound x).
  - apply bare_sound. intros t H. destruct t; try solve [destruct e; try easy; apply term_eqb_eq in H; rewrite H; apply steps_refl].
    eapply (yields_bind RNeg); eauto using one_frame, Neg_1. intros [] []%eval_as_meets; [compute_steps | easy].
  - apply bare_sound. intros [] H; try easy.
    eapply (yields_bind RNot); eauto using one_frame, Not_1. intros [] []%eval_as_meets; [easy | compute_steps].
  - apply bare_sound. eauto using check_operator_sound.
  - intros need tagged [] H; tidy.
    replace (eval_as setting σ need (ECond c a b))
      with (bind (eval_as setting σ (Some Boolean) c) (fun v => eval_as setting σ need (if is_true v then a else b)))
      by (unfold eval_as; cbn; now destruct (eval c) as [[|[]]|]).
    eapply (yields_bind (fun c => RIf c _ _)); eauto using one_frame, If_1.
    intros [|[]] []%eval_as_meets; [easy|..]; (eapply yields_steps; [apply steps_one, by_next; reflexivity | auto]).
Qed.

Theorem check_shown_sound e t : check_shown e t = true -> yields t false (eval_as setting σ None e).
Proof.
  unfold check_shown. destruct (helper_call t) as [[[] a]|] eqn:C; try apply check_expr_sound.
  intros H%check_expr_sound. rewrite <- bind_ok. eapply yields_helper; eauto.
  intros []; eexists; split; try reflexivity; compute_steps.
Qed.
End Expressions.
