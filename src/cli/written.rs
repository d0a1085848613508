//! `trace --check` and `derive --check`.

use std::path::PathBuf;

use super::args;
use super::files;
use super::tally::{Entry, Judged, Tally, json_line};
use super::terminal::{FAILED, Terminal};
use crate::explain::derive::{Extent, MAX_DEPTH};
use crate::explain::{Detail, latex};
use crate::program::{check_trace, check_tree};
use crate::report::written;
use crate::source::console::Reuse;
use crate::source::{Error, Result, Source};
use crate::{Language, Options};

/// Checks each file, and those with this extension or `.txt` in each folder. `check` gives the verdict on one, and the report.
fn each(
    (shown, more): (&args::Shown, &[PathBuf]),
    extension: &str,
    terminal: &mut Terminal,
    mut check: impl FnMut(&Source, &Options, &mut Terminal) -> Result<(&'static str, String)>,
) -> Result<()> {
    let (input, options) = (&shown.evaluation.input, shown.evaluation.options(Reuse::Many, None)?);
    let paths: Vec<PathBuf> = input.program.iter().chain(more).cloned().collect();
    let origins = files::origins(&paths, &input.inline, &[extension, "txt"], terminal);
    let tally = Tally::of(Entry::all(origins), terminal, |origin, terminal| {
        let (verdict, output) = check(&origin.source()?, &options, terminal)?;
        Ok(Some(Judged { verdict, status: if verdict == "agree" { 0 } else { FAILED }, output }))
    })?;
    tally.sum_up("files", terminal)
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    let (rules, language) = (args.shown.rules()?, args.shown.evaluation.input.inline.lang);
    each((&args.shown, &args.more), "trace", terminal, |source, options, terminal| {
        let (source, checked) = check_trace(source, (language, rules.as_deref()), options, args.strict)?;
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
    let rules = args.shown.rules()?;
    each((&args.shown, &args.more), "tree", terminal, |source, options, terminal| {
        let work = check_tree(source, rules.clone(), options)?;
        let (status, report) =
            (written::tree::status(&work.checked), written::tree::text(&work, args.shown.screen(terminal)));
        let output = match args.shown.sheet() {
            _ if terminal.is_json => json_line(&written::tree::as_json(&work)),
            Some(sheet) if status == "agree" => {
                let extent =
                    Extent { depth: Some(MAX_DEPTH), detail: Detail::WHOLE, opens_expressions: true };
                latex::derivation(&mut work.tree.derivation(&work.rules, &work.checked, extent), sheet)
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
