(** Comparing terms, and two facts about substitution. *)

From WhileRef Require Export Tactics Ref.

Definition same_type : forall τ τ' : type, {τ = τ'} + {τ <> τ'}.
Proof. fix same_type 1. decide equality. apply list_eq_dec. decide equality. apply string_dec. Defined.

Definition same_term (a b : term) : {a = b} + {a <> b}.
Proof.
  pose proof same_type. pose proof string_dec. pose proof Z.eq_dec. repeat decide equality.
Defined.

Definition term_eqb (a b : term) : bool := if same_term a b then true else false.
Infix "==" := term_eqb (at level 39).

Lemma term_eqb_eq a b : a == b = true -> a = b.
Proof. unfold term_eqb. now destruct (same_term a b). Qed.

Global Opaque term_eqb.

Ltac same_terms := repeat match goal with H : _ == _ = true |- _ => apply term_eqb_eq in H; subst end.

Definition closed (v : term) : Prop := forall x w, subst x w v = v.

Lemma subst_twice x v w e : closed v -> subst x w (subst x v e) = subst x v e.
Proof.
  intros C. induction e; cbn -[among]; goal_cases; cbn -[among]; rewrite ?Heqb; auto; congruence.
Qed.

Lemma subst_swap x y v w e :
  closed v -> closed w -> x <> y -> subst x v (subst y w e) = subst y w (subst x v e).
Proof.
  intros V W D. induction e; cbn -[among]; try congruence.
  1: destruct (y =? x0) eqn:Y, (x =? x0) eqn:X; cbn; rewrite ?X, ?Y; auto; tidy; congruence.
  all: repeat destruct (among _ _); congruence.
Qed.
