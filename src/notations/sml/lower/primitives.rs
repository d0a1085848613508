//! What the primitives are in L_Ref. `basis.sml` gives their names and their types.

use super::SmlLowering;
use crate::lref::ast::{Builtin, Expr, Kind, Sugar};
use crate::lref::build::{At, NOWHERE};
use crate::lref::predefined::Predefined;
use crate::notations::sml::ast::{self, ExprId};
use crate::notations::sml::infer::Use;
use crate::notations::sml::types::Constructor;
use crate::notations::sml::{UNCAUGHT, library, literals};
use crate::source::operator::Operator;

/// If it can fail: the name of the library's function that raises an exception instead.
fn checked<'p>(primitive: &'p str, operands: &[Expr]) -> Option<&'p str> {
    match primitive {
        // A divisor that is written out, and is not 0, needs no check.
        "div" | "mod" if matches!(&operands[1].kind, Kind::Int(divisor) if *divisor != 0.into()) => None,
        "div" | "mod" => Some(primitive),
        "Array.array" | "Array.sub" | "Array.update" => primitive.strip_prefix("Array."),
        "String.sub" => Some("character"),
        _ => None,
    }
}

impl SmlLowering<'_> {
    pub(super) fn helper(&mut self, at: At, helper: &str, operands: Vec<Expr>) -> Expr {
        at.call(&self.helpers.name(helper, || self.names.own(helper)), operands)
    }

    pub(super) fn hidden(&mut self, at: At, name: &str, operands: Vec<Expr>) -> Expr {
        at.call(&self.library_name(library::get().indices[name]), operands)
    }

    /// Raises an exception that has no argument.
    pub(super) fn raise_simple(&mut self, at: At, tag: &str) -> Expr {
        if !self.may_be_caught {
            return at.fail(&format!("{UNCAUGHT}{tag}"));
        }
        self.helper(at, "raise", vec![super::tagged(NOWHERE, tag, None, None)])
    }

    /// How many operands a primitive, a constructor or a selector takes. Anything else has 0.
    pub(super) fn operands(&self, id: ExprId) -> usize {
        match self.findings.uses.get(&id) {
            Some(Use::Primitive(_, operands)) => *operands,
            Some(Use::Variant(index)) => usize::from(self.types.variants[*index].argument.is_some()),
            _ => usize::from(matches!(self.tree.exprs[id].0, ast::Expr::Select(_))),
        }
    }

    pub(super) fn operation(&mut self, at: At, id: ExprId, operands: Vec<Expr>) -> Expr {
        let operand = |index: usize| operands[index].clone();
        let primitive = match (&self.tree.exprs[id].0, self.findings.uses.get(&id)) {
            (ast::Expr::Select(label), _) => {
                return self.selected(at, operand(0), self.findings.subjects[&id], label);
            }
            (_, Some(Use::Variant(index))) => return self.constructed(at, *index, Some(operand(0))),
            (_, Some(Use::Primitive(primitive, _))) => *primitive,
            _ => unreachable!("nothing else has operands"),
        };
        if self.checks
            && let Some(name) = checked(primitive, &operands)
        {
            return self.hidden(at, &format!("{}{name}", library::CHECKED), operands);
        }
        let builtin = |builtin: Builtin| at.builtin(builtin, at.tuple(operands.clone()));
        match primitive {
            "ref" => builtin(Builtin::Ref),
            "!" => at.term(Kind::Deref(operand(0))),
            ":=" => at.term(Kind::Assign(operand(0), operand(1))),
            "div" | "mod" => self.helper(at, primitive, operands),
            "~" => at.term(Kind::Negate(operand(0))),
            "Hidden.equal" => at.binary(Operator::Equal, operand(0), operand(1)),
            "^" => builtin(Builtin::Concat),
            "not" => at.term(Kind::Not(operand(0))),
            "ignore" => at.sequence(vec![operand(0), at.unit()]),
            "print" => at.call(&Predefined::Print.name().into(), operands),
            "size" | "Array.length" => builtin(Builtin::Length),
            "Array.array" => builtin(Builtin::Array),
            "Array.sub" => at.term(Kind::Index(operand(0), operand(1))),
            "Array.update" => at.term(Kind::SetIndex(operand(0), operand(1), operand(2))),
            // A character is a string of one.
            "String.sub" => builtin(Builtin::Index).sugared(Sugar::Character),
            "Hidden.cast" => operand(0),
            "Hidden.alphabet" => at.text(&literals::held(0..=u8::MAX)),
            "Hidden.same" => builtin(Builtin::Same),
            "Hidden.tag" => builtin(Builtin::Fst),
            super::messages::NAME => {
                self.has_messages = true;
                at.call(&self.names.own(primitive), operands)
            }
            _ => match Operator::from_spelling(primitive).expect("every other primitive is an operator") {
                order @ Operator::Order(_)
                    if self
                        .types
                        .parts(self.findings.subjects[&id], &Constructor::Builtin("int"))
                        .is_none() =>
                {
                    at.binary(order, self.hidden(at, "Hidden.collate", operands), at.int(0))
                }
                operator => at.binary(operator, operand(0), operand(1)),
            },
        }
    }
}
