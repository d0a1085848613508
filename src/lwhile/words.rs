//! The words of L_While.

/// No variable may have one of these for its name.
pub(crate) const KEYWORDS: [&str; 10] =
    ["skip", "if", "then", "else", "while", "do", "for", "true", "false", "not"];

/// Words that are not reserved, but have a meaning at the start of a statement. Those that close one stand together.
pub(crate) const STATEMENT_WORDS: [&str; 18] = [
    "begin", "end", "od", "done", "fi", "endwhile", "endfor", "endif", "print", "write", "output", "read",
    "input", "assert", "assume", "int", "bool", "var",
];

/// Words that are not reserved, but have a meaning after an expression or a name.
pub(crate) const OTHER_WORDS: [&str; 4] = ["and", "or", "in", "to"];

/// The same word, if it closes a statement.
pub(crate) fn closing_word(word: &str) -> Option<&'static str> {
    STATEMENT_WORDS[1..8].iter().copied().find(|own| *own == word)
}

pub(crate) fn all() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().chain(STATEMENT_WORDS).chain(OTHER_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::grammar_words::{in_rule, in_text};

    const GRAMMAR: &str = include_str!("grammar.pest");

    #[test]
    fn the_lists_agree_with_the_grammar() {
        assert_eq!(in_rule(GRAMMAR, "reserved"), KEYWORDS.into());
        assert_eq!(in_rule(GRAMMAR, "closing_word"), all().filter_map(closing_word).collect());
        assert_eq!(in_text(GRAMMAR), all().collect());
    }
}
