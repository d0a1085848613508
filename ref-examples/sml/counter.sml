(* A counter: the function keeps its reference between calls. *)
val next = let val count = ref 0 in fn () => (count := !count + 1; !count) end;
val second = (next (); next ());
