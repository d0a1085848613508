//! The ways in which one text is read, one after the other, until one of them works.

use super::WhileBuilder;
use super::phrases::{Closing, Phrases};
use super::respell;
use super::terms::Terms;
use super::vocabulary::{Sort, Vocabulary};
use crate::lwhile::ast::Program;
use crate::source::{Error, Name, Result, Span, Warning};

#[derive(Clone)]
pub(crate) struct Reading {
    /// Of an expression, it is a `print` of that. A state with its updates and a lookup is one variable in it.
    pub program: Program,
    /// Of a layout that disagrees with the tree.
    pub warnings: Vec<Warning>,
    /// The names that stand for operators, in order. The tree has a `+` for each.
    pub operators: Vec<(Span, Name)>,
}

#[derive(Clone)]
pub(super) struct Failure {
    pub error: Error,
    pub reached: u32,
    pub is_at_closing_word: bool,
}

pub(crate) fn parse(text: &str) -> Result<Program> {
    read(text, Sort::Statement, None).map(|reading| reading.program)
}

/// Reads statements, or with any other `sort` an expression.
pub(crate) fn read(written: &str, sort: Sort, vocabulary: Option<&Vocabulary<'_>>) -> Result<Reading> {
    let as_written = match read_spelling(written, written, sort, vocabulary)? {
        Ok(reading) => return Ok(reading),
        Err(failure) => failure,
    };
    let Some(lowered) = respell::lowered(written, vocabulary) else { return Err(as_written.error) };
    read_spelling(written, &lowered, sort, vocabulary)?
        .map_err(|it| if it.reached >= as_written.reached { it.error } else { as_written.error })
}

/// `written`, `text` and the mask are three texts of one length. `text` has its keywords in lower case.
fn read_spelling(
    written: &str,
    text: &str,
    sort: Sort,
    vocabulary: Option<&Vocabulary<'_>>,
) -> Result<Result<Reading, Failure>> {
    let mask = vocabulary.map(|vocabulary| respell::masked(text, sort, vocabulary));
    let (masked, operators) = mask.as_ref().map_or((text, &[][..]), |it| (&it.text, &it.operators));
    let read = |closing| -> Result<Result<Reading, Failure>> {
        let builder = WhileBuilder::new(Phrases::of(text, masked)?, Terms::new(written, vocabulary), closing);
        let read = builder.program(sort);
        Ok(read.map(|(program, warnings)| Reading { program, warnings, operators: operators.to_vec() }))
    };
    let mut failure = match read(Closing::default())? {
        Err(failure) if sort == Sort::Statement => failure,
        settled => return Ok(settled),
    };
    // A construct may end in `end` too, which then says nothing of the loops.
    let taken: Vec<&str> = vocabulary.into_iter().flat_map(Vocabulary::words).collect();
    let has_a_loop = vocabulary.is_some_and(|it| it.constructs.iter().any(|it| it.ends_like_a_loop()));
    let mut closings = Vec::new();
    for taken in [&taken[..], &[]].into_iter().take(if taken.is_empty() { 1 } else { 2 }) {
        let closing = Closing::used_in(masked, taken).unwrap_or_default();
        if has_a_loop && closing.loops.is_some() {
            closings.push(Closing { constructs: true, ..closing });
        }
        closings.push(closing);
    }
    for (at, &closing) in closings.iter().enumerate() {
        if closing == Closing::default() || closings[..at].contains(&closing) {
            continue;
        }
        match read(closing)? {
            Ok(reading) => return Ok(Ok(reading)),
            // The reading that the author meant is the one that gets further, unless only the words stop the first.
            Err(closed) if failure.is_at_closing_word || closed.reached >= failure.reached => {
                failure = closed
            }
            Err(_) => {}
        }
    }
    Ok(Err(failure))
}
