//! The spelling and the precedence of the infix operators, which L_While and L_Ref share.

use crate::int::{Arith, Order};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Arith(Arith),
    Order(Order),
    Equal,
    NotEqual,
    And,
    Or,
}

/// How tightly a form binds, loosest first. L_While has only some of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Sequence,
    Conditional,
    Assignment,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Negation,
    Application,
    Dereference,
    Postfix,
}

/// Each operator, in the order of their numbers, with its spellings, the one that is printed first.
const SPELLINGS: [(Operator, &[&str]); 13] = [
    (Operator::Arith(Arith::Add), &["+"]),
    (Operator::Arith(Arith::Sub), &["-", "−"]),
    (Operator::Arith(Arith::Mul), &["*", "×", "∗"]),
    (Operator::Arith(Arith::Div), &["/"]),
    (Operator::Arith(Arith::Rem), &["%"]),
    (Operator::Order(Order::Less), &["<"]),
    (Operator::Order(Order::LessEqual), &["<=", "≤"]),
    (Operator::Order(Order::Greater), &[">"]),
    (Operator::Order(Order::GreaterEqual), &[">=", "≥"]),
    (Operator::Equal, &["==", "="]),
    (Operator::NotEqual, &["!=", "≠", "<>", "=\u{338}"]),
    (Operator::And, &["&&", "∧", "and", "&"]),
    (Operator::Or, &["||", "∨", "or", "|"]),
];

impl Operator {
    pub const COUNT: usize = SPELLINGS.len();

    /// From 0, with `&&` and `||` last.
    pub fn number(self) -> usize {
        match self {
            Operator::Arith(operator) => operator as usize,
            Operator::Order(Order::Less) => 5,
            Operator::Order(Order::LessEqual) => 6,
            Operator::Order(Order::Greater) => 7,
            Operator::Order(Order::GreaterEqual) => 8,
            Operator::Equal => 9,
            Operator::NotEqual => 10,
            Operator::And => 11,
            Operator::Or => 12,
        }
    }

    pub fn from_spelling(text: &str) -> Option<Operator> {
        let entry = SPELLINGS.iter().find(|(_, spellings)| spellings.contains(&text));
        entry.map(|(operator, _)| *operator)
    }

    pub fn spellings(self) -> &'static [&'static str] {
        SPELLINGS[self.number()].1
    }

    pub fn symbol(self) -> &'static str {
        self.spellings()[0]
    }

    pub fn level(self) -> Level {
        match self {
            Operator::Or => Level::Or,
            Operator::And => Level::And,
            Operator::Equal | Operator::NotEqual | Operator::Order(_) => Level::Comparison,
            Operator::Arith(Arith::Add | Arith::Sub) => Level::Sum,
            Operator::Arith(_) => Level::Product,
        }
    }

    /// The loosest forms that may stand bare on its left and on its right.
    pub fn operand_levels(self) -> (Level, Level) {
        match self.level() {
            Level::Or => (Level::Or, Level::And),
            Level::And => (Level::And, Level::Not),
            Level::Comparison => (Level::Sum, Level::Sum),
            Level::Sum => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Negation),
        }
    }
}
