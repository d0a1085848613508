//! `trace --check` and `derive --check`.

use std::path::PathBuf;

use super::args;
use super::tally::{Judged, Tally, ToJudge, json_line};
use super::terminal::{FAILED, Terminal};
use super::{files, rules};
use crate::Language;
use crate::explain::derive::{Extent, MAX_DEPTH};
use crate::explain::{Detail, latex};
use crate::program::{Examined, Examiner};
use crate::report::written;
use crate::source::console::Reuse;
use crate::source::{Error, Result, Source};

/// Checks each file, and those with this extension or `.txt` in each folder. `check` gives the verdict on one, and the report.
fn each(
    (shown, more): (&args::Shown, &[PathBuf]),
    (extension, is_strict): (&str, bool),
    terminal: &mut Terminal,
    mut check: impl FnMut(&Source, &Examiner<'_>, &mut Terminal) -> Result<(&'static str, String)>,
) -> Result<()> {
    let (input, options) = (&shown.evaluation.input, shown.evaluation.options(Reuse::Many, None)?);
    let rules = rules::read(shown.rules.as_deref(), terminal)?.map(|it| it.get()).transpose()?;
    let examiner = Examiner { language: input.inline.lang, rules, options: &options, is_strict };
    let paths: Vec<PathBuf> = input.program.iter().chain(more).cloned().collect();
    let origins = files::origins(&paths, &input.inline, &[extension, "txt"], terminal);
    let tally = Tally::of(ToJudge::all(origins), terminal, |origin, terminal| {
        let (verdict, output) = check(&origin.source()?, &examiner, terminal)?;
        Ok(Some(Judged { verdict, status: if verdict == "agree" { 0 } else { FAILED }, output }))
    })?;
    tally.sum_up("files", terminal)
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    each((&args.shown, &args.more), ("trace", args.strict), terminal, |source, examiner, terminal| {
        let Examined { source, warnings, verdict: checked } = examiner.trace(source)?;
        terminal.warnings(&warnings, &source);
        let output = match terminal.is_json {
            true => json_line(&written::as_json(&checked, &source)),
            false => written::text(&checked, &source, args.shown.screen(terminal)),
        };
        Ok((written::status(&checked), output))
    })
}

pub fn derive(args: &args::Derive, terminal: &mut Terminal) -> Result<()> {
    if let Some(other) =
        args.shown.evaluation.input.inline.lang.filter(|language| *language != Language::While)
    {
        return Err(Error::usage(format!(
            "`derive --check` reads a tree of L_While, and not of {}",
            other.title()
        )));
    }
    each((&args.shown, &args.more), ("tree", false), terminal, |source, examiner, terminal| {
        let work = examiner.tree(source)?;
        terminal.warnings(&work.warnings, &work.source);
        let (tree, verdict) = &work.verdict;
        let (status, report) =
            (written::tree::status(verdict), written::tree::text(&work, args.shown.screen(terminal)));
        let output = match args.shown.sheet() {
            _ if terminal.is_json => json_line(&written::tree::as_json(&work)),
            Some(sheet) if status == "agree" => {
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
        };
        Ok((status, output))
    })
}
