//! `laws`.

use crate::support::{BINARY, files_in, in_folder, shell, whileref, write_in};

/// Each line of the file is whether a law holds, the rules that it is about, and the law.
fn laws(holds: &str) -> Vec<(String, &'static str)> {
    let lines = include_str!("../cases/laws.txt")
        .lines()
        .filter_map(|line| line.strip_prefix(holds)?.trim().split_once(' '));
    let path =
        |set: &str| if set.contains("step") { set.to_owned() } else { format!("while-examples/{set}.rules") };
    lines.map(|(set, law)| (path(set), law)).collect()
}

#[test]
fn each_false_law_is_refuted_with_each_of_five_seeds() {
    assert!(laws("false").len() >= 20);
    for (rules, law) in laws("false") {
        for seed in ["1", "2", "3", "4", "5"] {
            let report = whileref(&["laws", "--json", "--seed", seed, "--rules", &rules, "-e", law]).json();
            assert_eq!(report["status"], "disagree", "{law}, seed {seed}: {report}");
            let fillers = report["counterexample"]["placeholders"].as_object().unwrap().values();
            assert!(
                fillers.map(|it| it.as_str().unwrap().split(' ').count()).sum::<usize>() <= 20,
                "{report}"
            );
        }
    }
}

#[test]
fn no_true_law_is_refuted() {
    assert!(laws("true").len() >= 20);
    for (rules, law) in laws("true") {
        let ran = whileref(&["laws", "--count", "4000", "--rules", &rules, "-e", law]);
        assert_eq!(ran.status, 0, "{}", ran.transcript());
    }
}

#[test]
fn the_laws_of_the_examples_hold() {
    let ran = whileref(&["laws", "--count", "2000", "while-examples"]);
    let count = files_in("while-examples").iter().filter(|path| path.ends_with(".rules")).count() + 2;
    assert!(ran.out.ends_with(&format!("{count} laws: {count} agree\n")), "{}", ran.transcript());
}

#[test]
fn reports() {
    let (folder, repeat) =
        (tempfile::tempdir().unwrap(), std::fs::read_to_string("while-examples/repeat.rules").unwrap());
    let half = &repeat[..repeat.find("\nσ, s ⇓ σ'    σ', b ⇓ false").unwrap()];
    let files = [
        "law s; if b then s1 else s2 ⟺ if b then { s; s1 } else { s; s2 }",
        "law x := 1; y := 2 ⟺ y := 2; x := 1\nlaw x := a1; y := a2 <=> y := a2; x := a1",
        "law while b do skip ⟺ skip",
        "law x := x / a * a + x % a ⟺ skip",
        "law x := 1 ⟺ x := 2 where x ≠ x",
        "construct abort\nlaw abort; s ⟺ abort",
        &format!("{half}\nlaw repeat s until b ⟺ s; while not b do s"),
        &repeat.replace(
            "law repeat s until b ⟺ s; while not b do s",
            "construct twice s\n\nσ, s; s ⇓ σ'\n--- Twice\nσ, twice s ⇓ σ'\n\nlaw x := a ⟺ x := a + 0",
        ),
        &repeat.replace(
            "law repeat s until b ⟺ s; while not b do s",
            "law repeat x := x + 1 until x == 0 ⟺ x := 0",
        ),
        &repeat.replace(
            "law repeat s until b ⟺ s; while not b do s",
            "law x := 0; repeat x := x + 1 until x < 0 ⟺ x := 0; repeat x := x + 2 until x < 0",
        ),
        "law x := b ⟺ skip\nlaw if e then x := e ⟺ skip",
        "law x := 1 ⟺ x := 1 where x ∉ s",
        "drop Skip",
    ];
    let report = |text: &&str| {
        write_in(folder.path(), "my.rules", text);
        in_folder(folder.path(), "laws --count 1000 my.rules").transcript()
    };
    insta::assert_snapshot!(files.iter().map(report).collect::<String>());
}

#[test]
fn a_counterexample_replays() {
    let found =
        whileref(&["laws", "--json", "-e", "do s while b <=> while b do s"]).json()["counterexample"].clone();
    let replay = |at: usize| {
        shell(
            ".".as_ref(),
            &(found["replay"][at].as_str().unwrap().replacen("whileref", BINARY, 1) + " --json"),
        )
        .json()
    };
    assert_eq!(
        [&replay(0)["state"], &replay(1)["state"]],
        [&found["expected"]["state"], &found["actual"]["state"]]
    );
    assert!(found["expected"] != found["actual"] && replay(2)["tree"]["rule"] == "Do-While");
}
