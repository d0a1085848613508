//! A session: entries that run one after another, and keep their bindings, state and store.
//!
//! An entry that fails leaves everything as it was. Each is parsed as if it followed the earlier
//! ones in one text, so that an error inside an older function points at the line that defined it.

use super::explain::bounded;
use super::{Analysis, Language, Options, Program, RunResult, Tree};
use crate::explain::Detail;
use crate::explain::text::{self, Screen};
use crate::explain::trace::{self, Sink, TraceView, Watcher};
use crate::lref;
use crate::lref::ast::{Expr, Kind};
use crate::lref::build::{At, NOWHERE};
use crate::lref::stepper::Stepper;
use crate::lref::types::{Checker, Type, TypeShape};
use crate::lref::value::{Graph, Id, Value};
use crate::lref::vm::{Machine, Watch};
use crate::lwhile::ast::Stmt;
use crate::lwhile::{self, eval, state};
use crate::notations::{Evaluator, NotationContext};
use crate::source::render::render;
use crate::source::scope::Scope;
use crate::source::{Cause, Name, Result, Source, SourcePart, Span};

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
struct SessionEntry {
    program: Program,
    defined: Vec<Name>,
}

impl Session {
    pub fn new(language: Language, options: &Options) -> Session {
        let mut session = Session::empty(language, options);
        let prelude = session.context.as_ref().and_then(NotationContext::prelude);
        if let Some(prelude) = prelude
            && session.run(&prelude, None).is_ok()
        {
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
        let SessionEntry { program, defined } = scratch.read(text, None)?;
        if let Tree::Ref(term) = &program.tree {
            return Ok(
                match scratch.check(term, &defined).map_err(|error| error.within(&program.source))? {
                    Some(found) => found.printed()? + "\n",
                    None => "it is not checked, as this session is untyped\n".to_owned(),
                },
            );
        }
        let analysis = program.analysis(&scratch.options)?;
        if let Analysis::Variables { holds, .. } = &analysis
            && let Some((_, holds)) = holds.iter().find(|(name, _)| &**name == RESULT)
        {
            return Ok(format!("{holds}\n"));
        }
        Ok(analysis.to_string())
    }

    pub fn translate(&self, text: &str) -> Result<String> {
        self.without_the_store().read(text, None)?.program.translate(&self.options)
    }

    /// Shows the steps of an entry, which has no lasting effect.
    pub fn trace(&self, text: &str, screen: Screen, steps: &mut String) -> Result<()> {
        let mut scratch = self.without_the_store();
        let SessionEntry { program, defined } = scratch.read(text, None)?;
        let options = bounded(&self.options.on(self.options.start.console.muted()));
        let mut view = text::TextTrace::new(screen, &program.source);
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
        let defined = self.history.iter().flat_map(|(_, defined)| defined);
        machine.load(&NOWHERE.record_of(defined.filter(|name| &***name != RESULT)), &Watch::Nothing);
        let graph = machine.finish()?;
        let labelled = graph.with_labels(&|id| graph.pieces(id))?;
        let cells = labelled.store.iter().map(|(label, content)| format!("{label} ↦ {content}\n"));
        Ok(format!("{}\n{}", labelled.value, cells.collect::<String>()))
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

    fn read(&mut self, text: &str, file: Option<&str>) -> Result<SessionEntry> {
        let size = self.language.measure(text)?;
        let padded = " ".repeat(self.text.len() - 1) + "\n" + text;
        let part = |name: &str, first_line, start: usize| SourcePart {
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
            None => self.read_while(&padded).map(|tree| (Vec::new(), Tree::While(tree, Vec::new()))),
        };
        let (defined, tree) = read.map_err(|error| error.within(&source))?;
        Ok(SessionEntry {
            program: Program { source, language: self.language, tree, rules: None, size },
            defined,
        })
    }

    /// Statements, or else an expression.
    fn read_while(&self, text: &str) -> Result<lwhile::ast::Program> {
        lwhile::parse::parse(text).or_else(|error| {
            let opens_a_block = text.trim() == "begin" && !self.options.start.state.contains_key("begin");
            let assignment = lwhile::parse::parse(&format!("{RESULT} := {}", &text[MARGIN.len()..]));
            assignment.ok().filter(|tree| tree.body.target().is_some() && !opens_a_block).ok_or(error)
        })
    }

    fn read_ref(&self, text: &str, is_file: bool) -> Result<(Expr, Vec<Name>)> {
        let parse = |text: &str| lref::parse::parse_with_types(text, self.types.iter().map(|(name, _)| name));
        let bare = text.trim_end().trim_end_matches(';');
        let is_bare = bare.len() == text.trim_end().len();
        match parse(bare) {
            Ok(term) if is_file => Ok(keeping_bindings(&term, true)),
            // `let x = 1 in r := x;` goes on in the next line.
            Ok(term) if is_bare || matches!(term.kind, Kind::Seq(..)) || !term.kind.is_block() => {
                Ok((term, Vec::new()))
            }
            whole => match parse(&format!("{bare}\nin ()")) {
                Ok(definition) if definition.kind.is_block() => Ok(keeping_bindings(&definition, false)),
                _ => Ok((whole.and(parse(text))?, Vec::new())),
            },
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
            for (name, field) in fields.iter() {
                self.variables.bind(name, field.clone());
            }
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

    fn evaluate(&mut self, SessionEntry { program, defined }: &SessionEntry) -> Result<String> {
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
                RunResult::Finished(outcome) => {
                    for warning in program.warnings(&self.options) {
                        printed += &(render(None, &warning.diagnostic, Some(&program.source), false) + "\n");
                    }
                    printed += &outcome.to_string();
                }
                RunResult::Stopped(error, _) => return Err(error),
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
            let is_result = |name: &Name| &**name == RESULT;
            let has_result = results
                .iter()
                .any(|(name, id, _)| name.is_some_and(is_result) && !is_placeholder(&graph, *id));
            for (name, id, of_type) in results {
                match name {
                    Some(name) if is_result(name) != has_result => continue,
                    Some(name) if !has_result => printed += &format!("{name} = "),
                    _ => {}
                }
                printed += &match lowered {
                    Some(lowered) => lowered.show(&graph, lowered.value_of_variable(&graph, id))?,
                    None => graph.show(id)?,
                };
                printed += &of_type.map_or("\n".to_owned(), |of_type| format!(" : {of_type}\n"));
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
        let eval::Execution { mut state, error, console, .. } =
            eval::run(tree, &self.options.start, &self.options.limits, &mut ());
        if let Some(error) = error {
            let Cause::Undefined(name) = error.cause().clone() else { return Err(error) };
            let help = state::respelling(&name, state.keys().map(|name| &**name));
            let help = help.unwrap_or_else(|| format!("assign it first, as in `{name} := 0`"));
            return Err(error.without_help().help(help));
        }
        self.options.start.console = console;
        if let Some(value) = state.remove(RESULT) {
            return Ok(format!("{value}\n"));
        }
        let assigned = tree.body.walk().filter_map(Stmt::target).map(|var| &tree.names[var]);
        let assigned = assigned.filter_map(|name| Some((name.clone(), state.get(name)?.clone())));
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
        let unmetered = lref::Settings { limits: options.limits.with_fuel(None), ..settings.clone() };
        let mut stepper =
            Stepper::new(&whole, &unmetered).keeping_names(true).keeping_sugar(self.context.is_some());
        while stepper.step()?.is_some_and(|step| step.span != marker.0) {}
        Ok(Watcher::new(stepper.with_limits(&settings.limits), Detail::STEP, program.spelling()))
    }
}

/// The `let`s and `;`s with which a term begins, and then what they lead to.
fn spine(term: &Expr) -> impl Iterator<Item = &Expr> {
    std::iter::successors(Some(term), |term| term.kind.children().pop().filter(|_| term.kind.is_block()))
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
    let mut whole = NOWHERE.let_in(&result, None, last, NOWHERE.record_of(&defined));
    for step in steps.into_iter().rev() {
        let rest = spine(step).nth(1).map(Expr::identity);
        let renewed = |child: &Expr| if Some(child.identity()) == rest { &whole } else { child }.clone();
        whole = step.with_kind(step.kind.map_children(renewed));
    }
    (whole, defined)
}

/// A definition has `{}` in the place of a value.
fn is_placeholder(graph: &Graph, id: Id) -> bool {
    matches!(&graph.nodes[id], Value::Record(fields) if fields.is_empty())
}
