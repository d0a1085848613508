//! From text to the syntax tree of L_While.

use std::sync::Arc;

use pest::Parser as _;
use rustc_hash::FxHashMap;

use super::ast::{Expr, ExprKind, For, Program, Stmt, StmtKind, Var};
use super::mistakes;
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::operator::{Level, Operator};
use crate::source::syntax::{self, span_of};
use crate::source::{Name, Result, Span, hints};

#[derive(pest_derive::Parser)]
#[grammar = "source/spaces.pest"]
#[grammar = "source/tokens.pest"]
#[grammar = "lwhile/grammar.pest"]
struct Grammar;

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Parts<'t> = syntax::Parts<'t, Rule>;

pub(crate) fn parse(text: &str) -> Result<Program> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::program, text, MAX_NESTING)?;
    if let Some(mistake) = syntax::first_mistake(&pairs, mistakes::is_mistake) {
        return Err(mistakes::explain(&mistake));
    }
    let mut builder = Builder {
        names: Vec::new(),
        vars: FxHashMap::default(),
        nesting: Nesting::up_to(MAX_NESTING),
        end: 0,
    };
    let statements = builder.statements(Parts::top(pairs))?;
    let span = Span { start: statements.first().map_or(0, |first| first.span.start), end: builder.end };
    Ok(Program { body: Stmt::block(statements, span), names: builder.names })
}

pub(crate) fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::lone_name, text).is_ok()
}

struct Builder {
    names: Vec<Name>,
    vars: FxHashMap<Name, Var>,
    nesting: Nesting,
    /// Where the last token that was read ends.
    end: u32,
}

impl Builder {
    fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.end }
    }

    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting.enter(span)?;
        let built = deep(|| build(self));
        self.nesting.leave();
        built
    }

    fn variable(&mut self, pair: &Pair<'_>) -> Var {
        if let Some(var) = self.vars.get(pair.as_str()) {
            return *var;
        }
        *self.vars.entry(syntax::normalized(pair.as_str())).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })
    }

    fn statements(&mut self, parts: Parts<'_>) -> Result<Vec<Stmt>> {
        let mut statements = Vec::new();
        for pair in parts {
            match pair.as_rule() {
                Rule::close_brace | Rule::close_paren => self.end = span_of(&pair).end,
                Rule::open_brace | Rule::open_paren | Rule::semicolon | Rule::gap | Rule::EOI => {}
                _ => statements.push(self.statement(pair)?),
            }
        }
        Ok(statements)
    }

    fn body(&mut self, pair: Pair<'_>) -> Result<Stmt> {
        match pair.as_rule() {
            // A body and its braces are one level.
            Rule::block => self.statement(pair),
            _ => self.nested(span_of(&pair), |this| this.statement(pair)),
        }
    }

    fn statement(&mut self, pair: Pair<'_>) -> Result<Stmt> {
        let (rule, first) = (pair.as_rule(), span_of(&pair));
        let mut parts = Parts::of(pair);
        let kind = match rule {
            Rule::assignment => {
                let var = self.variable(&parts.take_one());
                StmtKind::Assign(var, self.expression(parts.after_token())?)
            }
            Rule::while_loop => {
                let test = self.expression(parts.after_token())?;
                StmtKind::While(test, Arc::new(self.body(parts.after_token())?))
            }
            Rule::do_loop => {
                let body = self.body(parts.after_token())?;
                StmtKind::DoWhile(Arc::new(body), self.expression(parts.after_token())?)
            }
            Rule::for_loop => StmtKind::For(Arc::new(self.for_loop(parts)?)),
            Rule::conditional => return self.conditional(parts),
            Rule::block => {
                let statements = self.nested(first, |this| this.statements(parts))?;
                return Ok(Stmt::block(statements, self.since(first)));
            }
            _ => {
                self.end = first.end;
                StmtKind::Skip
            }
        };
        Ok(Stmt::new(kind, self.since(first)))
    }

    fn conditional(&mut self, mut parts: Parts<'_>) -> Result<Stmt> {
        let mut branches = Vec::new();
        while let Some(keyword) = parts.take_if(Rule::kw_if) {
            let test = self.expression(parts.take_one())?;
            branches.push((span_of(&keyword), test, self.body(parts.after_token())?));
            parts.take_if(Rule::kw_else);
        }
        let last = parts.next().map(|pair| self.body(pair)).transpose()?;
        let whole = branches.into_iter().rfold(last, |otherwise, (keyword, test, then)| {
            let kind = StmtKind::If(test, Arc::new(then), otherwise.map(Arc::new));
            Some(Stmt::new(kind, self.since(keyword)))
        });
        Ok(whole.expect("a conditional begins with `if`"))
    }

    fn for_loop(&mut self, mut parts: Parts<'_>) -> Result<For> {
        parts.take_one();
        parts.take_if(Rule::open_paren);
        let name = parts.take_one();
        let counter = (self.variable(&name), span_of(&name));
        let from = self.expression(parts.after_token())?;
        let to = self.expression(parts.after_token())?;
        let header = self.since(counter.1);
        parts.take_if(Rule::close_paren);
        let keyword = parts.take_if(Rule::kw_do);
        let mut body = self.body(parts.take_one())?;
        if let (Some(keyword), Some(_)) = (keyword, parts.take_if(Rule::kw_while)) {
            let kind = StmtKind::DoWhile(Arc::new(body), self.expression(parts.take_one())?);
            body = Stmt::new(kind, self.since(span_of(&keyword)));
        }
        Ok(For::new(counter, from, to, body, header))
    }

    fn expression(&mut self, pair: Pair<'_>) -> Result<Expr> {
        self.climb(&mut Parts::of(pair), Level::Or)
    }

    /// Reads an operand, and then every operator that binds at least as tightly as `loosest`.
    fn climb(&mut self, parts: &mut Parts<'_>, loosest: Level) -> Result<Expr> {
        let pair = parts.take_one();
        let first = span_of(&pair);
        let mut left = self.operand(pair, parts)?;
        let mut comparison = None;
        while let Some(pair) = parts.peek()
            && let Some(operator) = Operator::from_spelling(pair.as_str())
            && operator.level() >= loosest
        {
            parts.take_one();
            let here = Some(span_of(&pair)).filter(|_| operator.level() == Level::Comparison);
            if let (Some(earlier), Some(here)) = (std::mem::replace(&mut comparison, here), here) {
                return Err(hints::chained_comparison(earlier, here));
            }
            let right = self.climb(parts, operator.operand_levels().1)?;
            left = Expr::binary(operator, left, right, self.since(first));
        }
        Ok(left)
    }

    fn operand(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<Expr> {
        let first = span_of(&pair);
        self.end = first.end;
        let mut after =
            |this: &mut Self, level: Level| this.nested(first, |this| this.climb(rest, level)).map(Arc::new);
        let kind = match pair.as_rule() {
            Rule::integer => ExprKind::Int(syntax::integer(pair.as_str(), first)?),
            Rule::boolean => ExprKind::Bool(pair.as_str() == "true"),
            Rule::name => ExprKind::Var(self.variable(&pair)),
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
            let (keyword, mut parts) = (span_of(&pair), Parts::of(pair));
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
