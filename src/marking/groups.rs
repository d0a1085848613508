//! Gathers the programs that a submission failed under a few small counterexamples.
//!
//! Shrinking them all would take too long, and would give many near copies. So the shortest is shrunk,
//! and each other failure that has all the ingredients of that counterexample is counted with it.

use std::collections::BTreeSet;

use super::exam::{Exam, Question, Topic};
use super::external::{Interpreter, Needs, Trials};
use crate::dialect::features::{self, Features};
use crate::differential::Comparison;
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::source::operator::Operator;

/// How many runs of a submission the shrinking of one failure may take, and that of all.
const RUNS_FOR_ONE: usize = 60;
const RUNS_FOR_ALL: usize = 240;

/// The features, the operators and the forms that a program has.
pub(crate) type Ingredients = BTreeSet<&'static str>;

pub(crate) struct Group {
    pub source: String,
    pub runs: Comparison,
    pub needs: Needs,
    pub ingredients: Ingredients,
    /// How many of the programs are counted with it.
    pub programs: u64,
    /// Of a group that there was no time to shrink, which is by topic.
    topic: Option<Topic>,
}

fn ingredients(program: &Program, features: Features) -> Ingredients {
    let of_statement = |stmt: &Stmt| match &stmt.kind {
        StmtKind::While(..) => Some("while"),
        StmtKind::Block(statements) => Some(if statements.is_empty() { "{ }" } else { ";" }),
        _ => None,
    };
    let of_expression = |expr: &Expr| match &expr.kind {
        ExprKind::Binary(operator, _) => Some(operator.symbol()),
        ExprKind::Not(_) => Some("not"),
        // The feature has it already, wherever the sign came from.
        ExprKind::Negate(_) if !features.has(Features::NEGATIVE_DIVISION) => Some("a minus sign"),
        _ => None,
    };
    let expressions = program.body.walk().flat_map(Stmt::expressions).flat_map(Expr::walk);
    let mut all: Ingredients = features.names().chain(program.body.walk().filter_map(of_statement)).collect();
    all.extend(expressions.filter_map(of_expression));
    let assigned = program.body.walk().filter_map(Stmt::target);
    all.extend({ assigned }.any(|var| program.names[var].len() > 1).then_some("a long name"));
    let has_an_if = program.body.walk().any(|stmt| matches!(stmt.kind, StmtKind::If(..)));
    all.extend(has_an_if.then_some("if"));
    all
}

/// In a counterexample, an `if` or a `;` is mostly just the way to make the rest show, and the operators
/// of a loop are the way to make it go round.
fn essential(mut ingredients: Ingredients) -> Ingredients {
    let has_a_loop = ["while", "do-while", "for"].iter().any(|it| ingredients.contains(it));
    let is_scaffold = |it: &&str| {
        matches!(*it, "if" | ";")
            || has_a_loop && Operator::from_spelling(it).is_some()
            || has_a_loop && *it == "not"
    };
    if !ingredients.iter().all(is_scaffold) {
        ingredients.retain(|it| !is_scaffold(it));
    }
    ingredients
}

/// The largest groups first. One counterexample will do for each feature that is `missing` altogether.
pub(super) fn of(
    exam: &Exam,
    mut failures: Vec<(&Question, Comparison)>,
    missing: Features,
    other: &dyn Interpreter,
    may_shrink: bool,
) -> Vec<Group> {
    failures.sort_by_key(|(question, _)| question.text.len());
    let (mut groups, mut runs_left) = (Vec::<Group>::new(), if may_shrink { RUNS_FOR_ALL } else { 0 });
    for (question, runs) in failures {
        let Question { program, dialect, topic, .. } = question;
        let used = features::used_by(program, &exam.start, &exam.budget.limits);
        let features = used.unwrap_or_default() | dialect.layout_of(program);
        let all = ingredients(program, features);
        let covers = |group: &&mut Group| {
            group.topic.map_or(group.ingredients.is_subset(&all), |own| own == *topic && runs_left == 0)
        };
        if let Some(group) = groups.iter_mut().find(covers) {
            group.programs += 1;
            continue;
        }
        let trials = Trials::new(*dialect, &exam.start, &exam.budget, other, runs_left.min(RUNS_FOR_ONE));
        let shrunk = (runs_left > 0 && used.is_some()).then(|| trials.shrunk(program.clone())).flatten();
        runs_left = runs_left.saturating_sub(trials.runs());
        let mut group = match shrunk {
            Some((small, runs, needs)) => {
                let lacked: Ingredients = (needs.features & missing).names().take(1).collect();
                let ingredients =
                    if lacked.is_empty() { essential(ingredients(&small, needs.features)) } else { lacked };
                Group {
                    source: dialect.prelude(&exam.start) + &dialect.print(&small),
                    runs,
                    needs,
                    ingredients,
                    programs: 1,
                    topic: None,
                }
            }
            None => {
                let (source, needs) = (question.text.trim_end().to_owned(), Needs::default());
                Group { source, runs, needs, ingredients: all, programs: 1, topic: Some(*topic) }
            }
        };
        let is_shrunk = group.topic.is_none();
        if let Some(known) =
            groups.iter_mut().find(|it| it.topic.is_none() && it.ingredients.is_subset(&group.ingredients))
        {
            known.programs += 1;
            continue;
        }
        let wider = groups.extract_if(.., |it| is_shrunk && group.ingredients.is_subset(&it.ingredients));
        group.programs += wider.map(|it| it.programs).sum::<u64>();
        groups.push(group);
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.programs));
    groups
}
