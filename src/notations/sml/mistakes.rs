//! Syntax errors in Standard ML, and the names of what lies outside the fragment.

use super::grammar::Rule;
use crate::source::{Error, Span, hints, syntax};

const KEYWORDS: [&str; 18] = [
    "val", "fun", "and", "open", "andalso", "orelse", "if", "then", "else", "while", "do", "fn", "case",
    "of", "op", "let", "in", "end",
];

/// Each mark, with what was expected there.
const EXPECTED: [(Rule, &str); 19] = [
    (Rule::no_expression, "an expression"),
    (Rule::no_pattern, "a pattern"),
    (Rule::no_parameter, "a parameter"),
    (Rule::no_type, "a type"),
    (Rule::no_name, "a name"),
    (Rule::no_position, "a position, as in `#1`"),
    (Rule::no_equals, "`=`"),
    (Rule::no_fat_arrow, "`=>`"),
    (Rule::no_close, "`)`"),
    (Rule::no_then, "`then`"),
    (Rule::no_else, "`else`"),
    (Rule::no_do, "`do`"),
    (Rule::no_of, "`of`"),
    (Rule::no_in, "a declaration or `in`"),
    (Rule::no_kw_end, "`end`"),
    (Rule::no_end, "`;`"),
    (Rule::other_constant, ""),
    (Rule::unclosed_string, ""),
    (Rule::unclosed_comment, ""),
];

/// Each construct, with the words and the symbols that give it away.
const OUTSIDE: [(&str, &[&str]); 14] = [
    (
        "lists",
        &[
            "[", "]", "::", "@", "nil", "list", "hd", "tl", "null", "map", "rev", "foldl", "foldr", "app",
            "length",
        ],
    ),
    ("datatypes", &["datatype", "abstype", "withtype"]),
    (
        "options and other datatypes",
        &["SOME", "NONE", "option", "valOf", "isSome", "getOpt", "LESS", "EQUAL", "GREATER", "order"],
    ),
    ("exception handlers", &["handle"]),
    (
        "exceptions",
        &[
            "raise",
            "exception",
            "exn",
            "Fail",
            "Div",
            "Match",
            "Bind",
            "Size",
            "Subscript",
            "Overflow",
            "Empty",
        ],
    ),
    ("modules", &["structure", "signature", "functor", "struct", "sig", "include", "sharing", ":>"]),
    ("records", &["{", "}"]),
    ("type declarations", &["type", "eqtype"]),
    ("`local` declarations", &["local"]),
    ("fixity declarations", &["infix", "infixr", "nonfix"]),
    ("`val rec` declarations", &["rec"]),
    ("layered patterns", &["as"]),
    (
        "reals and characters",
        &["/", "real", "floor", "ceil", "round", "trunc", "char", "ord", "chr", "str", "explode", "implode"],
    ),
    (
        "other parts of the Basis Library",
        &["o", "before", "print", "abs", "concat", "substring", "vector", "word", "use"],
    ),
];

pub(super) fn outside(construct: &str, shown: &str, span: Span) -> Error {
    Error::syntax(
        span,
        format!("{construct} (`{shown}`) are outside the fragment of Standard ML that is supported"),
    )
    .note("the fragment has integers, booleans, strings, tuples, functions, references and arrays")
}

/// The error for a word that Standard ML has and the fragment lacks.
pub(super) fn foreign(word: &str, span: Span) -> Option<Error> {
    let listed = OUTSIDE.iter().find(|(_, words)| words.contains(&word)).map(|(construct, _)| *construct);
    let qualified = word.contains('.').then_some("other parts of the Basis Library, and modules");
    Some(outside(listed.or(qualified)?, word, span))
}

/// A pattern must not take one of these for a variable.
pub(super) fn is_foreign_constructor(name: &str) -> bool {
    (name == "nil" || name.starts_with(char::is_uppercase))
        && OUTSIDE.iter().any(|(_, words)| words.contains(&name))
}

pub(super) fn is_mistake(rule: Rule, _previous: &str) -> bool {
    EXPECTED.iter().any(|(mark, _)| *mark == rule)
}

pub(super) fn explain(mistake: &syntax::Mistake<'_, Rule>) -> Error {
    let (found, span, opener) = (mistake.found(), mistake.found_span(), mistake.opener());
    let what = EXPECTED.iter().find(|(mark, _)| *mark == mistake.rule).map_or("", |(_, what)| what);
    let is_word = found.starts_with(char::is_alphabetic);
    match mistake.rule {
        Rule::unclosed_comment => hints::unclosed_comment(mistake.at, "*)"),
        Rule::unclosed_string => hints::unclosed_string(mistake.at),
        Rule::other_constant => {
            let constant = mistake
                .rest()
                .split(|c: char| c.is_whitespace() || ";,)".contains(c))
                .next()
                .unwrap_or(found);
            let construct = if found == "#" {
                "characters"
            } else if found.starts_with("0w") {
                "words"
            } else {
                "real numbers"
            };
            outside(construct, constant, Span::new(mistake.at, mistake.at + constant.len()))
        }
        _ if let Some(error) =
            hints::stray_character(mistake).or_else(|| foreign(found, span).filter(|_| found != ".")) =>
        {
            error
        }
        _ if let Some(error) = hints::wrong_case(mistake, &KEYWORDS) => error,
        Rule::no_position if is_word => outside("records", &format!("#{found}"), span),
        Rule::no_pattern | Rule::no_name if found == "op" => {
            outside("new meanings for operators", "op", span)
        }
        Rule::no_pattern | Rule::no_name if KEYWORDS.contains(&found) => hints::reserved_as_name(found, span),
        _ if matches!(found, "if" | "fn" | "case" | "while") && mistake.previous() != ";" => {
            mistake.expected(what).help(format!(
                "as an operand, `{found} ...` needs parentheses; as a new phrase, it needs a `;` before it"
            ))
        }
        Rule::no_close => mistake.unclosed(opener, ")"),
        Rule::no_kw_end if found.is_empty() => mistake.unclosed(opener, "end"),
        Rule::no_then | Rule::no_else | Rule::no_do | Rule::no_of | Rule::no_in | Rule::no_kw_end => {
            let error = mistake
                .expected(what)
                .related(opener, format!("for this `{}`", &mistake.text[opener.range()]));
            error.maybe_help(
                (mistake.rule == Rule::no_else)
                    .then(|| "every `if` has an `else`; write `else ()` to do nothing".to_owned()),
            )
        }
        Rule::no_parameter => mistake
            .expected(what)
            .help("a function without parameters takes `()`; a value is declared with `val`"),
        _ => mistake.expected(what),
    }
}
