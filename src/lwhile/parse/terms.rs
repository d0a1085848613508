//! What one phrase holds: simple statements, the header of a `for`, and expressions.

use std::sync::Arc;

use super::phrases::{Pair, Parts, Rule};
use super::variables::Variables;
use super::vocabulary::{Sort, Vocabulary};
use crate::int::Int;
use crate::lwhile::ast::{Claim, Declarer, Expr, ExprKind, For, Item, Stmt, StmtKind, Sugar, Var};
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::operator::{Level, Operator};
use crate::source::{Error, Result, Span, hints, syntax};

#[derive(Default)]
pub(super) struct Terms<'t> {
    /// With its capitals, which the names of variables keep.
    written: &'t str,
    pub vocabulary: Option<&'t Vocabulary<'t>>,
    pub variables: Variables,
    pub nesting: Nesting,
    /// Where the positions of the present phrase count from.
    pub offset: u32,
    /// Where the last token that was read ends.
    end: u32,
}

impl<'t> Terms<'t> {
    pub fn new(written: &'t str, vocabulary: Option<&'t Vocabulary<'t>>) -> Terms<'t> {
        Terms { written, vocabulary, nesting: Nesting::up_to(MAX_NESTING), ..Terms::default() }
    }

    pub fn span(&self, pair: &Pair<'_>) -> Span {
        syntax::span_of(pair).moved_by(self.offset)
    }

    fn name(&self, pair: &Pair<'_>) -> &'t str {
        &self.written[self.span(pair).range()]
    }

    fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.end }
    }

    pub fn names_a_statement(&self, name: Span) -> bool {
        self.vocabulary.is_some_and(|it| (it.sort_of)(&self.written[name.range()]) == Some(Sort::Statement))
    }

    /// The stand-in for a name, where a statement is needed.
    pub fn named(&mut self, name: Span) -> Stmt {
        Stmt::new(StmtKind::Read(self.variables.named(&self.written[name.range()])), name)
            .written_as(Sugar::Named)
    }

    /// Appends what a simple statement stands for. A declaration or a `read` may stand for several.
    pub fn simple(&mut self, pair: Pair<'_>, out: &mut Vec<Stmt>) -> Result<()> {
        let (rule, first) = (pair.as_rule(), self.span(&pair));
        if rule == Rule::kw_skip {
            out.push(Stmt::new(StmtKind::Skip, first));
            return Ok(());
        }
        let mut parts = Parts::of(pair);
        let word = parts.take_one();
        match rule {
            Rule::assignment => out.push(self.assignment(&word, parts)?),
            Rule::declaration => self.declaration(&word, parts, out)?,
            Rule::read => self.read(first, parts, out),
            Rule::print => {
                let items = self.items(parts)?;
                out.push(Stmt::new(StmtKind::Print(items.into()), self.since(first)));
            }
            _ => {
                let claim = if word.as_str() == "assert" { Claim::Assert } else { Claim::Assume };
                let test = self.expression(parts.take_one())?;
                out.push(Stmt::new(StmtKind::Claim(claim, test), self.since(first)));
            }
        }
        Ok(())
    }

    fn assignment(&mut self, name: &Pair<'_>, mut parts: Parts<'_>) -> Result<Stmt> {
        let (first, sign) = (self.span(name), parts.take_one());
        let var = self.variables.assigned(self.name(name), first);
        let (operand, sugar) = match sign.as_rule() {
            Rule::becomes => return self.given(var, parts.take_one(), first, Sugar::None),
            Rule::update => (self.expression(parts.take_one())?, Sugar::Update),
            _ => {
                self.end = self.span(&sign).end;
                (Expr::new(ExprKind::Int(1.into()), self.span(&sign)), Sugar::Step)
            }
        };
        let symbol = &sign.as_str()[..sign.as_str().len() - 1];
        let operator = Operator::from_spelling(symbol).expect("the grammar lists the operators");
        let value = Expr::binary(operator, Expr::new(ExprKind::Var(var), first), operand, self.since(first));
        Ok(Stmt::new(StmtKind::Assign(var, value), self.since(first)).written_as(sugar))
    }

