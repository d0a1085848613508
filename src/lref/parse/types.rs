//! Types as they are written.

use super::{Pair, Parts, RefBuilder, Rule};
use crate::lref::ast::{BASES, Connective, Mutable, TypeExpr, TypeKind};
use crate::source::Result;
use crate::source::limits::deep;

impl RefBuilder {
    pub(super) fn annotation(&mut self, pair: Pair<'_>) -> Result<TypeExpr> {
        self.type_expr(Parts::of(pair).after_token())
    }

    pub(super) fn type_expr(&mut self, pair: Pair<'_>) -> Result<TypeExpr> {
        self.nested(pair, |this, mut parts| this.climb_type(&mut parts, Connective::Function))
    }

    fn climb_type(&mut self, parts: &mut Parts<'_>, loosest: Connective) -> Result<TypeExpr> {
        let pair = parts.take_one();
        let first = self.span(&pair);
        let mut left = deep(|| self.type_operand(pair, parts))?;
        while let Some(pair) = parts.peek() {
            let connective = match pair.as_str() {
                "+" => Connective::Sum,
                "*" | "×" => Connective::Product,
                _ => Connective::Function,
            };
            if connective < loosest {
                break;
            }
            parts.take_one();
            let right = deep(|| self.climb_type(parts, connective))?;
            left = TypeExpr::new(TypeKind::Infix(connective, left, right), self.since(first));
        }
        Ok(left)
    }

    fn type_operand(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<TypeExpr> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::forall => {
                let mark = self.types.mark();
                let name = self.bind_type(&Parts::of(pair).after_token());
                let body = self.climb_type(rest, Connective::Function)?;
                self.types.restore(mark);
                return Ok(TypeExpr::new(TypeKind::Forall(name, body), self.since(span)));
            }
            Rule::base => {
                let entry = BASES.iter().find(|(_, name)| *name == pair.as_str());
                TypeKind::Base(entry.expect("the grammar lists the base types").0)
            }
            Rule::type_name => {
                let name = self.name(&pair);
                if self.types.get(&name).is_none() {
                    self.unknown_type.get_or_insert((name.clone(), span));
                }
                TypeKind::Name(name)
            }
            Rule::mutable_type => {
                let mut parts = Parts::of(pair);
                let mutable = if parts.take_one().as_str() == "ref" { Mutable::Ref } else { Mutable::Array };
                TypeKind::Mutable(mutable, self.type_expr(parts.after_token())?)
            }
            Rule::record_type => TypeKind::Record(self.labelled(pair, Self::annotation)?),
            _ => self.type_expr(Parts::of(pair).after_token())?.kind.clone(),
        };
        self.end = span.end;
        Ok(TypeExpr::new(kind, span))
    }
}
