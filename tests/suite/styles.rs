//! L_While as other courses write it.

use whileref::{Engine, ErrorKind, Language, Options, Program, Source};

use crate::size::{sampled, scaled};

fn parsed(text: &str) -> Result<Program, ErrorKind> {
    Program::parse(&Source::new("test", text), Language::While).map_err(|error| error.kind())
}

/// A program displays in the first grammar, so this shows the tree.
fn reads_as(text: &str, plain: &str) {
    assert_eq!(parsed(text).map(|program| program.to_string()).as_deref(), Ok(plain), "{text}");
}

#[test]
fn closing_words() {
    for word in ["end", "od", "done", "endwhile"] {
        reads_as(
            &format!("while a do x := 1; y := 2; {word} z := 3"),
            "while a do { x := 1; y := 2 }; z := 3",
        );
    }
    for word in ["end", "fi", "endif"] {
        reads_as(&format!("if a then else x := 1; y := 2 {word}"), "if a then { } else { x := 1; y := 2 }");
    }
    reads_as("for i in 1..2 do x := 1; y := 2 endfor", "for (i in 1..2) do { x := 1; y := 2 }");
    reads_as("while a do if b then x := 1; y := 2 od", "while a do { if b then x := 1; y := 2 }");
    reads_as("if b then while a do x := 1; y := 2 fi", "if b then { while a do x := 1; y := 2 }");
    reads_as("while a do begin x := 1; y := 2 end; z := 3", "while a do { x := 1; y := 2 }; z := 3");
    reads_as("begin while a do x := 1; y := 2 end end", "while a do { x := 1; y := 2 }");
    reads_as("while a do if (b) x := 1; y := 2 end", "while a do { if b then x := 1; y := 2 }");
    reads_as("while a do do x := 1 while b od", "while a do do x := 1 while b");
    reads_as("while not done do done := true done", "while not done do done := true");
    reads_as(
        "if a then x := 1 else if b then x := 2 fi; y := 3 fi; z := 4",
        "if a then x := 1 else { if b then x := 2; y := 3 }; z := 4",
    );
    reads_as(
        "if a then x := 1 else if (b) x := 2; else x := 3 fi",
        "if a then x := 1 else if b then x := 2 else x := 3",
    );
}

