(* An alias: two names for one reference. *)
val a = ref 1;
val b = a;
val seen = (b := 2; !a);
