//! `laws`.

use crate::size::{sampled, scaled};
use crate::support::{BINARY, files_in, shell, whileref};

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
    for (rules, law) in sampled(laws("false")) {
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
    for (rules, law) in sampled(laws("true")) {
        let ran = whileref(&["laws", "--count", &scaled(4_000).to_string(), "--rules", &rules, "-e", law]);
        assert_eq!(ran.status, 0, "{}", ran.transcript());
    }
}

#[test]
fn the_laws_of_the_examples_hold() {
    let ran = whileref(&["laws", "--count", &scaled(2_000).to_string(), "while-examples"]);
    let count = files_in("while-examples").iter().filter(|path| path.ends_with(".rules")).count() + 2;
    assert!(ran.out.ends_with(&format!("{count} laws: {count} agree\n")), "{}", ran.transcript());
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
