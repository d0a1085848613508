//! What the primitives are in L_Ref.

use super::Lowering;
use crate::int::Arith;
use crate::lref::ast::{Builtin, Expr, Kind, Sugar};
use crate::lref::build::{At, NOWHERE};
use crate::lref::predefined::Predefined;
use crate::notations::names::Names;
use crate::notations::sml::ast::{self, ExprId};
use crate::notations::sml::infer::Use;
use crate::notations::sml::primitive::Primitive;
use crate::notations::sml::types::Constructor;
use crate::notations::sml::{library, literals};
use crate::source::operator::Operator;

pub(in crate::notations::sml) const UNCAUGHT: &str = "uncaught exception ";

impl Primitive {
    /// How many parts its argument has.
    fn operands(self) -> usize {
        match self {
            Primitive::Alphabet => 0,
            Primitive::Update => 3,
            Primitive::Assign | Primitive::Arith(_) | Primitive::Equal(_) | Primitive::Compare(_) => 2,
            Primitive::Concat
            | Primitive::NewArray
            | Primitive::Sub
            | Primitive::CharacterAt
            | Primitive::Same => 2,
            _ => 1,
        }
    }

    /// If it can fail: the name of the library's function that raises an exception instead.
    fn checked(self) -> Option<&'static str> {
        Some(match self {
            Primitive::Arith(Arith::Div) => "div",
            Primitive::Arith(Arith::Rem) => "mod",
            Primitive::NewArray => "array",
            Primitive::Sub => "sub",
            Primitive::Update => "update",
            Primitive::CharacterAt => "character",
            _ => return None,
        })
    }
}

/// What L_Ref lacks, written in L_Ref.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Helper {
    Div,
    Mod,
    Raise,
}

impl Helper {
    pub fn name(self) -> &'static str {
        ["div", "mod", "raise"][self as usize]
    }

    /// `stores` says whether `raise` puts its exception in the cell for it.
    pub fn definition(self, names: &mut Names, stores: bool) -> String {
        match self {
            Helper::Div => {
                "(a, b) = if a % b != 0 && (a < 0) != (b < 0) then a / b - 1 else a / b".to_owned()
            }
            Helper::Mod => {
                "(a, b) = let r = a % b in if r != 0 && (r < 0) != (b < 0) then r + b else r".to_owned()
            }
            Helper::Raise => format!(
                r#"(e) = {}fail(concat("{UNCAUGHT}", if fst(e) == "Fail" then concat("Fail: ", snd(e)) else fst(e)))"#,
                if stores {
                    format!("{} := e; ", names.own(crate::notations::sml::RAISED))
                } else {
                    String::new()
                }
            ),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn helper(&mut self, at: At, helper: Helper, operands: Vec<Expr>) -> Expr {
        self.helpers.insert(helper);
        at.call(&self.names.own(helper.name()), operands)
    }

    pub(super) fn hidden(&mut self, at: At, name: &str, operands: Vec<Expr>) -> Expr {
        at.call(&self.library_name(library::get().indices[name]), operands)
    }

    /// Raises an exception that has no argument.
    pub(super) fn raise_simple(&mut self, at: At, tag: &str) -> Expr {
        if !self.may_be_caught {
            return at.fail(&format!("{UNCAUGHT}{tag}"));
        }
        self.helper(at, Helper::Raise, vec![super::tagged(NOWHERE, tag, None, None)])
    }

    /// How many operands a primitive, a constructor or a selector takes. Anything else has 0.
    pub(super) fn operands(&self, id: ExprId) -> usize {
        match self.findings.uses.get(&id) {
            Some(Use::Primitive(primitive)) => primitive.operands(),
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
            (_, Some(Use::Primitive(primitive))) => *primitive,
            _ => unreachable!("nothing else has operands"),
        };
        // A divisor that is written out, and is not 0, needs no check.
        let cannot_fail = matches!((primitive, operands.last().map(|it| &it.kind)), (Primitive::Arith(_), Some(Kind::Int(n))) if *n != 0.into());
        if let Some(name) = primitive.checked().filter(|_| self.checks && !cannot_fail) {
            return self.hidden(at, &format!("{}{name}", library::CHECKED), operands);
        }
        match primitive {
            Primitive::Ref => at.builtin(Builtin::Ref, operand(0)),
            Primitive::Deref => at.term(Kind::Deref(operand(0))),
            Primitive::Assign => at.term(Kind::Assign(operand(0), operand(1))),
            Primitive::Arith(Arith::Div) => self.helper(at, Helper::Div, operands),
            Primitive::Arith(Arith::Rem) => self.helper(at, Helper::Mod, operands),
            Primitive::Arith(operator) => at.binary(Operator::Arith(operator), operand(0), operand(1)),
            Primitive::Negate => at.term(Kind::Negate(operand(0))),
            Primitive::Equal(sense) => {
                at.binary(if sense { Operator::Equal } else { Operator::NotEqual }, operand(0), operand(1))
            }
            Primitive::Compare(order)
                if self.types.parts(self.findings.subjects[&id], &Constructor::Int).is_none() =>
            {
                at.binary(Operator::Order(order), self.hidden(at, "Hidden.collate", operands), at.int(0))
            }
            Primitive::Compare(order) => at.binary(Operator::Order(order), operand(0), operand(1)),
            Primitive::Concat => at.builtin(Builtin::Concat, at.tuple(operands)),
            Primitive::Not => at.term(Kind::Not(operand(0))),
            Primitive::Ignore => at.sequence(vec![operand(0), at.unit()]),
            Primitive::Print => at.call(&Predefined::Print.name().into(), operands),
            Primitive::Length => at.builtin(Builtin::Length, operand(0)),
            Primitive::NewArray => at.builtin(Builtin::Array, at.tuple(operands)),
            Primitive::Sub => at.term(Kind::Index(operand(0), operand(1))),
            Primitive::Update => at.term(Kind::SetIndex(operand(0), operand(1), operand(2))),
            Primitive::CharacterAt => {
                at.builtin(Builtin::Index, at.tuple(operands)).sugared(Sugar::Character)
            }
            Primitive::Identity => operand(0),
            Primitive::Alphabet => at.text(&literals::held(0..=u8::MAX)),
            Primitive::Same => at.builtin(Builtin::Same, at.tuple(operands)),
            Primitive::Message => {
                self.has_messages = true;
                at.call(&self.names.own(super::messages::NAME), operands)
            }
            Primitive::Tag => at.builtin(Builtin::Fst, operand(0)),
        }
    }
}
