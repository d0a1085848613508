//! The s-expression language with `new`, `deref` and `set!`.
//!
//! L_Ref passes one argument, and so cannot count them. A procedure that is used as a value is
//! therefore a record whose label holds its arity, `{takes2 = f}`, and calling it with another
//! number of arguments finds no such field. A call of a procedure that is in sight needs no record.

mod reader;

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use self::reader::Datum;
use super::names::Names;
use super::scheme::ARITY_LABEL;
use super::{Lowered, Notation};
use crate::int::{Arith, Order};
use crate::lref::ast::{Binding, Builtin, Expr, Function, Kind, Pattern, PatternKind};
use crate::lref::build::{self, At, NOWHERE};
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::operator::Operator;
use crate::source::scope::Scope;
use crate::source::{Error, Name, Result, Span};

static SET: LazyLock<Function> = LazyLock::new(|| build::helper("(cell, value) = (cell := value; value)"));

/// Each keyword, with how its form is written.
const FORMS: [(&str, &str); 20] = [
    ("λ", "(λ (x ...) body)"),
    ("lambda", "(lambda (x ...) body)"),
    ("let", "(let ((x e) ...) body)"),
    ("if", "(if test then else)"),
    ("and", "(and a b)"),
    ("add1", "(add1 n)"),
    ("sub1", "(sub1 n)"),
    ("zero?", "(zero? n)"),
    ("+", "(+ a b)"),
    ("-", "(- a b)"),
    ("*", "(* a b)"),
    ("/", "(/ a b)"),
    ("<=", "(<= a b)"),
    ("begin", "(begin e e ...)"),
    ("seq", "(seq e e ...)"),
    ("new", "(new e)"),
    ("deref", "(deref cell)"),
    ("set!", "(set! cell e)"),
    ("set", "(set cell e)"),
    ("define", "(define (f x ...) body) ... expression"),
];

/// The arity of a procedure that is not in a record.
type Arity = Option<usize>;

#[derive(Clone, Default)]
pub(crate) struct Context {
    names: Names,
    scope: Scope<Arity>,
}

impl Context {
    pub(super) fn lower(&mut self, text: &str, is_entry: bool) -> Result<Lowered> {
        let data = reader::read(text)?;
        let is_distinctive =
            data.iter().any(|datum| datum.head().is_some_and(|head| form_of(head).is_some()));
        let (definitions, rest) =
            data.split_at(data.iter().take_while(|datum| datum.head() == Some("define")).count());
        let mark = self.scope.mark();
        let mut lowering = Lowering { context: self, nesting: Nesting::up_to(MAX_NESTING), uses_set: false };
        let mut defined = Vec::new();
        let mut term = match (definitions, rest) {
            // Without this, a session could not keep a cell.
            ([definition], [])
                if is_entry
                    && let [_, name, value] = &definition.items()[..]
                    && name.atom().is_some() =>
            {
                let (value, arity) = lowering.bare(value)?;
                defined.push(lowering.bind(name, arity)?);
                NOWHERE.let_in(&defined[0], None, value, NOWHERE.record_of(&defined))
            }
            _ => {
                let functions = lowering.definitions(definitions)?;
                let body = match rest {
                    [body] => lowering.value(body)?,
                    [] if is_entry && !functions.is_empty() => {
                        defined.extend(lowering.context.scope.since(mark).cloned());
                        NOWHERE.record_of(&defined)
                    }
                    [] => {
                        let end = text.trim_end().len();
                        return Err(Error::syntax(
                            Span::new(end, end),
                            "expected the expression that the program computes",
                        ));
                    }
                    [_, second, ..] => {
                        return Err(Error::syntax(
                            second.span(),
                            "a program has one expression, after its definitions",
                        )
                        .help("join several with `(begin e e ...)`"));
                    }
                };
                if functions.is_empty() { body } else { NOWHERE.term(Kind::LetRec(functions.into(), body)) }
            }
        };
        if lowering.uses_set {
            term = build::with_helper(&self.names.own("set"), &SET, term);
        }
        if defined.is_empty() {
            self.scope.restore(mark);
        }
        Ok(Lowered::untyped(Notation::Sexp, term, defined, is_distinctive, &self.names))
    }
}

