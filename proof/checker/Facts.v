(** What the checker knows of the state at one place in a program.

    For each variable it knows the kinds that the value can have, and whether it can be unset.
    With "it can be unset" go the constants that hold whenever it is. That is how the checker
    sees that [t] is set after [for (i in 1..3) t := i]: while [t] is unset, [i] is still 1,
    so the loop cannot be left. *)

From WhileRef Require Export Interpreter.

(** * Sets of kinds *)

Record kinds := Kinds { integers : bool; booleans : bool }.

Definition has (ks : kinds) (k : kind) : bool := match k with Integer => integers ks | Boolean => booleans ks end.
Definition no_kind := Kinds false false.
Definition only (k : kind) := match k with Integer => Kinds true false | Boolean => Kinds false true end.
Definition union (a b : kinds) := Kinds (integers a || integers b) (booleans a || booleans b).
Definition within (a b : kinds) := implb (integers a) (integers b) && implb (booleans a) (booleans b).

Lemma has_union a b k : has (union a b) k = has a k || has b k.
Proof. now destruct k. Qed.

Lemma within_sound a b k : within a b = true -> has a k = true -> has b k = true.
Proof. now destruct a as [[] []], b as [[] []], k. Qed.

Lemma within_only a k k' : within a (only k) = true -> has a k' = true -> k' = k.
Proof. now destruct a as [[] []], k, k'. Qed.

(** * Constants *)

Definition constants := list (name * value).

Definition hold (C : constants) (σ : state) : Prop := forall x v, In (x, v) C -> σ x = Some v.

Definition knows (C : constants) (entry : name * value) : bool :=
  match (let? v := lookup (fst entry) C in equal v (snd entry)) with Some t => t | None => false end.

Definition without (names : list name) : constants -> constants := filter (fun entry => negb (among (fst entry) names)).

(** Large constants are not followed, so that no step is slow. *)
Definition constant (C : constants) (e : expr) : option value :=
  match eval UnsetError (state_of C) e with
  | Ok (VInt n) => require (Z.log2 (Z.abs n) <=? 256)%Z in Some (VInt n)
  | Ok v => Some v
  | Error _ => None
  end.

Lemma knows_sound C x v : knows C (x, v) = true -> lookup x C = Some v.
Proof. unfold knows, equal; cbn; intros; cases; reflexivity. Qed.

Lemma hold_known C D σ : hold C σ -> forallb (knows C) D = true -> hold D σ.
Proof. rewrite forallb_forall. intros H K x v I. auto using lookup_in, knows_sound. Qed.

Lemma constant_sound setting C σ e v : hold C σ -> constant C e = Some v -> eval setting σ e = Ok v.
Proof.
  intros H K. pose proof (eval_sound UnsetError (state_of C) e) as D.
  assert (E : eval UnsetError (state_of C) e = Ok v) by (unfold constant in K; cases; reflexivity).
  rewrite E in D. destruct D as [D _]. apply eval_complete. clear K E.
  induction D; try discriminate; eauto using evaluates, lookup_in.
Qed.

(** * Facts *)

Record fact := Fact { can_hold : kinds; if_unset : option constants }.
Definition facts := list (name * fact).

Definition fits (f : fact) (σ : state) (x : name) : Prop :=
  match σ x with
  | Some v => has (can_hold f) (kind_of v) = true
  | None => exists C, if_unset f = Some C /\ hold C σ
  end.

Section Facts.
Variable setting : unset.
(** The variables that can ever be set. *)
Variable variables : list name.

Definition describes (A : facts) (σ : state) : Prop :=
  (forall x, among x variables = false -> σ x = None) /\ forall x f, In (x, f) A -> fits f σ x.

Definition about (A : facts) (x : name) : fact :=
  if among x variables
  then match lookup x A with Some f => f | None => Fact (Kinds true true) (Some []) end
  else Fact no_kind (Some []).

Definition is_set (A : facts) (x : name) : bool := is_none (if_unset (about A x)).

Definition revise (change : name -> fact -> fact) : facts -> facts :=
  map (fun entry => (fst entry, change (fst entry) (snd entry))).

(** The kinds that an expression can have when it does not fail. *)
Fixpoint kinds_of (A : facts) (e : expr) : kinds :=
  match e with
  | EInt _ | ENeg _ | EBin (OAdd | OSub | OMul | ODiv | ORem) _ _ => only Integer
  | EBool _ | ENot _ | EBin _ _ _ => only Boolean
  | EVar x =>
      union (can_hold (about A x))
        match setting with UnsetZero => if is_set A x then no_kind else only Integer | UnsetError => no_kind end
  | ECond _ a b => union (kinds_of A a) (kinds_of A b)
  end.

(** After [x] is given a value of the kinds [ks], which [known] may tell from the constants. *)
Definition assigned (x : name) (ks : kinds) (known : constants -> option value) : facts -> facts :=
  revise (fun y f =>
    if y =? x then Fact ks None
    else Fact (can_hold f)
      (let? C := if_unset f in Some (match known C with Some v => [(x, v)] | None => [] end ++ without [x] C))).

(** Where two paths meet. *)
Definition merged (A B : facts) : facts :=
  revise (fun x f =>
    let g := about B x in
    Fact (union (can_hold f) (can_hold g))
      match if_unset f, if_unset g with
      | Some C, Some D => Some (filter (knows D) C)
      | None, other | other, None => other
      end) A.

(** After the test [e] was false. *)
Definition denied (e : expr) : facts -> facts :=
  revise (fun _ f =>
    Fact (can_hold f)
      (let? C := if_unset f in match constant C e with Some (VBool true) => None | _ => Some C end)).

