//! Expressions.

use std::iter::Peekable;

use super::{Infix, Pair, Parts, SmlBuilder, check_grouping, constant, lacks_an_operand, name_of};
use crate::notations::sml::ast::{Clause, Expr, ExprId};
use crate::notations::sml::grammar::Rule;
use crate::source::limits::deep;
use crate::source::operator::Operator;
use crate::source::syntax::span_of;
use crate::source::{Result, Span};

/// What may follow an operand, tightest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum InfixLevel {
    Annotation,
    AndAlso,
    OrElse,
    Handle,
}

impl SmlBuilder<'_> {
    pub(super) fn expression(&mut self, pair: Pair<'_>) -> Result<ExprId> {
        self.nested(span_of(&pair), |this| this.climb(&mut Parts::of(pair), InfixLevel::Handle))
    }

    /// An operand with what follows it, down to `loosest`.
    fn climb(&mut self, parts: &mut Parts<'_>, loosest: InfixLevel) -> Result<ExprId> {
        let pair = parts.take_one();
        let first = span_of(&pair);
        let mut left = deep(|| self.operand(pair, parts))?;
        while let Some(rule) = parts.peek_rule() {
            let level = match rule {
                Rule::annotation => InfixLevel::Annotation,
                Rule::kw_andalso => InfixLevel::AndAlso,
                Rule::kw_orelse => InfixLevel::OrElse,
                _ => InfixLevel::Handle,
            };
            if level > loosest {
                break;
            }
            let pair = parts.take_one();
            let expr = match level {
                InfixLevel::Annotation => Expr::Annotated(left, self.annotation(pair)?),
                InfixLevel::Handle => Expr::Handle(left, self.rules(Parts::of(pair))?),
                _ => {
                    let (is_and, is_open) =
                        (level == InfixLevel::AndAlso, parts.peek_rule() != Some(Rule::atoms));
                    let mut right = |this: &mut Self| {
                        this.climb(parts, if is_and { InfixLevel::Annotation } else { InfixLevel::AndAlso })
                    };
                    let right = if is_open { self.nested(first, right)? } else { right(self)? };
                    Expr::Logic(if is_and { Operator::And } else { Operator::Or }, left, right)
                }
            };
            left = self.expr(expr, first);
        }
        Ok(left)
    }

    fn operand(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<ExprId> {
        let (rule, first, mut parts) = (pair.as_rule(), span_of(&pair), Parts::of(pair));
        let expr = match rule {
            Rule::if_else => {
                let (test, then) =
                    (self.expression(parts.after_token())?, self.expression(parts.after_token())?);
                Expr::If(test, then, self.climb(rest, InfixLevel::Handle)?)
            }
            Rule::while_do => Expr::While(
                self.expression(parts.after_token())?,
                self.nested(first, |this| this.climb(rest, InfixLevel::Handle))?,
            ),
            Rule::kw_raise => Expr::Raise(self.nested(first, |this| this.climb(rest, InfixLevel::Handle))?),
            Rule::fn_match => Expr::Fn(self.rules(parts)?),
            Rule::case_match => Expr::Case(self.expression(parts.after_token())?, self.rules(parts)?),
            _ => return self.infix(&mut parts.peekable(), first, None),
        };
        Ok(self.expr(expr, first))
    }

    fn rules(&mut self, parts: Parts<'_>) -> Result<Vec<Clause>> {
        let clause = |(pattern, body)| Clause { patterns: vec![pattern], body };
        parts.all(Rule::arm).map(|rule| self.binding(rule).map(clause)).collect()
    }

    /// Applications, joined by the infix names that the right operand of `outer` may hold.
    fn infix(
        &mut self,
        atoms: &mut Peekable<Parts<'_>>,
        after: Span,
        outer: Option<Infix>,
    ) -> Result<ExprId> {
        let (loosest, mut last) = (outer.map_or(0, |(fixity, _)| fixity.on_the_right()), None);
        let Some(pair) = atoms.next_if(|pair| self.fixity(pair).is_none()) else {
            return Err(lacks_an_operand(atoms.peek().map_or(after, span_of)));
        };
        let first = span_of(&pair);
        let mut left = self.atom(pair)?;
        while let Some(pair) =
            atoms.next_if(|pair| self.fixity(pair).is_none_or(|it| it.precedence >= loosest))
        {
            let (fixity, span) = (self.fixity(&pair), span_of(&pair));
            let atom = self.atom(pair)?;
            let applied = match fixity {
                None => Expr::Apply(left, atom),
                Some(fixity) => {
                    check_grouping((fixity, span), [outer, last])?;
                    last = Some((fixity, span));
                    let right = deep(|| self.infix(atoms, span, last))?;
                    Expr::Apply(atom, self.expr(Expr::Tuple(vec![left, right]), first))
                }
            };
            left = self.expr(applied, first);
        }
        Ok(left)
    }

    pub(super) fn atom(&mut self, pair: Pair<'_>) -> Result<ExprId> {
        let (span, mut parts) = (span_of(&pair), Parts::of(pair.clone()));
        let expr = match pair.as_rule() {
            _ if let Some(constant) = constant(&pair)? => Expr::Constant(constant),
            Rule::prefixed => return self.atom(parts.after_token()),
            Rule::selector => Expr::Select(name_of(&parts.after_token())),
            Rule::record => Expr::Record(self.fields(pair, Rule::field, |this, mut field| {
                Ok((name_of(&field.take_one()), this.expression(field.after_token())?))
            })?),
            Rule::list => {
                let items = self.each(&pair, Rule::expression, Self::expression)?;
                self.end = span.end;
                let mut rest = self.expr(Expr::Name("nil".into()), span);
                for (index, item) in items.into_iter().enumerate().rev() {
                    let first = if index == 0 { span } else { self.tree.exprs[item].1 };
                    let cons = self.expr(Expr::Name("::".into()), first);
                    let operands = self.expr(Expr::Tuple(vec![item, rest]), first);
                    rest = self.expr(Expr::Apply(cons, operands), first);
                }
                return Ok(rest);
            }
            Rule::group | Rule::let_end => {
                let (mark, mut declarations, mut items, mut is_tuple) =
                    (self.fixities.mark(), None, Vec::new(), false);
                for part in parts {
                    match part.as_rule() {
                        Rule::declarations => declarations = Some(self.declarations(part)?),
                        Rule::expression => items.push(self.expression(part)?),
                        rule => is_tuple |= rule == Rule::comma,
                    }
                }
                self.fixities.restore(mark);
                self.end = span.end;
                let body = match items[..] {
                    [only] => only,
                    [_, _, ..] if !is_tuple => self.expr(Expr::Sequence(items), span),
                    _ => self.expr(Expr::Tuple(items), span),
                };
                let Some(declarations) = declarations else { return Ok(body) };
                Expr::Let(declarations, body)
            }
            _ => Expr::Name(name_of(&pair)),
        };
        self.end = span.end;
        Ok(self.expr(expr, span))
    }
}
