//! From well-typed Standard ML to untyped L_Ref.
//!
//! A constructor with its argument is the pair `("SOME", 1)`, and one without is `("NONE", ())`. So `==` compares them as
//! `=` does. An exception that is declared inside an expression also holds a cell, which tells its runs apart.
//! `raise` is `fail`, and `handle` is `attempt`; only where there is a handler is the exception first stored in `raised`.

mod messages;
mod patterns;
mod primitives;

use super::ast::{self, Clause, Declaration, DeclarationKind, ExprId, SmlConstant, SmlTree};
use super::infer::{Inferred, Use};
use super::types::{Constructor, Types};
use super::{library, literals};
use crate::lref::ast::{Arm, Builtin, Expr, Function, Kind, Pattern, Sugar};
use crate::lref::build::{At, NOWHERE, after, hole};
use crate::lref::helpers::Helpers;
use crate::lref::predefined::Predefined;
use crate::notations::HELPERS;
use crate::notations::names::Names;
use crate::source::limits::{self, deep};
use crate::source::{Name, Result, Span};
use std::collections::BTreeSet;

/// Each part of a value is reached from its top, so a pattern can become the square of its size.
const MAX_SELECTIONS: usize = 1 << 21;
const SELECTIONS_FOR_EACH_OF_SYNTAX: usize = 4;

/// `let name = bound in`
pub(super) fn binding(at: At, name: &Name, bound: Expr) -> Expr {
    hidden_like(&bound.clone(), at.let_in(name, None, bound, hole()))
}

/// A step that only does hidden work is hidden too.
fn hidden_like(work: &Expr, step: Expr) -> Expr {
    if let Some(Sugar::Hidden) = work.sugar() { step.sugared(Sugar::Hidden) } else { step }
}

fn tagged(at: At, tag: &str, identity: Option<Expr>, argument: Option<Expr>) -> Expr {
    let argument = argument.unwrap_or_else(|| at.unit().sugared(Sugar::Hidden));
    let parts: Vec<Expr> = [at.text(tag)].into_iter().chain(identity).chain([argument]).collect();
    at.tuple(parts).sugared(Sugar::Constructor)
}

pub(super) struct SmlLowering<'l> {
    tree: &'l SmlTree,
    findings: &'l Inferred,
    types: &'l Types,
    pub names: &'l mut Names,
    /// Whether some handler may catch what is raised.
    may_be_caught: bool,
    /// Whether an operation that can fail must raise its exception, and not just stop the run.
    checks: bool,
    helpers: Helpers,
    /// The indices of the library's declarations that are used.
    library: BTreeSet<usize>,
    is_in_library: bool,
    has_messages: bool,
    /// Or else where they ran out. From then on, patterns and selectors become terms that mean nothing.
    selections_left: Result<usize, Span>,
}

fn constant(at: At, constant: &SmlConstant) -> Expr {
    match constant {
        SmlConstant::Int(int) => at.term(Kind::Int(int.clone())),
        SmlConstant::Bool(truth) => at.term(Kind::Bool(*truth)),
        SmlConstant::Character(byte) => at.text(&literals::held([*byte])).sugared(Sugar::Character),
        SmlConstant::Text(bytes) => at.text(&literals::held(bytes.iter().copied())),
    }
}

/// The part at `position` of a tuple of `width` parts, which is nested pairs.
fn part(at: At, tuple: Expr, position: usize, width: usize) -> Expr {
    let rest = (0..position).fold(tuple, |tuple, _| at.builtin(Builtin::Snd, tuple));
    if position + 1 < width { at.builtin(Builtin::Fst, rest) } else { rest }
}

impl<'l> SmlLowering<'l> {
    pub fn new(
        tree: &'l SmlTree,
        findings: &'l Inferred,
        types: &'l Types,
        names: &'l mut Names,
        may_be_caught: bool,
    ) -> Self {
        let (helpers, library) = (Helpers::among(&HELPERS), BTreeSet::new());
        let selections_left = Ok(MAX_SELECTIONS + SELECTIONS_FOR_EACH_OF_SYNTAX * tree.size());
        SmlLowering {
            tree,
            findings,
            types,
            names,
            may_be_caught,
            checks: may_be_caught,
            helpers,
            library,
            is_in_library: false,
            has_messages: false,
            selections_left,
        }
    }

    fn may_select(&mut self, count: usize, at: At) -> bool {
        self.selections_left = self.selections_left.and_then(|left| left.checked_sub(count).ok_or(at.0));
        self.selections_left.is_ok()
    }

