//! The forms that bind names: `let`, `type`, functions and patterns.

use std::sync::Arc;

use super::{Builder, Pair, Parts, Rule};
use crate::lref::ast::{Binding, Expr, Function, Kind, Located, Param, Pattern, PatternKind, TypeExpr};
use crate::source::operator::Level;
use crate::source::{Name, Result};

/// A binder that still lacks its body.
enum Head {
    Let(Arc<Binding>, Expr),
    LetFun(Arc<Function>),
    LetRec(Arc<[Function]>),
    LetType(Name, TypeExpr),
    Lambda(Arc<Param>),
    TypeLambda(Name),
    Rec(Box<Function>),
}

impl Builder {
    pub(super) fn binder(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<Kind> {
        let mark = self.types.mark();
        let head = self.head(pair)?;
        let body = self.climb(rest, Level::Sequence)?;
        self.types.restore(mark);
        Ok(match head {
            Head::Let(binding, bound) => Kind::Let(binding, bound, body),
            Head::LetFun(function) => Kind::LetFun(function, body),
            Head::LetRec(functions) => Kind::LetRec(functions, body),
            Head::LetType(name, definition) => Kind::LetType(name, definition, body),
            Head::Lambda(param) => Kind::Lambda(param, body),
            Head::TypeLambda(name) => Kind::TypeLambda(name, body),
            Head::Rec(function) => Kind::Rec(Arc::new(Function { body, ..*function })),
        })
    }

    #[inline(never)]
    fn head(&mut self, pair: Pair<'_>) -> Result<Head> {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        parts.take_one();
        Ok(match rule {
            Rule::lambda => Head::Lambda(Arc::new(self.param(parts.take_one())?)),
            Rule::rec => Head::Rec(Box::new(self.function(parts)?)),
            Rule::type_lambda => Head::TypeLambda(self.bind_type(&parts.take_one())),
            Rule::type_in => {
                let name = parts.take_one();
                let definition = self.type_expr(parts.after_token())?;
                Head::LetType(self.bind_type(&name), definition)
            }
            _ if parts.take_if(Rule::kw_fun).is_some() => {
                Head::LetFun(Arc::new(self.function(Parts::of(parts.take_one()))?))
            }
            _ if parts.take_if(Rule::kw_rec).is_some() => {
                let functions = parts.all(Rule::function).map(|pair| self.function(Parts::of(pair)));
                Head::LetRec(functions.collect::<Result<_>>()?)
            }
            _ => {
                let pattern = self.pattern(parts.take_one())?;
                let binding = Binding { pattern, annotation: self.optional_annotation(&mut parts)? };
                Head::Let(Arc::new(binding), self.expression(parts.after_token())?)
            }
        })
    }

    pub(super) fn bind_type(&mut self, pair: &Pair<'_>) -> Name {
        let name = self.name(pair);
        self.types.bind(&name, ());
        name
    }

    /// The body of a `rec` is not among its parts, and is left as `()`.
    fn function(&mut self, mut parts: Parts<'_>) -> Result<Function> {
        let (name, mark) = (self.located(&parts.take_one()), self.types.mark());
        let type_params = parts
            .take_if(Rule::type_params)
            .into_iter()
            .flat_map(|pair| Parts::of(pair).all(Rule::type_name));
        let type_params = type_params.map(|pair| self.bind_type(&pair)).collect();
        let params = Parts::of(parts.take_one()).all(Rule::param).map(|pair| self.param(pair));
        let params = params.collect::<Result<_>>()?;
        let result = self.optional_annotation(&mut parts)?;
        let body = match parts.take_if(Rule::equals) {
            Some(_) => self.expression(parts.take_one())?,
            None => Expr::new(Kind::Unit, name.span),
        };
        self.types.restore(mark);
        Ok(Function { name, type_params, params, result, body })
    }

    fn located(&mut self, pair: &Pair<'_>) -> Located<Name> {
        Located { it: self.name(pair), span: self.span(pair) }
    }

    fn param(&mut self, pair: Pair<'_>) -> Result<Param> {
        let mut parts = Parts::of(pair);
        Ok(Param { name: self.located(&parts.take_one()), annotation: self.optional_annotation(&mut parts)? })
    }

    fn optional_annotation(&mut self, parts: &mut Parts<'_>) -> Result<Option<TypeExpr>> {
        parts.take_if(Rule::annotation).map(|pair| self.annotation(pair)).transpose()
    }

    pub(super) fn pattern(&mut self, pair: Pair<'_>) -> Result<Pattern> {
        let span = self.span(&pair);
        if pair.as_rule() != Rule::tuple_pattern {
            return Ok(Pattern::name(&self.name(&pair), span));
        }
        let mut parts: Vec<Pattern> = self
            .nested(pair, |this, parts| parts.skip(1).step_by(2).map(|part| this.pattern(part)).collect())?;
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Pattern { kind: PatternKind::Tuple(parts.into()), span }
        })
    }
}
