//! Where an entry of a session ends.
//!
//! `while c do` with one statement below it is a whole program, but more of the body and an `od` may
//! follow. Only the layout can tell, so such an entry waits, as a block does in Python's session.

use super::parse::parse;
use super::words::closing_word;

/// The words of a line, up to any comment.
fn words(line: &str) -> impl DoubleEndedIterator<Item = &str> {
    let code = line.split("//").next().and_then(|code| code.split('#').next()).unwrap_or(line);
    code.split(|c: char| c.is_whitespace() || matches!(c, ';' | ')')).filter(|word| !word.is_empty())
}

fn is_indented(line: &str) -> bool {
    line.starts_with(char::is_whitespace)
}

fn ends_indented(entry: &str) -> bool {
    entry.trim_end().lines().skip(1).last().is_some_and(is_indented)
}

pub(crate) fn may_be_closed_later(entry: &str) -> bool {
    let entry = &entry.to_ascii_lowercase();
    let opened = entry.lines().filter(|line| matches!(words(line).next_back(), Some("do" | "then"))).count();
    let closed = entry.lines().flat_map(words).filter(|word| closing_word(word).is_some()).count();
    opened > closed || opened > 0 && ends_indented(entry)
}

/// Whether `line` is no part of an entry that waits.
pub(crate) fn begins_another(entry: &str, line: &str) -> bool {
    let Some(first) = words(line).next().filter(|_| !is_indented(line)) else { return false };
    let first = &first.to_ascii_lowercase();
    let goes_on = first == "else" || closing_word(first).is_some() && parse(line).is_err();
    let is_no_statement = || parse(line).is_err_and(|error| !error.is_incomplete());
    may_be_closed_later(entry) && !goes_on && (ends_indented(entry) || is_no_statement())
}
