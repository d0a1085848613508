//! Standard output, standard error and the exit status.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use serde_json::Value as Json;

use super::json;
use crate::explain::text::Paint;
use crate::lwhile::warnings::Warning;
use crate::source::render::{self, printable};
use crate::source::{Error, ErrorKind, Result, Source};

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
}

fn status_of(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Io => 2,
        ErrorKind::Syntax | ErrorKind::IllTyped => 3,
        ErrorKind::OutOfFuel | ErrorKind::Limit => NO_VERDICT,
        _ => FAILED,
    }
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
        }
    }

    /// Of the statuses 1 to 4, the lowest that occurs is the one that counts.
    pub fn note_status(&mut self, status: u8) {
        self.status =
            if self.status == 0 || status != 0 && status < self.status { status } else { self.status };
    }

    pub fn forget_status(&mut self) {
        self.status = 0;
    }

    fn checked(&self, result: io::Result<()>) -> Result<()> {
        match result {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(self.status.into()),
            result => result.map_err(|error| {
                Error::new(ErrorKind::Io, format!("cannot write the output: {}", super::files::cause(&error)))
            }),
        }
    }

    /// Writes text in which the user's own has been made safe already.
    pub fn write(&mut self, text: &str) -> Result<()> {
        let result = self.out.write_all(text.as_bytes());
        self.checked(result)?;
        if self.is_interactive { self.flush() } else { Ok(()) }
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.write(&printable(text))
    }

    pub fn json(&mut self, json: &Json) -> Result<()> {
        self.write(&(json::text(json) + "\n"))
    }

    pub fn flush(&mut self) -> Result<()> {
        let result = self.out.flush();
        self.checked(result)
    }

    /// To standard error, after all that has been written so far.
    pub fn remark(&mut self, text: &str) {
        // If these fail there is nowhere left to say so.
        let _ = self.flush();
        let _ = if self.styles_errors {
            writeln!(AutoStream::always(io::stderr()), "{text}")
        } else {
            writeln!(io::stderr(), "{text}")
        };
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

    pub fn warning(&mut self, warning: &Warning, source: &Source) {
        self.remark(&render::render(None, &warning.diagnostic, Some(source), self.styles_errors));
    }

    pub fn finish(mut self) -> ExitCode {
        if let (Err(error), true) = (self.flush(), self.status != 2) {
            self.is_json = false;
            self.error(&error);
        }
        self.status.into()
    }
}
