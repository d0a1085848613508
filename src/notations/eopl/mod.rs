//! The five languages of chapter 4 of *Essentials of Programming Languages*.
//!
//! In all but EXPLICIT-REFS a variable is a cell. They differ in which cell a call gives to its parameter,
//! which `operand` decides. Under call by need a cell holds `left(value)`, or `right(f)` until `force` has called `f`.

mod foreign;
mod grammar;
pub(super) mod syntax_errors;

use rustc_hash::FxHashSet;

pub(super) use self::foreign::advice_on_name;
use self::grammar::{Grammar, Rule};
use super::names::Names;
use super::{HELPERS, Lowered, Notation};
use crate::int::Arith;
use crate::lref::ast::{Builtin, Expr, Function, Kind, Sugar};
use crate::lref::build::{At, NOWHERE};
use crate::lref::helpers::Helpers;
use crate::lref::value::{Graph, Id, Value};
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::operator::Operator;
use crate::source::scope::Scope;
use crate::source::syntax::{self, span_of};
use crate::source::{Name, Result, Span};

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Parts<'t> = syntax::Parts<'t, Rule>;

/// What the book's interpreters begin with, and what their assignments return.
const INITIAL: [(&str, i64); 3] = [("i", 1), ("v", 5), ("x", 10)];
const RESULT_OF_SETREF: i64 = 23;
const RESULT_OF_SET: i64 = 27;
/// The labels of the record of two cells that a pair is, with what setting each returns.
pub(super) const SIDES: [(&str, i64); 2] = [("left", 82), ("right", 83)];

/// What a variable holds, if it is a cell that the language itself never shows.
pub(super) fn content_of_variable(notation: Notation, graph: &Graph, id: Id) -> Option<Id> {
    let has_cells = (Notation::ImplicitRefs..=Notation::CallByNeed).contains(&notation);
    let (true, &Value::Cell(content)) = (has_cells, &graph.nodes[id]) else { return None };
    Some(if let Value::Left(value) = graph.nodes[content] { value } else { content })
}

#[derive(Clone)]
pub(crate) struct EoplContext {
    notation: Notation,
    names: Names,
    /// For each L_Ref name, whether it is that of a cell which the source does not mention.
    scope: Scope<bool>,
}

impl EoplContext {
    pub(super) fn new(notation: Notation) -> EoplContext {
        EoplContext { notation, names: Names::default(), scope: Scope::default() }
    }

    /// Where the initial names can be assigned, they must last from one entry to the next.
    pub(super) fn prelude(&self) -> Option<String> {
        let bindings = INITIAL.map(|(name, value)| format!("let {name} = {value}"));
        (self.notation != Notation::ExplicitRefs).then(|| bindings.join(" in "))
    }

    pub(super) fn lower(&mut self, text: &str, is_entry: bool) -> Result<Lowered> {
        let (context, lowered) = match self.clone().read(text, false) {
            // An entry may be a `let` or a `letrec` that lacks its `in`.
            Err(error) if is_entry => {
                let completed = self.clone().read(&format!("{text}\nin 0"), true).ok();
                completed.filter(|(_, lowered)| !lowered.defined.is_empty()).ok_or(error)?
            }
            read => read?,
        };
        *self = context;
        Ok(lowered)
    }

    fn read(mut self, text: &str, keeps_bindings: bool) -> Result<(EoplContext, Lowered)> {
        let (is_implicit, rule) = match self.notation {
            Notation::ExplicitRefs => (false, Rule::explicit_program),
            Notation::ImplicitRefs => (true, Rule::implicit_program),
            _ => (true, Rule::pairs_program),
        };
        let pairs = syntax::run_grammar::<Grammar, _>(rule, text, MAX_NESTING)?;
        if let Some(mistake) = syntax::first_mistake(&pairs, syntax_errors::is_mistake) {
            return Err(syntax_errors::explain(&mistake, self.notation));
        }
        let is_own = |rule| matches!(rule, Rule::operation | Rule::proc | Rule::set | Rule::set_side);
        let is_distinctive = pairs.clone().flatten().any(|pair| is_own(pair.as_rule()));
        let mut lowering = EoplLowering {
            context: &mut self,
            is_implicit,
            helpers: Helpers::among(&HELPERS),
            nesting: Nesting::up_to(MAX_NESTING),
            free: FxHashSet::default(),
            defined: Vec::new(),
            end: 0,
        };
        let mut term = lowering.run(Parts::of(Parts::top(pairs).take_one()), keeps_bindings)?;
        for (name, value) in INITIAL.into_iter().rev() {
            let name = lowering.context.names.of(name);
            if lowering.free.contains(&name) {
                term = NOWHERE.let_in(&name, None, lowering.stored(NOWHERE.int(value)), term);
            }
        }
        let (term, defined) = (lowering.helpers.defined_in(term), lowering.defined);
        let lowered = Lowered::new(self.notation, term, defined, is_distinctive, &self.names);
        Ok((self, lowered))
    }
}

