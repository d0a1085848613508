(* A handler abandons the rest of a computation, but it does not undo what was written. *)
exception Overdrawn

val mine = ref 30
val yours = ref 0

fun transfer n =
  (yours := !yours + n;
   if n > !mine then raise Overdrawn else mine := !mine - n)

val outcome = (transfer 50; "done") handle Overdrawn => "refused"
val total = !mine + !yours
