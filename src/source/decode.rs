//! From the bytes of a file, as people really save it, to clean text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, ErrorKind, Result, limits};

const DOCUMENTS: [(&[u8], &str); 4] = [
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a Word document or another ZIP archive"),
    (b"\xD0\xCF\x11\xE0", "a Word document"),
    (b"{\\rtf1", "a rich text (RTF) document"),
];

/// The text, and whether it had to be read as Windows-1252.
pub(super) fn decode<'b>(name: &str, bytes: &'b [u8]) -> Result<(Cow<'b, str>, bool)> {
    limits::check_source_size(bytes.len())?;
    let not_text = |what: &str| {
        Error::new(ErrorKind::Io, format!("`{name}` is {what}, not plain text"))
            .help("copy the program into a text editor, and save it as plain text")
    };
    if let Some((_, what)) = DOCUMENTS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(not_text(what));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let mut bytes = &bytes[mark..];
    if encoding != UTF_8 && bytes.len() % 2 == 1 {
        bytes = bytes.strip_suffix(b"\x1A").unwrap_or(bytes);
    }
    let (text, is_legacy) = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => (text, false),
        None if encoding == UTF_8 => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
        None => return Err(not_text("a binary file or damaged UTF-16")),
    };
    if text.contains('\0') {
        return Err(not_text("a binary file"));
    }
    Ok((text, is_legacy))
}

/// Only UTF-16 has zero bytes: the upper halves of its ASCII characters.
pub(super) fn unmarked(bytes: &[u8]) -> &'static Encoding {
    if !bytes.contains(&0) {
        return UTF_8;
    }
    let count = |is_wanted: fn(u8) -> bool| {
        let in_order = |low: usize| {
            bytes.chunks_exact(2).filter(|unit| unit[1 - low] == 0 && is_wanted(unit[low])).count()
        };
        (in_order(0), in_order(1))
    };
    // Read in the wrong order, some Chinese characters look like letters or `0`, but hardly any like these.
    let punctuation = count(|byte| matches!(byte, b'\n' | b' '..=b'/' | b'1'..=b'?'));
    let ascii = count(|_| true);
    let has = |own: usize, other: usize, least: usize| own >= least && own > 3 * other;
    match (punctuation, ascii) {
        ((little, big), _) if has(little, big, 2) => UTF_16LE,
        ((little, big), _) if has(big, little, 2) => UTF_16BE,
        (_, (little, big)) if has(little, big, bytes.len().div_ceil(16)) => UTF_16LE,
        (_, (little, big)) if has(big, little, bytes.len().div_ceil(16)) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Drops a byte-order mark and a final Ctrl-Z, and makes every line end LF.
pub(super) fn normalized(text: &str) -> String {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let text = text.trim_end_matches(['\r', '\n']).strip_suffix('\x1A').unwrap_or(text);
    text.replace("\r\n", "\n").replace('\r', "\n")
}
