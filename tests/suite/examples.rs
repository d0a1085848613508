//! Every example, against a result that was worked out without this code.

use crate::recorded::assert_snapshot;
use crate::support::{examples, on, whileref, write_in};

/// A final state or value, or else the kind of error.
const EXPECTED: [(&str, &str); 62] = [
    ("while-examples/c-style.while", "d = 28; n = 28; perfect = true; sum = 28"),
    ("while-examples/changes-kind.while", "x = true; y = 1"),
    ("while-examples/closing-words.while", "n = 0; ones = 3"),
    ("while-examples/collatz.while", "n = 1; peak = 9232; steps = 111"),
    ("while-examples/digits.while", "digit = 9; n = 0; reversed = 1509; sum = 15"),
    ("while-examples/division.while", "q1 = -3; q2 = -3; r1 = -1; r2 = 1"),
    ("while-examples/factorial.while", "f = 120; n = 0"),
    ("while-examples/fails.while", "division-by-zero"),
    (
        "while-examples/fibonacci.while",
        "a = 280571172992510140037611932413038677189525; b = 453973694165307953197296969697410619233826; i = 201",
    ),
    ("while-examples/fizzbuzz.while", "both = 6; buzz = 14; fizz = 27; n = 101; plain = 53"),
    ("while-examples/gcd.while", "a = 21; b = 21"),
    ("while-examples/isqrt.while", "n = 100000000000000000007; next = 10000000000; root = 10000000000"),
    ("while-examples/moving-bound.while", "i = 6; last = 5; rounds = 5"),
    ("while-examples/one-path.while", "n = 7; next = 22"),
    ("while-examples/power.while", "base = 256; exponent = 0; result = 1"),
    ("while-examples/primes.while", "count = 25; d = 3; n = 101; prime = false"),
    ("while-examples/read-too-early.while", "unbound-variable"),
    ("while-examples/reserved-names.while", "loop = 6; ref = 0"),
    ("while-examples/short-circuit.while", "d = 0; divides = false; harmless = true"),
    ("while-examples/squares.while", "1 squared is 1; 2 squared is 4; 3 squared is 9; i = 4; square = 9"),
    ("while-examples/swap.while", "a = 21; b = 0; t = 21"),
    ("ref-examples/account.ref", "120 : int"),
    (
        "ref-examples/aliasing.ref",
        "{a = ref(2), b = ref(2), c = ref(2), a_is_b = true, a_is_c = false} : {a: ref[int], b: ref[int], c: ref[int], a_is_b: bool, a_is_c: bool}",
    ),
    ("ref-examples/cell-in-a-cell.ref", "(2, 3) : int * int"),
    ("ref-examples/counters.ref", "(3, 1) : int * int"),
    ("ref-examples/cycle.ref", "ref(ref(...)) : ref[any]"),
    ("ref-examples/eopl/alias.eref", "2"),
    ("ref-examples/eopl/alias.iref", "1"),
    ("ref-examples/eopl/cell-in-a-cell.eref", "2"),
    ("ref-examples/eopl/cell-in-a-cell.iref", "2"),
    ("ref-examples/eopl/counter.eref", "2"),
    ("ref-examples/eopl/counter.iref", "2"),
    ("ref-examples/eopl/once.cbneed", "1"),
    ("ref-examples/eopl/swap.cbneed", "9"),
    ("ref-examples/eopl/swap.cbref", "9"),
    ("ref-examples/eopl/swap.iref", "-9"),
    ("ref-examples/eopl/swap.mpairs", "9"),
    ("ref-examples/evaluation-order.ref", "(1003, 4) : int * int"),
    ("ref-examples/even-odd.ref", "true : bool"),
    ("ref-examples/fresh-instances.ref", "(1, true) : int * bool"),
    ("ref-examples/garbage.ref", "2 : int"),
    ("ref-examples/invariance.ref", "ill-typed"),
    ("ref-examples/knot.ref", "120 : int"),
    ("ref-examples/lazy.ref", "{sum = 84, calls = 1} : {sum: int, calls: int}"),
    ("ref-examples/out-of-bounds.ref", "index-out-of-bounds"),
    ("ref-examples/sexp/alias.sexp", "2"),
    ("ref-examples/sexp/cell-in-a-cell.sexp", "2"),
    ("ref-examples/sexp/counter.sexp", "2"),
    ("ref-examples/sexp/dangling.sexp", "failure"),
    ("ref-examples/shared-rows.ref", "[[1, 0], [1, 0]] : array[array[int]]"),
    ("ref-examples/sieve.ref", "15 : int"),
    ("ref-examples/sml/alias.sml", "val a = ref 1 : int ref; val b = ref 1 : int ref; val seen = 2 : int"),
    ("ref-examples/sml/cell-in-a-cell.sml", "val outer = ref (ref 1) : int ref ref; val seen = 2 : int"),
    ("ref-examples/sml/counter.sml", "val next = fn : unit -> int; val second = 2 : int"),
    (
        "ref-examples/sml/handler.sml",
        "val mine = ref 30 : int ref; val yours = ref 0 : int ref; val transfer = fn : int -> unit; val outcome = \"refused\" : string; val total = 80 : int",
    ),
    ("ref-examples/sml/memo.sml", "val fib = fn : int -> int; val answer = 5 : int"),
    (
        "ref-examples/sml/queue.sml",
        "val front = ref End : chain ref; val back = ref (ref End) : chain ref ref; val add = fn : int -> unit; val take = fn : unit -> int option; val taken = [SOME 1,SOME 2,NONE] : int option list",
    ),
    (
        "ref-examples/sml/reverse.sml",
        "val reverse = fn : 'a array -> unit; val a = [|0,0,0|] : int array; val reversed = [|0,0,7|] : int array",
    ),
    ("ref-examples/sml/value-restriction.sml", "ill-typed"),
    ("ref-examples/sort.ref", "[0, 1, 3, 4, 7, 8] : array[int]"),
    ("ref-examples/subtyping.ref", "{title = \"home\", count = ref(2)} : {title: str, count: ref[int]}"),
    (
        "ref-examples/swap.ref",
        "{m = 2, n = 1, s = \"right\", t = \"left\"} : {m: int, n: int, s: str, t: str}",
    ),
];