    /// The statement that gives a variable an expression's value, or that of `read()`.
    fn given(&mut self, var: Var, value: Pair<'_>, first: Span, sugar: Sugar) -> Result<Stmt> {
        let (kind, sugar) = if value.as_rule() == Rule::read_call {
            self.end = Parts::of(value).last().map_or(self.end, |close| self.span(&close).end);
            (StmtKind::Read(var), Sugar::Call)
        } else {
            (StmtKind::Assign(var, self.expression(value)?), sugar)
        };
        Ok(Stmt::new(kind, self.since(first)).written_as(sugar))
    }

    fn declaration(&mut self, word: &Pair<'_>, parts: Parts<'_>, out: &mut Vec<Stmt>) -> Result<()> {
        let (declarer, default) = match word.as_str() {
            "int" => (Declarer::Int, Some(ExprKind::Int(Int::ZERO))),
            "bool" => (Declarer::Bool, Some(ExprKind::Bool(false))),
            _ => (Declarer::Var, None),
        };
        let mut keyword = Some(self.span(word));
        for mut declared in parts.all(Rule::declared).map(Parts::of) {
            let name = declared.take_one();
            let place = self.span(&name);
            let (var, first) =
                (self.variables.declared(self.name(&name), place)?, keyword.take().unwrap_or(place));
            if let Some(value) = declared.last() {
                out.push(self.given(var, value, first, Sugar::Declared(declarer))?);
            } else if let Some(default) = &default {
                let kind = StmtKind::Assign(var, Expr::new(default.clone(), place));
                out.push(Stmt::new(kind, first.to(place)).written_as(Sugar::Default(declarer)));
            }
        }
        Ok(())
    }

    fn read(&mut self, mut first: Span, parts: Parts<'_>, out: &mut Vec<Stmt>) {
        for part in parts {
            let place = self.span(&part);
            match (part.as_rule(), out.last_mut()) {
                (Rule::name, _) => {
                    let kind = StmtKind::Read(self.variables.assigned(self.name(&part), place));
                    out.push(Stmt::new(kind, std::mem::replace(&mut first, Span::NONE).or(place).to(place)));
                }
                (Rule::close_paren, Some(last)) => last.span.end = place.end,
                _ => {}
            }
        }
    }

