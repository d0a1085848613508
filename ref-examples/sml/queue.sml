(* A queue of linked cells. `back` points to the empty link at the end, so adding takes one step. *)
datatype chain = End | Link of int * chain ref

val front = ref End
val back = ref front

fun add x =
  let val last = ref End
  in !back := Link (x, last); back := last end

fun take () =
  case !front of
    End => NONE
  | Link (x, next) =>
      (if next = !back then back := front else ();
       front := !next;
       SOME x)

val taken = (add 1; add 2; [take (), take (), take ()])
