//! A program as text, through the templates of a syntax and with the brackets that a course has.

use super::features::Features;
use super::layout::{Place, grouping, last_body};
use super::syntax::{FORMS, Piece, Syntax, pieces};
use super::{Dialect, Profile};
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::print::{Printer, needs_brackets};
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::operator::Level;

const TOP: Place = Place { is_nested: false, is_followed: false };

/// The writer appends to one text, so that a long program takes linear time.
pub(super) struct Writer<'w> {
    dialect: &'w Dialect,
    syntax: &'w Syntax,
    names: &'w [Name],
    text: String,
}

/// With a space between any two tokens.
fn spaced(template: &str) -> String {
    let apart = ["(", ")", ";", ".."]
        .iter()
        .fold(template.to_owned(), |text, it| text.replace(it, &format!(" {it} ")));
    apart.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Dialect {
    /// Whether a body of `owner` can do without braces here, and so can the bodies in which it ends.
    fn may_be_bare(&self, owner: &Stmt, body: &Stmt, place: Place) -> bool {
        !matches!(body.kind, StmtKind::Block(_))
            && (place.bare(owner, self.features) - Features::BARE_BODIES).is_within(self.features)
            && (!place.is_followed || self.may_be_followed(body, true))
    }

    pub(super) fn may_be_followed(&self, stmt: &Stmt, is_nested: bool) -> bool {
        let place = Place { is_nested, is_followed: true };
        last_body(stmt).is_none_or(|body| {
            place.braced(stmt).is_within(self.features) || deep(|| self.may_be_bare(stmt, body, place))
        })
    }
}

impl<'w> Writer<'w> {
    pub fn new(dialect: &'w Dialect, syntax: &'w Syntax, names: &'w [Name]) -> Writer<'w> {
        Writer { dialect, syntax, names, text: String::new() }
    }

    fn has(&self, features: Features) -> bool {
        self.dialect.features.has(features)
    }

    fn template(&self, key: &str) -> String {
        self.syntax.templates.get(key).cloned().unwrap_or_else(|| {
            let ours = FORMS.iter().find(|(own, _)| *own == key).map_or("", |(_, ours)| ours);
            if self.has(Features::TIGHT_SPACING) { ours.to_owned() } else { spaced(ours) }
        })
    }

    fn add<'p>(
        &mut self,
        pieces: impl IntoIterator<Item = &'p Piece<'p>>,
        mut hole: impl FnMut(&mut Self, &str),
    ) {
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.text += text,
                Piece::Hole(name) => deep(|| hole(self, name)),
            }
        }
    }

    fn fill(&mut self, key: &str, hole: impl FnMut(&mut Self, &str)) {
        self.add(&pieces(&self.template(key)).collect::<Vec<_>>(), hole);
    }

    /// Each item is the `$s1` of a sequence whose `$s2` is the rest.
    fn joined(&mut self, count: usize, mut item: impl FnMut(&mut Self, usize)) {
        let template = self.template("sequence");
        let pieces: Vec<Piece<'_>> = pieces(&template).collect();
        let rest = pieces.iter().position(|piece| matches!(piece, Piece::Hole("s2"))).unwrap_or(0);
        let Some(last) = count.checked_sub(1) else { return };
        (0..last).for_each(|index| self.add(&pieces[..rest], |this, _| item(this, index)));
        item(self, last);
        (0..last).rev().for_each(|index| self.add(&pieces[rest + 1..], |this, _| item(this, index)));
    }

    pub fn program(mut self, program: &Program) -> String {
        let mut variables: Vec<&str> = program.variables().into_iter().map(|var| &*self.names[var]).collect();
        variables.sort_unstable();
        let (statements, shown) =
            (program.body.sequence(), if self.syntax.shows() { &variables[..] } else { &[] });
        let count = statements.len() + shown.len();
        self.fill("program", |this, hole| match hole {
            "variables" => this.text += &variables.join(", "),
            _ => this.joined(count, |this, index| match statements.get(index) {
                Some(stmt) => this.statement(stmt, Place { is_followed: index + 1 < count, ..TOP }, false),
                None => this.fill("show", |this, _| this.text += shown[index - statements.len()]),
            }),
        });
        self.text
    }

    /// These statements, with the place for one more after them.
    pub fn opening(mut self, statements: &[Stmt]) -> String {
        self.joined(statements.len() + 1, |this, index| {
            statements.get(index).into_iter().for_each(|it| this.statement(it, TOP, false))
        });
        self.text
    }

    fn braced(&mut self, statements: &[Stmt], is_nested: bool) {
        if statements.is_empty() && !self.syntax.templates.contains_key("block") {
            return self.text += "{ }";
        }
        let place = |index: usize| Place { is_nested, is_followed: index + 1 < statements.len() };
        self.fill("block", |this, _| {
            this.joined(statements.len(), |this, at| this.statement(&statements[at], place(at), false))
        });
    }

    fn body(&mut self, owner: &Stmt, body: &Stmt, place: Place, before_else: bool) {
        let is_braced =
            !self.has(Features::BARE_BODIES) && place.braced(owner).is_within(self.dialect.features);
        let would_take_the_else = before_else && matches!(body.kind, StmtKind::If(_, _, None));
        if is_braced || would_take_the_else || !self.dialect.may_be_bare(owner, body, place) {
            self.braced(body.sequence(), true);
        } else {
            self.statement(body, Place { is_nested: true, ..place }, before_else);
        }
    }

    fn statement(&mut self, stmt: &Stmt, place: Place, before_else: bool) {
        let (key, counter, exprs): (_, _, Vec<&Expr>) = match &stmt.kind {
            StmtKind::Block(statements) => return self.braced(statements, place.is_nested),
            StmtKind::Skip => ("skip", 0, Vec::new()),
            StmtKind::Assign(var, value) => ("assign", *var, vec![value]),
            StmtKind::If(test, _, otherwise) => {
                (if otherwise.is_some() { "if" } else { "one-armed-if" }, 0, vec![test])
            }
            StmtKind::While(test, _) => ("while", 0, vec![test]),
            StmtKind::DoWhile(_, test) => ("do-while", 0, vec![test]),
            StmtKind::For(parts) if let Some((var, from, to)) = parts.range() => ("for", var, vec![from, to]),
            _ => return self.text += &Printer::new(self.names).statement(stmt),
        };
        let bodies: Vec<&Stmt> = stmt.children().collect();
        self.fill(key, |this, hole| {
            let index = usize::from(hole.ends_with('2'));
            let is_last = index + 1 == bodies.len() && last_body(stmt).is_some();
            match &hole[..1] {
                "x" => this.text += &this.names[counter],
                "e" => this.expression(exprs[index], Level::Or, None, false),
                _ if is_last => this.body(stmt, bodies[index], place, before_else),
                _ => this.body(stmt, bodies[index], Place { is_followed: false, ..place }, key == "if"),
            }
        });
    }

    fn word(&self, symbol: &'static str) -> &'w str {
        self.syntax.words.get(symbol).map_or(self.dialect.spelling.of(symbol), String::as_str)
    }

    /// A sign that may touch what follows it.
    fn prefix(&mut self, sign: &str) {
        let is_apart = !self.has(Features::TIGHT_SPACING) || sign.ends_with(char::is_alphanumeric);
        self.text.extend([sign, if is_apart { " " } else { "" }]);
    }

    /// `loosest` may stand here bare, and `next` is the level of the operator that follows, if any.
    fn expression(&mut self, expr: &Expr, loosest: Level, next: Option<Level>, is_under_not: bool) {
        let is_explicit =
            !self.has(Features::PRECEDENCE) && grouping(expr, is_under_not).is_within(self.dialect.features);
        let is_operand = (loosest > Level::Or || next.is_some()) && expr.height > 0 && !expr.is_literal();
        if is_explicit && is_operand || needs_brackets(expr, loosest, next) {
            self.prefix("(");
            self.expression(expr, Level::Or, None, false);
            return self.text += if self.has(Features::TIGHT_SPACING) { ")" } else { " )" };
        }
        deep(|| match &expr.kind {
            ExprKind::Int(int) => self.text += &int.to_string(),
            ExprKind::Bool(truth) => self.text += self.word(if *truth { "true" } else { "false" }),
            ExprKind::Var(var) => self.text += &self.names[*var],
            ExprKind::Negate(operand)
                if expr.is_literal() || self.syntax.templates.contains_key("negative") =>
            {
                self.fill("negative", |this, _| this.expression(operand, Level::Negation, next, false));
            }
            ExprKind::Negate(operand) => {
                // In other courses' languages, `--` may be one token.
                let is_doubled =
                    matches!(operand.kind, ExprKind::Negate(_)) && !self.syntax.templates.is_empty();
                if is_doubled {
                    self.text += "- "
                } else {
                    self.prefix("-")
                }
                self.expression(operand, Level::Negation, next, false);
            }
            ExprKind::Not(operand) => {
                self.prefix(self.word("not"));
                // Interpreters differ on the precedence of `not`.
                let loosest =
                    if self.dialect.profile == Profile::Core { Level::Negation } else { Level::Not };
                self.expression(operand, loosest, next, true);
            }
            ExprKind::Binary(operator, sides) => {
                let (left, right) = operator.operand_levels();
                self.expression(&sides[0], left, Some(operator.level()), false);
                self.text.extend([" ", self.word(operator.symbol()), " "]);
                self.expression(&sides[1], right, next, false);
            }
            ExprKind::If(parts) => {
                let last = if self.has(Features::PRECEDENCE) { Level::Or } else { Level::And };
                for (part, (word, loosest)) in
                    parts.iter().zip([("if ", Level::Or), (" then ", Level::Or), (" else ", last)])
                {
                    self.text += word;
                    self.expression(part, loosest, None, false);
                }
            }
        });
    }
}
