//! Where values that do not fit a word live.
//!
//! | tag | words |
//! |---|---|
//! | `Cell`, `Left`, `Right` | the content |
//! | `Pair` | both parts |
//! | `Wide` | the upper and the lower half |
//! | `Array` | the length, then the elements |
//! | `Record`, `Closure`, `Thunk` | a header, then the fields or the captured values |
//!
//! Lengths, headers and halves look like small integers, so the collector can move any word blindly.

use std::borrow::Cow;

use super::word::{Tag, Word};
use crate::int::Int;

/// What a string takes beyond its bytes.
const TEXT_OVERHEAD: usize = 48;

#[derive(Clone, Default)]
pub(super) struct Heap {
    pub words: Vec<Word>,
    /// The length of `words` at which the next collection is due.
    pub limit: usize,
    pub boxes: Vec<Boxed>,
    pub free_boxes: Vec<usize>,
    pub boxed_bytes: usize,
    /// The value of `boxed_bytes` at which the next collection is due.
    pub boxed_limit: usize,
}

/// A value that owns memory of its own.
#[derive(Clone)]
pub(super) enum Boxed {
    Free,
    Big(Int),
    /// With its length in characters.
    Text(String, usize),
}

impl Boxed {
    pub fn bytes(&self) -> usize {
        match self {
            Boxed::Free => 0,
            Boxed::Big(int) => size_of::<Boxed>() + int.heap_bytes(),
            Boxed::Text(text, _) => TEXT_OVERHEAD + text.len(),
        }
    }
}

impl Heap {
    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.words.len() + words <= self.limit
    }

    #[inline(always)]
    pub fn allocate<const N: usize>(&mut self, tag: Tag, words: [Word; N]) -> Word {
        let address = self.words.len();
        self.words.extend_from_slice(&words);
        Word::tagged(tag, address)
    }

    #[inline(always)]
    pub fn allocate_in_room<const N: usize>(&mut self, tag: Tag, words: [Word; N]) -> Option<Word> {
        if self.has_room(N) { Some(self.allocate(tag, words)) } else { None }
    }

    /// The words of an object, with any length or header.
    pub fn extent(&self, object: Word) -> std::ops::Range<usize> {
        let address = object.index();
        let length = match object.tag() {
            Some(Tag::Pair | Tag::Wide) => 2,
            Some(Tag::Array) => 1 + (self.words[address].0 >> 1) as usize,
            Some(Tag::Record | Tag::Closure | Tag::Thunk) => 1 + self.words[address].header_length(),
            _ => 1,
        };
        address..address + length
    }

    /// The values in an object.
    pub fn parts(&self, object: Word) -> &[Word] {
        let has_header = object.0 as u8 >= Tag::Array as u8;
        &self.words[self.extent(object)][usize::from(has_header)..]
    }

    fn boxed(&mut self, tag: Tag, boxed: Boxed) -> Word {
        self.boxed_bytes += boxed.bytes();
        let index = self.free_boxes.pop().unwrap_or_else(|| {
            self.boxes.push(Boxed::Free);
            self.boxes.len() - 1
        });
        self.boxes[index] = boxed;
        Word::tagged(tag, index)
    }

    pub fn new_int(&mut self, int: Int) -> Word {
        match int {
            Int::Small(small) => Word::small(small).unwrap_or_else(|| self.new_wide(small)),
            big => self.boxed(Tag::Big, Boxed::Big(big)),
        }
    }

    #[inline(always)]
    pub fn new_wide(&mut self, int: i64) -> Word {
        self.allocate(Tag::Wide, [Word(int >> 32 << 1), Word(i64::from(int as u32) << 1)])
    }

    pub fn new_text(&mut self, text: String) -> Word {
        match (text.chars().next(), text.chars().count()) {
            (Some(only), 1) => Word::character(only),
            (_, length) => self.boxed(Tag::Text, Boxed::Text(text, length)),
        }
    }

    #[inline(always)]
    pub fn machine_int(&self, word: Word) -> Option<i64> {
        word.as_small().or_else(|| {
            let [upper, lower] =
                self.words.get(word.index()..).filter(|_| word.is(Tag::Wide))?.first_chunk()?;
            Some(upper.0 << 31 | lower.0 >> 1)
        })
    }

    pub fn int(&self, word: Word) -> Option<Int> {
        self.machine_int(word).map(Int::Small).or_else(|| match self.boxes.get(word.index()) {
            Some(Boxed::Big(int)) if word.is(Tag::Big) => Some(int.clone()),
            _ => None,
        })
    }

    /// A string, with its length in characters.
    #[inline(always)]
    pub fn text(&self, word: Word) -> Option<(Cow<'_, str>, usize)> {
        match self.boxes.get(word.index()) {
            Some(Boxed::Text(text, length)) if word.is(Tag::Text) => Some((text.into(), *length)),
            _ if word.is(Tag::Character) => {
                Some((char::from_u32(word.index() as u32)?.to_string().into(), 1))
            }
            _ => None,
        }
    }
}
