//! The s-expression language with `new`, `deref` and `set!`.
//!
//! L_Ref passes one argument, and so cannot count them. A procedure that is used as a value is
//! therefore a record whose label holds its arity, `{takes2 = f}`, and calling it with another
//! number of arguments finds no such field. A call of a procedure that is in sight needs no record.

mod definitions;
mod forms;
mod reader;

use rustc_hash::FxHashSet;

use self::forms::{form_of, is_only_a_head, malformed};
use self::reader::Datum;
use super::names::Names;
use super::scheme::ARITY_LABEL;
use super::{HELPERS, Lowered, Notation};
use crate::lref::ast::{Expr, Function, Kind, Sugar};
use crate::lref::build::{At, NOWHERE, after, hole};
use crate::lref::helpers::Helpers;
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::scope::Scope;
use crate::source::{Error, Name, Result};

/// The arity of a procedure that is not in a record.
type Arity = Option<usize>;

#[derive(Clone, Copy)]
enum SexpMeaning {
    Value(Arity),
    /// It is mentioned before its `define`, and so has a cell that holds `right()` until then.
    Awaited,
}

#[derive(Clone, Default)]
pub(crate) struct SexpContext {
    names: Names,
    scope: Scope<SexpMeaning>,
}

impl SexpContext {
    /// A later entry of a session may free any cell, so each entry checks. A program does only if it uses `free`.
    pub(super) fn lower(&mut self, text: &str, is_entry: bool) -> Result<Lowered> {
        let data = reader::read(text)?;
        let is_distinctive =
            data.iter().any(|datum| datum.head().is_some_and(|head| form_of(head).is_some()));
        let (mut checks_cells, mark) = (is_entry, self.scope.mark());
        loop {
            let (nesting, helpers) = (Nesting::up_to(MAX_NESTING), Helpers::among(&HELPERS));
            let mut lowering = SexpLowering { context: self, nesting, helpers, checks_cells };
            let (term, defined) = lowering.program(&data, text.trim_end().len(), is_entry)?;
            let helpers = lowering.helpers;
            if defined.is_empty() {
                self.scope.restore(mark);
            }
            if checks_cells || !helpers.has("free") {
                let term = helpers.defined_in(term);
                return Ok(Lowered::new(Notation::Sexp, term, defined, is_distinctive, &self.names));
            }
            checks_cells = true;
        }
    }
}

fn label(arity: usize) -> Name {
    format!("{ARITY_LABEL}{arity}").into()
}

fn as_value((term, arity): (Expr, Arity)) -> Expr {
    match arity {
        Some(arity) => At(term.span).term(Kind::Record(vec![(label(arity), term)])).sugared(Sugar::Hidden),
        None => term,
    }
}

struct SexpLowering<'c> {
    context: &'c mut SexpContext,
    nesting: Nesting,
    helpers: Helpers,
    /// Whether a cell may have been freed.
    checks_cells: bool,
}

