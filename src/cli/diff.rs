//! `diff`.

use serde_json::json;

use super::against::Command;
use super::args;
use super::files::{self, Origin};
use super::signals::{self, INTERRUPTED};
use super::terminal::{FAILED, NO_VERDICT, Terminal};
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
    let paths = args
        .paths
        .iter()
        .flat_map(|path| if path.is_dir() { files::search(path, terminal) } else { vec![Ok(path.clone())] });
    let origins: Vec<Result<Origin<'_>>> =
        paths.map(|path| path.map(Origin::Path)).chain(args.inline.after([]).into_iter().map(Ok)).collect();
    let (is_alone, mut verdicts, mut errors) = (origins.len() == 1, Vec::new(), 0);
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
                errors += 1;
                terminal.error_with(&error, json!({"path": name}));
                continue;
            }
        };
        verdicts.push(comparison.verdict);
        terminal.note_status(match comparison.verdict {
            Verdict::Agree => 0,
            Verdict::Disagree => FAILED,
            Verdict::Inconclusive => NO_VERDICT,
        });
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
    if is_alone || terminal.is_json {
        return Ok(());
    }
    let count = |verdict: Verdict| (verdicts.iter().filter(|own| **own == verdict).count(), verdict.name());
    let counts = [Verdict::Agree, Verdict::Disagree, Verdict::Inconclusive]
        .map(count)
        .into_iter()
        .chain([(errors, "not compared")]);
    let counts: Vec<String> =
        counts.filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
    terminal.text(&format!("{} programs: {}\n", verdicts.len() + errors, counts.join(", ")))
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
