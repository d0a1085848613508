//! `diff`.

use serde_json::json;

use super::against::Command;
use super::files::{self, Origin};
use super::terminal::{INTERRUPTED, Tally, Terminal};
use super::{args, signals};
use crate::differential::Budget;
use crate::marking::external;
use crate::report::comparison as report;
use crate::source::Result;
use crate::source::console::Reuse;
use crate::{Language, Verdict};

pub fn diff(args: &args::Diff, terminal: &mut Terminal) -> Result<()> {
    let interrupt = args.external.against.as_ref().map(|_| signals::for_a_search());
    let options = args.running.options(Reuse::Many, interrupt)?;
    let mine = args.with.clone().map(|path| Origin::Path(path).program(Some(Language::Ref))).transpose()?;
    mine.iter().try_for_each(|mine| mine.checked_type(&options).map(drop))?;
    let origins = files::origins(&args.paths, &args.inline, &[Language::While], terminal);
    let (is_alone, mut tally) = (origins.len() == 1, Tally::new(origins.len()));
    let command = Command::new(&args.external, None, &options.limits);
    for origin in origins {
        let name = origin.as_ref().ok().map(Origin::name);
        let compared = origin.and_then(|origin| {
            let program = match origin {
                // It is sent as a line, like a file that holds it.
                Origin::Text(text) if command.is_some() && !text.ends_with('\n') => {
                    Origin::Text(&format!("{text}\n")).program(args.inline.lang)?
                }
                origin => origin.program(args.inline.lang)?,
            };
            let comparison = match &command {
                Some(command) => {
                    let (file, budget) =
                        ((program.as_while("diff")?, &program.source), Budget::for_files(&options.limits));
                    external::compare_file(
                        file,
                        args.external.conventions.chosen(),
                        &options.start,
                        &budget,
                        command,
                    )
                }
                None => program.comparison(mine.as_ref(), &options),
            };
            Ok((comparison?, program.source))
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
