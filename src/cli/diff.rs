//! `diff`.

use serde_json::json;

use super::against::Command;
use super::args;
use super::files::{self, Origin};
use super::signals::{self, INTERRUPTED};
use super::terminal::{Tally, Terminal};
use crate::differential::Comparison;
use crate::program::Opponent;
use crate::report::comparison as report;
use crate::source::Result;
use crate::source::console::Reuse;
use crate::{Language, Options, Program, Verdict};

pub fn diff(args: &args::Diff, terminal: &mut Terminal) -> Result<()> {
    let interrupt = args.outside.against.as_ref().map(|_| signals::for_a_search());
    let options = args.running.options(Reuse::Many, interrupt)?;
    let mine = args.with.clone().map(|path| Origin::Path(path).program(Some(Language::Ref))).transpose()?;
    mine.iter().try_for_each(|mine| mine.checked_type(&options).map(drop))?;
    let origins = files::origins(&args.paths, &args.inline, &[Language::While], terminal);
    let (is_alone, mut tally) = (origins.len() == 1, Tally::new(origins.len()));
    for origin in origins {
        let name = origin.as_ref().ok().map(Origin::name);
        let compared = origin.and_then(|origin| {
            let program = origin.program(args.inline.lang)?;
            Ok((compare(&program, mine.as_ref(), &args.outside, &options)?, program.source))
        });
        if options.limits.is_interrupted() {
            terminal.note_status(INTERRUPTED);
            return Ok(());
        }
        let (comparison, source) = match compared {
            Ok(compared) => compared,
            Err(error) => {
                tally.error(&error, json!({"path": name}), terminal);
                continue;
            }
        };
        tally.verdict(comparison.verdict, terminal);
        if terminal.is_json {
            terminal.json(&report::of_file(&comparison, &source))?;
        } else {
            terminal.text(&format!("{}: ", source.name()))?;
            let details = if is_alone || comparison.verdict != Verdict::Agree {
                report::details(&comparison, &source, terminal.paint)
            } else {
                String::new()
            };
            terminal.write(&format!("{}\n{details}", report::verdict(comparison.verdict, terminal.paint)))?;
        }
        terminal.flush()?;
    }
    if mine.is_some() && !terminal.is_json {
        terminal.remark("note: this tried one input; `equiv` tries many, on a translation that is a function of the inputs");
    }
    tally.sum_up("programs", terminal)
}

fn compare(
    program: &Program,
    mine: Option<&Program>,
    outside: &args::Outside,
    options: &Options,
) -> Result<Comparison> {
    let Some(command) = Command::from_args(outside, &options.limits) else {
        return program.comparison(mine.map_or(Opponent::Translation, Opponent::Written), options);
    };
    let dialect = (outside.profile.is_some() || outside.spelling.is_some()).then(|| outside.dialect());
    program.comparison(Opponent::Outside(&|text, expected| command.run(text, expected), dialect), options)
}
