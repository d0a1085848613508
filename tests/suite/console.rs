//! Output and input, in both languages.

use std::io::{BufRead, BufReader, Read, Write};

use serde_json::json;
use whileref::{Language, Options, Program, Source};

use crate::support::{on, printed, spawned, whileref, with_input, write_in};

#[test]
fn l_ref_prints_and_reads_on_both_evaluators() {
    for (program, result) in [
        ("print(\"n = \"); println(read() + 1); println((1, \"a\"))", "n = 21\n(1, \"a\")\n() : unit"),
        ("print(1); 2", "1\n2 : int"),
        ("read() - read()", "27 : int"),
        ("let fun twice(f: int -> unit) = f(1); f(2) in twice(println); read", "1\n2\n<fun> : unit -> int"),
        ("let say = \\x: int. println(x) in let println = 5 in say(println); println", "5\n5 : int"),
        ("let r = ref(read) in (!r)()", "20 : int"),
    ] {
        for engine in ["vm", "stepper"] {
            let args = ["run", "--lang", "ref", "--engine", engine, "--fuel", "3", "-e", program];
            assert_eq!(with_input(&args, "20\n-7").out.trim_end(), result, "{program} on {engine}");
        }
    }
}

#[test]
fn the_notations_have_no_predefined_functions() {
    for (language, program) in [("explicit-refs", "(print 1)"), ("sexp", "(read)")] {
        assert_eq!(
            on(&format!("run --json --lang {language}"), program).json()["error"]["kind"],
            "unbound-variable"
        );
    }
}

#[test]
fn json_holds_the_output_of_a_run_that_then_fails() {
    let result = on("run --json --lang ref --input x", "println(1); read()").json();
    assert_eq!(
        (&result["output"], &result["error"]["kind"], &result["error"]["message"]),
        (&json!("1\n"), &json!("failure"), &json!("the input `x` is not an integer"))
    );
}

#[test]
fn a_trace_says_what_each_step_prints() {
    assert!(printed("trace --lang ref", "println(1)").ends_with(r#"{}, ()  prints "1\n""#));
    assert_eq!(on("trace --json --lang ref", "print(1)").json()["steps"][0]["output"], "1");
}

#[test]
fn input_may_be_saved_in_any_encoding() {
    let utf16: Vec<u8> = "\u{FEFF}5\r\n−6\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&utf16[..], b"\xEF\xBB\xBF5\r-6\x1A", b"+5\xA0-6"] {
        assert_eq!(with_input(&["run", "--lang", "ref", "-e", "read() * read()"], input).out, "-30 : int\n");
    }
    assert_eq!(whileref(&["run", "--lang", "ref", "--input", "-5", "-e", "read()"]).out, "-5 : int\n");
}

#[test]
fn a_prompt_comes_before_its_read() {
    let mut child = spawned(&["run", "--lang", "ref", "-e", "print(\"n? \"); read() + 1"]);
    let mut prompt = [0; 3];
    child.output.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    writeln!(child.input.as_mut().unwrap(), "41").unwrap();
    let rest = BufReader::new(child.output.take().unwrap()).lines().map(Result::unwrap).last();
    assert_eq!((&prompt, rest.as_deref()), (b"n? ", Some("42 : int")));
    assert_eq!(child.ended().status, 0);
}

#[test]
fn an_endless_printer_streams_and_a_closed_pipe_ends_it_quietly() {
    let program = "let rec f(): unit = println(1); f() in f()";
    let mut child = spawned(&["run", "--lang", "ref", "-e", program]);
    child.output.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(child.ended().transcript(), "[exit 0]\n");
}

#[test]
fn the_library_takes_the_input_and_returns_the_output() {
    let program = Program::parse(&Source::new("test", "print(read() * 2); 1"), Language::Ref).unwrap();
    let options = Options::default().input("21");
    // Options must stay fit for other threads, and for `catch_unwind`.
    let run = || std::panic::catch_unwind(|| program.run(&options).unwrap()).unwrap();
    for outcome in [run(), std::thread::scope(|scope| scope.spawn(run).join().unwrap())] {
        assert_eq!((outcome.output(), outcome.to_string().as_str()), ("42", "42\n1 : int\n"));
    }
}

#[test]
fn diff_gives_every_run_the_same_input_and_compares_the_output() {
    let program = "read a; print \"twice: \", 2 * a; read b";
    let result = with_input(&["diff", "--json", "-e", program], "4 5").json();
    let run = json!({"status": "ok", "state": {"a": 4, "b": 5}, "output": "twice: 8\n"});
    assert_eq!((&result["status"], &result["expected"], &result["actual"]), (&json!("agree"), &run, &run));
    assert_eq!(on("diff --fuel 100", "while true do print 1").status, 4);
    assert!(on("diff --against false", "print 1").out.contains("prints or reads, so it was not sent"));

    let folder = tempfile::tempdir().unwrap();
    for (printing, status) in [("print(\"twice: \"); println(a + a)", 0), ("println(2 * a)", 1)] {
        let mine = write_in(
            folder.path(),
            "mine.ref",
            format!("let a = read() in {printing}; {{a = a, b = read()}}"),
        );
        assert_eq!(with_input(&["diff", "--with", &mine, "-e", program], "4 5").status, status);
    }
}

#[test]
fn a_pipe_gets_exactly_the_bytes_that_are_printed() {
    let program = r#"val () = (print "\r\^[\000\195"; print "\175é\255\n")"#;
    let translation = printed("translate --lang sml", program);
    for (language, text) in [("sml", program), ("ref", &translation)] {
        for engine in ["vm", "stepper"] {
            let mut run = crate::support::command(crate::support::BINARY);
            let out = run
                .args(["run", "--lang", language, "--engine", engine, "-e", text])
                .output()
                .unwrap()
                .stdout;
            assert!(out.starts_with(b"\r\x1B\0\xC3\xAF\xC3\xA9\xFF\n"), "{text}: {out:?}");
        }
    }
    assert_eq!(on("run --json --lang sml", program).json()["output"], "\r\x1B\0ïé\u{FFFD}\n");
    assert_eq!(
        printed("run --lang ref", r#"("\013\2001", length("\200"))"#),
        r#"("\013\2001", 1) : str * int"#
    );
    assert_eq!(on("run --lang ref", r#""\256""#).status, 3);
}
