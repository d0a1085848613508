//! Running, tracing and deriving by rules, and what is said of wrong ones.

use crate::support::{BINARY, Ran, files_in, in_folder, printed, shell, transcripts, whileref, write_in};

/// Runs a command on a program by a file of rules.
pub fn by(rules: &str, command: &str, program: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "my.rules", rules);
    write_in(folder.path(), "my.while", program);
    in_folder(folder.path(), &format!("{command} --rules my.rules my.while"))
}

fn reports(cases: &[(&str, &str, &str)]) -> String {
    let report = |(rules, command, program): &(&str, &str, &str)| {
        format!("{rules}\n$ {command} {program}\n{}\n", by(rules, command, program).transcript())
    };
    cases.iter().map(report).collect()
}

#[test]
fn each_example_runs_as_its_comment_says() {
    let ran = |path: String| {
        let text = std::fs::read_to_string(&path).unwrap();
        let command = text.lines().nth(1).unwrap().replace("//   whileref", BINARY);
        format!("{path}\n{}", shell(".".as_ref(), &command).transcript())
    };
    let examples = files_in("while-examples").into_iter().filter(|path| path.ends_with(".rules"));
    insta::assert_snapshot!(examples.map(ran).collect::<String>());
}

#[test]
fn traces_and_trees() {
    let count = "x := 0; while x < 1 do x := x + 1";
    insta::assert_snapshot!(transcripts(&[
        ("trace --rules small-step", count),
        ("trace --rules small-step-terminal --json", "x := -1; skip"),
        ("trace --rules small-step-direct --width 50", "for (i in 1..1) do { y := i } while y < -i"),
        ("trace --rules small-step-atomic --format latex", count),
        ("trace --rules while-examples/par.rules", "x := 0; while x = 0 do skip par x := 1"),
        ("trace --rules small-step-direct", "while true do skip"),
        ("trace --rules big-step", count),
        ("derive --rules while-examples/repeat.rules", "n := 1; repeat n := n * 2 until n > 2"),
        ("derive --rules while-examples/choice.rules", "x := 1 or x := 2"),
        ("derive --rules big-step --expressions", "x := 1; y := x / 0"),
        ("derive --rules small-step --step 3", "n := 1; y := n * 2 + 1"),
        ("derive --rules small-step --step 9", "n := 1"),
        ("derive --rules small-step", "n := 1"),
        ("run --rules small-step", "x := 1; y := x / 0"),
        ("run --rules small-step", "x := 1; while x do skip"),
        ("run --rules big-step", "x := true + z"),
        ("run --rules big-step", "x := 1; read y"),
        ("run --rules big-stop", "skip"),
        ("run --rules while-examples/repeat.rules", "repeat x := 1 untl x > 0"),
        ("run", "repeat x := 1 until x > 0"),
    ]));
}

#[test]
fn a_tree_by_the_big_step_rules_is_that_of_the_interpreter() {
    let program = "k := 1; do k := k + 1 while k < 3 && true; if not (k = 3) then skip else k := -k % 2";
    for options in ["", " --expressions"] {
        let derive = |by: &str| {
            printed(&format!("derive --width 400 --full{options}{by}"), program).replace(['(', ')'], "")
        };
        assert_eq!(derive(" --rules big-step"), derive(""));
    }
}

#[test]
fn mistakes_in_a_file() {
    let cases = [
        "σ, body ⇓ σ'\n--- Odd\nσ, skip ⇓ σ'",
        "σ, s ⇓ σ'\n--- Twice\nσ, do s while e ⇓ σ''",
        "σ, e ⇓ true  σ, s ⇓ σ'\n--- Close\nσ, while e do s ⇓ σ'",
        "σ, e ⇓ v\n\n--- Assign\nσ, x := e ⇓ σ[x ↦ v]",
        "---\nσ, skip ⇓ σ",
        "--- Skip\n\nσ, skip ⇓ σ",
        "--- Skip     --- Other\nσ, skip ⇓ σ",
        "--- Assign\nσ, x := e ⇓ σ[x ↦ e]",
        "x > 0\n--- Assign\nσ, x := e ⇓ σ",
        "--- Skip\nskip ⇓ σ",
        "--- Skip\nσ, skip → σ",
        "--- Skip\nσ, skip ⇒ σ",
        "extends small-step\n\n--- Seq-Skip\nσ, skip; s → s",
        "σ, s ⇓ σ'\n--- Repeat\nσ, repeat s until b ⇓ σ'",
        "extends smallstep",
        "drop While-true",
        "constuct repeat s until b",
        "construct while e do s",
        "construct s par s",
        "law s; skip",
    ];
    insta::assert_snapshot!(reports(&cases.map(|rules| (rules, "run", "skip"))));
}

