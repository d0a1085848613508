//! Each statement beside what it became.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::lref::ast::Expr as Term;
use crate::lref::print::{self, Printed, Style};
use crate::lwhile::ast::{Program, Stmt, StmtKind};
use crate::lwhile::print::WhilePrinter;
use crate::source::limits::deep;
use crate::source::{Source, Span};

/// A longer statement gets a line to itself, so that it does not push the translation aside.
const WIDEST_COLUMN: usize = 44;
const MOST_INDENTS: usize = 12;

/// The translation with one step a line, and a mark on each term that stands for some source.
fn marked(term: &Term, width: usize) -> Printed {
    print::marked(term, Style::Steps(width), &|term| term.span != Span::NONE)
}

/// A line of the program and a line of its translation. Either may be empty.
pub(crate) type Row = (String, String);

pub(crate) fn statements(program: &Program, term: &Term, width: usize) -> Vec<Row> {
    let printed = marked(term, width);
    let mut rows =
        Rows { printer: WhilePrinter::of(program), lines: lines_of_marks(&printed), left: BTreeMap::new() };
    rows.statement(&program.body, 0, "");
    paired(rows.left, &printed.text)
}

/// For a language whose translation keeps its order: each line of the source beside where it begins.
pub(crate) fn source_lines(source: &Source, term: &Term, width: usize) -> Vec<Row> {
    let printed = marked(term, width);
    let mut first = BTreeMap::new();
    for (span, lines) in lines_of_marks(&printed) {
        let line = source.line_around(span.start);
        let row = first.entry((line.start, line.end)).or_insert(lines[0]);
        *row = lines[0].min(*row);
    }
    let (mut left, mut row, mut start) = (BTreeMap::<usize, Vec<String>>::new(), 0, 0);
    for line in source.text().split('\n') {
        let end = start + line.len() as u32;
        row = first.get(&(start, end)).map_or(row, |&own| own.max(row));
        if !line.trim().is_empty() {
            left.entry(row).or_default().push(line.replace('\t', "    "));
        }
        start = end + 1;
    }
    paired(left, &printed.text)
}

/// For each span, the lines on which the terms that stand for it begin.
fn lines_of_marks(printed: &Printed) -> FxHashMap<Span, Vec<usize>> {
    let breaks: Vec<usize> = printed.text.match_indices('\n').map(|(at, _)| at).collect();
    let mut lines = FxHashMap::<Span, Vec<usize>>::default();
    for (span, range) in &printed.marks {
        lines.entry(*span).or_default().push(breaks.partition_point(|&at| at < range.start));
    }
    lines
}

struct Rows<'p> {
    printer: WhilePrinter<'p>,
    lines: FxHashMap<Span, Vec<usize>>,
    left: BTreeMap<usize, Vec<String>>,
}

impl Rows<'_> {
    fn put(&mut self, span: Span, depth: usize, text: String) {
        let last = self.left.last_key_value().map_or(0, |(line, _)| *line);
        let line = self.lines.get(&span).map_or(last, |lines| lines[0].max(last));
        match self.left.entry(line).or_default().as_mut_slice() {
            [.., earlier] => earlier.extend([" ", &text]),
            [] => self.left.entry(line).or_default().push("  ".repeat(depth.min(MOST_INDENTS)) + &text),
        }
    }

    fn statement(&mut self, stmt: &Stmt, depth: usize, prefix: &str) {
        if let StmtKind::Block(statements) = &stmt.kind {
            return statements.iter().for_each(|stmt| deep(|| self.statement(stmt, depth, "")));
        }
        self.put(first_span(stmt), depth, format!("{prefix}{}", self.printer.head(stmt)));
        let mut bodies = stmt.children();
        if let Some(body) = bodies.next() {
            deep(|| self.statement(body, depth + 1, ""));
        }
        if let Some(otherwise) = bodies.next() {
            deep(|| self.otherwise(otherwise, depth));
        }
        if let Some(parts) = stmt.as_loop().filter(|parts| parts.is_body_first) {
            self.put(parts.test.span, depth, format!("while {}", self.printer.expression(parts.test)));
        }
    }

    fn otherwise(&mut self, branch: &Stmt, depth: usize) {
        if matches!(branch.kind, StmtKind::If(..)) || branch.simple_rule().is_some() {
            self.statement(branch, depth, "else ");
        } else {
            self.put_above(branch, depth, "else");
            self.statement(branch, depth + 1, "");
        }
    }

    /// On the line before the one where a statement begins.
    fn put_above(&mut self, stmt: &Stmt, depth: usize, text: &str) {
        let above = self.lines.get(&first_span(stmt)).map(|lines| vec![lines[0].saturating_sub(1)]);
        self.lines.insert(Span::NONE, above.unwrap_or_else(|| vec![0]));
        self.put(Span::NONE, depth, text.to_owned());
    }
}

/// Of the statement with which the translation of this one begins.
fn first_span(stmt: &Stmt) -> Span {
    let first = stmt.walk().find(|first| !matches!(first.kind, StmtKind::Block(_) | StmtKind::For(_)));
    first.unwrap_or(stmt).span
}

fn paired(mut left: BTreeMap<usize, Vec<String>>, right: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    for (line, translated) in right.lines().enumerate() {
        let mut texts = left.remove(&line).unwrap_or_default().into_iter();
        rows.push((texts.next().unwrap_or_default(), translated.to_owned()));
        rows.extend(texts.map(|text| (text, String::new())));
    }
    rows
}

pub(crate) fn columns(rows: &[Row]) -> String {
    let widths = rows.iter().map(|(left, _)| left.width());
    let column = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    let mut page = String::new();
    let mut write = |left: &str, right: &str| {
        let padding = " ".repeat(column.saturating_sub(left.width()));
        page.extend([format!("{left}{padding} │ {right}").trim_end(), "\n"]);
    };
    for (left, right) in rows {
        if left.width() > column && !right.is_empty() {
            write(left, "");
            write("", right);
        } else {
            write(left, right);
        }
    }
    page
}
