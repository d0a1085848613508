//! `equiv`.

use serde_json::{Value as Json, json};

use crate::size::sampled;
use crate::support::{BINARY, Ran, in_folder, on, with_input, write_in};
use crate::transcripts;

const PRIME: &str = "p := n > 1; d := 2; while d * d <= n do { if n % d = 0 then p := false; d := d + 1 }";
const SUM: &str = "s := 0; while n > 0 do { s := s + n; n := n - 1 }";
const LEAP: &str = "leap := y % 4 = 0 && (y % 100 != 0 || y % 400 = 0)";

fn equiv(reference: &str, candidate: &str, options: &str) -> Ran {
    let language = if candidate.starts_with('\\') { "ref" } else { "while" };
    let args = ["equiv", "--json", "--lang", language, "-", "-e", candidate];
    with_input(&args.into_iter().chain(options.split_whitespace()).collect::<Vec<_>>(), reference)
}

#[test]
fn wrong_answers_are_found_and_shrunk() {
    let rare = |test: &str| format!("z := 0; if {test} then z := 1");
    let zero = "z := 0";
    let cases: [(&str, String, &str, Json); 13] = [
        (zero, rare("x = y + 1234 && y > 100"), "", json!({"x": 1335, "y": 101})),
        (zero, rare("3 * x + 7 = 100000 && y = 2 * x - 11"), "", json!({"x": 33331, "y": 66651})),
        (zero, rare("x * x = 1522756"), "", json!({"x": 1234})),
        (zero, rare("x % 1000 = 777 && x > 50000"), "", json!({"x": 50777})),
        (zero, rare("x / 65536 / 32768 > 0"), "", json!({"x": 2_147_483_648u32})),
        (
            zero,
            rare("a = 1 && b = 2 && c = 3 && d = 4 && e"),
            "",
            json!({"a": 1, "b": 2, "c": 3, "d": 4, "e": true}),
        ),
        (
            zero,
            r"\v: {x: int, y: int}. {z = if v.x == v.y + 1234 && v.y > 100 then 1 else 0}".into(),
            "",
            json!({"x": 1335, "y": 101}),
        ),
        (PRIME, PRIME.replace("<=", "<"), "--observe p --assume n>1000", json!({"n": 1369})),
        (LEAP, "leap := y % 4 = 0 && y % 100 != 0".into(), "--assume y>1582", json!({"y": 1600})),
        (
            SUM,
            "s := if n = 100000 then 0 else n * (n + 1) / 2".into(),
            "--observe s --assume n>=0",
            json!({"n": 100_000}),
        ),
        (
            "while n > 0 do n := n - 1",
            "x := 2; while n != 0 do { x := x * x; n := n - 1 }".into(),
            "",
            json!({"n": -1}),
        ),
        ("y := 1 / x", "y := if x = 0 then 0 else 1 / x".into(), "", json!({"x": 0})),
        ("x := 1", "assume y > 0; x := 1".into(), "", json!({"y": 0})),
    ];
    for (reference, candidate, options, input) in cases {
        let ran = equiv(reference, &candidate, options);
        assert_eq!((ran.status, &ran.json()["counterexample"]["input"]), (1, &input), "{candidate}");
    }
}

#[test]
fn a_side_that_never_ends_is_found_on_any_input() {
    let collatz =
        |test| format!("c := 0; while {test} do {{ n := if n % 2 = 0 then n / 2 else 3 * n + 1; c++ }}");
    for (reference, candidate, options, input, note) in sampled([
        (
            "d := m / 100",
            "d := 0; while m > 99 do d++",
            "--assume m>=0",
            json!({"m": 100}),
            "never become false",
        ),
        ("s := 55", "s := 0; i := 1; while i <= 10 do { s += i; i-- }", "", json!({}), "never become false"),
        (&collatz("n > 1"), &collatz("n != 1"), "--assume n!=0", json!({"n": -1}), "(`n`) comes back"),
        ("read k", "read k; i := 0; while i < k do read w", "--input 5", json!({}), ""),
        ("k := 0", "k := 0; while n > k + 900 do { n++; k++ }", "", json!({"n": 901}), "taken to be endless"),
        (
            "s := n * (n + 1) / 2",
            "s := 0; if n > 3000000 then while s < n do s *= 2 else for i in 1..n do s += i",
            "--observe s --assume n>=0",
            json!({"n": 3_000_001}),
            "never ends",
        ),
        (
            "s := 0",
            r"\v: {n: int}. let rec go(): int = if v.n > 700 then go() else 0 in {s = go()}",
            "",
            json!({"n": 701}),
            "taken to be endless",
        ),
    ]) {
        let found = equiv(reference, candidate, options).json();
        assert_eq!(found["counterexample"]["input"], input, "{candidate}");
        assert!(found["notes"].to_string().contains(note), "{found}");
    }
}

