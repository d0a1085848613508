(* The value restriction: were r polymorphic, this would add 1 to true. It is rejected. *)
let val r = ref (fn x => x) in r := (fn n => n + 1); !r true end;
