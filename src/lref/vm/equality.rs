//! `==` and `same`, on values of any depth and with any sharing.

use rustc_hash::FxHashSet;

use super::Machine;
use super::word::{Tag, Word};
use crate::lref::runtime_errors;
use crate::source::{Result, Sort};

/// After this many steps a comparison begins to remember which parts it has compared.
const FORGETFUL_STEPS: usize = 64;

impl Machine {
    pub(super) fn same(&self, left: Word, right: Word) -> bool {
        match left.sort() {
            Sort::Integer => self.heap.int(left) == self.heap.int(right),
            Sort::String => self.heap.text(left) == self.heap.text(right),
            Sort::Boolean | Sort::Unit | Sort::Cell | Sort::Array => left == right,
            _ => false,
        }
    }

    pub(super) fn equal(&self, left: Word, right: Word) -> Result<bool> {
        let (mut next, mut pending, mut seen, mut steps) =
            (Some((left, right)), Vec::new(), FxHashSet::default(), 0);
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            steps += 1;
            let sort = left.sort();
            if sort != right.sort() || matches!(sort, Sort::Function | Sort::TypeAbstraction) {
                // In a typed program these can only be fields that subtyping has hidden.
                if self.settings.is_typed {
                    return Ok(false);
                }
                return Err(runtime_errors::cannot_compare(sort, right.sort()));
            }
            match sort {
                Sort::Pair | Sort::Sum | Sort::Record
                    if steps > FORGETFUL_STEPS && !seen.insert((left, right)) => {}
                Sort::Sum if left.is(Tag::Left) != right.is(Tag::Left) => return Ok(false),
                Sort::Pair | Sort::Sum => {
                    let [left, right] = [left, right].map(|word| self.heap.parts(word).iter().copied());
                    pending.extend(left.zip(right).rev());
                }
                Sort::Record => {
                    let (others, other_shape) = (self.heap.parts(right), self.shape(right));
                    for (label, field) in self.shape(left).labels.iter().zip(self.heap.parts(left)).rev() {
                        pending.extend(other_shape.place(*label).map(|place| (*field, others[place])));
                    }
                }
                _ if self.same(left, right) => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
