//! The forms that bind names: `let`, `type`, functions and patterns.

use std::sync::Arc;

use super::{Pair, Parts, RefBuilder, Rule};
use crate::lref::ast::{Binding, Function, Kind, Located, Param, Pattern, TypeExpr};
use crate::lref::build::{At, hole};
use crate::source::operator::Level;
use crate::source::{Name, Result};

impl RefBuilder {
    pub(super) fn binder(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<Kind> {
        let mark = self.types.mark();
        let mut kind = self.head(pair)?;
        kind.end_with(self.climb(rest, Level::Sequence)?);
        self.types.restore(mark);
        Ok(kind)
    }

    /// A binder that still lacks its body.
    #[inline(never)]
    fn head(&mut self, pair: Pair<'_>) -> Result<Kind> {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        parts.take_one();
        Ok(match rule {
            Rule::lambda => Kind::Lambda(Arc::new(self.param(parts.take_one())?), hole()),
            Rule::rec => Kind::Rec(Arc::new(self.function(parts)?)),
            Rule::type_lambda => Kind::TypeLambda(self.bind_type(&parts.take_one()), hole()),
            Rule::type_in => {
                let name = parts.take_one();
                let definition = self.type_expr(parts.after_token())?;
                Kind::LetType(self.bind_type(&name), definition, hole())
            }
            _ if parts.take_if(Rule::kw_fun).is_some() => {
                Kind::LetFun(Arc::new(self.function(Parts::of(parts.take_one()))?), hole())
            }
            _ if parts.take_if(Rule::kw_rec).is_some() => {
                let functions = parts.all(Rule::function).map(|pair| self.function(Parts::of(pair)));
                Kind::LetRec(functions.collect::<Result<_>>()?, hole())
            }
            _ => {
                let pattern = self.pattern(parts.take_one())?;
                let binding = Binding { pattern, annotation: self.optional_annotation(&mut parts)? };
                Kind::Let(Arc::new(binding), self.expression(parts.after_token())?, hole())
            }
        })
    }

    pub(super) fn bind_type(&mut self, pair: &Pair<'_>) -> Name {
        let name = self.name(pair);
        self.types.bind(&name, ());
        name
    }

    /// The body of a `rec` is not among its parts, and is left as a hole.
    fn function(&mut self, mut parts: Parts<'_>) -> Result<Function> {
        let (name, mark) = (self.located(&parts.take_one()), self.types.mark());
        let type_params = match parts.take_if(Rule::type_params) {
            Some(pair) => Parts::of(pair).all(Rule::type_name).map(|pair| self.bind_type(&pair)).collect(),
            None => Vec::new(),
        };
        let params = Parts::of(parts.take_one()).all(Rule::param).map(|pair| self.param(pair));
        let params = params.collect::<Result<_>>()?;
        let result = self.optional_annotation(&mut parts)?;
        let body = match parts.take_if(Rule::equals) {
            Some(_) => self.expression(parts.take_one())?,
            None => hole(),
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
        self.nested(pair, |this, parts| {
            let parts = parts.skip(1).step_by(2).map(|part| this.pattern(part));
            Ok(At(span).pattern(parts.collect::<Result<_>>()?))
        })
    }
}
