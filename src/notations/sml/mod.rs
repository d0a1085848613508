//! The fragment of Standard ML that courses use to teach cells: parse, infer, and lower.

mod ast;
mod basis;
mod grammar;
mod infer;
mod literals;
mod lower;
mod mistakes;
mod parse;
mod show;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::infer::Environment;
pub(super) use self::literals::quoted;
use self::lower::{Lowering, Step, UNCAUGHT};
use self::show::TypePrinter;
use self::types::{Type, Types};
use super::names::Names;
use super::{Binding, Lowered, Notation};
use crate::int::Int;
use crate::lref::ast::{Builtin, Expr, Kind};
use crate::lref::build::NOWHERE;
use crate::lref::value::{Graph, Id, Piece, Value};
use crate::source::limits::{self, MAX_PRINTED_BYTES};
use crate::source::{Cause, Error, ErrorKind, Name, Result};

#[derive(Clone, Default)]
pub(crate) struct Context {
    names: Names,
    environment: Environment,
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
    pub announcing: Expr,
    pub herald: Name,
    types: Types,
}

impl Context {
    pub(super) fn lower(&mut self, text: &str) -> Result<Lowered> {
        let tree = parse::parse(text)?;
        self.environment.types.allow_for(text.len());
        let findings = infer::infer(&tree, &mut self.environment)?;
        let types = &self.environment.types;
        let mut lowering =
            Lowering { tree: &tree, findings: &findings, types, names: &mut self.names, helpers: [].into() };
        let herald = lowering.names.own("herald");
        let (mut steps, mut announcing, mut bindings, mut room) =
            (Vec::new(), Vec::new(), Vec::new(), MAX_PRINTED_BYTES);
        for (declaration, bound) in tree.phrases.iter().flatten().zip(&findings.bindings) {
            let lowered = lowering.declaration(declaration);
            steps.extend(lowered.iter().cloned());
            announcing.extend(lowered);
            for (name, inferred) in bound {
                let (lowered, of_type) =
                    (lowering.names.of(name), TypePrinter::new(types, room).print(*inferred));
                room = room
                    .checked_sub(of_type.len())
                    .ok_or_else(|| limits::too_long_to_print("a type").at(declaration.span))?;
                announcing
                    .push(Step::Do(NOWHERE.term(Kind::Assign(NOWHERE.var(&herald), NOWHERE.var(&lowered)))));
                bindings.push(Declared { name: name.clone(), of_type, lowered, inferred: *inferred });
            }
        }
        let result = NOWHERE.record_of(bindings.iter().map(|binding| &binding.lowered));
        let announcing = NOWHERE.let_in(
            &herald,
            None,
            NOWHERE.builtin(Builtin::Ref, NOWHERE.unit()),
            lower::after(announcing, result.clone()),
        );
        Ok(Lowered {
            notation: Notation::Sml,
            term: lowering.with_helpers(lower::after(steps, result)),
            defined: bindings.iter().map(|binding| binding.lowered.clone()).collect(),
            is_distinctive: text.split_whitespace().any(|word| matches!(word, "val" | "fun" | "fn")),
            top_level: Some(Arc::new(TopLevel {
                bindings,
                announcing: lowering.with_helpers(announcing),
                herald,
                types: types.clone(),
            })),
            names: self.names.clone().into(),
        })
    }
}

impl TopLevel {
    pub fn shown(&self, declared: &Declared, value: &Graph) -> Result<Binding> {
        let pieces = show::pieces(value, &self.types, vec![(Graph::ROOT, declared.inferred)]);
        Ok(Binding {
            name: declared.name.clone(),
            value: value.write(vec![Piece::Part(Graph::ROOT)], &pieces)?,
            of_type: declared.of_type.clone(),
        })
    }

    /// For the record of all the bindings, which is the value of the program.
    pub fn pieces_of_result<'g>(&self, result: &'g Graph) -> impl Fn(Id) -> Vec<Piece<'g>> + use<'g> {
        let types: FxHashMap<&Name, Type> =
            self.bindings.iter().map(|binding| (&binding.lowered, binding.inferred)).collect();
        let fields = if let Value::Record(fields) = &result.nodes[Graph::ROOT] { &fields[..] } else { &[] };
        show::pieces(
            result,
            &self.types,
            fields.iter().filter_map(|(label, id)| Some((*id, *types.get(label)?))).collect(),
        )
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
        Cause::Failed(_) => return error.label("no pattern matches the value"),
        _ if error.kind() == ErrorKind::DivisionByZero => ("Div", "division by zero".to_owned()),
        _ => return error,
    };
    error.saying(format!("{UNCAUGHT}{exception}")).label(label)
}

/// The name that a tag stands for. Two exceptions of one name have tags that differ after a space.
pub(super) fn constructor_name(tag: &str) -> &str {
    tag.split(' ').next().unwrap_or(tag)
}
