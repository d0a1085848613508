//! Strings that hold bytes, as those of Standard ML do. A byte above 127 is one character of a private range.

const PRIVATE: u32 = 0x10_FF00;

pub(crate) fn character(byte: u8) -> char {
    if byte.is_ascii() { byte.into() } else { char::from_u32(PRIVATE + u32::from(byte)).unwrap_or_default() }
}

pub(crate) fn of_character(c: char) -> Option<u8> {
    Some(c as u8).filter(|byte| character(*byte) == c)
}

/// What printing the string writes.
pub(crate) fn written(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for c in text.chars() {
        match of_character(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// The same, read as UTF-8.
pub(crate) fn decoded(text: &str) -> String {
    String::from_utf8_lossy(&written(text)).into_owned()
}
