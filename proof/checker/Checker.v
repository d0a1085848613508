(** The checker of a whole translation: its type, its helpers, its cells, its statements and its record. *)

From WhileRef Require Export TypeChecker Statements.

(** What the flow analysis found. None of it is trusted: with wrong hints the checker says no. *)
Record hints := Hints { cells : layout; loops : list (name * round) }.

(** The term after its Let-Fun steps. [shape] is the same term, and only bounds their number. *)
Fixpoint past_helpers (shape t : term) : term :=
  match shape, t with
  | RLetFun _ _ _ _ shape, RLetFun f xs τ b e => past_helpers shape (subst f (function f xs τ b) e)
  | _, _ => t
  end.

Section Body.
Variables (setting : unset) (given : list (name * value)) (inputs : list (name * kind)) (said : hints).
(** The parameter that holds the record of the inputs. *)
Variable parameter : name.
Notation variables := (map fst (cells said)).

Definition first_content (x : name) (c : cell) : term :=
  match lookup x given, lookup x inputs with
  | None, Some k => stored c k (RField (RVar parameter) x)
  | content, _ => content_of c content
  end.

Definition first_fact (x : name) : fact :=
  match lookup x given, lookup x inputs with
  | Some v, _ => Fact (only (kind_of v)) None
  | None, Some k => Fact (only k) None
  | None, None => Fact no_kind (Some (filter (knows given) given))
  end.

Definition first_facts : facts := map (fun x => (x, first_fact x)) variables.

(** The term after it has made these cells, from the location [l] on. *)
Fixpoint past_cells (cells : layout) (l : nat) (t : term) : option term :=
  match cells, t with
  | [], _ => require subst parameter RUnit t == t in Some t
  | (x, c) :: cells, RLet y _ (RRef a) t =>
      require negb (y =? parameter) && a == first_content x c in past_cells cells (S l) (subst y (RLoc l) t)
  | _, _ => None
  end.

Fixpoint check_fields (A : facts) (t : term) : bool :=
  match t with
  | RNil => true
  | RCons x e rest =>
      match locate (cells said) x with
      | Some (l, c) =>
          e == RDeref (RLoc l) && check_fields A rest &&
          match when_set c with MayBeUnset => true | AlwaysSet => is_set variables A x end
      | None => false
      end
  | _ => false
  end.

(** A variable with no field must be unset. *)
Definition check_record (A : facts) (t : term) : bool :=
  check_fields A t && forallb (fun x => if field x t then true else within (can_hold (about variables A x)) no_kind) variables.

Definition check_body (s : stmt) (t : term) : bool :=
  match (let? t := past_cells (cells said) 0 t in check_stmt setting (cells said) (loops said) s first_facts t) with
  | Some (A, record) => check_record A record && forallb (fun x => among x variables) (map fst given ++ map fst inputs)
  | None => false
  end.

(** * Proof *)

Variable arguments : list (name * value).
Hypothesis Kinds : each kind_of arguments = inputs.
Notation σ0 := (state_of (given ++ arguments)).

Lemma input_kind x : lookup x inputs = option_map kind_of (lookup x arguments).
Proof. rewrite <- Kinds. clear. induction arguments as [|[y v]]; cbn; auto. now destruct (x =? y). Qed.

Lemma record_closed entries : closed (record_of entries).
Proof. intros x w. induction entries as [|[y []] rest IH]; cbn; now f_equal. Qed.

Lemma record_value entries : is_value (record_of entries).
Proof. induction entries as [|[y []]]; now repeat constructor. Qed.

Lemma record_field x entries : field x (record_of entries) = option_map literal (lookup x entries).
Proof. induction entries as [|[y v]]; cbn; auto. now destruct (x =? y). Qed.

Lemma first_content_sound x c st io :
  (st, io, subst parameter (record_of arguments) (first_content x c)) ↣* (st, io, content_of c (σ0 x)).
