//! Which name gets which value, for the rules that substitute.

use std::sync::Arc;

use super::substitute::Substitution;
use super::{Stepper, as_value, member_of_group, value};
use crate::lref::ast::{Expr, Function, Kind, Param, Pattern, PatternKind, TypeExpr};
use crate::source::limits::deep;
use crate::source::{Result, Sort, Span};

/// A named function as a value: its type parameters become `/\`, and it becomes `\` or `rec`.
pub(super) fn abstraction(function: Function, is_recursive: bool) -> Expr {
    let (span, type_params) = (function.name.span, function.type_params.clone());
    let kind = match &function.params[..] {
        [param] if !is_recursive => Kind::Lambda(Arc::new(param.clone()), function.body.clone()),
        _ => Kind::Rec(Arc::new(Function { type_params: Vec::new(), ..function })),
    };
    let abstracted = |body, name| Expr::new(Kind::TypeLambda(name, body), span);
    as_value(type_params.into_iter().rfold(Expr::new(kind, span), abstracted))
}

/// Lets each name of a group stand for its function.
pub(super) fn unfold(group: &Arc<[Function]>, substitution: &mut Substitution) {
    for function in group.iter() {
        let name = &function.name.it;
        let member = value(Kind::LetRec(group.clone(), Expr::new(Kind::Var(name.clone()), Span::NONE)));
        let needs_group = member_of_group(&member).is_some();
        substitution.set(name, if needs_group { member } else { abstraction(function.clone(), true) });
    }
}

impl Stepper {
    /// The body of a function, whose parameters `substitution` is given.
    pub(super) fn apply(
        &self,
        callee: &Expr,
        argument: &Expr,
        substitution: &mut Substitution,
    ) -> Result<Expr> {
        let function = match &callee.kind {
            Kind::Lambda(param, body) => {
                substitution.set(&param.name.it, argument.clone());
                return Ok(body.clone());
            }
            Kind::Rec(function) => {
                substitution.set(&function.name.it, callee.clone());
                &**function
            }
            _ => {
                let member = member_of_group(callee).filter(|(_, member)| member.type_params.is_empty());
                let (group, member) = member.ok_or_else(|| self.stuck(Sort::Function, callee))?;
                unfold(group, substitution);
                member
            }
        };
        self.pass(&function.params, argument, substitution)?;
        Ok(function.body.clone())
    }

    /// The same for a type abstraction.
    pub(super) fn instantiate(
        &self,
        callee: &Expr,
        argument: &TypeExpr,
        substitution: &mut Substitution,
    ) -> Result<Expr> {
        let abstracted = match member_of_group(callee) {
            Some((group, member)) => {
                let mut unfolding = Substitution::default();
                unfolding.keeps_names = self.keeps_names;
                unfold(group, &mut unfolding);
                abstraction(unfolding.function(member.name.clone(), member), false)
            }
            None => callee.clone(),
        };
        let Kind::TypeLambda(name, body) = &abstracted.kind else {
            return Err(self.stuck(Sort::TypeAbstraction, callee));
        };
        substitution.set_type(name, argument);
        Ok(body.clone())
    }

    fn pass(&self, params: &[Param], mut argument: &Expr, substitution: &mut Substitution) -> Result<()> {
        let Some((last, others)) = params.split_last() else {
            return self.unit(argument);
        };
        for param in others {
            let [first, rest] = self.pair(argument)?;
            substitution.set(&param.name.it, first.clone());
            argument = rest;
        }
        substitution.set(&last.name.it, argument.clone());
        Ok(())
    }

    pub(super) fn take_apart(
        &self,
        pattern: &Pattern,
        mut value: &Expr,
        substitution: &mut Substitution,
    ) -> Result<()> {
        match &pattern.kind {
            PatternKind::Name(name) => substitution.set(name, value.clone()),
            PatternKind::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let [first, rest] = if index + 1 < parts.len() { self.pair(value)? } else { [value; 2] };
                    deep(|| self.take_apart(part, first, substitution))?;
                    value = rest;
                }
            }
        }
        Ok(())
    }
}
