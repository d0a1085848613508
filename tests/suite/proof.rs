//! `translate --format coq`, and `proof/check`.

use crate::size::scaled;
use crate::support::{command, finished, on, printed, write_in};

const AWKWARD: &str =
    r#"größe' := -1; ref := 0; print "*) \"(* é\t\200 ^^ byte 3", größe'; {}; { skip; skip }; read Qed"#;

#[test]
fn the_file_is_linear_in_a_long_program_and_refused_for_a_deep_nest_of_loops() {
    let long = format!("x := 1{}; {}", " + 1".repeat(scaled(20_000)), "x := x; ".repeat(scaled(20_000)));
    assert!(printed("translate --format coq", &long).len() < 100 * long.len());
    let ran = on("translate --format coq", &format!("{}skip", "while true do ".repeat(2_000)));
    assert_eq!((ran.status, ran.err.contains("1,000,000 statements in loops")), (4, true), "{}", ran.err);
}

#[test]
#[ignore = "needs Coq"]
fn check_accepts_only_the_theorem_about_the_files_own_program() {
    let folder = tempfile::tempdir().unwrap();
    let right = printed("translate --format coq", "x := 1; y := x + 2") + "\n";
    let wrong = right.replace("RInt 2", "RInt 3");
    let (claim, _) = wrong.split_once("Proof.").unwrap();
    let (definitions, _) = wrong.split_once("Theorem translation").unwrap();
    let renamed = right.replace("translation ", "other ").replace("translation.", "other.");
    let cases = [
        ("my file-1.v", right.clone(), true),
        ("saved on Windows.v", format!("\u{FEFF}{}", right.replace('\n', "\r\n")), true),
        ("awkward.v", printed("translate --format coq --set other=true", AWKWARD), true),
        ("wrong.v", wrong.clone(), false),
        ("empty.v", String::new(), false),
        ("admitted.v", format!("{claim}Admitted."), false),
        ("aborted.v", format!("{claim}Abort."), false),
        ("axiom.v", format!("{claim}Proof. Axiom no : False. destruct no. Qed."), false),
        (
            "loop.v",
            format!("{claim}Proof. Unset Guard Checking. exact ((fix f (n : nat) := f n) 0). Qed."),
            false,
        ),
        (
            "true.v",
            format!("{definitions}Theorem translation_is_correct : True. Proof. exact I. Qed."),
            false,
        ),
        ("other.v", format!("{renamed}Definition translation := RNil."), false),
    ];
    let paths = cases.each_ref().map(|(name, text, _)| write_in(folder.path(), name, text));
    let ran = finished(command("proof/check").args(&paths));
    for (path, (.., is_right)) in paths.iter().zip(&cases) {
        let verdict = if *is_right { "proved" } else { "not proved" };
        assert!(ran.out.contains(&format!("{path}: {verdict}")), "{}", ran.transcript());
    }
    assert!(ran.out.contains("wrong.v: not proved: the checker does not find"), "{}", ran.out);
    assert_eq!(ran.status, 1);
    assert_eq!(finished(command("proof/check").arg(&paths[0])).status, 0);
    assert_eq!(finished(command("proof/check").args([&paths[0], "missing.v"])).status, 2);
}
