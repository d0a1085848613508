//! Sessions, through a pipe.

use crate::support::{with_input, write_in};

#[test]
fn an_entry_waits_for_its_closing_word() {
    for (entries, printed) in [
        ("n := 2\nwhile n > 0 do\n  print n\n\n  n--\nod\nn + 1\n", "n = 2\n2\n1\nn = 0\n1\n"),
        ("n := 2\nwhile n > 0 do\nprint n\nn--\nend\n", "n = 2\n2\n1\nn = 0\n"),
        ("n := 1\nwhile n > 0 do\n  if n = 1 then\n    print n\n  fi\n  n--\nod\n", "n = 1\n1\nn = 0\n"),
        ("if false then\n  a := 1\nelse\n  a := 2\n  b := 3\nfi\n", "a = 2\nb = 3\n"),
        (
            "n := 2\nwhile n > 0 do\n  n--\nm := 5\nif true then\nm++\nm * 2\n",
            "n = 2\nn = 0\nm = 5\nm = 6\n12\n",
        ),
        ("begin\nint a\nend\nwhile (a < 2) {\n  a++\n}\n", "a = 0\na = 2\n"),
    ] {
        let ran = with_input(&["repl", "--fuel", "9"], entries);
        assert_eq!((ran.out.as_str(), ran.err.as_str()), (printed, ""), "{entries}");
    }
}

#[test]
fn entries_and_what_they_read_take_turns() {
    assert_eq!(with_input(&["repl"], "read a\n4 5\nread b\nprint a + b\n").out, "a = 4\nb = 5\n9\n");
    let entries = "let n = read()\n7\nprint(n)\n:trace n + read()\n1\nread()\n";
    let ran = with_input(&["repl", "--lang", "ref"], entries);
    assert!(
        ran.out.starts_with("n = 7 : int\n7\n() : unit\n") && ran.out.ends_with("{}, 8\n1 : int\n"),
        "{ran:?}"
    );
}

#[test]
fn advice_suits_a_session() {
    for language in ["while", "ref", "sexp", "sml"] {
        let ran = with_input(&["repl", "--lang", language], "exit\nhelp\n");
        assert!(ran.err.contains("`:quit`") && ran.err.contains("`:help`"), "{ran:?}");
    }
    assert_eq!(with_input(&["repl"], "exit := 1\nexit\n").out, "exit = 1\n1\n");
    assert!(with_input(&["repl"], "n + 1\n").err.contains("as in `n := 0`"));
}

#[test]
fn an_error_in_a_loaded_file_cites_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let good = write_in(folder.path(), "good.ref", "// halves\nlet fun f(n: int) = 2 / n in\nf(1)");
    let bad = write_in(folder.path(), "bad.ref", "1;\n2 +");
    let errors =
        with_input(&["repl", "--lang", "ref"], format!("1\n:load {good}\nf(0)\n1 / 0\n:load {bad}\n")).err;
    let places: Vec<&str> = errors.lines().filter_map(|line| line.strip_prefix(" --> ")).collect();
    assert_eq!(places, [format!("{good}:2:21"), "<repl>:2:1".to_owned(), format!("{bad}:2:4")]);
}