fn form_of(keyword: &str) -> Option<&'static str> {
    FORMS.iter().find(|(own, _)| *own == keyword).map(|(_, form)| *form)
}

fn malformed(datum: &Datum<'_>, keyword: &str) -> Error {
    Error::syntax(datum.span(), format!("this is not how `{keyword}` is used"))
        .maybe_help(form_of(keyword).map(|form| format!("write `{form}`")))
}

fn label(arity: usize) -> Name {
    format!("{ARITY_LABEL}{arity}").into()
}

fn as_value((term, arity): (Expr, Arity)) -> Expr {
    match arity {
        Some(arity) => At(term.span).term(Kind::Record(vec![(label(arity), term)])),
        None => term,
    }
}

/// Whether a term counts as true, as every value but `#f` does.
fn as_test(term: Expr) -> Expr {
    if matches!(
        term.kind,
        Kind::Bool(_) | Kind::Binary(Operator::Order(_), ..) | Kind::Builtin(Builtin::Same, _)
    ) {
        return term;
    }
    let at = At(term.span);
    at.term(Kind::Not(at.builtin(Builtin::Same, at.tuple([term, at.term(Kind::Bool(false))]))))
}

struct Lowering<'c> {
    context: &'c mut Context,
    nesting: Nesting,
    uses_set: bool,
}

