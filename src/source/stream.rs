//! Text that arrives in pieces.

use std::borrow::Cow;

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};

use super::decode::unmarked;

/// Decodes text that arrives in pieces, as from a pipe, and makes every line end LF.
#[derive(Default)]
pub(crate) struct Stream {
    has_begun: bool,
    utf16: Option<Decoder>,
    /// The beginning of a character whose end has not arrived.
    partial: Vec<u8>,
    follows_cr: bool,
}

impl Stream {
    /// No bytes mean the end.
    pub fn decode(&mut self, bytes: &[u8]) -> String {
        if !self.has_begun {
            self.has_begun = true;
            let encoding = Encoding::for_bom(bytes).map_or_else(|| unmarked(bytes), |(marked, _)| marked);
            self.utf16 = if encoding == UTF_8 { None } else { Some(encoding.new_decoder()) };
        }
        let mut text = String::with_capacity(2 * bytes.len() + 8);
        match &mut self.utf16 {
            Some(decoder) => {
                // There is room for all of it, and a damaged character is replaced.
                let _ = decoder.decode_to_string(bytes, &mut text, false);
            }
            None => {
                let mut whole = [&std::mem::take(&mut self.partial), bytes].concat();
                if let Err(error) = str::from_utf8(&whole)
                    && error.error_len().is_none()
                    && !bytes.is_empty()
                {
                    self.partial = whole.split_off(error.valid_up_to());
                }
                let legacy = |_| WINDOWS_1252.decode_without_bom_handling(&whole).0;
                text += &str::from_utf8(&whole).map_or_else(legacy, Cow::from);
            }
        }
        let rest = text.strip_prefix('\n').filter(|_| self.follows_cr).unwrap_or(&text);
        self.follows_cr = if text.is_empty() { self.follows_cr } else { text.ends_with('\r') };
        rest.replace("\r\n", "\n").replace('\r', "\n")
    }
}
