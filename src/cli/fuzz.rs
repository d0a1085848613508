//! `fuzz`.

use std::path::{Path, PathBuf};

use super::against::Command;
use super::args::{self, Pass};
use super::course::Course;
use super::terminal::{FAILED, INTERRUPTED, NO_VERDICT, Terminal};
use super::{files, jobs, signals};
use crate::differential::Budget;
use crate::fuzz::{Counterexample, Evidence, Programs, Rival, Search};
use crate::generate::random::INPUT;
use crate::lwhile::parse::parse;
use crate::marking::steps::FUEL_WHEN_GENERATED;
use crate::report::fuzz::{Leads, as_json, as_text, verdict};
use crate::report::json::merged;
use crate::source::console::{Console, Reuse};
use crate::source::{Error, Result};
use crate::{Language, Verdict};

pub fn fuzz(args: &args::Fuzz, terminal: &mut Terminal) -> Result<()> {
    let programs = match (args.lang, args.exhaustive, &args.external.against) {
        (Language::While, Some(size), _) => Programs::UpToSize(size.into()),
        (Language::While, None, _) => Programs::While { count: args.count },
        (_, None, None) if args.external.conventions.rules.is_none() => Programs::Ref { count: args.count },
        _ => {
            return Err(Error::usage(
                "`--exhaustive`, `--against` and `--rules` are for L_While, and not for `--lang ref`",
            ));
        }
    };
    let mut options = args.running.options(Reuse::Many, Some(signals::for_a_search()))?;
    let course = args.external.course(&args.running.meaning, &mut options, terminal)?;
    let stepping = if args.external.against.is_some() {
        course.stepping(&mut options, FUEL_WHEN_GENERATED)?
    } else {
        None
    };
    let Course { dialect, fields, rules, .. } = &course;
    args.save.as_deref().map_or(Ok(()), files::make_folder)?;
    let command = Command::new(&args.external, None, (dialect, dialect.probes()), stepping, &options.limits);
    let search = Search {
        programs,
        seed: args.drawing.seed,
        size: args.drawing.size.into(),
        dialect: dialect.clone(),
        start: options.start.on(Console::reading(input(args))),
        budget: Budget::for_generated(&options.limits),
        rival: command
            .as_ref()
            .map_or(rules.as_ref().map_or(Rival::OURS, Rival::Rules), |command| Rival::External(command)),
    };
    let report = jobs::with_progress(args.drawing.jobs.count, programs.count(), "programs", |progress| {
        search.run(progress)
    })??;
    terminal.note_status(match verdict(&report) {
        Verdict::Disagree => FAILED,
        _ if report.was_interrupted => INTERRUPTED,
        Verdict::Inconclusive => NO_VERDICT,
        Verdict::Agree => 0,
    });
    let saved = report
        .counterexample
        .as_ref()
        .zip(args.save.as_deref())
        .map(|(found, folder)| save(found, folder, args))
        .transpose();
    let leads = report.counterexample.as_ref().map_or_else(Leads::default, |found| Leads {
        replay: replay(found, args, &search),
        saved: saved.as_ref().ok().and_then(|path| Some(path.as_ref()?.display().to_string())),
    });
    if terminal.is_json {
        terminal.json(&merged(as_json(&report, &search, &leads), fields.clone()))?;
    } else {
        terminal.write(&as_text(&report, &search, &leads, terminal.paint))?;
    }
    saved.map(drop)
}

fn input(args: &args::Fuzz) -> &str {
    args.running.input_text.as_deref().unwrap_or(INPUT)
}

/// A plain source file, under a name that holds no other counterexample. One in a course's syntax goes beside it.
fn save(found: &Counterexample, folder: &Path, args: &args::Fuzz) -> Result<PathBuf> {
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
fn replay(found: &Counterexample, args: &args::Fuzz, search: &Search<'_>) -> String {
    let is_alone = matches!(found.evidence, Evidence::Runs(_)) && search.dialect.has_our_syntax();
    let mut words = vec![if is_alone { "diff" } else { "fuzz" }.to_owned()];
    let mut which = vec![("-e", Some(found.source.clone()))];
    if !is_alone {
        which = vec![
            ("--lang", Some(args.lang.name().to_owned()).filter(|_| args.lang != Language::While)),
            ("--seed", Some(args.drawing.seed.to_string())),
            ("--size", Some(args.drawing.size.to_string())),
            ("--count", Some(found.count.to_string())),
            ("--exhaustive", args.exhaustive.map(|size| size.to_string())),
        ];
        which.extend(args.external.conventions.words());
    }
    let (meaning, timeout) = (&args.running.meaning, args.external.timeout.as_secs_f64());
    let options = [
        ("--rules", args.external.conventions.rules.as_deref().map(files::as_argument)),
        ("--against", args.external.against.clone()),
        (
            "--pass",
            (args.external.pass != Pass::Stdin).then(|| format!("{:?}", args.external.pass).to_lowercase()),
        ),
        ("--timeout", (timeout != 5.0).then(|| timeout.to_string())),
        ("--unset", search.start.unset_is_zero.then(|| "zero".to_owned())),
        ("--input", parse(&found.ours).is_ok_and(|program| program.reads()).then(|| input(args).to_owned())),
        ("--fuel", args.running.fuel.map(|fuel| fuel.to_string())),
    ];
    let options = which
        .into_iter()
        .chain(options)
        .chain(meaning.set.iter().map(|setting| ("--set", Some(setting.clone()))));
    words.extend(options.filter_map(|(option, value)| Some([option.to_owned(), value?])).flatten());
    files::command(&words[0], &words[1..])
}
