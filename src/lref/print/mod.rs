//! L_Ref as text that parses back to the same tree.

mod layout;
mod types;

use std::ops::Range;

use pretty::{Arena, Render, RenderAnnotated};

use self::layout::TermLayout;
use super::ast::{Expr, TypeExpr};
use crate::source::Span;

pub(crate) const DEFAULT_WIDTH: usize = 80;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// On one line, with the fewest parentheses.
    Line,
    /// For people to read, within a width.
    Page(usize),
    /// The same, with each step of a sequence on its own line.
    Steps(usize),
    /// The same, with as many steps on a line as fit.
    Dense(usize),
}

#[derive(Default)]
pub(crate) struct Printed {
    pub text: String,
    /// The bytes that each marked term became, outer terms first.
    pub marks: Vec<(Span, Range<usize>)>,
}

pub(crate) fn line(expr: &Expr) -> String {
    marked(expr, Style::Line, &|_| false).text
}

pub(crate) fn page(expr: &Expr, width: usize) -> String {
    marked(expr, Style::Page(width), &|_| false).text
}

pub(crate) fn marked(expr: &Expr, style: Style, is_marked: &dyn Fn(&Expr) -> bool) -> Printed {
    let arena = Arena::new();
    let doc = TermLayout::new(&arena, style, is_marked).program(expr);
    let mut sink = TextSink { printed: Printed::default(), open: Vec::new() };
    let width = match style {
        Style::Line => usize::MAX,
        Style::Page(width) | Style::Steps(width) | Style::Dense(width) => width,
    };
    doc.render_raw(width, &mut sink).expect("no layout can fail");
    sink.printed
}

pub(crate) fn type_expr(type_expr: &TypeExpr) -> String {
    types::layout(&Arena::new(), type_expr).pretty(usize::MAX).to_string()
}

struct TextSink {
    printed: Printed,
    open: Vec<usize>,
}

impl Render for TextSink {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        self.printed.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl RenderAnnotated<'_, Span> for TextSink {
    fn push_annotation(&mut self, span: &Span) -> Result<(), ()> {
        let at = self.printed.text.len();
        self.open.push(self.printed.marks.len());
        self.printed.marks.push((*span, at..at));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        let index = self.open.pop().ok_or(())?;
        self.printed.marks[index].1.end = self.printed.text.len();
        Ok(())
    }
}
