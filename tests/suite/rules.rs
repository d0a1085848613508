//! Running, tracing and deriving by rules, and what is said of wrong ones.

use crate::recorded::assert_snapshot;
use crate::size::scaled;
use crate::support::{BINARY, Ran, files_in, in_folder, printed, shell, whileref, write_in};

/// Runs a command on a program by a file of rules.
pub fn by(rules: &str, command: &str, program: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "my.rules", rules);
    write_in(folder.path(), "my.while", program);
    in_folder(folder.path(), &format!("{command} --rules my.rules my.while"))
}

#[test]
fn each_example_runs_as_its_comment_says() {
    let ran = |path: String| {
        let text = std::fs::read_to_string(&path).unwrap();
        let command = text.lines().nth(1).unwrap().replace("//   whileref", BINARY);
        format!("{path}\n{}", shell(".".as_ref(), &command).transcript())
    };
    let examples = files_in("while-examples").into_iter().filter(|path| path.ends_with(".rules"));
    assert_snapshot("examples-of-rules", &examples.map(ran).collect::<String>());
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
fn a_search_names_the_wrong_rule_or_says_that_it_cannot_tell() {
    let once = "σ, e ⇓ true    σ, s ⇓ σ'\n--- While-True\nσ, while e do s ⇓ σ'";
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
#[ignore = "slow"]
fn rules_that_go_on_without_end_are_stopped() {
    let choice = std::fs::read_to_string("while-examples/choice.rules").unwrap();
    for (rules, program, words) in [
        ("σ, skip ⇓ σ'    σ', skip ⇓ σ''\n--- Skip\nσ, skip ⇓ σ''", "skip", "never ends"),
        (
            "σ[x ↦ σ(x) + 1], x := e ⇓ σ'\n--- Assign\nσ, x := e ⇓ σ'[x ↦ 0]",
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
    let long = format!("x := 0{}; {}", " + 1".repeat(scaled(20_000)), "x := x - 1; ".repeat(scaled(20_000)));
    let deep = format!("{}x := 0{}", "if true then { ".repeat(1_000), " }".repeat(1_000));
    for (rules, program) in [("", &long), ("extends small-step-direct", &long), ("extends small-step", &deep)]
    {
        assert_eq!(by(rules, "run", program).out, "x = 0\n");
    }
    assert!(whileref(&["rules"]).out.contains("small-step-terminal"));
}
