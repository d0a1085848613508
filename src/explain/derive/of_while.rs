//! `σ, s ⇓ σ'`, recorded from the L_While interpreter.
//!
//! The interpreter repeats where the rules recurse. So after each statement of a sequence, and each
//! round of a loop, a judgement is opened for the rest, and all are closed when the whole has ended.

use super::{Builder, Derivation, Extent, PartRole, Segment, configuration};
use crate::explain::Detail;
use crate::explain::trace::printing;
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::build;
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::WhilePrinter;
use crate::lwhile::state::{Start, Value};
use crate::lwhile::store::Store;
use crate::source::Result;
use crate::source::limits::Limits;
use crate::source::operator::Operator;

/// A statement and its `;` take at least so many characters.
const SHORTEST_STATEMENT: usize = 4;

pub(crate) fn execution(program: &Program, start: &Start, limits: &Limits, extent: Extent) -> Derivation {
    let (tree, printer) = (Builder::new(extent), WhilePrinter::of(program));
    let mut recorder =
        ExecutionRecorder { tree, printer, frames: Vec::new(), expressions: Vec::new(), output: None };
    let error = eval::run(program, start, limits, &mut recorder).error;
    Derivation { keywords: Some(Vec::new()), ..recorder.tree.finish(error) }
}

struct OpenStatement<'p> {
    stmt: &'p Stmt,
    /// How many judgements end when it does.
    opened: usize,
    parts_finished: usize,
}

struct ExecutionRecorder<'p> {
    tree: Builder,
    printer: WhilePrinter<'p>,
    frames: Vec<OpenStatement<'p>>,
    /// For each expression that is being evaluated: the rules between which its first operand chooses.
    expressions: Vec<Option<[&'static str; 2]>>,
    /// By the `print` that is running.
    output: Option<String>,
}

fn state(detail: Detail, store: &Store<'_>) -> Vec<Segment> {
    vec![PartRole::Memory.of(detail.state(&store.to_state(), None).to_string())]
}

fn statement(stmt: &Stmt, printer: WhilePrinter<'_>, detail: Detail) -> Segment {
    let (role, inner) = match &stmt.kind {
        StmtKind::While(..) => (PartRole::Loop, Vec::new()),
        StmtKind::Block(statements) if let [first, rest @ ..] = &statements[..] => {
            (PartRole::Statement, vec![first.clone(), build::block(rest.to_vec())])
        }
        _ => (PartRole::Statement, stmt.children().cloned().collect()),
    };
    role.of(detail.cut(&printer.statement(stmt))).holding(inner.iter().map(|inner| printer.statement(inner)))
}

/// The name of an expression's rule, and of those that it becomes if its first operand is true or false.
fn rules_of(expr: &Expr) -> (&'static str, Option<[&'static str; 2]>) {
    match &expr.kind {
        ExprKind::Int(_) => ("Int", None),
        ExprKind::Bool(_) => ("Bool", None),
        ExprKind::Var(_) => ("Var", None),
        ExprKind::Negate(_) => ("Neg", None),
        ExprKind::Not(_) => ("Not", None),
        ExprKind::Binary(Operator::Arith(operator), _) => (operator.rule(), None),
        ExprKind::Binary(Operator::Order(_), _) => ("Compare", None),
        ExprKind::Binary(Operator::Equal | Operator::NotEqual, _) => ("Equal", None),
        ExprKind::Binary(Operator::And, _) => ("And", Some(["And-True", "And-False"])),
        ExprKind::Binary(Operator::Or, _) => ("Or", Some(["Or-True", "Or-False"])),
        ExprKind::If(_) => ("Cond", Some(["Cond-True", "Cond-False"])),
    }
}