    fn items(&mut self, parts: Parts<'_>) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        for part in parts {
            let span = self.span(&part);
            self.end = span.end;
            match part.as_rule() {
                Rule::string => items.push(Item::Text(syntax::unescape(part.as_str(), span)?.into())),
                Rule::expression => items.push(Item::Value(self.expression(part)?)),
                _ => {}
            }
        }
        if items.is_empty() {
            items.push(Item::Text("".into()));
        }
        Ok(items)
    }

    /// `i in n..m`, or `s1; e; s2`. The body is still `skip`.
    pub fn for_header(&mut self, pair: Pair<'_>) -> Result<For> {
        let (rule, first, mut parts) = (pair.as_rule(), self.span(&pair), Parts::of(pair));
        let body = Stmt::new(StmtKind::Skip, first);
        if rule == Rule::range {
            let name = parts.take_one();
            let counter = (self.variables.assigned(self.name(&name), self.span(&name)), self.span(&name));
            let (from, to) = (self.expression(parts.after_token())?, self.expression(parts.after_token())?);
            return Ok(For::over_range(counter, from, to, body, self.since(first)));
        }
        let start = self.part_of_for(&mut parts, first)?;
        let test = self.expression(parts.after_token())?;
        let semicolon = self.span(&parts.take_one());
        Ok(For { start, test, body, step: self.part_of_for(&mut parts, semicolon)?, is_range: false })
    }

    /// One that is left out does nothing, and stands at the place given.
    fn part_of_for(&mut self, parts: &mut Parts<'_>, place: Span) -> Result<Stmt> {
        let mut statements = Vec::new();
        if let Some(name) = parts.take_if(Rule::name) {
            if !self.names_a_statement(self.span(&name)) {
                let message = format!("expected `:=` after `{}`", self.name(&name));
                return Err(Error::syntax(self.span(&name), message)
                    .help("write `for (i := 0; i < 10; i++) statement`"));
            }
            statements.push(self.named(self.span(&name)));
        } else if parts.peek_rule().is_some_and(|rule| rule != Rule::semicolon) {
            self.simple(parts.take_one(), &mut statements)?;
        }
        let empty = Span { end: place.start, ..place };
        let span = statements.first().zip(statements.last()).map_or(empty, |(a, b)| a.span.to(b.span));
        Ok(Stmt::block(statements, span))
    }

    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting.enter(span)?;
        let built = deep(|| build(self));
        self.nesting.leave();
        built
    }

    pub fn expression(&mut self, pair: Pair<'_>) -> Result<Expr> {
        self.climb(&mut Parts::of(pair), Level::Or)
    }

    /// Reads an operand, and then every operator that binds at least as tightly as `loosest`.
    fn climb(&mut self, parts: &mut Parts<'_>, loosest: Level) -> Result<Expr> {
        let pair = parts.take_one();
        let first = self.span(&pair);
        let mut left = self.operand(pair, parts)?;
        let mut comparison = None;
        while let Some(pair) = parts.peek()
            && let Some(operator) = Operator::from_spelling(pair.as_str())
            && operator.level() >= loosest
        {
            parts.take_one();
            let here = Some(self.span(&pair)).filter(|_| operator.level() == Level::Comparison);
            if let (Some(earlier), Some(here)) = (std::mem::replace(&mut comparison, here), here) {
                return Err(hints::chained_comparison(earlier, here));
            }
            let right = self.climb(parts, operator.operand_levels().1)?;
            left = Expr::binary(operator, left, right, self.since(first));
        }
        Ok(left)
    }

    fn operand(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<Expr> {
        let first = self.span(&pair);
        self.end = first.end;
        let mut after =
            |this: &mut Self, level: Level| this.nested(first, |this| this.climb(rest, level)).map(Arc::new);
        let kind = match pair.as_rule() {
            Rule::integer => ExprKind::Int(syntax::integer(pair.as_str(), first)?),
            Rule::boolean => ExprKind::Bool(pair.as_str() == "true"),
            Rule::name => ExprKind::Var(self.variables.named(self.name(&pair))),
            Rule::minus => ExprKind::Negate(after(self, Level::Negation)?),
            Rule::not => ExprKind::Not(after(self, Level::Not)?),
            Rule::if_prefix => return self.nested(first, |this| this.choice(pair, rest)),
            _ => {
                let inner = self.nested(first, |this| this.expression(Parts::of(pair).after_token()))?;
                self.end = first.end;
                return Ok(inner);
            }
        };
        Ok(Expr::new(kind, self.since(first)))
    }

    /// An `if` expression, with any run of `else if` after it.
    fn choice(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<Expr> {
        let (mut branches, mut next) = (Vec::new(), Some(pair));
        while let Some(pair) = next {
            let (keyword, mut parts) = (self.span(&pair), Parts::of(pair));
            let test = self.expression(parts.after_token())?;
            branches.push((keyword, test, self.expression(parts.after_token())?));
            next = rest.take_if(Rule::if_prefix);
        }
        let last = self.climb(rest, Level::Or)?;
        Ok(branches.into_iter().rfold(last, |otherwise, (keyword, test, then)| {
            Expr::new(ExprKind::If(Arc::new([test, then, otherwise])), self.since(keyword))
        }))
    }
}
