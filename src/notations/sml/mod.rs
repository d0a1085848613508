//! The core of Standard ML: parse, infer, and lower.

mod ast;
mod grammar;
mod infer;
mod library;
mod literals;
mod lower;
mod parse;
mod show;
pub(super) mod syntax_errors;
mod types;
mod values;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::infer::Environment;
pub(super) use self::literals::quoted;
use self::lower::SmlLowering;
use self::parse::Fixities;
use self::show::TypePrinter;
use self::types::{EXN, Type, Types};
use super::names::Names;
use super::{Lowered, Notation, TopLevelBinding};
use crate::int::Int;
use crate::lref::ast::{Builtin, Expr, Kind, Sugar};
use crate::lref::build::{NOWHERE, after};
use crate::lref::value::{Graph, Id, Labelled, Value, ValuePiece};
use crate::source::limits::{self, MAX_PRINTED_BYTES};
use crate::source::render::shortened;
use crate::source::{Cause, Error, ErrorKind, Name, Result, bytes};

/// The cell for the exception that is being raised.
pub(super) const RAISED: &str = "raised";

/// As `raise` in `helpers.ref` begins its message.
const UNCAUGHT: &str = "uncaught exception ";
const NOT_CAUGHT: &str = "no handler catches it";

#[derive(Clone)]
pub(crate) struct SmlContext {
    names: Names,
    fixities: Fixities,
    environment: Environment,
    /// Whether an earlier entry has made the cell for the exception that is being raised.
    has_raised: bool,
}

impl Default for SmlContext {
    fn default() -> SmlContext {
        let library = library::get();
        let (fixities, environment) = (library.fixities.clone(), library.environment.clone());
        SmlContext { names: Names::default(), fixities, environment, has_raised: false }
    }
}

pub(super) struct Declared {
    pub name: Name,
    pub of_type: String,
    /// Its name in L_Ref.
    lowered: Name,
    inferred: Type,
}

/// What it takes to print each top-level binding as it is made, before later ones change its cells.
pub(super) struct TopLevel {
    pub bindings: Vec<Declared>,
    /// The program, with an assignment of each binding to the cell `herald`, which is watched.
    /// An exception that nothing catches is assigned there too, inside `left`.
    pub announcing: Expr,
    pub herald: Name,
    types: Types,
}

fn new_cell(name: &Name) -> Expr {
    lower::binding(NOWHERE, name, NOWHERE.builtin(Builtin::Ref, NOWHERE.unit()).sugared(Sugar::Hidden))
}

fn assignment(cell: &Name, value: Expr) -> Expr {
    NOWHERE.term(Kind::Assign(NOWHERE.var(cell), value))
}

impl SmlContext {
    /// A later entry of a session may have a handler, so what an entry raises must be fit to be caught.
    pub(super) fn lower(&mut self, text: &str, is_entry: bool) -> Result<Lowered> {
        let tree = parse::parse(text, &mut self.fixities, false)?;
        self.environment.types.allow_for(text.len(), tree.size());
        let findings = infer::infer(&tree, &mut self.environment, false)?;
        let types = &self.environment.types;
        let has_handler = tree.exprs.iter().any(|(expr, _)| matches!(expr, ast::Expr::Handle(..)));
        let may_be_caught = is_entry || has_handler;
        let mut lowering = SmlLowering::new(&tree, &findings, types, &mut self.names, may_be_caught);
        let herald = lowering.names.own("herald");
        let (mut steps, mut announcing, mut bindings, mut room) =
            (Vec::new(), Vec::new(), Vec::new(), MAX_PRINTED_BYTES);
        for (declaration, bound) in tree.phrases.iter().flatten().zip(&findings.bindings) {
            let lowered = lowering.declaration(declaration);
            steps.extend(lowered.iter().cloned());
            announcing.extend(lowered);
            for (name, inferred, _) in bound {
                let (lowered, of_type) =
                    (lowering.names.of(name), TypePrinter::new(types, room).print(*inferred));
                room = room
                    .checked_sub(of_type.len())
                    .ok_or_else(|| limits::too_long_to_print("a type").at(declaration.span))?;
                announcing.push(assignment(&herald, NOWHERE.var(&lowered)));
                bindings.push(Declared { name: name.clone(), of_type, lowered, inferred: *inferred });
            }
        }
        let library = lowering.library();
        lowering.within_limit()?;
        let cell = lowering.raised().filter(|_| !self.has_raised);
        let needed = cell.clone().filter(|_| may_be_caught);
        self.has_raised |= cell.is_some();
        let defined: Vec<Name> =
            bindings.iter().map(|it| it.lowered.clone()).chain(cell.clone().filter(|_| is_entry)).collect();
        let result = NOWHERE.record_of(&defined).sugared(Sugar::Bindings);
        let mut announcing = after(announcing, result.clone());
        if self.has_raised {
            let raised = NOWHERE.term(Kind::Deref(NOWHERE.var(&lowering.names.own(RAISED))));
            let uncaught = assignment(&herald, NOWHERE.builtin(Builtin::Left, raised));
            announcing = lowering.attempt(NOWHERE, announcing, |_, again| after([uncaught], again));
        }
        let cells = [&herald].into_iter().chain(&cell).map(new_cell).collect();
        let announcing = after([cells, lowering.helpers(true), library.clone()].concat(), announcing);
        let preamble =
            [needed.iter().map(new_cell).collect(), lowering.helpers(may_be_caught), library].concat();
        let term = after([preamble, steps].concat(), result);
        let is_distinctive =
            text.split_whitespace().any(|word| matches!(word, "val" | "fun" | "fn" | "datatype"));
        let top_level = Some(Arc::new(TopLevel { bindings, announcing, herald, types: types.clone() }));
        let lowered = Lowered::new(Notation::Sml, term, defined, is_distinctive, &self.names);
        Ok(Lowered { top_level, warnings: findings.warnings, ..lowered })
    }
}

