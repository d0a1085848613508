//! Makes well-typed L_Ref programs, by type.
//!
//! `exact(τ)` makes a term whose type the checker infers as τ. `fitting(τ)` makes one for a place
//! where τ is expected, and so may use subtyping and leave annotations out. Loops, mutual recursion
//! and optional cells are frequent, as they are what the VM's optimisations work on.

mod types;
mod values;

use std::sync::Arc;

use self::types::{base, infix, replaced};
use super::random::Random;
use crate::int::{Arith, Order};
use crate::lref::ast::{
    Arm, Base, Binding, Builtin, Connective, Expr, Function, Kind, Mutable, Param, Pattern, PatternKind,
    TypeExpr, TypeKind,
};
use crate::lref::build::NOWHERE as AT;
use crate::lref::predefined::Predefined;
use crate::source::operator::Operator;
use crate::source::{Name, Span};

type WantedType = TypeExpr;
/// A step that still lacks the rest of its block.
type Before = Box<dyn FnOnce(Expr) -> Kind>;

/// Few, so that they often hide each other.
const NAMES: [&str; 8] = ["a", "b", "c", "f", "g", "r", "x", "y"];

fn annotated(term: Expr, of: &WantedType) -> Expr {
    AT.term(Kind::Annotated(term, of.clone()))
}

fn arith(operator: Arith, left: Expr, right: Expr) -> Expr {
    AT.binary(Operator::Arith(operator), left, right)
}

pub(crate) fn program(random: &mut Random, size: usize) -> Expr {
    let nodes_left = 4 * size + random.below(8 * size);
    let mut generator =
        RefGenerator { nodes_left, random, scope: Vec::new(), variables: Vec::new(), serial: 0 };
    generator.statements(size.min(3 + size / 4))
}

struct RefGenerator<'r> {
    random: &'r mut Random,
    scope: Vec<(Name, WantedType)>,
    /// The type variables in scope. Each has a value in scope that nothing hides.
    variables: Vec<WantedType>,
    nodes_left: usize,
    serial: usize,
}

