//! Errors and warnings as text: the source line, a caret, and the mend.

use std::borrow::Cow;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, ErrorKind, Source, Span, bytes};

/// How many characters of a long line are kept on each side of the caret.
const CONTEXT: usize = 60;
const LONGEST_TEXT: usize = 2_000;

/// Renders an error of the given kind, or a warning when there is none.
pub(crate) fn render(
    kind: Option<ErrorKind>,
    diagnostic: &Diagnostic,
    source: Option<&Source>,
    styled: bool,
) -> String {
    let message = prose(&diagnostic.message);
    let mut group = Group::with_title(match kind {
        Some(ErrorKind::Io) => Level::ERROR.primary_title(message),
        Some(kind) => Level::ERROR.primary_title(message).id(kind.name()),
        None => Level::WARNING.primary_title(message),
    });
    let source = source.filter(|_| diagnostic.span != Span::NONE);
    if let Some(source) = source {
        let (line, column) = source.position(diagnostic.span.start);
        let name = printable(&source.part_at(diagnostic.span.start).name);
        group = group.element(Origin::path(name).line(line).char_column(column));
        group = group.elements(snippets(diagnostic, source));
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(prose(note)));
    let is_garbled =
        source.is_some_and(|it| it.is_legacy && !it.slice(it.line_around(diagnostic.span.start)).is_ascii());
    let guess =
        "this file is not UTF-8, so it was read as Windows-1252; if the line looks wrong, save it as UTF-8";
    let notes = notes.chain(is_garbled.then(|| Level::NOTE.message(guess)));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(prose(help)));
    let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(usize::from(u16::MAX)).render(&[group.elements(notes).elements(help)]);
    // A snippet's own header would give the column in the cut line, so it has none, and only its arrow is left.
    let is_bare_arrow = |line: &&str| {
        let mut pieces = line.split('\x1B');
        let unstyled =
            pieces.next().into_iter().chain(pieces.filter_map(|styled| Some(styled.split_once('m')?.1)));
        unstyled.collect::<String>().trim() == ":::"
    };
    text.lines().filter(|line| !is_bare_arrow(line)).collect::<Vec<_>>().join("\n")
}

type Mark<'d> = (Span, &'d str, AnnotationKind);

/// One snippet for each stretch of a line that is pointed at, in the order of the source.
fn snippets<'d>(diagnostic: &'d Diagnostic, source: &Source) -> Vec<Snippet<'d, Annotation<'d>>> {
    let primary = (diagnostic.span, diagnostic.label.as_str(), AnnotationKind::Primary);
    let related = diagnostic.related.iter().filter(|(span, _)| *span != Span::NONE);
    let related = related.map(|(span, label)| (*span, label.as_str(), AnnotationKind::Context));
    let mut stretches: Vec<(Span, Vec<Mark<'d>>)> = Vec::new();
    for mark in std::iter::once(primary).chain(related) {
        let start = mark.0.start;
        match stretches.iter_mut().find(|(shown, _)| (shown.start..=shown.end).contains(&start)) {
            Some((_, marks)) => marks.push(mark),
            None => stretches.push((stretch_around(source, start), vec![mark])),
        }
    }
    stretches.sort_by_key(|(shown, _)| shown.start);
    let snippet = |(shown, marks): (Span, Vec<Mark<'d>>)| {
        let line = source.line_around(shown.start);
        let before = if shown.start > line.start { "..." } else { "" };
        let after = if shown.end < line.end { "..." } else { "" };
        let offset = |at: u32| {
            let prefix = Span { end: at.min(shown.end), ..shown };
            before.len() + visible(source.slice(prefix)).len()
        };
        let annotations = marks.into_iter().map(|(span, label, kind)| {
            let label = Some(prose(label)).filter(|label| !label.is_empty());
            kind.span(offset(span.start)..offset(span.end)).label(label)
        });
        Snippet::source(format!("{before}{}{after}\n", visible(source.slice(shown))))
            .line_start(source.line_number(shown.start))
            .annotations(annotations)
    };
    stretches.into_iter().map(snippet).collect()
}

fn stretch_around(source: &Source, offset: u32) -> Span {
    let line = source.line_around(offset);
    let bytes = |chars: &mut dyn Iterator<Item = char>| -> u32 {
        chars.take(CONTEXT).map(|c| c.len_utf8() as u32).sum()
    };
    if source.slice(line).chars().nth(2 * CONTEXT).is_none() {
        return line;
    }
    Span {
        start: offset - bytes(&mut source.slice(Span { end: offset, ..line }).chars().rev()),
        end: offset + bytes(&mut source.slice(Span { start: offset, ..line }).chars()),
    }
}

fn visible(line: &str) -> String {
    printable(line).replace('\t', "    ")
}

fn prose(text: &str) -> String {
    printable(&shortened(text, LONGEST_TEXT)).into_owned()
}

/// A string as a program writes it.
pub(crate) fn quoted(text: &str) -> String {
    quoted_with(text, |byte| !(b' '..=b'~').contains(&byte))
}

/// A string as a value, which escapes only the bytes that a source file cannot hold as themselves.
pub(crate) fn quoted_value(text: &str) -> String {
    quoted_with(text, |byte| matches!(byte, 0 | b'\r' | 0x80..))
}

fn quoted_with(text: &str, is_escaped: fn(u8) -> bool) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match (c, bytes::of_character(c)) {
            ('\\' | '"', _) => quoted.extend(['\\', c]),
            ('\n', _) => quoted.push_str("\\n"),
            ('\t', _) => quoted.push_str("\\t"),
            (_, Some(byte)) if is_escaped(byte) => quoted.push_str(&format!("\\{byte:03}")),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// `1 input`, or `2,000 inputs`.
pub(crate) fn counted(count: u64, thing: &str) -> String {
    format!("{} {thing}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// With a comma after the thousands.
pub(crate) fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Names in backquotes, with commas and an "and". A long list is cut short.
pub(crate) fn listed(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const MOST_LISTED: usize = 20;
    let mut names = names.into_iter();
    let mut words: Vec<String> = names.by_ref().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    words.extend(Some(names.count()).filter(|more| *more > 0).map(|more| format!("{more} more")));
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// The text, cut with an ellipsis after `most` characters.
pub(crate) fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

/// The text with a picture in the place of each character that could command a terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let picture = |c: char| match c {
        '\n' | '\t' => c,
        '\0'..='\x1F' => char::from_u32(0x2400 + c as u32).unwrap_or(c),
        '\x7F' => '\u{2421}',
        '\u{80}'..='\u{9F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
        _ => c,
    };
    if text.chars().all(|c| picture(c) == c) { text.into() } else { text.chars().map(picture).collect() }
}
