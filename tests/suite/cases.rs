//! The corners of L_While and L_Ref, on every engine.

use serde_json::Value as Json;

use crate::support::{on, printed};

fn check(cases: &str, engines: &[&str]) {
    for case in cases.lines().map(|line| line.parse::<Json>().unwrap()) {
        let flags: String = case["flags"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|flag| format!(" {}", flag.as_str().unwrap()))
            .collect();
        let run = |engine: &&str| {
            on(
                &format!("run --json --lang {} --engine {engine}{flags}", case["lang"].as_str().unwrap()),
                case["source"].as_str().unwrap(),
            )
            .json()
        };
        let results: Vec<Json> = engines.iter().map(run).collect();
        for result in &results {
            assert_eq!(
                (&result["error"]["kind"], &result["error"]),
                (&case["error"], &results[0]["error"]),
                "{case}"
            );
            for field in ["state", "value", "type"].into_iter().filter(|field| !case[field].is_null()) {
                assert_eq!(result[field], case[field], "{case}");
            }
            assert!(case["message"].is_null() || case["message"] == result["error"]["message"], "{case}");
        }
    }
}

#[test]
fn l_while() {
    check(include_str!("../cases/while.jsonl"), &["while", "vm", "stepper"]);
}

#[test]
fn l_ref() {
    check(include_str!("../cases/ref.jsonl"), &["vm", "stepper"]);
}

#[test]
fn more_of_l_while() {
    for (program, state) in [
        ("x := 0; for (i in 1..2) do x := x + 1 while x < 5", "i = 3\nx = 6"),
        ("x := 0; do for (i in 1..2) do x := x + 1 while x < 5", "i = 3\nx = 6"),
        ("x := 0; for (i in 1..2) do { x := x + 1 } while x < 5 do x := x + 2", "i = 3\nx = 6"),
        ("for in in 1..2 do and := in; or := and == 2 and true", "and = 2\nin = 3\nor = true"),
        ("x := 1 + if false then 1 else 2 * 3; y := -2 * -3; z := - -1", "x = 7\ny = 6\nz = 1"),
        ("b := true == not 1 == 2 && false", "b = false"),
        ("e\u{301} := 1; \u{e9} := \u{e9} + 1", "\u{e9} = 2"),
        (
            "x := 4611686018427387903 + 1; y := -x - 1; z := x / -1; w := y % 4294967296",
            "w = -1\nx = 4611686018427387904\ny = -4611686018427387905\nz = -4611686018427387904",
        ),
        (
            "m := -9223372036854775807 - 1; x := 3037000499 * 3037000499; b := x > m && x - 1 < x && x + 0 == x; q := m / -1; r := (x + 5) % 7",
            "b = true\nm = -9223372036854775808\nq = 9223372036854775808\nr = 6\nx = 9223372030926249001",
        ),
        (
            "x := -7; a := x / 2; b := x % 2; c := x / 3; d := x % 3; e := x / 1; f := x % 1",
            "a = -3\nb = -1\nc = -2\nd = -1\ne = -7\nf = 0\nx = -7",
        ),
    ] {
        for engine in ["while", "vm", "stepper"] {
            assert_eq!(printed(&format!("run --engine {engine}"), program), state, "{program} on {engine}");
        }
    }
}

