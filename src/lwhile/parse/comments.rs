//! Syntax errors that come of comments: one that was not meant, one of another language, or one that is nested.

use super::phrases::{Mistake, Rule};
use crate::lwhile::words::KEYWORDS;
use crate::source::{Error, Span, hints};

const BRACKETS: [(&str, &str); 3] = [("/*", "*/"), ("(*", "*)"), ("{-", "-}")];

pub(super) fn cause(mistake: &Mistake<'_>) -> Option<Error> {
    let is_unclosed = |(opener, closer): &(&str, &str)| {
        mistake
            .rest()
            .strip_prefix(opener)
            .is_some_and(|rest| !rest.contains(closer) && !rest.starts_with('-'))
    };
    if let Some((_, closer)) = BRACKETS.iter().find(|brackets| is_unclosed(brackets)) {
        return Some(hints::unclosed_comment(mistake.at, closer));
    }
    let foreign = |span: Span| {
        Error::syntax(span, format!("`{}` does not start a comment", &mistake.text[span.range()]))
            .help("write `//` or `#`")
    };
    (BRACKETS.iter().find_map(|(opener, closer)| nested(mistake, opener, closer)))
        .or_else(|| meant_as_an_operator(mistake))
        .or_else(|| dashes(mistake).or_else(|| percent(mistake)).map(foreign))
}

/// The mistake lies between a comment that holds a second opener and a closer that nothing opens.
fn nested(mistake: &Mistake<'_>, opener: &str, closer: &str) -> Option<Error> {
    let text = mistake.text;
    let end = text[..mistake.at].rfind(closer)?;
    let start = text[..end].rfind(closer).map_or(0, |at| at + 2);
    let inner = start + text[start..end].match_indices(opener).nth(1)?.0;
    let outside = text[end + 2..].split_once(closer)?.0;
    (!outside.contains(opener)).then(|| {
        Error::syntax(Span::new(inner, inner + 2), "comments do not nest")
            .related(Span::new(end, end + 2), "this ends the outer comment too")
            .help("remove the inner comment's brackets, or begin each line with `//`")
    })
}

fn meant_as_an_operator(mistake: &Mistake<'_>) -> Option<Error> {
    let skipped = mistake.text[mistake.before[0].end as usize..mistake.at].trim_start_matches([' ', '\t']);
    let wanted = match mistake.rule {
        Rule::no_do => ["do", "{"],
        Rule::no_then => ["then", "{"],
        Rule::no_close_paren => [")"; 2],
        _ => return None,
    };
    let line = skipped.lines().next()?;
    let hides = |token: &&str| {
        line.split([' ', ';']).any(|word| word == *token || word.ends_with(')') && *token == ")")
    };
    let (sign, help) = match line.as_bytes() {
        [b'#', ..] => ("#", "for \"not equal\", write `!=`"),
        [b'/', b'/', ..] if wanted.iter().any(hides) => ("//", "to divide, write `/`"),
        _ => return None,
    };
    let at = mistake.at - skipped.len();
    let message = format!("`{sign}` starts a comment, so the rest of this line is not read");
    Some(Error::syntax(Span::new(at, at + sign.len()), message).help(help))
}

fn dashes(mistake: &Mistake<'_>) -> Option<Span> {
    let (text, after) = (mistake.text, mistake.before[0].end as usize);
    // The words of the comment may have been read as an expression, even into the next line.
    let from = text[..after].rfind('\n').map_or(0, |at| at + 1);
    let from = if mistake.found() == ":=" {
        text[..from.saturating_sub(1)].rfind('\n').map_or(0, |at| at + 1)
    } else {
        from
    };
    let read = &text[from..mistake.at + mistake.found().len()];
    let is_comment = |at: &usize| {
        let (before, after) = (&text[..*at], text[at + 2..].trim_start_matches('-'));
        let is_apart = before.is_empty() || before.ends_with(|c: char| c.is_whitespace() || c == ';');
        is_apart
            && (after.starts_with(char::is_whitespace)
                || after.split(['\n', ';', ')']).next().is_some_and(|rest| rest.trim().contains(' ')))
    };
    let code = read.split("//").next().unwrap_or(read);
    code.match_indices("--")
        .map(|(at, _)| from + at)
        .take(100)
        .find(is_comment)
        .map(|at| Span::new(at, at + 2))
}

/// One where a statement should begin, or one that prose follows, whose first word was read as an operand.
fn percent(mistake: &Mistake<'_>) -> Option<Span> {
    let (before, found) = (&mistake.text[..mistake.at], mistake.found());
    if found == "%" && (mistake.rule == Rule::no_statement || mistake.previous() == "%") {
        return Some(mistake.found_span());
    }
    let at = before.rfind('%').filter(|at| !before[*at..].contains('\n'))?;
    let is_prose = |word: &str| !word.is_empty() && word.chars().all(char::is_alphabetic);
    let begins_its_line = before[..at].trim_end_matches([' ', '\t']).ends_with('\n');
    let is_a_statement = KEYWORDS.contains(&found) || matches!(mistake.following(), ":=" | "=");
    let is_a_remark = mistake.rule == Rule::no_separator
        && is_prose(before[at + 1..].trim())
        && is_prose(found)
        && !is_a_statement;
    (begins_its_line || is_a_remark).then(|| Span::new(at, at + 1))
}
