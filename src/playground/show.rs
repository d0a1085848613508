//! The steps, the trees, the trace and the LaTeX of a program.

use serde_json::{Value as Json, json};

use super::{Request, run};
use crate::explain::derive::{Derivation, Extent};
use crate::explain::latex::{self, Sheet};
use crate::explain::page::{self, DEFAULT_STEPS, EXTENT};
use crate::explain::trace::{Sink, View};
use crate::explain::{Detail, text};
use crate::program::Layout;
use crate::source::{Error, Result, limits};
use crate::{Options, Program};

const MOST_STEPS_TRACED: usize = 1_000;
pub(super) const SLIDE: Sheet = Sheet { columns: latex::DEFAULT_WIDTH, is_document: false };

fn prepare(request: &Request) -> Result<(Program, Options)> {
    let program = request.program()?;
    let options = request.options(program.language, &run::inputs(&program))?;
    Ok((program, options))
}

pub(super) fn steps(request: &Request) -> Result<Json> {
    let (program, options) = prepare(request)?;
    Ok([("run", program.recording(&options, DEFAULT_STEPS)?.as_json())].into_iter().collect())
}

fn derivation(request: &Request) -> Result<Derivation> {
    let (program, options) = prepare(request)?;
    match request.text("tree") {
        "typing" => program.typing_derivation(&options, EXTENT),
        "step" => program.step_derivation(&options, request.0["step"].as_u64().unwrap_or(0).max(1), EXTENT),
        kind => program.derivation(&options, Extent { opens_expressions: kind == "expressions", ..EXTENT }),
    }
}

pub(super) fn tree(request: &Request) -> Result<Json> {
    Ok([("tree", page::tree("", derivation(request)?))].into_iter().collect())
}

/// With the error at which it stops, if it does.
pub(super) fn written(
    view: &mut dyn View,
    trace: impl FnOnce(Detail, Sink<'_>) -> Result<()>,
) -> (String, Option<Error>) {
    let (mut text, mut steps) = (view.begin(), 0..MOST_STEPS_TRACED);
    let ending = trace(Detail::STEP, &mut |entry| {
        steps
            .next()
            .ok_or_else(|| limits::exceeded("the playground shows only the first 1,000 lines of a trace"))?;
        text += &view.entry(entry);
        Ok(())
    });
    (text + &view.end(ending.as_ref().err()), ending.err())
}

fn traced(program: &Program, options: &Options, view: &mut dyn View) -> Result<(String, Option<Error>)> {
    program.admit(options).map(|()| written(view, |detail, sink| program.trace(options, detail, sink)))
}

pub(super) fn trace(request: &Request) -> Result<Json> {
    let (program, options) = prepare(request)?;
    let (text, error) = traced(&program, &options, &mut text::Trace::new(request.screen(), &program.source))?;
    Ok(json!({"text": text, "problem": error.as_ref().map(run::problem)}))
}

pub(super) fn latex(request: &Request) -> Result<Json> {
    let (program, options) = prepare(request)?;
    let text = match request.text("of") {
        "translation" => program.translation(&options, Layout::Latex(SLIDE))?,
        "trace" => traced(&program, &options, &mut latex::Trace::new(SLIDE, None))?.0,
        _ => latex::derivation(&mut derivation(request)?, SLIDE),
    };
    Ok(json!({"text": text}))
}