Proof.
  assert (C : forall content, closed (content_of c content)) by now destruct c as [[] []]; intros [[]|].
  unfold first_content, state_of. rewrite lookup_app, input_kind.
  destruct (lookup x given); [|destruct (lookup x arguments) eqn:L]; cbn [option_map]; rewrite ?C; auto using steps_refl.
  replace (subst _ _ _) with (stored c (kind_of v) (RField (record_of arguments) x))
    by now destruct c as [[] []], v; cbn; rewrite String.eqb_refl.
  rewrite <- stored_literal. apply steps_in, steps_one, Without_Store, Field; auto using stored_frame, record_value.
  now rewrite record_field, L.
Qed.

Lemma past_cells_sound layout : forall st io t body,
  past_cells layout (List.length st) t = Some body ->
  (st, io, subst parameter (record_of arguments) t) ↣* (st ++ store_of layout σ0, io, body).
Proof.
  induction layout as [|[x c] rest IH]; cbn [past_cells]; intros st io t body H; cases.
  - apply term_eqb_eq in Heqb. rewrite <- Heqb at 1. rewrite subst_twice, Heqb, app_nil_r by easy. apply steps_refl.
  - same_terms. cbn [subst among existsb]. rewrite String.eqb_sym, H0. apply String.eqb_neq in H0. cbn [orb].
    pose proof (one_frame _ (Let_1 x0 τ (subst parameter (record_of arguments) t2))) as Fr.
    eapply steps_trans.
    { eapply (steps_in _ _ _ _ _ _ _ Fr). eapply steps_trans; [|apply steps_one, Ref.Ref, (content_value c (σ0 x))].
      apply (steps_in RRef), first_content_sound. apply one_frame, Ref_1. }
    eapply steps_first; [now apply by_next|]. rewrite subst_swap by (auto using record_closed; easy).
    eapply steps_trans; [apply IH; now rewrite last_length; eauto|]. rewrite <- app_assoc. apply steps_refl.
Qed.

Lemma first_facts_sound :
  forallb (fun x => among x variables) (map fst given ++ map fst inputs) = true -> describes variables first_facts σ0.
Proof.
  rewrite forallb_forall. intros All. split.
  - intros x N. destruct (σ0 x) eqn:L; auto. rewrite All in N; [easy|].
    apply lookup_in, (in_map fst) in L. rewrite <- Kinds. unfold each. now rewrite map_map, <- map_app.
  - intros x f (y & E & _)%in_map_iff. invert E. unfold fits, first_fact. unfold state_of at 1.
    rewrite lookup_app, input_kind. destruct (lookup x given) as [[]|], (lookup x arguments) as [[]|]; auto.
    eexists; split; [reflexivity|]. intros y v [_ K%knows_sound]%filter_In. unfold state_of. now rewrite lookup_app, K.
Qed.

Lemma check_fields_sound A σ io t :
  describes variables A σ -> check_fields A t = true ->
  exists record, (store_of (cells said) σ, io, t) ↣* (store_of (cells said) σ, io, record) /\ is_value record /\
    forall x, match field x record with Some v => stands_for v (σ x) | None => field x t = None end.
Proof.
  intros D. induction t; cbn [check_fields]; try easy. { exists RNil. repeat split; auto using steps_refl, V_Nil. }
  destruct (locate _ x) as [[l c]|] eqn:L; intros; tidy; same_terms. destruct IHt2 as (rest & S & V & F); auto.
  exists (RCons x (content_of c (σ x)) rest). repeat split; auto using V_Cons, content_value.
  - eapply steps_trans; [|apply (steps_in (RCons x _)); eauto using one_frame, Record_n, content_value].
    apply (steps_in (fun e => RCons x e t2)); auto using one_frame, Record_1. now apply steps_one, Deref, locate_read.
  - intros y. cbn [field]. destruct (y =? x) eqn:?; [tidy | apply F]. pose proof (is_set_sound variables A σ x D) as Set_.
    destruct c as [[] []], (σ x) as [[]|]; try (now destruct Set_); cbn; auto using stands_for.
