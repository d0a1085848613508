//! `trace --check` and `derive --check` for L_While, and interpreters that print their steps.

use crate::support::{BINARY, files_in, in_folder, on, printed, shell, write_in};

const START: &str = "W = while x < 1 do x := x + 1\n⟨x := 0; W, {}⟩\n";
const NAMES: &str = "W = while x < 1 do x := x + 1\nσ0 = {x ↦ 0}\nσ1 = σ0[x ↦ 1]\n";

#[test]
fn work_is_read_as_courses_write_it_and_as_word_saves_it() {
    for trace in [
        "Homework 3\nQuestion 1: the run of x := 1\n(x := 1; y := x, s₀) ⇒ (y := x, s₁) ⇒ s₂.\nwhere s₀ = [], s₁ = s₀[x ↦ 1],\n  s₂ = s₁[y ↦ 1]",
        "x = 1; y = –x / ∅\n\t—> [ass] skip; y = –x / [x : 1]\n\t—> y = –1 / [x : 1]   by Var\n\t—>* skip / [x : 1; y : –1]",
        "let S = { x := 1 }\n<{}, S; S>\n\u{F0E0} <{x := 1}, skip; S>\n\u{F0E0} <{x := 1}, S> [Seq-Skip]\nà <{x := 1}, skip>",
        "⟨while (x<1) do { x := (x--1) }, {x → 0}⟩\n⇒ x := (x--1); while (x<1) do { x := (x--1) }, {x → 0}\n⇒* skip, {x → 1}",
        "3. A sequence\n1.\t⟨x := (2 +\n1) * 2; y := 2, {}⟩ →₁\n2.\t⟨y := 2, {x ↦ 6}⟩\n3) →₁ {x ↦ 6, y ↦ 2}",
        "while x < 1 do x += 1 od, {x = 0}\n-> while x < 1 do x += 1 od,\n   {x = 1}\n-> skip, {x = 1}",
    ] {
        let utf16: Vec<u8> = trace.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [trace.as_bytes(), &utf16] {
            let ran = crate::support::with_input(&["trace", "--check", "-"], bytes);
            assert_eq!(ran.status, 0, "{trace}\n{}", ran.transcript());
        }
    }
    for negated in [
        "→ y := -3, {x ↦ 3}\n",
        "→ y := -(3), {x ↦ 3}\n→ y := -3, {x ↦ 3}\n",
        "→ y := -3, {x ↦ 3}\n→ y := -3, {x ↦ 3}\n",
    ] {
        assert_eq!(
            on("trace --check --strict --set x=3", &format!("y := -x\n{negated}→ skip, {{x ↦ 3, y ↦ -3}}"))
                .status,
            0
        );
    }
    assert_eq!(on("trace --check --unset zero", "⟨x := 0, {y ↦ 0}⟩ → ⟨skip, {z ↦ 0}⟩").status, 0);
    assert_eq!(on("trace --check", "⟨x := 0, {}⟩ → ⟨skip, {}⟩").status, 1);
    assert!(printed("trace --check", "{x = 1}; {y = 2}\n-> {y = 2}").contains("a value"));
}

#[test]
fn a_tree_may_be_a_list_with_bullets() {
    for bullet in ["-", "*", "•", "◦", "\u{F0B7}"] {
        let tree = |x| {
            format!(
                "{NAMES}{bullet} σ0, W ⇓ σ1\n  {bullet} <σ0, x := x + 1> ⇓ σ1\n  {bullet} {{x ↦ {x}}}, W ⇓ σ1"
            )
        };
        assert_eq!([1, 0].map(|x| on("derive --check", &tree(x)).status), [0, 1], "{bullet}");
    }
    assert_eq!(on("derive --check", "{}, x := 3\n  - 1\n  * 2 ⇓ {x ↦ 1}").status, 0);
}

