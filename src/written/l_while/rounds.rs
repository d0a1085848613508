//! Which statement a step runs. A plain arrow may run none twice, as a round that is passed over is most often a slip.

use rustc_hash::FxHashMap;

use crate::rules::RuleSet;
use crate::rules::term::{Form, Term};
use crate::source::Span;

/// Tells statements apart. Two that are written alike are one, and so are `x := x + 1` and the `x := 0 + 1` that it becomes.
pub(super) struct Identities<'r> {
    rules: &'r RuleSet,
    /// A statement that a rule builds has the place of the one that it came from.
    originals: FxHashMap<(Span, Form), Term>,
}

impl<'r> Identities<'r> {
    pub fn new(rules: &'r RuleSet, program: Option<&Term>) -> Identities<'r> {
        let statements = program.into_iter().flat_map(Term::walk).filter(|it| counts(rules, it));
        Identities {
            rules,
            originals: statements.filter_map(|it| Some(((it.span(), it.form()?), it.clone()))).collect(),
        }
    }

    /// `None` for what is no statement with work of its own.
    pub fn of(&self, statement: &Term) -> Option<Term> {
        let form = statement.form().filter(|_| counts(self.rules, statement))?;
        Some(self.originals.get(&(statement.span(), form)).unwrap_or(statement).clone())
    }

    /// How often each may run from here: as often as it stands outside the loops, or in one round of them.
    pub fn allowances(&self, term: &Term) -> FxHashMap<Term, usize> {
        let (mut copies, mut pending) = (FxHashMap::<Term, [usize; 2]>::default(), vec![(term, false)]);
        while let Some((term, is_in_a_loop)) = pending.pop() {
            if let Some(identity) = self.of(term) {
                copies.entry(identity).or_default()[usize::from(is_in_a_loop)] += 1;
            }
            let repeats =
                self.rules.is_a_loop(term) || matches!(term.form(), Some(Form::DoWhile | Form::For));
            pending.extend(term.parts().iter().map(|part| (part, is_in_a_loop || repeats)));
        }
        copies.into_iter().map(|(identity, [outside, inside])| (identity, outside.max(inside))).collect()
    }
}

fn counts(rules: &RuleSet, term: &Term) -> bool {
    matches!(term.form(), Some(Form::Assign | Form::If | Form::DoWhile | Form::For)) || rules.is_a_loop(term)
}

/// Whether a step that leaves the state alone has only worked on the expression of the statement `before`.
pub(super) fn is_the_same_further_on(before: &Term, after: &Term) -> bool {
    matches!(before.form(), Some(Form::Assign | Form::If))
        && (before.form(), before.span()) == (after.form(), after.span())
        && before != after
}
