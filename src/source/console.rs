//! What a program prints to and reads from. The caller supplies both ends, so the library does no I/O.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::limits::{self, MAX_INT_BITS, MAX_PRINTED_BYTES, MAX_SOURCE_BYTES};
use super::render::shortened;
use super::{Error, ErrorKind, Result, Span, bytes, syntax};
use crate::int::Int;

/// Gives the next piece of the input, or `None` at its end.
type Supply = Box<dyn FnMut() -> Result<Option<String>> + Send>;
type Sink = Arc<Mutex<dyn FnMut(&str) -> Result<()> + Send>>;

/// A place in the input, and somewhere for the output to go. By default there is neither.
///
/// A copy reads on from the same place by itself, so several evaluators can be given one input.
#[derive(Clone, Default)]
pub(crate) struct Console {
    input: Arc<Mutex<InputStream>>,
    /// In bytes from the start of the input.
    position: usize,
    sink: Option<Sink>,
}

#[derive(Default)]
struct InputStream {
    text: String,
    /// How many bytes came before `text`.
    forgotten: usize,
    supply: Option<Supply>,
    reuse: Reuse,
}

/// How often an input is read.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Reuse {
    /// What has been read is forgotten, so an endless input takes no memory.
    Once,
    #[default]
    Many,
}

/// The output of a console, kept as text.
#[derive(Clone, Default)]
pub(crate) struct Transcript(Arc<Mutex<Vec<u8>>>);

pub(crate) fn locked<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn separates(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\x1A')
}

impl Console {
    pub fn reading(text: &str) -> Console {
        Console::of(InputStream { text: text.to_owned(), ..InputStream::default() })
    }

    /// `supply` is asked only when the program reads past what it has given so far.
    pub fn supplied_by(
        supply: impl FnMut() -> Result<Option<String>> + Send + 'static,
        reuse: Reuse,
    ) -> Console {
        Console::of(InputStream { supply: Some(Box::new(supply)), reuse, ..InputStream::default() })
    }

    fn of(input: InputStream) -> Console {
        Console { input: Arc::new(Mutex::new(input)), ..Console::default() }
    }

    pub fn printing_to(&self, sink: impl FnMut(&str) -> Result<()> + Send + 'static) -> Console {
        Console { sink: Some(Arc::new(Mutex::new(sink))), ..self.clone() }
    }

    /// The same input, with the output dropped.
    pub fn muted(&self) -> Console {
        Console { sink: None, ..self.clone() }
    }

    /// The same input, with the output kept.
    pub fn recorded(&self) -> (Console, Transcript) {
        self.recorded_up_to(MAX_PRINTED_BYTES)
    }

    pub fn recorded_up_to(&self, most_bytes: usize) -> (Console, Transcript) {
        let transcript = Transcript::default();
        let kept = transcript.clone();
        let console = self.printing_to(move |text| {
            let mut kept = locked(&kept.0);
            if kept.len() + text.len() > most_bytes {
                let size = limits::size(most_bytes);
                return Err(limits::exceeded(format!("the output is larger than the limit of {size}")));
            }
            kept.extend(bytes::written(text));
            Ok(())
        });
        (console, transcript)
    }

    pub fn print(&self, text: &str) -> Result<()> {
        self.sink.as_ref().map_or(Ok(()), |sink| locked(sink)(text))
    }

    /// The next integer of the input.
    pub fn read(&mut self) -> Result<Int> {
        let failure = |message: String| Error::new(ErrorKind::Failure, message);
        let word = locked(&self.input).word(&mut self.position)?.ok_or_else(|| {
            failure("no input is left to read".to_owned())
                .help("give integers on standard input, or as in `--input '3 4'`")
        })?;
        let (sign, digits) = match word.strip_prefix(['-', '−']) {
            Some(digits) => ("-", digits),
            None => ("", word.strip_prefix('+').unwrap_or(&word)),
        };
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(failure(format!("the input `{}` is not an integer", shortened(&word, 40)))
                .help("the input is integers with white space between them, such as `3 -4`"));
        }
        syntax::integer(&[sign, digits].concat(), Span::NONE)
    }
}

impl InputStream {
    fn word(&mut self, position: &mut usize) -> Result<Option<String>> {
        loop {
            let Some(unread) = position.checked_sub(self.forgotten).map(|at| &self.text[at..]) else {
                return Ok(None);
            };
            let rest = unread.trim_start_matches(separates);
            *position += unread.len() - rest.len();
            let is_whole = self.supply.is_none() || rest.len() > MAX_INT_BITS / 3 + 1;
            if let Some(length) = rest.find(separates).or(is_whole.then_some(rest.len())) {
                *position += length;
                return Ok((length > 0).then(|| rest[..length].to_owned()));
            }
            self.take_more(*position)?;
        }
    }

    fn take_more(&mut self, position: usize) -> Result<()> {
        if self.reuse == Reuse::Once {
            self.text.drain(..position - self.forgotten);
            self.forgotten = position;
        } else if self.text.len() > MAX_SOURCE_BYTES {
            return Err(limits::exceeded("the input is larger than the limit of 64 MiB"));
        }
        match self.supply.as_mut().map_or(Ok(None), |supply| supply())? {
            Some(piece) => self.text.push_str(&piece),
            None => self.supply = None,
        }
        Ok(())
    }
}

impl Transcript {
    /// What has been printed since this was last asked.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut *locked(&self.0))).into_owned()
    }
}

impl fmt::Debug for Console {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Console").field("position", &self.position).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(mut console: Console) -> Vec<String> {
        std::iter::from_fn(|| console.read().ok()).map(|int| int.to_string()).collect()
    }

    #[test]
    fn a_word_may_arrive_in_pieces_and_each_copy_reads_all() {
        let supplied = |reuse| {
            let mut pieces = ["\u{FEFF}1", "2 ", " \n", "−3\u{A0}+0", "4"].into_iter();
            Console::supplied_by(move || Ok(pieces.next().map(str::to_owned)), reuse)
        };
        let shared = supplied(Reuse::Many);
        for console in [shared.clone(), shared, supplied(Reuse::Once)] {
            assert_eq!(numbers(console), ["12", "-3", "4"]);
        }
    }

    #[test]
    fn an_endless_word_is_a_limit() {
        let mut console = Console::supplied_by(|| Ok(Some("7".repeat(1 << 20))), Reuse::Once);
        assert_eq!(console.read().unwrap_err().kind(), ErrorKind::Limit);
    }
}
