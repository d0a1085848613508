//! A session: entries that run one after another, and keep their bindings, state and store.
//!
//! An entry that fails leaves everything as it was. Each is parsed as if it followed the earlier
//! ones in one text, so that an error inside an older function points at the line that defined it.

use std::fmt::Write as _;

use super::{Analysis, Language, Options, Program, Run, Tree};
use crate::explain::Detail;
use crate::explain::text::{self, Screen};
use crate::explain::trace::{self, Sink, View, Watcher};
use crate::lref;
use crate::lref::ast::{Expr, Kind};
use crate::lref::build::{At, NOWHERE};
use crate::lref::stepper::Stepper;
use crate::lref::types::{Checker, Type, TypeShape};
use crate::lref::value::{Graph, Id, Value};
use crate::lref::vm::{Machine, Watch};
use crate::lwhile::{self, eval, flow, state};
use crate::notations::{Evaluator, NotationContext};
use crate::source::render::render;
use crate::source::scope::Scope;
use crate::source::{Cause, Error, Name, Result, Source, SourcePart, Span};

/// Takes the value of an entry that is an L_While expression, or that of a loaded L_Ref file.
const RESULT: &str = "_'";
const NAME: &str = "<repl>";
/// Line 0: room before the first entry for the `_' := ` that an expression needs.
const MARGIN: &str = "     \n";

#[derive(Clone)]
pub(crate) struct Session {
    language: Language,
    /// Its initial state is the present state of L_While.
    options: Options,
    text: String,
    /// Where the text of each file, and of the entries after it, begins.
    parts: Vec<SourcePart>,
    lines_entered: usize,
    machine: Option<Machine>,
    variables: Scope<Type>,
    types: Scope<Type>,
    context: Option<NotationContext>,
    /// The term of each entry with the names that it defined, from which a trace rebuilds the store.
    history: Vec<(Expr, Vec<Name>)>,
}

/// An entry that has been read, and the names that it defines.
struct Entry {
    program: Program,
    defined: Vec<Name>,
}

impl Session {
    pub fn new(language: Language, options: &Options) -> Session {
        let mut session = Session::empty(language, options);
        let prelude = session.context.as_ref().and_then(NotationContext::prelude);
        if prelude.is_some_and(|prelude| session.run(&prelude, None).is_ok()) {
            (session.text, session.lines_entered) = (MARGIN.to_owned(), 0);
        }
        session
    }

    fn empty(language: Language, options: &Options) -> Session {
        let mut options = options.clone();
        if language != Language::While {
            options.start.state.clear();
        }
        Session {
            language,
            options,
            text: MARGIN.to_owned(),
            parts: vec![SourcePart { start: 0, name: NAME.into(), first_line: 0 }],
            lines_entered: 0,
            machine: None,
            variables: Scope::default(),
            types: Scope::default(),
            context: language.notation().map(NotationContext::new),
            history: Vec::new(),
        }
    }

    /// Whether the text is the beginning of an entry, or may be.
    pub fn needs_more(&self, text: &str) -> bool {
        self.language == Language::While && lwhile::multiline::may_be_closed_later(text)
            || self.is_incomplete(text)
    }

    /// Whether an entry that was kept waiting for a closing word has ended, now that `line` follows it.
    pub fn is_over_before(&self, text: &str, line: &str) -> bool {
        self.language == Language::While
            && lwhile::multiline::begins_another(text, line)
            && !self.is_incomplete(text)
    }

    fn is_incomplete(&self, text: &str) -> bool {
        self.without_the_store().read(text, None).is_err_and(|error| error.is_incomplete())
    }

    /// Runs an entry, and returns what to print. The text of a `file` keeps the bindings at its top too.
    pub fn run(&mut self, text: &str, file: Option<&str>) -> Result<String> {
        let mut next = self.clone();
        let entry = next.read(text, file)?;
        let printed = next.evaluate(&entry).map_err(|error| error.within(&entry.program.source))?;
        *self = next;
        Ok(printed)
    }

    pub fn type_of(&self, text: &str) -> Result<String> {
        let mut scratch = self.without_the_store();
        let Entry { program, defined } = scratch.read(text, None)?;
        match &program.tree {
            Tree::Ref(term) => {
                let found = scratch.check(term, &defined).map_err(|error| error.within(&program.source))?;
                Ok(found.map_or(Ok("it is not checked, as this session is untyped".to_owned()), |found| {
                    found.printed()
                })? + "\n")
            }
            _ => Ok(match &program.analysis(&scratch.options)? {
                Analysis::Variables { holds: variables, .. }
                    if let Some((_, holds)) = variables.iter().find(|(name, _)| &**name == RESULT) =>
                {
                    format!("{holds}\n")
                }
                analysis => analysis.to_string(),
            }),
        }
    }

