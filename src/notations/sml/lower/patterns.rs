//! A pattern becomes tests of the parts of a value, and then bindings of them.

use std::collections::BTreeSet;

use super::{SmlLowering, binding, constant, hidden_like, numbered, part};
use crate::lref::ast::{Binding, Builtin, Expr, Kind, Pattern, PatternKind, Sugar};
use crate::lref::build::{At, NOWHERE, after, hole};
use crate::notations::sml::ast::{self, Clause, ExprId, PatternId};
use crate::notations::sml::infer::Use;
use crate::notations::sml::types::{Constructor, Type};
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::operator::{Level, Operator};

/// What it takes for a pattern to match.
#[derive(Default)]
struct Match {
    tests: Vec<Expr>,
    bindings: Vec<(At, Name, Expr)>,
}

impl Match {
    fn condition(&mut self) -> Option<Expr> {
        let all = self.tests.drain(..).reduce(|left, right| NOWHERE.binary(Operator::And, left, right))?;
        Some(hidden(&all))
    }
}

/// The term, with all its parts marked as work that the source does not show.
fn hidden(term: &Expr) -> Expr {
    match term.sugar() {
        Some(Sugar::Hidden) => term.clone(),
        _ => term.with_kind(deep(|| term.kind.map_children(hidden))).sugared(Sugar::Hidden),
    }
}