impl TopLevel {
    pub fn shown(&self, declared: &Declared, value: &Graph, names: &Names) -> Result<TopLevelBinding> {
        let value = self.written(value, Graph::ROOT, declared.inferred, names)?;
        Ok(TopLevelBinding { name: declared.name.clone(), value, of_type: declared.of_type.clone() })
    }

    fn written(&self, graph: &Graph, root: Id, of: Type, names: &Names) -> Result<String> {
        let printable = values::printable(graph, root, Ok(of), &self.types, names);
        printable.graph.write(vec![ValuePiece::Part(Graph::ROOT)], &|id| printable.pieces(id))
    }

    /// Adds the argument of the exception that has ended a run. The message has that of `Fail` already.
    pub fn with_argument(&self, error: Error, announced: &Graph, names: &Names) -> Error {
        let (Value::Left(exception), Cause::Failed(_)) = (&announced.nodes[Graph::ROOT], error.cause())
        else {
            return error;
        };
        match self.written(announced, *exception, EXN, names) {
            Ok(text) if text.contains(' ') && !error.message().contains("Fail: ") => {
                error.saying(format!("{UNCAUGHT}{}", shortened(&text, 400))).label(NOT_CAUGHT)
            }
            _ => error,
        }
    }

    /// For the record of all the bindings, which is the value of the program.
    pub fn with_labels(&self, result: &Graph, names: &Names) -> Result<Labelled> {
        let types: FxHashMap<&Name, Type> =
            self.bindings.iter().map(|binding| (&binding.lowered, binding.inferred)).collect();
        let printable = values::printable(result, Graph::ROOT, Err(&types), &self.types, names);
        printable.graph.with_labels(&|id| printable.pieces(id))
    }
}

pub(super) fn reworded(error: Error) -> Error {
    let number = |int: &Int| int.brief().replace('-', "~");
    let (exception, label) = match error.cause() {
        Cause::OutOfBounds { index, length } => {
            ("Subscript", format!("index {} is out of bounds: the length is {length}", number(index)))
        }
        Cause::NegativeSize(size) => {
            ("Size", format!("an array cannot have the negative size {}", number(size)))
        }
        Cause::Failed(message) => return raised(&error, message.trim_start_matches(UNCAUGHT)),
        _ if error.kind() == ErrorKind::DivisionByZero => ("Div", "division by zero".to_owned()),
        _ => return error,
    };
    error.saying(format!("{UNCAUGHT}{exception}")).label(label)
}

/// The exceptions of the primitives have the same kinds, whether or not the program has a handler.
fn raised(error: &Error, exception: &str) -> Error {
    let (kind, label) = match exception {
        "Div" => (ErrorKind::DivisionByZero, "division by zero"),
        "Subscript" => (ErrorKind::IndexOutOfBounds, "an index is out of bounds"),
        "Size" => (ErrorKind::ArraySize, "a size is negative"),
        "Match" | "Bind" => (ErrorKind::Failure, "no pattern matches the value"),
        _ => (ErrorKind::Failure, NOT_CAUGHT),
    };
    let name = if exception.starts_with("Fail: ") {
        bytes::decoded(exception)
    } else {
        constructor_name(exception).to_owned()
    };
    error.saying(format!("{UNCAUGHT}{name}")).with_kind(kind).label(label)
}

/// The name that a tag stands for. Two exceptions of one name have tags that differ after a space.
pub(super) fn constructor_name(tag: &str) -> &str {
    tag.split(' ').next().unwrap_or(tag)
}
