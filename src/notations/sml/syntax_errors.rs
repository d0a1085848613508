//! Syntax errors in Standard ML, and the names of what lies outside the fragment.

use super::grammar::Rule;
use crate::source::{Error, Span, hints, syntax};

pub(crate) const KEYWORDS: [&str; 28] = [
    "val",
    "fun",
    "and",
    "open",
    "andalso",
    "orelse",
    "if",
    "then",
    "else",
    "while",
    "do",
    "fn",
    "case",
    "of",
    "op",
    "let",
    "in",
    "end",
    "datatype",
    "type",
    "exception",
    "local",
    "raise",
    "handle",
    "rec",
    "as",
    "infix",
    "infixr",
];

/// Each mark, with what was expected there.
const EXPECTED: [(Rule, &str); 21] = [
    (Rule::no_expression, "an expression"),
    (Rule::no_pattern, "a pattern"),
    (Rule::no_type, "a type"),
    (Rule::no_name, "a name"),
    (Rule::no_label, "a label, such as `size` or `1`"),
    (Rule::no_colon, "`:`"),
    (Rule::no_bracket, "`]`"),
    (Rule::no_brace, "`}`"),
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
const OUTSIDE: [(&str, &str); 6] = [
    ("modules", "structure signature functor struct sig include sharing eqtype where :>"),
    ("abstract types", "abstype"),
    ("real numbers", "/ real floor ceil round trunc Real Math"),
    ("words", "word Word"),
    ("files and input", "use TextIO BinIO OS"),
    ("copies of a datatype", "datatype"),
];

pub(super) fn outside(construct: &str, shown: &str, span: Span) -> Error {
    let message =
        format!("{construct} (`{shown}`) are outside the fragment of Standard ML that is supported");
    Error::syntax(span, message).note(
        "the fragment is the core language without reals and words, and has a part of the Basis Library",
    )
}

/// The error for a word that Standard ML has and the fragment lacks.
pub(super) fn foreign(word: &str, span: Span) -> Option<Error> {
    let first = word.split('.').next().unwrap_or(word);
    match OUTSIDE.iter().find(|(_, words)| words.split(' ').any(|own| own == first)) {
        Some((construct, _)) => Some(outside(construct, word, span)),
        None => word.contains('.').then(|| lacking(word, span)),
    }
}

pub(super) fn lacking(name: &str, span: Span) -> Error {
    outside("other parts of the Basis Library, and modules", name, span)
}

pub(super) fn is_mistake(rule: Rule, _previous: &str) -> bool {
    EXPECTED.iter().any(|(mark, _)| *mark == rule)
}

pub(super) fn explain(mistake: &syntax::Mistake<'_, Rule>) -> Error {
    let (found, span, opener) = (mistake.found(), mistake.found_span(), mistake.opener());
    let what = EXPECTED.iter().find(|(mark, _)| *mark == mistake.rule).map_or("", |(_, what)| what);
    let may_be_foreign = found != "." && (found != "datatype" || mistake.previous() == "=");
    let unfinished =
        || mistake.expected(what).related(opener, format!("for this `{}`", &mistake.text[opener.range()]));
    match mistake.rule {
        Rule::unclosed_comment => hints::unclosed_comment(mistake.at, "*)"),
        Rule::unclosed_string => hints::unclosed_string(mistake.at),
        Rule::other_constant => {
            let ends_it = |c: char| c.is_whitespace() || ";,)".contains(c);
            let constant = mistake.rest().split(ends_it).next().unwrap_or(found);
            let construct = if found.starts_with("0w") { "words" } else { "real numbers" };
            outside(construct, constant, Span::new(mistake.at, mistake.at + constant.len()))
        }
        _ if let Some(error) = hints::stray_character(mistake) => error,
        _ if may_be_foreign && let Some(error) = foreign(found, span) => error,
        _ if let Some(error) = hints::wrong_case(mistake, &KEYWORDS) => error,
        Rule::no_pattern | Rule::no_name if KEYWORDS.contains(&found) => hints::reserved_as_name(found, span),
        _ if matches!(found, "if" | "fn" | "case" | "while" | "raise") && mistake.previous() != ";" => {
            mistake.expected(what).help(format!(
                "as an operand, `{found} ...` needs parentheses; as a new phrase, it needs a `;` before it"
            ))
        }
        Rule::no_close => mistake.unclosed(opener, ")"),
        Rule::no_bracket => mistake.unclosed(opener, "]"),
        Rule::no_brace => mistake.unclosed(opener, "}"),
        Rule::no_kw_end if found.is_empty() => mistake.unclosed(opener, "end"),
        Rule::no_else => unfinished().help("every `if` has an `else`; write `else ()` to do nothing"),
        Rule::no_then | Rule::no_do | Rule::no_of | Rule::no_in | Rule::no_kw_end => unfinished(),
        _ => mistake.expected(what),
    }
}
