//! A value in one machine word.
//!
//! An even word is a 63-bit integer, doubled, so that adding and comparing need no untagging.
//! In an odd word the low byte is a [`Tag`], and the rest an address or an index.

use crate::source::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(pub i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Tag {
    Bool = 1,
    Unit = 3,
    /// Stands for `right(())` in a register that otherwise holds the `v` of `left(v)`.
    Vacant = 5,
    /// Every string of one character is this, with the code point as its index.
    Character = 7,
    // These two are indices into tables beside the heap.
    Big = 9,
    Text = 11,
    // The rest are addresses in the heap.
    Cell = 13,
    Left = 15,
    Right = 17,
    Pair = 19,
    /// An integer that needs all 64 bits.
    Wide = 21,
    Array = 23,
    Record = 25,
    Closure = 27,
    /// A type abstraction: a closure that a type application calls.
    Thunk = 29,
}

const TAGS: [(Tag, Sort); 15] = [
    (Tag::Bool, Sort::Boolean),
    (Tag::Unit, Sort::Unit),
    (Tag::Vacant, Sort::Sum),
    (Tag::Character, Sort::String),
    (Tag::Big, Sort::Integer),
    (Tag::Text, Sort::String),
    (Tag::Cell, Sort::Cell),
    (Tag::Left, Sort::Sum),
    (Tag::Right, Sort::Sum),
    (Tag::Pair, Sort::Pair),
    (Tag::Wide, Sort::Integer),
    (Tag::Array, Sort::Array),
    (Tag::Record, Sort::Record),
    (Tag::Closure, Sort::Function),
    (Tag::Thunk, Sort::TypeAbstraction),
];

impl Word {
    pub const FALSE: Word = Word::tagged(Tag::Bool, 0);
    pub const TRUE: Word = Word::tagged(Tag::Bool, 1);
    pub const UNIT: Word = Word::tagged(Tag::Unit, 0);
    pub const VACANT: Word = Word::tagged(Tag::Vacant, 0);

    pub const fn tagged(tag: Tag, index: usize) -> Word {
        Word((index as i64) << 8 | tag as i64)
    }

    pub fn small(int: i64) -> Option<Word> {
        int.checked_mul(2).map(Word)
    }

    /// A length or an index, which always fits.
    pub fn count(count: usize) -> Word {
        Word((count as i64) << 1)
    }

    pub fn bool(truth: bool) -> Word {
        Word::tagged(Tag::Bool, usize::from(truth))
    }

    pub fn character(character: char) -> Word {
        Word::tagged(Tag::Character, character as usize)
    }

    pub fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn as_small(self) -> Option<i64> {
        self.is_small().then_some(self.0 >> 1)
    }

    pub fn is(self, tag: Tag) -> bool {
        self.0 as u8 == tag as u8
    }

    /// `None` for a small integer.
    pub fn tag(self) -> Option<Tag> {
        (!self.is_small()).then(|| TAGS[self.0 as u8 as usize / 2].0)
    }

    pub fn sort(self) -> Sort {
        self.tag().map_or(Sort::Integer, |tag| TAGS[tag as usize / 2].1)
    }

    pub fn is_address(self) -> bool {
        !self.is_small() && self.0 as u8 >= Tag::Cell as u8
    }

    pub fn index(self) -> usize {
        (self.0 as u64 >> 8) as usize
    }

    pub fn moved_to(self, address: usize) -> Word {
        Word((address as i64) << 8 | self.0 & 0xFF)
    }

    /// The first word of a record or a closure: its shape or function, and how many words follow.
    pub fn header(id: u32, length: u32) -> Word {
        Word(i64::from(id) << 32 | i64::from(length) << 1)
    }

    pub fn header_id(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub fn header_length(self) -> usize {
        self.0 as u32 as usize >> 1
    }
}
