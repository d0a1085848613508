//! Types, and their subtypes, at random.

use super::{RefGenerator, WantedType};
use crate::lref::ast::Connective::{self, Function, Product, Sum};
use crate::lref::ast::{Base, Mutable, TypeKind};
use crate::source::Name;

const LABELS: [&str; 4] = ["p", "q", "ref", "if"];

pub(super) fn base(base: Base) -> WantedType {
    WantedType::generated(TypeKind::Base(base))
}

pub(super) fn infix(connective: Connective, left: &WantedType, right: &WantedType) -> WantedType {
    WantedType::generated(TypeKind::Infix(connective, left.clone(), right.clone()))
}

pub(super) fn mutable(mutable: Mutable, content: &WantedType) -> WantedType {
    WantedType::generated(TypeKind::Mutable(mutable, content.clone()))
}

pub(super) fn is_comparable(of: &WantedType) -> bool {
    match &of.kind {
        TypeKind::Base(base) => *base != Base::Any,
        TypeKind::Mutable(..) => true,
        TypeKind::Infix(connective, left, right) => {
            *connective != Function && is_comparable(left) && is_comparable(right)
        }
        TypeKind::Record(fields) => fields.iter().all(|(_, field)| is_comparable(field)),
        TypeKind::Name(_) | TypeKind::Forall(..) => false,
    }
}

pub(super) fn replaced(of: &WantedType, old: &WantedType, new: &WantedType) -> WantedType {
    let inside = || WantedType::generated(of.kind.map_children(|part| replaced(part, old, new)));
    if of == old { new.clone() } else { inside() }
}

impl RefGenerator<'_> {
    pub(super) fn any_type(&mut self, depth: usize) -> WantedType {
        let part = |this: &mut Self| this.any_type(depth - 1);
        match self.random.below(if depth == 0 { 9 } else { 22 }) {
            0..5 => base(Base::Int),
            5 | 6 => base(Base::Bool),
            7 => base(self.random.pick(&[Base::Unit, Base::Str, Base::Str, Base::Any])),
            8 => self.random.pick_any(&self.variables).unwrap_or_else(|| base(Base::Int)),
            9..13 => mutable(Mutable::Ref, &part(self)),
            13 => mutable(Mutable::Ref, &infix(Sum, &part(self), &base(Base::Unit))),
            14 => mutable(Mutable::Array, &part(self)),
            15..20 => infix(self.random.pick(&[Function, Function, Product, Sum]), &part(self), &part(self)),
            _ => {
                let labels: Vec<&str> = LABELS.into_iter().filter(|_| self.random.percent(45)).collect();
                let fields = labels.into_iter().map(|label| (label.into(), part(self)));
                WantedType::generated(TypeKind::Record(fields.collect()))
            }
        }
    }

    pub(super) fn subtype(&mut self, of: &WantedType) -> WantedType {
        match &of.kind {
            TypeKind::Base(Base::Any) => self.any_type(1),
            TypeKind::Infix(Function, _, result) if self.random.percent(30) => {
                infix(Function, &base(Base::Any), result)
            }
            TypeKind::Infix(Function, argument, result) => infix(Function, argument, &self.subtype(result)),
            TypeKind::Infix(connective, left, right) => {
                infix(*connective, &self.subtype(left), &self.subtype(right))
            }
            TypeKind::Record(fields) => {
                let mut fields: Vec<(Name, WantedType)> =
                    fields.iter().rev().map(|(label, field)| (label.clone(), self.subtype(field))).collect();
                if fields.iter().all(|(label, _)| &**label != "extra") {
                    fields.push(("extra".into(), self.any_type(1)));
                }
                WantedType::generated(TypeKind::Record(fields))
            }
            _ => of.clone(),
        }
    }
}
