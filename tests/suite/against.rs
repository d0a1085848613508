//! Other people's interpreters, well and badly behaved.

use crate::support::{BINARY, Ran, command, eventually, spawned, whileref, write_in};

fn diff(command: &str, program: &str) -> Ran {
    whileref(&["diff", "--timeout", "1", "--against", command, "-e", program])
}

fn is_gone(pid_file: &str) -> bool {
    let pid = std::fs::read_to_string(pid_file).unwrap();
    let state = || command("ps").args(["-o", "stat=", "-p", pid.trim()]).output().unwrap().stdout;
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
        ("echo 'x = 2'", 1, "use `--pass file`"),
        ("cat >/dev/null; yes >&2", 1, "too much output"),
        ("cat >/dev/null; echo 'said here'; exit 1", 1, "exit status 1: said here"),
        ("python3 -c 'input(); {}[7]'", 1, "KeyError: 7"),
    ] {
        let ran = diff(command, "x := 1");
        assert!(ran.status == status && ran.transcript().contains(words), "{command}: {ran:?}");
    }
}

#[test]
fn a_failure_agrees_only_from_a_command_that_starts() {
    let fails = "x := 1 / 0";
    assert_eq!(diff("cat >/dev/null; no-such-command", fails).status, 2);
    let ran = diff("cat >/dev/null; echo 'no module' >&2; exit 1", fails);
    assert!(
        ran.status == 1 && ran.out.contains("does not start") && ran.out.contains("no module"),
        "{ran:?}"
    );
    assert_eq!(diff("grep -q skip || exit 127", fails).status, 0);
}

#[test]
fn streams_may_be_opened_by_name() {
    let ran = diff(
        "sed 's/:=/=/g; s/; /\\n/' /dev/stdin >/dev/stdout; echo 'z = 1' >/dev/stdout",
        "x := 1; y := 2",
    );
    assert!(ran.out.contains("  x = 1\n    y = 2\n  + z = 1") && !ran.out.contains("--pass"), "{ran:?}");
}

#[test]
fn the_json_keeps_both_ends_of_its_standard_error() {
    let command = "cat >/dev/null; { echo first; seq 100000; echo last; } >&2; exit 1";
    let json = whileref(&["diff", "--json", "--against", command, "-e", "x := 1"]).json();
    let errors = json["actual"]["stderr"].as_str().unwrap();
    assert!(errors.starts_with("first\n1\n") && errors.ends_with("100000\nlast\n") && errors.len() < 20_000);
}

#[test]
fn a_program_arrives_as_it_is_however_it_is_passed() {
    let folder = tempfile::tempdir().unwrap();
    let (program, got) = ("x := 1 // $(exit 7) `x` ' \" $1", format!("{}/got", folder.path().display()));
    for end in ["", "\n"] {
        let path = write_in(folder.path(), "a.while", format!("{program}{end}"));
        for (pass, command, end) in
            [("stdin", "cat", end), ("file", "cat", end), ("argument", "printf %s", "")]
        {
            let command = format!("echo x = 1; >'{got}' {command}");
            assert_eq!(whileref(&["diff", &path, "--pass", pass, "--against", &command]).status, 0);
            assert_eq!(std::fs::read_to_string(&got).unwrap(), format!("{program}{end}"), "{pass}");
        }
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
    let child = spawned(&["fuzz", "--seed", "77", "--jobs", "1", "--timeout", "60", "--against", &hangs]);
    assert!(eventually(|| std::fs::read_to_string(&pid_file).is_ok_and(|pid| !pid.is_empty())));
    child.signal(rustix::process::Signal::INT);
    let ran = child.ended();
    assert!(ran.status == 130 && ran.out.contains("seed 77") && ran.out.contains("interrupted"), "{ran:?}");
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
    assert!(ran.status == 1 && source.starts_with("if 0 >= 0 then") && source.len() < 35, "{source}");
    assert_eq!(whileref(&["diff", saved, "--against", &faulty]).status, 1);
    assert_eq!(whileref(&["diff", saved]).status, 0);
    let replay = found["replay"].as_str().unwrap().replacen("whileref", &format!("'{BINARY}'"), 1);
    assert_eq!(command("sh").args(["-c", &replay]).output().unwrap().status.code(), Some(1));
}
