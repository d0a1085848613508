//! Options, JSON and exit statuses.

use std::io::Read;

use serde_json::json;

use crate::size::scaled;
use crate::support::{on, printed, spawned, whileref, write_in};

#[test]
fn json_has_the_promised_fields() {
    assert_eq!(
        on("run --json", "x := 1; b := true").json(),
        json!({"status": "ok", "state": {"b": true, "x": 1}})
    );
    assert!(on("run --json", "x := 18446744073709551616 * -1").out.contains(":-18446744073709551616}"));
    assert_eq!(
        on("run --json --lang ref", "ref(5)").json(),
        json!({"status": "ok", "value": "ref(5)", "type": "ref[int]"})
    );
    assert_eq!(
        on("run --json --lang ref --untyped", "\"\u{1b}\u{9b}\"").json(),
        json!({"status": "ok", "value": "\"\u{1b}\u{9b}\""})
    );
    let bindings = json!([{"name": "c", "value": "ref 5", "type": "int ref"}]);
    assert_eq!(
        on("run --json --lang sml", "val c = ref 5").json(),
        json!({"status": "ok", "bindings": bindings})
    );
    let error =
        json!({"kind": "type", "message": "expected an integer, found a boolean", "line": 2, "column": 6});
    assert_eq!(
        on("run --json", "é := 1;\né := true + 1").json(),
        json!({"status": "error", "error": error, "state": {"é": 1}})
    );
    assert_eq!(whileref(&["run", "--json", "--nope"]).json()["error"]["kind"], "io");
    assert_eq!(on("check --json --lang ref", "ref(1)").json()["type"], "ref[int]");
    assert_eq!(on("translate --json", "").json()["translation"], "{}\n");
}

#[test]
fn each_ending_has_its_status() {
    for (command, program, status) in [
        ("diff", "x := 1 / 0", 0),
        ("run", "x := 1 / 0", 1),
        ("run --set x", "skip", 2),
        ("run --set if=1", "skip", 2),
        ("run --set x=one", "skip", 2),
        ("run --max-memory lots", "skip", 2),
        ("run --lang ref --engine while", "1", 2),
        ("translate --lang ref", "1", 2),
        ("diff --lang ref", "1", 2),
        ("derive --typing --lang sexp", "1", 2),
        ("check", "x :=", 3),
        ("trace --lang ref", "1 + true", 3),
        ("diff --fuel 50", "while true do skip", 4),
        ("trace", "while true do skip", 4),
        ("derive", "while true do skip", 4),
    ] {
        assert_eq!(on(command, program).status, status, "{command}: {program}");
    }
}

