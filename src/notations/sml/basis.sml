(* The library. A function may use only what stands before it, and itself.
   A value that raises Match here is a primitive: lower/primitives.rs says what it becomes. *)

infix 7 * / div mod  infix 6 + - ^  infixr 5 :: @  infix 4 = <> < <= > >=  infix 3 := o  infix 0 before

datatype 'a list = nil | op :: of 'a * 'a list
datatype 'a option = NONE | SOME of 'a
datatype order = LESS | EQUAL | GREATER
datatype 'a vector = Hidden.Vector of 'a list
type 'a Array.array = 'a array
type 'a Array.vector = 'a vector
type 'a List.list = 'a list
type 'a Option.option = 'a option
type Int.int = int and Bool.bool = bool and String.string = string and Char.char = char
type String.char = char and Char.string = string

exception Bind and Chr and Div and Domain and Empty and Fail of string and Match and Option
  and Overflow and Size and Span and Subscript
exception List.Empty = Empty and Option.Option = Option
exception ListPair.UnequalLengths
val Option.NONE = NONE  val Option.SOME = SOME  val List.nil = nil  val List.:: = op ::

val ! : 'a ref -> 'a = raise Match
val op := : 'a ref * 'a -> unit = raise Match
val op + : int * int -> int = raise Match
val op - : int * int -> int = raise Match
val op * : int * int -> int = raise Match
val op div : int * int -> int = raise Match
val op mod : int * int -> int = raise Match
val ~ : int -> int = raise Match
val Hidden.equal : ''a * ''a -> bool = raise Match
val op = = Hidden.equal
val op <> : ''a * ''a -> bool = raise Match
(* Inference also allows these four on characters and strings. *)
val op < : int * int -> bool = raise Match
val op <= : int * int -> bool = raise Match
val op > : int * int -> bool = raise Match
val op >= : int * int -> bool = raise Match
val op ^ : string * string -> string = raise Match
val not : bool -> bool = raise Match
val ignore : 'a -> unit = raise Match
val print : string -> unit = raise Match
val size : string -> int = raise Match
val String.sub : string * int -> char = raise Match
val Array.length : 'a array -> int = raise Match
val Array.array : int * 'a -> 'a array = raise Match
val Array.sub : 'a array * int -> 'a = raise Match
val Array.update : 'a array * int * 'a -> unit = raise Match
val Hidden.cast : 'a -> 'b = raise Match
val Hidden.alphabet : string = raise Match
val Hidden.same : 'a * 'a -> bool = raise Match
val Hidden.tag : exn -> string = raise Match
val exnMessage : exn -> string = raise Match
val ref : 'a -> 'a ref = raise Match

fun Hidden.checked.div (a, b) = if b = 0 then raise Div else a div b
fun Hidden.checked.mod (a, b) = if b = 0 then raise Div else a mod b
fun Hidden.checked.array (n, x) = if n < 0 then raise Size else Array.array (n, x)
fun Hidden.checked.sub (a, i) = if i < 0 orelse i >= Array.length a then raise Subscript else Array.sub (a, i)
fun Hidden.checked.update (a, i, x) = if i < 0 orelse i >= Array.length a then raise Subscript else Array.update (a, i, x)
fun Hidden.checked.character (s, i) = if i < 0 orelse i >= size s then raise Subscript else String.sub (s, i)

fun (f o g) x = f (g x)
fun x before () = x

fun isSome NONE = false | isSome _ = true
fun valOf (SOME x) = x | valOf NONE = raise Option
fun getOpt (SOME x, _) = x | getOpt (NONE, x) = x
fun Option.map f NONE = NONE | Option.map f (SOME x) = SOME (f x)
fun Option.app f NONE = () | Option.app f (SOME x) = f x
fun Option.filter p x = if p x then SOME x else NONE
fun Option.join NONE = NONE | Option.join (SOME x) = x
fun Option.mapPartial f NONE = NONE | Option.mapPartial f (SOME x) = f x
val Option.isSome = isSome  val Option.valOf = valOf  val Option.getOpt = getOpt