#[test]
fn any_choice_of_rules_is_right_but_not_under_the_name_of_another() {
    let check = |second: &str| {
        let trace = format!("{{}}, x := 1 par x := 2\n→ {second}\n→* {{x ↦ 1}}, skip");
        on("trace --check --rules while-examples/par.rules", &trace).status
    };
    assert_eq!(
        [check("Par-Right {x ↦ 2}, x := 1 par skip"), check("Par-Left {x ↦ 2}, x := 1 par skip")],
        [0, 1]
    );
    assert_eq!(check("{x ↦ 1}, skip par x := 2"), 1);
    let tree = "{}, x := 1 or x := 2 ⇓ {x ↦ 2}\n  {}, x := 2 ⇓ {x ↦ 2}";
    assert_eq!(on("derive --check --rules while-examples/choice.rules", tree).status, 0);
}

#[test]
fn a_folder_gets_a_verdict_for_each_file_and_a_right_tree_is_set_in_latex() {
    let folder = tempfile::tempdir().unwrap();
    for (name, rest) in [
        ("a.trace", "→* {x ↦ 1}"),
        ("b.TXT", "→* {x ↦ 2}"),
        ("c.trace", ""),
        ("d.trace", "→ ⟨"),
        ("e.pdf", ""),
    ] {
        write_in(folder.path(), name, format!("{START}{rest}"));
    }
    let ran = in_folder(folder.path(), "trace --check . a.trace");
    assert!(
        ran.out.ends_with("5 files: 2 agree, 1 disagree, 1 unfinished, 1 not compared\n") && ran.status == 1,
        "{}",
        ran.transcript()
    );
    let latex = printed(
        "derive --check --format latex",
        "[my_rule] {}, x := 1; skip ⇓ {x ↦ 1}\n {}, x := 1 ⇓ {x ↦ 1}\n {x ↦ 1}, skip ⇓ {x ↦ 1}",
    );
    assert!(
        latex.contains("\\wrrule{Assign}") && latex.contains("\\wrrule{my\\texttt{\\symbol{95}}rule}"),
        "{latex}"
    );
    let wrong = on("derive --check --format latex", "{}, x := 1 ⇓ {x ↦ 2}");
    assert_eq!((wrong.status, &*wrong.out), (1, ""));
}

#[test]
#[ignore = "slow"]
fn long_work_is_checked() {
    let program = "x := 0; while x < 1500 do x := x + 1";
    let trace = printed("trace --rules small-step-direct", program);
    assert!(printed("trace --check --strict", &trace).contains("4,503 steps"));
    let tree = printed("derive --depth 1000 --full", &program.replace("1500", "300"));
    assert!(printed("derive --check", &tree).contains("agree"));
}

#[test]
#[ignore = "slow"]
fn an_interpreter_that_prints_its_steps_is_marked() {
    let folder = tempfile::tempdir().unwrap();
    let steps = format!("{BINARY} trace --rules small-step-direct --full --width 1000 -");
    let run = |command: &str, against: &str| {
        shell(folder.path(), &format!("{BINARY} {command} --rules small-step-direct --against '{against}'"))
    };
    assert_eq!(run("fuzz --count 25 --size 3", &steps).status, 0);
    let hasty = format!("{steps} | grep -v While-False");
    let found = run("fuzz --count 25 --profile core --json", &hasty).json()["counterexample"].clone();
    assert!(found["source"].as_str().unwrap().len() < 25, "{found}");
    assert_eq!(
        in_folder(folder.path(), "generate -o . --count 12 --rules small-step-direct --profile core").status,
        0
    );
    for path in files_in(folder.path().to_str().unwrap()).iter().filter(|path| path.ends_with(".while")) {
        let [program, steps] = [path.clone(), path.replace(".while", ".expected")]
            .map(|it| std::fs::read_to_string(it).unwrap());
        let ran = run(
            &format!("diff {path}"),
            &format!("cat >/dev/null; cat {}", path.replace(".while", ".expected")),
        );
        assert!(
            ran.status == 0 && steps.lines().all(|line| line.starts_with('⇒')),
            "{program}{}",
            ran.transcript()
        );
    }
    let passed =
        |against: &str| run("grade . --count 12 --profile core --json", against).json()["passed"].as_u64();
    assert!(passed(&steps) == Some(12) && passed(&hasty) < Some(12));
}
