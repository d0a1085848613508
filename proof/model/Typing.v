(** The typing rules of that part of L_Ref, under the names of docs/rules.md. *)

From WhileRef Require Export Ref.

Reserved Notation "τ ≤ τ'" (at level 70).

(** [≤] is the manual's [<:]. Cells are invariant, so S_Refl is their only rule. *)
Inductive subtype : type -> type -> Prop :=
| S_Refl τ : τ ≤ τ
| S_Any τ : τ ≤ TAny
| S_Empty τ : TEmpty ≤ τ
| S_Pair τ1 τ2 τ1' τ2' : τ1 ≤ τ1' -> τ2 ≤ τ2' -> TPair τ1 τ2 ≤ TPair τ1' τ2'
| S_Sum τ1 τ2 τ1' τ2' : τ1 ≤ τ1' -> τ2 ≤ τ2' -> TSum τ1 τ2 ≤ TSum τ1' τ2'
where "τ ≤ τ'" := (subtype τ τ').

Definition context := list (name * type).

(** A term is closed if it has a type in this context. *)
Definition predefined_types : context :=
  [("print", TFun TAny TUnit); ("println", TFun TAny TUnit); ("read", TFun TUnit TInt)].

(** The type of the argument that these parameters take apart. *)
Fixpoint argument (xs : list (name * type)) : type :=
  match xs with [] => TUnit | [(_, τ)] => τ | (_, τ) :: xs => TPair τ (argument xs) end.

Reserved Notation "Γ ⊢ e ∈ τ" (at level 70, e at level 69).

Inductive has_type : context -> term -> type -> Prop :=
| T_Int Γ n : Γ ⊢ RInt n ∈ TInt
| T_Bool Γ t : Γ ⊢ RBool t ∈ TBool
| T_Str Γ text : Γ ⊢ RStr text ∈ TStr
| T_Unit Γ : Γ ⊢ RUnit ∈ TUnit
| T_Var Γ x τ : lookup x Γ = Some τ -> Γ ⊢ RVar x ∈ τ
| T_Sub Γ e τ τ' : Γ ⊢ e ∈ τ -> τ ≤ τ' -> Γ ⊢ e ∈ τ'

| T_Ref Γ e τ : Γ ⊢ e ∈ τ -> Γ ⊢ RRef e ∈ TRef τ
| T_Deref Γ c τ : Γ ⊢ c ∈ TRef τ -> Γ ⊢ RDeref c ∈ τ
| T_Assign Γ c e τ : Γ ⊢ c ∈ TRef τ -> Γ ⊢ e ∈ τ -> Γ ⊢ RAssign c e ∈ TUnit

| T_Let Γ x annotation a b τ τ' :
    annotation = None \/ annotation = Some τ ->
    Γ ⊢ a ∈ τ -> (x, τ) :: Γ ⊢ b ∈ τ' -> Γ ⊢ RLet x annotation a b ∈ τ'
| T_Let_Fun Γ f xs τ b e τ' :
    xs ++ Γ ⊢ b ∈ τ -> (f, TFun (argument xs) τ) :: Γ ⊢ e ∈ τ' -> Γ ⊢ RLetFun f xs τ b e ∈ τ'
| T_Let_Rec Γ f xs τ b e τ' :
    xs ++ (f, TFun (argument xs) τ) :: Γ ⊢ b ∈ τ -> (f, TFun (argument xs) τ) :: Γ ⊢ e ∈ τ' ->
    Γ ⊢ RLetRec f xs τ b e ∈ τ'
| T_Fun Γ x τ e τ' : (x, τ) :: Γ ⊢ e ∈ τ' -> Γ ⊢ RFun x τ e ∈ TFun τ τ'
| T_App Γ f a τ τ' : Γ ⊢ f ∈ TFun τ τ' -> Γ ⊢ a ∈ τ -> Γ ⊢ RApp f a ∈ τ'

| T_Seq Γ a b τ τ' : Γ ⊢ a ∈ τ -> Γ ⊢ b ∈ τ' -> Γ ⊢ RSeq a b ∈ τ'
| T_If Γ c a b τ : Γ ⊢ c ∈ TBool -> Γ ⊢ a ∈ τ -> Γ ⊢ b ∈ τ -> Γ ⊢ RIf c a b ∈ τ
| T_Left Γ a τ τ' : Γ ⊢ a ∈ τ -> Γ ⊢ RLeft a ∈ TSum τ τ'
| T_Right Γ b τ τ' : Γ ⊢ b ∈ τ' -> Γ ⊢ RRight b ∈ TSum τ τ'
| T_Case Γ e x a y b τ1 τ2 τ :
    Γ ⊢ e ∈ TSum τ1 τ2 -> (x, τ1) :: Γ ⊢ a ∈ τ -> (y, τ2) :: Γ ⊢ b ∈ τ -> Γ ⊢ RCase e x a y b ∈ τ
| T_Pair Γ a b τ τ' : Γ ⊢ a ∈ τ -> Γ ⊢ b ∈ τ' -> Γ ⊢ RPair a b ∈ TPair τ τ'
| T_Record_0 Γ : Γ ⊢ RNil ∈ TRecord []
| T_Record Γ x e rest τ fields :
    Γ ⊢ e ∈ τ -> Γ ⊢ rest ∈ TRecord fields -> lookup x fields = None ->
    Γ ⊢ RCons x e rest ∈ TRecord ((x, τ) :: fields)
| T_Field Γ e x fields τ : Γ ⊢ e ∈ TRecord fields -> lookup x fields = Some τ -> Γ ⊢ RField e x ∈ τ

| T_Arith Γ op a b :
    In op [OAdd; OSub; OMul; ODiv; ORem] -> Γ ⊢ a ∈ TInt -> Γ ⊢ b ∈ TInt -> Γ ⊢ RBin op a b ∈ TInt
| T_Compare Γ op a b :
    In op [OLess; OAtMost; OGreater; OAtLeast] -> Γ ⊢ a ∈ TInt -> Γ ⊢ b ∈ TInt ->
    Γ ⊢ RBin op a b ∈ TBool
| T_Equal Γ op a b τ :
    In op [OEqual; ONotEqual] -> In τ [TInt; TBool] -> Γ ⊢ a ∈ τ -> Γ ⊢ b ∈ τ ->
    Γ ⊢ RBin op a b ∈ TBool
| T_And Γ a b : Γ ⊢ a ∈ TBool -> Γ ⊢ b ∈ TBool -> Γ ⊢ RBin OAnd a b ∈ TBool
| T_Or Γ a b : Γ ⊢ a ∈ TBool -> Γ ⊢ b ∈ TBool -> Γ ⊢ RBin OOr a b ∈ TBool
| T_Neg Γ e : Γ ⊢ e ∈ TInt -> Γ ⊢ RNeg e ∈ TInt
| T_Not Γ e : Γ ⊢ e ∈ TBool -> Γ ⊢ RNot e ∈ TBool
| T_Concat Γ e : Γ ⊢ e ∈ TPair TStr TStr -> Γ ⊢ RConcat e ∈ TStr
| T_Fail Γ e : Γ ⊢ e ∈ TStr -> Γ ⊢ RFail e ∈ TEmpty
where "Γ ⊢ e ∈ τ" := (has_type Γ e τ).