Definition implies (A B : facts) : bool :=
  forallb (fun entry =>
    let (f, g) := (about A (fst entry), snd entry) in
    within (can_hold f) (can_hold g) &&
    match if_unset f, if_unset g with
    | None, _ => true
    | Some C, Some D => forallb (knows C) D
    | Some _, None => false
    end) B.

Lemma about_sound A σ x : describes A σ -> fits (about A x) σ x.
Proof.
  intros [Never D]. unfold about. destruct (among x variables) eqn:V.
  - destruct (lookup x A) eqn:L; auto using lookup_in.
    unfold fits. destruct (σ x) as [[]|]; auto. now exists [].
  - unfold fits. rewrite Never by assumption. now exists [].
Qed.

Lemma is_set_sound A σ x : describes A σ -> is_set A x = true -> σ x <> None.
Proof.
  intros D S E. apply about_sound with (x := x) in D. unfold fits, is_set in *. rewrite E in D. tidy.
Qed.

Lemma revise_sound change A σ :
  (forall x, among x variables = false -> σ x = None) ->
  (forall x f, In (x, f) A -> fits (change x f) σ x) -> describes (revise change A) σ.
Proof. split; auto. intros x f I. apply in_map_iff in I as [[] [E I]]. invert E. auto. Qed.

Lemma kinds_of_sound A σ e v :
  describes A σ -> eval setting σ e = Ok v -> has (kinds_of A e) (kind_of v) = true.
Proof.
  intros D E. pose proof (eval_sound setting σ e) as R. rewrite E in R. destruct R as [R _]. clear E.
  induction R; cbn [kinds_of]; rewrite ?has_union, ?orb_true_iff; auto; try now destruct op.
  - left. apply about_sound with (x := x) in D. unfold fits in D. now rewrite H in D.
  - right. rewrite H0. destruct (is_set A x) eqn:S; auto. now apply (is_set_sound A σ) in S.
Qed.

Lemma assigned_sound A σ x ks known v :
  describes A σ -> among x variables = true -> has ks (kind_of v) = true ->
  (forall C w, hold C σ -> known C = Some w -> w = v) ->
  describes (assigned x ks known A) (update σ x v).
Proof.
  intros [Never D] V K Known. apply revise_sound; intros y.
  - intros N. unfold update. destruct (y =? x) eqn:?; tidy; auto; congruence.
  - intros f I. apply D in I. unfold fits in *. unfold update at 1. destruct (y =? x); auto.
    destruct (σ y); auto. destruct I as (C & -> & H). eexists; split; [reflexivity|].
    intros z w I. unfold update. apply in_app_or in I as [I|I].
    + destruct (known C) eqn:E; [|easy]. destruct I as [I|[]]. invert I.
      rewrite String.eqb_refl. f_equal. symmetry. eauto.
    + apply filter_In in I as [I N]. cbn in N. destruct (z =? x); [easy | auto].
Qed.

Lemma merged_left A B σ : describes A σ -> describes (merged A B) σ.
Proof.
  intros [Never D]. apply revise_sound; auto. intros x f I. apply D in I. unfold fits in *.
  destruct (σ x); cbn [can_hold if_unset]; [now rewrite has_union, I|].
  destruct I as (C & -> & H), (if_unset (about B x)); eexists; split; eauto.
  intros y v I. apply filter_In in I as []; auto.
Qed.

Lemma merged_right A B σ : describes B σ -> describes (merged A B) σ.
Proof.
  intros D. apply revise_sound; [apply D|]. intros x f _. apply about_sound with (x := x) in D. unfold fits in *.
  destruct (σ x); cbn [can_hold if_unset]; [now rewrite has_union, D, orb_true_r|].
  destruct D as (C & -> & H), (if_unset f); eexists; split; eauto.
  intros y v I. apply filter_In in I as []; auto using lookup_in, knows_sound.
Qed.

Lemma denied_sound A σ e : describes A σ -> eval setting σ e = Ok (VBool false) -> describes (denied e A) σ.
Proof.
  intros [Never D] E. apply revise_sound; auto. intros x f I. apply D in I. unfold fits in *.
  destruct (σ x); auto. destruct I as (C & -> & H). cbn [if_unset].
  destruct (constant C e) as [[|[]]|] eqn:K; eauto. apply (constant_sound setting C σ) in K; [congruence | easy].
Qed.

Lemma implies_sound A B σ : implies A B = true -> describes A σ -> describes B σ.
Proof.
  unfold implies. rewrite forallb_forall. intros H D. split; [apply D|]. intros x g I.
  apply H in I. apply about_sound with (x := x) in D. cbn [fst snd] in I. tidy. unfold fits in *.
  destruct (σ x); eauto using within_sound. destruct D as (C & E & HC). rewrite E in *.
  destruct (if_unset g); [eauto using hold_known | easy].
Qed.
End Facts.

(** * What the flow analysis says of a loop *)

Inductive content := Integers | Booleans | Nothing.

(** For each variable that the loop assigns, what it can hold at the end of a round. *)
Definition round := list (name * list content).

(** A guess at what holds before every round, which the checker then tests with [implies].
    If each round sets a variable, it is unset only before the first, where no constant has changed yet. *)
Definition invariant (said : round) : facts -> facts :=
  revise (fun x f =>
    let contents := match lookup x said with Some contents => contents | None => [Nothing] end in
    fold_right (fun c f =>
      match c with
      | Integers => Fact (union (only Integer) (can_hold f)) (if_unset f)
      | Booleans => Fact (union (only Boolean) (can_hold f)) (if_unset f)
      | Nothing => Fact (can_hold f) (option_map (without (map fst said)) (if_unset f))
      end) f contents).