#[test]
fn with_several_programs_all_are_handled_and_the_lowest_status_counts() {
    let folder = tempfile::tempdir().unwrap();
    let files =
        [("a.while", "while true do skip"), ("b.WHILE", "x :="), ("c.while", "x := 1"), ("d.txt", "?")];
    let paths = files.map(|(name, text)| write_in(folder.path(), name, text));
    let ran = whileref(&["diff", "--json", "--fuel", "9", folder.path().to_str().unwrap()]);
    let statuses: Vec<String> = ran
        .out
        .lines()
        .map(|line| line.parse::<serde_json::Value>().unwrap()["status"].to_string())
        .collect();
    assert_eq!((ran.status, statuses.join(" ")), (3, r#""inconclusive" "error" "agree""#.to_owned()));
    assert_eq!(whileref(&["check", &paths[1], "missing.while", &paths[2]]).status, 2);
}

#[test]
fn fuel_counts_the_same_on_every_engine() {
    let rounds = "for (i in 1..2) { j := 0; do j := j + 1 while j < 2 }";
    let calls =
        "let fun id[A](x: A) = x in let rec f(n: int): int = if n == 0 then id[int](0) else f(n - 1) in f(4)";
    for (options, program) in [
        ("while", rounds),
        ("vm", rounds),
        ("stepper", rounds),
        ("vm --lang ref", calls),
        ("stepper --lang ref", calls),
    ] {
        let status = |fuel: u32| on(&format!("run --fuel {fuel} --engine {options}"), program).status;
        assert_eq!((status(5), status(6)), (4, 0), "{options}");
    }
    let instantiates_for_ever = "let r = ref(/\\A. 1) in r := (/\\A. (!r)[A]); (!r)[int]";
    assert_eq!(on("run --lang ref --fuel 9", instantiates_for_ever).status, 4);
}

#[test]
fn the_store_tells_aliases_from_equal_cells() {
    let program =
        "let a = ref(1) in let b = ref(1) in let hidden = ref(2) in (array(1, b), a, a, \\u: unit. !hidden)";
    let store = "value: (ℓ3, (ℓ0, (ℓ0, <fun>)))\nstore:\n  ℓ0 ↦ 1\n  ℓ1 ↦ 1\n  ℓ2 ↦ 2\n  ℓ3 ↦ [ℓ1]";
    for engine in ["vm", "stepper"] {
        assert_eq!(
            printed(&format!("run --lang ref --store --engine {engine}"), program)
                .split_once('\n')
                .unwrap()
                .1,
            store
        );
    }
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let (source, output) =
        (write_in(folder.path(), "a.while", "x := 1"), write_in(folder.path(), "a.ref", "old"));
    assert_eq!(whileref(&["translate", "-e", "x :=", "-o", &output]).status, 3);
    assert_eq!(whileref(&["translate", &source, "-o", &source]).status, 2);
    assert_eq!(whileref(&["translate", &source, "-o", &format!("{output}/below")]).status, 2);
    assert_eq!([&source, &output].map(|path| std::fs::read_to_string(path).unwrap()), ["x := 1", "old"]);
    assert_eq!(whileref(&["translate", &source, "-o", &output]).status, 0);
    assert_eq!(whileref(&["run", &output]).out, "{x = 1} : {x: int}\n");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn colour_appears_only_when_asked_for() {
    for (command, program) in [("trace --lang ref", "1 + 1"), ("run", "x :="), ("diff", "skip")] {
        assert!(!on(command, program).transcript().contains('\u{1b}'));
        assert!(on(&format!("{command} --color always"), program).transcript().contains('\u{1b}'));
    }
}

#[test]
fn an_endless_trace_streams_and_a_closed_pipe_ends_it_quietly() {
    let arguments = ["trace", "--fuel", "999999999999", "-e", "while true do x := 1"];
    let mut child = spawned(&arguments);
    child.output.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(child.ended().transcript(), "[exit 0]\n");
}

#[test]
fn fuzz_reports_the_same_whatever_the_jobs() {
    let count = scaled(150);
    let report =
        |options: &[&str]| whileref(&[&["fuzz", "--count", &count.to_string(), "--json"], options].concat());
    assert_eq!(report(&["--jobs", "1"]), report(&["--jobs", "3"]));
    assert_ne!(report(&["--seed", "2"]).json()["rules"], report(&[]).json()["rules"]);
    assert_eq!(
        (&report(&[]).json()["status"], &report(&[]).json()["programs"]),
        (&json!("agree"), &json!(count))
    );
}

#[test]
fn each_command_has_help_with_an_example_and_completions() {
    let scripts =
        ["bash", "zsh", "fish", "powershell", "elvish"].map(|shell| whileref(&["completions", shell]).out);
    for command in
        ["run", "translate", "check", "diff", "fuzz", "trace", "derive", "view", "repl", "completions"]
    {
        let example = format!("\n  whileref {command} ");
        assert!(
            whileref(&["--help"]).out.contains(&example)
                && whileref(&[command, "--help"]).out.contains(&example),
            "{command}"
        );
        assert!(scripts.iter().all(|script| script.contains(command)));
    }
}