    pub fn within_limit(&self) -> Result<()> {
        let Err(span) = self.selections_left else { return Ok(()) };
        let error = limits::exceeded("taking values apart needs more than the limit of 2^21 selections");
        Err(error.at(span).help("use shorter patterns and tuples, or fewer of them"))
    }

    /// The library's functions that the program uses. Nothing more can be lowered after this.
    pub fn library(&mut self) -> Vec<Expr> {
        let all = library::get();
        let mut steps = if self.has_messages { vec![self.messages()] } else { Vec::new() };
        (self.tree, self.findings, self.is_in_library) = (&all.tree, &all.findings, true);
        // A function of the library uses only those before it.
        while let Some(index) = self.library.pop_last() {
            let function = all.function(index);
            self.checks = self.may_be_caught && !function.name.starts_with(library::CHECKED);
            let (name, (params, body)) = (self.library_name(index), self.curried(NOWHERE, &function.clauses));
            let function = NOWHERE.function(&name, &params, body);
            steps.push(if mentions(&function.body, &name) {
                NOWHERE.let_rec([function])
            } else {
                NOWHERE.term(Kind::LetFun(function.into(), hole()))
            });
            self.library.remove(&index);
        }
        steps.reverse();
        steps
    }

    /// Those that the program and the library use. `stores` says whether `raise` uses the cell for its exception.
    pub fn helpers(&mut self, stores: bool) -> Vec<Expr> {
        let define = |mut function: Function| {
            if stores && self.names.known_own("raise") == Some(&function.name.it) {
                let exception = NOWHERE.var(&function.params[0].name.it);
                function.body =
                    after([super::assignment(&self.names.own(super::RAISED), exception)], function.body);
            }
            NOWHERE.term(Kind::LetFun(function.into(), hole()))
        };
        self.helpers.functions().map(define).collect()
    }

    /// The cell for the exception that is being raised, if anything raises one.
    pub fn raised(&mut self) -> Option<Name> {
        if self.helpers.has("raise") { Some(self.names.own(super::RAISED)) } else { None }
    }

    fn library_name(&mut self, index: usize) -> Name {
        self.library.insert(index);
        let name = &*library::get().function(index).name;
        let own =
            self.names.own(&match name.trim_start_matches("List.").trim_start_matches(library::HIDDEN) {
                "@" => "append".to_owned(),
                short => short.replace('.', "_"),
            });
        // A name that the program has taken for itself would mislead.
        if self.names.known(name).is_none() {
            let shown = name.trim_start_matches(library::CHECKED).trim_start_matches(library::HIDDEN);
            let prefix = if shown.starts_with(char::is_alphabetic) { "" } else { "op " };
            self.names.of_library.insert(own.clone(), format!("{prefix}{shown}").into());
        }
        own
    }

    /// The library's spans point into its own text, so they are dropped: an error there belongs to the program's call.
    fn at(&self, span: Span) -> At {
        if self.is_in_library { NOWHERE } else { At(span) }
    }

    pub fn declaration(&mut self, declaration: &Declaration) -> Vec<Expr> {
        let at = self.at(declaration.span);
        match &declaration.kind {
            DeclarationKind::Open(_) | DeclarationKind::Types(..) => Vec::new(),
            DeclarationKind::Fun(functions) => {
                vec![at.let_rec(functions.iter().flat_map(|function| self.functions(function)))]
            }
            DeclarationKind::Val(bindings) => self.values(at, bindings),
            DeclarationKind::Exceptions(exceptions) => {
                let new_cell = |name: &Name| binding(at, name, at.builtin(Builtin::Ref, at.unit()));
                self.identities(exceptions).iter().map(new_cell).collect()
            }
            DeclarationKind::Local(hidden, shown) => {
                let steps: Vec<Expr> =
                    deep(|| hidden.iter().chain(shown).flat_map(|inner| self.declaration(inner)).collect());
                let mut names = BTreeSet::new();
                if self.selections_left.is_ok() {
                    self.exported(declaration, true, &mut names);
                }
                self.may_select(names.len(), at);
                let bound = after(steps, NOWHERE.tuple(names.iter().map(|name| NOWHERE.var(name))));
                vec![hidden_like(&bound, at.let_all(&names, bound.clone(), hole()))]
            }
        }
    }

