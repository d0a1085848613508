(** A type checker for L_Ref, with a proof that the rules derive what it finds. *)

From WhileRef Require Export Terms Typing.

Fixpoint is_subtype (τ τ' : type) : bool :=
  match τ, τ' with
  | TEmpty, _ | _, TAny => true
  | TPair a b, TPair a' b' | TSum a b, TSum a' b' => is_subtype a a' && is_subtype b b'
  | _, _ => if same_type τ τ' then true else false
  end.

(** A guess at a type above both, which [is_subtype] then checks. *)
Fixpoint join (τ τ' : type) : type :=
  match τ, τ' with
  | TEmpty, other | other, TEmpty => other
  | TSum a b, TSum a' b' => TSum (join a a') (join b b')
  | _, _ => if same_type τ τ' then τ else TAny
  end.

Definition is_below (found : option type) (τ : type) : bool :=
  match found with Some found => is_subtype found τ | None => false end.

Definition above_both (a b : option type) : option type :=
  let? τ1 := a in let? τ2 := b in
  require is_below a (join τ1 τ2) && is_below b (join τ1 τ2) in Some (join τ1 τ2).

Definition operator_type (op : operator) (a b : option type) : option type :=
  let both τ := is_below a τ && is_below b τ in
  match op with
  | OAdd | OSub | OMul | ODiv | ORem => require both TInt in Some TInt
  | OLess | OAtMost | OGreater | OAtLeast => require both TInt in Some TBool
  | OEqual | ONotEqual => if both TInt then Some TBool else require both TBool in Some TBool
  | OAnd | OOr => require both TBool in Some TBool
  end.

(** [annotation] is that of the [let] whose bound term this is. Only [ref] needs it, as cells are invariant. *)
Fixpoint infer (annotation : option type) (Γ : context) (e : term) : option type :=
  let infer_in := infer None in
  let has Γ e τ := is_below (infer_in Γ e) τ in
  match e with
  | RInt _ => Some TInt
  | RBool _ => Some TBool
  | RStr _ => Some TStr
  | RUnit => Some TUnit
  | RVar x => lookup x Γ
  | RLet x None a b => let? τ := infer_in Γ a in infer_in ((x, τ) :: Γ) b
  | RLet x (Some τ) a b => require is_below (infer (Some τ) Γ a) τ in infer_in ((x, τ) :: Γ) b
  | RLetFun f xs τ b e => require has (xs ++ Γ) b τ in infer_in ((f, TFun (argument xs) τ) :: Γ) e
  | RLetRec f xs τ b e =>
      let Γ := (f, TFun (argument xs) τ) :: Γ in require has (xs ++ Γ) b τ in infer_in Γ e
  | RFun x τ b => let? τ' := infer_in ((x, τ) :: Γ) b in Some (TFun τ τ')
  | RApp f a => match infer_in Γ f with Some (TFun τ τ') => require has Γ a τ in Some τ' | _ => None end
  | RSeq a b => let? _ := infer_in Γ a in infer_in Γ b
  | RIf c a b => require has Γ c TBool in above_both (infer_in Γ a) (infer_in Γ b)
  | RRef a =>
      match annotation with
      | Some (TRef τ) => require has Γ a τ in Some (TRef τ)
      | _ => let? τ := infer_in Γ a in Some (TRef τ)
      end
  | RDeref c => match infer_in Γ c with Some (TRef τ) => Some τ | _ => None end
  | RAssign c a => match infer_in Γ c with Some (TRef τ) => require has Γ a τ in Some TUnit | _ => None end
  | RBin op a b => operator_type op (infer_in Γ a) (infer_in Γ b)
  | RNeg a => require has Γ a TInt in Some TInt
  | RNot a => require has Γ a TBool in Some TBool
  | RLeft a => let? τ := infer_in Γ a in Some (TSum τ TEmpty)
  | RRight a => let? τ := infer_in Γ a in Some (TSum TEmpty τ)
  | RCase e x a y b =>
      match infer_in Γ e with
      | Some (TSum τ1 τ2) => above_both (infer_in ((x, τ1) :: Γ) a) (infer_in ((y, τ2) :: Γ) b)
      | _ => None
      end
  | RPair a b => let? τ1 := infer_in Γ a in let? τ2 := infer_in Γ b in Some (TPair τ1 τ2)
  | RNil => Some (TRecord [])
  | RCons x a rest =>
      let? τ := infer_in Γ a in
      match infer_in Γ rest with
      | Some (TRecord fields) => require is_none (lookup x fields) in Some (TRecord ((x, τ) :: fields))
      | _ => None
      end
  | RField a x => match infer_in Γ a with Some (TRecord fields) => lookup x fields | _ => None end
  | RConcat a => require has Γ a (TPair TStr TStr) in Some TStr
  | RFail a => require has Γ a TStr in Some TEmpty
  | RRec _ _ _ _ | RLoc _ | RPredefined _ => None
  end.

Lemma is_subtype_sound τ τ' : is_subtype τ τ' = true -> τ ≤ τ'.
Proof.
  revert τ'. induction τ; intros []; cbn [is_subtype]; auto using subtype;
    try (destruct (same_type _ _) as [->|]); intros; tidy; auto using subtype.
Qed.

Lemma is_below_sound Γ e found τ :
  is_below found τ = true -> (forall τ, found = Some τ -> Γ ⊢ e ∈ τ) -> Γ ⊢ e ∈ τ.
Proof. destruct found; [|easy]. eauto using T_Sub, is_subtype_sound. Qed.

Theorem infer_sound e : forall annotation Γ τ, infer annotation Γ e = Some τ -> Γ ⊢ e ∈ τ.
Proof.
  induction e; cbn [infer]; unfold above_both, operator_type; intros annotation Γ τ' H; cases.
  all: repeat match goal with
    | E : infer ?a ?Γ ?e = Some ?τ, B : is_below (Some ?τ) _ = true |- _ => rewrite <- E in B
    end.
  all: repeat match goal with
    | B : is_below (infer _ ?Γ ?e) _ = true |- _ => apply (is_below_sound Γ e) in B; [|solve [eauto]]
    end.
  all: try match goal with |- _ ⊢ RBin _ _ _ ∈ _ =>
    solve [econstructor; [..| eassumption | eassumption]; cbn; tauto] end.
  all: solve [econstructor; eauto].
Qed.
