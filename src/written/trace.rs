//! The verdict on a trace, in either language.

use super::{Assessment, Standing};
use crate::source::render::counted;
use crate::source::{Error, ErrorKind, Name, Result, Span};

pub(crate) enum Finding {
    /// With the error, if it ends in a stuck term.
    Right(Option<Error>),
    Unfinished(Advice),
    Wrong(Advice),
    /// A line has not come up within the fuel.
    Unknown(Error),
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
    /// The right lines that take several steps after a plain arrow.
    pub long_lines: Vec<Span>,
    /// As `Assessment` gives them.
    pub rules: Option<(String, bool)>,
    pub unchecked: Vec<String>,
}

impl Assessment for TraceVerdict {
    const MAY_BE_OF_REF: bool = true;

    fn standing(&self) -> Standing {
        match self.finding {
            Finding::Right(_) => Standing::Right,
            Finding::Unfinished(_) => Standing::Unfinished,
            Finding::Wrong(_) => Standing::Wrong,
            Finding::Unknown(_) => Standing::Unknown,
        }
    }

    fn rules(&self) -> Option<(&str, bool)> {
        self.rules.as_ref().map(|(set, evaluates_both)| (&**set, *evaluates_both))
    }

    fn unchecked(&self) -> &[String] {
        &self.unchecked
    }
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

    fn has_star(line: &Self::Line) -> bool;

    /// If a question was asked, and the first line is not that.
    fn objection_to_the_start(&self) -> Option<Advice>;

    /// If the line comes up, the run goes on from there.
    fn reach(&mut self, line: &Self::Line) -> Result<Reach>;

    /// Whether the run may be taken never to end, so that a line which has not come up is wrong.
    fn is_endless(&mut self) -> bool {
        false
    }

    /// On a line that has not come up, perhaps in so many steps.
    fn advice(self, line: &Self::Line, followed: Option<usize>) -> Result<Advice>;

    /// What follows the `last` line, which is right.
    fn ending(self, last: &Self::Line) -> Result<Finding>;
}

/// The run stands at the first line.
pub(super) fn judge<S: Semantics>(mut run: S, lines: &[S::Line]) -> Result<TraceVerdict> {
    let (mut steps, mut long_lines, mut previous) = (0, Vec::new(), S::span_of(&lines[0]));
    let mut later = lines[1..].iter();
    let (finding, place) = match run.objection_to_the_start() {
        Some(advice) => (Finding::Wrong(advice), previous),
        None => loop {
            let Some(line) = later.next() else { break (run.ending(&lines[lines.len() - 1])?, previous) };
            let place = S::span_of(line);
            match run.reach(line)? {
                Reach::After(taken) => {
                    long_lines.extend(Some(place).filter(|_| taken > 1 && !S::has_star(line)));
                    (steps, previous) = (steps + taken, place);
                }
                Reach::Never => break (Finding::Wrong(run.advice(line, None)?), place),
                Reach::NotYet(taken) if run.is_endless() => {
                    break (Finding::Wrong(run.advice(line, Some(taken))?), place);
                }
                Reach::NotYet(taken) => {
                    break (Finding::Unknown(cannot_tell(taken, S::FUEL).at(place)), place);
                }
            }
        },
    };
    Ok(TraceVerdict { finding, place, previous, steps, long_lines, rules: None, unchecked: Vec::new() })
}

fn cannot_tell(steps: usize, fuel: &str) -> Error {
    Error::new(
        ErrorKind::OutOfFuel,
        format!("cannot tell: this line has not come up in {}", counted(steps as u64, "step")),
    )
    .note("the run goes on for longer, so the line may yet be right")
    .help(format!("write some of the lines in between, or allow more {fuel} with `--fuel`"))
}
