(** L_While: its syntax and its big-step rules, under the names of docs/rules.md. *)

From WhileRef Require Export Common.

(** * Syntax *)

Inductive expr :=
| EInt (n : Z)
| EBool (t : bool)
| EVar (x : name)
| ENeg (e : expr)                                      (* -e                    *)
| ENot (e : expr)                                      (* not e                 *)
| EBin (op : operator) (a b : expr)                    (* a op b                *)
| ECond (c a b : expr).                                (* if c then a else b    *)

Inductive item := Text (text : string) | Shown (e : expr).

(** An empty block and a missing [else] are [SSkip].
    [for (i in a..b) s] is [for (i := a; i <= b; i := i + 1) s]. *)
Inductive stmt :=
| SSkip
| SAssign (x : name) (e : expr)                        (* x := e                *)
| SSeq (s1 s2 : stmt)                                  (* s1; s2                *)
| SIf (e : expr) (s1 s2 : stmt)                        (* if e then s1 else s2  *)
| SWhile (e : expr) (s : stmt)                         (* while e do s          *)
| SDoWhile (s : stmt) (e : expr)                       (* do s while e          *)
| SFor (s1 : stmt) (e : expr) (s2 s : stmt)            (* for (s1; e; s2) s     *)
| SPrint (items : list item)                           (* print a, b            *)
| SRead (x : name)
| SAssert (e : expr)
| SAssume (e : expr).

Declare Scope stmt_scope.
Bind Scope stmt_scope with stmt.
Infix ";;" := SSeq (at level 90, right associativity) : stmt_scope.

(** * Values and states *)

Inductive value := VInt (n : Z) | VBool (t : bool).
Inductive kind := Integer | Boolean.

Definition kind_of (v : value) : kind := match v with VInt _ => Integer | VBool _ => Boolean end.

Definition state := name -> option value.
Definition state_of (entries : list (name * value)) : state := fun x => lookup x entries.
Definition update (σ : state) (x : name) (v : value) : state :=
  fun y => if y =? x then Some v else σ y.

(** The two settings of [--unset]. *)
Inductive unset := UnsetError | UnsetZero.

(** Only values of one kind can be compared. *)
Definition equal (v w : value) : option bool :=
  match v, w with
  | VInt m, VInt n => Some (m =? n)%Z
  | VBool s, VBool t => Some (Bool.eqb s t)
  | _, _ => None
  end.

(** The kind that an operator needs, unless either will do. *)
Definition operand (op : operator) : option kind :=
  match op with OEqual | ONotEqual => None | OAnd | OOr => Some Boolean | _ => Some Integer end.

(** Whether an operator goes on to its right side, when its left side has the value [v]. *)
Definition goes_on (op : operator) (v : value) : bool :=
  match op, v with
  | OAnd, VBool t => t
  | OOr, VBool t => negb t
  | (OAnd | OOr), VInt _ => false
  | (OEqual | ONotEqual), _ | _, VInt _ => true
  | _, VBool _ => false
  end.

Definition show (v : value) : string := match v with VInt n => decimal n | VBool t => truth t end.

(** A line end follows the last item of a [print], unless that has its own. *)
Definition ends_the_line (i : item) (rest : list item) : bool :=
  match rest, i with
  | [], Text text => negb (substring (String.length text - 1) 1 text =? line_end)
  | [], Shown _ => true
  | _, _ => false
  end.

(** How a run ends, with the input that is left and all the output. *)
Inductive outcome := Ends (σ : state) (io : world) | Fails (message : string) (io : world).

Section Rules.
Variable setting : unset.

(** * Expressions *)

Section Expressions.
Variable σ : state.
Reserved Notation "e ⇓ v" (at level 70).

