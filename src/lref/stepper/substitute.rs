//! `e[v/x, τ/A, …]`: simultaneous substitution that respects shadowing and avoids capture.
//!
//! Evaluation never goes under a binder, so a value can only have free variables that are free in
//! the whole program. [`renamed_apart`] renames every binder that could capture one, once, at the start.
//! A part that turns out to be closed is marked and not visited again, or nested loops would take quadratic time.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::is_helper;
use crate::lref::ast::{
    Arm, Binding, Expr, Function, Kind, Located, Mention, Param, Pattern, PatternKind, Sugar, TypeExpr,
    TypeKind,
};
use crate::source::limits::deep;
use crate::source::scope::Scope;
use crate::source::{Name, Span};

#[derive(Clone)]
enum Substituted {
    Value(Expr),
    /// Bound inside the term, at this place in the scope, and perhaps under a new name.
    Bound(usize, Option<Name>),
}

impl Substituted {
    fn value(&self) -> Option<&Expr> {
        if let Substituted::Value(value) = self { Some(value) } else { None }
    }
}

#[derive(Clone, Default)]
pub(super) struct Substitution {
    terms: Scope<Substituted>,
    /// `None` for one that is bound inside the term.
    types: Scope<Option<TypeExpr>>,
    renaming: Option<Box<Renaming>>,
    /// Counts replacements, so that a part without any can be kept as it is.
    changes: usize,
    /// The place of the outermost binder that the part being visited has mentioned.
    outermost: Option<usize>,
    /// Whether a value remembers the variable that it replaced.
    pub keeps_names: bool,
    /// Whether a helper remembers the first name that it was given.
    pub keeps_sugar: bool,
    pub nodes_made: usize,
    pub nodes_visited: u64,
}

#[derive(Clone, Default)]
struct Renaming {
    free: FxHashSet<Name>,
    bound: FxHashSet<Name>,
    new_names: FxHashMap<Name, Name>,
}

pub(super) fn renamed_apart(program: &Expr) -> Expr {
    let mut substitution = Substitution { renaming: Some(Box::default()), ..Substitution::default() };
    substitution.apply(program);
    let Some(Renaming { free, bound, new_names }) = substitution.renaming.as_deref_mut() else {
        return program.clone();
    };
    let mut clashes: Vec<Name> = free.intersection(bound).cloned().collect();
    if clashes.is_empty() {
        return program.clone();
    }
    clashes.sort();
    for name in clashes {
        let mut fresh = name.clone();
        while free.contains(&fresh) || !bound.insert(fresh.clone()) {
            fresh = format!("{fresh}'").into();
        }
        new_names.insert(name, fresh);
    }
    substitution.apply(program)
}

impl Substitution {
    pub fn set(&mut self, name: &Name, mut value: Expr) {
        if self.keeps_sugar && value.sugar.is_none() && is_helper(&value) {
            value = value.sugared(Sugar::Shown(Expr::new(Kind::Var(name.clone()), Span::NONE)));
        }
        self.terms.bind(name, Substituted::Value(value));
    }

    pub fn set_type(&mut self, name: &Name, meaning: &TypeExpr) {
        let meaning = self.type_expr(meaning).closed();
        self.types.bind(name, Some(meaning));
    }

    pub fn values(&self) -> impl Iterator<Item = &Expr> {
        self.terms.iter().filter_map(|(_, meaning)| meaning.value())
    }

    pub fn value_of(&self, name: &str) -> Option<&Expr> {
        self.terms.get(name)?.value()
    }

    pub fn apply(&mut self, expr: &Expr) -> Expr {
        match &expr.kind {
            _ if expr.is_value || expr.is_closed && self.trusts_marks() => return expr.clone(),
            kind if kind.is_literal() => return expr.clone(),
            Kind::Var(name) => return self.variable(expr, name),
            _ => {}
        }
        self.nodes_visited += 1;
        let (changes, marks) = (self.changes, self.marks());
        let hint = expr.hint.as_ref().map(|hint| self.type_expr(hint));
        let (mut has_closed_functions, outer) = (false, self.outermost.take());
        let kind = deep(|| match &expr.kind {
            Kind::LetRec(group, body) => {
                let group = self.under_group(group, expr.has_closed_functions);
                has_closed_functions = self.stays_within(marks.0);
                Kind::LetRec(group, self.apply(body))
            }
            other => self.kind(other),
        });
        self.restore(marks);
        let is_closed = self.stays_within(marks.0);
        self.outermost = self.outermost.into_iter().chain(outer).min();
        if self.changes == changes
            && (is_closed, has_closed_functions) == (expr.is_closed, expr.has_closed_functions)
        {
            return expr.clone();
        }
        self.nodes_made += 1;
        self.changes += 1;
        let mut node = expr.rebuilt(kind, hint);
        (node.is_closed, node.has_closed_functions) = (is_closed, has_closed_functions);
        node.into()
    }

    /// The marks say nothing of types.
    fn trusts_marks(&self) -> bool {
        self.types.mark() == 0
    }

    /// Whether the part being visited mentions no binder from before `mark`.
    fn stays_within(&self, mark: usize) -> bool {
        self.renaming.is_none() && self.outermost.is_none_or(|place| place >= mark)
    }

    fn variable(&mut self, expr: &Expr, name: &Name) -> Expr {
        let replacement = match self.terms.get(name) {
            Some(Substituted::Value(value)) if self.keeps_names => {
                let mention = Mention { name: name.clone(), value: value.original().clone() };
                self.nodes_made += 1;
                value.clone().edited(|node| (node.span, node.mention) = (expr.span, Some(mention.into())))
            }
            Some(Substituted::Value(value)) => value.clone(),
            Some(Substituted::Bound(place, new_name)) => {
                self.outermost = Some(self.outermost.map_or(*place, |outermost| outermost.min(*place)));
                let Some(new_name) = new_name else { return expr.clone() };
                expr.with_kind(Kind::Var(new_name.clone()))
            }
            // It is free in the whole program, so nothing will ever replace it.
            None => {
                if let Some(renaming) = &mut self.renaming {
                    renaming.free.insert(name.clone());
                }
                return expr.clone();
            }
        };
        self.changes += 1;
        replacement
    }

