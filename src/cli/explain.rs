//! `trace`, `derive` and `view`.

use std::rc::Rc;

use serde_json::json;

use super::terminal::Terminal;
use super::{args, written};
use crate::explain::derive::{Derivation, Extent};
use crate::explain::latex::Sheet;
use crate::explain::outline;
use crate::explain::text::Screen;
use crate::explain::trace::{Sink, View};
use crate::explain::{Detail, latex, text};
use crate::report::{explanation, json};
use crate::rules::RuleSet;
use crate::source::console::Reuse;
use crate::source::render::printable;
use crate::source::{Error, Name, Result, Source};
use crate::{Options, Program};

fn prepare(args: &args::Evaluation) -> Result<(Options, Program)> {
    Ok((args.options(Reuse::Many, None)?, args.input.read()?))
}

impl args::Shown {
    pub fn sheet(&self) -> Option<Sheet> {
        self.medium.sheet(self.width)
    }

    pub fn rules(&self) -> Result<Option<Rc<RuleSet>>> {
        self.rules.as_deref().map(super::rules::read).transpose()
    }

    pub fn screen(&self, terminal: &Terminal) -> Screen {
        Screen { keeps_words: self.full, ..terminal.screen(self.width) }
    }
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    if args.check {
        return written::trace(args, terminal);
    }
    let Some(rules) = args.shown.rules()? else {
        let (options, program) = prepare(&args.shown.evaluation)?;
        program.admit(&options)?;
        return write_trace(args, (&program.source, None), terminal, |detail, sink| {
            program.trace(&options, detail, sink)
        });
    };
    let (options, program) = args.shown.evaluation.by_rules(&rules, None)?;
    program.needs_small_steps("a trace")?;
    write_trace(args, (&program.source, Some(rules.keywords())), terminal, |detail, sink| {
        program.trace(&options, detail, sink)
    })
}

/// A trace by rules has the `keywords` of their constructs.
fn write_trace(
    args: &args::Trace,
    (source, keywords): (&Source, Option<Vec<Name>>),
    terminal: &mut Terminal,
    trace: impl FnOnce(Detail, Sink<'_>) -> Result<()>,
) -> Result<()> {
    let (shown, is_json) = (&args.shown, terminal.is_json);
    let (mut view, detail): (Box<dyn View>, _) = match shown.sheet() {
        _ if is_json => (Box::new(explanation::Trace::new(source)), Detail::GENEROUS),
        Some(sheet) => (Box::new(latex::Trace::new(sheet, keywords)), Detail::STEP),
        None => (Box::new(text::Trace::new(shown.screen(terminal), source)), Detail::STEP),
    };
    terminal.write(&view.begin())?;
    let traced = trace(if shown.full { Detail::WHOLE } else { detail }, &mut |mut entry| {
        entry.memory.cells.iter_mut().for_each(|cell| cell.is_garbage &= is_json || !args.no_garbage_marks);
        terminal.write(&view.entry(entry))
    });
    terminal.write(&view.end(traced.as_ref().err()))?;
    ended(traced.err(), terminal)
}

/// The JSON that has been written holds the error already.
fn ended(error: Option<Error>, terminal: &mut Terminal) -> Result<()> {
    error.iter().for_each(|error| terminal.note_error(error));
    error.filter(|_| !terminal.is_json).map_or(Ok(()), Err)
}

fn derivation(args: &args::Derive, extent: Extent, terminal: &mut Terminal) -> Result<Derivation> {
    if let Some(rules) = args.shown.rules()? {
        let (options, program) = args.shown.evaluation.by_rules(&rules, None)?;
        let (derivation, count) = program.derivation(&options, args.step, extent)?;
        if count > 1 {
            terminal.remark(&format!(
                "note: the rules allow {count} final states, and this is the tree of the first"
            ));
        }
        return Ok(derivation);
    }
    let (options, program) = prepare(&args.shown.evaluation)?;
    match args.step {
        Some(number) => program.step_derivation(&options, number, extent),
        None if args.typing => program.typing_derivation(&options, extent),
        None => program.derivation(&options, extent),
    }
}

pub fn derive(args: &args::Derive, terminal: &mut Terminal) -> Result<()> {
    if args.check {
        return written::derive(args, terminal);
    }
    let sheet = args.shown.sheet().filter(|_| !terminal.is_json);
    let detail = match (sheet, args.step) {
        _ if args.shown.full => Detail::WHOLE,
        (None, None) => Detail::JUDGEMENT,
        _ => Detail::LEGEND,
    };
    let extent = Extent { depth: args.depth.map(usize::from), detail, opens_expressions: args.expressions };
    let mut derivation = derivation(args, extent, terminal)?;
    match sheet {
        _ if terminal.is_json => terminal.json(&explanation::derivation(&derivation))?,
        Some(sheet) => terminal.write(&latex::derivation(&mut derivation, sheet))?,
        None => terminal.write(&outline::derivation(&derivation, args.shown.screen(terminal)))?,
    }
    ended(derivation.error, terminal)
}

pub fn view(args: &args::View, terminal: &mut Terminal) -> Result<()> {
    let (options, program) = prepare(&args.evaluation)?;
    let options = args.shape.applied_to(options);
    let (html, recording) = program.page(&options, args.steps as usize)?;
    program.note_on_plainness(&options).inspect(|note| terminal.remark(&printable(note)));
    args.evaluation.input.write_result(&args.output, &html)?;
    let fields = json!({"path": args.output.display().to_string(), "steps": recording.steps(), "cut": recording.is_cut});
    match &recording.error {
        Some(error) => terminal.error_with(error, fields),
        None if terminal.is_json => terminal.json(&json::success(fields))?,
        None if recording.is_cut => terminal.remark(&format!(
            "note: the run is cut after {} steps; `--steps` allows more",
            recording.steps()
        )),
        None => {}
    }
    Ok(())
}