    pub fn translate(&self, text: &str) -> Result<String> {
        self.without_the_store().read(text, None)?.program.translate(&self.options)
    }

    /// Shows the steps of an entry, which has no lasting effect.
    pub fn trace(&self, text: &str, screen: Screen, steps: &mut String) -> Result<()> {
        let mut scratch = self.without_the_store();
        let Entry { program, defined } = scratch.read(text, None)?;
        let options = Options {
            limits: self.options.limits.bounded_by_default(crate::explain::DEFAULT_FUEL),
            ..self.options.on(self.options.start.console.muted())
        };
        let mut view = text::Trace::new(screen, &program.source);
        let sink: Sink<'_> = &mut |entry| {
            *steps += &view.entry(entry);
            Ok(())
        };
        let traced = match &program.tree {
            Tree::While(tree, _) => {
                trace::of_while(tree, &options.start, &options.limits, Detail::STEP, sink)
            }
            Tree::Ref(term) => {
                scratch.check(term, &defined).and_then(|_| self.replayed(&program, &options)?.run(sink))
            }
            Tree::Extended(..) => program.refuse_a_construct(),
            Tree::Notation(_) => self.replayed(&program, &options).and_then(|watcher| watcher.run(sink)),
        };
        *steps += &view.end(None);
        traced.map_err(|error| program.reworded(error))
    }

    pub fn store(&self) -> Result<String> {
        let Some(mut machine) = self.machine.clone() else {
            return Ok(state::lines(&self.options.start.state));
        };
        machine.settings.wants_store = true;
        machine.load(
            &NOWHERE.record_of(
                self.history.iter().flat_map(|(_, defined)| defined).filter(|name| &***name != RESULT),
            ),
            &Watch::Nothing,
        );
        let graph = machine.finish()?;
        let labelled = graph.with_labels(&|id| graph.pieces(id))?;
        Ok(labelled
            .store
            .iter()
            .fold(labelled.value + "\n", |text, (label, content)| text + &format!("{label} ↦ {content}\n")))
    }

    fn without_the_store(&self) -> Session {
        Session {
            options: self.options.clone(),
            text: self.text.clone(),
            parts: self.parts.clone(),
            variables: self.variables.clone(),
            types: self.types.clone(),
            context: self.context.clone(),
            ..Session::empty(self.language, &self.options)
        }
    }

    fn read(&mut self, text: &str, file: Option<&str>) -> Result<Entry> {
        let size = self.language.measure(text)?;
        let padded = " ".repeat(self.text.len() - 1) + "\n" + text;
        let part = |name: &str, first_line: usize, start: usize| SourcePart {
            start: start as u32,
            name: name.into(),
            first_line,
        };
        self.parts.extend(file.map(|name| part(name, 1, self.text.len())));
        self.text.extend([text, "\n"]);
        let source = Source::of_parts(self.parts.clone(), &self.text);
        match file {
            Some(_) => self.parts.push(part(NAME, self.lines_entered + 1, self.text.len())),
            None => self.lines_entered += text.split('\n').count(),
        }
        let read = match &mut self.context {
            Some(context) => {
                context.lower(&padded, true).map(|lowered| (lowered.defined.clone(), Tree::Notation(lowered)))
            }
            None if self.language == Language::Ref => {
                self.read_ref(&padded, file.is_some()).map(|(term, defined)| (defined, Tree::Ref(term)))
            }
            None => {
                let as_expression = |error: Error| {
                    let assignment = format!("{RESULT} := {}", &padded[MARGIN.len()..]);
                    let opens_a_block =
                        text.trim() == "begin" && !self.options.start.state.contains_key("begin");
                    let is_one_assignment =
                        |tree: &lwhile::ast::Program| tree.body.target().is_some() && !opens_a_block;
                    lwhile::parse::parse(&assignment).ok().filter(is_one_assignment).ok_or(error)
                };
                lwhile::parse::parse(&padded)
                    .or_else(as_expression)
                    .map(|tree| (Vec::new(), Tree::While(tree, Vec::new())))
            }
        };
        let (defined, tree) = read.map_err(|error| error.within(&source))?;
        Ok(Entry { program: Program { source, language: self.language, tree, rules: None, size }, defined })
    }

    fn read_ref(&self, text: &str, is_file: bool) -> Result<(Expr, Vec<Name>)> {
        let parse = |text: &str| lref::parse::parse_with_types(text, self.types.iter().map(|(name, _)| name));
        let bare = text.trim_end().trim_end_matches(';');
        match parse(bare) {
            Ok(term) if is_file => Ok(keeping_bindings(&term, true)),
            // `let x = 1 in r := x;` goes on in the next line.
            Ok(term)
                if bare.len() == text.trim_end().len()
                    || matches!(term.kind, Kind::Seq(..))
                    || !term.kind.is_block() =>
            {
                Ok((term, Vec::new()))
            }
            whole => {
                let definition = parse(&format!("{bare}\nin ()")).ok().filter(|term| term.kind.is_block());
                definition
                    .map(|term| keeping_bindings(&term, false))
                    .map_or_else(|| whole.and(parse(text)).map(|term| (term, Vec::new())), Ok)
            }
        }
    }

    /// Checks an L_Ref entry, and notes the types of what it defines.
    fn check(&mut self, term: &Expr, defined: &[Name]) -> Result<Option<Type>> {
        let mut checker = Checker::default();
        (checker.variables, checker.types) = (self.variables.clone(), self.types.clone());
        let found = if self.options.is_untyped { None } else { Some(checker.infer(term)?) };
        if let Some(TypeShape::Record(fields)) =
            found.as_ref().map(Type::shape).filter(|_| !defined.is_empty())
        {
            fields.iter().for_each(|(name, field)| self.variables.bind(name, field.clone()));
        }
        for step in spine(term).filter(|_| !defined.is_empty()) {
            if let Kind::LetType(name, definition, _) = &step.kind {
                let meaning = checker.resolve(definition)?;
                checker.types.bind(name, meaning);
            }
        }
        self.types = checker.types;
        Ok(found)
    }

    fn evaluate(&mut self, Entry { program, defined }: &Entry) -> Result<String> {
        let (of_type, lowered) = match &program.tree {
            Tree::While(tree, _) => return self.execute(tree),
            Tree::Ref(term) => (self.check(term, defined)?, None),
            Tree::Extended(..) => (None, None),
            Tree::Notation(lowered) => (None, Some(lowered)),
        };
        let (term, settings) = (program.term(&self.options)?, program.settings(&self.options));
        let machine = self.machine.get_or_insert_with(|| Machine::new(&settings));
        let mut printed = String::new();
        if let (Language::Sml, Some(lowered)) = (self.language, lowered) {
            match program.run_notation_on(lowered, Evaluator::Vm(machine), false, &mut |_| Ok(())) {
                Run::Finished(outcome) => {
                    let warnings = program.warnings(&self.options).into_iter();
                    printed.extend(
                        warnings.map(|it| render(None, &it.diagnostic, Some(&program.source), false) + "\n"),
                    );
                    printed += &outcome.to_string();
                }
                Run::Stopped(error, _) => return Err(error),
            }
        } else {
            machine.load(&term, &Watch::Nothing);
            let graph = machine.finish().map_err(|error| program.reworded(error))?;
            let results: Vec<(Option<&Name>, Id, Option<&Type>)> = match &graph.nodes[Graph::ROOT] {
                Value::Record(fields) if !defined.is_empty() => {
                    fields.iter().map(|(name, id)| (Some(name), *id, self.variables.get(name))).collect()
                }
                _ => vec![(None, Graph::ROOT, of_type.as_ref())],
            };
            let has_result = results.iter().any(|(name, id, _)| {
                name.is_some_and(|name| &**name == RESULT) && !is_placeholder(&graph, *id)
            });
            for (name, id, of_type) in results
                .into_iter()
                .filter(|(name, ..)| name.is_none_or(|name| (&**name == RESULT) == has_result))
            {
                printed.extend(name.filter(|_| !has_result).map(|name| format!("{name} = ")));
                let id = lowered.map_or(id, |lowered| lowered.value_of_variable(&graph, id));
                printed += &lowered.map_or_else(|| graph.show(id), |lowered| lowered.show(&graph, id))?;
                let _ = writeln!(
                    printed,
                    "{}",
                    of_type.map(|of_type| format!(" : {of_type}")).unwrap_or_default()
                );
            }
        }
        if !defined.is_empty() {
            machine.define_fields();
        }
        self.history.push((term, defined.clone()));
        Ok(printed)
    }

    /// Runs L_While statements, and prints the variables that they assign.
    fn execute(&mut self, tree: &lwhile::ast::Program) -> Result<String> {
        let eval::Run { mut state, error, console, .. } =
            eval::run(tree, &self.options.start, &self.options.limits, &mut ());
        if let Some(error) = error {
            let Cause::Undefined(name) = error.cause().clone() else { return Err(error) };
            let help = state::respelling(&name, state.keys().map(|name| &**name));
            return Err(error
                .without_help()
                .help(help.unwrap_or_else(|| format!("assign it first, as in `{name} := 0`"))));
        }
        self.options.start.console = console;
        if let Some(value) = state.remove(RESULT) {
            return Ok(format!("{value}\n"));
        }
        let variables = tree.names.iter().zip(flow::analyse(tree, &state::Start::default()).variables);
        let assigned = variables
            .filter(|(_, analysis)| analysis.is_assigned)
            .filter_map(|(name, _)| Some((name.clone(), state.get(name)?.clone())));
        let printed = state::lines(&assigned.collect());
        self.options.start.state = state;
        Ok(printed)
    }

    /// A stepper that has run the earlier entries again, and stands before this one.
    fn replayed(&self, program: &Program, options: &Options) -> Result<Watcher> {
        let (marker, record) = (At(Span::new(0, 0)), Name::from(RESULT.repeat(2)));
        let last = marker.sequence(vec![marker.unit(), program.term(options)?]);
        let whole = self.history.iter().rfold(last, |rest, (term, defined)| {
            let field = |name: &Name| NOWHERE.term(Kind::Field(NOWHERE.var(&record), name.clone()));
            let rest = defined.iter().rfold(rest, |rest, name| NOWHERE.let_in(name, None, field(name), rest));
            NOWHERE.let_in(&record, None, term.clone(), rest)
        });
        let settings = program.settings(options);
        let mut stepper = Stepper::new(
            &whole,
            &lref::Settings { limits: options.limits.with_fuel(None), ..settings.clone() },
        )
        .keeping_names(true)
        .keeping_sugar(self.context.is_some());
        while stepper.step()?.is_some_and(|step| step.span != marker.0) {}
        Ok(Watcher::new(stepper.with_limits(&settings.limits), Detail::STEP).spelling(program.spelling()))
    }
}

