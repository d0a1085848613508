//! Comparing the run of an L_While program with another.

use super::{Options, Program};
use crate::dialect::Dialect;
use crate::differential::{self, Budget, Comparison, Ending};
use crate::marking::external::{self, Interpreter, Patience};
use crate::source::console::Console;
use crate::source::{Error, Result};

pub(crate) enum Opponent<'o> {
    Translation,
    /// A translation that someone wrote.
    Written(&'o Program),
    /// Another interpreter. With a dialect it is sent the program printed in that, and not its text.
    External(&'o dyn Interpreter, Option<Dialect>),
}

impl Program {
    pub(crate) fn comparison(&self, opponent: Opponent<'_>, options: &Options) -> Result<Comparison> {
        let (tree, start, budget) =
            (self.as_while("diff")?, &options.start, Budget::for_files(&options.limits));
        match opponent {
            Opponent::Translation => {
                self.make_room_to_translate().map(|()| differential::with_translation(tree, start, &budget))
            }
            Opponent::Written(mine) => {
                let mut comparison =
                    differential::with_term(tree, start, &mine.term(options)?, !options.is_untyped, &budget);
                if let Ending::Error(error) = &mut comparison.actual.ending {
                    *error = error.clone().within(&mine.source);
                }
                Ok(comparison)
            }
            Opponent::External(other, dialect) => {
                let start = &start.on(Console::default());
                if let Some(why) = dialect.and_then(|dialect| dialect.objection(tree, start, &budget.limits))
                {
                    return Err(Error::usage(format!(
                        "`{}` is outside the profile: {why}",
                        self.source.name()
                    )));
                }
                let text = dialect
                    .map_or_else(|| self.source.text().to_owned(), |dialect| dialect.print(tree) + "\n");
                let text = dialect.unwrap_or_default().prelude(start) + &text;
                external::compare(tree, &text, start, &budget, (other, Patience::Full), &mut ())
            }
        }
    }
}
