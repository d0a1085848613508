//! Records the steps of an L_Ref term, with the shape of its store.

use serde_json::json;

use super::{Recording, Utf16};
use crate::explain::Detail;
use crate::explain::trace::Watcher;
use crate::lref::Settings;
use crate::lref::ast::Expr;
use crate::lref::stepper::{Stepper, locations_in};

const TERM: Detail = Detail { nodes: 110, characters: 520, ..Detail::STEP };
const CONTENT: Detail = Detail { nodes: 24, characters: 60, ..Detail::STEP };
const MOST_ARROWS: usize = 12;

pub(crate) fn record(term: &Expr, settings: &Settings, most_steps: usize) -> Recording {
    let (mut watcher, mut recording) =
        (Watcher::new(Stepper::new(term, settings), TERM), Recording::new(most_steps));
    let mut step = None;
    loop {
        let (text, redex, _) = watcher.term();
        let lost = watcher.find_garbage(step);
        let roots = locations_in(&[watcher.stepper.show(8 * TERM.nodes).term], MOST_ARROWS);
        let wrote = step.and_then(|step| step.changed).map(|location| {
            let slot = &watcher.stepper.slots()[&location];
            let contents = &slot.contents()[..slot.contents().len().min(64)];
            json!({"at": location, "content": CONTENT.slot(slot), "to": locations_in(contents, MOST_ARROWS)})
        });
        let redex = Utf16::of(&text).range(redex);
        let mut entry = json!({"rule": step.map(|step| step.rule), "term": text, "redex": redex, "roots": roots, "lost": lost, "wrote": wrote});
        if let Some(text) = watcher.stepper.printed.take() {
            entry["output"] = json!([text]);
        }
        if !recording.add(entry) {
            return recording;
        }
        step = match watcher.stepper.step() {
            Ok(Some(step)) => Some(step),
            ended => return Recording { error: ended.err(), ..recording },
        };
    }
}
