//! The verdict on a trace, in either language.

use crate::source::render::counted;
use crate::source::{Error, ErrorKind, Name, Result, Span};

/// A run that outlasts so many calls or rounds is taken to be endless.
pub(super) const AMPLE: u64 = 20_000_000;

pub(crate) enum Finding {
    /// With the error, if it ends in a stuck term.
    Right(Option<Error>),
    Unfinished(Advice),
    Wrong(Advice),
}

#[derive(Default)]
pub(crate) struct Advice {
    /// The line, and what could have stood there, both in the same spelling.
    pub written: String,
    pub expected: Option<String>,
    /// The mismatch, in sentences.
    pub reasons: Vec<String>,
    /// The steps that lead to `expected`: each rule, and what it does.
    pub steps: Vec<(Name, String)>,
}

pub(crate) struct TraceVerdict {
    pub finding: Finding,
    /// Of the first wrong line, or else of the last, and of the line before that.
    pub place: Span,
    pub previous: Span,
    /// That the right lines take.
    pub steps: usize,
    /// Of a trace of L_While: the rules that it was checked by, and others that it is right by, if it is not by these.
    pub rules: Option<String>,
    pub right_by: Option<String>,
}

/// Whether a line comes up in the run.
pub(super) enum Reach {
    /// After so many steps.
    After(usize),
    Never,
    /// Not in so many steps, and the run goes on.
    NotYet(usize),
}

/// A run that is followed from one written line to the next.
pub(super) trait Semantics {
    type Line;
    /// What `--fuel` counts.
    const FUEL: &str;

    fn span_of(line: &Self::Line) -> Span;

    /// If the line comes up, the run goes on from there.
    fn reach(&mut self, line: &Self::Line) -> Result<Reach>;

    /// Whether the run may be taken never to end, so that a line which has not come up is wrong.
    fn is_endless(&mut self, line: &Self::Line) -> bool;

    /// On a line that has not come up, perhaps in so many steps.
    fn advice(self, line: &Self::Line, followed: Option<usize>) -> Result<Advice>;

    /// What follows the `last` line, which is right.
    fn ending(self, last: &Self::Line) -> Result<Finding>;
}

/// The run stands at the first line.
pub(super) fn judge<S: Semantics>(mut run: S, lines: &[S::Line]) -> Result<TraceVerdict> {
    let (mut steps, mut previous) = (0, S::span_of(&lines[0]));
    let verdict = |finding, place, previous, steps| TraceVerdict {
        finding,
        place,
        previous,
        steps,
        rules: None,
        right_by: None,
    };
    for line in &lines[1..] {
        let place = S::span_of(line);
        let followed = match run.reach(line)? {
            Reach::After(taken) => {
                (steps, previous) = (steps + taken, place);
                continue;
            }
            Reach::Never => None,
            Reach::NotYet(taken) if run.is_endless(line) => Some(taken),
            Reach::NotYet(taken) => {
                let message =
                    format!("cannot tell: this line has not come up in {}", counted(taken as u64, "step"));
                return Err(Error::new(ErrorKind::OutOfFuel, message)
                    .at(place)
                    .note("the run goes on for longer, so the line may yet be right")
                    .help(format!(
                        "write some of the lines in between, or allow more {} with `--fuel`",
                        S::FUEL
                    )));
            }
        };
        return Ok(verdict(Finding::Wrong(run.advice(line, followed)?), place, previous, steps));
    }
    Ok(verdict(run.ending(&lines[lines.len() - 1])?, previous, previous, steps))
}
