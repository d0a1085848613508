(* A polymorphic procedure that reverses an array in place, with a while loop. *)
fun reverse a =
  let
    val low = ref 0
    val high = ref (Array.length a - 1)
  in
    while !low < !high do
      let val held = Array.sub (a, !low) in
        Array.update (a, !low, Array.sub (a, !high));
        Array.update (a, !high, held);
        low := !low + 1;
        high := !high - 1
      end
  end;
val a = Array.array (3, 0);
val reversed = (Array.update (a, 0, 7); reverse a; a);
