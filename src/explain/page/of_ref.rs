//! Records the steps of an L_Ref term: where each is in the source, and what it does to the picture.

use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};

use super::boxes::{self, Boxes, Held};
use super::scopes::Scopes;
use super::{Recording, Utf16};
use crate::explain::names::Namer;
use crate::explain::pace::Pace;
use crate::explain::{Detail, Excerpt};
use crate::lref::Settings;
use crate::lref::ast::{Expr, Kind, Sugar};
use crate::lref::stepper::{Phase, Step, Stepper, is_helper, place_of};
use crate::notations::Spelling;
use crate::source::{Error, Name, Source, Span, bytes};

const TERM: Detail = Detail { nodes: 80, characters: 360, ..Detail::STEP };
const MOST_WAITING: usize = 4;
/// A larger picture is searched for garbage less often, or a run would take quadratic time.
const SEARCHED_AT_EACH_STEP: usize = 1_000;
/// Rules that do nothing that the source shows.
const SILENT: [&str; 3] = ["Seq", "Annot", "Let-Type"];

struct StepRecorder<'r> {
    stepper: Stepper,
    source: &'r Source,
    offsets: Utf16,
    spelling: &'r Spelling,
    namer: Namer,
    pace: Pace,
    scopes: Scopes,
    boxes: Boxes<'r>,
    steps_since_search: usize,
    /// The source expression that the last step was part of: its number, its place, and whether it has called.
    expression: (usize, Option<Span>, bool),
}

/// A redex, as it was before its step.
struct Redex {
    term: Expr,
    operands: Vec<Expr>,
    depth: usize,
    /// Of the source expression that it is part of, and of what is lit up for it.
    place: Span,
    head: Span,
}

pub(crate) fn record(
    term: &Expr,
    source: &Source,
    spelling: &Spelling,
    settings: &Settings,
    most_steps: usize,
) -> Recording {
    let stepper = Stepper::new(term, settings).keeping_garbage().keeping_names(true);
    let mut recorder = StepRecorder {
        stepper: stepper.keeping_sugar(spelling.is_a_notation()),
        source,
        offsets: Utf16::of(source.text()),
        spelling,
        namer: Namer::of(spelling.clone()),
        pace: Pace::new(spelling.is_a_notation()),
        scopes: Scopes::default(),
        boxes: Boxes::new(spelling, source),
        steps_since_search: 0,
        expression: (0, None, false),
    };
    let (mut recording, mut entry) = (Recording::new(most_steps), json!({}));
    let mut goes_on = recorder.settle(0, &mut entry, None);
    let mut is_first = true;
    loop {
        if !goes_on {
            let has_room = recording.add(std::mem::replace(&mut entry, json!({})));
            if !has_room || recorder.stepper.phase() == Phase::Done {
                break;
            }
        }
        let redex = recorder.redex();
        is_first &= goes_on;
        if !goes_on {
            recorder.pace.begin(&recorder.stepper);
        }
        match recorder.stepper.advance() {
            Ok(Some(step)) => {
                if !goes_on {
                    recorder.begin(step, &redex, &mut entry);
                }
                goes_on = recorder.follow(step, &redex, &mut entry);
            }
            ended => {
                if is_first {
                    recorder.describe(None, &mut entry);
                    recording.add(entry);
                }
                let error = ended.err();
                let is_passed_on = matches!(redex.term.sugar(), Some(Sugar::Reraise));
                let place = error.as_ref().filter(|_| is_passed_on).map_or(redex.head, Error::span);
                recording.fields["stuckAt"] = recorder.stretch(place);
                return Recording { error, ..recording };
            }
        }
    }
    recording
}

