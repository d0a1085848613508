//! `equiv`.

use serde_json::{Value as Json, json};

use crate::support::{BINARY, Ran, in_folder, on, with_input, write_in};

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
fn right_answers_are_cleared() {
    for (reference, candidate, options) in [
        (SUM, "s := n * (n + 1) / 2", "--observe s --assume n>=0"),
        ("s := n * (n + 1) / 2", SUM, "--observe s --assume n>=0"),
        (SUM, "s := n * (n + 1) / 2", "--observe s --set n=1000"),
        ("y := 1 / x", "assert x != 0; y := 1 / x", ""),
        ("if n > 0 then last := n", r"\v: {n: int}. {n = v.n, last = v.n, log = ref(0)}", ""),
        ("read a; read b; print a + b", "read b; read a; print b + a", "--observe="),
        // 6 to the 8th by counting takes more than a million rounds.
        (
            "r := 1; for (i in 1..e) r := r * 6",
            "r := 1; for (i in 1..e) { t := r; for (j in 1..5 * t) r++ }",
            "--observe r",
        ),
    ] {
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
    for (reference, candidate, options) in [
        ("y := x / 0", "y := x % 0", ""),
        ("y := x", "y := 0", "--assume x!=x"),
        (SUM, "s := n * (n + 1) / 2", "--observe s --set n=1000000000"),
    ] {
        assert_eq!(equiv(reference, candidate, options).status, 4, "{reference}");
    }
}

#[test]
fn reports() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("sum.while", SUM),
        ("closed.while", "s := n * (n + 1) / 2"),
        ("guarded.while", &format!("if n * n < 0 then n := 0;\n{SUM}")),
        ("broken.while", "s := "),
        ("constant.ref", "{n = 0, s = 6}"),
        ("boolean.ref", r"\v: {n: bool}. {s = 1}"),
        ("cell.ref", r"\v: {n: int}. let s = ref(0) in {s = s}"),
    ] {
        write_in(folder.path(), name, text);
    }
    let commands = [
        "sum.while . --count 50",
        "sum.while closed.while --observe sum",
        "sum.while closed.while --assume s>0",
        "sum.while closed.while --assume n+1",
        "sum.while closed.while --assume n>0;n:=1",
        "constant.ref sum.while",
    ];
    let ran = |options: &str| in_folder(folder.path(), &format!("equiv {options}"));
    assert_eq!(ran("sum.while . --count 50 --jobs 1"), ran("sum.while . --count 50 --jobs 3"));
    insta::assert_snapshot!(commands.map(|it| format!("$ equiv {it}\n{}\n", ran(it).transcript())).concat());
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
            let output = std::process::Command::new("sh")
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