Inductive evaluates : expr -> value -> Prop :=
| Int n : EInt n ⇓ VInt n
| Bool t : EBool t ⇓ VBool t
| Var x v : σ x = Some v -> EVar x ⇓ v
| Var_Zero x : σ x = None -> setting = UnsetZero -> EVar x ⇓ VInt 0
| Neg e n : e ⇓ VInt n -> ENeg e ⇓ VInt (- n)
| Not e t : e ⇓ VBool t -> ENot e ⇓ VBool (negb t)
| Add a b m n : a ⇓ VInt m -> b ⇓ VInt n -> EBin OAdd a b ⇓ VInt (m + n)
| Sub a b m n : a ⇓ VInt m -> b ⇓ VInt n -> EBin OSub a b ⇓ VInt (m - n)
| Mul a b m n : a ⇓ VInt m -> b ⇓ VInt n -> EBin OMul a b ⇓ VInt (m * n)
| Div a b m n : a ⇓ VInt m -> b ⇓ VInt n -> n <> 0%Z -> EBin ODiv a b ⇓ VInt (Z.quot m n)
| Rem a b m n : a ⇓ VInt m -> b ⇓ VInt n -> n <> 0%Z -> EBin ORem a b ⇓ VInt (Z.rem m n)
| Compare op holds a b m n :
    ordering op = Some holds -> a ⇓ VInt m -> b ⇓ VInt n -> EBin op a b ⇓ VBool (holds m n)
| Equal op answer a b v w t :
    equality op = Some answer -> a ⇓ v -> b ⇓ w -> equal v w = Some t ->
    EBin op a b ⇓ VBool (answer t)
| And_True a b t : a ⇓ VBool true -> b ⇓ VBool t -> EBin OAnd a b ⇓ VBool t
| And_False a b : a ⇓ VBool false -> EBin OAnd a b ⇓ VBool false
| Or_True a b : a ⇓ VBool true -> EBin OOr a b ⇓ VBool true
| Or_False a b t : a ⇓ VBool false -> b ⇓ VBool t -> EBin OOr a b ⇓ VBool t
| Cond_True c a b v : c ⇓ VBool true -> a ⇓ v -> ECond c a b ⇓ v
| Cond_False c a b v : c ⇓ VBool false -> b ⇓ v -> ECond c a b ⇓ v
where "e ⇓ v" := (evaluates e v).

(** [fails need e message]: in a place that needs the kind [need], if any, [e] is an error.
    The first five rules make an error, and the others pass one on. *)
Inductive fails : option kind -> expr -> string -> Prop :=
| Unbound need x :
    σ x = None -> setting = UnsetError ->
    fails need (EVar x) ("`" ^^ x ^^ "` is read before it is assigned")
| No_Integer e t : e ⇓ VBool t -> fails (Some Integer) e "expected an integer, found a boolean"
| No_Boolean e n : e ⇓ VInt n -> fails (Some Boolean) e "expected a boolean, found an integer"
| Two_Kinds need op a b v w :
    operand op = None -> a ⇓ v -> b ⇓ w -> equal v w = None ->
    fails need (EBin op a b) "cannot compare an integer with a boolean"
| By_Zero need op a b m :
    op = ODiv \/ op = ORem -> a ⇓ VInt m -> b ⇓ VInt 0 ->
    fails need (EBin op a b) "division by zero"
| Neg_Fails need e error : fails (Some Integer) e error -> fails need (ENeg e) error
| Not_Fails need e error : fails (Some Boolean) e error -> fails need (ENot e) error
| Left_Fails need op a b error : fails (operand op) a error -> fails need (EBin op a b) error
| Right_Fails need op a b v error :
    a ⇓ v -> goes_on op v = true -> fails (operand op) b error -> fails need (EBin op a b) error
| Cond_Fails need c a b error : fails (Some Boolean) c error -> fails need (ECond c a b) error
| Branch_Fails need c a b (t : bool) error :
    c ⇓ VBool t -> fails None (if t then a else b) error -> fails need (ECond c a b) error.

Inductive prints_as : item -> string -> Prop :=
| Item_Text text : prints_as (Text text) text
| Item_Shown e v : e ⇓ v -> prints_as (Shown e) (show v).
End Expressions.

(** * Statements *)

(** The expression that a statement begins by evaluating, and the kind that it needs. *)
Definition begins_with (s : stmt) : option (expr * option kind) :=
  match s with
  | SAssign _ e | SPrint (Shown e :: _) => Some (e, None)
  | SIf e _ _ | SWhile e _ | SAssert e | SAssume e => Some (e, Some Boolean)
  | _ => None
  end.

Reserved Notation "⟨ σ , io , s ⟩ ⇓ o" (at level 70, s at level 99).
Notation "⟨ σ , e ⟩ ⇓ v" := (evaluates σ e v) (at level 70).

