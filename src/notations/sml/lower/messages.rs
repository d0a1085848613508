//! `exnMessage`. Only its type tells how a value is written, so each type that an exception holds gets a printer.
//!
//! A printer takes `value`, the cells that it is `inside`, and the printers of the `params` of the datatype
//! in whose declaration its type stands.

use rustc_hash::FxHashSet;

use super::{SmlLowering, part};
use crate::lref::ast::{Builtin, Expr, Kind};
use crate::lref::build::NOWHERE;
use crate::notations::sml::constructor_name;
use crate::notations::sml::types::{Constructor, EXN, Type, TypeEntry};
use crate::source::Name;
use crate::source::operator::Operator;

pub(super) const NAME: &str = "exnMessage";

struct Printers<'p, 'l> {
    lowering: &'p mut SmlLowering<'l>,
    /// The names of `value`, `inside` and `params`.
    names: [Name; 3],
    wanted: Vec<ValuePrinter>,
    seen: FxHashSet<ValuePrinter>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ValuePrinter {
    /// With the datatype in whose declaration it stands.
    Type(Type, Option<usize>),
    Datatype(usize),
}

impl SmlLowering<'_> {
    pub(super) fn messages(&mut self) -> Expr {
        let names = ["value", "inside", "params"].map(|name| self.names.own(name));
        let (name, nil) = (self.names.own(NAME), NOWHERE.tuple([NOWHERE.text("nil"), NOWHERE.unit()]));
        let mut printers = Printers { lowering: self, names, wanted: Vec::new(), seen: FxHashSet::default() };
        let first = printers.name(ValuePrinter::Type(EXN, None));
        let body = NOWHERE.call(&first, [printers.var(0), nil, NOWHERE.unit()]);
        let mut functions = vec![NOWHERE.function(&name, &printers.names[..1], body)];
        while let Some(printer) = printers.wanted.pop() {
            let body = match printer {
                ValuePrinter::Type(of, owner) => printers.of_type(of, owner),
                ValuePrinter::Datatype(index) => {
                    printers.of_variants(&printers.lowering.types.datatypes[index].variants, Some(index))
                }
            };
            functions.push(NOWHERE.function(&printers.name(printer), &printers.names, body));
        }
        NOWHERE.let_rec(functions)
    }
}

fn joined(parts: Vec<Expr>) -> Expr {
    let join = |left, right| NOWHERE.builtin(Builtin::Concat, NOWHERE.tuple([left, right]));
    parts.into_iter().reduce(join).unwrap_or_else(|| NOWHERE.text(""))
}

impl Printers<'_, '_> {
    fn var(&self, index: usize) -> Expr {
        NOWHERE.var(&self.names[index])
    }

    fn name(&mut self, printer: ValuePrinter) -> Name {
        if self.seen.insert(printer) {
            self.wanted.push(printer);
        }
        self.lowering.names.own(&match printer {
            ValuePrinter::Type(of, None) => format!("show{of}"),
            ValuePrinter::Type(of, Some(owner)) => format!("show{of}_{owner}"),
            ValuePrinter::Datatype(index) => format!("showData{index}"),
        })
    }

    fn shown(&mut self, value: Expr, of: Type, owner: Option<usize>) -> Expr {
        let name = self.name(ValuePrinter::Type(self.lowering.types.root(of), owner));
        NOWHERE.call(&name, [value, self.var(1), self.var(2)])
    }

    /// A printer that has been given its `params`.
    fn closure(&mut self, of: Type, owner: Option<usize>) -> Expr {
        let body = self.shown(self.var(0), of, owner);
        self.lowering.abstraction(NOWHERE, &self.names[..2], body)
    }