#[test]
fn wrong_rules_are_shown_with_the_rules_that_were_used() {
    let once = "σ, e ⇓ true    σ, s ⇓ σ'\n--- While-True\nσ, while e do s ⇓ σ'";
    let slow = "σ[x ↦ σ(x) + 1], x := e ⇓ σ'\n--- Assign\nσ, x := e ⇓ σ'";
    insta::assert_snapshot!(reports(&[
        (once, "diff", "n := 2; while n > 0 do n := n - 1"),
        ("drop If-False", "diff", "if false then skip"),
        ("--- Lazy\nσ, x := e ⇓ σ", "diff", "x := 1"),
        (slow, "diff --set x=0", "x := 1"),
        ("construct abort", "run", "x := 1; abort"),
    ]));
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "once.rules", once);
    let found = in_folder(folder.path(), "fuzz --rules once.rules --json").json()["counterexample"].clone();
    assert!(found["rules"].as_array().unwrap().contains(&"While-True".into()), "{found}");
    assert_eq!(
        shell(folder.path(), &found["replay"].as_str().unwrap().replacen("whileref", BINARY, 1)).status,
        1
    );
    write_in(folder.path(), "slow.rules", "σ, { s1; s2 }; skip ⇓ σ'\n--- Seq\nσ, s1; s2 ⇓ σ'");
    let ran = in_folder(folder.path(), "fuzz --rules slow.rules --count 20");
    assert!(ran.status == 4 && ran.out.starts_with("inconclusive"), "{}", ran.transcript());
}

#[test]
fn constructs_of_any_shape_and_files_as_people_write_them() {
    let swap = "construct x, y := e1, e2\n⟨e1, sigma⟩ ==> v₁\n⟨e2, sigma⟩ ==> v₂\n// both first\n───── [Both]\n⟨x, y := e1, e2, sigma⟩ ==> sigma[x -> v₁, y -> v₂]";
    let star = "construct s *\n--- Stop\nσ, s * ⇓ σ\nσ, s * ⇓ σ′\tσ′, s ⇓ σ″\n--- Again\nσ, s * ⇓ σ″";
    let both = "construct s1 || s2\nσ, s2; s1 ⇓ σ'\n--- Back\nσ, s1 || s2 ⇓ σ'";
    let until = "construct do s until b\nσ, do s while not b ⇓ σ'\n--- Until\nσ, do s until b ⇓ σ'";
    let inc = "construct x ++\nσ(x) = n    n + 1 = m\n--- Inc\nσ, x++ ⇓ σ[x := m]";
    for (rules, program, result) in [
        (swap, "a := 1; b := 2; a, b := b, a", "a = 2\nb = 1\n"),
        (star, "x := 0; { x := (x + 1) % 3 } *", "3 final states:\n{x ↦ 0}\n{x ↦ 1}\n{x ↦ 2}\n"),
        (both, "x := b || false || b := true", "b = true\nx = true\n"),
        (until, "x := 0; do do x := x + 1 while x < 2; x := x * 2 until x > 9", "x = 10\n"),
        (inc, "x := 1; x++", "x = 2\n"),
        ("", "int x = 1\nwhile x < 5 do x += x od", "x = 8\n"),
    ] {
        assert_eq!(by(rules, "run", program).out, result, "{program}");
        assert_eq!(by(&format!("\u{FEFF}{}\r\n", rules.replace('\n', " \r\n")), "run", program).out, result);
    }
}

#[test]
fn rules_that_go_on_without_end_are_stopped() {
    let choice = std::fs::read_to_string("while-examples/choice.rules").unwrap();
    for (rules, program, words) in [
        ("σ, skip ⇓ σ'    1 < 2\n--- Skip\nσ, skip ⇓ σ'", "skip", "never ends"),
        (
            "σ[x ↦ σ(x) + 1], x := e ⇓ σ'    1 < 2\n--- Assign\nσ, x := e ⇓ σ'",
            "x := 1",
            "deeper than the limit",
        ),
        (
            "extends small-step\n--- Grow\nσ, while e do s → σ, while e do { s; s }",
            "while true do skip",
            "grown past the limit",
        ),
        (&choice, "while true do { x := x * 2 or x := x * 2 + 1 }", "the choices lead to more"),
    ] {
        let ran = by(rules, "run --set x=1 --max-memory 20M", program);
        assert!(ran.status == 4 && ran.err.contains(words), "{}", ran.transcript());
    }
    assert_eq!(by(&choice, "run", "x := 1 or while true do skip").out, "x = 1\n");
    assert_eq!(by("", "run --fuel 100", "x := 0; while true do x := x + 1").status, 4);
}

#[test]
fn long_and_deep_programs_run() {
    let repeat = std::fs::read_to_string("while-examples/repeat.rules").unwrap();
    let nested =
        format!("n := 0; {} n := n + 1 until n >= 50 {}", "repeat ".repeat(40), "until true ".repeat(39));
    assert_eq!(by(&repeat, "run --fuel 2000", &nested).out, "n = 50\n");
    let long = format!("x := 0{}; {}", " + 1".repeat(20_000), "x := x - 1; ".repeat(20_000));
    let deep = format!("{}x := 0{}", "if true then { ".repeat(1_000), " }".repeat(1_000));
    for (rules, program) in [("", &long), ("extends small-step-direct", &long), ("extends small-step", &deep)]
    {
        assert_eq!(by(rules, "run", program).out, "x = 0\n");
    }
    assert!(whileref(&["rules"]).out.contains("small-step-terminal"));
}