fun null [] = true | null _ = false
fun hd (x :: _) = x | hd [] = raise Empty
fun tl (_ :: rest) = rest | tl [] = raise Empty
fun length [] = 0 | length (_ :: rest) = 1 + length rest
fun [] @ ys = ys | (x :: xs) @ ys = x :: xs @ ys
fun List.revAppend ([], ys) = ys | List.revAppend (x :: xs, ys) = List.revAppend (xs, x :: ys)
fun rev xs = List.revAppend (xs, [])
fun map f [] = [] | map f (x :: rest) = f x :: map f rest
fun app f [] = () | app f (x :: rest) = (f x : unit; app f rest)
fun foldl f b [] = b | foldl f b (x :: rest) = foldl f (f (x, b)) rest
fun foldr f b [] = b | foldr f b (x :: rest) = f (x, foldr f b rest)
fun List.last [x] = x | List.last (_ :: rest) = List.last rest | List.last [] = raise Empty
fun List.getItem [] = NONE | List.getItem (x :: rest) = SOME (x, rest)
fun List.nth (x :: rest, i) = if i = 0 then x else List.nth (rest, i - 1) | List.nth ([], _) = raise Subscript
fun List.take (_, 0) = [] | List.take (x :: rest, i) = x :: List.take (rest, i - 1) | List.take ([], _) = raise Subscript
fun List.drop (xs, 0) = xs | List.drop (_ :: rest, i) = List.drop (rest, i - 1) | List.drop ([], _) = raise Subscript
fun List.concat [] = [] | List.concat (xs :: rest) = xs @ List.concat rest
fun List.filter p [] = [] | List.filter p (x :: rest) = if p x then x :: List.filter p rest else List.filter p rest
fun List.find p [] = NONE | List.find p (x :: rest) = if p x then SOME x else List.find p rest
fun List.exists p [] = false | List.exists p (x :: rest) = p x orelse List.exists p rest
fun List.all p [] = true | List.all p (x :: rest) = p x andalso List.all p rest
fun List.mapPartial f [] = []
  | List.mapPartial f (x :: rest) = case f x of SOME y => y :: List.mapPartial f rest | NONE => List.mapPartial f rest
fun List.partition p [] = ([], [])
  | List.partition p (x :: rest) =
      let val holds = p x val (yes, no) = List.partition p rest in if holds then (x :: yes, no) else (yes, x :: no) end
fun List.tabulate (n, f) =
  let fun from i = if i = n then [] else f i :: from (i + 1) in if n < 0 then raise Size else from 0 end
val List.null = null  val List.hd = hd  val List.tl = tl  val List.length = length  val List.@ = op @  val List.rev = rev
val List.map = map  val List.app = app  val List.foldl = foldl  val List.foldr = foldr
fun vector xs = Hidden.Vector xs

fun ListPair.zip (x :: xs, y :: ys) = (x, y) :: ListPair.zip (xs, ys) | ListPair.zip _ = []
fun ListPair.unzip pairs = (map (fn (x, _) => x) pairs, map (fn (_, y) => y) pairs)
fun ListPair.map f lists = map f (ListPair.zip lists)
fun ListPair.app f lists = app f (ListPair.zip lists)
fun ListPair.all p lists = List.all p (ListPair.zip lists)
fun ListPair.exists p lists = List.exists p (ListPair.zip lists)
fun ListPair.foldl f b lists = foldl (fn ((x, y), b) => f (x, y, b)) b (ListPair.zip lists)
fun ListPair.foldr f b lists = foldr (fn ((x, y), b) => f (x, y, b)) b (ListPair.zip lists)
fun Hidden.even (xs, ys) = if length xs = length ys then (xs, ys) else raise ListPair.UnequalLengths
fun ListPair.zipEq lists = ListPair.zip (Hidden.even lists)
fun ListPair.mapEq f lists = ListPair.map f lists before ignore (Hidden.even lists)
fun ListPair.appEq f lists = ListPair.app f lists before ignore (Hidden.even lists)
fun ListPair.foldlEq f b lists = ListPair.foldl f b lists before ignore (Hidden.even lists)
fun ListPair.foldrEq f b lists = ListPair.foldr f b (Hidden.even lists)
fun ListPair.allEq p (xs, ys) = ListPair.all p (xs, ys) andalso length xs = length ys