#[test]
fn the_forms_of_c() {
    reads_as(
        "while (a) x++; if a < 1 { y-- } else y *= 1 + 2",
        "while a do x := x + 1; if a < 1 then y := y - 1 else y := y * (1 + 2)",
    );
    reads_as("for (int i = 0; i < 3; i += 1) s %= i", "i := 0; while i < 3 do { s := s % i; i := i + 1 }");
    reads_as("for (int in = 1; a; in++) skip", "in := 1; while a do { skip; in := in + 1 }");
    reads_as("for (; a;) { }", "{ }; while a do { { }; { } }");
    reads_as("int a, b = 1; bool c; var d, e := 2", "a := 0; b := 1; c := false; e := 2");
    reads_as("{ int t = 1 } { int t = 2 } int t; int t", "t := 1; t := 2; t := 0; t := 0");
    reads_as("b := ~a & c | d (* no *)", "b := not a && c || d");
    reads_as(
        "do { x-- } while (x > 0); write(1, 2); input(a, b); c = input()",
        "do x := x - 1 while x > 0; print 1, 2; read a; read b; c := read()",
    );
    for text in ["x := 1; while (a) { int x }", "int i; for (int i = 0; a; i++) skip", "int x; if (a) var x"]
    {
        assert_eq!(parsed(text).unwrap_err(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn capitals_and_more_spellings() {
    reads_as(
        "WHILE NOT DONE DO DONE := TRUE; PRINT \"IF\" OD",
        "while not DONE do { DONE := true; print \"IF\" }",
    );
    reads_as("IF A AND B THEN SKIP ELSE END := 1 FI // it's \"DO", "if A && B then skip else END := 1");
    reads_as("FOR I := 1 TO N DO BEGIN READ X END", "for (I in 1..N) do read X");
    reads_as("IF := 1; X := TRUE", "IF := 1; X := TRUE");
    reads_as("for (to = 1 to to) output to", "for (to in 1..to) do print to");
    reads_as("{- a -} output ≔ 2 ∗ 3 {-- b --}; output ∗= 2", "output := 2 * 3; output := output * 2");
    for text in ["while (a) {--n; k--} x := 1", "If a Then skip"] {
        assert_eq!(parsed(text).unwrap_err(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn line_ends() {
    reads_as("a := 1\nb := a\n  - 2\nor := 3 // c\nand++", "a := 1; b := a - 2; or := 3; and := and + 1");
    reads_as("do a := 1 while b\ndo c := 1 while d", "do a := 1 while b; do c := 1 while d");
    reads_as("for (i in 1..2) do a := 1\nwhile (b) c := 1", "for (i in 1..2) do a := 1; while b do c := 1");
    reads_as("for (i in 1..2) do a := 1\nwhile (b)", "for (i in 1..2) do do a := 1 while b");
    reads_as("  while a do\n    b := 1\n\tc := 1", "while a do b := 1; c := 1");
    reads_as("if (a) { b := 1 }\n  c := 1", "if a then b := 1; c := 1");
    for text in
        ["while a do\n\tb := 1\n\tc := 1", "while a do\n  if b then c := 1 fi\n  d := 1", "(a := 1) b := 1"]
    {
        assert_eq!(parsed(text).unwrap_err(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn printing_reading_and_claims_on_every_engine() {
    for (text, result) in [
        (
            "x := 6; print \"x is \", x, \" \", x > 1; print(\"a\\n\"); print(); print (x + 1) * 2",
            Ok("x is 6 true\na\n\n14\nx = 6\n"),
        ),
        ("v := true; read v; print v; v := v < 0; print v", Ok("4\nfalse\nv = false\n")),
        (
            "println := 1; print := 2; input read; print println + print + read",
            Ok("7\nprint = 2\nprintln = 1\nread = 4\n"),
        ),
        ("read a, b; assume a = 4; assert b < 0", Ok("a = 4\nb = -5\n")),
        ("read a, b, c", Err("no input is left to read")),
        ("assert 1 > 2", Err("assertion failed")),
        ("assume false", Err("assumption failed")),
        ("assert 1", Err("expected a boolean, found an integer")),
    ] {
        let (program, options) = (parsed(text).unwrap(), Options::default().input("4 -5"));
        for engine in [Engine::While, Engine::Vm, Engine::Stepper] {
            let outcome = program.run(&options.clone().engine(engine)).map(|outcome| outcome.to_string());
            assert_eq!(outcome.as_deref().map_err(|error| error.message()), result, "{text} on {engine:?}");
        }
    }
}

/// Each of these would take years if a style were tried at each level.
#[test]
fn deep_and_long_programs_are_read_in_any_style_even_if_wrong() {
    for (open, close) in sampled([
        ("while a do ", ""),
        ("while a do ", " od"),
        ("if a then ", " end"),
        ("while (a) ", ""),
        ("begin ", " end"),
    ]) {
        let nested = |inner: &str, levels: usize| {
            [open.repeat(levels), inner.to_owned(), close.repeat(levels)].concat()
        };
        assert!(parsed(&nested("x := 1", 1_000)).is_ok());
        assert_eq!(parsed(&nested("x := ?", 1_000)).unwrap_err(), ErrorKind::Syntax);
        assert_eq!(parsed(&(nested("skip", 1_000) + " fi fi")).unwrap_err(), ErrorKind::Syntax);
        assert_eq!(parsed(&nested("skip", scaled(50_000).max(5_000))).unwrap_err(), ErrorKind::Limit);
    }
    let chain =
        ["if a then skip else ".repeat(scaled(100_000)), "skip".to_owned(), " fi".repeat(scaled(100_000))]
            .concat();
    assert!(parsed(&chain).is_ok());
    assert_eq!(parsed(&chain.replace(" fi", "; skip fi")).unwrap_err(), ErrorKind::Limit);
}
