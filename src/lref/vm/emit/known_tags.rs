//! Which optional cells surely hold a `left` at the point that is being compiled.
//!
//! Such a cell never goes back to `right(())`, so what holds at a point holds at all that it dominates.

use crate::lref::vm::ir::Var;

pub(super) struct KnownTags {
    /// A cell is known to be present when its stamp is the current epoch.
    stamps: Vec<u32>,
    epoch: u32,
    epochs: u32,
    /// What has been learnt, with the stamps that it replaced.
    log: Vec<(Var, u32)>,
}

impl KnownTags {
    pub fn new(variables: usize) -> KnownTags {
        KnownTags { stamps: vec![0; variables], epoch: 1, epochs: 1, log: Vec::new() }
    }

    pub fn is_present(&self, cell: Var) -> bool {
        self.stamps[cell as usize] == self.epoch
    }

    pub fn learn(&mut self, cell: Var) {
        if !self.is_present(cell) {
            self.log.push((cell, std::mem::replace(&mut self.stamps[cell as usize], self.epoch)));
        }
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn forget_since(&mut self, mark: usize) -> Vec<Var> {
        let forget = |(cell, stamp): (Var, u32)| {
            self.stamps[cell as usize] = stamp;
            cell
        };
        self.log.drain(mark..).rev().map(forget).collect()
    }

    /// Where two paths meet: of what was learnt since `mark`, keeps what the other path learnt too.
    pub fn keep_only(&mut self, mark: usize, mut other: Vec<Var>) {
        other.retain(|cell| self.is_present(*cell));
        self.forget_since(mark);
        other.into_iter().for_each(|cell| self.learn(cell));
    }

    /// For code that can be reached from elsewhere: knows nothing, until [`KnownTags::resume`].
    pub fn suspend(&mut self) -> (usize, u32) {
        self.epochs += 1;
        (self.mark(), std::mem::replace(&mut self.epoch, self.epochs))
    }

    pub fn resume(&mut self, (mark, epoch): (usize, u32)) {
        self.forget_since(mark);
        self.epoch = epoch;
    }
}