impl StepRecorder<'_> {
    fn stretch(&self, span: Span) -> Json {
        json!(Some(span).filter(|span| *span != Span::NONE).map(|span| self.offsets.range(span.range())))
    }

    fn redex(&self) -> Redex {
        let (term, operands) = self.stepper.focus();
        let around = self.stepper.context().rev().map(|(term, ..)| term);
        let written = std::iter::once(term).chain(around).take(8).find(|term| term.span != Span::NONE);
        let (place, head) = match (self.scopes.helper(), written) {
            (Some(place), _) => (place, place),
            (None, Some(term)) => (term.span, self.head(term)),
            (None, None) => (Span::NONE, Span::NONE),
        };
        Redex { term: term.clone(), operands: operands.to_vec(), depth: self.stepper.depth(), place, head }
    }

    /// A `let` without what follows its `in`, and an `if` without its branches.
    fn head(&self, term: &Expr) -> Span {
        let end = match &term.kind {
            Kind::If(first, ..) | Kind::Case(first, _) | Kind::Seq(first, _) => first.span.end,
            kind if kind.is_block() => kind.children().last().map_or(0, |rest| rest.span.start),
            _ => return term.span,
        };
        let text = self.source.slice(Span { end, ..term.span });
        let text = text.trim_end_matches(|c: char| c.is_whitespace() || c == '(');
        let is_inside = end <= term.span.end && !text.is_empty();
        if is_inside { Span { end: term.span.start + text.len() as u32, ..term.span } } else { term.span }
    }

    /// Notes the first rule of an entry.
    fn begin(&mut self, step: Step, redex: &Redex, entry: &mut Json) {
        *entry = json!({"rule": step.rule, "at": self.stretch(redex.head)});
        let (is_silent, is_call) =
            (SILENT.contains(&step.rule) || redex.place == Span::NONE, step.rule.starts_with("App"));
        let is_call = is_call && redex.term.span != Span::NONE;
        let (number, place, has_called) = self.expression;
        self.expression = match place {
            Some(place) if place == redex.place && !(has_called && is_call) => {
                (number, Some(place), has_called || is_call)
            }
            _ => (number + usize::from(place.is_some()), Some(redex.place).filter(|_| !is_silent), is_call),
        };
        entry["expression"] = self.expression.0.into();
    }

    /// Notes what a rule has done, and says whether the entry goes on with the next.
    fn follow(&mut self, step: Step, redex: &Redex, entry: &mut Json) -> bool {
        if let Some(text) = self.stepper.printed.take() {
            entry["output"] = json!([bytes::decoded(&text)]);
        }
        match (step.rule, step.changed, &redex.operands[..]) {
            ("Assign", Some(location), [_, value]) => {
                entry["wrote"] = json!(self.boxes.written(location, 0, value))
            }
            ("Array-Set", Some(location), [_, index, value]) if let Kind::Int(index) = &index.kind => {
                entry["wrote"] = json!(self.boxes.written(location, index.to_index().unwrap_or(0), value))
            }
            ("App" | "App-Rec", _, [callee, _]) => self.call(callee, redex),
            ("Let" | "Let-Fun" | "Let-Rec", ..) => {
                self.bind(redex.term.kind.bound_in(redex.term.kind.children().len() - 1), redex.depth)
            }
            ("Case-Left", ..) => self.bind(redex.term.kind.bound_in(1), redex.depth),
            ("Case-Right", ..) => self.bind(redex.term.kind.bound_in(2), redex.depth),
            _ => {}
        }
        // Most type applications just give a function, and are not worth a frame.
        self.settle(redex.depth, entry, Some(redex).filter(|_| step.rule == "Type-App"))
    }

    fn bind(&mut self, names: Vec<&Name>, depth: usize) {
        for name in names.into_iter().filter(|name| &***name != "_") {
            if let Some(value) = self.stepper.bound(name).cloned() {
                self.hold(name, &value, depth, false);
            }
        }
    }

    /// The names of a helper are not shown, and only keep boxes from being garbage.
    fn hold(&mut self, name: &Name, value: &Expr, depth: usize, is_captured: bool) {
        if self.scopes.helper().is_some() {
            for to in self.boxes.held_within(value) {
                self.scopes.bind(None, &Held { text: String::new(), to: Some(to) }, depth, is_captured);
            }
        } else if !self.boxes.is_apparatus(name, value) {
            let held = self.boxes.held(value);
            let name = self.spelling.name(name).map(|name| (name, value.original().identity()));
            self.scopes.bind(name, &held, depth, is_captured);
        }
    }

    fn call(&mut self, callee: &Expr, Redex { term, depth, place, .. }: &Redex) {
        let (closure, parameters) = (callee.original(), boxes::parameters(callee));
        let is_helper = is_helper(callee);
        // A loop of the source has become a procedure, and a round is no call. Nor is what a handler guards.
        let is_a_loop = callee.mention.as_ref().is_some_and(|it| self.boxes.is_apparatus(&it.name, callee));
        if !is_helper && is_a_loop || matches!(callee.sugar(), Some(Sugar::Hidden)) {
            return;
        }
        let title = (!is_helper).then(|| {
            let mut callees = std::iter::successors(Some(term), |term| term.kind.child(0)).take(4);
            let written = callees.find(|callee| callee.span != term.span).map_or(Span::NONE, |it| it.span);
            let name = callee.mention.as_ref().and_then(|mention| self.spelling.name(&mention.name));
            let text = boxes::excerpt(self.source, written.or(place_of(closure)), 24);
            name.map_or(text, Name::to_string)
        });
        self.scopes.call(title, *place, *depth);
        for mention in boxes::captured(closure) {
            let (name, identity) = (self.spelling.name(&mention.name), mention.value.identity());
            if !name.is_some_and(|name| self.scopes.is_outermost(name, identity)) {
                self.hold(&mention.name, &mention.value, *depth, true);
            }
        }
        self.bind(parameters, *depth);
    }

    /// Moves on to the next redex, and describes what holds after a step at `depth`. The picture is
    /// of the moment before any scope ends. A `type_application` is a call if it leaves more to run there.
    /// If the entry goes on with that redex, it says so and describes nothing.
    fn settle(&mut self, depth: usize, entry: &mut Json, type_application: Option<&Redex>) -> bool {
        let (mut value, mut least) = (None, usize::MAX);
        loop {
            let (phase, now) = (self.stepper.phase(), self.stepper.depth());
            if phase == Phase::Done || phase == Phase::Return && now == depth && value.is_none() {
                value = Some(self.stepper.focus().0.clone());
            }
            match phase {
                Phase::Contract | Phase::Done => break,
                Phase::Return if now <= depth => least = least.min(now),
                _ => {}
            }
            // A move towards the next redex cannot fail.
            let _ = self.stepper.advance();
        }
        let label = if self.stepper.phase() == Phase::Done {
            self.scopes.end();
            value = value.filter(|_| self.spelling.has_result());
            "result"
        } else {
            if let (None, Some(redex)) = (&value, type_application) {
                self.call(&redex.operands[0], redex);
            }
            value = value.filter(|value| value.kind != Kind::Unit && self.scopes.helper().is_none());
            if self.scopes.returns_at(depth) { "returns" } else { "value" }
        };
        // An entry has room for one write.
        let writes = matches!(self.stepper.focus().0.kind, Kind::Assign(..) | Kind::SetIndex(..));
        let goes_on =
            self.pace.goes_on(&self.stepper) && (!writes || entry.get("wrote").is_none_or(Json::is_null));
        if !goes_on {
            self.describe(value.map(|value| (label, value)), entry);
        }
        // A `fail` that is caught ends scopes too.
        self.scopes.leave(least.min(self.stepper.depth() + 1));
        goes_on
    }

    fn describe(&mut self, value: Option<(&str, Expr)>, entry: &mut Json) {
        self.draw(value, entry);
        if let Some(name) = self.pace.name {
            entry["rule"] = name.into();
        }
        let detail = TERM.for_spelling(self.spelling);
        let (term, redex) = Excerpt::of(self.stepper.show(detail.nodes), detail, &mut self.namer).line();
        entry["redex"] = json!(Utf16::of(&term).range(redex));
        entry["term"] = term.into();
        let definitions =
            self.namer.definitions.drain(..).map(|(name, function)| json!([&*name, function.text()]));
        add_list(entry, "definitions", definitions.collect());
    }

    fn draw(&mut self, value: Option<(&str, Expr)>, entry: &mut Json) {
        let value = value.map(|(label, value)| (label, self.boxes.held(&value)));
        self.steps_since_search += 1;
        let size = self.scopes.len() + self.boxes.in_use.len() + self.stepper.depth();
        let searches = self.steps_since_search * SEARCHED_AT_EACH_STEP >= size;
        let mut waiting: Vec<usize> = Vec::new();
        if searches && self.stepper.phase() != Phase::Done {
            let operands =
                self.stepper.context().flat_map(|(.., values)| values).chain(self.stepper.focus().1);
            waiting.extend(operands.flat_map(|value| self.boxes.held_within(value)));
            waiting.extend(self.scopes.roots(false));
        }
        add_list(entry, "made", self.boxes.made(&self.stepper));
        let mut rows: Vec<Json> = value.iter().map(|(label, held)| held.labelled(label)).collect();
        if searches {
            let mut reached = FxHashSet::default();
            self.boxes
                .reach(self.scopes.roots(true).chain(value.and_then(|(_, held)| held.to)), &mut reached);
            for number in waiting.into_iter().rev() {
                if !reached.contains(&number) && rows.len() < MOST_WAITING {
                    rows.push(json!(["waiting", "•", number]));
                }
                self.boxes.reach([number], &mut reached);
            }
            add_list(entry, "lost", self.boxes.lost(reached).into_iter().map(Json::from).collect());
            self.steps_since_search = 0;
        }
        add_list(entry, "values", rows);
        let (kept, added) = self.scopes.changes();
        entry["kept"] = kept.into();
        add_list(entry, "added", added);
    }
}

fn add_list(entry: &mut Json, field: &str, items: Vec<Json>) {
    if !items.is_empty() {
        entry[field] = items.into();
    }
}
