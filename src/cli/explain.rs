//! `trace`, `derive` and `view`.

use serde_json::{Value as Json, json};

use super::args::{self, Format};
use super::json;
use super::terminal::Terminal;
use crate::explain::derive::{self, Derivation, Extent};
use crate::explain::trace::{self, Entry, Watcher};
use crate::explain::{DEFAULT_FUEL, Detail, latex, page, text};
use crate::lref::stepper::Stepper;
use crate::lwhile::ast;
use crate::program::Tree;
use crate::source::console::Reuse;
use crate::source::{Error, Result, Source};
use crate::{Engine, Language, Options, Program};

fn prepare(args: &args::Evaluation) -> Result<(Program, Options)> {
    let (mut options, program) = (args.options(Reuse::Many, None)?, args.input.read()?);
    program.accept(&options)?;
    options.limits = options.limits.bounded_by_default(DEFAULT_FUEL);
    Ok((program, options))
}

/// The L_While program, unless an engine of L_Ref is asked for. Only the stepper can show its steps.
fn interpreted<'p>(program: &'p Program, options: &Options) -> Option<&'p ast::Program> {
    match (&program.tree, options.engine) {
        (Tree::While(tree, _), None | Some(Engine::While)) => Some(tree),
        _ => None,
    }
}

impl args::Trace {
    fn is_latex(&self) -> bool {
        self.format == Format::Latex || self.standalone
    }
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    let (program, options) = prepare(&args.evaluation)?;
    program.checked_type(&options)?;
    let (is_json, is_latex, source) =
        (terminal.is_json, args.is_latex() && !terminal.is_json, &program.source);
    let detail = if args.full {
        Detail::WHOLE
    } else if is_json {
        Detail::GENEROUS
    } else {
        Detail::STEP
    };
    // The status comes last in the JSON, as it is known only then, and the steps stream.
    terminal.write(&if is_json {
        "{\"steps\":[".to_owned()
    } else if is_latex {
        latex::begin(args.standalone)
    } else {
        String::new()
    })?;
    let mut separator = "";
    let sink = &mut |entry: &Entry| match entry.rule {
        None if is_json => Ok(()),
        Some(rule) if is_json => terminal.write(
            &[std::mem::replace(&mut separator, ","), &json::text(&entry_as_json(rule, entry, source))]
                .concat(),
        ),
        _ if is_latex => terminal.write(&latex::entry(entry)),
        _ => terminal.write(&text::entry(entry, source, terminal.paint)),
    };
    let traced = match interpreted(&program, &options) {
        Some(tree) => trace::of_while(tree, &options.start, &options.limits, detail, sink),
        None => {
            Watcher::new(Stepper::new(&program.term(&options), &program.settings(&options)), detail).run(sink)
        }
    };
    let traced = traced.map_err(|error| program.reworded(error));
    if is_json {
        let ending = ending_as_json(traced.err(), terminal);
        return terminal.write(&format!("],{}\n", &json::text(&ending)[1..]));
    }
    if is_latex {
        terminal
            .write(&traced.as_ref().err().map(|error| latex::failure(error.message())).unwrap_or_default())?;
        terminal.write(latex::end(args.standalone))?;
    }
    traced
}

fn ending_as_json(error: Option<Error>, terminal: &mut Terminal) -> Json {
    error
        .inspect(|error| terminal.note_error(error))
        .map_or_else(|| json::success(json::object()), |error| json::failure(&error))
}

fn entry_as_json(rule: &str, entry: &Entry, source: &Source) -> Json {
    let cells = || entry.memory.cells.iter();
    let mut step =
        json::merged(json!({"rule": rule}), json::output(entry.output.clone().unwrap_or_default()));
    if let Some(place) = entry.place {
        let (line, column) = source.position(place.start);
        step["state"] = cells().map(|cell| (cell.name.as_str(), json::scalar(&cell.content))).collect();
        return json::merged(step, json!({"line": line, "column": column, "text": entry.text}));
    }
    step["store"] = cells().map(|cell| (cell.name.as_str(), cell.content.as_str())).collect();
    step["term"] = entry.text.as_str().into();
    step["garbage"] = cells().filter(|cell| cell.is_garbage).map(|cell| cell.name.as_str()).collect();
    if !entry.is_whole {
        step["shortened"] = true.into();
    }
    step
}

fn evaluation(program: &Program, options: &Options, extent: Extent) -> Derivation {
    match interpreted(program, options) {
        Some(tree) => derive::execution(tree, &options.start, &options.limits, extent),
        None => derive::evaluation(&program.term(options), &program.settings(options), extent),
    }
}

pub fn derive(args: &args::Derive, terminal: &mut Terminal) -> Result<()> {
    let (program, options) = prepare(&args.shown.evaluation)?;
    let extent = Extent {
        depth: args.depth.map(usize::from),
        detail: if args.shown.full { Detail::WHOLE } else { Detail::JUDGEMENT },
    };
    let derivation = match (args.typing, program.language) {
        (false, _) => program.checked_type(&options).map(|_| evaluation(&program, &options, extent))?,
        (true, Language::While | Language::Ref) => derive::typing(&program.term(&options), extent),
        (true, other) => {
            return Err(Error::usage(format!(
                "{} becomes untyped L_Ref, which has no typing derivation",
                other.title()
            ))
            .maybe_help(
                (other == Language::Sml).then(|| "`check` prints the types that are inferred".to_owned()),
            ));
        }
    };
    let error = derivation.error.clone().map(|error| program.reworded(error));
    if terminal.is_json {
        let mut fields = json!({"cut_at_depth": derivation.cut_at});
        fields["tree"] = page::judgement_as_json(&derivation.root);
        let ending = ending_as_json(error, terminal);
        return terminal.json(&json::merged(ending, fields));
    }
    let is_document = args.shown.standalone;
    if args.shown.is_latex() {
        terminal.write(
            &[&latex::begin(is_document), &latex::derivation(&derivation), latex::end(is_document)].concat(),
        )?;
    } else {
        terminal.write(&text::derivation(&derivation, terminal.paint))?;
    }
    error.map_or(Ok(()), Err)
}

pub fn view(args: &args::View, terminal: &mut Terminal) -> Result<()> {
    let (program, options) = prepare(&args.evaluation)?;
    program.checked_type(&options)?;
    // The steps bound the recording, unless fuel is given.
    let settings = program.settings(&Options {
        limits: options.limits.with_fuel(args.evaluation.running.fuel),
        ..options.clone()
    });
    let mut recording = match interpreted(&program, &options) {
        Some(tree) => page::of_while(tree, &program.source, &options.start, &settings, args.steps as usize),
        None => page::of_ref(&program.term(&options), &settings, args.steps as usize),
    };
    recording.error = recording.error.map(|error| program.reworded(error));
    let derivation = evaluation(&program, &options, Extent { depth: None, detail: Detail::JUDGEMENT });
    let language = (program.language.name(), program.language.title());
    args.evaluation
        .input
        .write_result(&args.output, &page::html(&program.source, language, &recording, &derivation))?;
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
