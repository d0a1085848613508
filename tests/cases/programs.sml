1 + 2 * 3 - 4;
  val it = 3 : int
10 - 3 - 2; 100 div 10 div 5;
  val it = 5 : int
  val it = 2 : int
(7 div 2, ~7 div 2, 7 div ~2, ~7 div ~2);
  val it = (3,~4,~4,3) : int * int * int * int
(7 mod 2, ~7 mod 2, 7 mod ~2, ~7 mod ~2, 6 mod ~2, ~6 div 2);
  val it = (1,1,~1,~1,0,~3) : int * int * int * int * int * int
~ (1 + 2); ~ ~3; 1 - ~1;
  val it = ~3 : int
  val it = 3 : int
  val it = 2 : int
0x1F + ~0x10;
  val it = 15 : int
1 div 0;
  exception Div
val a = 1; val b = a mod 0; val c = 2;
  val a = 1 : int
  exception Div
"a" ^ "b" ^ "c";
  val it = "abc" : string
size "hello" + size "";
  val it = 5 : int
"tab\t, line\n, quote\", slash\\";
  val it = "tab\t, line\n, quote\", slash\\" : string
"\065\^A\a\200\u0042\r";
  val it = "A\^A\a\200B\r" : string
size "a\   \b";
  val it = 2 : int
("a" < "b", "b" < "a", "ab" < "abc", "abc" <= "abc", "Z" > "a", "" >= "", "\200" > "z");
  val it = (true,false,true,true,false,true,true) : bool * bool * bool * bool * bool * bool * bool
(1 < 2, 2 <= 2, 3 > 4, 4 >= 5, 1 <> 2);
  val it = (true,true,false,false,true) : bool * bool * bool * bool * bool
true andalso false orelse true;
  val it = true : bool
false andalso 1 div 0 = 0; true orelse 1 div 0 = 0;
  val it = false : bool
  val it = true : bool
true andalso if false then false else true;
  val it = true : bool
not true = false;
  val it = true : bool
1 = 1 = true;
  val it = true : bool
if 1 < 2 then "yes" else "no";
  val it = "yes" : string
if true then 1 else 2 + 10;
  val it = 1 : int
(1, "a", true); ((1, 2), 3); (1, (2, 3));
  val it = (1,"a",true) : int * string * bool
  val it = ((1,2),3) : (int * int) * int
  val it = (1,(2,3)) : int * (int * int)
(); ((), ());
  val it = () : unit
  val it = ((),()) : unit * unit
#1 (1, 2); #2 (1, 2); #3 (1, 2, (3, 4)); #2 (1, (2, 3), 4);
  val it = 1 : int
  val it = 2 : int
  val it = (3,4) : int * int
  val it = (2,3) : int * int
val (a, b) = (1, true);
  val a = 1 : int
  val b = true : bool
val (a, (b, _), c) = (1, (2, 3), (4, 5));
  val a = 1 : int
  val b = 2 : int
  val c = (4,5) : int * int
val a = 1 and b = 2; val a = b and b = a;
  val a = 1 : int
  val b = 2 : int
  val a = 2 : int
  val b = 1 : int
val x = 1; val x = x + 1; val y = x;
  val x = 1 : int
  val x = 2 : int
  val y = 2 : int
val _ = 1; val () = ();
  
val x : int = 1; val (y : bool, z) = (true, "s" : string);
  val x = 1 : int
  val y = true : bool
  val z = "s" : string
val 1 = 2;
  exception Bind
val (1, x) = (1, 5);
  val x = 5 : int
val a = 3; val (1, a) = (1, 4) and b = a;
  val a = 3 : int
  val a = 4 : int
  val b = 3 : int
val r = ref 1; val ref x = r; val _ = r := 2; val y = x;
  val r = ref 1 : int ref
  val x = 1 : int
  val y = 1 : int
val r = ref 1; val ref x = r and () = r := 2;
  val r = ref 1 : int ref
  val x = 1 : int
ref (ref (ref 1)); ref (1, 2); ref ~1; ref "a"; ref (fn x => x + 1); ref ();
  val it = ref (ref (ref 1)) : int ref ref ref
  val it = ref (1,2) : (int * int) ref
  val it = ref ~1 : int ref
  val it = ref "a" : string ref
  val it = ref fn : (int -> int) ref
  val it = ref () : unit ref
val r = ref 0; r := 5; !r; r;
  val r = ref 0 : int ref
  val it = () : unit
  val it = 5 : int
  val it = ref 5 : int ref
val r = ref 0; val s = r; s := 1; (r = s, r = ref 1, !r = 1);
  val r = ref 0 : int ref
  val s = ref 0 : int ref
  val it = () : unit
  val it = (true,false,true) : bool * bool * bool
val r = ref 1; val x = (r := 10; 1) + !r;
  val r = ref 1 : int ref
  val x = 11 : int
val r = ref 1; val x = !r + (r := 10; 1);
  val r = ref 1 : int ref
  val x = 2 : int
val r = ref 0; val p = ((r := !r + 1; !r), (r := !r * 5; !r));
  val r = ref 0 : int ref
  val p = (1,5) : int * int
val r = ref 0; (r := 1; fn x => x + !r) (r := !r * 10; 5);
  val r = ref 0 : int ref
  val it = 15 : int
val r = ref (ref 1); !r := 2; ! (!r);
  val r = ref (ref 1) : int ref ref
  val it = () : unit
  val it = 2 : int
val r = ref 1; r := !r+1; r := ~ (!r); r;
  val r = ref 1 : int ref
  val it = () : unit
  val it = () : unit
  val it = ref ~2 : int ref
val i = ref 0; while !i < 3 do i := !i + 1; !i;
  val i = ref 0 : int ref
  val it = () : unit
  val it = 3 : int
val i = ref 0; while !i < 3 do (i := !i + 1; 7);
  val i = ref 0 : int ref
  val it = () : unit
val s = let val i = ref 0 val s = ref "" in while !i < 3 do (s := !s ^ "ab"; i := !i + 1); !s end;
  val s = "ababab" : string
let val x = 1; val y = x + 1 in x; y end;
  val it = 2 : int
