(** L_Ref's steps as a function that can be run, with a proof that it follows the rules. *)

From WhileRef Require Export Tactics Ref.

Inductive progress := Finished | Next (c : config) | Raised (message : string) | Stuck.

(** The step of an operand, or else, if that is a value, [otherwise]. *)
Definition inside (p : progress) (F : term -> term) (otherwise : unit -> progress) : progress :=
  match p with Finished => otherwise tt | Next (σ, io, e) => Next (σ, io, F e) | _ => p end.

Section Next.
Variables (σ : store) (io : world).

Definition becomes (e : term) : progress := Next (σ, io, e).
Definition perhaps (e : option term) : progress := match e with Some e => becomes e | None => Stuck end.

Definition operate (op : operator) (v w : term) : progress :=
  match v, w with
  | RInt m, RInt n =>
      let divided f := if (n =? 0)%Z then Raised "division by zero" else becomes (RInt (f m n)) in
      match op, ordering op, equality op with
      | OAdd, _, _ => becomes (RInt (m + n))
      | OSub, _, _ => becomes (RInt (m - n))
      | OMul, _, _ => becomes (RInt (m * n))
      | ODiv, _, _ => divided Z.quot
      | ORem, _, _ => divided Z.rem
      | _, Some holds, _ => becomes (RBool (holds m n))
      | _, _, answer => perhaps (let? answer := answer in Some (RBool (answer (m =? n)%Z)))
      end
  | RBool s, RBool t => perhaps (let? answer := equality op in Some (RBool (answer (Bool.eqb s t))))
  | _, _ => Stuck
  end.

Definition call (f v : term) : progress :=
  let print ending := match text_of v with Some text => Next (σ, write (ending text) io, RUnit) | None => Stuck end in
  match f with
  | RFun x _ b => becomes (subst x v b)
  | RRec f xs τ b => perhaps (pass (map fst xs) v (unrolled f xs τ b))
  | RPredefined PPrint => print (fun text => text)
  | RPredefined PPrintln => print (fun text => text ^^ line_end)
  | RPredefined PRead =>
      match v, input io, unreadable io with
      | RUnit, Number n :: rest, _ => Next (σ, World rest (output io), RInt n)
      | RUnit, _, Some error => Raised error
      | _, _, _ => Stuck
      end
  | _ => Stuck
  end.

Fixpoint next (e : term) : progress :=
  let after a F rule := inside (next a) F (fun _ => rule tt) in
  let after_both a b F rule := after a (fun a => F a b) (fun _ => after b (F a) rule) in
  match e with
  | RInt _ | RBool _ | RStr _ | RUnit | RNil | RLoc _ | RPredefined _ | RFun _ _ _ | RRec _ _ _ _ => Finished
  | RVar _ => Stuck
  | RLeft a => after a RLeft (fun _ => Finished)
  | RRight a => after a RRight (fun _ => Finished)
  | RPair a b => after_both a b RPair (fun _ => Finished)
  | RCons x a b => after_both a b (RCons x) (fun _ => Finished)
  | RLet x τ a b => after a (fun a => RLet x τ a b) (fun _ => becomes (subst x a b))
  | RLetFun f xs τ b e => becomes (subst f (function f xs τ b) e)
  | RLetRec f xs τ b e => becomes (subst f (RRec f xs τ b) e)
  | RApp f a => after_both f a RApp (fun _ => call f a)
  | RSeq a b => after a (fun a => RSeq a b) (fun _ => becomes b)
  | RIf c a b =>
      after c (fun c => RIf c a b) (fun _ => match c with RBool t => becomes (if t then a else b) | _ => Stuck end)
  | RRef a => after a RRef (fun _ => Next (σ ++ [a], io, RLoc (List.length σ)))
  | RDeref a => after a RDeref (fun _ => match a with RLoc l => perhaps (nth_error σ l) | _ => Stuck end)
  | RAssign a b =>
      after_both a b RAssign (fun _ =>
        match a with
        | RLoc l => if nth_error σ l then Next (store_update σ l b, io, RUnit) else Stuck
        | _ => Stuck
        end)
  | RBin op a b =>
      after a (fun a => RBin op a b) (fun _ =>
        match op with
        | OAnd => match a with RBool t => becomes (if t then b else a) | _ => Stuck end
        | OOr => match a with RBool t => becomes (if t then a else b) | _ => Stuck end
        | _ => after b (RBin op a) (fun _ => operate op a b)
        end)
  | RNeg a => after a RNeg (fun _ => match a with RInt n => becomes (RInt (- n)) | _ => Stuck end)
  | RNot a => after a RNot (fun _ => match a with RBool t => becomes (RBool (negb t)) | _ => Stuck end)
  | RCase e x a y b =>
      after e (fun e => RCase e x a y b) (fun _ =>
        match e with RLeft v => becomes (subst x v a) | RRight v => becomes (subst y v b) | _ => Stuck end)
  | RField a x => after a (fun a => RField a x) (fun _ => perhaps (field x a))
  | RConcat a =>
      after a RConcat (fun _ =>
        match a with RPair (RStr s1) (RStr s2) => becomes (RStr (s1 ^^ s2)) | _ => Stuck end)
  | RFail a => after a RFail (fun _ => match a with RStr message => Raised message | _ => Stuck end)
  end.

(** * What it computes, the rules derive *)

Definition justified (e : term) (p : progress) : Prop :=
  match p with
  | Finished => is_value e
  | Next c => (σ, io, e) ↣ c
  | Raised error => raises io e error
  | Stuck => True
  end.

Lemma inside_justified F a p k :
  justified a p -> around F -> (is_value a -> justified (F a) (k tt)) -> justified (F a) (inside p F k).
Proof. destruct p as [|[[]]| |]; cbn; eauto using Congruence, Operand_Fails. Qed.

Lemma operate_justified op v w : justified (RBin op v w) (operate op v w).
Proof.
  destruct v; try exact I; destruct w; try exact I; destruct op; cbn; try exact I;
    try (destruct (Z.eqb_spec n0 0); subst; cbn; [now constructor; auto|]); apply Without_Store.
  all: first [now constructor | now eapply Compare
    | now apply (Equal_Int _ negb) | now apply (Equal_Int _ (fun t => t))
    | now apply (Equal_Bool _ negb) | now apply (Equal_Bool _ (fun t => t))].
Qed.

Lemma call_justified f v : is_value v -> justified (RApp f v) (call f v).
Proof.
  intros V. destruct f; try exact I; cbn; unfold perhaps.
  1-2: goal_cases; eauto using step, reduces.
  destruct p; [goal_cases; eauto using step .. |].
  destruct v; try exact I. unfold justified. generalize io. intros [[|[] rest] out]; now constructor.
Qed.

Theorem next_sound e : justified e (next e).
Proof.
  induction e; cbn [next]; try (now cbn; eauto using is_value, step, reduces).
  all: repeat match goal with
    | |- justified _ (inside (next ?a) ?F _) => apply (inside_justified F a); [assumption | now constructor | intros]
    | |- justified (RBin ?op _ _) (match ?op with _ => _ end) => destruct op
    end; auto using operate_justified, call_justified.
  all: unfold perhaps; goal_cases; cbn; eauto using is_value, step, reduces, raises.
  all: match goal with V : is_value _ |- _ => invert V end; eauto using step, reduces.
Qed.
End Next.

(** * What the rules derive, it computes *)

Lemma next_value σ io v : is_value v -> next σ io v = Finished.
Proof. induction 1; cbn; rewrite ?IHis_value, ?IHis_value1, ?IHis_value2; reflexivity. Qed.

Ltac known_values := repeat match goal with
  | V : is_value ?v |- context [next _ _ ?v] => rewrite (next_value _ _ v V); cbn
  end.

Lemma next_around σ io F e : around F -> exists k, next σ io (F e) = inside (next σ io e) F k.
Proof. destruct 1; cbn; known_values; eauto. destruct op; eauto; easy. Qed.

Theorem step_complete c c' : c ↣ c' -> let '(σ, io, e) := c in next σ io e = Next c'.
Proof.
  induction 1 as [| | | | | |σ io e e' R|F σ io e σ' io' e' A _ IH].
  7: destruct R.
  all: try (destruct (next_around σ io F e A) as [k ->]; now rewrite IH).
  all: cbn; known_values; repeat match goal with H : ?a = _ |- context [?a] => rewrite H end; try reflexivity.
  1-2: destruct v; easy.
  1-2: destruct n; easy.
  all: destruct op; cbn in *; tidy; reflexivity.
Qed.

Theorem raises_complete σ io e error : raises io e error -> next σ io e = Raised error.
Proof.
  induction 1 as [|op m []|error U|F e error A _ IH]; subst; try reflexivity.
  - cbn. unfold unreadable in *. cases; reflexivity.
  - destruct (next_around σ io F e A) as [k ->]. now rewrite IH.
Qed.

Lemma next_is_exact σ io e :
  (is_value e <-> next σ io e = Finished) /\
  (forall c, (σ, io, e) ↣ c <-> next σ io e = Next c) /\
  (forall error, raises io e error <-> next σ io e = Raised error).
Proof.
  pose proof (next_sound σ io e) as J. repeat split; intros H; try (now rewrite H in J).
  - now apply next_value.
  - exact (step_complete _ _ H).
  - now apply raises_complete.
Qed.

Lemma next_decides σ io e :
  (forall c c', (σ, io, e) ↣ c -> (σ, io, e) ↣ c' -> c = c') /\
  (forall error error', raises io e error -> raises io e error' -> error = error') /\
  (forall c error, (σ, io, e) ↣ c -> ~ raises io e error) /\
  (is_value e -> (forall c, ~ (σ, io, e) ↣ c) /\ forall error, ~ raises io e error).
Proof.
  destruct (next_is_exact σ io e) as (V & S & R). repeat split; intros *; rewrite ?S, ?R; try apply V in H; congruence.
Qed.
