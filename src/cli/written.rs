//! `trace --check` and `derive --check`.

use std::path::PathBuf;

use serde_json::json;

use super::args;
use super::files::{self, Origin};
use super::terminal::{FAILED, Tally, Terminal};
use crate::explain::derive::{Extent, MAX_DEPTH};
use crate::explain::{Detail, latex};
use crate::program::{check_trace, check_tree};
use crate::report::written;
use crate::source::console::Reuse;
use crate::source::{Error, Result, Source};
use crate::{Language, Options};

/// Checks each file, and those with this extension or `.txt` in each folder. `check` reports on one, and names its verdict.
fn each(
    (shown, more): (&args::Shown, &[PathBuf]),
    extension: &str,
    terminal: &mut Terminal,
    mut check: impl FnMut(&Source, &Options, &mut Terminal) -> Result<&'static str>,
) -> Result<()> {
    let (input, options) = (&shown.evaluation.input, shown.evaluation.options(Reuse::Many, None)?);
    let paths: Vec<PathBuf> = input.program.iter().chain(more).cloned().collect();
    let origins = files::origins(&paths, &input.inline, &[extension, "txt"], terminal);
    let mut tally = Tally::new(origins.len());
    for origin in origins {
        let name = origin.as_ref().ok().map(Origin::name);
        match origin.and_then(|origin| check(&origin.source()?, &options, terminal)) {
            Ok(verdict) => tally.count(verdict, if verdict == "agree" { 0 } else { FAILED }, terminal),
            Err(error) => tally.error(&error, json!({"path": name}), terminal),
        }
        terminal.flush()?;
    }
    tally.sum_up("files", terminal)
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    let (rules, language) = (args.shown.rules()?, args.shown.evaluation.input.inline.lang);
    each((&args.shown, &args.more), "trace", terminal, |source, options, terminal| {
        let (source, checked) = check_trace(source, (language, rules.as_deref()), options, args.strict)?;
        match terminal.is_json {
            true => terminal.json(&written::as_json(&checked, &source))?,
            false => terminal.write(&written::text(&checked, &source, args.shown.screen(terminal)))?,
        }
        Ok(written::status(&checked))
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
        match args.shown.sheet() {
            _ if terminal.is_json => terminal.json(&written::tree::as_json(&work))?,
            Some(sheet) if status == "agree" => {
                let extent =
                    Extent { depth: Some(MAX_DEPTH), detail: Detail::WHOLE, opens_expressions: true };
                terminal.write(&latex::derivation(
                    &mut work.tree.derivation(&work.rules, &work.checked, extent),
                    sheet,
                ))?;
            }
            // What goes into a `.tex` file is a right tree, or nothing.
            Some(_) => terminal.remark(report.trim_end()),
            None => terminal.write(&report)?,
        }
        Ok(status)
    })
}
