//! Syntax errors in the EOPL languages.

use super::foreign::{advice_before, from_an_exercise};
use super::grammar::Rule;
use crate::notations::Notation;
use crate::source::{Error, hints, syntax};

pub(crate) const KEYWORDS: [&str; 9] = ["let", "letrec", "in", "if", "then", "else", "proc", "begin", "end"];

/// Each mark, with what was expected there.
const EXPECTED: [(Rule, &str); 11] = [
    (Rule::no_expression, "an expression"),
    (Rule::no_name, "a name"),
    (Rule::no_open, "`(`"),
    (Rule::no_close, "`)`"),
    (Rule::no_comma, "`,`"),
    (Rule::no_equals, "`=`"),
    (Rule::no_in, "`in`"),
    (Rule::no_then, "`then`"),
    (Rule::no_else, "`else`"),
    (Rule::no_kw_end, "`;` or `end`"),
    (Rule::no_end, "the end of the program"),
];

pub(super) fn is_mistake(rule: Rule, _previous: &str) -> bool {
    EXPECTED.iter().any(|(mark, _)| *mark == rule)
}

pub(super) fn explain(mistake: &syntax::Mistake<'_, Rule>, notation: Notation) -> Error {
    if let Some(error) = hints::stray_character(mistake).or_else(|| hints::wrong_case(mistake, &KEYWORDS)) {
        return error;
    }
    let (previous, found, opener) = (mistake.previous(), mistake.found(), mistake.opener());
    let what = EXPECTED.iter().find(|(mark, _)| *mark == mistake.rule).map_or("", |(_, what)| what);
    let error = match mistake.rule {
        Rule::no_name if KEYWORDS.contains(&found) => {
            return hints::reserved_as_name(found, mistake.found_span());
        }
        Rule::no_close => {
            let start = opener.start as usize;
            mistake.unclosed(mistake.token_at(start + mistake.text[start..].find('(').unwrap_or(0)), ")")
        }
        Rule::no_kw_end if found.is_empty() => mistake.unclosed(opener, "end"),
        Rule::no_in | Rule::no_then | Rule::no_else | Rule::no_kw_end => {
            mistake.expected(what).related(opener, format!("for this `{}`", &mistake.text[opener.range()]))
        }
        _ => mistake.expected(what),
    };
    let is_in_call = mistake.inside.iter().rev().take(2).any(|(rule, _)| *rule == Rule::call);
    let is_in = |rules: &[Rule]| mistake.inside.last().is_some_and(|(rule, _)| rules.contains(rule));
    if let Some(advice) = advice_before(&mistake.text[..mistake.at + found.len()], notation) {
        return error.help(advice);
    }
    let lacks_close = mistake.rule == Rule::no_close && !found.is_empty();
    let help = match (previous, found) {
        (_, "{") => from_an_exercise("statements (`{ ... }`)"),
        _ if mistake.rule == Rule::no_in && mistake.following() == "=" => {
            from_an_exercise("several bindings in one `let`") + "; give each its own `let`"
        }
        _ if lacks_close && is_in(&[Rule::proc, Rule::definition]) && found != "=" => {
            from_an_exercise("procedures with several parameters")
                + "; nest them, as in `proc (x) proc (y) e`"
        }
        (_, "+" | "*" | "/") => "the only arithmetic is `-(a, b)`; add with `-(a, -(0, b))`".to_owned(),
        (_, "-") | ("-", _) => "subtraction is written `-(a, b)`".to_owned(),
        (_, "(") if !is_in_call => "a call is written `(f x)`".to_owned(),
        (_, ";") => "a sequence is written `begin a; b end`".to_owned(),
        _ if lacks_close && is_in(&[Rule::call]) && !KEYWORDS[2..].contains(&found) => {
            from_an_exercise("calls with several operands") + "; nest them, as in `((f x) y)`"
        }
        _ if is_in_call && !found.is_empty() => {
            "parentheses make a call of one procedure on one operand: `(f x)`".to_owned()
        }
        _ => return error,
    };
    error.help(help)
}