    /// The names of L_Ref that are needed after a declaration. Even a hidden exception may have a visible alias.
    fn exported(&mut self, declaration: &Declaration, is_visible: bool, names: &mut BTreeSet<Name>) {
        match &declaration.kind {
            DeclarationKind::Val(bindings) if is_visible => {
                bindings.iter().for_each(|(pattern, _)| self.variables(*pattern, names))
            }
            DeclarationKind::Fun(functions) if is_visible => {
                let all = functions.iter().flat_map(|it| it.aliases.iter().chain([&it.name]));
                names.extend(all.map(|name| self.names.of(name)))
            }
            DeclarationKind::Exceptions(exceptions) => names.extend(self.identities(exceptions)),
            DeclarationKind::Local(hidden, shown) => deep(|| {
                hidden.iter().for_each(|inner| self.exported(inner, false, names));
                shown.iter().for_each(|inner| self.exported(inner, is_visible, names));
            }),
            _ => {}
        }
    }

    /// The name of the cell that tells a local exception from those of other runs of its declaration.
    fn identity(&mut self, constructor: Use) -> Option<Name> {
        let Use::Variant(index) = constructor else { return None };
        let variant = &self.types.variants[index];
        if variant.is_local { Some(self.names.own(&variant.tag)) } else { None }
    }

    /// Those of the local exceptions that a declaration makes.
    fn identities(&mut self, exceptions: &[(ast::ConBinding, Option<ExprId>)]) -> Vec<Name> {
        let made =
            exceptions.iter().filter_map(|(declared, _)| self.findings.constructors.get(&declared.name));
        made.filter_map(|constructor| self.identity(*constructor)).collect()
    }

    fn constructed(&mut self, at: At, index: usize, argument: Option<Expr>) -> Expr {
        let identity = self.identity(Use::Variant(index)).map(|name| at.var(&name));
        tagged(at, &self.types.variants[index].tag, identity, argument)
    }

    /// Each of its other names is a function that calls it.
    fn functions(&mut self, function: &ast::FunBinding) -> Vec<Function> {
        let (at, name) = (self.at(function.span), self.names.of(&function.name));
        let (params, body) = self.curried(at, &function.clauses);
        let mut functions = vec![at.function(&name, &params, body)];
        for alias in &function.aliases {
            let params = self.arguments(1);
            functions.push(at.function(&self.names.of(alias), &params, at.call(&name, [at.var(&params[0])])));
        }
        functions
    }

    /// The parameters for the first argument, and a body that takes the others one at a time.
    fn curried(&mut self, at: At, clauses: &[Clause]) -> (Vec<Name>, Expr) {
        let first = &clauses[0];
        let (mut params, body): (Vec<Vec<Name>>, Expr) =
            match first.patterns.iter().map(|pattern| self.parameters(*pattern)).collect() {
                Some(params) => (params, self.term(first.body)),
                None => {
                    let names = self.arguments(first.patterns.len());
                    let subjects: Vec<Expr> = names.iter().map(|name| NOWHERE.var(name)).collect();
                    (names.into_iter().map(|name| vec![name]).collect(), self.matched(at, clauses, &subjects))
                }
            };
        let later = params.drain(1..);
        let body =
            later.rfold(body, |body, params| self.abstraction(at, &params, body).sugared(Sugar::Curried));
        (params.remove(0), body)
    }

    /// Names for parameters that the source does not name.
    fn arguments(&mut self, count: usize) -> Vec<Name> {
        (0..count).map(|index| self.names.own(&numbered("arg", index))).collect()
    }

    fn abstraction(&mut self, at: At, params: &[Name], body: Expr) -> Expr {
        match params {
            [param] => at.lambda(param, body),
            _ => at.term(Kind::Rec(at.function(&self.names.own("fn"), params, body).into())),
        }
    }

    fn terms(&mut self, ids: &[ExprId]) -> Vec<Expr> {
        ids.iter().map(|id| self.term(*id)).collect()
    }

