//! `fuzz`.

use std::path::{Path, PathBuf};

use super::against::Command;
use super::args::{self, Pass, Unset};
use super::terminal::{FAILED, INTERRUPTED, Terminal};
use super::{files, jobs, signals};
use crate::Language;
use crate::differential::Budget;
use crate::fuzz::{Counterexample, Evidence, Programs, Rival, Search};
use crate::generate::random::INPUT;
use crate::lwhile::parse::parse;
use crate::report::fuzz::{Leads, as_json, as_text};
use crate::source::console::{Console, Reuse};
use crate::source::{Error, Result};

pub fn fuzz(args: &args::Fuzz, terminal: &mut Terminal) -> Result<()> {
    let programs = match (args.lang, args.exhaustive, &args.external.against) {
        (Language::While, Some(size), _) => Programs::UpToSize(size.into()),
        (Language::While, None, _) => Programs::While { count: args.count },
        (_, None, None) => Programs::Ref { count: args.count },
        _ => {
            return Err(Error::usage(
                "`--exhaustive` and `--against` are for L_While, and not for `--lang ref`",
            ));
        }
    };
    let options = args.running.options(Reuse::Many, Some(signals::for_a_search()))?;
    args.save.as_deref().map_or(Ok(()), files::make_folder)?;
    let command = Command::new(&args.external, None, &options.limits);
    let search = Search {
        programs,
        seed: args.drawing.seed,
        size: args.drawing.size.into(),
        dialect: args.external.dialect(),
        start: options.start.on(Console::reading(input(args))),
        budget: Budget::for_generated(&options.limits),
        rival: command.as_ref().map_or(Rival::OURS, |command| Rival::External(command)),
    };
    let report = jobs::with_progress(args.drawing.jobs.count, programs.count(), "programs", |progress| {
        search.run(progress)
    })??;
    terminal.note_status(if report.counterexample.is_some() {
        FAILED
    } else {
        u8::from(report.was_interrupted) * INTERRUPTED
    });
    let saved = report
        .counterexample
        .as_ref()
        .zip(args.save.as_deref())
        .map(|(found, folder)| save(found, folder, args))
        .transpose();
    let leads = report.counterexample.as_ref().map_or_else(Leads::default, |found| Leads {
        replay: replay(found, args),
        saved: saved.as_ref().ok().and_then(|path| Some(path.as_ref()?.display().to_string())),
    });
    if terminal.is_json {
        terminal.json(&as_json(&report, &search, &leads))?;
    } else {
        terminal.write(&as_text(&report, &search, &leads, terminal.paint))?;
    }
    saved.map(drop)
}

fn input(args: &args::Fuzz) -> &str {
    args.running.input_text.as_deref().unwrap_or(INPUT)
}

/// A plain source file, under a name that holds no other counterexample.
fn save(found: &Counterexample, folder: &Path, args: &args::Fuzz) -> Result<PathBuf> {
    let text = format!("{}\n", found.source);
    let names = (1..).map(|copy| {
        let suffix = if copy == 1 { String::new() } else { format!("-{copy}") };
        folder.join(format!(
            "seed-{}-program-{}{suffix}.{}",
            args.drawing.seed,
            found.number,
            args.lang.extension()
        ))
    });
    let path = { names }
        .find(|path| !path.exists() || std::fs::read_to_string(path).is_ok_and(|old| old == text))
        .unwrap_or_default();
    files::write(&path, &text).map(|()| path)
}

fn replay(found: &Counterexample, args: &args::Fuzz) -> String {
    let mut words: Vec<String> = match found.evidence {
        Evidence::Runs(_) => vec!["diff".into(), "-e".into(), found.source.clone()],
        Evidence::Property(..) => {
            let options = [
                ("--lang", args.lang.name().to_owned()),
                ("--seed", args.drawing.seed.to_string()),
                ("--size", args.drawing.size.to_string()),
            ];
            let options = options
                .into_iter()
                .chain([("--count", found.number.to_string())])
                .flat_map(|(option, value)| [option.to_owned(), value]);
            ["fuzz".to_owned()].into_iter().chain(options).collect()
        }
    };
    let (meaning, timeout) = (&args.running.meaning, args.external.timeout.as_secs_f64());
    let options = [
        ("--against", args.external.against.clone()),
        (
            "--pass",
            (args.external.pass != Pass::Stdin).then(|| format!("{:?}", args.external.pass).to_lowercase()),
        ),
        ("--timeout", (timeout != 5.0).then(|| timeout.to_string())),
        ("--unset", (meaning.unset == Unset::Zero).then(|| "zero".to_owned())),
        (
            "--input",
            parse(&found.source).is_ok_and(|program| program.reads()).then(|| input(args).to_owned()),
        ),
        ("--fuel", args.running.fuel.map(|fuel| fuel.to_string())),
    ];
    let options =
        options.into_iter().chain(meaning.set.iter().map(|setting| ("--set", Some(setting.clone()))));
    words.extend(options.filter_map(|(option, value)| Some([option.to_owned(), value?])).flatten());
    files::command(&words[0], &words[1..])
}
