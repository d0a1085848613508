//! Programs that write their keywords in capitals.

use crate::lwhile::words::{KEYWORDS, OTHER_WORDS, STATEMENT_WORDS};

/// The text with those words in lower case, if it has any outside its strings. No byte moves.
pub(super) fn lowered(text: &str) -> Option<String> {
    let is_in_a_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'');
    let (mut lowered, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.chars().next() {
        let through = |closer: &str| rest[2..].find(closer).map_or(rest.len(), |at| at + 2 + closer.len());
        let length = match (first, rest.get(..2).unwrap_or_default()) {
            ('"', _) => string_length(rest),
            ('#', _) | (_, "//") => rest.find('\n').unwrap_or(rest.len()),
            (_, "/*") => through("*/"),
            (_, "(*") => through("*)"),
            (_, "{-") => through("-}"),
            _ if first.is_alphabetic() || first == '_' => {
                rest.find(|c| !is_in_a_name(c)).unwrap_or(rest.len())
            }
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        let mut words = KEYWORDS.iter().chain(&STATEMENT_WORDS).chain(&OTHER_WORDS);
        let is_in_capitals = token.bytes().all(|byte| byte.is_ascii_uppercase());
        lowered += is_in_capitals
            .then(|| words.find(|word| word.eq_ignore_ascii_case(token)))
            .flatten()
            .unwrap_or(&token);
    }
    (lowered != text).then_some(lowered)
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let mut ends = |c: char| {
        let ends = c == '\n' || c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    };
    text.find(&mut ends).map_or(text.len(), |at| at + 1)
}
