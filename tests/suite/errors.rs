//! What a beginner reads when a program is wrong.

use crate::support::{on, transcripts};

fn each(command: &str, programs: &[&str]) -> String {
    transcripts(&programs.iter().map(|program| (command, *program)).collect::<Vec<_>>())
}

#[test]
fn l_while_syntax() {
    insta::assert_snapshot!(each(
        "run",
        &[
            "x := 1 y := 2",
            "if x > 0 x := 1",
            "while x > 0\n  x := x - 1",
            "for (i 1..3) skip",
            "for (i in 1 to 3) skip",
            "if x > 0 then x := 1; y := 2 else x := 2",
            "while x > 0 do {\n  x := x - 1;\n  y := 1",
            "x := (1 + 2;\ny := 3",
            "x := 1 }",
            "x := 1; /* no end\ny := 2",
            "While x > 0 Do x := 0",
            "whlie x > 0 do x := 0",
            "x == 1",
            "if x := 1 then skip",
            "do := 1",
            "x := for + 1",
            "x := 1; true := 2",
            "x’ := 1",
            "x := 5 – 3",
            "x := 3.14",
            "x := 1 < 2 < 3",
            "x := 2y",
            "x := if true then 1",
            "do x := 1; y := 2 while x < 1",
            "x := 1;;",
            "x :=",
            "x := 1 \u{1b}[31m",
            "let r = ref(1) in !r",
            "val x = ref 5;",
        ]
    ));
}

#[test]
fn l_while_in_other_styles() {
    insta::assert_snapshot!(each(
        "run",
        &[
            "n := 1; while n > 0 do if n = 1 then a := 1; n := 0 end",
            "while n > 0 do\n  if n = 1 then\n    a := 1\n  n := 0\nend",
            "while a do\n  x := 1\nod\nwhile b do\n  x := 2",
            "if a then x := 1 else if b then x := 2 else x := 3 fi",
            "if a then while b do x := 1 fi; while c do skip od",
            "if a then x := 1; y := 2 else x := 3 +* 1 fi",
            "begin x := 1; y := 2",
            "while (a) { x := 1 } end",
            "while a do x := 1 end while",
            "begin x := 1 end.",
            "while a do x := 1 End",
            "n := 2\nwhile n > 0 do\n  k := n\n  n := n - 1",
            "while (x) < (3) x := x + 1",
            "for (i = 0, i < 3, i++) skip",
            "for (i = 0; i < 3; ++i) skip",
            "int x = 1;\nif (x > 0) { int x = 2; }",
            "int 5",
            "var x : int",
            "read 5",
            "x := read() + 1",
            "print \"no end",
            "print(\"x is \" + x)",
            "print \"x is\" x",
            "pirnt x",
            "x := 1 (* no end",
            "while n # 0 do\n  n := n - 1",
            "x := 5 -- start at five\ny := 1",
            "-- a comment\nx := 1",
            "x <- 1",
        ]
    ));
}

#[test]
fn what_l_while_lacks() {
    insta::assert_snapshot!(each(
        "run",
        &[
            "try x := 1 / 0 catch x := 2",
            "if x < 0 then throw 1",
            "procedure twice(a) begin a := 2 * a end",
            "int main() { return 0; }",
            "x := max(a, b)",
            "swap(a, b)",
            "x := 1; return x",
            "while (true) { if (x > 9) break; x++ }",
            "let x = 1;\nprint x",
            "x := let y = 1 in y",
            "a[0] := 1",
            "int a[10];",
            "y := ++x",
            "y := x++ * 2",
            "y := x--;",
            "{ n >= 0 }\nf := 1",
            "while i < n do { i <= n } i := i + 1",
            "while i < n { 0 <= i && i <= n } do i := i + 1",
            "x := 1 { x = 1 /\\ y = 2 }",
            "while i < n invariant i <= n do i++",
            "{ a remark } x := 1",
            "if a then x := 1 elif b then x := 2 fi",
            "x := \"text\"",
        ]
    ));
}

#[test]
fn l_while_at_run_time() {
    let programs = [
        "count := 1;\ntotal := cuont + 1",
        "b := True",
        "x := 1;\n\ty := 10 / (x - 1)",
        "b := 1 < 2;\nx := b + 1",
        "x := 3;\nwhile x do x := x - 1",
        "x := 1; b := x == true",
    ];
    for program in programs {
        assert_eq!(on("run --engine vm", program), on("run", program));
        assert_eq!(on("run --engine stepper", program), on("run", program));
    }
    insta::assert_snapshot!(
        each("run", &programs) + &each("run --fuel 3", &["x := 0;\nwhile true do x := x + 1"])
    );
}

