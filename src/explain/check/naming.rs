//! Matches a written line with what the stepper holds, and learns which name is which location.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::alike::are_alike;
use super::read::{Cell, Line};
use crate::lref::ast::Expr;
use crate::lref::stepper::{Slot, Stepper};
use crate::source::Name;
use crate::source::limits::deep;

/// Cells that a line lists and nothing mentions are found by trial, with at most so many tries.
const MOST_TRIES: usize = 100_000;

type Slots = BTreeMap<usize, Slot>;

/// Why a line is not what the stepper holds.
pub(super) enum Slip {
    Term,
    /// The name that the cell has, and another.
    SecondName(Name, Name),
    SharedName(Name),
    Content(Name),
    Unlisted(Name),
    NoSuchCell(Name),
}

#[derive(Default)]
pub(super) struct Naming {
    locations: FxHashMap<Name, usize>,
    pub names: FxHashMap<usize, Name>,
    /// In the order in which they were learnt, so that a wrong guess can be taken back.
    learnt: Vec<usize>,
}

impl Naming {
    pub fn mark(&self) -> usize {
        self.learnt.len()
    }

    pub fn restore(&mut self, mark: usize) {
        for location in self.learnt.drain(mark..) {
            self.names.remove(&location).map(|name| self.locations.remove(&name));
        }
    }

    fn learn(&mut self, name: &Name, location: usize) -> Result<(), Slip> {
        match (self.names.get(&location), self.locations.get(name)) {
            (Some(own), _) if own == name => return Ok(()),
            (Some(own), None) => return Err(Slip::SecondName(own.clone(), name.clone())),
            (None, Some(_)) => return Err(Slip::SharedName(name.clone())),
            (Some(_), Some(_)) => return Err(Slip::Term),
            (None, None) => self.learnt.push(location),
        }
        self.names.insert(location, name.clone());
        self.locations.insert(name.clone(), location);
        Ok(())
    }

    /// Adds the locations that it meets to `met`.
    fn term(&mut self, written: &Expr, real: &Expr, met: &mut Vec<Name>) -> Result<(), Slip> {
        let mut named = Ok(());
        let is_alike = are_alike(written, real, &mut |name, location| {
            met.push(name.clone());
            named = std::mem::replace(&mut named, Ok(())).and(self.learn(name, location));
        });
        if is_alike { named } else { Err(Slip::Term) }
    }

    fn cell(&mut self, cell: &Cell, slot: &Slot, met: &mut Vec<Name>) -> Result<(), Slip> {
        let wrong = || Slip::Content(cell.name.clone());
        if cell.is_array != matches!(slot, Slot::Array(_)) || cell.contents.len() != slot.contents().len() {
            return Err(wrong());
        }
        let mut pairs = cell.contents.iter().zip(slot.contents());
        let compared = pairs.try_for_each(|(written, real)| self.term(written, real, met));
        compared.map_err(|slip| if let Slip::Term = slip { wrong() } else { slip })
    }

    /// After a slip it keeps what it has learnt on the way.
    pub fn line(&mut self, line: &Line, stepper: &mut Stepper) -> Result<(), Slip> {
        // A real term that is cut short here is larger than the written one.
        let (real, mut live) = (stepper.show(2 * line.size + 2), Vec::new());
        if !real.is_whole {
            return Err(Slip::Term);
        }
        self.term(&line.term, &real.term, &mut live)?;
        let Some(cells) = &line.store else { return Ok(()) };
        let by_name: FxHashMap<&Name, &Cell> = cells.iter().map(|cell| (&cell.name, cell)).collect();
        let mut checked = FxHashSet::default();
        while let Some(name) = live.pop() {
            if checked.insert(name.clone()) {
                let cell = by_name.get(&name).ok_or_else(|| Slip::Unlisted(name.clone()))?;
                self.cell(cell, &stepper.slots()[&self.locations[&name]], &mut live)?;
            }
        }
        let garbage: Vec<&Cell> = cells.iter().filter(|cell| !checked.contains(&cell.name)).collect();
        self.garbage(&garbage, stepper.slots(), &mut { MOST_TRIES })
    }

    fn garbage(&mut self, mut cells: &[&Cell], slots: &Slots, tries: &mut usize) -> Result<(), Slip> {
        while let [cell, rest @ ..] = cells {
            cells = rest;
            if let Some(location) = self.locations.get(&cell.name) {
                self.cell(cell, &slots[location], &mut Vec::new())?;
                continue;
            }
            let (mark, mut slip) = (self.mark(), Slip::NoSuchCell(cell.name.clone()));
            for (location, slot) in slots {
                if *tries == 0 || self.names.contains_key(location) {
                    continue;
                }
                *tries -= 1;
                if self
                    .learn(&cell.name, *location)
                    .and_then(|()| self.cell(cell, slot, &mut Vec::new()))
                    .is_ok()
                {
                    match deep(|| self.garbage(rest, slots, tries)) {
                        Ok(()) => return Ok(()),
                        Err(later) => slip = later,
                    }
                }
                self.restore(mark);
            }
            // If a cell has no name yet, the content is the likelier slip.
            let unnamed = slots.keys().rfind(|location| !self.names.contains_key(location));
            return Err(match (slip, unnamed) {
                (Slip::NoSuchCell(name), Some(location)) if name == cell.name => {
                    self.learn(&name, *location)?;
                    Slip::Content(name)
                }
                (slip, _) => slip,
            });
        }
        Ok(())
    }
}
