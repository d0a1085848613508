//! `diff`.

use super::against::ShellCommand;
use super::course::Course;
use super::files::{self, Origin};
use super::tally::{Judged, Tally, ToJudge, json_line};
use super::terminal::{INTERRUPTED, Terminal};
use super::{args, signals};
use crate::dialect::like;
use crate::differential::{Budget, Comparison};
use crate::marking::external;
use crate::marking::steps::{FUEL_OF_A_FILE, Stepping};
use crate::report::comparison as report;
use crate::report::json::merged;
use crate::source::Result;
use crate::source::console::Reuse;
use crate::source::render::printable;
use crate::{Language, Options, Program, Verdict};

pub fn diff(args: &args::Diff, terminal: &mut Terminal) -> Result<()> {
    let interrupt = args.external.against.as_ref().map(|_| signals::for_a_search());
    let mut options = args.running.options(Reuse::Many, interrupt)?;
    let course = args.external.course(&args.running.meaning, &mut options, terminal)?;
    let mine = args.with.clone().map(|path| Origin::Path(path).program(Some(Language::Ref))).transpose()?;
    if let Some(mine) = &mine {
        mine.checked_type(&options)?;
    }
    let origins = files::origins(&args.paths, &args.inline, &["while"], terminal);
    let is_alone = origins.len() == 1;
    let is_sent = args.external.against.is_some();
    let stepping = if is_sent { course.stepping(&mut options, FUEL_OF_A_FILE)? } else { None };
    let compare = |origin: Origin<'_>| -> Result<_> {
        let program = match origin {
            // It is sent as a line, like a file that holds it.
            Origin::Text(text) if is_sent && !text.ends_with('\n') => {
                Origin::Text(&format!("{text}\n")).program(args.inline.lang)?
            }
            origin => origin.program_by(args.inline.lang, course.rules.as_ref().filter(|_| !is_sent))?,
        };
        let comparison = match is_sent {
            true => against(&program, &args.external, (&course, stepping), &options),
            false => program.comparison(mine.as_ref(), &options),
        };
        Ok((comparison?, program.source))
    };
    let tally = Tally::of(ToJudge::all(origins), terminal, |origin, terminal| {
        let compared = compare(origin);
        if options.limits.is_interrupted() {
            return Ok(None);
        }
        let (comparison, source) = compared?;
        let output = if terminal.is_json {
            json_line(&merged(report::of_file(&comparison, &source), course.fields.clone()))
        } else {
            let verdict = report::verdict(comparison.verdict, terminal.paint);
            let mut text = format!("{}: {verdict}\n", printable(source.name()));
            if is_alone || comparison.verdict != Verdict::Agree {
                text += &report::details(&comparison, &source, terminal.paint);
            }
            text
        };
        Ok(Some(Judged::new(comparison.verdict, output)))
    })?;
    if options.limits.is_interrupted() {
        terminal.note_status(INTERRUPTED);
        return Ok(());
    }
    if mine.is_some() && !terminal.is_json {
        terminal.remark("note: this tried one input; `equiv` tries many, on a translation that is a function of the inputs");
    }
    tally.sum_up("programs", terminal)
}

/// Unless the course is described, the file itself shows what the command may be sent.
fn against(
    program: &Program,
    args: &args::External,
    (course, stepping): (&Course, Option<Stepping<'_>>),
    options: &Options,
) -> Result<Comparison> {
    let (tree, budget) = (program.as_while("diff")?, Budget::for_files(&options.limits));
    let own = like::written_like(&[(tree, program.source.text())]);
    let chosen = Some(&course.dialect).filter(|_| course.is_chosen);
    let dialect = chosen.unwrap_or(&own);
    let command = ShellCommand::new(args, None, (dialect, dialect.probes()), stepping, &options.limits)
        .expect("there is a command");
    external::compare_file((tree, &program.source), (chosen, &own), &options.start, &budget, &command)
}
