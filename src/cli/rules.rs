//! `rules`, and the file that `--rules` names.

use std::path::Path;

use serde_json::json;

use super::args;
use super::files::Origin;
use super::terminal::Terminal;
use crate::explain::latex;
use crate::report::json;
use crate::rules::{BUILT_IN, SharedRules, print};
use crate::source::Result;
use crate::source::render::listed;

/// A built-in set by its name, or else a file, whose warnings are told.
pub fn read(path: Option<&Path>, terminal: &mut Terminal) -> Result<Option<SharedRules>> {
    let Some(path) = path else { return Ok(None) };
    if let Some(set) = path.to_str().and_then(SharedRules::built_in) {
        return Ok(Some(set));
    }
    let shared = SharedRules(Origin::Path(path.to_owned()).source().map_err(|error| {
        let sets = || format!("the built-in sets are {}", listed(BUILT_IN.map(|set| set.0)));
        error.maybe_help(path.extension().is_none().then(sets))
    })?);
    terminal.warnings(&shared.get()?.warnings, &shared.0);
    Ok(Some(shared))
}

pub fn rules(args: &args::Rules, terminal: &mut Terminal) -> Result<()> {
    let Some(set) = read(args.set.as_deref(), terminal)?.map(|set| set.get()).transpose()? else {
        let line = |(name, what, _)| format!("{name:21}{what}\n");
        return match terminal.is_json {
            true => terminal.json(&json::success(json!({"sets": BUILT_IN.map(|set| set.0)}))),
            false => terminal.text(&BUILT_IN.map(line).concat()),
        };
    };
    let text =
        args.medium.sheet(args.width).map_or_else(|| print::file(&set), |sheet| latex::rules(&set, sheet));
    if terminal.is_json { terminal.json(&json::success(json!({"text": text}))) } else { terminal.text(&text) }
}
