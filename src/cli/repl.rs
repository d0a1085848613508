//! `repl`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use serde_json::json;

use super::files::Origin;
use super::terminal::Terminal;
use super::{args, signals, stdin};
use crate::program::{LANGUAGES, Session};
use crate::report::json;
use crate::source::console::{Reuse, Transcript};
use crate::source::limits::{self, Limits};
use crate::source::{Error, Result, Source, hints};
use crate::{Language, Options};

const COMMANDS: [(&str, &str, &str); 9] = [
    ("type", "ENTRY", "print its type, and run nothing"),
    ("translate", "ENTRY", "print its translation into L_Ref"),
    ("trace", "ENTRY", "show its steps, with no lasting effect"),
    ("store", "", "print the state, or the bindings and their cells"),
    ("load", "FILE", "run a file, and keep what it defines"),
    ("lang", "[NAME]", "print or change the language; each keeps its own session"),
    ("reset", "", "forget the session of this language"),
    ("help", "", "print this"),
    ("quit", "", "leave, as Ctrl-D does"),
];

enum TypedLine {
    Text(String),
    Cancelled,
    End,
}

/// A terminal with editing and history, or else plain input with no prompts.
struct Reader(Option<DefaultEditor>);

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".whileref_history"))
}

impl Reader {
    fn new() -> Reader {
        let mut editor = if io::stdin().is_terminal() { DefaultEditor::new().ok() } else { None };
        if let (Some(editor), Some(path)) = (&mut editor, history_file()) {
            // A session works as well without its history, here and below.
            let _ = editor.load_history(&path);
        }
        Reader(editor)
    }

    fn line(&mut self, prompt: &str) -> Result<TypedLine> {
        if let Some(editor) = &mut self.0 {
            return Ok(match editor.readline(prompt) {
                Ok(line) => TypedLine::Text(line),
                Err(ReadlineError::Interrupted) => TypedLine::Cancelled,
                Err(_) => TypedLine::End,
            });
        }
        let mut line = String::new();
        while !line.ends_with('\n')
            && let Some(piece) = stdin::piece(&Limits::default())?
        {
            line += &piece;
            limits::check_source_size(line.len())?;
        }
        if line.is_empty() {
            return Ok(TypedLine::End);
        }
        Ok(TypedLine::Text(
            Source::decode("<stdin>", line.as_bytes())?.text().trim_end_matches('\n').to_owned(),
        ))
    }

    fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.0 {
            let _ = editor.add_history_entry(entry);
            if let Some(path) = history_file() {
                let _ = editor.append_history(&path);
            }
        }
    }
}

struct Dialogue<'r> {
    sessions: Vec<Session>,
    language: Language,
    options: Options,
    /// The entry before this one, which a line that begins with `|` goes on with.
    previous: String,
    /// What the entry has printed, under `--json`.
    transcript: Transcript,
    terminal: &'r mut Terminal,
}

pub fn repl(args: &args::Repl, terminal: &mut Terminal) -> Result<()> {
    let (mut reader, interrupt) = (Reader::new(), signals::for_a_session());
    let options = args.running.options(Reuse::Many, Some(interrupt.clone()))?;
    let (console, transcript) = terminal.console(&options.start.console);
    let options = options.on(console);
    let is_interactive = reader.0.is_some();
    if is_interactive {
        let version = env!("CARGO_PKG_VERSION");
        terminal.text(&format!("whileref {version}. Type :help for the commands, and :quit to leave.\n"))?;
    }
    let sessions = LANGUAGES.iter().map(|entry| Session::new(entry.0, &options)).collect();
    let mut repl =
        Dialogue { sessions, language: args.lang, options, previous: String::new(), transcript, terminal };
    let mut pending = String::new();
    loop {
        let name = repl.language.name();
        let prompt =
            if pending.is_empty() { format!("{name}> ") } else { format!("{}| ", " ".repeat(name.len())) };
        let (line, is_last) = match reader.line(&prompt)? {
            TypedLine::Text(line) => (line, false),
            TypedLine::End => (String::new(), true),
            TypedLine::Cancelled => {
                pending.clear();
                continue;
            }
        };
        interrupt.store(false, Ordering::Relaxed);
        let command = line.trim().strip_prefix(':');
        let command = command.filter(|it| it.starts_with(char::is_alphabetic) || *it == "?");
        let is_forced = is_last || command.is_some() || is_interactive && line.trim().is_empty();
        if !is_forced {
            if repl.session().is_over_before(&pending, &line) {
                repl.enter(&std::mem::take(&mut pending), &mut reader)?;
            }
            pending.extend([if pending.is_empty() { "" } else { "\n" }, &line]);
        }
        if !repl.is_blank(&pending) {
            let entry = repl.completed(&pending);
            if !is_forced && meant_as_a_command(&entry).is_none() && repl.session().needs_more(&entry) {
                continue;
            }
            repl.enter(&pending, &mut reader)?;
        }
        pending.clear();
        if let Some(command) = command {
            reader.remember(&line);
            let (word, operand) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
            if matches!(word, "quit" | "q" | "exit") {
                return Ok(());
            }
            let printed = repl.command(word, operand.trim());
            repl.report(printed)?;
        }
        if is_last {
            return Ok(());
        }
    }
}

