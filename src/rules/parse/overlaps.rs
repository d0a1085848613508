//! Warns where a file's own rules and those that it inherits meet in a way that is seldom meant.

use crate::rules::print::Printer;
use crate::rules::term::{Form, Sort, Term};
use crate::rules::{Construct, Judgement, Rule};
use crate::source::{Diagnostic, Span, Warning};

/// `all` still has the inherited rules that are replaced. Each of the file's `own` has the place of its conclusion.
pub(super) fn warnings(constructs: &[Construct], all: &[Rule], own: &[(Rule, Span)]) -> Vec<Warning> {
    let (printer, mut warnings) = (Printer::of(constructs), Vec::new());
    for inherited in all.iter().filter(|rule| rule.is_inherited) {
        let (name, goal) = (&inherited.name, &inherited.conclusion.goal);
        let form = printer.term(&goal.term);
        let (message, place, help) = match own.iter().find(|(rule, _)| rule.name == *name) {
            Some(_) if own.iter().any(|(rule, _)| may_cover(&rule.conclusion.goal.term, &goal.term)) => {
                continue;
            }
            Some((_, place)) => (
                format!("this replaces the inherited rule {name}, which is for `{form}`"),
                place,
                format!("give your rule another name; if it is meant to go, write `drop {name}`"),
            ),
            None => {
                match own.iter().find(|(rule, _)| is_for_the_same(&rule.conclusion, &inherited.conclusion)) {
                    Some((_, place)) => (
                        format!(
                            "the inherited rule {name} is for `{form}` too, and fills in for whatever your rules lack"
                        ),
                        place,
                        format!(
                            "to test your rules alone, write `drop {name}`; to keep it, copy it into the file"
                        ),
                    ),
                    None => continue,
                }
            }
        };
        let diagnostic = Diagnostic { help: vec![help], ..Diagnostic::new(*place, message) };
        warnings.push(Warning { kind: "inherited", diagnostic });
    }
    warnings
}

/// Whether two patterns have the same outermost form, or the first stands for any.
fn may_cover(own: &Term, other: &Term) -> bool {
    match (own.parts(), other.parts()) {
        ([_, a @ Term::Operator(_), _], [_, b @ Term::Operator(_), _]) => a == b,
        _ => own.form() == other.form() && own.is_a(Sort::Statement) == other.is_a(Sort::Statement),
    }
}

/// The very same form, and a run that ends in the same way, or goes on in both.
fn is_for_the_same(own: &Judgement, other: &Judgement) -> bool {
    let ends = |it: &Judgement| it.outcome.term.as_ref().map(|term| term.form() == Some(Form::Skip));
    own.goal.arrow == other.goal.arrow
        && ends(own) == ends(other)
        && is_the_same(&own.goal.term, &other.goal.term)
}

/// Up to the names of the placeholders.
fn is_the_same(own: &Term, other: &Term) -> bool {
    let is_alike = |(a, b): (&Term, &Term)| match (a, b) {
        (Term::Placeholder(a), Term::Placeholder(b)) => a.sort == b.sort,
        _ => a.form().map_or(a == b, |form| Some(form) == b.form()),
    };
    own.size() == other.size() && own.walk().zip(other.walk()).all(is_alike)
}