impl SexpLowering<'_> {
    fn bind(&mut self, name: &Datum<'_>, meaning: SexpMeaning) -> Result<Name> {
        let name = self.context.names.of(name.symbol()?);
        self.context.scope.bind(&name, meaning);
        Ok(name)
    }

    fn bind_all<'d>(
        &mut self,
        names: impl Iterator<Item = (&'d Datum<'d>, SexpMeaning)>,
    ) -> Result<Vec<Name>> {
        let mut seen = FxHashSet::default();
        let bind = |(datum, meaning): (&Datum<'_>, SexpMeaning)| {
            let name = self.bind(datum, meaning)?;
            if !seen.insert(name.clone()) {
                let message = format!("`{}` is bound twice here", datum.symbol()?);
                return Err(Error::syntax(datum.span(), message));
            }
            Ok(name)
        };
        names.map(bind).collect()
    }

    fn function(
        &mut self,
        at: At,
        name: &Name,
        params: &[Datum<'_>],
        body: &[Datum<'_>],
    ) -> Result<Function> {
        let mark = self.context.scope.mark();
        let params = self.bind_all(params.iter().map(|param| (param, SexpMeaning::Value(None))))?;
        let body = at.sequence(self.values(body)?);
        self.context.scope.restore(mark);
        Ok(at.function(name, &params, body))
    }

    fn value(&mut self, datum: &Datum<'_>) -> Result<Expr> {
        self.bare(datum).map(as_value)
    }

    /// A term, which may be a procedure of known arity that is not yet in its record.
    fn bare(&mut self, datum: &Datum<'_>) -> Result<(Expr, Arity)> {
        let at = At(datum.span());
        if let Some(literal) = datum.literal()? {
            return Ok((at.term(literal), None));
        }
        if let Some(symbol) = datum.atom() {
            if let Some(keyword) = self.keyword(symbol).filter(|keyword| !is_only_a_head(keyword)) {
                return Err(malformed(datum, keyword));
            }
            let name = self.context.names.of(symbol);
            return Ok(match self.context.scope.get(&name) {
                Some(SexpMeaning::Awaited) => {
                    (self.helper(at, "defined", vec![at.var(&name), at.text(symbol)]), None)
                }
                Some(SexpMeaning::Value(arity)) => (at.var(&name), *arity),
                None => (at.var(&name), None),
            });
        }
        self.nesting.enter(at.0)?;
        let keyword = datum.head().and_then(|head| self.keyword(head));
        let lowered = deep(|| match (keyword, &datum.items()[..]) {
            (_, []) => Err(Error::syntax(at.0, "an empty list is not an expression")),
            (Some("λ" | "lambda"), [_, params, body @ ..]) if params.atom().is_none() && !body.is_empty() => {
                let (name, params) = (self.context.names.own("lambda"), params.items());
                let function = self.function(at, &name, &params, body)?;
                let term = if let [param] = &function.params[..] {
                    at.lambda(&param.name.it, function.body)
                } else {
                    at.term(Kind::Rec(function.into()))
                };
                Ok((term, Some(params.len())))
            }
            (Some(keyword @ ("let" | "let*")), [_, bindings, body @ ..])
                if bindings.atom().is_none() && !body.is_empty() =>
            {
                let bindings = bindings.items();
                let groups = bindings.chunks(if keyword == "let" { bindings.len().max(1) } else { 1 });
                Ok((self.let_form(at, groups, body)?, None))
            }
            (Some(keyword @ ("λ" | "lambda" | "let" | "let*" | "define")), _) => {
                Err(malformed(datum, keyword))
            }
            (Some(keyword), [_, operands @ ..]) => {
                let operands = self.values(operands)?;
                Ok((self.primitive(at, keyword, operands).ok_or_else(|| malformed(datum, keyword))?, None))
            }
            (None, [callee, operands @ ..]) => {
                let callee = match self.bare(callee)? {
                    (callee, arity) if arity == Some(operands.len()) => callee,
                    other => {
                        at.term(Kind::Field(as_value(other), label(operands.len()))).sugared(Sugar::Hidden)
                    }
                };
                Ok((at.term(Kind::Apply(callee, NOWHERE.tuple(self.values(operands)?))), None))
            }
        });
        self.nesting.leave();
        lowered
    }

    fn values(&mut self, data: &[Datum<'_>]) -> Result<Vec<Expr>> {
        data.iter().map(|datum| self.value(datum)).collect()
    }

    /// A keyword is one until the program binds that name.
    fn keyword<'s>(&mut self, symbol: &'s str) -> Option<&'s str> {
        Some(symbol).filter(|symbol| form_of(symbol).is_some() && !self.is_bound(symbol))
    }

    fn is_bound(&self, symbol: &str) -> bool {
        self.context.names.known(symbol).is_some_and(|name| self.context.scope.get(name).is_some())
    }

    /// All the values of a group are computed before any of its names is bound, as a tuple's are.
    fn let_form<'d>(
        &mut self,
        at: At,
        groups: impl Iterator<Item = &'d [Datum<'d>]>,
        body: &[Datum<'_>],
    ) -> Result<Expr> {
        let (mark, mut steps) = (self.context.scope.mark(), Vec::new());
        for bindings in groups {
            let (mut names, mut values) = (Vec::new(), Vec::new());
            for binding in bindings {
                let [name, value] = &binding.items()[..] else { return Err(malformed(binding, "let")) };
                let (value, arity) = self.bare(value)?;
                names.push((name.clone(), SexpMeaning::Value(arity)));
                values.push(value);
            }
            let names = self.bind_all(names.iter().map(|(name, meaning)| (name, *meaning)))?;
            steps.push(at.let_all(&names, NOWHERE.tuple(values), hole()));
        }
        let body = at.sequence(self.values(body)?);
        self.context.scope.restore(mark);
        Ok(after(steps, body))
    }
}