impl SmlLowering<'_> {
    /// `val p = e and …`
    pub(super) fn values(&mut self, at: At, bindings: &[(PatternId, ExprId)]) -> Vec<Expr> {
        let values: Vec<Expr> = bindings.iter().map(|(_, value)| self.term(*value)).collect();
        if let Some(patterns) = bindings.iter().map(|(pattern, _)| self.plain(*pattern)).collect() {
            let (binding, bound) =
                (Binding { pattern: at.pattern(patterns), annotation: None }, NOWHERE.tuple(values));
            return vec![hidden_like(&bound, at.term(Kind::Let(binding.into(), bound.clone(), hole())))];
        }
        // Each value is matched before the next is computed, but no name is visible until all are.
        let (mut steps, mut visible) = (Vec::new(), Vec::new());
        for (index, ((pattern, _), value)) in bindings.iter().zip(values).enumerate() {
            let (subject, mut matched) = (self.names.own(&numbered("value", index)), Match::default());
            self.pattern(*pattern, NOWHERE.var(&subject), &mut matched);
            steps.push(
                at.let_in(&subject, None, value, hole()).sugared(Sugar::Pattern(self.written(*pattern))),
            );
            if let Some(test) = matched.condition() {
                let check = Kind::If(hidden(&at.term(Kind::Not(test))), self.raise_simple(at, "Bind"), None);
                let step = Kind::Seq(at.term(check).sugared(Sugar::Hidden), hole());
                steps.push(NOWHERE.term(step).sugared(Sugar::Hidden));
            }
            for (at, name, mut part) in matched.bindings {
                if index + 1 < bindings.len() {
                    let held = self.names.own(&numbered("part", visible.len()));
                    steps.push(binding(at, &held, part));
                    part = hidden(&at.var(&held));
                }
                visible.push(binding(at, &name, part));
            }
        }
        steps.into_iter().chain(visible).collect()
    }

    /// A pattern that is only a name or a tuple of names, as a list of parameters.
    pub(super) fn parameters(&mut self, id: PatternId) -> Option<Vec<Name>> {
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
        let at = self.at(*span);
        deep(|| match pattern {
            ast::Pattern::Name(name) if !self.findings.constructors.contains_key(&id) => {
                Some(Pattern::name(&self.names.of(name), at.0))
            }
            ast::Pattern::Wildcard => Some(at.pattern(Vec::new())),
            ast::Pattern::Tuple(items) => {
                Some(at.pattern(items.iter().map(|item| self.plain(*item)).collect::<Option<_>>()?))
            }
            ast::Pattern::Annotated(inner, _) => self.plain(*inner),
            _ => None,
        })
    }

    /// Adds the names that it binds.
    pub(super) fn variables(&mut self, id: PatternId, names: &mut BTreeSet<Name>) {
        let mut matched = Match::default();
        self.pattern(id, NOWHERE.unit(), &mut matched);
        names.extend(matched.bindings.into_iter().map(|(_, name, _)| name));
    }

    /// `#label` of a record or a tuple of some type.
    pub(super) fn selected(&mut self, at: At, record: Expr, of: Type, label: &Name) -> Expr {
        match (self.types.parts(of, &Constructor::Tuple), label.parse::<usize>()) {
            (Some(_), Ok(number)) if !self.may_select(number, at) => record,
            (Some(parts), Ok(number)) => part(at, record, number - 1, parts.len()),
            _ => at.term(Kind::Field(record, self.names.of(label))),
        }
    }

    fn pattern(&mut self, id: PatternId, subject: Expr, matched: &mut Match) {
        let (pattern, span) = &self.tree.patterns[id];
        let at = self.at(*span);
        if !self.may_select(std::iter::successors(Some(&subject), |it| it.kind.child(0)).count(), at) {
            return;
        }
        let subject = hidden(&subject);
        let inner = match self.findings.constructors.get(&id) {
            Some(&constructor @ Use::Variant(index)) => {
                // Tests the first half of a pair, and gives the second.
                let mut after_testing = |pair: Expr, first: Expr| {
                    matched.tests.push(at.binary(
                        Operator::Equal,
                        at.builtin(Builtin::Fst, pair.clone()),
                        first,
                    ));
                    at.builtin(Builtin::Snd, pair)
                };
                let rest = after_testing(subject.clone(), at.text(&self.types.variants[index].tag));
                Some(if let Some(own) = self.identity(constructor) {
                    after_testing(rest, at.var(&own))
                } else {
                    rest
                })
            }
            of_a_cell => of_a_cell.map(|_| at.term(Kind::Deref(subject.clone()))),
        };
        if let (ast::Pattern::Name(name) | ast::Pattern::Layered(name, _), None) = (pattern, &inner) {
            matched.bindings.push((at, self.names.of(name), subject.clone()));
        }
        deep(|| match pattern {
            ast::Pattern::Wildcard | ast::Pattern::Name(_) => {}
            ast::Pattern::Constant(value) => {
                matched.tests.push(at.binary(Operator::Equal, subject, constant(at, value)))
            }
            ast::Pattern::Applied(_, rest)
            | ast::Pattern::Layered(_, rest)
            | ast::Pattern::Annotated(rest, _) => self.pattern(*rest, inner.unwrap_or(subject), matched),
            ast::Pattern::Tuple(items) => {
                for (position, item) in items.iter().enumerate() {
                    if self.selections_left.is_err() {
                        break;
                    }
                    self.pattern(*item, part(at, subject.clone(), position, items.len()), matched);
                }
            }
            ast::Pattern::Record(fields, _) => {
                for (label, field) in fields {
                    let selected = self.selected(at, subject.clone(), self.findings.records[&id], label);
                    self.pattern(*field, selected, matched);
                }
            }
        });
    }

    /// A pattern as the term that it looks like, for a trace to show.
    fn written(&mut self, id: PatternId) -> Expr {
        deep(|| match (&self.tree.patterns[id].0, self.findings.constructors.get(&id)) {
            (ast::Pattern::Name(_), Some(Use::Variant(index))) => self.constructed(NOWHERE, *index, None),
            (ast::Pattern::Name(name), _) => NOWHERE.var(&self.names.of(name)),
            (ast::Pattern::Applied(_, argument), constructor) => match (self.written(*argument), constructor)
            {
                (argument, Some(Use::Variant(index))) => self.constructed(NOWHERE, *index, Some(argument)),
                (content, _) => NOWHERE.builtin(Builtin::Ref, content),
            },
            (ast::Pattern::Wildcard, _) => NOWHERE.var(&"_".into()),
            (ast::Pattern::Constant(value), _) => constant(NOWHERE, value),
            (ast::Pattern::Annotated(inner, _), _) => self.written(*inner),
            (ast::Pattern::Layered(name, inner), _) => {
                let parts = [(format!("{} as ", self.names.of(name)).into(), self.written(*inner))];
                NOWHERE.phrase(Level::Conditional, Level::Conditional, parts, "")
            }
            (ast::Pattern::Tuple(items), _) => self.all_written(items),
            (ast::Pattern::Record(fields, _), _) if fields.is_empty() => NOWHERE.var(&"_".into()),
            (ast::Pattern::Record(fields, _), _) => NOWHERE.record(
                fields.iter().map(|(label, field)| (self.names.of(label), self.written(*field))).collect(),
            ),
        })
    }

    fn all_written(&mut self, ids: &[PatternId]) -> Expr {
        NOWHERE.tuple(ids.iter().map(|id| self.written(*id)).collect::<Vec<_>>())
    }

    /// The rules of a `fn`, a `case` or a `fun`.
    pub(super) fn matched(&mut self, at: At, clauses: &[Clause], subjects: &[Expr]) -> Expr {
        let is_exhaustive = clauses.last().is_some_and(|last| self.findings.exhaustive.contains(&last.body));
        let otherwise = if is_exhaustive { at.unit() } else { self.raise_simple(at, "Match") };
        self.clauses(clauses, subjects, otherwise)
    }

    /// Tries each in turn. The last of those that cover every value needs no test.
    pub(super) fn clauses(&mut self, clauses: &[Clause], subjects: &[Expr], otherwise: Expr) -> Expr {
        let first = clauses.iter().rfold(otherwise, |otherwise, clause| {
            let mut matched = Match::default();
            for (pattern, subject) in clause.patterns.iter().zip(subjects) {
                self.pattern(*pattern, subject.clone(), &mut matched);
            }
            let condition = matched.condition();
            let steps = matched.bindings.into_iter().map(|(at, name, part)| binding(at, &name, part));
            let body = after(steps, self.term(clause.body));
            match condition.filter(|_| !self.findings.exhaustive.contains(&clause.body)) {
                Some(test) => {
                    At(test.span).term(Kind::If(test, body, Some(otherwise))).sugared(Sugar::Hidden)
                }
                None => body,
            }
        });
        let Some(Sugar::Hidden) = first.sugar() else { return first };
        let patterns = clauses.iter().map(|clause| self.all_written(&clause.patterns)).collect();
        first.sugared(Sugar::Rules(NOWHERE.tuple(subjects.iter().cloned()), patterns))
    }
}
