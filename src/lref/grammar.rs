//! The parser that pest makes of `grammar.pest`, and the words that it reserves.

use super::ast::{BASES, Builtin};

#[derive(pest_derive::Parser)]
#[grammar = "source/spaces.pest"]
#[grammar = "source/tokens.pest"]
#[grammar = "lref/grammar.pest"]
pub(super) struct Grammar;

pub(crate) const KEYWORDS: [&str; 15] = [
    "let", "in", "if", "then", "else", "true", "false", "not", "fun", "rec", "and", "type", "case", "of",
    "forall",
];

pub(crate) fn is_reserved(word: &str) -> bool {
    word == "_"
        || KEYWORDS.contains(&word)
        || Builtin::named(word).is_some()
        || BASES.iter().any(|(_, name)| *name == word)
}