/// A form that still lacks its last expression.
type Prefix = Box<dyn FnOnce(At, Expr) -> Expr>;

/// A value, as the cell of a variable holds it.
fn content(notation: Notation, value: Expr) -> Expr {
    if notation == Notation::CallByNeed { NOWHERE.builtin(Builtin::Left, value) } else { value }
}

/// `cell := value; result`
fn assignment(at: At, cell: Expr, value: Expr, result: i64) -> Expr {
    at.sequence(vec![at.term(Kind::Assign(cell, value)), at.int(result)])
}

struct EoplLowering<'c> {
    context: &'c mut EoplContext,
    is_implicit: bool,
    helpers: Helpers,
    nesting: Nesting,
    free: FxHashSet<Name>,
    defined: Vec<Name>,
    /// Where the last token that was read ends.
    end: u32,
}

impl EoplLowering<'_> {
    /// A value, as a variable holds it.
    fn stored(&self, value: Expr) -> Expr {
        if self.is_implicit {
            NOWHERE.builtin(Builtin::Ref, content(self.context.notation, value))
        } else {
            value
        }
    }

    fn content_of(&mut self, cell: Expr) -> Expr {
        if self.context.notation != Notation::CallByNeed {
            return At(cell.span).term(Kind::Deref(cell));
        }
        At(cell.span).call(&self.helpers.name("force", || self.context.names.own("force")), [cell])
    }

    /// What a call passes for its operand.
    fn operand(&mut self, pair: Pair<'_>) -> Result<Expr> {
        let (notation, first) = (self.context.notation, Parts::of(pair.clone()).take_one());
        if notation >= Notation::CallByReference && first.as_rule() == Rule::name {
            self.end = span_of(&first).end;
            let (variable, is_cell) = self.variable(&first);
            return Ok(if is_cell { variable } else { self.stored(variable) });
        }
        let value = self.expression(pair)?;
        if notation != Notation::CallByNeed {
            return Ok(self.stored(value));
        }
        let delayed = At(value.span).lambda(&"_".into(), value);
        Ok(NOWHERE.builtin(Builtin::Ref, NOWHERE.builtin(Builtin::Right, delayed)))
    }

    fn call(&mut self, at: At, callee: Pair<'_>, operand: Pair<'_>) -> Result<Expr> {
        Ok(at.term(Kind::Apply(self.expression(callee)?, self.operand(operand)?)))
    }

    fn bind(&mut self, name: &Pair<'_>, is_cell: bool) -> Name {
        let name = self.context.names.of(name.as_str());
        self.context.scope.bind(&name, is_cell);
        name
    }

    /// The variable, and whether it is a cell.
    fn variable(&mut self, pair: &Pair<'_>) -> (Expr, bool) {
        let name = self.context.names.of(pair.as_str());
        let is_cell = self.context.scope.get(&name).copied().unwrap_or_else(|| {
            self.free.insert(name.clone());
            self.is_implicit
        });
        (At(span_of(pair)).var(&name), is_cell)
    }

    fn expression(&mut self, pair: Pair<'_>) -> Result<Expr> {
        self.nesting.enter(span_of(&pair))?;
        let term = deep(|| self.run(Parts::of(pair), false));
        self.nesting.leave();
        term
    }

    /// Some prefixes, and the expression that ends them all.
    fn run(&mut self, mut parts: Parts<'_>, mut keeps_bindings: bool) -> Result<Expr> {
        let (mark, outer, mut prefixes, mut previous) =
            (self.context.scope.mark(), self.nesting, Vec::new(), None);
        let mut pair = parts.take_one();
        for next in parts {
            let (span, is_binding) =
                (span_of(&pair), matches!(pair.as_rule(), Rule::let_in | Rule::letrec_in));
            let run = Some(is_binding).filter(|_| is_binding || pair.as_rule() == Rule::if_else);
            if previous != run || run.is_none() {
                self.nesting.enter(span)?;
            }
            previous = run;
            keeps_bindings &= is_binding;
            prefixes.push((span, self.prefix(pair)?));
            pair = next;
        }
        let mut last = self.closed_form(pair)?;
        self.nesting = outer;
        if keeps_bindings {
            self.defined = self.context.scope.since(mark).cloned().collect();
            last = NOWHERE.record_of(&self.defined);
        } else {
            self.context.scope.restore(mark);
        }
        Ok(prefixes
            .into_iter()
            .rfold(last, |last, (span, prefix)| prefix(At(Span { end: self.end, ..span }), last)))
    }

    fn prefix(&mut self, pair: Pair<'_>) -> Result<Prefix> {
        let (rule, notation, mut parts) = (pair.as_rule(), self.context.notation, Parts::of(pair));
        parts.take_one();
        Ok(match rule {
            Rule::let_in => {
                let (name, bound) = (parts.take_one(), self.expression(parts.after_token())?);
                let (name, bound) = (self.bind(&name, self.is_implicit), self.stored(bound));
                Box::new(move |at, body| at.let_in(&name, None, bound, body))
            }
            Rule::letrec_in => {
                match self.definitions(parts.all(Rule::definition).map(Parts::of).collect())? {
                    functions if functions.is_empty() => Box::new(|_, body| body),
                    functions => Box::new(|at, body| at.term(Kind::LetRec(functions.into(), body))),
                }
            }
            Rule::if_else => {
                let (test, then) =
                    (self.expression(parts.take_one())?, self.expression(parts.after_token())?);
                Box::new(|at, otherwise| at.term(Kind::If(test, then, Some(otherwise))))
            }
            Rule::proc => {
                let param = self.bind(&parts.after_token(), self.is_implicit);
                Box::new(move |at, body| at.lambda(&param, body))
            }
            _ => match self.variable(&parts.take_one()) {
                (cell, true) => {
                    Box::new(move |at, value| assignment(at, cell, content(notation, value), RESULT_OF_SET))
                }
                // A name that `letrec` binds has no cell: it is made anew at each use.
                _ => Box::new(|at, value| at.sequence(vec![value, at.int(RESULT_OF_SET)])),
            },
        })
    }

    fn definitions(&mut self, mut definitions: Vec<Parts<'_>>) -> Result<Vec<Function>> {
        let names: Vec<Pair<'_>> = definitions.iter_mut().map(Parts::take_one).collect();
        let bound: Vec<Name> = names.iter().map(|name| self.bind(name, false)).collect();
        let (mut functions, mut seen) = (Vec::new(), FxHashSet::default());
        for ((mut parts, written), name) in definitions.into_iter().zip(names).zip(bound) {
            let mark = self.context.scope.mark();
            let param = self.bind(&parts.after_token(), self.is_implicit);
            parts.take_one();
            let function =
                At(span_of(&written)).function(&name, &[param], self.expression(parts.after_token())?);
            self.context.scope.restore(mark);
            // Of two procedures with one name, the book finds the first.
            if seen.insert(name) {
                functions.push(function);
            }
        }
        Ok(functions)
    }

    fn closed_form(&mut self, pair: Pair<'_>) -> Result<Expr> {
        let (rule, at) = (pair.as_rule(), At(span_of(&pair)));
        let mut written = Parts::of(pair.clone()).all(Rule::expression).collect::<Vec<_>>();
        let mut operands = Vec::new();
        // In `setleft (f x) = v`, the first two make a call.
        if let (Rule::call, [callee, operand]) | (Rule::set_side, [callee, operand, _]) = (rule, &written[..])
        {
            let place = if rule == Rule::call { at } else { At(span_of(callee).to(span_of(operand))) };
            operands.push(self.call(place, callee.clone(), operand.clone())?);
            written.drain(..2);
        }
        for operand in written {
            operands.push(self.expression(operand)?);
        }
        self.end = at.0.end;
        let head = Parts::of(pair.clone()).next().map_or("", |head| head.as_str());
        Ok(match (rule, head, &operands[..]) {
            (Rule::number, ..) => {
                at.term(Kind::Int(syntax::integer(&pair.as_str().replace('−', "-"), at.0)?))
            }
            (Rule::name, ..) => match self.variable(&pair) {
                (cell, true) => self.content_of(cell),
                (value, false) => value,
            },
            (Rule::call, _, [call]) => call.clone(),
            (Rule::set_side, _, [pair, value]) => {
                let (side, result) = SIDES[usize::from(head == "setright")];
                assignment(at, at.term(Kind::Field(pair.clone(), side.into())), value.clone(), result)
            }
            (Rule::operation, "left" | "right", [pair]) => {
                at.term(Kind::Deref(at.term(Kind::Field(pair.clone(), head.into()))))
            }
            (Rule::operation, "newpair", _) => {
                let cells = operands.iter().map(|value| at.builtin(Builtin::Ref, value.clone()));
                at.record(SIDES.iter().map(|(side, _)| Name::from(*side)).zip(cells).collect())
                    .sugared(Sugar::Hidden)
            }
            (_, "zero?", [operand]) => at.binary(Operator::Equal, operand.clone(), at.int(0)),
            (_, "newref", [operand]) => at.builtin(Builtin::Ref, operand.clone()),
            (_, "deref", [cell]) => at.term(Kind::Deref(cell.clone())),
            (_, "setref", [cell, value]) => assignment(at, cell.clone(), value.clone(), RESULT_OF_SETREF),
            (Rule::operation, _, [left, right]) => {
                at.binary(Operator::Arith(Arith::Sub), left.clone(), right.clone())
            }
            _ => at.sequence(operands),
        })
    }
}