#[test]
fn l_ref_syntax() {
    insta::assert_snapshot!(each(
        "run --lang ref",
        &[
            "",
            "let x = 1\nlet y = 2 in x + y",
            "let r = ref(0)\nr := 1;\n!r",
            "let r = ref 5 in !r",
            "let r = ref(0) in\nr := 1\nif true then r := 2",
            "if true 1 else 2",
            "if true then 1; else 2",
            "let r = ref(0) in if true then r := 1; r := 2 else r := 3",
            "let r = ref(0) in r := 1;",
            "let r = ref(0) in r = 1",
            "let r := 0 in r",
            "let r: int ref = ref(0) in !r",
            "let fun f(r: int ref) = !r in f",
            "let x 1 in x",
            "let f(x: int) = x in f(1)",
            "let left = 1 in left",
            "LET x = 1 IN x",
            "(1 + (2 * 3)",
            "length(\"abc)",
            "length(“abc”)",
            "\"a\\qb\"",
            "1.5 + 2",
            "let r = ref(3) in while !r > 0 do { r := !r - 1 }",
            "if true then { 1; 2 } else 3",
            "fun x -> x",
            "\\x: string. x",
            "{a = 1, a = 2}",
            "case left(1) of { left(x) => x }",
            "let id = /\\A. \\x: A. x in id[ref[B]]",
            "true and false",
            "x := 1; while x < 5 do x := x + 1",
        ]
    ));
}

#[test]
fn l_ref_types() {
    insta::assert_snapshot!(each(
        "run --lang ref",
        &[
            "let r = ref(1) in r + 1",
            "let r = ref(1) in r == 1",
            "let x = 0 in x := 1",
            "let r = ref(1) in !r := 2",
            "let r = ref(1) in\nr := true",
            "let r = ref(0) in\nr := 1\nr := 2",
            "let total = 1 in totl + 1",
            "let b = True in b",
            "let r = ref(3) in while (!r > 0) (r := !r - 1)",
            "let fun f(x) = x + 1 in f(1)",
            "let rec f(n: int) = f(n) in f(1)",
            "let fun id[A](x: A) = x in id(1)",
            "let fun f(x: A) = x in f",
            "let fun twice(n: int): int = 2 * n in\ntwice(true)",
            "let fun f(n: int): bool =\n  n + 1\nin f",
            "let x: str = 1 in x",
            "let a = ref({x = 1, y = 2}) in\nlet b: ref[{x: int}] = a in b",
            "if true then 1 else \"one\"",
            "if true then 1",
            "let c: ref[any] = ref(7) in let d: ref[str] = c in 0",
            "let fun f(n: int): int = if n == 0 then 1 else n * f(n - 1) in f(3)",
            "!true",
            "\"a\" + \"b\"",
            "{width = 1}.widht",
            "let f = \\x: int. x in f == f",
            "let f = ref(\\x: int. x) in !f(1)",
        ]
    ));
}

#[test]
fn l_ref_at_run_time() {
    let failing = [
        "let a = array(3, 0) in\na[1 + 2]",
        "array(0 - 2, true)",
        "let n = 0 in 7 % n",
        "fail(\"a\u{1b}b\")",
    ];
    let stuck = ["let r = 1 in (2, !r + 1)", "(\\x. x) == 1", "nope(1)"];
    insta::assert_snapshot!(
        each("run --lang ref", &failing)
            + &each("run --lang ref --untyped", &stuck)
            + &each("run --lang ref --untyped --engine stepper", &stuck[..1])
    );
}

