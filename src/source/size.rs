//! Whether the machine has the memory for a very large program, found out before any is taken.
//!
//! Trees are built with ordinary allocations, and a refused one would abort the process. So the need
//! is estimated from the number of tokens, and that much is asked for at once, and given back.

use super::{Result, limits};

/// A shorter text needs less than any machine has.
const SHORT: usize = 64 << 10;

/// How a language writes what takes no room in its tree.
pub(crate) struct Comments {
    pub of_a_line: &'static [&'static str],
    pub bracketed: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    tokens: usize,
    /// The most tokens with no `;` or `:=` among them, which may all be one deep expression.
    longest_run: usize,
}

/// Bytes for each token, and more for each token of the longest run. Each is about a third above the
/// most that programs of one dense form over and over were seen to take.
#[derive(Clone, Copy)]
pub(crate) struct Cost(usize, usize);

impl Cost {
    pub const READING_WHILE: Cost = Cost(180, 450);
    pub const TRANSLATING_WHILE: Cost = Cost(1_900, 0);
    pub const OF_REF: Cost = Cost(350, 650);
    pub const OF_A_NOTATION: Cost = Cost(650, 600);
}

impl Size {
    pub fn of(mut text: &str, comments: &Comments) -> Size {
        let (mut size, mut run) = (Size::default(), 0);
        if text.len() < SHORT {
            return size;
        }
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        while let Some(first) = text.bytes().next() {
            let after = |from: usize, end: &str| {
                text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
            };
            let opens = |opener: &str| opener.as_bytes()[0] == first && text.starts_with(opener);
            let (length, tokens) = match first {
                b' ' | b'\n' | b'\t' => (1, 0),
                _ if is_word(&first) => (text.bytes().take_while(is_word).count(), 1),
                _ if comments.of_a_line.iter().any(|opener| opens(opener)) => (after(0, "\n"), 0),
                _ if let Some((open, close)) = comments.bracketed.iter().find(|it| opens(it.0)) => {
                    (after(open.len(), close), 0)
                }
                b'"' => (string_length(text), 1),
                _ => (text.ceil_char_boundary(1), 1),
            };
            run = if first == b';' || opens(":=") { 0 } else { run + tokens };
            size = Size { tokens: size.tokens + tokens, longest_run: size.longest_run.max(run) };
            text = &text[length..];
        }
        size
    }

    pub fn make_room(self, Cost(for_each, for_the_longest): Cost) -> Result<()> {
        let of_the_longest = self.longest_run.saturating_mul(for_the_longest);
        let bytes = self.tokens.saturating_mul(for_each).saturating_add(of_the_longest);
        let mut room = Vec::<u8>::new();
        let is_given = room.try_reserve_exact(bytes).is_ok();
        // Or the compiler would drop the request, and take it to succeed.
        std::hint::black_box(&room);
        if is_given {
            return Ok(());
        }
        let gibibytes = bytes as f64 / f64::from(1 << 30);
        Err(limits::exceeded(format!("the program is too large: this may take {gibibytes:.1} GiB of memory, which is more than the machine allows"))
            .help("use a smaller program, or raise the limit on the memory of this process"))
    }
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let ends = |byte: u8| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && byte == b'\\';
        byte == b'\n' || byte == b'"' && !was_escaped
    };
    text.bytes().skip(1).position(ends).map_or(text.len(), |at| at + 2)
}
