//! `trace --check` and `derive --check`.

use super::files::{self, Origin};
use super::tally::{Judged, Tally, ToJudge, json_line};
use super::terminal::{FAILED, NO_VERDICT, Terminal};
use super::{args, rules};
use crate::explain::derive::{Extent, MAX_DEPTH};
use crate::explain::{Detail, latex};
use crate::program::{Examined, Examiner};
use crate::report::written;
use crate::source::console::Reuse;
use crate::source::{Result, Source};
use crate::written::{Assessment, Standing};

/// Checks each file, and those with this extension or `.txt` in each folder.
fn each<V: Assessment>(
    (shown, checking): (&args::Shown, &args::Checking),
    extension: &str,
    terminal: &mut Terminal,
    examine: fn(&Examiner, &Source) -> Result<Examined<V>>,
    report: impl Fn(&Examined<V>, &mut Terminal) -> String,
) -> Result<()> {
    let (input, rules) = (&shown.evaluation.input, rules::read(shown.rules.as_deref(), terminal)?);
    let question = checking
        .question
        .clone()
        .map(|path| Origin::Path(path).program_by(input.inline.lang, rules.as_ref()));
    let examiner = Examiner {
        language: input.inline.lang,
        rules: rules.map(|it| it.get()).transpose()?,
        options: shown.evaluation.options(Reuse::Many, None)?,
        is_strict: checking.strict,
        question: question.transpose()?,
        ..Examiner::default()
    };
    let paths: Vec<_> = input.program.iter().chain(&checking.more).cloned().collect();
    let origins = files::origins(&paths, &input.inline, &[extension, "txt"], terminal);
    let tally = Tally::of(ToJudge::all(origins), terminal, |origin, terminal| {
        let work = examine(&examiner, &origin.source()?)?;
        terminal.warnings(&work.warnings, &work.source);
        let status = match work.verdict.standing() {
            Standing::Right => 0,
            Standing::Unfinished | Standing::Wrong => FAILED,
            Standing::Unknown => NO_VERDICT,
        };
        Ok(Some(Judged { verdict: work.verdict.standing().name(), status, output: report(&work, terminal) }))
    })?;
    tally.sum_up("files", terminal)
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    each((&args.shown, &args.checking), "trace", terminal, Examiner::trace, |work, terminal| {
        match terminal.is_json {
            true => json_line(&written::as_json(work)),
            false => written::text(work, args.shown.screen(terminal)),
        }
    })
}

pub fn derive(args: &args::Derive, terminal: &mut Terminal) -> Result<()> {
    each((&args.shown, &args.checking), "tree", terminal, Examiner::tree, |work, terminal| {
        let ((tree, verdict), report) =
            (&work.verdict, written::tree::text(work, args.shown.screen(terminal)));
        match args.shown.sheet() {
            _ if terminal.is_json => json_line(&written::tree::as_json(work)),
            Some(sheet) if work.verdict.standing() == Standing::Right => {
                if !work.unchecked.is_empty() {
                    terminal.remark(report.trim_end());
                }
                let extent =
                    Extent { depth: Some(MAX_DEPTH), detail: Detail::WHOLE, opens_expressions: true };
                latex::derivation(&mut tree.derivation(verdict, extent), sheet)
            }
            // What goes into a `.tex` file is a right tree, or nothing.
            Some(_) => {
                terminal.remark(report.trim_end());
                String::new()
            }
            None => report,
        }
    })
}