    fn marks(&self) -> (usize, usize) {
        (self.terms.mark(), self.types.mark())
    }

    fn restore(&mut self, (terms, types): (usize, usize)) {
        self.terms.restore(terms);
        self.types.restore(types);
    }

    /// Goes under a binder of `name`, and returns what the binder is called there.
    fn bind(&mut self, name: &Name) -> Name {
        let new_name = self.renaming.as_mut().and_then(|renaming| {
            renaming.bound.insert(name.clone());
            renaming.new_names.get(name).cloned()
        });
        self.changes += usize::from(new_name.is_some());
        self.terms.bind(name, Substituted::Bound(self.terms.mark(), new_name.clone()));
        new_name.unwrap_or_else(|| name.clone())
    }

    fn bind_located(&mut self, name: &Located<Name>) -> Located<Name> {
        Located { it: self.bind(&name.it), span: name.span }
    }

    fn kind(&mut self, kind: &Kind) -> Kind {
        match kind {
            Kind::Let(binding, bound, body) => {
                let (bound, annotation) = (self.apply(bound), self.annotation(&binding.annotation));
                let binding = Binding { pattern: self.pattern(&binding.pattern), annotation };
                Kind::Let(Arc::new(binding), bound, self.apply(body))
            }
            Kind::LetFun(function, body) => {
                let function = self.function(function.name.clone(), function);
                let function = Function { name: self.bind_located(&function.name), ..function };
                Kind::LetFun(Arc::new(function), self.apply(body))
            }
            Kind::Rec(function) => {
                let name = self.bind_located(&function.name);
                Kind::Rec(Arc::new(self.function(name, function)))
            }
            Kind::LetType(name, definition, body) => {
                let definition = self.type_expr(definition);
                self.types.bind(name, None);
                Kind::LetType(name.clone(), definition, self.apply(body))
            }
            Kind::Lambda(param, body) => Kind::Lambda(Arc::new(self.param(param)), self.apply(body)),
            Kind::TypeLambda(name, body) => {
                self.types.bind(name, None);
                Kind::TypeLambda(name.clone(), self.apply(body))
            }
            Kind::Case(subject, arms) => {
                Kind::Case(self.apply(subject), Arc::new(arms.each_ref().map(|arm| self.arm(arm))))
            }
            Kind::TypeApply(callee, argument) => {
                Kind::TypeApply(self.apply(callee), self.type_expr(argument))
            }
            Kind::Annotated(inner, annotation) => {
                Kind::Annotated(self.apply(inner), self.type_expr(annotation))
            }
            other => other.map_children(|child| self.apply(child)),
        }
    }

    fn under_group(&mut self, group: &Arc<[Function]>, is_closed: bool) -> Arc<[Function]> {
        let names: Vec<Located<Name>> =
            group.iter().map(|function| self.bind_located(&function.name)).collect();
        if is_closed && self.trusts_marks() {
            return group.clone();
        }
        names.into_iter().zip(group.iter()).map(|(name, function)| self.function(name, function)).collect()
    }

    /// Substitutes in functions that may call each other.
    pub fn group(&mut self, group: &Arc<[Function]>, is_closed: bool) -> Arc<[Function]> {
        let marks = self.marks();
        let group = self.under_group(group, is_closed);
        self.restore(marks);
        group
    }

    /// Substitutes in a function, apart from its name.
    pub fn function(&mut self, name: Located<Name>, function: &Function) -> Function {
        let marks = self.marks();
        self.types.extend(function.type_params.iter().map(|name| (name, None)));
        let params = function.params.iter().map(|param| self.param(param)).collect();
        let (result, body) = (self.annotation(&function.result), self.apply(&function.body));
        self.restore(marks);
        Function { name, type_params: function.type_params.clone(), params, result, body }
    }

    fn param(&mut self, param: &Param) -> Param {
        Param { name: self.bind_located(&param.name), annotation: self.annotation(&param.annotation) }
    }

    fn arm(&mut self, arm: &Arm) -> Arm {
        let marks = self.marks();
        let arm = Arm { pattern: self.pattern(&arm.pattern), body: self.apply(&arm.body) };
        self.restore(marks);
        arm
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        let kind = match &pattern.kind {
            PatternKind::Name(name) => PatternKind::Name(self.bind(name)),
            PatternKind::Tuple(parts) => {
                PatternKind::Tuple(deep(|| parts.iter().map(|part| self.pattern(part)).collect()))
            }
        };
        Pattern { kind, span: pattern.span }
    }

    fn annotation(&mut self, annotation: &Option<TypeExpr>) -> Option<TypeExpr> {
        annotation.as_ref().map(|annotation| self.type_expr(annotation))
    }

    fn type_expr(&mut self, written: &TypeExpr) -> TypeExpr {
        let mark = self.types.mark();
        match &written.kind {
            _ if written.is_closed || mark == 0 => return written.clone(),
            TypeKind::Name(name) if let Some(Some(meaning)) = self.types.get(name) => {
                self.changes += 1;
                return meaning.clone();
            }
            TypeKind::Forall(name, _) => self.types.bind(name, None),
            _ => {}
        }
        let kind = deep(|| written.kind.map_children(|part| self.type_expr(part)));
        self.types.restore(mark);
        self.nodes_made += 1;
        TypeExpr::new(kind, Span::NONE)
    }
}
