//! Standard ML's numbers and strings: how they are read, held in L_Ref, and printed.

use dashu_int::IBig;

use crate::int::Int;
use crate::source::{Error, Result, Span, bytes, limits, syntax};

const ESCAPES: [(char, u8); 9] =
    [('a', 7), ('b', 8), ('t', 9), ('n', 10), ('v', 11), ('f', 12), ('r', 13), ('"', b'"'), ('\\', b'\\')];

pub(super) fn integer(text: &str, span: Span) -> Result<Int> {
    let digits = text.trim_start_matches('~');
    let magnitude = match digits.strip_prefix("0x") {
        Some(hex) => IBig::from_str_radix(hex, 16)
            .ok()
            .map(Int::from)
            .filter(|int| int.bits() <= limits::MAX_INT_BITS)
            .ok_or_else(|| limits::too_many_bits(limits::MAX_INT_BITS).at(span))?,
        None => syntax::integer(digits, span)?,
    };
    Ok(if text.starts_with('~') { magnitude.negated() } else { magnitude })
}

/// The bytes of a string literal. A character beyond ASCII is its bytes in UTF-8.
pub(super) fn string(literal: &str, span: Span) -> Result<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::new(), &literal[1..literal.len() - 1]);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let at = span.end as usize - 2 - escape.len();
        let (byte, after) = unescape(escape).ok_or_else(|| {
            Error::syntax(Span::new(at, at + 1), "this is not an escape")
                .help(r#"the escapes include `\"`, `\\`, `\n`, `\t` and `\065`"#)
        })?;
        bytes.extend(byte);
        rest = after;
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// What follows a backslash: the byte that it stands for, if any, and the text after it.
fn unescape(escape: &str) -> Option<(Option<u8>, &str)> {
    let number = |digits: std::ops::Range<usize>, radix: u32| {
        let text = escape.get(digits.clone()).filter(|text| text.chars().all(|c| c.is_digit(radix)))?;
        Some((Some(u8::from_str_radix(text, radix).ok()?), &escape[digits.end..]))
    };
    match escape.chars().next()? {
        first if let Some((_, byte)) = ESCAPES.iter().find(|(letter, _)| *letter == first) => {
            Some((Some(*byte), &escape[1..]))
        }
        '^' if let Some(byte @ b'@'..=b'_') = escape.as_bytes().get(1) => {
            Some((Some(byte - b'@'), &escape[2..]))
        }
        'u' => number(1..5, 16),
        first if first.is_whitespace() => Some((None, escape.trim_start().strip_prefix('\\')?)),
        _ => number(0..3, 10),
    }
}

/// One L_Ref character for each byte.
pub(super) fn held(string: impl IntoIterator<Item = u8>) -> String {
    string.into_iter().map(bytes::character).collect()
}

pub(in crate::notations) fn quoted(held: &str) -> String {
    let mut text = String::from('"');
    for byte in bytes::written(held) {
        match ESCAPES.iter().find(|(_, escaped)| *escaped == byte) {
            Some((letter, _)) => text.extend(['\\', *letter]),
            None if byte < b' ' => text.extend(['\\', '^', char::from(byte + b'@')]),
            None if byte > b'~' => text.push_str(&format!("\\{byte}")),
            None => text.push(char::from(byte)),
        }
    }
    text + "\""
}
