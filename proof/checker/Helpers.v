(** The helpers of a translation. The checker knows one by its body, whatever its name and its types. *)

From WhileRef Require Export Cells.

Inductive helper := Get | ReadOrFail | OrZero (tagged : bool) | As (k : kind) | AreEqual | Untagged.

Definition parameters (h : helper) : list name :=
  match h with ReadOrFail => ["v"; "name"] | AreEqual => ["v"; "w"] | _ => ["v"] end.

Definition body (h : helper) : term :=
  let failing message := RFail (RStr message) in
  let unwrapped unset := RCase (RVar "v") "x" (RVar "x") "_" unset in
  let mixed := failing "cannot compare an integer with a boolean" in
  match h with
  | Get => unwrapped (failing "cannot happen")
  | ReadOrFail =>
      unwrapped (RFail (RConcat (RPair (RStr "`")
        (RConcat (RPair (RVar "name") (RStr "` is read before it is assigned"))))))
  | OrZero tagged => unwrapped (encode tagged (VInt 0))
  | As Integer => RCase (RVar "v") "n" (RVar "n") "_" (failing "expected an integer, found a boolean")
  | As Boolean => RCase (RVar "v") "_" (failing "expected a boolean, found an integer") "b" (RVar "b")
  | AreEqual =>
      RCase (RVar "v")
        "m" (RCase (RVar "w") "n" (RBin OEqual (RVar "m") (RVar "n")) "_" mixed)
        "a" (RCase (RVar "w") "_" mixed "b" (RBin OEqual (RVar "a") (RVar "b")))
  | Untagged => RCase (RVar "v") "n" (RVar "n") "b" (RVar "b")
  end.

Definition is_helper (f : term) (h : helper) : bool :=
  let is xs b := if list_eq_dec string_dec xs (parameters h) then b == body h else false in
  match f with
  | RFun x _ b => is [x] b
  | RRec f xs τ b => is (map fst xs) (unrolled f xs τ b)
  | _ => false
  end.

(** The helper that a term calls, and its argument. *)
Definition helper_call (e : term) : option (helper * term) :=
  match e with
  | RApp f a =>
      let? h := find (is_helper f) [Get; ReadOrFail; OrZero false; OrZero true; As Integer; As Boolean; AreEqual; Untagged]
      in Some (h, a)
  | _ => None
  end.

Lemma helper_call_sound e h a :
  helper_call e = Some (h, a) ->
  exists f, e = RApp f a /\ is_value f /\
    forall v b, is_value v -> pass (parameters h) v (body h) = Some b -> RApp f v ⟶ b.
Proof.
  unfold helper_call. destruct e; try easy. destruct (find _ _) eqn:F; intros; tidy.
  apply find_some in F as [_ F]. exists e1. unfold is_helper in F.
  destruct e1; try easy; destruct (list_eq_dec _ _ _) as [<-|]; try easy; apply term_eqb_eq in F; rewrite <- F;
    repeat split; try constructor; auto.
  cbn. intros; tidy. now constructor.
Qed.
