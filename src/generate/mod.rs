//! Programs to test with: random ones of both languages, every small one, and smaller variants of one.

pub(crate) mod exhaustive;
pub(crate) mod greedy;
pub(crate) mod random;
pub(crate) mod ref_programs;
#[cfg(feature = "cli")]
pub(crate) mod shrink;
#[cfg(feature = "cli")]
pub(crate) mod while_programs;

use crate::int::{Arith, Order};
use crate::source::operator::Operator;

const ARITHMETIC: [Arith; 5] = [Arith::Add, Arith::Sub, Arith::Mul, Arith::Div, Arith::Rem];
const ORDERS: [Order; 4] = [Order::Less, Order::LessEqual, Order::Greater, Order::GreaterEqual];
const EQUALITIES: [Operator; 2] = [Operator::Equal, Operator::NotEqual];
const CONNECTIVES: [Operator; 2] = [Operator::And, Operator::Or];