#[test]
fn more_of_l_ref() {
    for (program, result) in [
        ("let (N, M) = (5, 2) in let a = array(9, 0) in a[N + M * M / M] := 1; a[(N) + M]", "1 : int"),
        (
            "let p = (2, \"a\") in (array(p), index((\"ab\", 1)))",
            "([\"a\", \"a\"], \"b\") : array[str] * str",
        ),
        (
            "let fun f(a: int, b: int) = a - b in let p = (3, 1) in let g = \\q: int * int. fst(q) in (f(p), g(7, 8))",
            "(2, 7) : int * int",
        ),
        ("if true then {a = 1, b = 2} else {b = 3, c = 4}", "{a = 1, b = 2} : {b: int}"),
        ("if true then \\x: {a: int}. 1 else \\x: {b: int}. 2", "<fun> : {a: int, b: int} -> int"),
        ("((if true then 1 else true) : any)", "1 : any"),
        (
            "let x: {a: int} = {a = 1, b = 2} in (x == {a = 1, b = 3}, x == {a = 1}, x == {a = 1, b = true})",
            "(false, (true, false)) : bool * bool * bool",
        ),
        ("let k = /\\A. /\\B. \\a: A. \\b: B. a in /\\B. k[B]", "<fun> : forall B. forall B'. B -> B' -> B"),
        (
            "(\\f: (forall A. A -> A) -> int. f)",
            "<fun> : ((forall A. A -> A) -> int) -> (forall A. A -> A) -> int",
        ),
        (
            "let r: ref[any] = ref(0) in let a = array(2, r) in r := a; (a, r)",
            "([ref(...), ref(...)], ref([..., ...])) : array[ref[any]] * ref[any]",
        ),
        ("let rec f(n: int): bool = n == 0 || f(n - 1) in f(300000)", "true : bool"),
        (
            "let rec f(a: int, b: int, n: int): int = if n == 0 then a - b else f(b, a, n - 1) in f(1, 2, 3)",
            "1 : int",
        ),
        (
            "let c = index(\"né\", 1) in (c == \"é\" && concat(c, \"\") == c && c != \"né\", length(c), concat(index(c, 0), c))",
            "(true, (1, \"éé\")) : bool * int * str",
        ),
        ("if false then !fail(\"no\").x(1)[2] else 3", "3 : int"),
    ] {
        for engine in ["vm", "stepper"] {
            assert_eq!(
                printed(&format!("run --lang ref --engine {engine}"), program),
                result,
                "{program} on {engine}"
            );
        }
    }
}

/// The VM has other code for registers past its window of 256.
#[test]
fn a_function_may_have_many_variables() {
    let cells: String = (0..400).map(|n| format!("let c{n} = ref({n}) in ")).collect();
    let body = "let rec f(a: int, b: int): int = if a == 0 then b else 1 + f(a - 1, b) in
                let rec go(i: int): unit = if i < 5 then (c399 := !c399 + !c300 * i + f(i, !c1); go(i + 1)) in
                go(0); let g = \\x: int. !c398 + x in (!c399, fst(g, 0)(1))";
    assert_eq!(printed("run --lang ref", &(cells + body)), "(3414, 399) : int * int");
}

#[test]
fn attempt_catches_fail_and_keeps_the_store() {
    for (program, result) in [
        (
            "(attempt(\\_. 1), attempt(\\_. fail(\"no\")))",
            "(left(1), right(\"no\")) : (any + str) * (any + str)",
        ),
        ("let r = ref(0) in attempt(\\_. r := 1; 1 + fail(\"a\"); r := 2); !r", "1 : int"),
        ("attempt(\\_. attempt(\\_. fail(\"in\")); fail(\"out\"))", "right(\"out\") : any + str"),
        (
            "let rec down(n: int): int = if n == 0 then fail(\"end\") else 1 + down(n - 1) in
             let try = attempt in let x = 5 in (try(\\_. down(9999)), x)",
            "(right(\"end\"), 5) : (any + str) * int",
        ),
    ] {
        for engine in ["vm", "stepper"] {
            assert_eq!(printed(&format!("run --lang ref --engine {engine}"), program), result, "{program}");
        }
        let trace = printed("trace --lang ref --full", &program.replace("9999", "2"));
        assert_eq!(on("trace --check --strict", &trace).status, 0, "{trace}");
    }
    for engine in ["vm", "stepper"] {
        let kind = |program| {
            on(&format!("run --json --lang ref --engine {engine}"), program).json()["error"]["kind"].clone()
        };
        assert_eq!(
            [kind("attempt(\\_. 1 / 0)"), kind("attempt(\\_. 1); fail(\"late\")")],
            ["division-by-zero", "failure"]
        );
    }
}
