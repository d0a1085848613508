//! What in an L_While program is legal, but probably not meant.

use unicode_width::UnicodeWidthChar;

use super::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use super::eval::advice_on_unset;
use super::flow::{Flow, Kinds};
use super::state::Start;
use crate::source::limits::deep;
use crate::source::{Diagnostic, Source, Span};

/// More would bury the first.
const MOST_WARNINGS: usize = 100;

pub(crate) struct Warning {
    /// As it stands in JSON output.
    pub kind: &'static str,
    pub diagnostic: Diagnostic,
}

/// Every warning, in the order of the source.
pub(crate) fn all(program: &Program, source: &Source, flow: &Flow, start: &Start) -> Vec<Warning> {
    let mut operands = Operands {
        program,
        flow,
        unset_is_zero: start.unset_is_zero,
        is_reported: vec![false; program.names.len()],
        warnings: indentation(program, source),
    };
    operands.statement(&program.body);
    operands.warnings.sort_by_key(|warning| warning.diagnostic.span.start);
    operands.warnings
}

/// Statements that are laid out as if they were in a body without braces, which holds only one.
pub(crate) fn indentation(program: &Program, source: &Source) -> Vec<Warning> {
    let (mut warnings, mut pending) = (Vec::new(), vec![&program.body]);
    while let Some(stmt) = pending.pop() {
        pending.extend(stmt.children());
        if let StmtKind::Block(statements) = &stmt.kind {
            let misled = statements.windows(2).filter_map(|two| misleading(source, &two[0], &two[1]));
            warnings.extend(misled.take(MOST_WARNINGS.saturating_sub(warnings.len())));
        }
    }
    warnings.sort_by_key(|warning| warning.diagnostic.span.start);
    warnings
}

fn misleading(source: &Source, stmt: &Stmt, next: &Stmt) -> Option<Warning> {
    let (what, keyword) = match stmt.kind {
        StmtKind::If(..) => ("branch", "if"),
        StmtKind::While(..) => ("loop", "while"),
        StmtKind::For(_) => ("loop", "for"),
        _ => return None,
    };
    let body = stmt.children().last()?;
    let (outer, _) = indent(source, stmt.span.start);
    let (depth, starts_its_line) = indent(source, next.span.start);
    // What follows an unbraced `if` or loop that ends in a block is no part of that block.
    let mut innermost = body;
    while let (StmtKind::If(..) | StmtKind::While(..) | StmtKind::For(_), Some(last)) =
        (&innermost.kind, innermost.children().last())
    {
        innermost = last;
    }
    let is_bare = innermost.span.end == stmt.span.end && !matches!(innermost.kind, StmtKind::Block(_));
    let (body_depth, body_starts_its_line) = indent(source, body.span.start);
    let shares_its_line = source.line_number(next.span.start) == source.line_number(body.span.start);
    let looks_inside = if starts_its_line {
        depth > outer && depth > column(source, stmt.span.start)
    } else {
        shares_its_line && body_starts_its_line && body_depth > outer
    };
    (is_bare && looks_inside).then(|| Warning {
        kind: "indentation",
        diagnostic: Diagnostic {
            label: format!("this runs after the `{keyword}`"),
            related: vec![(body.span, format!("only this is in the {what}"))],
            help: vec!["put braces around the statements that belong together: `{ a; b }`".to_owned()],
            ..Diagnostic::new(
                next.span,
                format!("this statement is indented as if it were in the {what}, but it is not"),
            )
        },
    })
}

fn width(text: impl Iterator<Item = char>) -> usize {
    text.fold(0, |at, c| if c == '\t' { at / 4 * 4 + 4 } else { at + c.width().unwrap_or(0) })
}

fn before_on_its_line(source: &Source, offset: u32) -> &str {
    source.slice(Span { end: offset, ..source.line_around(offset) })
}

fn column(source: &Source, offset: u32) -> usize {
    width(before_on_its_line(source, offset).chars())
}

/// How far the line around `offset` is indented, and whether its text begins there.
fn indent(source: &Source, offset: u32) -> (usize, bool) {
    let before = before_on_its_line(source, offset);
    let text = before.trim_start_matches(|c: char| c.is_whitespace() || c.width() == Some(0));
    (width(before[..before.len() - text.len()].chars()), text.is_empty())
}

