(** The part of L_Ref that translations use: its syntax and its small-step rules,
    under the names of docs/rules.md. *)

From WhileRef Require Export Common.

(** * Syntax *)

Inductive type :=
| TInt | TBool | TStr | TUnit | TAny | TEmpty
| TRef (τ : type)
| TPair (τ1 τ2 : type)
| TSum (τ1 τ2 : type)
| TFun (τ1 τ2 : type)
| TRecord (fields : list (name * type)).

Notation params := (list (name * type)) (only parsing).

Inductive predefined := PPrint | PPrintln | PRead.

(** A missing [else] is [RUnit], and so is the argument of [f()]. *)
Inductive term :=
| RInt (n : Z) | RBool (t : bool) | RStr (text : string) | RUnit
| RVar (x : name)
| RLet (x : name) (τ : option type) (a e : term)          (* let x: τ = a in e          *)
| RLetFun (f : name) (xs : params) (τ : type) (b e : term) (* let fun f(xs): τ = b in e  *)
| RLetRec (f : name) (xs : params) (τ : type) (b e : term) (* let rec f(xs): τ = b in e  *)
| RFun (x : name) (τ : type) (b : term)                   (* \x: τ. b                   *)
| RApp (f a : term)
| RSeq (a b : term)
| RIf (c a b : term)
| RRef (e : term) | RDeref (e : term) | RAssign (a b : term)
| RBin (op : operator) (a b : term) | RNeg (e : term) | RNot (e : term)
| RLeft (e : term) | RRight (e : term)
| RCase (e : term) (x : name) (a : term) (y : name) (b : term)
| RPair (a b : term)
| RNil | RCons (x : name) (e rest : term)                 (* a record, field by field   *)
| RField (e : term) (x : name)                            (* e.x                        *)
| RConcat (e : term) | RFail (e : term)
(* These arise only in a run. *)
| RRec (f : name) (xs : params) (τ : type) (b : term)     (* rec f(xs): τ. b            *)
| RLoc (l : nat)
| RPredefined (p : predefined).

Declare Scope term_scope.
Bind Scope term_scope with term.
Infix ";;" := RSeq (at level 90, right associativity) : term_scope.

Inductive is_value : term -> Prop :=
| V_Int n : is_value (RInt n)
| V_Bool t : is_value (RBool t)
| V_Str text : is_value (RStr text)
| V_Unit : is_value RUnit
| V_Loc l : is_value (RLoc l)
| V_Fun x τ b : is_value (RFun x τ b)
| V_Rec f xs τ b : is_value (RRec f xs τ b)
| V_Predefined p : is_value (RPredefined p)
| V_Left v : is_value v -> is_value (RLeft v)
| V_Right v : is_value v -> is_value (RRight v)
| V_Pair v w : is_value v -> is_value w -> is_value (RPair v w)
| V_Nil : is_value RNil
| V_Cons x v rest : is_value v -> is_value rest -> is_value (RCons x v rest).

(** * Substitution *)

(** [e[v/z]]. A run of a closed term substitutes only closed values, so no binder needs a new name. *)
Fixpoint subst (z : name) (v : term) (e : term) : term :=
  let go := subst z v in
  let under binders e := if among z binders then e else go e in
  match e with
  | RVar x => if z =? x then v else e
  | RLet x τ a e => RLet x τ (go a) (under [x] e)
  | RLetFun f xs τ b e => RLetFun f xs τ (under (map fst xs) b) (under [f] e)
  | RLetRec f xs τ b e => RLetRec f xs τ (under (f :: map fst xs) b) (under [f] e)
  | RFun x τ b => RFun x τ (under [x] b)
  | RRec f xs τ b => RRec f xs τ (under (f :: map fst xs) b)
  | RCase e x a y b => RCase (go e) x (under [x] a) y (under [y] b)
  | RApp f a => RApp (go f) (go a)
  | RSeq a b => RSeq (go a) (go b)
  | RIf c a b => RIf (go c) (go a) (go b)
  | RRef e => RRef (go e) | RDeref e => RDeref (go e) | RAssign a b => RAssign (go a) (go b)
  | RBin op a b => RBin op (go a) (go b) | RNeg e => RNeg (go e) | RNot e => RNot (go e)
  | RLeft e => RLeft (go e) | RRight e => RRight (go e) | RPair a b => RPair (go a) (go b)
  | RCons x e rest => RCons x (go e) (go rest) | RField e x => RField (go e) x
  | RConcat e => RConcat (go e) | RFail e => RFail (go e)
  | RInt _ | RBool _ | RStr _ | RUnit | RNil | RLoc _ | RPredefined _ => e
  end.