/// The `let`s and `;`s with which a term begins, and then what they lead to.
fn spine(term: &Expr) -> impl Iterator<Item = &Expr> {
    std::iter::successors(Some(term), |term| {
        let mut rest = None;
        term.kind.for_each_child(|child| rest = Some(child));
        rest.filter(|_| term.kind.is_block())
    })
}

/// Makes a term give the record of its leading bindings, with its own value if that is wanted.
fn keeping_bindings(term: &Expr, keeps_value: bool) -> (Expr, Vec<Name>) {
    let (mut steps, result) = (spine(term).collect::<Vec<_>>(), Name::from(RESULT));
    let last = steps.pop().filter(|_| keeps_value).map_or_else(|| NOWHERE.record_of([]), Expr::clone);
    let bound = steps.iter().flat_map(|step| match &step.kind {
        Kind::Let(binding, ..) => binding.pattern.names(),
        Kind::LetFun(function, _) => vec![&function.name.it],
        Kind::LetRec(functions, _) => functions.iter().map(|function| &function.name.it).collect(),
        _ => Vec::new(),
    });
    let defined: Vec<Name> = bound.filter(|name| &***name != "_").chain([&result]).cloned().collect();
    let whole = steps.into_iter().rfold(
        NOWHERE.let_in(&result, None, last, NOWHERE.record_of(&defined)),
        |rest, step| {
            let old_rest = spine(step).nth(1).map(Expr::identity);
            step.with_kind(step.kind.map_children(|child| {
                if Some(child.identity()) == old_rest { rest.clone() } else { child.clone() }
            }))
        },
    );
    (whole, defined)
}

/// A definition has `{}` in the place of a value.
fn is_placeholder(graph: &Graph, id: Id) -> bool {
    matches!(&graph.nodes[id], Value::Record(fields) if fields.is_empty())
}