Inductive runs : state -> world -> stmt -> outcome -> Prop :=
| Skip σ io : ⟨σ, io, SSkip⟩ ⇓ Ends σ io
| Assign σ io x e v : ⟨σ, e⟩ ⇓ v -> ⟨σ, io, SAssign x e⟩ ⇓ Ends (update σ x v) io
| Seq σ io s1 s2 σ' io' o :
    ⟨σ, io, s1⟩ ⇓ Ends σ' io' -> ⟨σ', io', s2⟩ ⇓ o -> ⟨σ, io, s1 ;; s2⟩ ⇓ o
| If_True σ io e s1 s2 o : ⟨σ, e⟩ ⇓ VBool true -> ⟨σ, io, s1⟩ ⇓ o -> ⟨σ, io, SIf e s1 s2⟩ ⇓ o
| If_False σ io e s1 s2 o : ⟨σ, e⟩ ⇓ VBool false -> ⟨σ, io, s2⟩ ⇓ o -> ⟨σ, io, SIf e s1 s2⟩ ⇓ o
| While_True σ io e s σ' io' o :
    ⟨σ, e⟩ ⇓ VBool true -> ⟨σ, io, s⟩ ⇓ Ends σ' io' -> ⟨σ', io', SWhile e s⟩ ⇓ o ->
    ⟨σ, io, SWhile e s⟩ ⇓ o
| While_False σ io e s : ⟨σ, e⟩ ⇓ VBool false -> ⟨σ, io, SWhile e s⟩ ⇓ Ends σ io
| Do_While σ io s e o : ⟨σ, io, s ;; SWhile e s⟩ ⇓ o -> ⟨σ, io, SDoWhile s e⟩ ⇓ o
| For σ io s1 e s2 s o : ⟨σ, io, s1 ;; SWhile e (s ;; s2)⟩ ⇓ o -> ⟨σ, io, SFor s1 e s2 s⟩ ⇓ o
| Print σ io i rest text o :
    prints_as σ i text ->
    ⟨σ, write (if ends_the_line i rest then text ^^ line_end else text) io, SPrint rest⟩ ⇓ o ->
    ⟨σ, io, SPrint (i :: rest)⟩ ⇓ o
| Print_Nothing σ io : ⟨σ, io, SPrint []⟩ ⇓ Ends σ io
| Read σ n rest out x :
    ⟨σ, World (Number n :: rest) out, SRead x⟩ ⇓ Ends (update σ x (VInt n)) (World rest out)
| Assert σ io e : ⟨σ, e⟩ ⇓ VBool true -> ⟨σ, io, SAssert e⟩ ⇓ Ends σ io
| Assume σ io e : ⟨σ, e⟩ ⇓ VBool true -> ⟨σ, io, SAssume e⟩ ⇓ Ends σ io

| Assert_Fails σ io e : ⟨σ, e⟩ ⇓ VBool false -> ⟨σ, io, SAssert e⟩ ⇓ Fails "assertion failed" io
| Assume_Fails σ io e : ⟨σ, e⟩ ⇓ VBool false -> ⟨σ, io, SAssume e⟩ ⇓ Fails "assumption failed" io
| Read_Fails σ io x error : unreadable io = Some error -> ⟨σ, io, SRead x⟩ ⇓ Fails error io
| Expression_Fails σ io s e need error :
    begins_with s = Some (e, need) -> fails σ need e error -> ⟨σ, io, s⟩ ⇓ Fails error io
| Seq_Fails σ io s1 s2 error io' :
    ⟨σ, io, s1⟩ ⇓ Fails error io' -> ⟨σ, io, s1 ;; s2⟩ ⇓ Fails error io'
| While_Fails σ io e s error io' :
    ⟨σ, e⟩ ⇓ VBool true -> ⟨σ, io, s⟩ ⇓ Fails error io' -> ⟨σ, io, SWhile e s⟩ ⇓ Fails error io'
where "⟨ σ , io , s ⟩ ⇓ o" := (runs σ io s o).

(** Every error has a rule, so a run with no outcome is one that goes on for ever. *)
Definition is_endless (σ : state) (io : world) (s : stmt) : Prop := forall o, ~ ⟨σ, io, s⟩ ⇓ o.
End Rules.
