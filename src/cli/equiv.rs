//! `equiv`.

use super::files::{self, Origin};
use super::replay::{Replay, as_argument};
use super::signals;
use super::tally::{Judged, Tally, ToJudge, json_line};
use super::terminal::Terminal;
use super::{args, jobs};
use crate::equiv::{Candidate, Counterexample, Pair, Question, Scope};
use crate::lref::print;
use crate::report::equiv::EquivReport;
use crate::source::console::Reuse;
use crate::source::{Result, Source};
use crate::translate::forms;
use crate::{Language, Options, Program, parallel};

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
    let (is_json, paint) = (terminal.is_json, terminal.paint);
    let judge = |candidate_origin: Origin<'_>| -> Result<Option<_>> {
        let candidate = candidate_origin.program(args.inline.lang)?;
        let pair = candidate.paired(&question, &options)?;
        let findings = pair.search();
        if findings.was_interrupted {
            return Ok(None);
        }
        let replay = findings.counterexample.iter().flat_map(|found| {
            [(&origin, &reference, None), (&candidate_origin, &candidate, Some(&pair))]
                .map(|(origin, program, pair)| replay(origin, program, pair, found, &options))
        });
        let sources = [&reference.source, &candidate.source];
        let subject = EquivReport { pair: &pair, findings: &findings, sources, replay: replay.collect() };
        let output = if is_json { json_line(&subject.as_json()) } else { subject.as_text(paint) };
        let judged = Judged::new(findings.verdict(), output);
        Ok(Some((candidate.warnings(&options), candidate.source.clone(), judged)))
    };
    let mut entries = jobs::with_progress(args.jobs.count, origins.len() as u64, "candidates", |progress| {
        parallel::map(ToJudge::all(origins).into_iter(), |ToJudge { path, item }| {
            let item = item.and_then(judge);
            progress();
            ToJudge { path, item }
        })
    })?;
    // Those that were interrupted go last, so that all the others are reported.
    entries.sort_by_key(|entry| matches!(entry.item, Ok(None)));
    let tally = Tally::of(entries, terminal, |searched, terminal| {
        let Some((warnings, source, judged)) = searched else { return Ok(None) };
        terminal.warnings(&warnings, &source);
        Ok(Some(judged))
    })?;
    if options.limits.is_interrupted() {
        terminal.note_interruption();
    }
    tally.sum_up("candidates", terminal)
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
            text = format!("({program})({})", print::line(&forms::record(&state)));
            state.clear();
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
    let mut replay = Replay::of("run");
    match path {
        Some(path) => replay.word(as_argument(path)),
        None => replay.option("-e", text),
    }
    if !is_named && program.language != Language::While {
        replay.option("--lang", program.language.name());
    }
    replay.state(&state);
    replay.optional("--input", found.input.text.as_ref());
    let run = if pair.is_some() { &found.actual } else { &found.expected };
    if run.ending.is_cut_short() {
        replay.option("--fuel", 1000);
    }
    if options.is_untyped && program.language == Language::Ref {
        replay.word("--untyped");
    }
    replay.to_string()
}
