//! From well-typed Standard ML to untyped L_Ref.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ast::{self, Clause, Constant, Declaration, DeclarationKind, ExprId, PatternId, Tree};
use super::basis::{Helper, Primitive};
use super::infer::Findings;
use super::literals;
use super::types::{Constructor, Types};
use crate::int::Arith;
use crate::lref::ast::{Binding, Builtin, Expr, Function, Kind, Pattern, PatternKind};
use crate::lref::build::{self, At, NOWHERE};
use crate::notations::names::Names;
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::operator::Operator;

pub(super) const UNCAUGHT: &str = "uncaught exception ";

/// What a declaration does before the rest of its scope.
#[derive(Clone)]
pub(super) enum Step {
    Let(At, Pattern, Expr),
    LetRec(At, Arc<[Function]>),
    Do(Expr),
}

pub(super) fn after(
    steps: impl IntoIterator<Item = Step, IntoIter: DoubleEndedIterator>,
    last: Expr,
) -> Expr {
    steps.into_iter().rfold(last, |rest, step| match step {
        Step::Let(at, pattern, bound) => {
            at.term(Kind::Let(Binding { pattern, annotation: None }.into(), bound, rest))
        }
        Step::LetRec(at, functions) => at.term(Kind::LetRec(functions, rest)),
        Step::Do(term) => NOWHERE.term(Kind::Seq(term, rest)),
    })
}

pub(super) struct Lowering<'l> {
    pub tree: &'l Tree,
    pub findings: &'l Findings,
    pub types: &'l Types,
    pub names: &'l mut Names,
    pub helpers: BTreeSet<Helper>,
}

/// What it takes for a pattern to match.
#[derive(Default)]
struct Match {
    tests: Vec<Expr>,
    bindings: Vec<Step>,
}

impl Match {
    fn condition(&mut self) -> Option<Expr> {
        self.tests.drain(..).reduce(|left, right| NOWHERE.binary(Operator::And, left, right))
    }
}

fn constant(constant: &Constant) -> Kind {
    match constant {
        Constant::Int(int) => Kind::Int(int.clone()),
        Constant::Bool(truth) => Kind::Bool(*truth),
        Constant::Text(bytes) => Kind::Str(literals::held(bytes.iter().copied()).into()),
    }
}

fn tuple_pattern(at: At, mut parts: Vec<Pattern>) -> Pattern {
    match parts.len() {
        0 => Pattern::name(&"_".into(), at.0),
        1 => parts.remove(0),
        _ => Pattern { kind: PatternKind::Tuple(parts.into()), span: at.0 },
    }
}

/// The part at `position` of a tuple of `width` parts, which is nested pairs.
fn part(at: At, tuple: Expr, position: usize, width: usize) -> Expr {
    let rest = (0..position).fold(tuple, |tuple, _| at.builtin(Builtin::Snd, tuple));
    if position + 1 < width { at.builtin(Builtin::Fst, rest) } else { rest }
}