impl Lowering<'_> {
    fn bind(&mut self, name: &Datum<'_>, arity: Arity) -> Result<Name> {
        let name = self.context.names.of(name.symbol()?);
        self.context.scope.bind(&name, arity);
        Ok(name)
    }

    fn bind_all<'d>(&mut self, names: impl Iterator<Item = (&'d Datum<'d>, Arity)>) -> Result<Vec<Name>> {
        let mut seen = FxHashSet::default();
        let bind = |(datum, arity): (&Datum<'_>, Arity)| {
            let name = self.bind(datum, arity)?;
            if !seen.insert(name.clone()) {
                return Err(Error::syntax(
                    datum.span(),
                    format!("`{}` is bound twice here", datum.symbol()?),
                ));
            }
            Ok(name)
        };
        names.map(bind).collect()
    }

    fn definitions(&mut self, definitions: &[Datum<'_>]) -> Result<Vec<Function>> {
        let mut parts = Vec::new();
        for definition in definitions {
            match &definition.items()[..] {
                [_, header, body] if !header.items().is_empty() => parts.push((header.items(), body.clone())),
                _ => return Err(malformed(definition, "define")),
            }
        }
        let names = self.bind_all(parts.iter().map(|(header, _)| (&header[0], Some(header.len() - 1))))?;
        let functions = names
            .iter()
            .zip(&parts)
            .map(|(name, (header, body))| self.function(At(header[0].span()), name, &header[1..], body));
        functions.collect()
    }

    fn function(&mut self, at: At, name: &Name, params: &[Datum<'_>], body: &Datum<'_>) -> Result<Function> {
        let mark = self.context.scope.mark();
        let params = self.bind_all(params.iter().map(|param| (param, None)))?;
        let body = self.value(body)?;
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
            if let Some(keyword) = self.keyword(symbol) {
                return Err(malformed(datum, keyword));
            }
            let name = self.context.names.of(symbol);
            return Ok((at.var(&name), self.context.scope.get(&name).copied().flatten()));
        }
        self.nesting.enter(at.0)?;
        let keyword = datum.head().and_then(|head| self.keyword(head));
        let lowered = deep(|| match (keyword, &datum.items()[..]) {
            (_, []) => Err(Error::syntax(at.0, "an empty list is not an expression")),
            (Some("λ" | "lambda"), [_, params, body]) if params.atom().is_none() => {
                let (name, params) = (self.context.names.own("lambda"), params.items());
                let function = self.function(at, &name, &params, body)?;
                let term = if let [param] = &function.params[..] {
                    at.lambda(&param.name.it, function.body)
                } else {
                    at.term(Kind::Rec(function.into()))
                };
                Ok((term, Some(params.len())))
            }
            (Some("let"), [_, bindings, body]) if bindings.atom().is_none() => {
                Ok((self.let_form(at, &bindings.items(), body)?, None))
            }
            (Some(keyword @ ("λ" | "lambda" | "let" | "define")), _) => Err(malformed(datum, keyword)),
            (Some(keyword), [_, operands @ ..]) => {
                let operands = self.values(operands)?;
                Ok((self.primitive(at, keyword, operands).ok_or_else(|| malformed(datum, keyword))?, None))
            }
            (None, [callee, operands @ ..]) => {
                let callee = match self.bare(callee)? {
                    (callee, arity) if arity == Some(operands.len()) => callee,
                    other => at.term(Kind::Field(as_value(other), label(operands.len()))),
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
        form_of(symbol)?;
        let is_bound =
            self.context.names.known(symbol).is_some_and(|name| self.context.scope.get(name).is_some());
        Some(symbol).filter(|_| !is_bound)
    }

    /// All the values are computed before any name is bound, as a tuple's are.
    fn let_form(&mut self, at: At, bindings: &[Datum<'_>], body: &Datum<'_>) -> Result<Expr> {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for binding in bindings {
            let [name, value] = &binding.items()[..] else { return Err(malformed(binding, "let")) };
            let (value, arity) = self.bare(value)?;
            names.push((name.clone(), arity));
            values.push(value);
        }
        let mark = self.context.scope.mark();
        let names = self.bind_all(names.iter().map(|(name, arity)| (name, *arity)))?;
        let body = self.value(body)?;
        self.context.scope.restore(mark);
        let pattern = match &names[..] {
            [] => return Ok(body),
            [name] => Pattern::name(name, at.0),
            _ => Pattern {
                kind: PatternKind::Tuple(names.iter().map(|name| Pattern::name(name, at.0)).collect()),
                span: at.0,
            },
        };
        Ok(at.term(Kind::Let(Binding { pattern, annotation: None }.into(), NOWHERE.tuple(values), body)))
    }

    /// `None` when the operands are too few or too many.
    fn primitive(&mut self, at: At, keyword: &str, operands: Vec<Expr>) -> Option<Expr> {
        let arith = |operator: Arith, left: &Expr, right: &Expr| {
            at.binary(Operator::Arith(operator), left.clone(), right.clone())
        };
        Some(match (keyword, &operands[..]) {
            ("if", [test, then, otherwise]) => {
                at.term(Kind::If(as_test(test.clone()), then.clone(), Some(otherwise.clone())))
            }
            ("and", [left, right]) => {
                at.term(Kind::If(as_test(left.clone()), right.clone(), Some(at.term(Kind::Bool(false)))))
            }
            ("add1", [operand]) => arith(Arith::Add, operand, &at.int(1)),
            ("sub1", [operand]) => arith(Arith::Sub, operand, &at.int(1)),
            ("zero?", [operand]) => at.builtin(Builtin::Same, at.tuple([operand.clone(), at.int(0)])),
            ("+", [left, right]) => arith(Arith::Add, left, right),
            ("-", [left, right]) => arith(Arith::Sub, left, right),
            ("*", [left, right]) => arith(Arith::Mul, left, right),
            ("/", [left, right]) => arith(Arith::Div, left, right),
            ("<=", [left, right]) => {
                at.binary(Operator::Order(Order::LessEqual), left.clone(), right.clone())
            }
            ("begin" | "seq", [_, ..]) => at.sequence(operands),
            ("new", [content]) => at.builtin(Builtin::Ref, content.clone()),
            ("deref", [cell]) => at.term(Kind::Deref(cell.clone())),
            ("set!" | "set", [_, _]) => {
                self.uses_set = true;
                at.call(&self.context.names.own("set"), operands)
            }
            _ => return None,
        })
    }
}
