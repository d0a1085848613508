//! Reads the constructs of a vocabulary. One may begin like another, or like a statement of L_While, so each is tried.

use std::sync::Arc;

use super::indentation::Unbraced;
use super::phrases::Rule;
use super::respell::{is_a_word, tokens};
use super::vocabulary::{Piece, Sort, Wording, after_the_opening, after_variable, after_word};
use super::{Awaiting, Failure, WhileBuilder};
use crate::lwhile::ast::{Expr, ExprKind, Item, Stmt, StmtKind, Sugar};
use crate::lwhile::words::closing_word;
use crate::source::{Diagnostic, ErrorKind, Name, Result, Span, Warning};

/// One way of reading a statement, and what the builder knows at its end.
#[derive(Clone)]
pub(super) struct Trial {
    statements: Vec<Stmt>,
    end: u32,
    ends_in_block: bool,
    unbraced: Option<Unbraced>,
    warnings: Vec<Warning>,
}

/// The stand-in for an expression, where a statement is needed.
pub(super) fn holding(expr: Expr) -> Stmt {
    let span = expr.span;
    Stmt::new(StmtKind::Print([Item::Value(expr)].into()), span)
}

impl WhileBuilder<'_> {
    fn rest(&self) -> &str {
        &self.phrases.text[self.phrases.next().span.start as usize..]
    }

    /// The numbers of the constructs that may come next, infix or not.
    fn candidates(&self, is_infix: bool) -> Vec<usize> {
        let Some(vocabulary) = self.terms.vocabulary else { return Vec::new() };
        let may_come = |&number: &usize| {
            let construct = vocabulary.constructs[number];
            construct.is_infix() == is_infix
                && after_the_opening(&construct.0[usize::from(is_infix)..], self.rest()).is_some()
        };
        (0..vocabulary.constructs.len()).filter(may_come).collect()
    }

    pub(super) fn is_at_word(&self, word: Option<&str>) -> bool {
        word.is_some_and(|word| after_word(self.rest(), word).is_some())
    }

    pub(super) fn is_at_a_statement(&mut self) -> Result<bool> {
        Ok(self.trial(|this, out| this.statement(Awaiting::Nobody, out))?.is_ok())
    }

    /// A statement, with any infix constructs after it. They group to the right.
    pub(super) fn infixed(&mut self, out: &mut Vec<Stmt>) -> Result<()> {
        let (first, before) = (self.phrases.next().span, out.len());
        self.statement(Awaiting::Nobody, out)?;
        let mut levels = 0;
        while let Some(number) = self.candidates(true).pop() {
            let left = Stmt::block(out.split_off(before), self.since(first));
            out.push(self.construct(number, Some(left), first)?);
            self.terms.nesting.enter(first)?;
            levels += 1;
        }
        (0..levels).for_each(|_| self.terms.nesting.leave());
        Ok(())
    }

    /// The longest that can be read from here. A construct wins a tie with L_While.
    pub(super) fn statement(&mut self, awaiting: Awaiting, out: &mut Vec<Stmt>) -> Result<()> {
        let (first, candidates) = (self.phrases.next().span, self.candidates(false));
        if candidates.is_empty() {
            return self.plain_statement(awaiting, out);
        }
        // Without this, constructs that begin alike would take exponential time.
        if !self.trials.contains_key(&(first.start, awaiting)) {
            let mut trials = vec![self.trial(|this, out| this.plain_statement(awaiting, out))?];
            for number in candidates {
                trials.push(
                    self.trial(|this, out| this.construct(number, None, first).map(|it| out.push(it)))?,
                );
            }
            let best = self.best_of(trials);
            self.trials.insert((first.start, awaiting), best);
        }
        match self.trials[&(first.start, awaiting)].clone() {
            Ok(trial) => {
                (self.ends_in_block, self.unbraced) = (trial.ends_in_block, trial.unbraced);
                self.warnings.extend(trial.warnings);
                out.extend(trial.statements);
                self.phrases.go_to(trial.end)
            }
            Err(failure) => self.phrases.go_to(failure.reached).and(Err(failure.error)),
        }
    }

    /// If a shorter reading wins and then leads nowhere, the mistake is more likely in the one that got furthest.
    fn best_of(&mut self, trials: Vec<Result<Trial, Failure>>) -> Result<Trial, Failure> {
        let failures = trials.iter().filter_map(|trial| trial.as_ref().err());
        self.furthest = self.furthest.iter().chain(failures).max_by_key(|it| it.reached).cloned();
        let rank = |trial: &Result<Trial, Failure>| match trial {
            Ok(trial) => (true, trial.end),
            Err(failure) => (false, failure.reached),
        };
        trials.into_iter().max_by_key(rank).expect("L_While's own reading is among them")
    }

    /// Reads on, and then goes back. Only a limit is an error.
    fn trial(
        &mut self,
        read: impl FnOnce(&mut Self, &mut Vec<Stmt>) -> Result<()>,
    ) -> Result<Result<Trial, Failure>> {
        let (start, nesting, blocks) = (self.phrases.end, self.terms.nesting, self.terms.variables.depth());
        let (brackets, warnings, mut statements) = (self.brackets.len(), self.warnings.len(), Vec::new());
        let read = read(self, &mut statements);
        let warnings = self.warnings.split_off(warnings);
        let (end, ends_in_block, unbraced) = (self.phrases.end, self.ends_in_block, self.unbraced);
        let trial = match read {
            Ok(()) => Ok(Trial { statements, end, ends_in_block, unbraced, warnings }),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => Err(self.failure(error)),
        };
        self.terms.nesting = nesting;
        self.brackets.truncate(brackets);
        while self.terms.variables.depth() > blocks {
            self.terms.variables.close_block();
        }
        self.phrases.go_to(start).map(|()| trial)
    }

    /// `left` is the first part of an infix one.
    fn construct(&mut self, number: usize, left: Option<Stmt>, first: Span) -> Result<Stmt> {
        let construct = self.terms.vocabulary.expect("a construct is of a vocabulary").constructs[number];
        let guarded = |stmt: Stmt| {
            let (always, span) = (Expr::new(ExprKind::Bool(true), stmt.span), stmt.span);
            Stmt::new(StmtKind::If(always, Arc::new(stmt), None), span)
        };
        let length =
            tokens(&self.phrases.text[first.start as usize..]).next().map_or(0, |(at, it)| at + it.len());
        let keyword = Span { end: first.start + length as u32, ..first };
        // Otherwise L_While's own loop would take the closing word, and win as the longer.
        let is_closed_as_loops_are = self.closing.constructs || matches!(self.text(keyword), "for" | "while");
        let (mut parts, mut has_do) = (Vec::from_iter(left.map(guarded)), true);
        for (at, piece) in construct.0.iter().enumerate().skip(parts.len()) {
            (self.ends_in_block, self.unbraced) = (false, None);
            match piece {
                Piece::Word(word) if matches!(&**word, "do" | "then") && self.next() == Rule::open_brace => {
                    has_do = false;
                }
                Piece::Word(word) => {
                    self.take_up_to(after_word(self.rest(), word).map(str::len), &format!("`{word}`"))?;
                    self.ends_in_block = closing_word(word).is_some();
                }
                Piece::Place(Sort::Statement) => parts.push(guarded(match construct.closer_of(at) {
                    Some(closer) => self.inner(|this, out| this.sequence_up_to(Some(closer), out))?,
                    None if construct.is_infix() => self.inner(Self::infixed)?,
                    None if is_closed_as_loops_are && construct.ends_like_a_loop() => {
                        self.loop_body(keyword, has_do, Awaiting::Nobody)?
                    }
                    None => self.body(first, Awaiting::Nobody)?,
                })),
                Piece::Place(Sort::Variable) => {
                    let name = self.take_up_to(after_variable(self.rest()).map(str::len), "a variable")?;
                    parts.push(self.terms.named(name));
                }
                Piece::Place(_) => parts.push(holding(self.expression()?)),
            }
        }
        // The advice on indentation is about loops and branches.
        self.unbraced = None;
        Ok(Stmt::new(StmtKind::Block(parts), self.since(first)).written_as(Sugar::Construct(number as u8)))
    }

    /// For the head of a `for` of L_While that has the first words of a construct, as `for (i := 1 to 2)` may.
    pub(super) fn warn_of_a_construct_like(&mut self, head: Span) {
        let is_in_it = |word: &Name| tokens(self.text(head)).any(|(_, it)| is_a_word(it) && it == &**word);
        let is_like_it = |construct: &&Wording| construct.words().filter(|word| is_in_it(word)).count() > 1;
        if self.terms.vocabulary.is_some_and(|it| it.constructs.iter().any(is_like_it)) {
            let diagnostic =
                Diagnostic::new(head, "this is read as L_While's own `for`, and not as your construct");
            self.warnings.push(Warning { kind: "construct", diagnostic });
        }
    }

    /// Takes all but so many last bytes of the text. Without a count, `what` is missing.
    fn take_up_to(&mut self, left: Option<usize>, what: &str) -> Result<Span> {
        let next = self.phrases.next().span;
        let left = left.ok_or_else(|| self.phrases.mistake(Rule::no_statement, next).expected(what))?;
        let end = (self.phrases.text.len() - left) as u32;
        self.phrases.go_to(end).map(|()| Span { end, ..next })
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.phrases.expect_an_expression()?;
        let pair = self.content()?;
        self.terms.expression(pair)
    }
}
