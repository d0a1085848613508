//! Ctrl-C and its relatives.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Output};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{BINARY, spawned};

fn after_its_first_line(child: &mut Child, signal: Signal) {
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Standard input stays open, so that a `read` goes on waiting.
fn ended(mut child: Child) -> (Option<i32>, String) {
    let _input = child.stdin.take();
    let Output { status, stderr, .. } = child.wait_with_output().unwrap();
    (status.code(), String::from_utf8(stderr).unwrap())
}

#[test]
fn an_interrupted_run_shows_where_it_was() {
    for (options, program, shown) in [
        ("--engine while", "n := 7; print 1\nwhile n > 0 do skip", "the state was: n = 7"),
        ("--engine while", "n := 7; print 1\nread m", "the state was: n = 7"),
        ("--lang ref", "let rec f(): unit =\n  f() in println(1); f()", "the program was here"),
        (
            "--lang ref --engine stepper",
            "println(1);\nlet rec f(): unit = f() in f()",
            "the program was here",
        ),
    ] {
        let mut child =
            spawned(&["run", "-e", program].into_iter().chain(options.split(' ')).collect::<Vec<_>>());
        after_its_first_line(&mut child, Signal::INT);
        let (status, words) = ended(child);
        assert!(status == Some(130) && words.contains("<text>:2:") && words.contains(shown), "{words}");
    }
}

#[test]
fn only_ctrl_c_cancels_an_entry_of_a_session() {
    for (signal, status) in [(Signal::INT, Some(0)), (Signal::TERM, None), (Signal::HUP, None)] {
        let mut child = spawned(&["repl"]);
        writeln!(child.stdin.take().unwrap(), "print 1; while true do skip").unwrap();
        after_its_first_line(&mut child, signal);
        assert_eq!(ended(child).0, status, "{signal:?}");
    }
}

/// The command that is tested sends the signal, and so does it while the search runs.
#[cfg(target_os = "linux")]
#[test]
fn nohup_protects_a_search() {
    let hangs_up = format!("kill -HUP $PPID; '{BINARY}' run -");
    let args = [BINARY, "fuzz", "--count", "3", "--jobs", "1", "--against", &hangs_up];
    for (wrapper, status) in [(&["nohup"][..], 0), (&["env", "--default-signal=HUP"], 130)] {
        let output = Command::new(wrapper[0]).args(&wrapper[1..]).args(args).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{output:?}");
    }
}
