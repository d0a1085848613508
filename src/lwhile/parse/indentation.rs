//! Indentation that suggests another program than the one that is read.

use unicode_width::UnicodeWidthChar;

use crate::source::{Diagnostic, Span};

/// Editors differ on these, so a line counts as deeper only if it is so for all of them.
const TAB_WIDTHS: [usize; 3] = [2, 4, 8];
/// Nobody lays out a longer line by eye, and looking further back would take quadratic time.
const LONGEST_LINE: usize = 1_000;

/// A loop or an `if` whose last body has no braces and no closing word, and so is one statement.
#[derive(Clone, Copy)]
pub(super) struct Unbraced {
    pub keyword: Span,
    pub body: Span,
    /// Whether that one statement ends in a block of its own.
    pub ends_in_block: bool,
}

/// What stands before a place on its line.
#[derive(Clone, Copy)]
struct Margin<'t>(&'t str);

impl<'t> Margin<'t> {
    fn before(text: &'t str, place: Span) -> Option<Margin<'t>> {
        let from = text.floor_char_boundary((place.start as usize).saturating_sub(LONGEST_LINE));
        let window = &text[from..place.start as usize];
        window.rsplit_once('\n').map(|(_, line)| line).or((from == 0).then_some(window)).map(Margin)
    }

    /// The same, if that is only white space.
    fn indenting(text: &'t str, place: Span) -> Option<Margin<'t>> {
        Margin::before(text, place).filter(|margin| margin.indent().0.len() == margin.0.len())
    }

    fn indent(self) -> Margin<'t> {
        let rest = self.0.trim_start_matches(|c: char| c.is_whitespace() || c.width() == Some(0));
        Margin(&self.0[..self.0.len() - rest.len()])
    }

    fn is_wider_than(self, other: Margin<'_>) -> bool {
        let width = |margin: Margin<'_>, tab: usize| {
            let advance = |at: usize, c: char| {
                if c == '\t' { at / tab * tab + tab } else { at + c.width().unwrap_or(0) }
            };
            margin.0.chars().fold(0, advance)
        };
        TAB_WIDTHS.iter().all(|tab| width(self, *tab) > width(other, *tab))
    }
}

/// The statement at `next` follows an unbraced body, and is laid out as a part of it. Also says whether
/// that is plain to see, which it is not under a keyword in the middle of a line.
pub(super) fn misplaced_statement(text: &str, before: Unbraced, next: Span) -> Option<(Diagnostic, bool)> {
    let (keyword, body) = (Margin::before(text, before.keyword)?, Margin::indenting(text, before.body));
    let looks_inside = match Margin::indenting(text, next) {
        Some(own) if before.ends_in_block => {
            own.is_wider_than(keyword) && body.is_some_and(|body| body.0 == own.0)
        }
        Some(own) => own.is_wider_than(keyword),
        None => {
            !before.ends_in_block
                && body?.is_wider_than(keyword.indent())
                && !text[before.body.start as usize..next.start as usize].contains('\n')
        }
    };
    let may_look_inside = Margin::indenting(text, next)
        .is_some_and(|own| body.is_some_and(|body| body.0 == own.0) && own.is_wider_than(keyword.indent()));
    let word = &text[before.keyword.range()];
    let (what, closer) = if word == "if" { ("branch", "fi") } else { ("loop", "od") };
    (looks_inside || may_look_inside).then(|| Diagnostic {
        label: format!("this runs after the `{word}`"),
        related: vec![(before.body, format!("only this is in the {what}"))],
        help: vec![format!(
            "put braces around the statements that belong together, as in `{{ a; b }}`, or end the `{word}` with `{closer}`"
        )],
        ..Diagnostic::new(next, format!("this statement is indented as if it were in the {what}, but it is not"))
    }).map(|diagnostic| (diagnostic, looks_inside))
}

/// Whether the `else` or the closing word at `end` stands to the left of the line that it belongs to.
pub(super) fn is_outdented(text: &str, keyword: Span, end: Span) -> bool {
    let margins = Margin::before(text, keyword).zip(Margin::indenting(text, end));
    margins.is_some_and(|(keyword, end)| keyword.indent().is_wider_than(end))
}

pub(super) fn misplaced_else(keyword: Span, otherwise: Span) -> Diagnostic {
    Diagnostic {
        related: vec![(keyword, "it belongs to this `if`, the nearest one".to_owned())],
        help: vec!["put braces around the inner `if`, or indent the `else` to match it".to_owned()],
        ..Diagnostic::new(otherwise, "this `else` is indented as if it belonged to an outer `if`")
    }
}

pub(super) fn block_for_else(head: Span, brace: Span) -> Diagnostic {
    Diagnostic {
        label: "this block runs whatever the test gives".to_owned(),
        related: vec![(head, "this `if` has no `else`".to_owned())],
        help: vec!["write `else` before the block; if it should always run, leave out its braces".to_owned()],
        ..Diagnostic::new(brace, "this block follows an `if`, but is no branch of it")
    }
}
