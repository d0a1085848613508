//! What stands to the right of a bar: a name, side conditions, or both.

use super::terms::sort_of_a_placeholder;
use crate::layout::{Token, TokenKind, bracketed, parted_by, span_of, tokens_within};
use crate::rules::term::Form;
use crate::rules::{Construct, Rule};
use crate::source::{Diagnostic, Error, Name, Result, Span, Warning, syntax};

const RELATIONS: [&str; 14] = ["=", "==", "!=", "≠", "<>", "<", "<=", "≤", ">", ">=", "≥", "∈", "∉", "¬"];

/// The name, which may be empty, and the tokens of each condition.
pub(super) fn read(text: &str, place: Span) -> Result<(Name, Vec<Vec<Token<'_>>>)> {
    // A name such as `Op(*)` has no tokens.
    let tokens = tokens_within(text, place).unwrap_or_default();
    let Some(start) = (0..tokens.len()).find(|&at| begins_a_condition(&tokens, at)) else {
        return Ok((name(&text[place.range()]), Vec::new()));
    };
    let (mut named, mut conditions) = tokens.split_at(start);
    if let Some(open) = conditions.iter().rposition(|it| matches!(it.text, "[" | "("))
        && start == 0
        && open > 0
        && !conditions[open - 1].touches(&conditions[open])
        && bracketed(&conditions[open..])
            .is_some_and(|(inside, rest)| rest.is_empty() && !inside.iter().any(is_an_operand))
    {
        (conditions, named) = conditions.split_at(open);
    }
    if let Some((inside, [])) = bracketed(conditions) {
        conditions = inside;
    }
    let conditions = &conditions[usize::from(conditions.first().is_some_and(is_an_introduction))..];
    if conditions.is_empty() {
        return Err(Error::syntax(tokens[start].span, "a side condition must follow this word"));
    }
    if let Some(word) = named.last().filter(|it| it.text == "unless") {
        return Err(Error::syntax(word.span, "`unless` is not read").help("write `if not (…)`"));
    }
    let name = name(text.get(span_of(named).range()).unwrap_or_default().trim_end_matches([',', ':']));
    // The comma of `σ, b ⇓ true` parts nothing.
    let separators: &[&str] = if conditions.iter().any(Token::is_arrow) { &[] } else { &[","] };
    Ok((name, parted_by(conditions, separators).into_iter().map(<[_]>::to_vec).collect()))
}

fn name(written: &str) -> Name {
    let written = written.trim();
    let inside = |[open, close]: [char; 2]| written.strip_prefix(open)?.strip_suffix(close);
    syntax::normalized(inside(['[', ']']).or(inside(['(', ')'])).unwrap_or(written))
}

/// For a name that may be meant as a condition in words, such as `otherwise` or `n is zero`.
pub(super) fn doubt(name: &str, place: Span) -> Option<Warning> {
    let words: Vec<&str> = name.split([' ', '(', ')', ',']).filter(|word| !word.is_empty()).collect();
    let is_of_a_condition = |word: &&str| {
        word.eq_ignore_ascii_case("otherwise")
            || words.len() > 1 && (*word == "is" || sort_of_a_placeholder(word).is_some())
    };
    let message = format!("`{name}` is read as a name, so it does not limit when the rule applies");
    let help = vec!["write a side condition in symbols, as in `if σ(x) ≤ 0`".to_owned()];
    let diagnostic = Diagnostic { help, ..Diagnostic::new(place, message) };
    words.iter().any(is_of_a_condition).then_some(Warning { kind: "name", diagnostic })
}

fn is_an_introduction(token: &Token<'_>) -> bool {
    matches!(token.text, "if" | "where" | "when" | "provided")
}

fn is_an_operand(token: &Token<'_>) -> bool {
    token.is_word() && sort_of_a_placeholder(token.text).is_some()
}

/// `if true`, `If-True` and `Op<` are names. A condition has a relation between two things, or `if` and a placeholder.
fn begins_a_condition(tokens: &[Token<'_>], at: usize) -> bool {
    let rest = &tokens[at..];
    let first = rest.iter().position(|it| !matches!(it.text, "(" | "[")).unwrap_or(0);
    let (word, after) = (&rest[first], &rest[first + 1..]);
    let is_a_relation = |it: &Token<'_>| RELATIONS.contains(&it.text) || it.is_arrow() || it.text == "not";
    let has_a_relation = rest.windows(2).any(|it| is_a_relation(&it[0]) && it[1].opens() >= 0);
    let begins_an_operand = is_an_operand(word)
        || word.kind == TokenKind::Literal
        || matches!(word.text, "⟦" | "⟨" | "¬")
        || word.text == "not" && after.first().is_some_and(is_an_operand)
        || matches!(word.text, "A" | "B") && after.first().is_some_and(|it| matches!(it.text, "[" | "⟦"));
    let is_introduced = is_an_introduction(word) && after.first().is_none_or(|next| !word.touches(next));
    (at == 0 || !tokens[at - 1].touches(&tokens[at]))
        && match is_introduced {
            true => has_a_relation || at > 0 || after.iter().any(is_an_operand),
            false => begins_an_operand && has_a_relation,
        }
}

/// For a rule that has no name: the first word of its construct, and a number.
pub(super) fn made_up(constructs: &[Construct], rule: &Rule, earlier: &[(Rule, Span)]) -> Name {
    let word = match rule.conclusion.goal.term.form() {
        Some(Form::Own(number)) => constructs[usize::from(number)]
            .wording
            .words()
            .find(|it| it.is_ascii() && it.starts_with(char::is_alphabetic)),
        _ => None,
    };
    let stem = word.map_or("Own".to_owned(), |word| word[..1].to_uppercase() + &word[1..]);
    let mut names = (1..).map(|number| Name::from(format!("{stem}-{number}")));
    names.find(|name| earlier.iter().all(|(other, _)| other.name != *name)).unwrap_or_default()
}