struct Operands<'p> {
    program: &'p Program,
    flow: &'p Flow,
    unset_is_zero: bool,
    is_reported: Vec<bool>,
    warnings: Vec<Warning>,
}

impl Operands<'_> {
    fn statement(&mut self, stmt: &Stmt) {
        let test = match &stmt.kind {
            StmtKind::Assign(_, expr) => {
                self.kinds(expr);
                None
            }
            StmtKind::If(test, ..) | StmtKind::While(test, _) => Some(test),
            StmtKind::For(parts) => {
                self.statement(&parts.start);
                Some(&parts.test)
            }
            _ => None,
        };
        test.into_iter().for_each(|test| self.operand(test, Kinds::BOOL));
        stmt.children().for_each(|child| deep(|| self.statement(child)));
        if let StmtKind::DoWhile(_, test) = &stmt.kind {
            self.operand(test, Kinds::BOOL);
        }
    }

    fn warn(&mut self, kind: &'static str, diagnostic: impl FnOnce(&Self) -> Diagnostic) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Warning { kind, diagnostic: diagnostic(self) });
        }
    }

    fn operand(&mut self, expr: &Expr, needed: Kinds) {
        let kinds = self.kinds(expr);
        if kinds != needed && kinds != Kinds::NONE {
            let verb = if kinds == Kinds::BOTH { "may be" } else { "is" };
            let (found, wanted) =
                if needed == Kinds::INT { ("a boolean", "an integer") } else { ("an integer", "a boolean") };
            self.warn("kind", |_| {
                Diagnostic::new(expr.span, format!("this {verb} {found}, where {wanted} is needed"))
            });
        }
    }

    fn kinds(&mut self, expr: &Expr) -> Kinds {
        deep(|| match &expr.kind {
            ExprKind::Int(_) => Kinds::INT,
            ExprKind::Bool(_) => Kinds::BOOL,
            ExprKind::Var(var) => self.read(*var, expr.span),
            ExprKind::Negate(operand) => {
                self.operand(operand, Kinds::INT);
                Kinds::INT
            }
            ExprKind::Not(operand) => {
                self.operand(operand, Kinds::BOOL);
                Kinds::BOOL
            }
            ExprKind::If(parts) => {
                self.operand(&parts[0], Kinds::BOOL);
                self.kinds(&parts[1]) | self.kinds(&parts[2])
            }
            ExprKind::Binary(operator, sides) => {
                match Kinds::operand_of(*operator) {
                    Some(needed) => sides.iter().for_each(|side| self.operand(side, needed)),
                    None => self.comparison(sides, expr.span),
                }
                Kinds::result_of(*operator)
            }
        })
    }

    fn comparison(&mut self, [left, right]: &[Expr; 2], span: Span) {
        let (left, right) = (self.kinds(left), self.kinds(right));
        if left | right == Kinds::BOTH && left != Kinds::NONE && right != Kinds::NONE {
            let verb = if left.has(right) { "may compare" } else { "compares" };
            self.warn("kind", |_| Diagnostic::new(span, format!("this {verb} an integer with a boolean")));
        }
    }

    fn read(&mut self, var: usize, span: Span) -> Kinds {
        let kinds = self.flow.at_read(span);
        if kinds.has(Kinds::UNSET)
            && !self.unset_is_zero
            && !std::mem::replace(&mut self.is_reported[var], true)
        {
            self.warn("unset", |this| {
                let (name, variables) = (&this.program.names[var], &this.flow.variables);
                let assigned = this.program.names.iter().zip(variables).filter(|(_, it)| it.is_assigned);
                let (verb, help) = if kinds == Kinds::UNSET {
                    ("is", advice_on_unset(name, assigned.map(|(name, _)| &**name)))
                } else {
                    (
                        "may be",
                        "not every path to here assigns it; give it a value before the branch or the loop"
                            .to_owned(),
                    )
                };
                Diagnostic {
                    help: vec![help],
                    ..Diagnostic::new(span, format!("`{name}` {verb} read before it is assigned"))
                }
            });
        }
        kinds.when_read(self.unset_is_zero)
    }
}