(** [b[v/xs]]: no parameter takes [()], one takes the whole argument, and more take pairs apart. *)
Fixpoint pass (xs : list name) (v b : term) : option term :=
  match xs, v with
  | [], RUnit => Some b
  | [x], _ => Some (subst x v b)
  | x :: xs, RPair v w => pass xs w (subst x v b)
  | _, _ => None
  end.

(** The body of [rec f(xs): τ. b], with the function itself in the place of [f]. *)
Definition unrolled (f : name) (xs : params) (τ : type) (b : term) : term :=
  if among f (map fst xs) then b else subst f (RRec f xs τ b) b.

(** A [\] has exactly one parameter. *)
Definition function (f : name) (xs : params) (τ : type) (b : term) : term :=
  match xs with [(x, τ1)] => RFun x τ1 b | _ => RRec f xs τ b end.

Fixpoint field (x : name) (record : term) : option term :=
  match record with RCons y v rest => if x =? y then Some v else field x rest | _ => None end.

(** * Rules that need no store *)

Reserved Notation "e ⟶ e'" (at level 70).

Inductive reduces : term -> term -> Prop :=
| Let x τ v e : is_value v -> RLet x τ v e ⟶ subst x v e
| Let_Fun f xs τ b e : RLetFun f xs τ b e ⟶ subst f (function f xs τ b) e
| Let_Rec f xs τ b e : RLetRec f xs τ b e ⟶ subst f (RRec f xs τ b) e
| App x τ b v : is_value v -> RApp (RFun x τ b) v ⟶ subst x v b
| App_Rec f xs τ b v e :
    is_value v -> pass (map fst xs) v (unrolled f xs τ b) = Some e -> RApp (RRec f xs τ b) v ⟶ e
| Seq v e : is_value v -> RSeq v e ⟶ e
| If_True a b : RIf (RBool true) a b ⟶ a
| If_False a b : RIf (RBool false) a b ⟶ b
| Case_Left v x a y b : is_value v -> RCase (RLeft v) x a y b ⟶ subst x v a
| Case_Right v x a y b : is_value v -> RCase (RRight v) x a y b ⟶ subst y v b
| And_True e : RBin OAnd (RBool true) e ⟶ e
| And_False e : RBin OAnd (RBool false) e ⟶ RBool false
| Or_True e : RBin OOr (RBool true) e ⟶ RBool true
| Or_False e : RBin OOr (RBool false) e ⟶ e
| Add m n : RBin OAdd (RInt m) (RInt n) ⟶ RInt (m + n)
| Sub m n : RBin OSub (RInt m) (RInt n) ⟶ RInt (m - n)
| Mul m n : RBin OMul (RInt m) (RInt n) ⟶ RInt (m * n)
| Div m n : n <> 0%Z -> RBin ODiv (RInt m) (RInt n) ⟶ RInt (Z.quot m n)
| Rem m n : n <> 0%Z -> RBin ORem (RInt m) (RInt n) ⟶ RInt (Z.rem m n)
| Neg n : RNeg (RInt n) ⟶ RInt (- n)
| Not t : RNot (RBool t) ⟶ RBool (negb t)
| Compare op holds m n : ordering op = Some holds -> RBin op (RInt m) (RInt n) ⟶ RBool (holds m n)
| Equal_Int op answer m n :
    equality op = Some answer -> RBin op (RInt m) (RInt n) ⟶ RBool (answer (m =? n)%Z)
| Equal_Bool op answer s t :
    equality op = Some answer -> RBin op (RBool s) (RBool t) ⟶ RBool (answer (Bool.eqb s t))