#[test]
fn a_loop_that_will_end_or_fail_is_not_called_endless() {
    for candidate in [
        "i := 0; while true do { i++; y := 1 / (500 - i) }",
        "i := 0; while true do { i++; assert i < 500 }",
        "i := 0; b := 0; while true do { i++; c := b + 1; b := if i > 500 then true else 0 }",
        "i := 0; while true do { i++; b := i < 500 || unset }",
        "i := 0; j := 0; go := true; while go do { i++; j := i / 500; go := j = 0 }; y := 1 / 0",
    ] {
        let found = equiv("y := 1 / 0", candidate, "--set unset=1").json();
        assert_eq!(
            (&found["both_failed"], &found["status"]),
            (&json!(1), &json!("inconclusive")),
            "{candidate}"
        );
    }
}

#[test]
fn the_variables_of_both_programs_count() {
    let increment = ("x := x + 1", "x := x + 1; y := 0");
    for ((reference, candidate), options, status) in [
        (("skip", "x := x + 1"), "", 1),
        (("skip", "y := 0"), "", 4),
        (increment, "", 0),
        (increment, "--whole-state", 1),
        (increment, "--observe y", 1),
        (("if b then y := 1", "if b then y := 1 else y := y"), "--whole-state", 0),
        (("y := 1", r"\v: {spare: int}. {y = 1}"), "", 0),
    ] {
        assert_eq!(equiv(reference, candidate, options).status, status, "{candidate} {options}");
    }
    assert_eq!(equiv(increment.0, increment.1, "").json()["ignored"], json!(["y"]));
}

#[test]
fn reading_printing_and_corners() {
    let sum = |step| format!("s := 0; k := 0; read x; while x != 0 do {{ k++; {step}; read x }}; print s");
    let (right, wrong) = (sum("s += x"), sum("if k != 15 then s += x"));
    assert_eq!(equiv(&right, &sum("s := x + s"), "").json()["both_failed"], 0);
    let found = equiv(&right, &wrong, "").json();
    assert_eq!(found["counterexample"]["input_text"], "1 ".repeat(15) + "0");
    assert_eq!(
        equiv("print 1; q := 6 / d", "q := 6 / d; print 1", "").json()["counterexample"]["input"]["d"],
        0
    );
    let reference =
        "assume h >= 0 && h < 24 && m >= 0 && m < 60 && s >= 0 && s < 60; t := 3600 * h + 60 * m + s + 1";
    let found = equiv(reference, "t := (3600 * h + 60 * m + s + 1) % (24 * 60 * 60)", "").json();
    assert_eq!(found["counterexample"]["input"], json!({"h": 23, "m": 59, "s": 59}));
}