let in 1 end;
  val it = 1 : int
let val x = 1 in let val x = 2 in x end + x end;
  val it = 3 : int
val x = 1; fun f y = x + y; val x = 100; f 1;
  val x = 1 : int
  val f = fn : int -> int
  val x = 100 : int
  val it = 2 : int
fun id x = x; (id 1, id true);
  val id = fn : 'a -> 'a
  val it = (1,true) : int * bool
fun const a b = a; fun compose f g x = f (g x);
  val const = fn : 'a -> 'b -> 'a
  val compose = fn : ('a -> 'b) -> ('c -> 'a) -> 'c -> 'b
fun swap (a, b) = (b, a); swap (1, "a");
  val swap = fn : 'a * 'b -> 'b * 'a
  val it = ("a",1) : string * int
fun twice f x = f (f x); twice (fn n => n * n) 3;
  val twice = fn : ('a -> 'a) -> 'a -> 'a
  val it = 81 : int
fun curry f a b = f (a, b); fun uncurry f (a, b) = f a b; curry op - 5 3;
  val curry = fn : ('a * 'b -> 'c) -> 'a -> 'b -> 'c
  val uncurry = fn : ('a -> 'b -> 'c) -> 'a * 'b -> 'c
  val it = 2 : int
fun fact 0 = 1 | fact n = n * fact (n - 1); fact 20;
  val fact = fn : int -> int
  val it = 2432902008176640000 : int
fun gcd (a, 0) = a | gcd (a, b) = gcd (b, a mod b); gcd (1071, 462);
  val gcd = fn : int * int -> int
  val it = 21 : int
fun ack 0 n = n + 1 | ack m 0 = ack (m - 1) 1 | ack m n = ack (m - 1) (ack m (n - 1)); ack 2 3;
  val ack = fn : int -> int -> int
  val it = 9 : int
fun even 0 = true | even n = odd (n - 1) and odd 0 = false | odd n = even (n - 1); odd 7;
  val even = fn : int -> bool
  val odd = fn : int -> bool
  val it = true : bool
fun f "a" = 1 | f "b" = 2 | f _ = 0; (f "a", f "b", f "c");
  val f = fn : string -> int
  val it = (1,2,0) : int * int * int
fun both (true, true) = true | both _ = false; both (true, false);
  val both = fn : bool * bool -> bool
  val it = false : bool
fun f ~1 = "minus" | f _ = "other"; f ~1;
  val f = fn : int -> string
  val it = "minus" : string
fun f 0 = 1; f 1;
  val f = fn : int -> int
  exception Match
fun f 0 y = y + 1; val g = f 1; g 2;
  val f = fn : int -> int -> int
  val g = fn : int -> int
  exception Match
fun get (ref x) = x; fun zero (ref 0) = true | zero _ = false; zero (ref 0);
  val get = fn : 'a ref -> 'a
  val zero = fn : int ref -> bool
  val it = true : bool
val r = ref 1; fun f (ref x) y = x + y; val g = f r; r := 10; g 0;
  val r = ref 1 : int ref
  val f = fn : int ref -> int -> int
  val g = fn : int -> int
  val it = () : unit
  val it = 10 : int
val r = ref 1; val f = fn ref x => fn y => x + y; val g = f r; r := 10; g 0;
  val r = ref 1 : int ref
  val f = fn : int ref -> int -> int
  val g = fn : int -> int
  val it = () : unit
  val it = 1 : int
fun f (x : int) : int = x; fun g () = 1; g ();
  val f = fn : int -> int
  val g = fn : unit -> int
  val it = 1 : int
fun f ((a, b), c) = a + b + c; f ((1, 2), 3);
  val f = fn : (int * int) * int -> int
  val it = 6 : int
fun f (a, b, c) = (c, b, a); val p = (1, 2, 3); f p;
  val f = fn : 'a * 'b * 'c -> 'c * 'b * 'a
  val p = (1,2,3) : int * int * int
  val it = (3,2,1) : int * int * int
fun f p = p; f (1, 2, 3); f ();
  val f = fn : 'a -> 'a
  val it = (1,2,3) : int * int * int
  val it = () : unit
case 3 of 1 => "one" | 2 => "two" | _ => "many";
  val it = "many" : string
case (1, ref 2) of (0, _) => 0 | (a, ref b) => a + b;
  val it = 3 : int
case 1 of 2 => 0;
  exception Match
case 1 of 1 => (case 2 of 1 => 10 | _ => 20) | _ => 30;
  val it = 20 : int
(fn 0 => "zero" | _ => "more") 4;
  val it = "more" : string
fn x => fn y => (y, x);
  val it = fn : 'a -> 'b -> 'b * 'a
fn (f, g) => fn x => (f x, g x);
  val it = fn : ('a -> 'b) * ('a -> 'c) -> 'a -> 'b * 'c
fn x => x + 1; fn (a, b) => a < b; fn (a, b) => a < (b : string);
  val it = fn : int -> int
  val it = fn : int * int -> bool
  val it = fn : string * string -> bool
fn (a, b) => a = b; fn (a, b, c) => a <> b andalso c;
  val it = fn : ''a * ''a -> bool
  val it = fn : ''a * ''a * bool -> bool
fn (a : 'a ref, b) => a = b;
  val it = fn : 'a ref * 'a ref -> bool
fun member x (a, b) = x = a orelse x = b; member (1, "a") ((1, "b"), (1, "a"));
  val member = fn : ''a -> ''a * ''a -> bool
  val it = true : bool
ref (fn x => x + 1) = ref (fn x => x + 1);
  val it = false : bool
op +; op :=; op =; op ^; op <; op div; ref; !; ~; not; ignore; size;
  val it = fn : int * int -> int
  val it = fn : 'a ref * 'a -> unit
  val it = fn : ''a * ''a -> bool
  val it = fn : string * string -> string
  val it = fn : int * int -> bool
  val it = fn : int * int -> int
  val it = fn : 'a -> 'a ref
  val it = fn : 'a ref -> 'a
  val it = fn : int -> int
  val it = fn : bool -> bool
  val it = fn : 'a -> unit
  val it = fn : string -> int
op * (3, 4); op mod (~1, 3); val less = op <; less (1, 2);
  val it = 12 : int
  val it = 2 : int
  val less = fn : int * int -> bool
  val it = true : bool
val second = #2 : int * bool -> bool; second (1, true);
  val second = fn : int * bool -> bool
  val it = true : bool
fun f (p : int * int) = #1 p + #2 p; f (1, 2);
  val f = fn : int * int -> int
  val it = 3 : int
let fun f p = #1 p in f (1, 2) end;
  val it = 1 : int
let fun less (a, b) = a < b in less ("a", "b") end;
  val it = true : bool
ignore (1 + 1);
  val it = () : unit
Array.array (3, "a"); Array.array (0, 1); Array.length (Array.array (4, ()));
  val it = [|"a","a","a"|] : string array
  val it = [||] : int array
  val it = 4 : int
val a = Array.array (2, 0); Array.update (a, 1, 5); Array.sub (a, 1); a;
  val a = [|0,0|] : int array
  val it = () : unit
  val it = 5 : int
  val it = [|0,5|] : int array
val a = Array.array (2, Array.array (1, 0)); Array.update (Array.sub (a, 0), 0, 9); a;
  val a = [|[|0|],[|0|]|] : int array array
  val it = () : unit
  val it = [|[|9|],[|9|]|] : int array array
val a = Array.array (1, (1, 2, 3)); (a = a, a = Array.array (1, (1, 2, 3)));
  val a = [|(1,2,3)|] : (int * int * int) array
  val it = (true,false) : bool * bool
Array.array; Array.sub; Array.update; Array.length;
  val it = fn : int * 'a -> 'a array
  val it = fn : 'a array * int -> 'a
  val it = fn : 'a array * int * 'a -> unit
  val it = fn : 'a array -> int
Array.array (~1, 0);
  exception Size
val a = Array.array (1, 0); Array.sub (a, 1);
  val a = [|0|] : int array
  exception Subscript
val a = Array.array (1, 0); Array.update (a, ~1, 0);
  val a = [|0|] : int array
  exception Subscript
open Array; val a = array (2, 1); update (a, 0, 3); sub (a, 0) + length a;
  val a = [|1,1|] : int array
  val it = () : unit
  val it = 5 : int
let open Array in sub (array (1, true), 0) end;
  val it = true : bool
fun f (a : int array) = Array.length a;
  val f = fn : int array -> int
fun counter () = let val c = ref 0 in fn () => (c := !c + 1; !c) end; val a = counter (); val b = counter (); (a (), a (), b ());
  val counter = fn : unit -> unit -> int
  val a = fn : unit -> int
  val b = fn : unit -> int
  val it = (1,2,1) : int * int * int
val knot = ref (fn n => n + 0); knot := (fn 0 => 1 | n => n * !knot (n - 1)); !knot 5;
  val knot = ref fn : (int -> int) ref
  val it = () : unit
  val it = 120 : int
fun mk x = ref x; (mk 1, mk true);
  val mk = fn : 'a -> 'a ref
  val it = (ref 1,ref true) : int ref * bool ref
val id = fn x => x; val pair = (id, 1); (id 1, id "a");
  val id = fn : 'a -> 'a
  val pair = (fn,1) : ('a -> 'a) * int
  val it = (1,"a") : int * string
let val id = fn x => x in (id 1, id true) end;
  val it = (1,true) : int * bool
val (f, g) = (fn x => x, fn y => (y, y)); (f 1, f true, g ());
  val f = fn : 'a -> 'a
  val g = fn : 'a -> 'a * 'a
  val it = (1,true,((),())) : int * bool * (unit * unit)
val r = ref (fn x => x);
  val r = ref fn : (_a -> _a) ref
val r = ref (fn x => x) val () = r := (fn n => n + 1);
  val r = ref fn : (int -> int) ref
fun id x = x; val f = id id;
  val id = fn : 'a -> 'a
  val f = fn : _a -> _a
fun f (x : 'a) = x; fun g (x : 'b, y : 'a) = x;
  val f = fn : 'a -> 'a
  val g = fn : 'a * 'b -> 'a
fun f (x : ''a) = x = x;
  val f = fn : ''a -> bool
fun 'a f (x : 'a) = let val y : 'a = x in y end;
  val f = fn : 'a -> 'a
val not = fn x => x + 1; not 1;
  val not = fn : int -> int
  val it = 2 : int
val size = 3; val left = size; val rec' = left; val index = rec';
  val size = 3 : int
  val left = 3 : int
  val rec' = 3 : int
  val index = 3 : int
val arg = 1; val value = 2; val loop = 3; fun f 0 = arg | f _ = (while false do (); case 0 of _ => value + loop); f 1;
  val arg = 1 : int
  val value = 2 : int
  val loop = 3 : int
  val f = fn : int -> int
  val it = 5 : int
1; it + 1; it * 2;
  val it = 1 : int
  val it = 2 : int
  val it = 4 : int
(* a (* nested *) comment *) 1;
  val it = 1 : int
1 + true;
  refused
if 1 then 2 else 3;
  refused
if true then 1 else "a";
  refused
if true then 1;
  refused
fn x => x x;
  refused
(fn f => (f 1, f true)) (fn x => x);
  refused
let val r = ref (fn x => x) in r := (fn n => n + 1); !r true end;
  refused
fun id x = x; let val f = id id in (f 1, f true) end;
  refused
val r = ref (fn x => x); r := (fn n => n + 1);
  refused
fun f x = (f 1; f true; x);
  refused
fun f x = let val y = x in (y + 1, not y) end;
  refused
(fn x => x + 1) = (fn x => x + 1);
  refused
(1, not) = (1, not);
  refused
fun eq (a, b) = a = b; eq (not, not);
  refused
fun f (x : 'a) = x = x;
  refused
fun f (x : 'a) = x + 1;
  refused
fun f (x : 'a, y : 'b) = if true then x else y;
  refused
val r : ('a -> 'a) ref = ref (fn x => x);
  refused
fn x => let val y : 'a = x in y end;
  refused
true < false;
  refused
let fun less (a, b) = a < b in (less (1, 2), less ("a", "b")) end;
  refused
fun f p = #1 p;
  refused
#3 (1, 2);
  refused
(1, 2, 3) = (1, (2, 3));
  refused
fun f (x, x) = x;
  refused
val x = 1 and x = 2;
  refused
fun f 0 = 1 | g n = n;
  refused
fun f 0 = 1 | f a b = a;
  refused
val r = ref 1; r + 1;
  refused
val x = 1; x := 2;
  refused
val r = ref 1; r := true;
  refused
val r = ref (ref 1); !!r;
  refused
val r = ref 1; r:=!r;
  refused
1 + if true then 1 else 2;
  refused
while 1 do ();
  refused
val x = -1;
  refused
undeclared;
  refused
val f = fn n => f n;
  refused
val ref = 1;
  refused
let val x = 1 in x;
  refused
let fun first p = #1 p in (first (1, 2), first (true, 2)) end;
  val it = (1,true) : int * bool
val id = let in fn x => x end; (id 1, id true);
  refused
fun f Domain = 1 | f _ = 2; f 3;
  refused
val _ = (fn x => x) (fn (x: 'a) => x);
  refused
val l = [1, 2, 3]; val e = []; val n = [[1], [], [2, 3]]; val p = [(1, "a")]; val o1 = [SOME 1, NONE];
  val l = [1,2,3] : int list
  val e = [] : 'a list
  val n = [[1],[],[2,3]] : int list list
  val p = [(1,"a")] : (int * string) list
  val o1 = [SOME 1,NONE] : int option list
val s : int list ref = ref []; fun push x = s := x :: !s; fun pop () = case !s of [] => NONE | x :: r => (s := r; SOME x); push 1; push 2; pop (); pop (); pop ();
  val s = ref [] : int list ref
  val push = fn : int -> unit
  val pop = fn : unit -> int option
  val it = () : unit
  val it = () : unit
  val it = SOME 2 : int option
  val it = SOME 1 : int option
  val it = NONE : int option
datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree; fun insert (x, Leaf) = Node (Leaf, x, Leaf) | insert (x, t as Node (l, y, r)) = if x < y then Node (insert (x, l), y, r) else if x > y then Node (l, y, insert (x, r)) else t; val t = foldl insert Leaf [2, 1, 3, 2];
  val insert = fn : int * int tree -> int tree
  val t = Node (Node (Leaf,1,Leaf),2,Node (Leaf,3,Leaf)) : int tree
datatype 'a mlist = Nil | Cons of 'a * 'a mlist ref; val t = ref (Nil : int mlist); val l = Cons (1, t); t := Cons (2, ref Nil); l;
  val t = ref Nil : int mlist ref
  val l = Cons (1,ref Nil) : int mlist
  val it = () : unit
  val it = Cons (1,ref (Cons (2,ref Nil))) : int mlist
datatype even = Z | E of odd and odd = O of even; fun n Z = 0 | n (E (O e)) = 2 + n e; n (E (O (E (O Z))));
  val n = fn : even -> int
  val it = 4 : int
datatype colour = Red | Green; (Red = Red, Red = Green, [Red] <> [Green], SOME (1, Red) = SOME (1, Red));
  val it = (true,false,true,true) : bool * bool * bool * bool
datatype f = F of int -> int; F (fn x => x) = F (fn x => x);
  refused
datatype c = C of (int -> int) ref; val r = ref (fn x : int => x); (C r = C r, C r = C (ref (!r)));
  val r = ref fn : (int -> int) ref
  val it = (true,false) : bool * bool
val r = {name = "a", age = 3}; #age r; val {name, age = years} = r; fun older {age, name : string} = {age = age + 1, name = name}; older r;
  val r = {age=3,name="a"} : {age:int, name:string}
  val it = 3 : int
  val name = "a" : string
  val years = 3 : int
  val older = fn : {age:int, name:string} -> {age:int, name:string}
  val it = {age=4,name="a"} : {age:int, name:string}
fun age ({age, ...} : {age : int, name : string}) = age; age {name = "x", age = 4};
  val age = fn : {age:int, name:string} -> int
  val it = 4 : int
fun age {age, ...} = age;
  refused
val r = {2 = "b", 1 = 1}; val one = {1 = 5}; val u = {}; {a = 1, b = 2} = {b = 2, a = 1};
  val r = (1,"b") : int * string
  val one = {1=5} : {1:int}
  val u = () : unit
  val it = true : bool
val log = ref ""; fun say s = (log := !log ^ s; s); val r = {z = say "z", a = say "a"}; !log;
  val log = ref "" : string ref
  val say = fn : string -> string
  val r = {a="a",z="z"} : {a:string, z:string}
  val it = "za" : string
val c = #"a"; (ord c, chr 98, str c, explode "hi", implode [#"o", #"k"], #"a" < #"b", #"\n");
  val c = #"a" : char
  val it = (97,#"b","a",[#"h",#"i"],"ok",true,#"\n") : int * char * string * char list * string * bool * char
fun vowel #"a" = true | vowel _ = false; map vowel (explode "bab");
  val vowel = fn : char -> bool
  val it = [false,true,false] : bool list
("abc" < "abd", "b" > "abc", "" <= "", "a" >= "ab", String.compare ("a", "B"));
  val it = (true,true,true,false,GREATER) : bool * bool * bool * bool * order
local val n = ref 0 in fun next () = (n := !n + 1; !n) fun reset () = n := 0 end; next (); next (); reset (); next ();
  val next = fn : unit -> int
  val reset = fn : unit -> unit
  val it = 1 : int
  val it = 2 : int
  val it = () : unit
  val it = 1 : int
val x = 1; local val x = 2 in val y = x end; x + y;
  val x = 1 : int
  val y = 2 : int
  val it = 3 : int
local val hidden = 2 in val y = hidden end; hidden;
  refused
infix 6 ++; fun a ++ b = a * 10 + b; 1 ++ 2 ++ 3; infixr 6 **; fun a ** b = a * 10 + b; 1 ** 2 ** 3; foldl (op ++) 0 [1, 2];
  val ++ = fn : int * int -> int
  val it = 123 : int
  val ** = fn : int * int -> int
  val it = 33 : int
  val it = 30 : int
infix 3 |>; fun x |> f = f x; [1, 2] |> map (fn x => x + 1) |> rev;
  val |> = fn : 'a * ('a -> 'b) -> 'b
  val it = [3,2] : int list
infix 5 :::; datatype s = N | ::: of int * s; val v = 1 ::: N; fun h (a ::: _) = a | h N = 0; h v;
  val v = ::: (1,N) : s
  val h = fn : s -> int
  val it = 1 : int
let infix 4 plus fun a plus b = a + b in 1 plus 2 end; fun plus (a, b) = a - b; plus (3, 1);
  val it = 3 : int
  val plus = fn : int * int -> int
  val it = 2 : int
exception Oops; (raise Oops) handle Oops => 1;
  val it = 1 : int
exception E of int; val r = ref 0; val v = (r := 1; raise E 5; r := 2; 0) handle E n => n + !r;
  val r = ref 0 : int ref
  val v = 6 : int
exception A and B; val v = ((raise A) handle B => 1) handle A => 2;
  val v = 2 : int
exception A; val x = 1; val y = raise A; val z = 3;
  val x = 1 : int
  exception A
val a = 1 div 0 handle Div => 7; val b = hd [] handle Empty => 8; val c = valOf NONE handle Option => 9;
  val a = 7 : int
  val b = 8 : int
  val c = 9 : int
val a = Array.array (2, 0); (Array.sub (a, 2) handle Subscript => ~1, (Array.update (a, ~1, 3); 0) handle Subscript => 1, Array.length (Array.array (~1, 0)) handle Size => 2);
  val a = [|0,0|] : int array
  val it = (~1,1,2) : int * int * int
fun f 0 = 1; val v = f 1 handle Match => 2; val w = let val SOME x = NONE in x end handle Bind => 3;
  val f = fn : int -> int
  val v = 2 : int
  val w = 3 : int
fun f 0 = 1; f 1;
  val f = fn : int -> int
  exception Match
val SOME x = NONE : int option;
  exception Bind
val v = (raise Fail "no") handle Fail s => s; val e = Fail "x"; val d = Div;
  val v = "no" : string
  val e = Fail "x" : exn
  val d = Div : exn
raise Fail "stop";
  exception Fail
fun gen () = let exception E in (fn () => (raise E) : int, fn f => f () handle E => 1) end; val (r1, h1) = gen (); val (r2, h2) = gen (); h1 r1; h1 r2 handle _ => 2;
  val gen = fn : unit -> (unit -> int) * ((unit -> int) -> int)
  val r1 = fn : unit -> int
  val h1 = fn : (unit -> int) -> int
  val r2 = fn : unit -> int
  val h2 = fn : (unit -> int) -> int
  val it = 1 : int
  val it = 2 : int
exception E; fun f () : int = raise E; exception E; val v = f () handle E => 1 | _ => 2;
  val f = fn : unit -> int
  val v = 2 : int
exception E; exception F = E; val v = (raise E) handle F => 1;
  val v = 1 : int
exception Found of int; fun find p l = (app (fn x => if p x then raise Found x else ()) l; NONE) handle Found x => SOME x; find (fn x => x > 1) [1, 2, 3];
  val find = fn : (int -> bool) -> int list -> int option
  val it = SOME 2 : int option
exception E of int; val v = (raise E 1) handle E n => (raise E (n + 1)) handle E m => m * 10;
  val v = 20 : int
exception E of int; val v = ((raise E 1) handle e => (((raise E 2) handle E _ => ()); raise e)) handle E n => n;
  val v = 1 : int
fun loop n = if n = 0 then raise Empty else 1 + loop (n - 1); loop 1000 handle Empty => 0;
  val loop = fn : int -> int
  val it = 0 : int
val i = ref 0; (while true do (i := !i + 1; if !i = 5 then raise Overflow else ())) handle Overflow => (); !i;
  val i = ref 0 : int ref
  val it = () : unit
  val it = 5 : int
(exnName Div, exnName (Fail "a"), exnMessage Empty);
  val it = ("Div","Fail","Empty") : string * string * string
Div = Div;
  refused
(length [1, 2], null [], hd [1], tl [1], rev [1, 2], [1] @ [2], List.nth ([1, 2], 1), List.last [1, 2], List.take ([1, 2, 3], 2), List.drop ([1, 2, 3], 2));
  val it = (2,true,1,[],[2,1],[1,2],2,2,[1,2],[3]) : int * bool * int * int list * int list * int list * int * int * int list * int list
(foldl (op -) 0 [1, 2, 3], foldr (op -) 0 [1, 2, 3], foldl (op ::) [] [1, 2], List.concat [[1], [2, 3]], List.tabulate (3, fn i => i * i));
  val it = (2,2,[2,1],[1,2,3],[0,1,4]) : int * int * int list * int list * int list
(List.filter (fn x => x > 1) [1, 2, 3], List.partition (fn x => x > 1) [1, 2, 3], List.find (fn x => x > 1) [1, 2, 3], List.exists (fn x => x > 5) [1], List.all (fn x => x > 0) [1], List.mapPartial (fn 1 => NONE | n => SOME n) [1, 2]);
  val it = ([2,3],([2,3],[1]),SOME 2,false,true,[2]) : int list * (int list * int list) * int option * bool * bool * int list
(List.nth ([1], ~1) handle Subscript => 0, List.take ([1], 2) handle Subscript => [], List.drop ([1], ~1) handle Subscript => [], List.tabulate (~1, fn i => i) handle Size => []);
  val it = (0,[],[],[]) : int * int list * int list * int list
(isSome (SOME 1), getOpt (NONE, 2), Option.map (fn x => x + 1) (SOME 1), Option.join (SOME (SOME 2)), Option.filter (fn x => x > 1) 1);
  val it = (true,2,SOME 2,SOME 2,NONE) : bool * int * int option * int option * int option
(Int.toString ~120, Int.toString 0, Int.fromString " ~12x", Int.fromString "x", Int.max (1, 2), Int.min (1, 2), abs ~3, Int.compare (1, 2), Int.quot (~7, 2), Int.rem (~7, 2), Int.quot (7, ~2), Int.sign ~4);
  val it = ("~120","0",SOME ~12,NONE,2,1,3,LESS,~3,~1,~3,~1) : string * string * int option * int option * int * int * int * order * int * int * int * int
(Bool.toString true, Bool.fromString "false", size "abc", substring ("hello", 1, 3), String.sub ("abc", 1), concat ["a", "b"], String.concatWith ", " ["a", "b"], String.isPrefix "he" "hello", String.isSubstring "ll" "hello", String.isSuffix "x" "");
  val it = ("true",SOME false,3,"ell",#"b","ab","a, b",true,true,false) : string * bool option * int * string * char * string * string * bool * bool * bool
(String.tokens Char.isSpace " a  b ", String.fields (fn c => c = #",") "a,,b", String.map Char.toUpper "ab1", String.translate (fn c => str c ^ str c) "ab", String.extract ("abc", 1, NONE));
  val it = (["a","b"],["a","","b"],"AB1","aabb","bc") : string list * string list * string * string * string
(chr 256 handle Chr => #"x", String.sub ("a", 1) handle Subscript => #"y", substring ("a", 0, 2) handle Subscript => "z", ord (chr 200), str (chr 200), "\t\^A\\");
  val it = (#"x",#"y","z",200,"\200","\t\^A\\") : char * char * string * int * string * string
val a = Array.fromList [3, 1, 2]; val sum = Array.foldl (op +) 0 a; val l = Array.foldr (op ::) [] a; val t = Array.tabulate (3, fn i => i + 1); Array.modify (fn x => x * 2) t; t; Array.exists (fn x => x = 4) t;
  val a = [|3,1,2|] : int array
  val sum = 6 : int
  val l = [3,1,2] : int list
  val t = [|1,2,3|] : int array
  val it = () : unit
  val it = [|2,4,6|] : int array
  val it = true : bool
val a = Array.fromList [1, 2]; val b = Array.array (3, 0); Array.copy {src = a, dst = b, di = 1}; b; Array.findi (fn (_, x) => x = 2) b;
  val a = [|1,2|] : int array
  val b = [|0,0,0|] : int array
  val it = () : unit
  val it = [|0,1,2|] : int array
  val it = SOME (2,2) : (int * int) option
open List; (nth ([1, 2], 0), filter (fn x => x) [true, false]);
  val it = (1,[true]) : int * bool list
val f = (fn x => x + 1) o (fn x => x * 2); f 3; val r = ref 1; val v = !r before r := 2; ignore 3;
  val f = fn : int -> int
  val it = 7 : int
  val r = ref 1 : int ref
  val v = 1 : int
  val it = () : unit
fun map f l = 0; val v = map 1 2; val w = List.map (fn x => x + 1) [1];
  val map = fn : 'a -> 'b -> int
  val v = 0 : int
  val w = [2] : int list
fun length x = 7; val a = Array.fromList [1, 2]; Array.length a;
  val length = fn : 'a -> int
  val a = [|1,2|] : int array
  val it = 2 : int
val op + = op -; 5 + 3; List.tabulate (2, fn i => i);
  val + = fn : int * int -> int
  val it = 2 : int
  val it = [0,1] : int list
fun zip (x :: xs, y :: ys) = (x, y) :: zip (xs, ys) | zip _ = []; zip ([1, 2], ["a"]);
  val zip = fn : 'a list * 'b list -> ('a * 'b) list
  val it = [(1,"a")] : (int * string) list
fun f [] = 0 | f [_] = 1 | f [_, _] = 2 | f (all as _ :: _) = length all; map f [[], [1], [1, 2], [1, 2, 3]];
  val f = fn : 'a list -> int
  val it = [0,1,2,3] : int list
fun f (ref (SOME x)) = x | f (ref NONE) = 0; (f (ref (SOME 3)), f (ref NONE));
  val f = fn : int option ref -> int
  val it = (3,0) : int * int
fun member (x, []) = false | member (x, y :: ys) = x = y orelse member (x, ys); (member ([1], [[2], [1]]), member ("a", []));
  val member = fn : ''a * ''a list -> bool
  val it = (true,false) : bool * bool
val r = ref []; r := [1]; !r;
  refused
let val r = ref [] in r := [1]; !r end;
  val it = [1] : int list
val e = [] @ []; val n = rev [];
  val e = [] : _a list
  val n = [] : _a list
val nothing = SOME []; val wrapped = (NONE, [], fn x => x); val made = map SOME [1, 2]; val cells = map ref [1, 2]; map ! cells;
  val nothing = SOME [] : 'a list option
  val wrapped = (NONE,[],fn) : 'a option * 'b list * ('c -> 'c)
  val made = [SOME 1,SOME 2] : int option list
  val cells = [ref 1,ref 2] : int ref list
  val it = [1,2] : int list
val l = [1, true];
  refused
fun f (SOME x) = x | f NONE = true | f 1 = false;
  refused
fun f (x, x) = x;
  refused
fun f (SOME) = 1;
  refused
fun f (NONE x) = 1;
  refused
datatype t = A | A;
  refused
datatype t = A of 'a;
  refused
let datatype t = A in A end;
  refused
datatype t = A; val a = A; datatype t = A; a = A;
  refused
val x = 1 handle Div => true;
  refused
raise 1;
  refused
exception E of 'a;
  refused
fun f (x : 'a) = let exception E of 'a in (raise E x) handle E y => y end; f 3;
  val f = fn : 'a -> 'a
  val it = 3 : int
fun memo f = let val t = ref [] fun g n = case List.find (fn (k, _) => k = n) (!t) of SOME (_, v) => v | NONE => let val v = f g n in t := (n, v) :: !t; v end in g end; val fib = memo (fn fib => fn n => if n < 2 then n else fib (n - 1) + fib (n - 2)); fib 40;
  val memo = fn : ((''a -> 'b) -> ''a -> 'b) -> ''a -> 'b
  val fib = fn : int -> int
  val it = 102334155 : int
datatype 'a thunk = Done of 'a | Later of unit -> 'a; fun force r = case !r of Done v => v | Later f => let val v = f () in r := Done v; v end; val t = ref (Later (fn () => 6 * 7)); force t; t;
  val force = fn : 'a thunk ref -> 'a
  val t = ref (Later fn) : int thunk ref
  val it = 42 : int
  val it = ref (Done 42) : int thunk ref
datatype 'a stream = S of 'a * (unit -> 'a stream); fun from n = S (n, fn () => from (n + 1)); fun take (_, 0) = [] | take (S (x, f), n) = x :: take (f (), n - 1); take (from 3, 3);
  val from = fn : int -> int stream
  val take = fn : 'a stream * int -> 'a list
  val it = [3,4,5] : int list
fun counter () = let val n = ref 0 in {tick = fn () => (n := !n + 1; !n), reset = fn () => n := 0} end; val c = counter (); #tick c (); #tick c ();
  val counter = fn : unit -> {reset:unit -> unit, tick:unit -> int}
  val c = {reset=fn,tick=fn} : {reset:unit -> unit, tick:unit -> int}
  val it = 1 : int
  val it = 2 : int
val rec fact = fn 0 => 1 | n => n * fact (n - 1); fact 5; fun even 0 = true | even n = odd (n - 1) and odd 0 = false | odd n = even (n - 1); even 7;
  val fact = fn : int -> int
  val it = 120 : int
  val even = fn : int -> bool
  val odd = fn : int -> bool
  val it = false : bool
datatype ('a, 'b) either = L of 'a | R of 'b; val l = [L 1, R "a"]; val n = SOME (SOME ~1); val r = ref (SOME (ref 1)); val s = SOME {a = 1}; val t = SOME [1];
  val l = [L 1,R "a"] : (int,string) either list
  val n = SOME (SOME ~1) : int option option
  val r = ref (SOME (ref 1)) : int ref option ref
  val s = SOME {a=1} : {a:int} option
  val t = SOME [1] : int list option
datatype tree = T of forest withtype forest = tree list; fun count (T ts) = 1 + foldl (fn (t, n) => n + count t) 0 ts; count (T [T [], T []]);
  val count = fn : tree -> int
  val it = 3 : int
val x :: rest = [1, 2]; val [a, b] = rest @ rest; val (p as (q, _)) = (1, 2);
  val x = 1 : int
  val rest = [2] : int list
  val a = 2 : int
  val b = 2 : int
  val p = (1,2) : int * int
  val q = 1 : int
val v = vector [1, 2];
  val v = #[1,2] : int vector
val s = case Int.compare (2, 1) of LESS => "<" | EQUAL => "=" | GREATER => ">";
  val s = ">" : string
fun f "a" = 1 | f _ = 2; fun g (true, _) = 1 | g (_, true) = 2 | g _ = 3; (f "a", f "b", g (false, true));
  val f = fn : string -> int
  val g = fn : bool * bool -> int
  val it = (1,2,2) : int * int * int
fun lt (a, b) = a < b; fun lts (a : string, b) = a < b; let fun c (a, b) = a < b in c (#"a", #"b") end;
  val lt = fn : int * int -> bool
  val lts = fn : string * string -> bool
  val it = true : bool
[1] < [2];
  refused
val r = ref 0; fun f x = (r := !r + 1; x); val l = [f 1, f 2] @ [f (!r)]; val c = f (!r) :: [f (!r)];
  val r = ref 0 : int ref
  val f = fn : 'a -> 'a
  val l = [1,2,2] : int list
  val c = [3,4] : int list
val f = fn x => case x of (a, b) : int * int => a; val g = fn (x : int as y) => x + y; g 2;
  val f = fn : int * int -> int
  val g = fn : int -> int
  val it = 4 : int
val a = 1 and b = 2; val a = b and b = a; exception X of {code : int}; (raise X {code = 3}) handle X {code} => code;
  val a = 1 : int
  val b = 2 : int
  val a = 2 : int
  val b = 1 : int
  val it = 3 : int
type point = int * int; type 'a pair = 'a * 'a; val n = let val (a, b) : point = (1, 2) val (c, _) : int pair = (a, b) in b + c end;
  val n = 3 : int
fun f (x : 'a) = let datatype d = D of 'a in 0 end;
  refused
fun f (x : 'a) = let type t = 'a list in 0 end;
  refused
val c = ref [] datatype d = D val _ = c := [D];
  refused
fun f x = let datatype d = D in x = D end;
  refused
let val c = ref [] datatype d = D in c := [D] end;
  refused
fun f x = let datatype d = D val c = ref [] in c := [x]; c := [[D]] end;
  refused
fun f r = let datatype d = D in #a r = D end val g = fn () => f {a = 1};
  refused
datatype d = D val l = let val c = ref [] in c := [D]; !c end; fun f (x : 'a) = let datatype 'a d = D of 'a in case D x of D y => y end; f 1;
  val l = [D] : d list
  val f = fn : 'a -> 'a
  val it = 1 : int
exception Low of int and P of int * string and R of {a : int list, b : char} and F of int -> int and X of exn and U of unit; map exnMessage [Low ~7, P (1, "a\n\200"), R {a = [1, 2], b = #"c"}, F ~, X (Low 1), X Div, U (), Fail "a\"b"];
  val it = ["Low ~7","P (1, \"a\\n\\200\")","R {a = [1, 2], b = #\"c\"}","F fn","X (Low 1)","X Div","U ()","Fail \"a\\\"b\""] : string list
datatype 'a t = N | T of 'a t * 'a option; exception A of int array and V of bool vector and C of string t ref; map exnMessage [A (Array.array (2, 0)), V (vector [true]), C (ref N), C (ref (T (T (N, NONE), SOME "s")))];
  val it = ["A (fromList[0, 0])","V (fromList[true])","C (ref N)","C (ref (T (T (N, NONE), SOME \"s\")))"] : string list
fun f (x : 'a) = let exception E of 'a * int in exnMessage (E (x, 1)) end; f 3;
  val f = fn : 'a -> string
  val it = "E (?, 1)" : string
exception E of int; val a = 1; val b = (raise E 5) handle Div => 0;
  val a = 1 : int
  exception E 5
val rec [] = fn x => x;
  refused
val rec List.map = fn x => x;
  refused
val rec (f as g) = fn 0 => 0 | n => g (n - 1) + f 0 + 1; (f 2, g 3); val rec (h : int -> int) = (fn x => x) : int -> int;
  val f = fn : int -> int
  val g = fn : int -> int
  val it = (2,3) : int * int
  val h = fn : int -> int
val NONE as x = NONE;
  refused
datatype ('a, 'a) t = T;
  refused
fun ('a, 'a) f x = x;
  refused
type t = int and t = bool;
  refused
datatype t = A withtype t = int;
  refused
exception it;
  refused
datatype t = it;
  refused
val op = = 3;
  refused
fun f (op =) = 1;
  refused
infix 5 ++; fun a ++ b = b; 1 :: [] ++ [2];
  refused
infix 5 ++; fun a ++ b = b; [1] ++ 2 * 3 :: [];
  refused
infix 5 ++; datatype t = ++ of int * int; fun f (a ++ b :: _) = a;
  refused
infix 5 ++; fun a ++ b = b; (1 :: []) ++ [2];
  val ++ = fn : 'a * 'b -> 'b
  val it = [2] : int list
infix 4 =; 1 = 2; nonfix =; = (1, 1); infix 7 =; 1 = 1 :: [];
  val it = false : bool
  val it = true : bool
  val it = [true] : bool list
case Option.SOME 1 of Option.SOME x => x | Option.NONE => 0; (List.:: (1, List.nil), Bool.true, (fn op true => 1 | _ => 2) false);
  val it = 1 : int
  val it = ([1],true,2) : int list * bool * int
datatype t = SOME | X; type option = int; open Option; val n : int option = SOME 1;
  val n = SOME 1 : int option
let open Char in (#"a" < #"b", toString #"\n") end;
  val it = (true,"\\n") : bool * string
(ListPair.zip ([1, 2], ["a"]), ListPair.unzip [(1, "a"), (2, "b")], ListPair.map op + ([1, 2], [3, 4, 5]), ListPair.all op < ([1], [2, 0]), ListPair.exists op = ([1], [2]), ListPair.allEq op < ([1], [2, 0]));
  val it = ([(1,"a")],([1,2],["a","b"]),[4,6],true,false,false) : (int * string) list * (int list * string list) * int list * bool * bool * bool
fun f (a, b, l) = a + b :: l; (ListPair.foldl f [] ([1, 2], [3, 4, 5]), ListPair.foldr f [] ([1, 2], [3, 4, 5]), ListPair.foldlEq f [] ([1], [2]), ListPair.zipEq ([1], []) handle ListPair.UnequalLengths => []);
  val f = fn : int * int * int list -> int list
  val it = ([6,4],[4,6],[3],[]) : int list * int list * int list * (int * _a) list
fun calls g = let val n = ref 0 in g (fn _ => n := !n + 1) ([1, 2], [3]) handle e => n := !n + size (exnName e); !n end; (calls ListPair.app, calls ListPair.appEq, calls (fn f => ignore o ListPair.mapEq f), calls (fn f => ListPair.foldlEq (fn (a, b, ()) => f (a, b)) ()), calls (fn f => ListPair.foldrEq (fn (a, b, ()) => f (a, b)) ()));
  val calls = fn : (('a -> unit) -> int list * int list -> unit) -> int
  val it = (1,15,15,15,14) : int * int * int * int * int
String.concatWith " " (List.tabulate (256, Char.toString o chr)); String.toString "a\"\t";
  val it = "\\^@ \\^A \\^B \\^C \\^D \\^E \\^F \\a \\b \\t \\n \\v \\f \\r \\^N \\^O \\^P \\^Q \\^R \\^S \\^T \\^U \\^V \\^W \\^X \\^Y \\^Z \\^[ \\^\\ \\^] \\^^ \\^_   ! \\\" # $ % & ' ( ) * + , - . / 0 1 2 3 4 5 6 7 8 9 : ; < = > ? @ A B C D E F G H I J K L M N O P Q R S T U V W X Y Z [ \\\\ ] ^ _ ` a b c d e f g h i j k l m n o p q r s t u v w x y z { | } ~ \\127 \\128 \\129 \\130 \\131 \\132 \\133 \\134 \\135 \\136 \\137 \\138 \\139 \\140 \\141 \\142 \\143 \\144 \\145 \\146 \\147 \\148 \\149 \\150 \\151 \\152 \\153 \\154 \\155 \\156 \\157 \\158 \\159 \\160 \\161 \\162 \\163 \\164 \\165 \\166 \\167 \\168 \\169 \\170 \\171 \\172 \\173 \\174 \\175 \\176 \\177 \\178 \\179 \\180 \\181 \\182 \\183 \\184 \\185 \\186 \\187 \\188 \\189 \\190 \\191 \\192 \\193 \\194 \\195 \\196 \\197 \\198 \\199 \\200 \\201 \\202 \\203 \\204 \\205 \\206 \\207 \\208 \\209 \\210 \\211 \\212 \\213 \\214 \\215 \\216 \\217 \\218 \\219 \\220 \\221 \\222 \\223 \\224 \\225 \\226 \\227 \\228 \\229 \\230 \\231 \\232 \\233 \\234 \\235 \\236 \\237 \\238 \\239 \\240 \\241 \\242 \\243 \\244 \\245 \\246 \\247 \\248 \\249 \\250 \\251 \\252 \\253 \\254 \\255" : string
  val it = "a\\\"\\t" : string
(implode [], concat ["a", "", "bc", "d", "e"], String.isSubstring "" "", String.isSubstring "bc" "abc", String.isSuffix "bc" "abc", String.isPrefix "abcd" "abc", substring ("abc", 3, 0));
  val it = ("","abcde",true,true,true,false,"") : string * string * bool * bool * bool * bool * string