impl RefGenerator<'_> {
    fn unique(&mut self, stem: &str) -> Name {
        self.serial += 1;
        format!("{stem}{}", self.serial).into()
    }

    fn name(&mut self) -> Name {
        self.random.pick(&NAMES).into()
    }

    fn with<T>(&mut self, bindings: &[(Name, WantedType)], make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend_from_slice(bindings);
        let made = make(self);
        self.scope.truncate(self.scope.len() - bindings.len());
        made
    }

    fn visible(&self) -> Vec<(Expr, WantedType)> {
        let is_visible = |at: usize, name: &Name| self.scope[at + 1..].iter().all(|(later, _)| later != name);
        let visible = self.scope.iter().enumerate().filter(|(at, (name, _))| is_visible(*at, name));
        visible.map(|(_, (name, of))| (AT.var(name), of.clone())).collect()
    }

    /// Definitions and effects, and then a record of all that is in scope.
    fn statements(&mut self, count: usize) -> Expr {
        if count == 0 {
            let fields = self.visible().into_iter().enumerate().map(|(at, (term, of))| {
                let shown = match &of.kind {
                    TypeKind::Infix(Connective::Function, argument, _) => {
                        AT.term(Kind::Apply(term, self.fitting(argument, 0)))
                    }
                    _ => term,
                };
                (format!("v{at}").into(), shown)
            });
            return AT.term(Kind::Record(fields.collect()));
        }
        self.block(3, |this| this.statements(count - 1))
    }

    /// One step before the rest.
    fn block(&mut self, depth: usize, rest: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (name, of) = (self.name(), self.any_type(2));
        let (kind, bound): (Before, Vec<(Name, WantedType)>) = match self.random.below(14) {
            0..5 => {
                let effect = self.effect(depth);
                (Box::new(|rest| Kind::Seq(effect, rest)), Vec::new())
            }
            5 | 6 => {
                let count = self.random.below(4);
                let params = self.parameters(count);
                let result = self.random.percent(50).then(|| of.clone());
                let body = self.with(&params, |this| this.term_of(&of, depth, result.is_some()));
                let function = function(&name, &params, result, body);
                let whole = infix(Connective::Function, &product(&params), &of);
                (Box::new(|rest| Kind::LetFun(function.into(), rest)), vec![(name, whole)])
            }
            7 => {
                let bound = vec![(name, of), (self.name(), self.any_type(1))];
                let parts = bound.iter().map(|(name, _)| Pattern::name(name, Span::NONE)).collect();
                let pattern = Pattern { kind: PatternKind::Tuple(parts), span: Span::NONE };
                let binding = Binding { pattern, annotation: None };
                let pair = self.exact(&product(&bound), depth);
                (Box::new(|rest| Kind::Let(binding.into(), pair, rest)), bound)
            }
            choice => {
                let annotation = (choice < 11).then(|| of.clone());
                let value = self.term_of(&of, depth, annotation.is_some());
                let binding = Binding { pattern: Pattern::name(&name, Span::NONE), annotation };
                (Box::new(|rest| Kind::Let(binding.into(), value, rest)), vec![(name, of)])
            }
        };
        AT.term(kind(self.with(&bound, rest)))
    }

    fn parameters(&mut self, count: usize) -> Vec<(Name, WantedType)> {
        (0..count).map(|_| (self.name(), self.any_type(1))).collect()
    }

    /// With `is_expected`, the checker will be told the type.
    fn term_of(&mut self, of: &WantedType, depth: usize, is_expected: bool) -> Expr {
        if is_expected { self.fitting(of, depth) } else { self.exact(of, depth) }
    }

    /// An `if` on some test.
    fn branching(&mut self, depth: usize, branches: impl FnOnce(&mut Self) -> (Expr, Option<Expr>)) -> Expr {
        let test = self.fitting(&base(Base::Bool), depth);
        let (then, otherwise) = branches(self);
        AT.term(Kind::If(test, then, otherwise))
    }

    /// A call of a predefined function, at times through a name that then hides another.
    fn exchange(&mut self, function: Predefined, argument: Expr) -> Expr {
        let name = Name::from(function.name());
        if self.random.percent(70) {
            return AT.call(&name, [argument]);
        }
        let (alias, given) = (self.unique("io"), self.unique("v"));
        let hiding = AT.let_in(&name, None, AT.int(0), AT.call(&alias, [AT.var(&given)]));
        AT.let_in(&given, None, argument, AT.let_in(&alias, None, AT.var(&name), hiding))
    }

    fn effect(&mut self, depth: usize) -> Expr {
        let holders: Vec<(Expr, WantedType)> =
            self.visible().into_iter().filter(|(_, of)| matches!(of.kind, TypeKind::Mutable(..))).collect();
        let chosen = self.random.pick_any(&holders).filter(|_| self.random.percent(70));
        match chosen.as_ref().map(|(holder, of)| (holder.clone(), &of.kind)) {
            Some((cell, TypeKind::Mutable(Mutable::Ref, content))) => {
                let value = match &content.kind {
                    TypeKind::Infix(Connective::Sum, left, _) if self.random.percent(85) => {
                        AT.builtin(Builtin::Left, self.fitting(left, depth))
                    }
                    _ => self.fitting(content, depth),
                };
                AT.term(Kind::Assign(cell, value))
            }
            Some((array, TypeKind::Mutable(_, content))) => {
                AT.term(Kind::SetIndex(array, self.index(), self.fitting(content, depth)))
            }
            _ if self.random.percent(15) => {
                let function = self.random.pick(&[Predefined::Print, Predefined::PrintLine]);
                let argument = self.fitting(&base(Base::Any), depth.min(1));
                self.exchange(function, argument)
            }
            _ if depth == 0 => AT.unit(),
            _ if self.random.percent(25) => self.attempt(depth - 1),
            _ if self.random.percent(30) => self.branching(depth - 1, |this| (this.effect(depth - 1), None)),
            _ => self.recursion(&base(Base::Unit), depth - 1),
        }
    }

    /// Prints what came of some effects, between which there may be a `fail`.
    fn attempt(&mut self, depth: usize) -> Expr {
        let failure = self.branching(depth, |_| (AT.fail("caught"), None));
        let failure = if self.random.percent(50) { AT.tuple([self.effect(depth), failure]) } else { failure };
        let body = AT.sequence(vec![self.effect(depth), failure, self.fitting(&base(Base::Any), depth)]);
        let param = typed(&[("_".into(), base(Base::Unit))]).remove(0);
        let attempted = self.exchange(Predefined::Attempt, AT.term(Kind::Lambda(param.into(), body)));
        self.exchange(Predefined::PrintLine, attempted)
    }

    fn index(&mut self) -> Expr {
        let is_any = self.random.percent(3);
        if is_any { self.exact(&base(Base::Int), 1) } else { AT.int(self.random.between(0, 1)) }
    }

    fn fitting(&mut self, of: &WantedType, depth: usize) -> Expr {
        match self.random.below(100) {
            0 if self.random.percent(20) => AT.fail("stop"),
            0..12 => {
                let subtype = self.subtype(of);
                self.exact(&subtype, depth)
            }
            12..40 => self.introduction(of, depth, true),
            _ => self.exact(of, depth),
        }
    }

    fn exact(&mut self, of: &WantedType, depth: usize) -> Expr {
        self.nodes_left = self.nodes_left.saturating_sub(1);
        let Some(inner) = depth.checked_sub(1).filter(|_| self.nodes_left > 0) else {
            return self.elimination(of, 0).unwrap_or_else(|| self.introduction(of, 0, false));
        };
        match self.random.below(20) {
            0..7 if let Some(term) = self.elimination(of, depth) => term,
            7..10 => self.block(inner, |this| this.exact(of, inner)),
            10 | 11 => self.branching(inner, |this| (this.exact(of, inner), Some(this.exact(of, inner)))),
            12 => self.case(of, inner),
            13 => self.recursion(of, inner),
            14 => self.instance(of, inner),
            15 => self.unknown_call(of, inner),
            _ => self.introduction(of, inner, false),
        }
    }

    /// Gets a value of the type out of something that is in scope.
    fn elimination(&mut self, of: &WantedType, depth: usize) -> Option<Expr> {
        let (mut paths, mut found) = (self.visible(), Vec::new());
        while let Some((term, own)) = paths.pop() {
            let mut reach = |kind: Kind, part: &WantedType| paths.push((AT.term(kind), part.clone()));
            match &own.kind {
                _ if own == *of => found.push((term, None)),
                TypeKind::Mutable(Mutable::Ref, content) => reach(Kind::Deref(term), content),
                TypeKind::Mutable(_, content) => {
                    reach(Kind::Index(term, AT.int(self.random.between(0, 1))), content)
                }
                TypeKind::Record(fields) => {
                    for (label, field) in fields {
                        reach(Kind::Field(term.clone(), label.clone()), field);
                    }
                }
                TypeKind::Infix(Connective::Product, first, second) => {
                    reach(Kind::Builtin(Builtin::Fst, term.clone()), first);
                    reach(Kind::Builtin(Builtin::Snd, term), second);
                }
                TypeKind::Infix(Connective::Function, argument, result) if result == of && depth > 0 => {
                    found.push((term, Some(argument.clone())))
                }
                _ => {}
            }
        }
        Some(match self.random.pick_any(&found)? {
            (term, Some(argument)) => AT.term(Kind::Apply(term, self.fitting(&argument, depth - 1))),
            (term, None) => term,
        })
    }

    fn case(&mut self, of: &WantedType, depth: usize) -> Expr {
        let sum_in = |of: &WantedType| {
            if let TypeKind::Mutable(Mutable::Ref, content) = &of.kind { content.clone() } else { of.clone() }
        };
        let mut sums: Vec<WantedType> = self.scope.iter().map(|(_, of)| sum_in(of)).collect();
        sums.retain(|it| matches!(it.kind, TypeKind::Infix(Connective::Sum, ..)));
        let known = self.random.pick_any(&sums);
        let sum = known.unwrap_or_else(|| infix(Connective::Sum, &self.any_type(1), &self.any_type(0)));
        let TypeKind::Infix(_, left, right) = &sum.kind else { unreachable!("it is a sum") };
        let subject = self.exact(&sum, depth.min(1));
        let mut arms = [left, right].map(|side| {
            let name = self.name();
            let body = self.with(&[(name.clone(), side.clone())], |this| this.exact(of, depth));
            Arm { pattern: Pattern::name(&name, Span::NONE), body }
        });
        if self.random.percent(8) {
            arms[1].body = AT.fail("absent");
        }
        AT.term(Kind::Case(subject, Arc::new(arms)))
    }

    /// A call whose callee is out of sight, and may take its argument in other parts than it is given.
    fn unknown_call(&mut self, of: &WantedType, depth: usize) -> Expr {
        let count = self.random.between(1, 3);
        let params = self.parameters(count as usize);
        let whole = product(&params);
        let params = if self.random.percent(60) { params } else { vec![(self.name(), whole.clone())] };
        let body = self.with(&params, |this| this.fitting(of, depth));
        let function = function(&self.unique("callee"), &params, Some(of.clone()), body);
        let hidden = out_of_sight(AT.term(Kind::Rec(function.into())));
        let argument = self.fitting(&whole, depth);
        let argument = if self.random.percent(50) { annotated(argument, &whole) } else { argument };
        AT.term(Kind::Apply(hidden, argument))
    }

    /// One or two functions that count down, and calls of them.
    fn recursion(&mut self, of: &WantedType, depth: usize) -> Expr {
        let names: Vec<Name> =
            (0..self.random.weighted(&[(3, 1), (1, 2)])).map(|_| self.unique("go")).collect();
        let (counter, int) = (self.unique("n"), base(Base::Int));
        let mut params = vec![(counter.clone(), int.clone())];
        for _ in 0..self.random.below(3) {
            params.push((self.unique("p"), if self.random.percent(50) { of.clone() } else { int.clone() }));
        }
        let call = |this: &mut Self, count: Expr| {
            let others: Vec<Expr> =
                params[1..].iter().map(|(_, of)| this.fitting(of, depth.min(1))).collect();
            AT.call(&this.random.pick(&names), [count].into_iter().chain(others))
        };
        let either = |this: &mut Self, count: Expr| match this.random.below(8) {
            0 | 1 => this.branching(1, |this| (call(this, count.clone()), Some(call(this, count)))),
            2 => {
                let (name, result) = (this.name(), call(this, count));
                let body = this.with(&[(name.clone(), of.clone())], |this| this.exact(of, depth.min(1)));
                AT.let_in(&name, None, result, body)
            }
            _ => call(this, count),
        };
        let functions = names.iter().map(|name| {
            let body = self.with(&params, |this| {
                let ends = AT.binary(Operator::Order(Order::LessEqual), AT.var(&counter), AT.int(0));
                let last = this.fitting(of, depth.min(1));
                let again =
                    this.block(depth, |this| either(this, arith(Arith::Sub, AT.var(&counter), AT.int(1))));
                AT.term(Kind::If(ends, last, Some(again)))
            });
            function(name, &params, Some(of.clone()), body)
        });
        let (functions, rounds) = (functions.collect(), AT.int(self.random.between(0, 4)));
        AT.term(Kind::LetRec(functions, either(self, rounds)))
    }

    /// A polymorphic function, used at a type that makes its result the wanted one.
    fn instance(&mut self, of: &WantedType, depth: usize) -> Expr {
        let argument = match &of.kind {
            TypeKind::Mutable(_, part) | TypeKind::Infix(_, _, part) if self.random.percent(60) => {
                part.clone()
            }
            _ => of.clone(),
        };
        let (type_name, name) = (self.unique("T"), self.unique("poly"));
        let variable = WantedType::generated(TypeKind::Name(type_name.clone()));
        let (result, params) = (replaced(of, &argument, &variable), [(self.unique("p"), variable.clone())]);
        self.variables.push(variable);
        let body = self.with(&params, |this| this.exact(&result, depth));
        self.variables.pop();
        let value = self.fitting(&argument, depth);
        let used =
            |callee: Expr| AT.term(Kind::Apply(AT.term(Kind::TypeApply(callee, argument.clone())), value));
        let function =
            Function { type_params: vec![type_name.clone()], ..function(&name, &params, Some(result), body) };
        match self.random.below(4) {
            0 => AT.term(Kind::LetFun(function.into(), used(AT.var(&name)))),
            1 => AT.term(Kind::LetRec([function].into(), used(out_of_sight(AT.var(&name))))),
            choice => {
                let lambda = AT.term(Kind::Lambda(function.params[0].clone().into(), function.body));
                let body = if choice == 2 { lambda } else { AT.sequence(vec![self.effect(0), lambda]) };
                used(AT.term(Kind::TypeLambda(type_name, body)))
            }
        }
    }
}

fn function(name: &Name, params: &[(Name, WantedType)], result: Option<WantedType>, body: Expr) -> Function {
    Function { params: typed(params), result, ..AT.function(name, &[], body) }
}

/// The type of the one argument that stands for all these.
fn product(params: &[(Name, WantedType)]) -> WantedType {
    let types = params.iter().rev().map(|(_, of)| of.clone());
    types.reduce(|rest, first| infix(Connective::Product, &first, &rest)).unwrap_or_else(|| base(Base::Unit))
}

fn out_of_sight(callee: Expr) -> Expr {
    AT.builtin(Builtin::Fst, AT.tuple([callee, AT.unit()]))
}

fn typed(params: &[(Name, WantedType)]) -> Vec<Param> {
    params.iter().map(|(name, of)| Param { annotation: Some(of.clone()), ..AT.param(name) }).collect()
}
