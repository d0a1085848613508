//! Runs the binary.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::Value as Json;

pub const BINARY: &str = env!("CARGO_BIN_EXE_whileref");

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Json {
        self.out.parse().unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// All that it printed, and how it ended, for a snapshot.
    pub fn transcript(&self) -> String {
        format!("{}{}[exit {}]\n", self.out, self.err, self.status)
    }
}

pub fn with_input(args: &[&str], input: impl AsRef<[u8]>) -> Ran {
    finished(assert_cmd::Command::new(BINARY).args(args).write_stdin(input.as_ref()))
}

/// Runs a command, written with spaces between its arguments, in a folder.
pub fn in_folder(folder: &Path, command: &str) -> Ran {
    finished(assert_cmd::Command::new(BINARY).args(command.split(' ')).current_dir(folder).write_stdin(""))
}

pub fn finished(command: &mut assert_cmd::Command) -> Ran {
    let output = command.env_remove("CLICOLOR_FORCE").output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().expect("it was killed"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn spawned(args: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn whileref(args: &[&str]) -> Ran {
    with_input(args, "")
}

/// Runs a command, written with spaces between its arguments, on a program.
pub fn on(command: &str, program: &str) -> Ran {
    with_input(&command.split(' ').chain(["-"]).collect::<Vec<_>>(), program)
}

/// What a command prints when it succeeds.
pub fn printed(command: &str, program: &str) -> String {
    let ran = on(command, program);
    assert_eq!(ran.status, 0, "{program}\n{}", ran.err);
    ran.out.trim_end().to_owned()
}

pub fn transcripts(cases: &[(&str, &str)]) -> String {
    cases
        .iter()
        .map(|(command, program)| {
            format!("$ {command}\n{program}\n---\n{}\n", on(command, program).transcript())
        })
        .collect()
}

/// The files in a folder and below it, in order.
pub fn files_in(folder: &str) -> Vec<String> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    entries
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.path().to_str().unwrap().replace('\\', "/"))
        .collect()
}

pub fn write_in(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> String {
    let path: PathBuf = folder.join(name);
    std::fs::write(&path, contents).unwrap();
    path.to_str().unwrap().to_owned()
}

pub fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..600).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        holds()
    })
}
