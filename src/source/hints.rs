//! Explanations for the slips that beginners make in any language.

use pest::RuleType;

use super::syntax::Mistake;
use super::{Error, Span};

/// A mistake whose cause is the very character that stands there, whatever was expected.
pub(crate) fn stray_character<R: RuleType>(mistake: &Mistake<'_, R>) -> Option<Error> {
    let (found, span) = (mistake.rest().chars().next()?, mistake.found_span());
    let pasted = "word processors and slides put it in the place of";
    let ends_in_digit = mistake.previous().bytes().all(|byte| byte.is_ascii_digit())
        && mistake.before[0].end as usize == mistake.at
        && mistake.at > 0;
    let fraction = mistake.rest()[found.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count();
    Some(match found {
        '“' | '”' | '„' => Error::syntax(span, "this is a curly quote")
            .help(format!("{pasted} the straight quote `\"`; type that instead")),
        '‘' | '’' | '′' => Error::syntax(span, "this is a curly quote")
            .help(format!("{pasted} the straight `'`; type that instead")),
        '–' | '—' => Error::syntax(span, "this is a dash, not a minus sign")
            .help(format!("{pasted} `-`; type that instead")),
        '.' if ends_in_digit && fraction > 0 => {
            decimal_number(Span::new(mistake.before[0].start as usize, mistake.at + 1 + fraction))
        }
        _ if found.is_control()
            || matches!(found, '\u{AD}' | '\u{200E}'..='\u{200F}' | '\u{202A}'..='\u{202E}') =>
        {
            let message = format!("the invisible character U+{:04X} cannot stand here", found as u32);
            Error::syntax(span, message).help("delete it, or type the line again")
        }
        _ => return None,
    })
}

pub(crate) fn decimal_number(span: Span) -> Error {
    Error::syntax(span, "a number cannot have a decimal point")
        .help("all numbers are integers; count in smaller units, such as 314 hundredths for 3.14")
}

/// A keyword with capitals, at the mistake or shortly before it.
pub(crate) fn wrong_case<R: RuleType>(mistake: &Mistake<'_, R>, keywords: &[&str]) -> Option<Error> {
    let at = |span| wrong_case_at(mistake.text, span, keywords);
    at(mistake.before[0]).or_else(|| at(mistake.found_span()))
}

pub(crate) fn wrong_case_at(text: &str, span: Span, keywords: &[&str]) -> Option<Error> {
    let word = &text[span.range()];
    let keyword = miscased_keyword(word, keywords)?;
    let error = Error::syntax(span, format!("`{word}` is not a keyword"));
    Some(error.help(format!("keywords are lower case: write `{keyword}`")))
}

pub(crate) fn miscased_keyword<'k>(word: &str, keywords: &[&'k str]) -> Option<&'k str> {
    keywords.iter().copied().find(|keyword| *keyword != word && keyword.eq_ignore_ascii_case(word))
}

pub(crate) fn reserved_as_name(word: &str, span: Span) -> Error {
    Error::syntax(span, format!("`{word}` is a reserved word, and cannot be a name"))
        .help(format!("choose another name, such as `{word}_`"))
}

pub(crate) fn unclosed_comment(at: usize, closer: &str) -> Error {
    Error::syntax(Span::new(at, at + 2), "this comment is never closed")
        .incomplete_if(true)
        .label("opened here")
        .help(format!("end it with `{closer}`"))
}

/// `comment` is the text from its opener on.
pub(crate) fn unclosed_comment_of_while(comment: &str, span: Span) -> Error {
    let closers = [("(*", "*)"), ("{-", "-}")];
    let closer = closers.into_iter().find(|(opener, _)| comment.starts_with(opener));
    unclosed_comment(span.start as usize, closer.map_or("*/", |(_, closer)| closer))
}

pub(crate) fn unclosed_string(at: usize) -> Error {
    Error::syntax(Span::new(at, at + 1), "this string is never closed")
        .label("opened here")
        .help("end it with `\"` on the same line; write `\\n` for a line break")
}

pub(crate) fn chained_comparison(first: Span, second: Span) -> Error {
    Error::syntax(second, "comparisons cannot be chained")
        .related(first, "the first comparison")
        .help("join two comparisons with `&&`, as in `a < b && b < c`")
}

/// Offers the candidate that is nearest in spelling, if one is near enough to be a slip.
pub(crate) fn did_you_mean<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<String> {
    const LONGEST: usize = 100;
    let folded = Some(name).filter(|name| name.len() <= LONGEST)?.to_lowercase();
    let tolerance = (name.chars().count() / 3).min(3);
    let (_, nearest) = candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len() <= LONGEST)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()?;
    Some(format!("did you mean `{nearest}`?"))
}
