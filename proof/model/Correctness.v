(** What it means for an L_Ref term to be a correct translation of an L_While program. *)

From WhileRef Require Export While Ref Typing.

(** * Reading the state back *)

(** Without its [left] and [right] tags, a field is a value, or [()] for an unset variable. *)
Inductive stands_for : term -> option value -> Prop :=
| An_Integer n : stands_for (RInt n) (Some (VInt n))
| A_Boolean t : stands_for (RBool t) (Some (VBool t))
| Unset : stands_for RUnit None
| In_Left v content : stands_for v content -> stands_for (RLeft v) content
| In_Right v content : stands_for v content -> stands_for (RRight v) content.

Definition reads_back (record : term) (σ : state) : Prop :=
  is_value record /\
  forall x, match field x record with Some v => stands_for v (σ x) | None => σ x = None end.

(** * Both runs agree *)

Record agree (setting : unset) (σ : state) (s : stmt) (e : term) (io : world) : Prop := {
  (** If L_While ends, the term reduces to a record of the same state.
      It has printed the same, and left the same input. *)
  when_it_ends : forall σ' io',
    runs setting σ io s (Ends σ' io') ->
    exists cells record, start io e ↣* (cells, io', record) /\ reads_back record σ';

  (** If L_While fails, the term fails with the same message, after the same output. *)
  when_it_fails : forall message io',
    runs setting σ io s (Fails message io') ->
    exists cells e', start io e ↣* (cells, io', e') /\ raises io' e' message;

  (** If L_While runs for ever, the term takes any number of steps. *)
  when_it_is_endless :
    is_endless setting σ io s -> forall n, exists c, takes n (start io e) c
}.

(** * The two forms of a translation *)

Inductive form := Closed | AsFunction (inputs : list (name * kind)).

Definition literal (v : value) : term := match v with VInt n => RInt n | VBool t => RBool t end.
Definition type_of_kind (k : kind) : type := match k with Integer => TInt | Boolean => TBool end.

Definition each {A B} (f : A -> B) : list (name * A) -> list (name * B) :=
  map (fun entry => (fst entry, f (snd entry))).

Definition record_of (entries : list (name * value)) : term :=
  fold_right (fun entry => RCons (fst entry) (literal (snd entry))) RNil entries.

(** [given] is what [--set] gives. The claim is about every input, and about every call of a function. *)
Definition correct (setting : unset) (given : list (name * value)) (f : form) (s : stmt) (e : term) :=
  match f with
  | Closed =>
      (exists fields, predefined_types ⊢ e ∈ TRecord fields) /\
      forall io, agree setting (state_of given) s e io
  | AsFunction inputs =>
      (exists fields,
         predefined_types ⊢ e ∈ TFun (TRecord (each type_of_kind inputs)) (TRecord fields)) /\
      forall arguments io,
        each kind_of arguments = inputs ->
        agree setting (state_of (given ++ arguments)) s (RApp e (record_of arguments)) io
  end.
