(** What can be seen of a run of the model. The tests compare it with the runs of the Rust. *)

From WhileRef Require Export Correctness Stepper Interpreter.

Inductive ending (A : Type) := Result (a : A) | Failure (message : string) | No_Result.
Arguments Result {A}. Arguments Failure {A}. Arguments No_Result {A}.

(** How L_While ends, with the values of the variables [names], and what it printed. *)
Definition interpreted setting given (s : stmt) (words : list word) (names : list name) (fuel : N) :=
  let entry σ x := match σ x with Some v => [(x, v : value)] | None => [] end in
  match run setting (N.to_nat fuel) s (state_of given) (World words "") with
  | Some (Ends σ io) => (Result (flat_map (entry σ) names), output io)
  | Some (Fails message io) => (Failure message, output io)
  | None => (No_Result, "")
  end.

Fixpoint reduce (fuel : nat) (count : N) (c : config) : ending term * string * N :=
  let '(σ, io, e) := c in
  match fuel, next σ io e with
  | S fuel, Next c => reduce fuel (N.succ count) c
  | S _, Finished => (Result e, output io, count)
  | S _, Raised message => (Failure message, output io, count)
  | _, _ => (No_Result, output io, count)
  end.

(** How L_Ref ends within [fuel] steps, what it printed, and how many steps it took. *)
Definition stepped (e : term) (words : list word) (fuel : N) := reduce (N.to_nat fuel) 0 (start (World words "") e).