#[test]
fn right_answers_are_cleared() {
    for (reference, candidate, options) in sampled([
        (SUM, "s := n * (n + 1) / 2", "--observe s --assume n>=0"),
        ("s := n * (n + 1) / 2", SUM, "--observe s --assume n>=0"),
        (SUM, "s := n * (n + 1) / 2", "--observe s --set n=1000"),
        ("y := 1 / x", "assert x != 0; y := 1 / x", ""),
        ("if n > 0 then last := n", r"\v: {n: int}. {n = v.n, last = v.n, log = ref(0)}", ""),
        ("read a; read b; print a + b", "read b; read a; print b + a", "--observe="),
        (
            "while n != 0 do n--",
            r"\v: {n: int}. let rec f(k: int): int = if k != 0 then f(k - 1) else k in {n = f(v.n)}",
            "",
        ),
        (
            "r := 1; for (i in 1..e) r := r * b",
            "r := 1; for (i in 1..e) { t := 0; for (j in 1..r) for (k in 1..b) t++; r := t }",
            "--observe r --assume b>=0",
        ),
        // 6 to the 8th by counting takes more than a million rounds.
        (
            "r := 1; for (i in 1..e) r := r * 6",
            "r := 1; for (i in 1..e) { t := r; for (j in 1..5 * t) r++ }",
            "--observe r",
        ),
    ]) {
        let ran = equiv(reference, candidate, &format!("--count 100 {options}"));
        assert_eq!((ran.status, &ran.json()["status"]), (0, &json!("agree")), "{candidate}");
    }
}

#[test]
fn each_example_agrees_with_its_own_function() {
    for name in ["gcd", "swap", "one-path", "changes-kind", "squares", "reserved-names", "read-too-early"] {
        let (path, folder) = (format!("while-examples/{name}.while"), tempfile::tempdir().unwrap());
        let function = on("translate --as-function", &std::fs::read_to_string(&path).unwrap()).out;
        let ran = with_input(&["equiv", &path, &write_in(folder.path(), "f.ref", function)], "");
        assert_eq!(ran.status, 0, "{name}: {ran:?}");
    }
}

#[test]
fn without_a_good_run_there_is_no_verdict() {
    for (reference, candidate, options) in sampled([
        ("y := x / 0", "y := x % 0", ""),
        ("y := x", "y := 0", "--assume x!=x"),
        (SUM, "s := n * (n + 1) / 2", "--observe s --set n=1000000000"),
        ("s := n * 1000000000", "s := 0; for i in 1..n * 1000000000 do s++", "--assume n>=0"),
    ]) {
        assert_eq!(equiv(reference, candidate, options).status, 4, "{reference}");
    }
}

#[test]
fn the_report_on_a_folder_is_the_same_whatever_the_jobs() {
    let (case, folder) = (&transcripts::cases("equiv")[0], tempfile::tempdir().unwrap());
    case.write_files(folder.path());
    let ran = |jobs: u32| in_folder(folder.path(), &format!("{} --jobs {jobs}", case.arguments));
    assert_eq!(ran(1), ran(3));
}

#[cfg(unix)]
#[test]
fn the_replay_commands_give_the_two_results() {
    let folder = tempfile::tempdir().unwrap();
    for (reference, name, candidate, options) in [
        ("read x; print x + n", "it's $(mine).while", "read x; print n + x * x", ""),
        ("m := x + k", "-f.ref", r"\v: {x: int, k: int}. {m = v.x, x = v.x}", " --set k=2"),
        ("m := 1", "g.ref", r"\v: {}. {m = 2} // no inputs", ""),
        ("m := x", "h.ref", r"\v. {m = 2, x = v.x}", " --untyped"),
    ] {
        write_in(folder.path(), "a.while", reference);
        let path = write_in(folder.path(), name, candidate);
        let found = in_folder(
            folder.path(),
            &format!(
                "equiv --json a.while . --observe={}{options}",
                if name.ends_with("ref") { "m" } else { "" }
            ),
        );
        let line = found.out.lines().find(|line| line.contains("counterexample")).unwrap();
        let found = &line.parse::<Json>().unwrap()["counterexample"];
        for (command, side) in found["replay"].as_array().unwrap().iter().zip(["expected", "actual"]) {
            let command = command.as_str().unwrap().replacen("whileref", BINARY, 1);
            let output = crate::support::command("sh")
                .args(["-c", &command])
                .current_dir(folder.path())
                .output()
                .unwrap();
            let wanted = found[side]["output"]
                .as_str()
                .map_or_else(|| format!("m = {}", found[side]["state"]["m"]), str::to_owned);
            assert!(String::from_utf8_lossy(&output.stdout).contains(&wanted), "{command}: {output:?}");
        }
        std::fs::remove_file(path).unwrap();
    }
}
