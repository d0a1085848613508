//! `rules`, and what `--rules` does to `run`.

use std::path::Path;
use std::rc::Rc;

use serde_json::json;

use super::args;
use super::files::Origin;
use super::signals::{self, Flag};
use super::terminal::Terminal;
use crate::explain::latex;
use crate::program::ByRules;
use crate::report::{self, json};
use crate::rules::{BUILT_IN, RuleSet, parse, print};
use crate::source::console::Reuse;
use crate::source::render::listed;
use crate::source::{Error, Result};
use crate::{Language, Options};

/// A built-in set by its name, or else a file.
pub fn read(path: &Path) -> Result<Rc<RuleSet>> {
    if let Some(set) = path.to_str().and_then(RuleSet::built_in) {
        return Ok(set);
    }
    let source = Origin::Path(path.to_owned()).source().map_err(|error| {
        error.maybe_help(
            path.extension()
                .is_none()
                .then(|| format!("the built-in sets are {}", listed(BUILT_IN.map(|set| set.0)))),
        )
    })?;
    parse::file(&source).map(Rc::new)
}

impl args::Inline {
    /// Of a text that is read by rules.
    pub fn refuse_another_language(&self, origin: &Origin<'_>) -> Result<()> {
        match self.lang.or(origin.language()).filter(|language| *language != Language::While) {
            Some(other) => Err(Error::usage(format!(
                "`--rules` is for L_While, and `{}` is {}",
                origin.name(),
                other.title()
            ))),
            None => Ok(()),
        }
    }

    pub fn by_rules<'r>(&self, origin: &Origin<'_>, rules: &'r RuleSet) -> Result<ByRules<'r>> {
        self.refuse_another_language(origin)?;
        ByRules::read(rules, origin.source()?)
    }
}

impl args::Evaluation {
    pub fn by_rules<'r>(
        &self,
        rules: &'r RuleSet,
        interrupt: Option<Flag>,
    ) -> Result<(Options, ByRules<'r>)> {
        Ok((self.options(Reuse::Once, interrupt)?, self.input.inline.by_rules(&self.input.origin(), rules)?))
    }
}

pub fn run(args: &args::Run, rules: &RuleSet, terminal: &mut Terminal) -> Result<()> {
    let interrupt = Flag::default();
    let (options, program) = args.evaluation.by_rules(rules, Some(interrupt.clone()))?;
    signals::watch_a_run(&interrupt);
    let endings = program.run(&options);
    if options.limits.is_interrupted() {
        terminal.error(&Error::usage("interrupted"));
        terminal.note_interruption();
        return Ok(());
    }
    let endings = endings?;
    if terminal.is_json {
        return terminal.json(&report::program::endings(&endings));
    }
    terminal.text(&report::program::states(&endings.states))?;
    if endings.may_get_stuck {
        terminal.remark("note: another choice of rules gets stuck");
    }
    Ok(())
}

pub fn rules(args: &args::Rules, terminal: &mut Terminal) -> Result<()> {
    let Some(set) = args.set.as_deref().map(read).transpose()? else {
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
