//! `trace`, `derive` and `view`.

use serde_json::json;

use super::args::{self, Format};
use super::terminal::Terminal;
use crate::explain::derive::Extent;
use crate::explain::trace::Entry;
use crate::explain::{Detail, latex, text};
use crate::report::{explanation, json};
use crate::source::Result;
use crate::source::console::Reuse;
use crate::source::render::printable;
use crate::{Options, Program};

fn prepare(args: &args::Evaluation) -> Result<(Options, Program)> {
    Ok((args.options(Reuse::Many, None)?, args.input.read()?))
}

impl args::Trace {
    fn is_latex(&self) -> bool {
        self.format == Format::Latex || self.standalone
    }
}

pub fn trace(args: &args::Trace, terminal: &mut Terminal) -> Result<()> {
    let (options, program) = prepare(&args.evaluation)?;
    program.admit(&options)?;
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
            &[std::mem::replace(&mut separator, ","), &json::text(&explanation::step(rule, entry, source))]
                .concat(),
        ),
        _ if is_latex => terminal.write(&latex::entry(entry)),
        _ => terminal.write(&text::entry(entry, source, terminal.paint)),
    };
    let traced = program.trace(&options, detail, sink);
    if is_json {
        let ending = explanation::ending(traced.as_ref().err().inspect(|error| terminal.note_error(error)));
        return terminal.write(&format!("],{}\n", &json::text(&ending)[1..]));
    }
    if is_latex {
        terminal
            .write(&traced.as_ref().err().map(|error| latex::failure(error.message())).unwrap_or_default())?;
        terminal.write(latex::end(args.standalone))?;
    }
    traced
}

pub fn derive(args: &args::Derive, terminal: &mut Terminal) -> Result<()> {
    let (options, program) = prepare(&args.shown.evaluation)?;
    let extent = Extent {
        depth: args.depth.map(usize::from),
        detail: if args.shown.full { Detail::WHOLE } else { Detail::JUDGEMENT },
    };
    let derivation = if args.typing {
        program.typing_derivation(&options, extent)?
    } else {
        program.derivation(&options, extent)?
    };
    if terminal.is_json {
        derivation.error.iter().for_each(|error| terminal.note_error(error));
        return terminal.json(&explanation::derivation(&derivation));
    }
    let is_document = args.shown.standalone;
    if args.shown.is_latex() {
        terminal.write(
            &[&latex::begin(is_document), &latex::derivation(&derivation), latex::end(is_document)].concat(),
        )?;
    } else {
        terminal.write(&text::derivation(&derivation, terminal.paint))?;
    }
    derivation.error.map_or(Ok(()), Err)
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
