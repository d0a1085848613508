//! Commands of ours that show a counterexample again, written for a shell.

use std::fmt::{self, Display};
use std::path::Path;

use super::shell;
use crate::lwhile::state::State;

pub struct Replay(Vec<String>);

impl Replay {
    pub fn of(command: &str) -> Replay {
        Replay(vec!["whileref".to_owned(), command.to_owned()])
    }

    pub fn word(&mut self, word: impl Display) {
        self.0.push(shell::quoted(&word.to_string()));
    }

    pub fn option(&mut self, name: &str, value: impl Display) {
        self.word(name);
        self.word(value);
    }

    pub fn optional(&mut self, name: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.option(name, value);
        }
    }

    pub fn state(&mut self, state: &State) {
        for (name, value) in state {
            self.option("--set", format!("{name}={value}"));
        }
    }
}

impl Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(" "))
    }
}

/// So that it is not taken for an option.
pub fn as_argument(path: &Path) -> String {
    let text = path.display().to_string();
    if text.starts_with('-') { format!("./{text}") } else { text }
}
