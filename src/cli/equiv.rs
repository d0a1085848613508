//! `equiv`.

use serde_json::json;

use super::files::{self, Origin};
use super::signals;
use super::terminal::{Tally, Terminal};
use super::{args, jobs};
use crate::equiv::{Candidate, Counterexample, Pair, Question, Scope};
use crate::lref::print;
use crate::report::equiv::Subject;
use crate::source::console::Reuse;
use crate::source::{Result, Source, Warning};
use crate::translate::forms;
use crate::{Language, Options, Program, Verdict, parallel};

pub fn equiv(args: &args::Equiv, terminal: &mut Terminal) -> Result<()> {
    let options = args.running.options(Reuse::Many, Some(signals::for_a_search()))?;
    let origin = Origin::Path(args.reference.clone());
    let reference = origin.program(None)?;
    terminal.warnings(&reference.warnings(&options), &reference.source);
    let assumptions = args.assume.iter().map(|text| Program::assuming(text)).collect::<Result<Vec<_>>>()?;
    let tree = reference.as_while("equiv")?;
    let question = Question {
        reference: tree,
        assumptions: assumptions.iter().map(|it| it.as_while("--assume")).collect::<Result<_>>()?,
        scope: Scope::of(args.whole_state, args.observe.as_ref().map(|names| names.join(",")).as_deref()),
        start: options.start.clone(),
        input_text: args.running.input_text.clone(),
        limits: options.limits.clone(),
        count: args.count,
        seed: args.seed,
    };
    let origins = files::origins(&args.candidates, &args.inline, &["while", "ref", "gir"], terminal);
    let (mut tally, is_json, paint) = (Tally::new(origins.len()), terminal.is_json, terminal.paint);
    let judge = |candidate_origin: Origin<'_>| -> Result<Option<Judged>> {
        let candidate = candidate_origin.program(args.inline.lang)?;
        let pair = candidate.paired(&question, &options)?;
        let findings = pair.search();
        let replay = findings.counterexample.iter().flat_map(|found| {
            [(&origin, &reference, None), (&candidate_origin, &candidate, Some(&pair))]
                .map(|(origin, program, pair)| replay(origin, program, pair, found, &options))
        });
        let sources = [&reference.source, &candidate.source];
        let subject = Subject { pair: &pair, findings: &findings, sources, replay: replay.collect() };
        let text = if is_json {
            crate::report::json::text(&subject.as_json()) + "\n"
        } else {
            subject.as_text(paint)
        };
        let judged = Judged {
            verdict: findings.verdict(),
            text,
            warnings: candidate.warnings(&options),
            source: candidate.source.clone(),
        };
        Ok(Some(judged).filter(|_| !findings.was_interrupted))
    };
    let results = jobs::with_progress(args.jobs.count, origins.len() as u64, "candidates", |progress| {
        parallel::map(origins.into_iter(), |origin| {
            let result = (origin.as_ref().ok().map(Origin::name), origin.and_then(judge));
            progress();
            result
        })
    })?;
    for (name, result) in results {
        match result {
            Ok(Some(judged)) => {
                terminal.warnings(&judged.warnings, &judged.source);
                tally.verdict(judged.verdict, terminal);
                terminal.write(&judged.text)?;
            }
            Ok(None) => {}
            Err(error) => tally.error(&error, json!({"path": name}), terminal),
        }
    }
    if options.limits.is_interrupted() {
        terminal.note_interruption();
    }
    tally.sum_up("candidates", terminal)
}

struct Judged {
    verdict: Verdict,
    text: String,
    source: Source,
    warnings: Vec<Warning>,
}

/// The command that runs one of the two programs on a counterexample.
fn replay(
    origin: &Origin<'_>,
    program: &Program,
    pair: Option<&Pair<'_>>,
    found: &Counterexample,
    options: &Options,
) -> String {
    let mut state = options.start.state.clone();
    state.extend(found.input.state.clone());
    let mut text = program.source.text().to_owned();
    let mut path = origin.path();
    match pair.map(|pair| &pair.candidate) {
        // `run` calls a function only if it is typed and has something to be called on.
        Some(Candidate::Function(_, fields)) if fields.is_none() || state.is_empty() => {
            text = format!("({program})({})", print::line(&forms::record(&std::mem::take(&mut state))));
            path = None;
        }
        Some(Candidate::Record(_)) => state.clear(),
        _ => {}
    }
    if cfg!(windows) && text.contains('\n') {
        // `cmd` has no way to write a line end. A program that is printed needs none, and has no comments.
        text = Program::parse(&Source::new("", &text), program.language)
            .map_or(text, |it| it.to_string().replace('\n', " "));
    }
    let is_named = path.is_some_and(|path| Language::of_path(path).unwrap_or_default() == program.language);
    let mut words = path.map_or_else(|| vec!["-e".to_owned(), text], |path| vec![files::as_argument(path)]);
    let mut option = |name: &str, value: Option<String>| {
        words.extend(value.into_iter().flat_map(|it| [name.to_owned(), it]))
    };
    option(
        "--lang",
        (!is_named && program.language != Language::While).then(|| program.language.name().to_owned()),
    );
    state.iter().for_each(|(name, value)| option("--set", Some(format!("{name}={value}"))));
    option("--input", found.input.text.clone());
    let run = if pair.is_some() { &found.actual } else { &found.expected };
    option("--fuel", run.ending.is_cut_short().then(|| "1000".to_owned()));
    words.extend((options.is_untyped && program.language == Language::Ref).then(|| "--untyped".to_owned()));
    files::command("run", &words)
}
