//! The values that the library cannot write in Standard ML. `basis.sml` gives their types.

use crate::int::{Arith, Order};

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
    Print,
    Length,
    NewArray,
    Sub,
    Update,
    /// A character is a string of one.
    CharacterAt,
    Identity,
    /// The string of all the characters, in order.
    Alphabet,
    Tag,
    Same,
    Message,
}

const PRIMITIVES: [(&str, Primitive); 30] = [
    ("ref", Primitive::Ref),
    ("!", Primitive::Deref),
    (":=", Primitive::Assign),
    ("+", Primitive::Arith(Arith::Add)),
    ("-", Primitive::Arith(Arith::Sub)),
    ("*", Primitive::Arith(Arith::Mul)),
    ("div", Primitive::Arith(Arith::Div)),
    ("mod", Primitive::Arith(Arith::Rem)),
    ("~", Primitive::Negate),
    ("Hidden.equal", Primitive::Equal(true)),
    ("<>", Primitive::Equal(false)),
    ("<", Primitive::Compare(Order::Less)),
    ("<=", Primitive::Compare(Order::LessEqual)),
    (">", Primitive::Compare(Order::Greater)),
    (">=", Primitive::Compare(Order::GreaterEqual)),
    ("^", Primitive::Concat),
    ("not", Primitive::Not),
    ("ignore", Primitive::Ignore),
    ("print", Primitive::Print),
    ("size", Primitive::Length),
    ("Array.length", Primitive::Length),
    ("Array.array", Primitive::NewArray),
    ("Array.sub", Primitive::Sub),
    ("Array.update", Primitive::Update),
    ("String.sub", Primitive::CharacterAt),
    ("Hidden.cast", Primitive::Identity),
    ("Hidden.alphabet", Primitive::Alphabet),
    ("Hidden.tag", Primitive::Tag),
    ("Hidden.same", Primitive::Same),
    ("exnMessage", Primitive::Message),
];

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|(own, _)| *own == name).map(|(_, primitive)| *primitive)
    }
}