impl ExecutionRecorder<'_> {
    fn open(
        &mut self,
        rule: &str,
        store: &Store<'_>,
        subject: impl FnOnce(WhilePrinter<'_>, Detail) -> Segment,
    ) {
        let (detail, printer) = (self.tree.extent.detail, self.printer);
        let memory = || detail.state(&store.to_state(), None);
        self.tree.open(|| (rule.to_owned(), configuration(&memory(), subject(printer, detail), " ⇓ ")));
    }

    /// Opens a judgement that ends with the statement that is running.
    fn open_rest(&mut self, rule: &str, store: &Store<'_>, stmt: impl FnOnce() -> Stmt) {
        self.open(rule, store, |printer, detail| statement(&stmt(), printer, detail));
        if let Some(frame) = self.frames.last_mut() {
            frame.opened += 1;
        }
    }

    fn open_sequence(&mut self, statements: &[Stmt], store: &Store<'_>) {
        let shown = statements.len().min(self.tree.extent.detail.characters / SHORTEST_STATEMENT + 1);
        self.open_rest("Seq", store, || build::block(statements[..shown].to_vec()));
    }
}

impl<'p> Observer<'p> for ExecutionRecorder<'p> {
    const WATCHES_EXPRESSIONS: bool = true;

    fn evaluating(&mut self, expr: &Expr, store: &Store<'_>) {
        let (rule, choice) = if self.tree.extent.opens_expressions { rules_of(expr) } else { ("Expr", None) };
        if self.tree.extent.opens_expressions || self.expressions.is_empty() {
            self.open(rule, store, |printer, detail| {
                PartRole::Term.of(detail.cut(&printer.expression(expr)))
            });
        }
        self.expressions.push(choice);
    }

    fn evaluated(&mut self, value: &Value) {
        self.expressions.pop();
        if self.tree.extent.opens_expressions || self.expressions.is_empty() {
            let detail = self.tree.extent.detail;
            self.tree.close(|| vec![PartRole::Value.of(detail.value(value))]);
        }
        if let (Some(rules), Value::Bool(holds)) = (self.expressions.last_mut().and_then(Option::take), value)
        {
            self.tree.name_rule(rules[usize::from(!holds)]);
        }
    }

    fn entered(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        self.frames.push(OpenStatement { stmt, opened: 0, parts_finished: 0 });
        match &stmt.kind {
            StmtKind::Block(statements) if statements.is_empty() => {
                self.open_rest("Skip", store, build::skip)
            }
            StmtKind::Block(statements) => self.open_sequence(statements, store),
            _ => self.open_rest(stmt.rule(), store, || stmt.clone()),
        }
        Ok(())
    }

    fn tested(&mut self, stmt: &'p Stmt, _: &'p Expr, holds: bool, store: &Store<'_>) -> Result<()> {
        self.tree.name_rule(stmt.rule_of_test(holds));
        match &stmt.kind {
            _ if holds && let Some(parts) = stmt.as_loop().filter(|parts| parts.step.is_some()) => {
                let round = || build::block(parts.round().cloned().collect());
                self.open("Seq", store, |printer, detail| statement(&round(), printer, detail));
            }
            StmtKind::If(_, _, None) if !holds => self.open_rest("Skip", store, build::skip),
            _ => {}
        }
        Ok(())
    }

    fn printed(&mut self, _: &Stmt, text: &str) {
        self.output.get_or_insert_default().push_str(text);
    }

    fn finished(&mut self, _: &'p Stmt, store: &Store<'_>) -> Result<()> {
        let detail = self.tree.extent.detail;
        let remark = self.output.take().map(|output| PartRole::Sign.of(format!("  {}", printing(&output))));
        for _ in 0..self.frames.pop().map_or(0, |frame| frame.opened) {
            self.tree.close(|| state(detail, store).into_iter().chain(remark.clone()).collect());
        }
        let Some(outer) = self.frames.last_mut() else { return Ok(()) };
        outer.parts_finished += 1;
        let (outer, done) = (outer.stmt, outer.parts_finished);
        if let Some(parts) = outer.as_loop() {
            // The parts of a `for` are its start, and then its body and its step by turns.
            if parts.step.is_some() && done % 2 == 0 {
                return Ok(());
            }
            if parts.step.is_some() && done > 1 {
                self.tree.close(|| state(detail, store));
            }
            self.open_rest("While", store, || parts.as_while());
        } else if outer.sequence().len() >= done + 2 {
            self.open_sequence(&outer.sequence()[done..], store);
        }
        Ok(())
    }
}
