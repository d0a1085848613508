//! Random programs of Standard ML that are well typed and end, with effects and exceptions everywhere.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const PREAMBLE: &str = "datatype t = L | N of t * int; exception A and B of int; \
    val r = ref 0 val s : int list ref = ref [] val a = Array.array (2, 0) val x = 1 val xs = [2];";

/// For each type, its letter, its leaves and its other forms. `$` and a letter stand for an expression of that type.
const FORMS: [(char, &[&str], &[&str]); 6] = [
    (
        'i',
        &["0", "1", "~3", "7", "x", "x", "!r"],
        &[
            "$i + $i",
            "$i - $i",
            "$i div $i",
            "$i mod $i",
            "r := $i; $i",
            "!r before r := !r + $i",
            "hd $l",
            "length $l",
            "size $s",
            "valOf $o",
            "List.nth ($l, $i)",
            "Array.sub (a, $i)",
            "Array.update (a, $i mod 3, $i); $i",
            "foldl (fn (x, y) => $i - y) $i $l",
            "foldr (fn (x, y) => $i - y) $i $l",
            "#p {q = $i, p = $i}",
            "case ($l, $o) of ([], NONE) => $i | ([x], _) => $i | (xs as _ :: _, SOME x) => $i",
            "case N (N (L, $i), $i) of N (N (_, 0), x) => $i | N (_, x) => $i | L => $i",
            "let val SOME x = $o in $i end",
            "let fun f 0 y = y | f x _ = $i in f $i $i end",
            "let val f = fn x => $i val x = $i in f x + f $i end",
            "let exception A in $i handle A => $i end",
        ],
    ),
    (
        'b',
        &["true", "false"],
        &[
            "$i < $i",
            "$s <= $s",
            "$l = $l",
            "$o <> $o",
            "null $l",
            "$b andalso $b",
            "$b orelse $b",
            "List.exists (fn x => $b) $l",
        ],
    ),
    (
        'l',
        &["tl [0]", "xs", "!s", "[x, 0]"],
        &[
            "$i :: $l",
            "[$i, $i]",
            "$l @ $l",
            "tl $l",
            "rev $l",
            "s := $l; $l",
            "map (fn x => $i) $l",
            "List.filter (fn x => $b) $l",
        ],
    ),
    (
        'o',
        &["NONE : int option", "SOME x"],
        &["SOME $i", "Option.map (fn x => $i) $o", "List.find (fn x => $b) $l", "Int.fromString $s"],
    ),
    (
        's',
        &["\"\"", "\"a\"", "\"12\""],
        &["$s ^ $s", "Int.toString $i", "str (String.sub ($s, $i))", "implode (rev (explode $s))"],
    ),
    ('e', &["A", "Div", "B x"], &["B $i"]),
];

/// These have any type, for which `$*` stands.
const GENERAL: [&str; 5] = [
    "if $b then $* else $*",
    "if $b then $* else raise $e",
    "$* handle A => $* | B x => $*",
    "$* handle Div => $* | Empty => $* | Subscript => $*",
    "$* handle e => (r := $i; if $b then raise e else $*)",
];

fn expression(random: &mut ChaCha8Rng, of: char, depth: u32) -> String {
    let (_, leaves, forms) = FORMS.iter().find(|(letter, ..)| *letter == of).unwrap();
    let choices = match random.random_range(0..8) {
        _ if depth == 0 => *leaves,
        0 => *leaves,
        1 | 2 => &GENERAL[..],
        _ => *forms,
    };
    let form = choices.choose(random).unwrap().replace("$*", &format!("${of}"));
    let mut parts = form.split('$');
    let first = parts.next().unwrap();
    let rest = parts.map(|part| expression(random, part.chars().next().unwrap(), depth - 1) + &part[1..]);
    format!("({first}{})", rest.collect::<String>())
}

/// Only the last binding may let an exception out.
pub fn program(seed: u64) -> String {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut outcome =
        |of: char| format!("(SOME {}, \"\") handle e => (NONE, exnName e)", expression(random, of, 4));
    let caught: String = "iiblos".chars().map(|of| format!(" val {of}0 = {};", outcome(of))).collect();
    format!("{PREAMBLE}{caught} (!r, !s, Array.sub (a, 0)); {};", expression(random, 'i', 3))
}
