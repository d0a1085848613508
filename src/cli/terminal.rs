//! Standard output, standard error and the exit status.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::{AutoStream, ColorChoice};
use serde_json::Value as Json;

use crate::Verdict;
use crate::explain::text::{DEFAULT_WIDTH, LEAST_WIDTH, Paint, Screen};
use crate::report::json;
use crate::source::console::{Console, Transcript};
use crate::source::render::{self, printable};
use crate::source::{Error, ErrorKind, Result, Source, Warning, bytes};

pub const FAILED: u8 = 1;
pub const NO_VERDICT: u8 = 4;
pub const INTERRUPTED: u8 = 130;

pub struct Terminal {
    out: BufWriter<Box<dyn Write>>,
    pub is_json: bool,
    pub paint: Paint,
    styles_errors: bool,
    is_interactive: bool,
    status: u8,
    /// Whether the program has printed part of a line, which the next words must not go on with.
    is_mid_line: Arc<AtomicBool>,
}

fn status_of(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Io => 2,
        ErrorKind::Syntax | ErrorKind::IllTyped => 3,
        ErrorKind::OutOfFuel | ErrorKind::Limit => NO_VERDICT,
        _ => FAILED,
    }
}

pub fn status_after(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Agree => 0,
        Verdict::Disagree => FAILED,
        Verdict::Inconclusive => NO_VERDICT,
    }
}

/// The system's words, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// A closed pipe ends the process quietly, with the status so far.
fn checked(result: io::Result<()>, status: u8) -> Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(status.into()),
        result => result.map_err(|error| Error::usage(format!("cannot write the output: {}", cause(&error)))),
    }
}

/// Takes all the bytes but the beginning of a last character, and keeps them from commanding a terminal.
fn made_safe(unsent: &mut Vec<u8>) -> Vec<u8> {
    let partial = unsent.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
    let whole: Vec<u8> = unsent.drain(..unsent.len() - partial).collect();
    printable(&String::from_utf8_lossy(&whole)).into_owned().into()
}

impl Terminal {
    pub fn new(is_json: bool, color: clap::ColorChoice) -> Terminal {
        let is_styled = |automatic: ColorChoice| match color {
            clap::ColorChoice::Auto => automatic != ColorChoice::Never,
            chosen => chosen == clap::ColorChoice::Always,
        };
        let paint = Paint(!is_json && is_styled(AutoStream::choice(&io::stdout())));
        let out: Box<dyn Write> =
            if paint.0 { Box::new(AutoStream::always(io::stdout())) } else { Box::new(io::stdout()) };
        Terminal {
            out: BufWriter::new(out),
            is_json,
            paint,
            styles_errors: is_styled(AutoStream::choice(&io::stderr())),
            is_interactive: io::stdout().is_terminal(),
            status: 0,
            is_mid_line: Arc::default(),
        }
    }

    /// Standard output, at its own width unless one is given.
    pub fn screen(&self, width: Option<usize>) -> Screen {
        let own = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
        let width = width.or_else(own).unwrap_or(DEFAULT_WIDTH).max(LEAST_WIDTH);
        Screen { paint: self.paint, width, keeps_words: false }
    }

    /// Of the statuses 1 to 4, the lowest that occurs is the one that counts.
    pub fn note_status(&mut self, status: u8) {
        if self.status == 0 || status != 0 && status < self.status {
            self.status = status;
        }
    }

    /// It outranks whatever the finished work gave.
    pub fn note_interruption(&mut self) {
        self.status = INTERRUPTED;
    }

    pub fn forget_status(&mut self) {
        self.status = 0;
    }

    /// Sends what a program prints to standard output at once, or under `--json` to the transcript.
    pub fn console(&self, console: &Console) -> (Console, Transcript) {
        if self.is_json {
            return console.recorded();
        }
        let (is_mid_line, is_interactive) = (self.is_mid_line.clone(), self.is_interactive);
        let mut unsent = Vec::new();
        let print = move |text: &str| {
            if !text.is_empty() {
                is_mid_line.store(!text.ends_with('\n'), Ordering::Relaxed);
            }
            let mut out = io::stdout().lock();
            unsent.extend(bytes::written(text));
            let sent = if is_interactive { made_safe(&mut unsent) } else { std::mem::take(&mut unsent) };
            checked(out.write_all(&sent).and_then(|()| out.flush()), 0)
        };
        (console.printing_to(print), Transcript::default())
    }

    /// Writes text in which the user's own has been made safe already.
    pub fn write(&mut self, text: &str) -> Result<()> {
        let line_end = if self.is_mid_line.swap(false, Ordering::Relaxed) { "\n" } else { "" };
        checked(write!(self.out, "{line_end}{text}"), self.status)?;
        if self.is_interactive { self.flush() } else { Ok(()) }
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.write(&printable(text))
    }

    pub fn json(&mut self, json: &Json) -> Result<()> {
        self.write(&(json::text(json) + "\n"))
    }

    pub fn flush(&mut self) -> Result<()> {
        checked(self.out.flush(), self.status)
    }

    /// To standard error, after all that has been written so far.
    pub fn remark(&mut self, text: &str) {
        // If these fail there is nowhere left to say so.
        let _ = if self.is_interactive { self.write("") } else { self.flush() };
        let _ = if self.styles_errors {
            writeln!(AutoStream::always(io::stderr()), "{text}")
        } else {
            writeln!(io::stderr(), "{text}")
        };
    }

    pub fn warn(&mut self, text: &str) {
        self.remark(&printable(&format!("warning: {text}")));
    }

    /// A terminal shows Ctrl-C as `^C`, with no line end.
    pub fn end_the_echo(&self) {
        self.is_mid_line.fetch_or(self.is_interactive, Ordering::Relaxed);
    }

    pub fn error(&mut self, error: &Error) {
        self.error_with(error, json::object());
    }

    /// `fields` go into the JSON object, beside the error.
    pub fn error_with(&mut self, error: &Error, fields: Json) {
        self.note_error(error);
        if !self.is_json
            || self.json(&json::merged(json::failure(error), fields)).and_then(|()| self.flush()).is_err()
        {
            self.remark(&error.render(self.styles_errors));
        }
    }

    pub fn note_error(&mut self, error: &Error) {
        self.note_status(status_of(error.kind()));
    }

    pub fn warnings(&mut self, warnings: &[Warning], source: &Source) {
        for warning in warnings {
            self.remark(&render::render(None, &warning.diagnostic, Some(source), self.styles_errors));
        }
    }

    pub fn finish(mut self) -> ExitCode {
        if let (Err(error), true) = (self.flush(), self.status != 2) {
            self.is_json = false;
            self.error(&error);
        }
        self.status.into()
    }
}
