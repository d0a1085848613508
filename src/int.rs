//! Unbounded integers that cost nothing while they fit a word.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

/// An integer. `Big` never holds one that fits `Small`, so equal integers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    Small(i64),
    Big(Arc<IBig>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arith {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

impl Arith {
    /// The name of its rule, in either language.
    pub fn rule(self) -> &'static str {
        match self {
            Arith::Add => "Add",
            Arith::Sub => "Sub",
            Arith::Mul => "Mul",
            Arith::Div => "Div",
            Arith::Rem => "Rem",
        }
    }
    /// The result, unless it overflows or the divisor is zero.
    #[inline(always)]
    pub fn on_words(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Arith::Add => left.checked_add(right),
            Arith::Sub => left.checked_sub(right),
            Arith::Mul => left.checked_mul(right),
            Arith::Div => left.checked_div(right),
            Arith::Rem => left.checked_rem(right),
        }
    }
}

/// An order relation. Each is a bit set of the outcomes less, equal and greater for which it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Less = 0b001,
    LessEqual = 0b011,
    Greater = 0b100,
    GreaterEqual = 0b110,
}

impl Order {
    #[inline(always)]
    pub fn holds(self, ordering: Ordering) -> bool {
        (self as u8) >> (ordering as i8 + 1) & 1 == 1
    }
}

impl Int {
    pub const ZERO: Int = Int::Small(0);

    /// Reads decimal digits, with an optional minus sign.
    pub fn parse(text: &str) -> Option<Int> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        match text.parse() {
            Ok(small) => Some(Int::Small(small)),
            Err(_) => text.parse::<IBig>().ok().map(Int::from),
        }
    }

    /// `None` when the divisor is zero. `/` truncates, and `%` takes the sign of the dividend.
    pub fn apply(operator: Arith, left: &Int, right: &Int) -> Option<Int> {
        if let (Int::Small(left), Int::Small(right)) = (left, right)
            && let Some(result) = operator.on_words(*left, *right)
        {
            return Some(Int::Small(result));
        }
        if matches!(operator, Arith::Div | Arith::Rem) && *right == Int::ZERO {
            return None;
        }
        let result = left.with_big(|left| {
            right.with_big(|right| match operator {
                Arith::Add => left + right,
                Arith::Sub => left - right,
                Arith::Mul => left * right,
                Arith::Div => left / right,
                Arith::Rem => left % right,
            })
        });
        Some(result.into())
    }

    pub fn negated(&self) -> Int {
        match self {
            Int::Small(small) if *small != i64::MIN => Int::Small(-small),
            _ => self.with_big(|big| -big).into(),
        }
    }

    pub fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    /// The number of bits in the magnitude.
    pub fn bits(&self) -> usize {
        match self {
            Int::Small(small) => small.unsigned_abs().bit_len(),
            Int::Big(big) => {
                let words = big.as_sign_words().1;
                let spare = words.last().map_or(0, |top| top.leading_zeros() as usize);
                size_of_val(words) * 8 - spare
            }
        }
    }

    /// The memory that it takes beyond its own word.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Int::Small(_) => 0,
            Int::Big(_) => 64 + self.bits() / 8,
        }
    }

    pub fn to_index(&self) -> Option<usize> {
        match self {
            Int::Small(small) => usize::try_from(*small).ok(),
            Int::Big(_) => None,
        }
    }

    /// The digits, or only the size when they are too many for a message.
    pub fn brief(&self) -> String {
        match self.bits() {
            0..=256 => self.to_string(),
            bits => format!("<an integer of {bits} bits>"),
        }
    }

    fn with_big<R>(&self, action: impl FnOnce(&IBig) -> R) -> R {
        match self {
            Int::Small(small) => action(&IBig::from(*small)),
            Int::Big(big) => action(big),
        }
    }
}

impl From<IBig> for Int {
    fn from(big: IBig) -> Int {
        i64::try_from(&big).map_or_else(|_| Int::Big(Arc::new(big)), Int::Small)
    }
}

impl From<i64> for Int {
    fn from(small: i64) -> Int {
        Int::Small(small)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(left), Int::Small(right)) => left.cmp(right),
            _ => self.with_big(|left| other.with_big(|right| left.cmp(right))),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Int::Small(small) => small.fmt(formatter),
            Int::Big(big) => big.fmt(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every evaluator shares this module, so comparing them cannot test it: `i128` does.
    #[test]
    fn agrees_with_i128_around_the_word_boundaries() {
        let edges = [0i128, 2, 7, 1 << 31, 1 << 62, 1 << 63, 1 << 64, 1 << 100];
        let near = |edge: &i128| [edge - 1, *edge, edge + 1, 1 - edge, -edge, -edge - 1];
        let numbers: Vec<i128> = edges.iter().flat_map(near).collect();
        let int = |number: i128| Int::parse(&number.to_string()).unwrap();
        for &a in &numbers {
            assert_eq!(int(a).negated(), int(-a));
            assert_eq!(int(a).bits(), 128 - a.unsigned_abs().leading_zeros() as usize);
            for &b in &numbers {
                let apply = |operator| Int::apply(operator, &int(a), &int(b));
                assert_eq!(apply(Arith::Add), Some(int(a + b)));
                assert_eq!(apply(Arith::Sub), Some(int(a - b)));
                assert_eq!(apply(Arith::Div), a.checked_div(b).map(int));
                assert_eq!(apply(Arith::Rem), a.checked_rem(b).map(int));
                if let Some(product) = a.checked_mul(b) {
                    assert_eq!(apply(Arith::Mul), Some(int(product)));
                }
                let orders = [Order::Less, Order::LessEqual, Order::Greater, Order::GreaterEqual];
                let holds = orders.map(|order| order.holds(int(a).cmp(&int(b))));
                assert_eq!(holds, [a < b, a <= b, a > b, a >= b]);
            }
        }
    }
}
