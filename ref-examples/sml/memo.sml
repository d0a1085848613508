(* A memo table: a list of pairs in a cell that only `fib` can reach. *)
local
  val table = ref [(0, 0), (1, 1)]
  fun find (_, []) = NONE
    | find (n, (key, v) :: rest) = if n = key then SOME v else find (n, rest)
in
  fun fib n =
    case find (n, !table) of
      SOME v => v
    | NONE =>
        let val v = fib (n - 1) + fib (n - 2)
        in table := (n, v) :: !table; v end
end

val answer = fib 5
