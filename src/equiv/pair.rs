//! Two programs, with their inputs and the variables that are compared.

use std::collections::{BTreeMap, BTreeSet};

use super::coverage::Coverage;
use super::{Candidate, Question, Scope};
use crate::int::Int;
use crate::lref::ast::{Expr as Term, Kind};
use crate::lwhile::ast::{Claim, Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::flow::{self, Kinds};
use crate::source::render::listed;
use crate::source::{Error, Name, Result, hints};

/// How many numbers are searched for, for a `read` in a loop. It may read on past them.
const READS_IN_A_LOOP: usize = 8;
const MOST_READS: usize = 1_000;

pub(crate) struct Pair<'p> {
    pub question: &'p Question<'p>,
    pub candidate: Candidate<'p>,
    pub inputs: BTreeMap<Name, Kinds>,
    /// The inputs that only the candidate has.
    pub extra_inputs: BTreeSet<Name>,
    /// The variables that are compared.
    pub observed: BTreeSet<Name>,
    /// The candidate's other variables.
    pub ignored: BTreeSet<Name>,
    /// How many numbers for `read` are searched for.
    pub reads: usize,
    /// The literals of both programs and of the assumptions, in order.
    pub(super) constants: Vec<Int>,
    /// Whether the reference has an `assume`.
    pub(super) assumes: bool,
}

impl<'p> Pair<'p> {
    /// `results` are the fields that a candidate in L_Ref is known to give.
    pub fn new(question: &'p Question<'p>, candidate: Candidate<'p>, results: &[Name]) -> Result<Pair<'p>> {
        let (reference, start) = (question.reference, &question.start);
        let (own, mut variables, fields) = match &candidate {
            Candidate::While(program) => (Some(*program), program.names.clone(), &[][..]),
            Candidate::Function(_, Some(fields)) => (None, results.to_vec(), &fields[..]),
            _ => (None, results.to_vec(), &[][..]),
        };
        variables.extend(fields.iter().map(|(name, _)| name.clone()));
        let programs = || [reference].into_iter().chain(own);
        let uses = |program: &'p Program| {
            flow::inputs(program, start).into_iter().map(|it| (program.names[it.var].clone(), it.used_as))
        };
        let mut inputs: BTreeMap<Name, Kinds> = uses(reference).collect();
        let mut extra_inputs = BTreeSet::new();
        let mut add = |name: Name, used_as| {
            if !start.state.contains_key(&name) {
                let known = inputs.entry(name).or_default();
                // The reference comes first, and has the last word.
                if *known == Kinds::NONE {
                    *known = used_as;
                }
            }
        };
        let all: BTreeSet<Name> = reference.names.iter().chain(&variables).cloned().collect();
        for (name, used_as) in own.into_iter().flat_map(uses).chain(fields.iter().cloned()) {
            add(name.clone(), used_as);
            extra_inputs.insert(name);
        }
        for (name, _) in uses(reference) {
            extra_inputs.remove(&name);
        }
        if question.scope == Scope::WholeState {
            for program in programs() {
                for (name, variable) in program.names.iter().zip(flow::analyse(program, start).variables) {
                    add(name.clone(), variable.holds);
                }
            }
            for name in results {
                add(name.clone(), Kinds::NONE);
            }
        }
        for (name, used_as) in question.assumptions.iter().copied().flat_map(uses) {
            let Some(known) = inputs.get_mut(&name) else {
                let known = if inputs.is_empty() { "none".to_owned() } else { listed(inputs.keys()) };
                return Err(Error::usage(format!(
                    "`--assume` speaks of `{name}`, which is not an input; the inputs are {known}"
                )));
            };
            *known = if *known == Kinds::NONE { used_as } else { *known };
        }
        let reads = programs().map(|program| numbers_read(&program.body)).max().unwrap_or(0);
        let mut pair = Pair {
            question,
            inputs: inputs.into_iter().map(|(name, used_as)| (name, used_as.of_an_input())).collect(),
            extra_inputs,
            observed: BTreeSet::new(),
            ignored: BTreeSet::new(),
            reads: if question.input_text.is_some() { 0 } else { reads.min(MOST_READS) },
            constants: Vec::new(),
            assumes: reference.body.walk().any(|it| matches!(it.kind, StmtKind::Claim(Claim::Assume, _))),
            candidate,
        };
        pair.constants = pair.literals();
        if own.is_some() && question.scope != Scope::WholeState {
            pair.drop_unread_inputs();
        }
        pair.observed = match &question.scope {
            Scope::Usual => {
                let assigned =
                    reference.body.walk().filter_map(Stmt::target).map(|var| &reference.names[var]);
                // A function need not give back a parameter that the reference has no use for.
                let is_kept = |name: &&Name| {
                    own.is_some() || !pair.extra_inputs.contains(*name) || results.contains(name)
                };
                pair.inputs.keys().filter(is_kept).chain(assigned).cloned().collect()
            }
            Scope::Named(names) => match names.iter().find(|name| !all.contains(*name)) {
                None => names.clone(),
                Some(name) => {
                    return Err(Error::usage(format!(
                        "`--observe` names `{name}`, and neither program has such a variable"
                    ))
                    .maybe_help(hints::did_you_mean(name, all.iter().map(|name| &**name))));
                }
            },
            Scope::WholeState => all,
        };
        pair.ignored = variables.into_iter().filter(|name| !pair.observed.contains(name)).collect();
        Ok(pair)
    }