    fn of_type(&mut self, of: Type, owner: Option<usize>) -> Expr {
        let (types, value) = (self.lowering.types, self.var(0));
        let TypeEntry::Applied(constructor, parts) = types.node(of) else {
            let params = owner.map_or(&[][..], |owner| &types.datatypes[owner].params);
            let Some(position) = params.iter().position(|param| *param == of) else {
                return NOWHERE.text("?");
            };
            let printer = part(NOWHERE, self.var(2), position, params.len());
            return NOWHERE.term(Kind::Apply(printer, NOWHERE.tuple([value, self.var(1)])));
        };
        let mut call = |name: &str| {
            let printer = parts.first().map(|part| self.closure(*part, owner));
            let operands = printer.map_or(vec![self.var(0)], |it| vec![it, self.var(0), self.var(1)]);
            self.lowering.hidden(NOWHERE, name, operands)
        };
        match constructor {
            Constructor::Builtin("int") => call("Int.toString"),
            Constructor::Builtin("bool") => call("Bool.toString"),
            Constructor::Builtin("string") => call("Hidden.quoted"),
            Constructor::Builtin("char") => joined(vec![NOWHERE.text("#"), call("Hidden.quoted")]),
            Constructor::Builtin("ref") => call("Hidden.showCell"),
            Constructor::Builtin("array") => call("Hidden.showArray"),
            Constructor::Data(index) => match &*types.variants[types.datatypes[*index].variants[0]].tag {
                "nil" => call("Hidden.showList"),
                "Hidden.Vector" => call("Hidden.showVector"),
                _ => {
                    let params: Vec<Expr> = parts.iter().map(|part| self.closure(*part, owner)).collect();
                    let name = self.name(ValuePrinter::Datatype(*index));
                    NOWHERE.call(&name, [value, self.var(1), NOWHERE.tuple(params)])
                }
            },
            Constructor::Builtin("exn") => {
                let has_argument = |index: &usize| {
                    types.variants[*index].result == EXN && types.variants[*index].argument.is_some()
                };
                self.of_variants(&(0..types.variants.len()).filter(has_argument).collect::<Vec<_>>(), None)
            }
            Constructor::Tuple | Constructor::Record(_) => {
                let is_tuple = *constructor == Constructor::Tuple;
                let mut pieces = vec![NOWHERE.text(if is_tuple { "(" } else { "{" })];
                for (label, field) in types.labels(of).iter().flat_map(|labels| labels.iter()).zip(parts) {
                    let comma = if pieces.len() > 1 { ", " } else { "" };
                    let before = if is_tuple { comma.to_owned() } else { format!("{comma}{label} = ") };
                    pieces.push(NOWHERE.text(&before));
                    let selected = self.lowering.selected(NOWHERE, value.clone(), of, label);
                    pieces.push(self.shown(selected, *field, owner));
                }
                pieces.push(NOWHERE.text(if is_tuple { ")" } else { "}" }));
                joined(pieces)
            }
            Constructor::Function => NOWHERE.text("fn"),
            Constructor::Builtin(_) | Constructor::Unique { .. } => NOWHERE.text("?"),
        }
    }

    /// Any other constructor is written as its name.
    fn of_variants(&mut self, variants: &[usize], owner: Option<usize>) -> Expr {
        let (types, value) = (self.lowering.types, self.var(0));
        let mut shown = self.lowering.hidden(NOWHERE, "exnName", vec![value.clone()]);
        for variant in variants.iter().map(|index| &types.variants[*index]) {
            let Some(of) = variant.argument else { continue };
            let width = 2 + usize::from(variant.is_local);
            let argument = self.shown(part(NOWHERE, value.clone(), width - 1, width), of, owner);
            let operands = vec![NOWHERE.text(constructor_name(&variant.tag)), argument];
            let tag = NOWHERE.builtin(Builtin::Fst, value.clone());
            let test = NOWHERE.binary(Operator::Equal, tag, NOWHERE.text(&variant.tag));
            let applied = self.lowering.hidden(NOWHERE, "Hidden.applied", operands);
            shown = NOWHERE.term(Kind::If(test, applied, Some(shown)));
        }
        shown
    }
}
