(** What L_While and L_Ref share: names, operators, input and output. *)

From Coq Require Export Bool List String ZArith.
From Coq Require Import DecimalString.
Export ListNotations.
Open Scope string_scope.
Open Scope list_scope.

(** Names and texts are strings of bytes. *)
Notation name := string (only parsing).
Infix "^^" := append (at level 60, right associativity).
Definition byte (code : nat) : string := String (Ascii.ascii_of_nat code) "".
Definition line_end : string := byte 10.

(** The first entry for a name. *)
Fixpoint lookup {A} (x : name) (entries : list (name * A)) : option A :=
  match entries with
  | [] => None
  | (y, a) :: rest => if x =? y then Some a else lookup x rest
  end.

Definition among (x : name) (names : list name) : bool := existsb (String.eqb x) names.

(** * Operators *)

Inductive operator :=
| OAdd | OSub | OMul | ODiv | ORem               (* +  -  *  /  %  *)
| OLess | OAtMost | OGreater | OAtLeast          (* <  <=  >  >=   *)
| OEqual | ONotEqual | OAnd | OOr.               (* ==  !=  &&  || *)

Definition ordering (op : operator) : option (Z -> Z -> bool) :=
  match op with
  | OLess => Some Z.ltb | OAtMost => Some Z.leb
  | OGreater => Some Z.gtb | OAtLeast => Some Z.geb
  | _ => None
  end.

(** What [==] and [!=] answer, given whether their operands are equal. *)
Definition equality (op : operator) : option (bool -> bool) :=
  match op with OEqual => Some (fun t => t) | ONotEqual => Some negb | _ => None end.

(** * Input and output *)

(** The input is a list of words, each of which may or may not be an integer. *)
Inductive word := Number (n : Z) | Other (text : string).

Record world := World { input : list word; output : string }.

Definition write (text : string) (io : world) : world := World (input io) (output io ^^ text).

Definition decimal (n : Z) : string := NilZero.string_of_int (Z.to_int n).
Definition truth (t : bool) : string := if t then "true" else "false".

(** Why no integer can be read, if none can. *)
Definition unreadable (io : world) : option string :=
  match input io with
  | [] => Some "no input is left to read"
  | Other text :: _ => Some ("the input `" ^^ text ^^ "` is not an integer")
  | Number _ :: _ => None
  end.