#[test]
fn notations() {
    insta::assert_snapshot!(
        [
            each(
                "run --lang explicit-refs",
                &[
                    "deref(1)",
                    "-(zero?(0), 1)",
                    "zero?(proc (x) x)",
                    "(1 2)",
                    "if 1 then 2 else 3",
                    "is-it?",
                    "x - 1",
                    "f(x)",
                    "let x = 1 x",
                    "begin 1; 2",
                    "set x = 1"
                ]
            ),
            each(
                "run --lang implicit-refs",
                &["let r = newref(1) in r", "set y = 1", "setleft p = 1", "(deref(r) 3)"]
            ),
            each(
                "run --lang call-by-reference",
                &[
                    "left(1)",
                    "proc (a, b) a",
                    "let a = 1 b = 2 in a",
                    "(f 1 2)",
                    "cons(1, emptylist)",
                    "emptylist",
                    "let a = newarray(2, 0) in a",
                    "var a; print a"
                ]
            ),
            each(
                "run --lang sexp",
                &[
                    "(deref 1)",
                    "(set! #t 1)",
                    "((λ (a b) a) 1)",
                    "(1 2)",
                    "(add1 1 2)",
                    "(+ 1\n  (* 2 3)",
                    "(let ([x 1)) x)",
                    "(define x) x",
                    "(let ([n 1]) (set! n 2))",
                    "(deref (free (new 1)))",
                    "'a",
                    "1.5",
                    "(/ 1 0)"
                ]
            ),
            each(
                "run --lang sml",
                &[
                    "val r = ref 1; r + 1;",
                    "val r = ref 1; r:=!r;",
                    "fun f x = x x;",
                    "fun f (x : 'a) = x + 1;",
                    "fun first p = #1 p;",
                    "(fn x => x) = (fn x => x);",
                    "if true then 1;",
                    "1 + if true then 1 else 2;",
                    "val x = -1;",
                    "[1, 2;",
                    "datatype t = A; val a = A; datatype t = A; a = A;",
                    "let datatype t = A in A end;",
                    "hd [] handle Div => 0;",
                    "raise Fail \"no\";",
                    "val r = ref []; r := [1];",
                    "fun f x = 0 | f 1 = 1;",
                    "structure S = struct end;",
                    "fun f NONE = 0;",
                    "3.14;",
                    "Vector.fromList [];",
                    "(* never closed",
                    "val a = Array.array (1, 0);\nArray.sub (a, ~1);",
                    "(fn 0 => 1) 2;",
                    "1 mod 0;",
                ]
            ),
        ]
        .concat()
    );
}

#[test]
fn warnings() {
    let indented = "i := 0; k := 0;\nwhile i < 3 do\n  i := i + 1;\n  k := k + 1";
    insta::assert_snapshot!(transcripts(&[
        ("run", indented),
        ("check", "x := 1;\nif x > 0 then\n\tx := 2;\n\ty := 3"),
        ("check", "c := true;\nif c then x := 1;\ny := x"),
        ("check", "total := 0; x := totl"),
        ("check", "c := true; x := if c then 1 else false;\ny := x + 1; z := c == 1"),
        ("check --json", indented),
    ]));
}

#[test]
fn misreadings() {
    let cases = [
        ("run", "n := 3; while !n > 0 do n := n - 1"),
        ("run", "x := 3; y := !x"),
        ("run", "n := 3; b := n # 0"),
        ("run", "n := 0\nwhile n # 0\ndo skip"),
        ("run", "a := 2; x := 5 -- a"),
        ("run", "a := 2; x := --a"),
        ("run --unset zero", "b := True; c := tt; x := read"),
        ("run", "a := 1;\nif a > 0 then\n  if a > 1 then a := 2\nelse a := 3"),
        ("run", "a := 0;\nwhile a > 0 do\n  if a > 1 then { a := 1 }\n  a := 0"),
    ];
    for (command, program) in cases {
        let warning = on(command, program).err.lines().next().unwrap().to_owned();
        assert!(
            warning.starts_with("warning")
                && on(&command.replace("run", "check"), program).err.contains(&warning)
        );
    }
    insta::assert_snapshot!(transcripts(&cases) + &each("run", &["b := ff", "x := read"]));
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
        for program in programs {
            let error = &on("run --json", program).json()["error"];
            assert!(error["message"].as_str().unwrap().contains(cause), "{program}: {error}");
        }
    }
}

#[test]
fn slips_that_run_get_a_warning() {
    let slips = [
        "j := 0; k := 0; while j < 3 do\n  j++\n  k++",
        "int p, q; p = q = 0;",
        "n := 17; q := n // 5",
        "n := 17; q := (n + 1) // 2; r := 1",
        "n := 17; d := 2; q := n * n // d",
        "p = 1; if (p > 0) { q = 1; } { q = 2; }",
        "p = 1; if (p > 0) q = 1;\n{ q = 2; }",
    ];
    insta::assert_snapshot!(each("run", &slips));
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
