//! Replays the files in `tests/transcripts`. `docs/design.md` gives their form.

use std::path::Path;

use crate::recorded::assert_all_recorded;
use crate::support::{BINARY, command, files_in, finished, path_with_binary, write_in};

const PROMPT: &str = "\n$ whileref ";
const FILE: &str = "\n[file ";
const OUTPUT: &str = "\n[output]\n";

pub struct Case {
    /// All of the case but its output.
    written: String,
    pub arguments: String,
    pub input: String,
    /// The name and the text of each.
    files: Vec<(String, String)>,
}

impl Case {
    /// From the text after its prompt.
    fn read(text: &str) -> Case {
        let written = match text.split_once(OUTPUT) {
            Some((written, _)) => written,
            None => text.trim_end_matches('\n'),
        };
        let mut parts = written.split(FILE).map(|part| part.split_once('\n').unwrap_or((part, "")));
        let (arguments, input) = parts.next().unwrap();
        let files =
            parts.map(|(name, text)| (name.trim_end_matches(']').to_owned(), text.to_owned())).collect();
        Case { written: written.to_owned(), arguments: arguments.to_owned(), input: input.to_owned(), files }
    }

    pub fn write_files(&self, folder: &Path) {
        for (name, text) in &self.files {
            write_in(folder, name, text);
        }
    }

    fn output(&self, folder: &Path) -> String {
        self.write_files(folder);
        let mut binary = command(BINARY);
        binary.args(shlex::split(&self.arguments).expect("a quote is not closed"));
        binary.current_dir(folder).env("PATH", path_with_binary()).write_stdin(&*self.input);
        finished(&mut binary).transcript()
    }
}

/// The heading and the cases.
fn read(transcript: &str) -> (&str, Vec<Case>) {
    let mut parts = transcript.split(PROMPT);
    let heading = parts.next().unwrap();
    let cases: Vec<Case> = parts.map(Case::read).collect();
    assert!(heading.starts_with('#') && !cases.is_empty(), "no heading, or no case:\n{transcript}");
    (heading, cases)
}

/// For a test that asks more of the cases of one transcript.
pub fn cases(name: &str) -> Vec<Case> {
    let transcript = std::fs::read_to_string(format!("tests/transcripts/{name}.txt")).unwrap();
    let (_, cases) = read(&transcript);
    cases
}

/// The transcript, with what each of its cases prints now.
fn replayed(transcript: &str) -> String {
    let (heading, cases) = read(transcript);
    let temporary = tempfile::tempdir().unwrap();
    let has_files = cases.iter().any(|case| !case.files.is_empty());
    let folder = if has_files { temporary.path() } else { Path::new(".") };
    let mut text = heading.to_owned();
    for case in cases {
        text += &[PROMPT, &case.written, OUTPUT, &case.output(folder)].concat();
    }
    text
}

#[test]
fn each_case_prints_what_is_recorded() {
    assert_all_recorded(files_in("tests/transcripts"), replayed);
}

#[test]
fn a_new_case_needs_only_its_command_and_input() {
    let typed = "# New.\n\n$ whileref run -\nx := 1\n\n$ whileref run a.while\n[file a.while]\ny := 2\n";
    let filled = "# New.\n\n$ whileref run -\nx := 1\n[output]\nx = 1\n[exit 0]\n\n\
                  $ whileref run a.while\n[file a.while]\ny := 2\n[output]\ny = 2\n[exit 0]\n";
    assert_eq!(replayed(typed), filled);
    assert_eq!(replayed(&filled.replace("x = 1", "x = 7")), filled);
}