/// For an entry that failed: the error, if it is a command without its colon.
fn meant_as_a_command(entry: &str) -> Option<Error> {
    let word = entry.trim().trim_matches(['(', ')', ';', ' ']);
    let command = match word {
        "exit" | "quit" => "quit",
        "help" | "?" => "help",
        "reset" | "store" => word,
        _ => return None,
    };
    let help = format!("commands begin with a colon: write `:{command}`");
    Some(Error::usage(format!("`{word}` is not defined")).help(help))
}

impl Dialogue<'_> {
    fn session(&mut self) -> &mut Session {
        &mut self.sessions[self.language as usize]
    }

    fn enter(&mut self, text: &str, reader: &mut Reader) -> Result<()> {
        reader.remember(text);
        let entry = self.completed(text);
        let printed =
            self.session().run(&entry, None).map_err(|error| meant_as_a_command(text).unwrap_or(error));
        self.previous = entry;
        self.report(printed)
    }

    /// Whether it holds only white space and line comments.
    fn is_blank(&self, text: &str) -> bool {
        let comments = self.language.comments().of_a_line;
        let mut lines = text.lines().map(str::trim);
        lines.all(|line| line.is_empty() || comments.iter().any(|comment| line.starts_with(comment)))
    }

    /// A definition is run as soon as it is whole, so a line that goes on with one needs care.
    fn completed(&self, text: &str) -> String {
        let first = text.split_whitespace().next().unwrap_or_default();
        match self.language {
            Language::Sml if first.starts_with('|') => format!("{}\n{text}", self.previous),
            Language::Ref | Language::ExplicitRefs | Language::ImplicitRefs if first == "in" => {
                text.replacen("in", "  ", 1)
            }
            _ => text.to_owned(),
        }
    }

    /// An error ends the entry, and not the session.
    fn report(&mut self, printed: Result<String>) -> Result<()> {
        let output = self.transcript.take();
        match printed {
            Ok(text) if self.terminal.is_json => {
                self.terminal.json(&json::success(json!({"output": output + &text})))?
            }
            Ok(text) => self.terminal.text(&text)?,
            Err(_) if self.options.limits.is_interrupted() => self.terminal.remark("interrupted"),
            Err(error) => self.terminal.error_with(&error, json::output(output)),
        }
        self.terminal.forget_status();
        self.terminal.flush()
    }

    fn command(&mut self, word: &str, operand: &str) -> Result<String> {
        let Some(&(name, wanted, _)) =
            COMMANDS.iter().find(|(name, ..)| *name == word || word.len() == 1 && name.starts_with(word))
        else {
            let help = hints::did_you_mean(word, COMMANDS.map(|(name, ..)| name))
                .unwrap_or_else(|| "`:help` lists the commands".to_owned());
            return Err(Error::usage(format!("there is no command `:{word}`")).help(help));
        };
        match (name, operand) {
            (_, "") if matches!(wanted, "ENTRY" | "FILE") => {
                Err(Error::usage(format!("write `:{name} {wanted}`")))
            }
            ("type", _) => self.session().type_of(operand),
            ("translate", _) => self.session().translate(operand),
            ("trace", _) => {
                let (mut steps, screen) = (String::new(), self.terminal.screen(None));
                let traced = self.session().trace(operand, screen, &mut steps);
                if !self.terminal.is_json {
                    self.terminal.write(&steps)?;
                    steps.clear();
                }
                traced.map(|()| steps)
            }
            ("store", _) => self.session().store(),
            ("load", _) => {
                let origin = Origin::Path(operand.trim_matches(['"', '\'']).into());
                let source = origin.source()?;
                self.language = origin.language().unwrap_or(self.language);
                self.session().run(source.text().trim_end(), Some(source.name()))
            }
            ("lang", "") => Ok(format!("{}\n", self.language.name())),
            ("lang", _) => {
                let known = format!("the languages are {}", LANGUAGES.map(|entry| entry.1).join(", "));
                self.language = Language::named(operand)
                    .ok_or_else(|| Error::usage(format!("there is no language `{operand}`")).help(known))?;
                Ok(String::new())
            }
            ("reset", _) => {
                *self.session() = Session::new(self.language, &self.options);
                Ok(String::new())
            }
            _ => {
                let commands = COMMANDS
                    .map(|(name, wanted, effect)| format!("  {:18} {effect}\n", format!(":{name} {wanted}")));
                Ok(commands.concat()
                    + "An entry goes on over several lines until it is whole, or until an empty line.\nA `let` with no `in` lasts for the session. Ctrl-C ends an entry.\n")
            }
        }
    }
}
