//! Subtyping, and the least type above two others.

use super::repr::{Type, TypeShape};
use crate::lref::ast::{Base, Connective};
use crate::source::Result;
use crate::source::limits::{self, deep};

/// Large types can be compared very many times by a short program.
const MAX_WORK: usize = 1 << 28;

/// How `ref` and `array` take part in subtyping. Only the first choice is sound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Variance {
    #[default]
    Invariant,
    Covariant,
    Contravariant,
}

impl Variance {
    pub const NAMES: [&str; 3] = ["invariant", "covariant", "contravariant"];

    pub fn named(name: &str) -> Option<Variance> {
        let position = Variance::NAMES.iter().position(|own| *own == name)?;
        Some([Variance::Invariant, Variance::Covariant, Variance::Contravariant][position])
    }
}

#[derive(Default)]
pub(super) struct Relations {
    work: usize,
    pub variance: Variance,
    /// The last two cell or array types that were found to differ.
    pub invariant: Option<(Type, Type)>,
    /// Whether a least upper bound may bring in an `any` that neither type has.
    pub joins_to_any: bool,
}

impl Relations {
    pub fn charge(&mut self, work: usize) {
        self.work = self.work.saturating_add(work);
    }

    /// Once the work is used up, the answers of the other methods mean nothing.
    pub fn within_limit(&self) -> Result<()> {
        if self.work > MAX_WORK {
            return Err(limits::exceeded("checking the types takes more than the limit of 2^28 steps"));
        }
        Ok(())
    }

    pub fn is_equal(&mut self, left: &Type, right: &Type) -> bool {
        self.relates(left, right, false)
    }

    pub fn is_subtype(&mut self, lower: &Type, upper: &Type) -> bool {
        self.relates(lower, upper, true)
    }

    fn relates(&mut self, lower: &Type, upper: &Type, may_widen: bool) -> bool {
        self.charge(1);
        if lower.is_identical(upper) || may_widen && (lower.is(Base::Empty) || upper.is(Base::Any)) {
            return true;
        }
        deep(|| match (lower.shape(), upper.shape()) {
            (TypeShape::Base(a), TypeShape::Base(b)) => a == b,
            (TypeShape::Variable(a, _), TypeShape::Variable(b, _))
            | (TypeShape::Bound(a), TypeShape::Bound(b)) => a == b,
            (TypeShape::Mutable(a, held), TypeShape::Mutable(b, wanted)) if a == b => match self.variance {
                Variance::Covariant => self.relates(held, wanted, may_widen),
                Variance::Contravariant => self.relates(wanted, held, may_widen),
                Variance::Invariant => {
                    let is_equal = self.is_equal(held, wanted);
                    if !is_equal {
                        self.invariant = Some((lower.clone(), upper.clone()));
                    }
                    is_equal
                }
            },
            (TypeShape::Infix(a, left, right), TypeShape::Infix(b, upper_left, upper_right)) if a == b => {
                let (below, above) =
                    if *a == Connective::Function { (upper_left, left) } else { (left, upper_left) };
                self.relates(below, above, may_widen) && self.relates(right, upper_right, may_widen)
            }
            (TypeShape::Forall(_, lower), TypeShape::Forall(_, upper)) => {
                self.relates(lower, upper, may_widen)
            }
            (TypeShape::Record(have), TypeShape::Record(need)) => {
                (may_widen || have.iter().len() == need.iter().len())
                    && need.iter().all(|(label, upper)| {
                        have.get(label).is_some_and(|lower| self.relates(lower, upper, may_widen))
                    })
            }
            _ => false,
        })
    }

    /// The least type above both, unless it would bring in an `any` that neither has.
    pub fn join(&mut self, left: &Type, right: &Type) -> Option<Type> {
        self.bound(left, right, true)
    }

    /// The least upper bound, or the greatest lower one.
    fn bound(&mut self, left: &Type, right: &Type, is_upper: bool) -> Option<Type> {
        self.charge(16);
        let (absorbing, neutral) = if is_upper { (Base::Any, Base::Empty) } else { (Base::Empty, Base::Any) };
        if left.is_identical(right) || left.is(absorbing) || right.is(neutral) {
            return Some(left.clone());
        }
        if right.is(absorbing) || left.is(neutral) {
            return Some(right.clone());
        }
        deep(|| match (left.shape(), right.shape()) {
            (
                TypeShape::Infix(a, left_first, left_second),
                TypeShape::Infix(b, right_first, right_second),
            ) if a == b => {
                let first = self.bound(left_first, right_first, is_upper != (*a == Connective::Function))?;
                Some(Type::infix(*a, first, self.bound(left_second, right_second, is_upper)?))
            }
            (TypeShape::Mutable(a, left), TypeShape::Mutable(b, right))
                if a == b && self.variance != Variance::Invariant =>
            {
                let content = self.bound(left, right, is_upper == (self.variance == Variance::Covariant))?;
                Some(Type::mutable(*a, content))
            }
            (TypeShape::Forall(name, left), TypeShape::Forall(_, right)) => {
                Some(Type::new(TypeShape::Forall(name.clone(), self.bound(left, right, is_upper)?)))
            }
            (TypeShape::Record(left), TypeShape::Record(right)) => {
                let mut fields = Vec::new();
                for (label, field) in left.iter() {
                    match right.get(label) {
                        Some(other) => fields.push((label.clone(), self.bound(field, other, is_upper)?)),
                        None if is_upper => {}
                        None => fields.push((label.clone(), field.clone())),
                    }
                }
                if !is_upper {
                    fields.extend(right.iter().filter(|(label, _)| left.get(label).is_none()).cloned());
                }
                Some(Type::record(fields))
            }
            _ if self.is_equal(left, right) => Some(left.clone()),
            _ => (!is_upper || self.joins_to_any).then(|| Type::base(absorbing)),
        })
    }

    /// A part of the type that `==` cannot compare, if there is one.
    pub fn incomparable<'t>(&mut self, of: &'t Type) -> Option<&'t Type> {
        self.charge(1);
        deep(|| match of.shape() {
            TypeShape::Mutable(..) => None,
            TypeShape::Base(Base::Any)
            | TypeShape::Variable(..)
            | TypeShape::Forall(..)
            | TypeShape::Infix(Connective::Function, ..) => Some(of),
            shape => shape.parts().find_map(|part| self.incomparable(part)),
        })
    }
}
