//! Other people's interpreters, well and badly behaved.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::{BINARY, Ran, whileref};

fn diff(command: &str, program: &str) -> Ran {
    whileref(&["diff", "--timeout", "1", "--against", command, "-e", program])
}

fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        holds()
    })
}

fn is_gone(pid_file: &str) -> bool {
    let pid = std::fs::read_to_string(pid_file).unwrap();
    let state = || Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]).output().unwrap().stdout;
    eventually(|| state().is_empty() || state().contains(&b'Z'))
}

#[test]
fn the_program_goes_to_its_input_with_the_initial_state() {
    let ours = format!("'{BINARY}' run -");
    assert_eq!(
        whileref(&["diff", "--set", "n=-3", "--against", &ours, "-e", "x' := n * 2 // $(exit 1)"]).status,
        0
    );
    assert_eq!(diff(&ours, "x := 1 / 0").status, 0);
    assert_eq!(whileref(&["fuzz", "--count", "60", "--spelling", "math", "--against", &ours]).status, 0);
    let echoes =
        ["diff", "--spelling", "math", "--against", "cat >&2; exit 1", "-e", "b := not 1 <= 2 && 1 == 1"];
    assert!(whileref(&echoes).out.contains("b := ¬1 ≤ 2 ∧ 1 = 1"));
    assert_eq!(
        whileref(&["diff", "--fuel", "9", "--against", "no-such-command", "-e", "while true do skip"]).status,
        4
    );
}

#[test]
fn each_misbehaviour_is_named() {
    for (command, status, words) in [
        ("no-such-command", 2, "cannot run `no-such-command`"),
        ("cat >/dev/null; echo oops >&2; exit 3", 1, "exit status 3: oops"),
        ("cat >/dev/null; kill -SEGV $$", 1, "crashed"),
        ("cat >/dev/null; sleep 60", 1, "did not end within the timeout of 1 s"),
        ("yes", 1, "too much output"),
        ("cat >/dev/null; echo hello", 1, "its output is not a state"),
        ("echo 'x = 2'", 1, "seems not to read the program"),
    ] {
        let ran = diff(command, "x := 1");
        assert!(ran.status == status && ran.transcript().contains(words), "{command}: {ran:?}");
    }
}

#[test]
fn no_process_is_left_behind() {
    let folder = tempfile::tempdir().unwrap();
    let pid_file = format!("{}/pid", folder.path().display());
    for (ending, status) in [("wait", 1), ("echo 'x = 1'", 0)] {
        assert_eq!(diff(&format!("sleep 60 & echo $! > {pid_file}; {ending}"), "x := 1").status, status);
        assert!(is_gone(&pid_file));
    }
}

#[test]
fn an_interrupted_search_reports_its_seed_and_kills_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let pid_file = format!("{}/pid", folder.path().display());
    let hangs = format!("echo $$ > {pid_file}; exec sleep 60");
    let mut fuzz = Command::new(BINARY);
    let child = fuzz
        .args(["fuzz", "--seed", "77", "--jobs", "1", "--timeout", "60", "--against", &hangs])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(eventually(|| std::fs::read_to_string(&pid_file).is_ok_and(|pid| !pid.is_empty())));
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT)
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.code() == Some(130) && report.contains("seed 77") && report.contains("interrupted"),
        "{report}"
    );
    assert!(is_gone(&pid_file));
}

#[test]
fn a_counterexample_is_saved_and_replays() {
    let folder = tempfile::tempdir().unwrap();
    let faulty = format!("sed 's/>=/>/g' | '{BINARY}' run -");
    let ran = whileref(&[
        "fuzz",
        "--json",
        "--against",
        &faulty,
        "--save",
        &format!("{}/found", folder.path().display()),
    ]);
    let found = &ran.json()["counterexample"];
    let (source, saved) = (found["source"].as_str().unwrap(), found["saved"].as_str().unwrap());
    assert!(ran.status == 1 && source.contains(">=") && source.len() < 20, "{source}");
    assert_eq!(whileref(&["diff", saved, "--against", &faulty]).status, 1);
    assert_eq!(whileref(&["diff", saved]).status, 0);
    let replay = found["replay"].as_str().unwrap().replacen("whileref", &format!("'{BINARY}'"), 1);
    assert_eq!(Command::new("sh").args(["-c", &replay]).output().unwrap().status.code(), Some(1));
}
