//! `fuzz`.

use std::path::{Path, PathBuf};

use super::against::ShellCommand;
use super::args::{self, Pass};
use super::course::Course;
use super::replay::{Replay, as_argument};
use super::terminal::{INTERRUPTED, Terminal, status_after};
use super::{files, jobs, signals};
use crate::Language;
use crate::differential::Budget;
use crate::fuzz::{Evidence, FailingProgram, FuzzSearch, Programs, Rival};
use crate::generate::random::INPUT;
use crate::lwhile::parse::parse;
use crate::marking::steps::FUEL_WHEN_GENERATED;
use crate::report::fuzz::{Leads, as_json, as_text, verdict};
use crate::report::json::merged;
use crate::source::console::{Console, Reuse};
use crate::source::{Error, Result};

pub fn fuzz(args: &args::Fuzz, terminal: &mut Terminal) -> Result<()> {
    let programs = match (args.lang, args.exhaustive, &args.external.against) {
        (Language::While, Some(size), _) => Programs::UpToSize(size.into()),
        (Language::While, None, _) => Programs::While { count: args.count },
        (_, None, None) if args.external.conventions.rules.is_none() => Programs::Ref { count: args.count },
        _ => {
            let message =
                "`--exhaustive`, `--against` and `--rules` are for L_While, and not for `--lang ref`";
            return Err(Error::usage(message));
        }
    };
    let mut options = args.running.options(Reuse::Many, Some(signals::for_a_search()))?;
    let course = args.external.course(&args.running.meaning, &mut options, terminal)?;
    let is_sent = args.external.against.is_some();
    let stepping = if is_sent { course.stepping(&mut options, FUEL_WHEN_GENERATED)? } else { None };
    let Course { dialect, fields, rules, .. } = &course;
    if let Some(folder) = &args.save {
        files::make_folder(folder)?;
    }
    let command =
        ShellCommand::new(&args.external, None, (dialect, dialect.probes()), stepping, &options.limits);
    let search = FuzzSearch {
        programs,
        seed: args.drawing.seed,
        size: args.drawing.size.into(),
        dialect: dialect.clone(),
        start: options.start.on(Console::reading(input(args))),
        budget: Budget::for_generated(&options.limits),
        rival: match &command {
            Some(command) => Rival::External(command),
            None => rules.as_ref().map_or(Rival::OURS, Rival::Rules),
        },
    };
    let report = jobs::with_progress(args.drawing.jobs.count, programs.count(), "programs", |progress| {
        search.run(progress)
    })??;
    let is_cut_off = report.was_interrupted && report.counterexample.is_none();
    terminal.note_status(if is_cut_off { INTERRUPTED } else { status_after(verdict(&report)) });
    // A counterexample that cannot be saved is still reported.
    let (mut leads, mut saving) = (Leads::default(), Ok(()));
    if let Some(found) = &report.counterexample {
        leads.replay = replay(found, args, &search);
        if let Some(folder) = &args.save {
            match save(found, folder, args) {
                Ok(path) => leads.saved = Some(path.display().to_string()),
                Err(error) => saving = Err(error),
            }
        }
    }
    if terminal.is_json {
        terminal.json(&merged(as_json(&report, &search, &leads), fields.clone()))?;
    } else {
        terminal.write(&as_text(&report, &search, &leads, terminal.paint))?;
    }
    saving
}

fn input(args: &args::Fuzz) -> &str {
    args.running.input_text.as_deref().unwrap_or(INPUT)
}

/// A plain source file, under a name that holds no other counterexample. One in a course's syntax goes beside it.
fn save(found: &FailingProgram, folder: &Path, args: &args::Fuzz) -> Result<PathBuf> {
    let text = format!("{}\n", found.ours);
    let stem = format!("seed-{}-program-{}", args.drawing.seed, found.number);
    let path = files::first_free(folder, &stem, args.lang.extension(), |path| {
        !path.exists() || std::fs::read_to_string(path).is_ok_and(|old| old == text)
    });
    files::write(&path, &text)?;
    if found.source == found.ours {
        return Ok(path);
    }
    let path = path.with_extension("txt");
    files::write(&path, &format!("{}\n", found.source)).map(|()| path)
}

/// `diff` cannot read every syntax, so a counterexample in one is replayed by the search that found it.
fn replay(found: &FailingProgram, args: &args::Fuzz, search: &FuzzSearch<'_>) -> String {
    let is_alone = matches!(found.evidence, Evidence::Runs(_)) && search.dialect.has_our_syntax();
    let mut replay = Replay::of(if is_alone { "diff" } else { "fuzz" });
    let external = &args.external;
    if is_alone {
        replay.option("-e", &found.source);
    } else {
        if args.lang != Language::While {
            replay.option("--lang", args.lang.name());
        }
        replay.option("--seed", args.drawing.seed);
        replay.option("--size", args.drawing.size);
        replay.option("--count", found.count);
        replay.optional("--exhaustive", args.exhaustive);
        external.conventions.add_to(&mut replay);
    }
    replay.optional("--rules", external.conventions.rules.as_deref().map(as_argument));
    replay.optional("--against", external.against.as_ref());
    if external.pass != Pass::Stdin {
        replay.option("--pass", format!("{:?}", external.pass).to_lowercase());
    }
    if external.timeout.as_secs_f64() != 5.0 {
        replay.option("--timeout", external.timeout.as_secs_f64());
    }
    if search.start.unset_is_zero {
        replay.option("--unset", "zero");
    }
    if parse(&found.ours).is_ok_and(|program| program.reads()) {
        replay.option("--input", input(args));
    }
    replay.optional("--fuel", args.running.fuel);
    for setting in &args.running.meaning.set {
        replay.option("--set", setting);
    }
    replay.to_string()
}