fun Array.tabulate (n, f : int -> 'a) : 'a array =
  let
    val a = Array.array (n, Hidden.cast ())
    fun from i = if i < n then (Array.update (a, i, f i); from (i + 1)) else a
  in from 0 end
fun Array.fromList (xs : 'a list) : 'a array =
  let
    val a = Array.array (length xs, Hidden.cast ())
    fun from (_, []) = a | from (i, x :: rest) = (Array.update (a, i, x); from (i + 1, rest))
  in from (0, xs) end
fun Array.foldli f b a =
  let fun from (i, b) = if i < Array.length a then from (i + 1, f (i, Array.sub (a, i), b)) else b in from (0, b) end
fun Array.foldri f b a =
  let fun from (i, b) = if i < 0 then b else from (i - 1, f (i, Array.sub (a, i), b)) in from (Array.length a - 1, b) end
fun Array.foldl f b a = Array.foldli (fn (_, x, b) => f (x, b)) b a
fun Array.foldr f b a = Array.foldri (fn (_, x, b) => f (x, b)) b a
fun Array.appi f a = Array.foldli (fn (i, x, ()) => f (i, x)) () a
fun Array.app f a = Array.foldli (fn (_, x, ()) => f x) () a
fun Array.modifyi f a = Array.appi (fn (i, x) => Array.update (a, i, f (i, x))) a
fun Array.modify f a = Array.modifyi (fn (_, x) => f x) a
fun Array.findi p a =
  let fun from i =
    if i = Array.length a then NONE
    else let val x = Array.sub (a, i) in if p (i, x) then SOME (i, x) else from (i + 1) end
  in from 0 end
fun Array.find p a = case Array.findi (fn (_, x) => p x) a of SOME (_, x) => SOME x | NONE => NONE
fun Array.exists p a = isSome (Array.find p a)
fun Array.all p a = not (Array.exists (fn x => not (p x)) a)
fun Array.copy {src, dst, di} =
  if di < 0 orelse di + Array.length src > Array.length dst then raise Subscript
  else Array.appi (fn (i, x) => Array.update (dst, di + i, x)) src

(* A new string, which a trace does not show as a character. *)
fun str (c : char) = Hidden.cast c ^ ""
fun ord c = let fun from n = if String.sub (Hidden.alphabet, n) = c then n else from (n + 1) in from 0 end
fun chr n = if n < 0 orelse n > 255 then raise Chr else String.sub (Hidden.alphabet, n)
(* Negative, zero or positive, as the first string comes before, equals or follows the second. *)
fun Hidden.collate (s, t) =
  let fun from i =
    if i = size s orelse i = size t then size s - size t
    else if String.sub (s, i) = String.sub (t, i) then from (i + 1)
    else ord (String.sub (s, i)) - ord (String.sub (t, i))
  in from 0 end
(* Joining strings in pairs copies each byte only as often as their number can be halved. *)
fun Hidden.paired (s :: t :: rest) = s ^ t :: Hidden.paired rest | Hidden.paired rest = rest
fun concat [] = "" | concat [s] = s ^ "" | concat strings = concat (Hidden.paired strings)
fun implode (cs : char list) = concat (Hidden.cast cs)
fun explode s = let fun from i = if i = size s then [] else String.sub (s, i) :: from (i + 1) in from 0 end
fun substring (s, i, n) =
  if i < 0 orelse n < 0 orelse i + n > size s then raise Subscript
  else implode (List.tabulate (n, fn j => String.sub (s, i + j)))
fun String.extract (s, i, n) = substring (s, i, getOpt (n, size s - i))
fun String.concatWith _ [] = ""
  | String.concatWith between (first :: rest) = concat (first :: map (fn s => between ^ s) rest)
fun String.map f s = implode (map f (explode s))
fun String.translate f s = concat (map f (explode s))
fun String.fields ends s =
  let fun from (field, []) = [implode (rev field)]
        | from (field, c :: rest) = if ends c then implode (rev field) :: from ([], rest) else from (c :: field, rest)
  in from ([], explode s) end
fun String.tokens ends s = List.filter (fn field => field <> "") (String.fields ends s)
fun Hidden.occurs (s, t, i) =
  let fun from j = j = size s orelse String.sub (s, j) = String.sub (t, i + j) andalso from (j + 1)
  in i >= 0 andalso i + size s <= size t andalso from 0 end
fun String.isPrefix s t = Hidden.occurs (s, t, 0)
fun String.isSuffix s t = Hidden.occurs (s, t, size t - size s)
fun String.isSubstring s t =
  let fun from i = i <= size t andalso (Hidden.occurs (s, t, i) orelse from (i + 1)) in from 0 end
fun String.compare (s, t : string) = if s < t then LESS else if s = t then EQUAL else GREATER
val String.size = size  val String.^ = op ^  val String.concat = concat  val String.str = str
val String.implode = implode  val String.explode = explode  val String.substring = substring
fun String.< (s, t : string) = s < t
fun String.<= (s, t : string) = s <= t
fun String.> (s, t : string) = s > t
fun String.>= (s, t : string) = s >= t

fun Char.isDigit c = #"0" <= c andalso c <= #"9"
fun Char.isLower c = #"a" <= c andalso c <= #"z"
fun Char.isUpper c = #"A" <= c andalso c <= #"Z"
fun Char.isAlpha c = Char.isLower c orelse Char.isUpper c
fun Char.isSpace c = c = #" " orelse #"\t" <= c andalso c <= #"\r"
fun Char.toUpper c = if Char.isLower c then chr (ord c - 32) else c
fun Char.toLower c = if Char.isUpper c then chr (ord c + 32) else c
fun Char.compare (c, d) = String.compare (str c, str d)
fun Char.< (c, d : char) = c < d
fun Char.<= (c, d : char) = c <= d
fun Char.> (c, d : char) = c > d
fun Char.>= (c, d : char) = c >= d
val Char.ord = ord  val Char.chr = chr

fun abs n = if n < 0 then ~n else n
fun Int.min (a, b : int) = if a < b then a else b
fun Int.max (a, b : int) = if a < b then b else a
fun Int.sign n = if n < 0 then ~1 else if n = 0 then 0 else 1
fun Int.compare (a, b : int) = if a < b then LESS else if a = b then EQUAL else GREATER
fun Int.quot (a, b) = if (a < 0) = (b < 0) then a div b else ~(~a div b)
fun Int.rem (a, b) = a - b * Int.quot (a, b)
fun Int.toString n =
  if n < 0 then "~" ^ Int.toString (~n)
  else (if n < 10 then "" else Int.toString (n div 10)) ^ Hidden.cast (String.sub ("0123456789", n mod 10))
fun Hidden.trimmed (c :: rest) = if Char.isSpace c then Hidden.trimmed rest else c :: rest | Hidden.trimmed [] = []
fun Int.fromString s =
  let
    fun digits (n, c :: rest) = if Char.isDigit c then digits (SOME (10 * getOpt (n, 0) + ord c - 48), rest) else n
      | digits (n, []) = n
  in
    case Hidden.trimmed (explode s) of
        #"+" :: rest => digits (NONE, rest)
      | #"~" :: rest => Option.map ~ (digits (NONE, rest))
      | #"-" :: rest => Option.map ~ (digits (NONE, rest))
      | rest => digits (NONE, rest)
  end
val Int.abs = abs  val Int.+ = op +  val Int.- = op -  val Int.* = op *  val Int.div = op div  val Int.mod = op mod  val Int.~ = ~
fun Int.< (a, b : int) = a < b
fun Int.<= (a, b : int) = a <= b
fun Int.> (a, b : int) = a > b
fun Int.>= (a, b : int) = a >= b

fun Char.toString #"\\" = "\\\\" | Char.toString #"\"" = "\\\""
  | Char.toString c =
      let val n = ord c in
        if n >= 7 andalso n <= 13 then "\\" ^ str (String.sub ("abtnvfr", n - 7))
        else if n < 32 then "\\^" ^ str (chr (n + 64))
        else if n > 126 then "\\" ^ Int.toString n
        else str c
      end
fun String.toString s = String.translate Char.toString s

fun Bool.toString b = if b then "true" else "false"
fun Bool.fromString s =
  let val word = implode (map Char.toLower (Hidden.trimmed (explode s)))
  in if String.isPrefix "true" word then SOME true else if String.isPrefix "false" word then SOME false else NONE end
val Bool.not = not
val TextIO.print = print

fun exnName e = hd (String.fields (fn c => c = #" ") (Hidden.tag e))

(* For lower/messages.rs. A printer takes a value, and the cells and arrays that it is inside. *)
fun Hidden.quoted s = "\"" ^ String.toString s ^ "\""
fun Hidden.applied (name, s) =
  let fun isWord i = i = size s orelse String.sub (s, i) <> #" " andalso String.sub (s, i) <> #"[" andalso isWord (i + 1)
  in name ^ (if String.isSubstring (str (String.sub (s, 0))) "([{\"#" orelse isWord 0 then " " ^ s else " (" ^ s ^ ")") end
fun Hidden.showList (show, xs, inside) = "[" ^ String.concatWith ", " (map (fn x => show (x, inside)) xs) ^ "]"
fun Hidden.showVector (show, Hidden.Vector xs, inside) = "fromList" ^ Hidden.showList (show, xs, inside)
fun Hidden.once (place : unit ref, inside, show) =
  if List.exists (fn other => Hidden.same (other, place)) inside then "..." else show (place :: inside)
fun Hidden.showCell (show, r, inside) =
  Hidden.once (Hidden.cast r, inside, fn inside => Hidden.applied ("ref", show (!r, inside)))
fun Hidden.showArray (show, a, inside) =
  Hidden.once (Hidden.cast a, inside, fn inside => Hidden.showVector (show, vector (Array.foldr op :: [] a), inside))
