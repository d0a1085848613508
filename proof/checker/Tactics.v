(** Tactics and notations for the checker, whose functions mostly give an [option] or a [bool]. *)

From Coq Require Export Lia.
From WhileRef Require Export Common.

Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, b at level 200).
Notation "'require' c 'in' b" := (if c then b else None) (at level 200, b at level 200).

Definition is_none {A} (o : option A) : bool := if o then false else true.

Ltac invert H := inversion H; subst; clear H.

(** Takes apart what is known, without splitting the goal. *)
Ltac tidy := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H
  | H : _ /\ _ |- _ => destruct H
  | H : exists _, _ |- _ => destruct H
  | H : Some _ = Some _ |- _ => invert H
  | H : (_, _) = (_, _) |- _ => invert H
  | H : (_ =? _) = true |- _ => apply String.eqb_eq in H; subst
  | H : (_ =? _)%Z = true |- _ => apply Z.eqb_eq in H; subst
  | H : Bool.eqb _ _ = true |- _ => apply Bool.eqb_prop in H; subst
  | H : negb _ = true |- _ => apply negb_true_iff in H; subst
  | H : is_none ?o = true |- _ => destruct o eqn:?; [discriminate H | clear H]
  | _ => discriminate
  end.

(** Splits on a term that is being matched, innermost first. *)
Ltac split_on x := lazymatch x with
  | context [match ?y with _ => _ end] => split_on y
  | _ => first [is_var x; destruct x | destruct x eqn:?]
  end.

(** Follows each way in which the function of a hypothesis can have succeeded. *)
Ltac cases := tidy; repeat match goal with
  | H : match ?x with _ => _ end = _ |- _ => split_on x; tidy
  end.

Ltac goal_cases := repeat match goal with
  | |- context [match ?x with _ => _ end] => split_on x; cbn
  end.

Lemma lookup_in {A} x (entries : list (name * A)) a : lookup x entries = Some a -> In (x, a) entries.
Proof. induction entries as [|[y b] rest]; cbn; intros; cases; auto. Qed.

Lemma lookup_app {A} x (l1 l2 : list (name * A)) :
  lookup x (l1 ++ l2) = match lookup x l1 with Some a => Some a | None => lookup x l2 end.
Proof. induction l1 as [|[y b] rest]; cbn; auto. destruct (x =? y); auto. Qed.

Lemma among_in x names : among x names = true <-> In x names.
Proof.
  unfold among. rewrite existsb_exists. split; intros; tidy; auto.
  eexists; split; eauto using String.eqb_refl.
Qed.
