//! Comparing the run of an L_While program with that of a translation.

use super::{Options, Program};
use crate::differential::translation::{against_ending, in_lockstep};
use crate::differential::{Budget, Comparison, Ending, Observed};
use crate::source::Result;
use crate::translate::translate;

impl Program {
    /// With a translation that someone has `written`, or else with its rules, or else with our translation.
    pub(crate) fn comparison(&self, written: Option<&Program>, options: &Options) -> Result<Comparison> {
        if let Some(by_rules) = self.by_rules()? {
            return by_rules.comparison(options);
        }
        let (tree, start, budget) =
            (self.as_while("diff")?, &options.start, Budget::for_files(&options.limits));
        let Some(mine) = written else {
            self.make_room_to_translate()?;
            return Ok(in_lockstep(tree, &translate(tree, start), start, &budget));
        };
        let term = mine.term(options)?;
        let expected = Observed::interpreting(tree, start, &budget.limits);
        let mut comparison = against_ending(expected, tree, start, &term, !options.is_untyped, &budget);
        if let Ending::Error(error) = &mut comparison.actual.ending {
            *error = error.clone().within(&mine.source);
        }
        Ok(comparison)
    }
}