    /// Flow analysis cannot see that `if a then f := 1; if not a then f := 0` always sets `f`, but runs can.
    fn drop_unread_inputs(&mut self) {
        let mut doubtful = self.extra_inputs.clone();
        doubtful.retain(|name| !self.question.assumptions.iter().any(|it| it.names.contains(name)));
        if doubtful.is_empty() {
            return;
        }
        for name in self.never_read(doubtful) {
            self.inputs.remove(&name);
            self.extra_inputs.remove(&name);
        }
    }

    fn expressions(&self) -> impl Iterator<Item = &'p Expr> {
        let candidate = if let Candidate::While(program) = self.candidate { Some(program) } else { None };
        let programs = [self.question.reference].into_iter().chain(candidate);
        let programs = programs.chain(self.question.assumptions.iter().copied());
        programs.flat_map(|program| program.body.walk()).flat_map(Stmt::expressions).flat_map(Expr::walk)
    }

    pub(super) fn coverage(&self) -> Coverage {
        Coverage::new(self.expressions().filter(|expr| matches!(expr.kind, ExprKind::If(_))).count())
    }

    fn literals(&self) -> Vec<Int> {
        let literal = |expr: &Expr| if let ExprKind::Int(n) = &expr.kind { Some(n.clone()) } else { None };
        let mut constants: BTreeSet<Int> = self.expressions().filter_map(literal).collect();
        let mut terms: Vec<&Term> = match self.candidate {
            Candidate::While(_) => Vec::new(),
            Candidate::Function(term, _) | Candidate::Record(term) => vec![term],
        };
        while let Some(term) = terms.pop() {
            if let Kind::Int(n) = &term.kind {
                constants.insert(n.clone());
            }
            term.kind.for_each_child(|child| terms.push(child));
        }
        constants.into_iter().collect()
    }

    /// For each place in a point, whether it is a boolean.
    pub(super) fn booleans(&self) -> Vec<bool> {
        self.inputs.values().map(|kind| *kind == Kinds::BOOL).chain(vec![false; self.reads]).collect()
    }
}

fn numbers_read(body: &Stmt) -> usize {
    let (mut count, mut pending) = (0, vec![(body, 1)]);
    while let Some((stmt, times)) = pending.pop() {
        count += if matches!(stmt.kind, StmtKind::Read(_)) { times } else { 0 };
        pending.extend(stmt.parts().map(|part| (part, if stmt.is_loop() { READS_IN_A_LOOP } else { times })));
    }
    count
}