Qed.

Lemma check_record_sound A σ io t :
  describes variables A σ -> check_record A t = true ->
  exists record, (store_of (cells said) σ, io, t) ↣* (store_of (cells said) σ, io, record) /\ reads_back record σ.
Proof.
  intros D [Fields Others]%andb_prop. destruct (check_fields_sound A σ io t D Fields) as (record & S & V & F).
  exists record. repeat split; auto. intros x. specialize (F x). destruct (field x record); auto.
  destruct (among x variables) eqn:I; [|now apply D]. rewrite forallb_forall in Others.
  apply among_in, Others in I. rewrite F in I. apply about_sound with (x := x) in D. unfold fits in D.
  destruct (σ x) as [v|]; auto. apply (within_sound _ _ _ I) in D. now destruct v.
Qed.

Theorem check_body_sound s t e io :
  check_body s t = true -> start io e ↣* ([], io, subst parameter (record_of arguments) t) -> agree setting σ0 s e io.
Proof.
  unfold check_body. intros H S. destruct (past_cells _ 0 t) as [body|] eqn:Cells; [|easy].
  destruct (check_stmt _ _ _ _ _ _) as [[A record]|] eqn:Stmt; [|easy]. apply andb_prop in H as [Record Given].
  assert (Sim : forall n, simulates (cells said) n (start io e) (run setting n s σ0 io) A record).
  { intros n. eapply simulates_steps; [eapply steps_trans; [exact S | exact (past_cells_sound _ [] io _ _ Cells)]|].
    eapply check_stmt_sound; eauto using first_facts_sound. }
  split.
  - intros σ' io' [n R]%run_complete. specialize (Sim n). rewrite R in Sim. destruct Sim as [D Steps].
    destruct (check_record_sound A σ' io' record D Record) as (r & ? & ?). eauto using steps_trans.
  - intros error io' [n R]%run_complete. specialize (Sim n). now rewrite R in Sim.
  - intros Endless n. specialize (Sim n). destruct (run setting n s σ0 io) eqn:R; [|exact Sim].
    now apply run_sound, Endless in R.
Qed.
End Body.

Definition accepts (setting : unset) (given : list (name * value)) (f : form) (s : stmt) (e : term) (said : hints) : bool :=
  match f, infer None predefined_types e, past_helpers e (with_predefined e) with
  | Closed, Some (TRecord _), body => subst "" RNil body == body && check_body setting given [] said "" s body
  | AsFunction inputs, Some (TFun τ (TRecord _)), RFun parameter _ body =>
      if same_type τ (TRecord (each type_of_kind inputs)) then check_body setting given inputs said parameter s body else false
  | _, _, _ => false
  end.

Lemma past_helpers_sound st io shape : forall t, (st, io, t) ↣* (st, io, past_helpers shape t).
Proof.
  induction shape; intros t0; try apply steps_refl. destruct t0; try apply steps_refl.
  eapply steps_first; [now apply by_next | apply IHshape2].
Qed.

Theorem accepts_sound setting given f s e said : accepts setting given f s e said = true -> correct setting given f s e.
Proof.
  unfold accepts. intros H. pose proof (fun io => past_helpers_sound [] io e (with_predefined e)) as Helpers.
  destruct f, (infer None predefined_types e) as [[]|] eqn:T; try easy; apply infer_sound in T.
  - apply andb_prop in H as [Unused%term_eqb_eq H]. split; eauto. intros io. rewrite <- (app_nil_r given).
    eapply check_body_sound; eauto. cbn [record_of fold_right]. rewrite Unused. apply Helpers.
  - destruct (past_helpers _ _); cases. subst. split; eauto. intros arguments io K. eapply check_body_sound; eauto.
    unfold start, with_predefined in *. cbn [subst]. rewrite !record_closed.
    eapply steps_trans; [apply (steps_in (fun f => RApp f _)), Helpers; apply one_frame, App_1|].
    apply steps_one, Without_Store, App, record_value.
Qed.
