(* A reference that holds a reference. *)
val outer = ref (ref 1);
val seen = (!outer := 2; !(!outer));