| Field record x v : is_value record -> field x record = Some v -> RField record x ⟶ v
| Concat s1 s2 : RConcat (RPair (RStr s1) (RStr s2)) ⟶ RStr (s1 ^^ s2)
where "e ⟶ e'" := (reduces e e').

(** * Congruence rules *)

(** [around F]: the term [F e] takes a step, or fails, when its operand [e] does. *)
Inductive around : (term -> term) -> Prop :=
| Ref_1 : around RRef
| Deref_1 : around RDeref
| Assign_1 b : around (fun a => RAssign a b)
| Assign_2 v : is_value v -> around (RAssign v)
| App_1 b : around (fun a => RApp a b)
| App_2 v : is_value v -> around (RApp v)
(* Arith-1, Compare-1, Equal-1, And-1 and Or-1; then Arith-2, Compare-2 and Equal-2. *)
| Operator_1 op b : around (fun a => RBin op a b)
| Operator_2 op v : is_value v -> op <> OAnd -> op <> OOr -> around (RBin op v)
| Seq_1 b : around (fun a => RSeq a b)
| Let_1 x τ b : around (fun a => RLet x τ a b)
| If_1 a b : around (fun c => RIf c a b)
| Case_1 x a y b : around (fun e => RCase e x a y b)
| Neg_1 : around RNeg
| Not_1 : around RNot
| Left_1 : around RLeft
| Right_1 : around RRight
| Pair_1 b : around (fun a => RPair a b)
| Pair_2 v : is_value v -> around (RPair v)
| Record_1 x rest : around (fun e => RCons x e rest)
| Record_n x v : is_value v -> around (RCons x v)
| Field_1 x : around (fun e => RField e x)
| Concat_1 : around RConcat
| Fail_1 : around RFail.

(** * Steps *)

(** The location [l] is place [l] of the store. *)
Definition store := list term.
Definition config : Type := store * world * term.

Fixpoint store_update (σ : store) (l : nat) (v : term) : store :=
  match σ, l with
  | [], _ => []
  | _ :: σ, O => v :: σ
  | w :: σ, S l => w :: store_update σ l v
  end.

Definition text_of (v : term) : option string :=
  match v with RStr text => Some text | RInt n => Some (decimal n) | RBool t => Some (truth t) | _ => None end.

Reserved Notation "c ↣ c'" (at level 70).

Inductive step : config -> config -> Prop :=
| Ref σ io v : is_value v -> (σ, io, RRef v) ↣ (σ ++ [v], io, RLoc (List.length σ))
| Deref σ io l v : nth_error σ l = Some v -> (σ, io, RDeref (RLoc l)) ↣ (σ, io, v)
| Assign σ io l v old :
    is_value v -> nth_error σ l = Some old ->
    (σ, io, RAssign (RLoc l) v) ↣ (store_update σ l v, io, RUnit)
| Print σ io v text :
    text_of v = Some text -> (σ, io, RApp (RPredefined PPrint) v) ↣ (σ, write text io, RUnit)
| Print_Line σ io v text :
    text_of v = Some text ->
    (σ, io, RApp (RPredefined PPrintln) v) ↣ (σ, write (text ^^ line_end) io, RUnit)
| Read σ n rest out :
    (σ, World (Number n :: rest) out, RApp (RPredefined PRead) RUnit) ↣ (σ, World rest out, RInt n)
| Without_Store σ io e e' : e ⟶ e' -> (σ, io, e) ↣ (σ, io, e')
| Congruence F σ io e σ' io' e' :
    around F -> (σ, io, e) ↣ (σ', io', e') -> (σ, io, F e) ↣ (σ', io', F e')
where "c ↣ c'" := (step c c').

(** The next thing that the term does is to end the run with an error. *)
Inductive raises (io : world) : term -> string -> Prop :=
| Fail message : raises io (RFail (RStr message)) message
| By_Zero op m : op = ODiv \/ op = ORem -> raises io (RBin op (RInt m) (RInt 0)) "division by zero"
| Read_Fails error : unreadable io = Some error -> raises io (RApp (RPredefined PRead) RUnit) error
| Operand_Fails F e error : around F -> raises io e error -> raises io (F e) error.

(** * Runs *)

Inductive takes : nat -> config -> config -> Prop :=
| No_Step c : takes 0 c c
| One_More n c c' c'' : c ↣ c' -> takes n c' c'' -> takes (S n) c c''.

Definition steps (c c' : config) : Prop := exists n, takes n c c'.
Infix "↣*" := steps (at level 70).

Definition with_predefined (e : term) : term :=
  subst "print" (RPredefined PPrint)
    (subst "println" (RPredefined PPrintln) (subst "read" (RPredefined PRead) e)).

Definition start (io : world) (e : term) : config := ([], io, with_predefined e).
