//! The parser that pest makes of `grammar.pest`, and the words that it reserves.

use super::ast::{BASES, BUILTINS};

#[derive(pest_derive::Parser)]
#[grammar = "source/spaces.pest"]
#[grammar = "source/tokens.pest"]
#[grammar = "lref/grammar.pest"]
pub(super) struct Grammar;

pub(crate) const KEYWORDS: [&str; 15] = [
    "let", "in", "if", "then", "else", "true", "false", "not", "fun", "rec", "and", "type", "case", "of",
    "forall",
];

pub(crate) fn keywords_and_builtins() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().chain(BUILTINS.map(|(_, name)| name))
}

pub(crate) fn is_reserved(word: &str) -> bool {
    word == "_"
        || keywords_and_builtins().any(|own| own == word)
        || BASES.iter().any(|(_, name)| *name == word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::grammar_words::in_rule;

    #[test]
    fn the_lists_agree_with_the_grammar() {
        let grammar = include_str!("grammar.pest");
        assert_eq!(in_rule(grammar, "reserved"), KEYWORDS.into());
        assert_eq!(in_rule(grammar, "builtin"), BUILTINS.map(|(_, name)| name).into());
        assert_eq!(in_rule(grammar, "base"), BASES.map(|(_, name)| name).into());
    }
}
