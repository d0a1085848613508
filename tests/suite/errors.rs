//! What a beginner reads when a program is wrong. The messages themselves are in `tests/transcripts/errors`.

use crate::size::sampled;
use crate::support::on;
use crate::transcripts;

#[test]
fn every_engine_words_an_error_of_l_while_alike() {
    let cases = transcripts::cases("errors/l-while-at-run-time");
    for case in cases.iter().filter(|case| case.arguments == "run -") {
        assert_eq!(on("run --engine vm", &case.input), on("run", &case.input));
        assert_eq!(on("run --engine stepper", &case.input), on("run", &case.input));
    }
}

#[test]
fn check_warns_of_each_misreading_as_run_does() {
    for case in transcripts::cases("errors/misreadings") {
        let run = case.arguments.strip_suffix(" -").unwrap();
        let warning = on(run, &case.input).err.lines().next().unwrap().to_owned();
        assert!(warning.starts_with("warning"), "{}", case.input);
        assert!(on(&run.replace("run", "check"), &case.input).err.contains(&warning), "{}", case.input);
    }
}

#[test]
fn an_ordinary_program_has_no_warning() {
    for program in [
        "x := 1; while x < 3 do x := x + 1; y := x",
        "x := 1; if x > 0 then y := 1 else y := 2;\n  z := y",
        "  x := 1;\n  while x < 3 do\n    x := x + 1;\n  y := x",
        "x := 1;\nwhile x < 3 do {\n  if x > 1 then\n    x := x + 1;\n  x := x + 1\n}",
        "x := 1;\nwhile x < 3 do { if x > 1 then x := x + 1;\n                 x := x + 1 }",
        "x := 1;\nif x > 0 then x := 2\nelse if x < 0 then\n  x := 3;\ny := x",
        "x := 1; x := x > 0; if x then x := 2 else x := 3; y := x + 1",
        "do t := 1 while false; x := t",
        "b := true; n := 1; if !b || !(n > 0) || !b == b then n := 2",
        "n := 3 # the number of rounds\nm := n * 14 # 42\nk := n # a copy of n\nj := 0 # 0\nn := m # n = 42",
        "a := 1; x := 5 - -a; y := 5--a; z := 3 --2; a--",
        "x := 1\n  if x > 0 then x := 2\nelse x := 3",
        "tt := 1; read := 2; x := tt + read",
        "x := 1\nif x > 0 then\n  if x > 1 then x := 2\n  else x := 3\nelse x := 4",
    ] {
        assert_eq!(on("check", program).err + &on("check --unset zero", program).err, "", "{program}");
    }
}

#[test]
fn a_long_line_is_cut_around_the_caret() {
    let ran = on("run", &format!("x := {}true{}", "1 + ".repeat(5_000), " + 1".repeat(5_000)));
    let lines: Vec<&str> = ran.err.lines().collect();
    assert!(lines[1].ends_with(":1:20006") && lines.iter().all(|line| line.len() < 140), "{}", ran.err);
    assert_eq!(lines[3].find("true"), lines[4].find('^'));
}

#[test]
fn a_cause_is_named_only_on_evidence() {
    let causes: [(&str, &[&str]); 10] = [
        (
            "nondeterministic choice",
            &[
                "p := 1 [] p := 2",
                "p := 1 or p := 2",
                "(p := 1) □ (p := 2)",
                "p := ?",
                "if * then p := 1",
                "if p > 0 -> p := 1 [] p < 0 -> skip fi",
            ],
        ),
        (
            "parallel composition",
            &[
                "p := 1 || q := 2",
                "{ p := 1 } || { q := 2 }",
                "p := 1 || (q := 2)",
                "p := 1 par skip",
                "cobegin p := 1 coend",
            ],
        ),
        (
            "labels",
            &["[p := 1]^1", "while [p > 0]² do skip", "1: p := 1", "p := 1;\nL2: q := 2", "10. p := 1"],
        ),
        ("threads", &["spawn { p := 1 }", "t := 1; fork p := 1", "t := spawn { p := 1 }"]),
        ("program header", &["program Sum; p := 1", "int main() { }", "reverse read X { Y := X } write Y"]),
        ("function definitions", &["int f(int a) { return a; }", "f(a) = a + 1", "def f(a): skip"]),
        (
            "invariants",
            &[
                "while p < 3 do {(p >= 0)}\n  p := p + 1\nod",
                "{{ p > 0 }} p := 1",
                "while p < 3 inv p < 4 do skip",
            ],
        ),
        (
            "comments do not nest",
            &["p := 1 /* a /* b */ c */", "(* a (* b *) *) p := 1", "{- a {- b -} p := 2 -} p := 1"],
        ),
        (
            "`%` does not start a comment",
            &["p := 1 % the first step", "p := 1\n% the loop\nq := 2", "%% head\np := 1"],
        ),
        (
            "expected",
            &[
                "[p] := 1",
                "p := [q]",
                "if (a) { pirnt x }",
                "p := q r",
                "unless (a) { skip }",
                "val + 1",
                "p := a % b q := 1",
                "c ? p",
            ],
        ),
    ];
    for (cause, programs) in causes {
        for program in sampled(programs) {
            let error = &on("run --json", program).json()["error"];
            assert!(error["message"].as_str().unwrap().contains(cause), "{program}: {error}");
        }
    }
}

#[test]
fn what_only_looks_like_a_slip_has_no_warning() {
    for program in [
        "n := 17; q := n // the count",
        "x := 3; y := 4; z := x + y // 7\nprint z // 7",
        "n := 17; // 5\nm := 3 // n\nq := n // q",
        "q := 0; p := q = 0; r = q == 0; s = (q = 0)",
        "p := 1; if p > 0 then q := 1; { q := 2 }",
        "p = 1; if (p > 0) { q = 1; } else { q = 2; } { q = 3; }",
        "j := 0;\n{ while j < 3 do\n    j++;\n  k := 1 }",
        "j := 0; if j = 0 then { while j < 3 do j++;\n  k := 1 }",
    ] {
        assert_eq!(on("run", program).err, "", "{program}");
    }
}
