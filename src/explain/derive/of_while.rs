//! `σ, s ⇓ σ'`, recorded from the L_While interpreter.
//!
//! The interpreter repeats where the rules recurse. So after each statement of a sequence, and each
//! round of a loop, a judgement is opened for the rest, and all are closed when the whole has ended.

use super::{Builder, Derivation, Extent};
use crate::explain::Detail;
use crate::explain::trace::{printing, rule_of_test};
use crate::lwhile::ast::{Expr, For, Item, Program, Stmt, StmtKind};
use crate::lwhile::build;
use crate::lwhile::eval;
use crate::lwhile::observer::Observer;
use crate::lwhile::print::Printer;
use crate::lwhile::state::{Start, Value};
use crate::lwhile::store::Store;
use crate::source::Result;
use crate::source::limits::Limits;

/// More statements of a sequence than this never fit a shortened judgement.
const LONGEST_SHOWN: usize = 16;

pub(crate) fn execution(program: &Program, start: &Start, limits: &Limits, extent: Extent) -> Derivation {
    let mut recorder = Recorder {
        tree: Builder::new(extent),
        printer: Printer::of(program),
        detail: extent.detail,
        frames: Vec::new(),
        output: String::new(),
        items_printed: 0,
    };
    let error = eval::run(program, start, limits, &mut recorder).error;
    recorder.tree.finish(error)
}

struct Frame<'p> {
    stmt: &'p Stmt,
    /// How many judgements end when it does.
    opened: usize,
    parts_finished: usize,
}

struct Recorder<'p> {
    tree: Builder,
    printer: Printer<'p>,
    detail: Detail,
    frames: Vec<Frame<'p>>,
    /// By the `print` that is running.
    output: String,
    items_printed: usize,
}

fn state(detail: Detail, store: &Store<'_>) -> String {
    detail.state(&store.to_state(), None).to_string()
}

fn round_of(parts: &For) -> Stmt {
    build::block(vec![parts.body.clone(), parts.step.clone()])
}

impl Recorder<'_> {
    fn open(&mut self, rule: &str, store: &Store<'_>, text: impl FnOnce(Printer<'_>) -> String) {
        let (detail, printer) = (self.detail, self.printer);
        self.tree.open(|| {
            (rule.to_owned(), format!("{}, {} ⇓", state(detail, store), detail.cut(&text(printer))))
        });
    }

    /// Opens a judgement that ends with the statement that is running.
    fn open_rest(&mut self, rule: &str, store: &Store<'_>, stmt: impl FnOnce() -> Stmt) {
        self.open(rule, store, |printer| printer.statement(&stmt()));
        self.frames.last_mut().into_iter().for_each(|frame| frame.opened += 1);
    }

    fn open_sequence(&mut self, statements: &[Stmt], store: &Store<'_>) {
        let shown =
            if self.detail == Detail::WHOLE { statements.len() } else { statements.len().min(LONGEST_SHOWN) };
        self.open_rest("Seq", store, || build::block(statements[..shown].to_vec()));
    }

    fn open_expression(&mut self, expr: &Expr, store: &Store<'_>) {
        self.open("Expr", store, |printer| printer.expression(expr));
    }

    fn open_loop(&mut self, test: &Expr, store: &Store<'_>, body: impl FnOnce() -> Stmt) {
        self.open_rest("While", store, || build::while_loop(test.clone(), body()));
        self.open_expression(test, store);
    }
}

impl<'p> Observer<'p> for Recorder<'p> {
    fn entered(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        self.frames.push(Frame { stmt, opened: 0, parts_finished: 0 });
        let (rule, first) = match &stmt.kind {
            StmtKind::Block(statements) if statements.is_empty() => {
                self.open_rest("Skip", store, build::skip);
                return Ok(());
            }
            StmtKind::Block(statements) => {
                self.open_sequence(statements, store);
                return Ok(());
            }
            StmtKind::If(test, ..) => ("If", Some(test)),
            StmtKind::While(test, _) => ("While", Some(test)),
            StmtKind::DoWhile(..) => ("Do-While", None),
            StmtKind::For(_) => ("For", None),
            StmtKind::Print(items) => ("Print", items[0].value()),
            _ => (stmt.simple_rule().unwrap_or_default(), stmt.expressions().next()),
        };
        self.open_rest(rule, store, || stmt.clone());
        first.into_iter().for_each(|expr| self.open_expression(expr, store));
        Ok(())
    }

    fn tested(&mut self, stmt: &'p Stmt, _: &'p Expr, holds: bool, store: &Store<'_>) -> Result<()> {
        self.tree.close(|| holds.to_string());
        self.tree.name_rule(rule_of_test(stmt, holds));
        match &stmt.kind {
            StmtKind::For(parts) if holds => {
                self.open("Seq", store, |printer| printer.statement(&round_of(parts)))
            }
            StmtKind::If(_, _, None) if !holds => self.open_rest("Skip", store, build::skip),
            _ => {}
        }
        Ok(())
    }

    fn printed(&mut self, stmt: &'p Stmt, item: &'p Item, text: &str, store: &Store<'_>) -> Result<()> {
        let detail = self.detail;
        if item.value().is_some() {
            self.tree.close(|| detail.cut(text.trim_end()).into_owned());
        }
        self.output.push_str(text);
        self.items_printed += 1;
        if let StmtKind::Print(items) = &stmt.kind
            && let Some(Item::Value(next)) = items.get(self.items_printed)
        {
            self.open_expression(next, store);
        }
        Ok(())
    }

    fn finished(&mut self, stmt: &'p Stmt, store: &Store<'_>) -> Result<()> {
        let detail = self.detail;
        match stmt.kind {
            StmtKind::Assign(var, _) => self
                .tree
                .close(|| store.get(var).map(|value: &Value| detail.value(value)).unwrap_or_default()),
            StmtKind::Claim(..) => self.tree.close(|| true.to_string()),
            _ => {}
        }
        let output = (std::mem::take(&mut self.items_printed) > 0).then(|| std::mem::take(&mut self.output));
        let remark = output.map(|output| format!("  {}", printing(&output))).unwrap_or_default();
        for _ in 0..self.frames.pop().map_or(0, |frame| frame.opened) {
            self.tree.close(|| state(detail, store) + &remark);
        }
        let Some(outer) = self.frames.last_mut() else { return Ok(()) };
        outer.parts_finished += 1;
        match (&outer.stmt.kind, outer.parts_finished) {
            (StmtKind::Block(statements), done) if statements.len() >= done + 2 => {
                self.open_sequence(&statements[done..], store)
            }
            (StmtKind::While(test, body) | StmtKind::DoWhile(body, test), _) => {
                self.open_loop(test, store, || Stmt::clone(body))
            }
            // The parts of a `for` are its start, and then its body and its step by turns.
            (StmtKind::For(parts), done) if done % 2 == 1 => {
                if done > 1 {
                    self.tree.close(|| state(detail, store));
                }
                self.open_loop(&parts.test, store, || round_of(parts));
            }
            _ => {}
        }
        Ok(())
    }
}