#[test]
fn each_gives_its_result_on_every_engine() {
    assert_eq!(EXPECTED.map(|(path, _)| path).to_vec(), examples());
    for (path, expected) in EXPECTED {
        for engine in ["while", "vm", "stepper"].into_iter().skip(usize::from(!path.ends_with(".while"))) {
            let ran = whileref(&["run", "--engine", engine, path]);
            let kind = ran.err.strip_prefix("error[").and_then(|rest| rest.split(']').next());
            assert_eq!(
                kind.map_or_else(|| ran.out.trim_end().replace('\n', "; "), str::to_owned),
                expected,
                "{path} on {engine}"
            );
        }
    }
}

#[test]
fn each_opens_with_a_line_on_what_it_shows() {
    for (path, _) in EXPECTED {
        let text = std::fs::read_to_string(path).unwrap();
        assert!(["// ", "% ", "; ", "(* "].iter().any(|comment| text.starts_with(comment)), "{path}");
    }
}

#[test]
fn both_runs_agree_on_each() {
    let ran = whileref(&["diff", "while-examples"]);
    assert_eq!((ran.status, ran.out.lines().last()), (0, Some("21 programs: 21 agree")));
}

#[test]
fn only_the_faulty_one_has_a_warning() {
    for path in examples().into_iter().filter(|path| path.ends_with(".while")) {
        assert_eq!(whileref(&["check", &path]).err.is_empty(), !path.contains("too-early"), "{path}");
    }
}

#[test]
fn translations() {
    let paths = EXPECTED
        .iter()
        .map(|(path, _)| *path)
        .filter(|path| !path.ends_with(".ref") && !path.contains("restriction"));
    assert_snapshot(
        "translations",
        &paths
            .map(|path| format!("--- {path}\n{}\n", whileref(&["translate", path]).out))
            .collect::<String>(),
    );
}

#[test]
fn a_translation_by_hand_is_held_to_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let verdict = |program: &str, mine: &str, options: &str| {
        let ran = on(
            &format!("diff --json --with {}{options}", write_in(folder.path(), "mine.ref", mine)),
            program,
        );
        (ran.status, ran.json()["status"].as_str().unwrap().to_owned())
    };
    let unset = "a := 1; while false do b := 1";
    let forever = "let rec f(): {} = f() in f()";
    assert_eq!(verdict(unset, "{a = 1, b = right()}", ""), (0, "agree".into()));
    assert_eq!(verdict(unset, "{a = 1, b = 0}", ""), (1, "disagree".into()));
    assert_eq!(verdict(unset, "1", ""), (1, "disagree".into()));
    assert_eq!(verdict(unset, forever, " --fuel 100"), (1, "disagree".into()));
    assert_eq!(verdict(unset, "{a = 1 + true}", ""), (3, "error".into()));
    assert_eq!(verdict("while true do skip", "{}", " --fuel 100"), (1, "disagree".into()));
    assert_eq!(verdict("while true do skip", forever, " --fuel 100"), (4, "inconclusive".into()));
    assert_eq!(verdict("for (i in 1..500) skip", "{i = 501}", " --fuel 100"), (0, "agree".into()));
    assert_eq!(verdict("x := y", "fail(\"`y` is read before it is assigned\")", ""), (0, "agree".into()));
    assert_eq!(verdict("x := y", "fail(\"no y\")", ""), (1, "disagree".into()));
}