    fn term(&mut self, id: ExprId) -> Expr {
        let (expr, span) = &self.tree.exprs[id];
        let at = self.at(*span);
        deep(|| match expr {
            ast::Expr::Constant(value) => constant(at, value),
            ast::Expr::Name(name) if self.operands(id) == 0 => match self.findings.uses.get(&id) {
                Some(Use::Variant(index)) => self.constructed(at, *index, None),
                Some(Use::Library(index)) => at.var(&self.library_name(*index)),
                Some(Use::Primitive(..)) => self.operation(at, id, Vec::new()),
                // A function of the library calls itself.
                None if self.is_in_library
                    && let Some(index) = library::get().indices.get(name) =>
                {
                    at.var(&self.library_name(*index))
                }
                None => at.var(&self.names.of(name)),
            },
            ast::Expr::Name(_) | ast::Expr::Select(_) => {
                let params = self.arguments(self.operands(id));
                let body = self.operation(at, id, params.iter().map(|param| at.var(param)).collect());
                self.abstraction(at, &params, body)
            }
            ast::Expr::Tuple(items) => at.tuple(self.terms(items)),
            ast::Expr::Record(fields) => self.record(at, id, fields),
            ast::Expr::Sequence(items) => at.sequence(self.terms(items)),
            ast::Expr::Let(declarations, body) => {
                let steps: Vec<Expr> =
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
            ast::Expr::Logic(operator, left, right) => {
                at.binary(*operator, self.term(*left), self.term(*right))
            }
            ast::Expr::If(test, then, otherwise) => {
                at.term(Kind::If(self.term(*test), self.term(*then), Some(self.term(*otherwise))))
            }
            ast::Expr::While(test, body) => {
                let name = self.names.own("loop");
                let (test, round) =
                    (self.term(*test), at.sequence(vec![self.term(*body), at.call(&name, [])]));
                let function = at.function(&name, &[], at.term(Kind::If(test, round, None)));
                after([at.let_rec([function])], at.call(&name, []))
            }
            ast::Expr::Case(subject, clauses) => {
                let (name, subject) = (self.names.own("value"), self.term(*subject));
                at.let_in(&name, None, subject, self.matched(at, clauses, &[NOWHERE.var(&name)]))
            }
            ast::Expr::Fn(clauses) => {
                let (params, body) = self.curried(at, clauses);
                self.abstraction(at, &params, body)
            }
            ast::Expr::Raise(exception) => match self.findings.uses.get(exception) {
                Some(Use::Variant(index)) if !self.types.variants[*index].is_local => {
                    self.raise_simple(at, &self.types.variants[*index].tag)
                }
                _ => {
                    let exception = self.term(*exception);
                    self.helper(at, "raise", vec![exception])
                }
            },
            ast::Expr::Handle(body, clauses) => self.handle(at, *body, clauses),
        })
    }

    fn handle(&mut self, at: At, body: ExprId, clauses: &[Clause]) -> Expr {
        self.helpers.name("raise", || self.names.own("raise"));
        let [exception, raised] = ["exception", super::RAISED].map(|name| self.names.own(name));
        let body = self.term(body);
        self.attempt(at, body, |this, again| {
            let rules = this.clauses(clauses, &[NOWHERE.var(&exception)], again);
            let caught = NOWHERE.term(Kind::Deref(NOWHERE.var(&raised))).sugared(Sugar::Hidden);
            after([binding(NOWHERE, &exception, caught)], rules)
        })
    }

    /// Runs `body`, and if that fails, what `caught` makes of a term that lets the failure go on.
    pub fn attempt(&mut self, at: At, body: Expr, caught: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        let [value, message] = ["value", "message"].map(|name| self.names.own(name));
        let delayed = At(body.span).lambda(&"_".into(), body).sugared(Sugar::Hidden);
        let attempt = at.call(&Predefined::Attempt.name().into(), [delayed]).sugared(Sugar::Hidden);
        let caught = caught(self, at.builtin(Builtin::Fail, NOWHERE.var(&message)).sugared(Sugar::Reraise));
        let arms = [(&value, NOWHERE.var(&value)), (&message, caught)]
            .map(|(name, body)| Arm { pattern: Pattern::name(name, at.0), body });
        at.term(Kind::Case(attempt, arms.into())).sugared(Sugar::Handle)
    }

    /// One whose labels are numbers is a tuple, whose parts are computed in the order in which they are written.
    fn record(&mut self, at: At, id: ExprId, fields: &[(Name, ExprId)]) -> Expr {
        let record = at
            .record(fields.iter().map(|(label, field)| (self.names.of(label), self.term(*field))).collect());
        let Some(parts) = self.types.parts(self.findings.subjects[&id], &Constructor::Tuple) else {
            return record;
        };
        let name = self.names.own("value");
        let parts: Vec<Expr> = (1..=parts.len())
            .map(|number| at.term(Kind::Field(at.var(&name), self.names.of(&number.to_string()))))
            .collect();
        at.let_in(&name, None, record, at.tuple(parts))
    }
}

fn mentions(term: &Expr, name: &Name) -> bool {
    matches!(&term.kind, Kind::Var(own) if own == name)
        || term.kind.children().into_iter().any(|child| mentions(child, name))
}

/// `arg`, `arg2`, `arg3`, …
fn numbered(stem: &str, index: usize) -> String {
    if index == 0 { stem.to_owned() } else { format!("{stem}{}", index + 1) }
}
