//! `Γ ⊢ e : τ`, recorded from the type checker.

use super::of_ref::{form, phrase};
use super::{Builder, Deduction, Derivation, Extent, PartRole, Segment};
use crate::explain::Detail;
use crate::lref::ast::Expr;
use crate::lref::stepper::abridged;
use crate::lref::types::{Checker, Type, TypingObserver, Variance};
use crate::source::scope::Scope;

pub(crate) fn typing(term: &Expr, variance: Variance, extent: Extent) -> Derivation {
    let mut tree = Builder::new(extent);
    let error = Checker::observed_by(&mut tree).with_variance(variance).infer(term).err();
    tree.finish(error)
}

fn shown(detail: Detail, of_type: &Type) -> String {
    let is_huge = of_type.size() > detail.nodes * 8;
    if is_huge { "…".to_owned() } else { detail.cut(&of_type.to_string()).into_owned() }
}

fn type_part(detail: Detail, of_type: &Type) -> Segment {
    PartRole::Type.of(shown(detail, of_type))
}

impl TypingObserver for Builder {
    fn entered(&mut self, term: &Expr, context: &Scope<Type>) {
        let detail = self.extent.detail;
        self.open(|| {
            let newest = context.iter().rev().take(detail.cells);
            let mut bindings: Vec<_> =
                newest.map(|(name, of)| format!("{name}: {}", shown(detail, of))).collect();
            bindings.extend(context.iter().nth_back(detail.cells).map(|_| "…".to_owned()));
            bindings.reverse();
            let context = if bindings.is_empty() { "∅".to_owned() } else { bindings.join(", ") };
            let subject = phrase(PartRole::Term, &abridged(term, &mut { detail.nodes }), detail);
            let given = vec![
                PartRole::Context.of(context),
                PartRole::Sign.of(" ⊢ "),
                subject,
                PartRole::Sign.of(" : "),
            ];
            (format!("T-{}", form(term)), given)
        });
    }

    fn derived(&mut self, _: &Expr, found: &Type) {
        let detail = self.extent.detail;
        self.close(|| vec![type_part(detail, found)]);
    }

    fn subsumed(&mut self, back: usize, lower: &Type, upper: &Type) {
        let detail = self.extent.detail;
        let Some(conclusion) = self.current() else { return };
        let Some(premise) = conclusion.premises.iter_mut().nth_back(back) else { return };
        let judgement = |rule: &str, given: Vec<Segment>| Deduction {
            result: vec![type_part(detail, upper)],
            ..Deduction::new(rule.to_owned(), given)
        };
        let narrow = std::mem::replace(premise, judgement("T-Sub", premise.given.clone()));
        let widening = judgement("Subtype", vec![type_part(detail, lower), PartRole::Sign.of(" <: ")]);
        premise.premises = vec![narrow, widening];
    }
}
