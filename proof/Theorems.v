(** The final theorems. To trust them, read this file and those of [model]. Coq checks the rest. *)

From WhileRef Require Export Correctness Checker.

(** For every program, term, initial state and setting of [--unset], and whatever the hints:
    if the checker accepts, then the term is a correct translation of the program. *)
Theorem accepted_translations_are_correct : forall setting given form program translation hints,
  accepts setting given form program translation hints = true ->
  correct setting given form program translation.
Proof. exact accepts_sound. Qed.

(** A term has one run only, so the run that [correct] speaks of is all that it can do. *)
Theorem runs_of_l_ref_are_unique : forall σ io e,
  (forall c c', (σ, io, e) ↣ c -> (σ, io, e) ↣ c' -> c = c') /\
  (forall error error', raises io e error -> raises io e error' -> error = error') /\
  (forall c error, (σ, io, e) ↣ c -> ~ raises io e error) /\
  (is_value e -> (forall c, ~ (σ, io, e) ↣ c) /\ forall error, ~ raises io e error).
Proof. exact next_decides. Qed.

(** The tests run the model through two functions, [run] and [next], which follow the rules. *)
Theorem run_follows_the_rules : forall setting σ io s o,
  runs setting σ io s o <-> exists fuel, run setting fuel s σ io = Some o.
Proof. exact run_decides. Qed.

Theorem next_follows_the_rules : forall σ io e,
  (is_value e <-> next σ io e = Finished) /\
  (forall c, (σ, io, e) ↣ c <-> next σ io e = Next c) /\
  (forall error, raises io e error <-> next σ io e = Raised error).
Proof. exact next_is_exact. Qed.
