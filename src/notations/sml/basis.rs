//! The values that the fragment begins with: their names, their types, and what they are in L_Ref.

use super::literals;
use super::types::{BOOL, Constraint, Constructor, INT, STRING, Type, Types, UNIT, Variable};
use crate::int::{Arith, Order};
use crate::lref::ast::Function;
use crate::lref::build;
use crate::source::render;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Primitive {
    Ref,
    Deref,
    Assign,
    Arith(Arith),
    Negate,
    /// `=` when true, and `<>` when false.
    Equal(bool),
    Compare(Order),
    Concat,
    Not,
    Ignore,
    Size,
    NewArray,
    Sub,
    Update,
    Length,
}

pub(super) const PRIMITIVES: [(&str, Primitive); 23] = [
    ("ref", Primitive::Ref),
    ("!", Primitive::Deref),
    (":=", Primitive::Assign),
    ("+", Primitive::Arith(Arith::Add)),
    ("-", Primitive::Arith(Arith::Sub)),
    ("*", Primitive::Arith(Arith::Mul)),
    ("div", Primitive::Arith(Arith::Div)),
    ("mod", Primitive::Arith(Arith::Rem)),
    ("~", Primitive::Negate),
    ("=", Primitive::Equal(true)),
    ("<>", Primitive::Equal(false)),
    ("<", Primitive::Compare(Order::Less)),
    ("<=", Primitive::Compare(Order::LessEqual)),
    (">", Primitive::Compare(Order::Greater)),
    (">=", Primitive::Compare(Order::GreaterEqual)),
    ("^", Primitive::Concat),
    ("not", Primitive::Not),
    ("ignore", Primitive::Ignore),
    ("size", Primitive::Size),
    ("Array.array", Primitive::NewArray),
    ("Array.sub", Primitive::Sub),
    ("Array.update", Primitive::Update),
    ("Array.length", Primitive::Length),
];

impl Primitive {
    /// How many parts its argument has.
    pub fn operands(self) -> usize {
        match self {
            Primitive::Update => 3,
            Primitive::Assign | Primitive::Arith(_) | Primitive::Equal(_) | Primitive::Compare(_) => 2,
            Primitive::Concat | Primitive::NewArray | Primitive::Sub => 2,
            _ => 1,
        }
    }

    /// Its type, and the one variable in that.
    pub fn instance(self, types: &mut Types, level: usize) -> (Type, Type) {
        let constraint =
            if matches!(self, Primitive::Compare(_)) { Constraint::Ordered } else { Constraint::None };
        let any =
            types.variable(Variable { level, is_equality: matches!(self, Primitive::Equal(_)), constraint });
        let is_of_arrays =
            matches!(self, Primitive::NewArray | Primitive::Sub | Primitive::Update | Primitive::Length);
        let holder =
            types.applied(if is_of_arrays { Constructor::Array } else { Constructor::Ref }, vec![any]);
        let (operands, result) = match self {
            Primitive::Ref => (vec![any], holder),
            Primitive::Deref => (vec![holder], any),
            Primitive::Assign => (vec![holder, any], UNIT),
            Primitive::Arith(_) => (vec![INT, INT], INT),
            Primitive::Negate => (vec![INT], INT),
            Primitive::Equal(_) | Primitive::Compare(_) => (vec![any, any], BOOL),
            Primitive::Concat => (vec![STRING, STRING], STRING),
            Primitive::Not => (vec![BOOL], BOOL),
            Primitive::Ignore => (vec![any], UNIT),
            Primitive::Size => (vec![STRING], INT),
            Primitive::NewArray => (vec![INT, any], holder),
            Primitive::Sub => (vec![holder, INT], any),
            Primitive::Update => (vec![holder, INT, any], UNIT),
            Primitive::Length => (vec![holder], INT),
        };
        let argument =
            if let [only] = operands[..] { only } else { types.applied(Constructor::Tuple, operands) };
        (types.function(argument, result), any)
    }
}

/// What L_Ref lacks, written in L_Ref.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Helper {
    Div,
    Mod,
    /// Negative, zero or positive, as the first string comes before, equals or follows the second.
    Collate,
}

impl Helper {
    pub fn name(self) -> &'static str {
        ["div", "mod", "collate"][self as usize]
    }

    pub fn definition(self) -> Function {
        build::helper(&match self {
            Helper::Div => {
                "(a, b) = if a % b != 0 && (a < 0) != (b < 0) then a / b - 1 else a / b".to_owned()
            }
            Helper::Mod => {
                "(a, b) = let r = a % b in if r != 0 && (r < 0) != (b < 0) then r + b else r".to_owned()
            }
            Helper::Collate => format!(
                "(s, t) =
                   let alphabet = {} in
                   let rec code(c, n) = if index(alphabet, n) == c then n else code(c, n + 1) in
                   let rec from(i) =
                     if i == length(s) || i == length(t) then length(s) - length(t)
                     else if index(s, i) == index(t, i) then from(i + 1)
                     else code(index(s, i), 0) - code(index(t, i), 0)
                   in from(0)",
                render::quoted(&literals::held(0..=u8::MAX))
            ),
        })
    }
}