impl Lowering<'_> {
    pub fn with_helpers(&mut self, program: Expr) -> Expr {
        self.helpers.iter().rfold(program, |program, helper| {
            build::with_helper(&self.names.own(helper.name()), &helper.definition(), program)
        })
    }

    pub fn declaration(&mut self, declaration: &Declaration) -> Vec<Step> {
        let at = At(declaration.span);
        match &declaration.kind {
            DeclarationKind::OpenArray => Vec::new(),
            DeclarationKind::Fun(functions) => {
                vec![Step::LetRec(at, functions.iter().map(|function| self.function(function)).collect())]
            }
            DeclarationKind::Val(bindings) => {
                let values: Vec<Expr> = bindings.iter().map(|(_, value)| self.term(*value)).collect();
                if let Some(patterns) = bindings.iter().map(|(pattern, _)| self.plain(*pattern)).collect() {
                    return vec![Step::Let(at, tuple_pattern(at, patterns), NOWHERE.tuple(values))];
                }
                // Each value is matched before the next is computed, but no name is visible until all are.
                let (mut steps, mut visible) = (Vec::new(), Vec::new());
                for (index, ((pattern, _), value)) in bindings.iter().zip(values).enumerate() {
                    let (subject, mut matched) =
                        (self.names.own(&numbered("value", index)), Match::default());
                    self.pattern(*pattern, NOWHERE.var(&subject), &mut matched);
                    steps.push(Step::Let(at, Pattern::name(&subject, at.0), value));
                    let raise = at.fail(&format!("{UNCAUGHT}Bind"));
                    steps.extend(
                        matched
                            .condition()
                            .map(|test| Step::Do(at.term(Kind::If(at.term(Kind::Not(test)), raise, None)))),
                    );
                    for step in matched.bindings {
                        match step {
                            Step::Let(at, pattern, part) if index + 1 < bindings.len() => {
                                let held = self.names.own(&numbered("part", visible.len()));
                                steps.push(Step::Let(at, Pattern::name(&held, at.0), part));
                                visible.push(Step::Let(at, pattern, at.var(&held)));
                            }
                            step => visible.push(step),
                        }
                    }
                }
                steps.into_iter().chain(visible).collect()
            }
        }
    }

    fn function(&mut self, function: &ast::Function) -> Function {
        let (at, name) = (At(function.span), self.names.of(&function.name));
        let (params, body) = self.curried(at, &function.clauses);
        at.function(&name, &params, body)
    }

    /// The parameters for the first argument, and a body that takes the others one at a time.
    fn curried(&mut self, at: At, clauses: &[Clause]) -> (Vec<Name>, Expr) {
        let first = &clauses[0];
        let (mut params, body): (Vec<Vec<Name>>, Expr) =
            match first.patterns.iter().map(|pattern| self.parameters(*pattern)).collect() {
                Some(params) => (params, self.term(first.body)),
                None => {
                    let names: Vec<Name> = (0..first.patterns.len())
                        .map(|index| self.names.own(&numbered("arg", index)))
                        .collect();
                    let body = self.clauses(
                        at,
                        clauses,
                        &names.iter().map(|name| NOWHERE.var(name)).collect::<Vec<_>>(),
                    );
                    (names.into_iter().map(|name| vec![name]).collect(), body)
                }
            };
        let body = params.drain(1..).rfold(body, |body, params| self.abstraction(at, &params, body));
        (params.remove(0), body)
    }

    fn abstraction(&mut self, at: At, params: &[Name], body: Expr) -> Expr {
        match params {
            [param] => at.lambda(param, body),
            _ => at.term(Kind::Rec(at.function(&self.names.own("fn"), params, body).into())),
        }
    }

    /// A pattern that is only a name or a tuple of names, as a list of parameters.
    fn parameters(&mut self, id: PatternId) -> Option<Vec<Name>> {
        let pattern = self.plain(id)?;
        let name = |pattern: &Pattern| {
            if let PatternKind::Name(name) = &pattern.kind { Some(name.clone()) } else { None }
        };
        match (&self.tree.patterns[id].0, &pattern.kind) {
            (ast::Pattern::Tuple(items), _) if items.is_empty() => Some(Vec::new()),
            (_, PatternKind::Tuple(parts)) => parts.iter().map(name).collect(),
            _ => Some(vec![name(&pattern)?]),
        }
    }

    /// A pattern that cannot fail and reads no cell, which L_Ref has too.
    fn plain(&mut self, id: PatternId) -> Option<Pattern> {
        let (pattern, span) = &self.tree.patterns[id];
        deep(|| match pattern {
            ast::Pattern::Name(name) => Some(Pattern::name(&self.names.of(name), *span)),
            ast::Pattern::Wildcard => Some(tuple_pattern(At(*span), Vec::new())),
            ast::Pattern::Tuple(items) => Some(tuple_pattern(
                At(*span),
                items.iter().map(|item| self.plain(*item)).collect::<Option<_>>()?,
            )),
            ast::Pattern::Annotated(inner, _) => self.plain(*inner),
            ast::Pattern::Constant(_) | ast::Pattern::Ref(_) => None,
        })
    }

    fn pattern(&mut self, id: PatternId, subject: Expr, matched: &mut Match) {
        let (pattern, span) = &self.tree.patterns[id];
        let at = At(*span);
        deep(|| match pattern {
            ast::Pattern::Wildcard => {}
            ast::Pattern::Name(name) => {
                matched.bindings.push(Step::Let(at, Pattern::name(&self.names.of(name), *span), subject))
            }
            ast::Pattern::Constant(value) => {
                matched.tests.push(at.binary(Operator::Equal, subject, at.term(constant(value))))
            }
            ast::Pattern::Ref(inner) => self.pattern(*inner, at.term(Kind::Deref(subject)), matched),
            ast::Pattern::Annotated(inner, _) => self.pattern(*inner, subject, matched),
            ast::Pattern::Tuple(items) => {
                for (position, item) in items.iter().enumerate() {
                    self.pattern(*item, part(at, subject.clone(), position, items.len()), matched);
                }
            }
        });
    }

    /// Tries each clause in turn.
    fn clauses(&mut self, at: At, clauses: &[Clause], subjects: &[Expr]) -> Expr {
        clauses.iter().rfold(at.fail(&format!("{UNCAUGHT}Match")), |otherwise, clause| {
            let mut matched = Match::default();
            clause
                .patterns
                .iter()
                .zip(subjects)
                .for_each(|(pattern, subject)| self.pattern(*pattern, subject.clone(), &mut matched));
            let (condition, body) = (matched.condition(), after(matched.bindings, self.term(clause.body)));
            match condition {
                Some(test) => At(test.span).term(Kind::If(test, body, Some(otherwise))),
                None => body,
            }
        })
    }

    fn terms(&mut self, ids: &[ExprId]) -> Vec<Expr> {
        ids.iter().map(|id| self.term(*id)).collect()
    }

    fn term(&mut self, id: ExprId) -> Expr {
        let (expr, span) = &self.tree.exprs[id];
        let at = At(*span);
        deep(|| match expr {
            ast::Expr::Constant(value) => at.term(constant(value)),
            ast::Expr::Name(name) if !self.findings.primitives.contains_key(&id) => {
                at.var(&self.names.of(name))
            }
            ast::Expr::Name(_) | ast::Expr::Select(_) => {
                let params: Vec<Name> =
                    (0..self.operands(id)).map(|index| self.names.own(&numbered("arg", index))).collect();
                let body = self.operation(at, id, params.iter().map(|param| at.var(param)).collect());
                self.abstraction(at, &params, body)
            }
            ast::Expr::Tuple(items) => at.tuple(self.terms(items)),
            ast::Expr::Sequence(items) => at.sequence(self.terms(items)),
            ast::Expr::Let(declarations, body) => {
                let steps: Vec<Step> =
                    declarations.iter().flat_map(|declaration| self.declaration(declaration)).collect();
                after(steps, self.term(*body))
            }
            ast::Expr::Apply(callee, argument) => {
                match (self.operands(*callee), &self.tree.exprs[*argument].0) {
                    (1, _) => {
                        let operand = self.term(*argument);
                        self.operation(at, *callee, vec![operand])
                    }
                    (2.., ast::Expr::Tuple(items)) => {
                        let operands = self.terms(items);
                        self.operation(at, *callee, operands)
                    }
                    _ => at.term(Kind::Apply(self.term(*callee), self.term(*argument))),
                }
            }
            ast::Expr::Annotated(inner, _) => self.term(*inner),
            ast::Expr::AndAlso(left, right) => self.logic(at, Operator::And, *left, *right),
            ast::Expr::OrElse(left, right) => self.logic(at, Operator::Or, *left, *right),
            ast::Expr::If(test, then, otherwise) => {
                at.term(Kind::If(self.term(*test), self.term(*then), Some(self.term(*otherwise))))
            }
            ast::Expr::While(test, body) => {
                let name = self.names.own("loop");
                let round = at.term(Kind::If(
                    self.term(*test),
                    at.sequence(vec![self.term(*body), at.call(&name, [])]),
                    None,
                ));
                at.term(Kind::LetRec([at.function(&name, &[], round)].into(), at.call(&name, [])))
            }
            ast::Expr::Case(subject, clauses) => {
                let (name, subject) = (self.names.own("value"), self.term(*subject));
                at.let_in(&name, None, subject, self.clauses(at, clauses, &[NOWHERE.var(&name)]))
            }
            ast::Expr::Fn(clauses) => {
                let (params, body) = self.curried(at, clauses);
                self.abstraction(at, &params, body)
            }
        })
    }

    fn logic(&mut self, at: At, operator: Operator, left: ExprId, right: ExprId) -> Expr {
        at.binary(operator, self.term(left), self.term(right))
    }

    /// How many operands a primitive or a selector takes. Anything else has 0.
    fn operands(&self, id: ExprId) -> usize {
        let is_selector = matches!(self.tree.exprs[id].0, ast::Expr::Select(_));
        self.findings.primitives.get(&id).map_or(usize::from(is_selector), |primitive| primitive.operands())
    }

    fn helper(&mut self, at: At, helper: Helper, operands: Vec<Expr>) -> Expr {
        self.helpers.insert(helper);
        at.call(&self.names.own(helper.name()), operands)
    }

    fn operation(&mut self, at: At, id: ExprId, operands: Vec<Expr>) -> Expr {
        let subject =
            |constructor: &Constructor| self.types.parts(*self.findings.subjects.get(&id)?, constructor);
        let operand = |index: usize| operands[index].clone();
        if let ast::Expr::Select(position) = self.tree.exprs[id].0 {
            return part(at, operand(0), position, subject(&Constructor::Tuple).map_or(0, <[_]>::len));
        }
        match self.findings.primitives[&id] {
            Primitive::Ref => at.builtin(Builtin::Ref, operand(0)),
            Primitive::Deref => at.term(Kind::Deref(operand(0))),
            Primitive::Assign => at.term(Kind::Assign(operand(0), operand(1))),
            Primitive::Arith(Arith::Div) => self.helper(at, Helper::Div, operands),
            Primitive::Arith(Arith::Rem) => self.helper(at, Helper::Mod, operands),
            Primitive::Arith(operator) => at.binary(Operator::Arith(operator), operand(0), operand(1)),
            Primitive::Negate => at.term(Kind::Negate(operand(0))),
            Primitive::Equal(sense) => {
                at.binary(if sense { Operator::Equal } else { Operator::NotEqual }, operand(0), operand(1))
            }
            Primitive::Compare(order) if subject(&Constructor::String).is_some() => {
                at.binary(Operator::Order(order), self.helper(at, Helper::Collate, operands), at.int(0))
            }
            Primitive::Compare(order) => at.binary(Operator::Order(order), operand(0), operand(1)),
            Primitive::Concat => at.builtin(Builtin::Concat, at.tuple(operands)),
            Primitive::Not => at.term(Kind::Not(operand(0))),
            Primitive::Ignore => at.sequence(vec![operand(0), at.unit()]),
            Primitive::Size | Primitive::Length => at.builtin(Builtin::Length, operand(0)),
            Primitive::NewArray => at.builtin(Builtin::Array, at.tuple(operands)),
            Primitive::Sub => at.term(Kind::Index(operand(0), operand(1))),
            Primitive::Update => at.term(Kind::SetIndex(operand(0), operand(1), operand(2))),
        }
    }
}

/// `arg`, `arg2`, `arg3`, …
fn numbered(stem: &str, index: usize) -> String {
    if index == 0 { stem.to_owned() } else { format!("{stem}{}", index + 1) }
}
