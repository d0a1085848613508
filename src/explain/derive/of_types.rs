//! `Γ ⊢ e : τ`, recorded from the type checker.

use super::of_ref::{form, phrase};
use super::{Builder, Derivation, Extent, Judgement, Part, Role};
use crate::explain::Detail;
use crate::lref::ast::Expr;
use crate::lref::stepper::abridged;
use crate::lref::types::{Checker, Type, TypingObserver, Variance};
use crate::source::scope::Scope;

pub(crate) fn typing(term: &Expr, variance: Variance, extent: Extent) -> Derivation {
    let mut recorder = Recorder { tree: Builder::new(extent), detail: extent.detail };
    let error = Checker::observed_by(&mut recorder).with_variance(variance).infer(term).err();
    recorder.tree.finish(error)
}

struct Recorder {
    tree: Builder,
    detail: Detail,
}

fn shown(detail: Detail, of_type: &Type) -> String {
    if of_type.size() > detail.nodes * 8 {
        "…".to_owned()
    } else {
        detail.cut(&of_type.to_string()).into_owned()
    }
}

fn type_part(detail: Detail, of_type: &Type) -> Part {
    Role::Type.of(shown(detail, of_type))
}

impl TypingObserver for Recorder {
    fn entered(&mut self, term: &Expr, context: &Scope<Type>) {
        let detail = self.detail;
        self.tree.open(|| {
            let mut newest = context.iter().rev();
            let mut bindings: Vec<String> = newest
                .by_ref()
                .take(detail.cells)
                .map(|(name, of)| format!("{name}: {}", shown(detail, of)))
                .collect();
            bindings.extend(newest.next().map(|_| "…".to_owned()));
            bindings.reverse();
            let context = if bindings.is_empty() { "∅".to_owned() } else { bindings.join(", ") };
            let subject = phrase(Role::Term, &abridged(term, &mut { detail.nodes }), detail);
            let given = vec![Role::Context.of(context), Role::Sign.of(" ⊢ "), subject, Role::Sign.of(" : ")];
            (format!("T-{}", form(term)), given)
        });
    }

    fn derived(&mut self, _: &Expr, found: &Type) {
        let detail = self.detail;
        self.tree.close(|| vec![type_part(detail, found)]);
    }

    fn subsumed(&mut self, back: usize, lower: &Type, upper: &Type) {
        let detail = self.detail;
        let Some(premise) =
            self.tree.current().and_then(|conclusion| conclusion.premises.iter_mut().nth_back(back))
        else {
            return;
        };
        let judgement = |rule: &str, given: Vec<Part>| Judgement {
            result: Some(vec![type_part(detail, upper)]),
            ..Judgement::new(rule.to_owned(), given)
        };
        let narrow = std::mem::replace(premise, judgement("T-Sub", premise.given.clone()));
        let widening = judgement("Subtype", vec![type_part(detail, lower), Role::Sign.of(" <: ")]);
        premise.premises = vec![narrow, widening];
    }
}
