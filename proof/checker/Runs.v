(** Lemmas about runs of several steps. *)

From WhileRef Require Export Stepper.

(** The run from [c] ends with this error, after this input and output. *)
Definition stops (c : config) (error : string) (io : world) : Prop :=
  exists σ e, c ↣* (σ, io, e) /\ raises io e error.

Definition lasts (n : nat) (c : config) : Prop := exists c', takes n c c'.

Lemma steps_refl c : c ↣* c.
Proof. exists 0. constructor. Qed.

Lemma steps_first c c' c'' : c ↣ c' -> c' ↣* c'' -> c ↣* c''.
Proof. intros ? [n ?]. exists (S n). eauto using takes. Qed.

Lemma steps_one c c' : c ↣ c' -> c ↣* c'.
Proof. eauto using steps_first, steps_refl. Qed.

Lemma steps_trans c c' c'' : c ↣* c' -> c' ↣* c'' -> c ↣* c''.
Proof. intros [n H]. induction H; eauto using steps_first. Qed.

Lemma steps_stops c c' error io : c ↣* c' -> stops c' error io -> stops c error io.
Proof. unfold stops. intros; tidy; eauto using steps_trans. Qed.

Lemma lasts_less n m c : lasts n c -> m <= n -> lasts m c.
Proof.
  intros [c' H]. revert m. induction H; intros [|m] L; try lia; try (eexists; apply No_Step).
  destruct (IHtakes m); [lia|]. eexists; eauto using takes.
Qed.

Lemma step_lasts n c c' : c ↣ c' -> lasts n c' -> lasts (S n) c.
Proof. intros ? [? ?]. eexists; eauto using takes. Qed.

Lemma steps_lasts n c c' : c ↣* c' -> lasts n c' -> lasts n c.
Proof. intros [m H] L. induction H; eauto using lasts_less, step_lasts. Qed.

Lemma by_next σ io e c : next σ io e = Next c -> (σ, io, e) ↣ c.
Proof. intros H. pose proof (next_sound σ io e) as J. now rewrite H in J. Qed.

Lemma stops_now σ io e error : next σ io e = Raised error -> stops (σ, io, e) error io.
Proof.
  intros H. pose proof (next_sound σ io e) as J. rewrite H in J. exists σ, e. auto using steps_refl.
Qed.

(** * Evaluation contexts *)

Inductive frame : (term -> term) -> Prop :=
| No_Frame : frame (fun e => e)
| Outer_Frame F G : around F -> frame G -> frame (fun e => F (G e)).

Lemma one_frame F : around F -> frame F.
Proof. intros A. exact (Outer_Frame F _ A No_Frame). Qed.

Lemma frames F G : frame F -> frame G -> frame (fun e => F (G e)).
Proof. induction 1; auto. intros. apply (Outer_Frame F (fun e => G0 (G e))); auto. Qed.

Definition plug (F : term -> term) (c : config) : config := let '(σ, io, e) := c in (σ, io, F e).

Lemma takes_in F n c c' : frame F -> takes n c c' -> takes n (plug F c) (plug F c').
Proof.
  intros A. induction 1 as [|n [[]] [[]] ? S]; econstructor; eauto.
  clear - A S. induction A; cbn; auto. now apply Congruence.
Qed.

Lemma steps_in F σ io e σ' io' e' :
  frame F -> (σ, io, e) ↣* (σ', io', e') -> (σ, io, F e) ↣* (σ', io', F e').
Proof. intros A [n H]. exists n. exact (takes_in F _ _ _ A H). Qed.

Lemma stops_in F σ io e error io' : frame F -> stops (σ, io, e) error io' -> stops (σ, io, F e) error io'.
Proof.
  intros A (σ' & e' & S & R). exists σ', (F e'). split; auto using steps_in.
  clear S. induction A; auto. now apply Operand_Fails.
Qed.

Lemma lasts_in F n σ io e : frame F -> lasts n (σ, io, e) -> lasts n (σ, io, F e).
Proof. intros A [c H]. eexists. exact (takes_in F _ _ _ A H). Qed.
