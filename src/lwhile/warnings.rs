//! Reads that may come too early, and operands that may be of the wrong kind.

use super::ast::{Expr, ExprKind, LoopParts, Program, Stmt, StmtKind};
use super::flow::{Flow, Kinds};
use super::state::{Start, advice_on_unset};
use crate::source::limits::deep;
use crate::source::{Diagnostic, MOST_WARNINGS, Span, Warning};

const ON_SOME_PATHS: &str =
    "not every path to here assigns it; give it a value before the branch or the loop";

pub(crate) fn of_operands(program: &Program, flow: &Flow, start: &Start) -> Vec<Warning> {
    let (unset_is_zero, is_reported) = (start.unset_is_zero, vec![false; program.names.len()]);
    let mut operands = Operands { program, flow, unset_is_zero, is_reported, warnings: Vec::new() };
    operands.statement(&program.body);
    operands.warnings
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
        match &stmt.kind {
            StmtKind::Assign(..) | StmtKind::Print(_) => {
                for expr in stmt.expressions() {
                    self.kinds(expr);
                }
            }
            _ if let Some(parts) = stmt.as_loop() => deep(|| self.repeat(parts, stmt.range().is_some())),
            _ => {
                stmt.expressions().for_each(|test| self.operand(test, Kinds::BOOL));
                stmt.children().for_each(|child| deep(|| self.statement(child)));
            }
        }
    }

    fn repeat(&mut self, parts: LoopParts<'_>, is_range: bool) {
        if let Some(start) = parts.start {
            self.statement(start);
        }
        if parts.is_body_first {
            self.statement(parts.body);
            self.operand(parts.test, Kinds::BOOL);
        } else {
            self.operand(parts.test, Kinds::BOOL);
            self.statement(parts.body);
        }
        // The step of a range reads only the counter, which nobody wrote there.
        if let Some(step) = parts.step.filter(|_| !is_range) {
            self.statement(step);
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
        deep(|| match (&expr.kind, Kinds::signature(expr)) {
            (ExprKind::Var(var), _) => self.read(*var, expr.span),
            (ExprKind::If(parts), _) => {
                self.operand(&parts[0], Kinds::BOOL);
                self.kinds(&parts[1]) | self.kinds(&parts[2])
            }
            (_, (Some(needed), result)) => {
                expr.children().iter().for_each(|operand| self.operand(operand, needed));
                result
            }
            (_, (None, result)) => {
                self.comparison(expr.children(), expr.span);
                result
            }
        })
    }

    fn comparison(&mut self, sides: &[Expr], span: Span) {
        let (left, right) = (self.kinds(&sides[0]), self.kinds(&sides[1]));
        if left | right == Kinds::BOTH && left != Kinds::NONE && right != Kinds::NONE {
            let verb = if left.has(right) { "may compare" } else { "compares" };
            self.warn("kind", |_| Diagnostic::new(span, format!("this {verb} an integer with a boolean")));
        }
    }

    fn read(&mut self, var: usize, span: Span) -> Kinds {
        let kinds = self.flow.at_read(span);
        if kinds.has(Kinds::UNSET) && !self.unset_is_zero && !self.is_reported[var] {
            self.is_reported[var] = true;
            self.warn("unset", |this| {
                let (name, variables) = (&this.program.names[var], &this.flow.variables);
                let assigned = this.program.names.iter().zip(variables).filter(|(_, it)| it.is_assigned);
                let (verb, help) = match kinds {
                    Kinds::UNSET => ("is", advice_on_unset(name, assigned.map(|(name, _)| &**name))),
                    _ => ("may be", ON_SOME_PATHS.to_owned()),
                };
                let message = format!("`{name}` {verb} read before it is assigned");
                Diagnostic { help: vec![help], ..Diagnostic::new(span, message) }
            });
        }
        kinds.when_read(self.unset_is_zero)
    }
}
