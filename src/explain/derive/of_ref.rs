//! `σ, e ⇓ σ', v`, recorded from the stepper, and `Γ ⊢ e : τ`, recorded from the type checker.
//!
//! The stepper visits terms in just the order of the big-step rules. A judgement opens when a term
//! comes into focus, and closes when a value returns to that term's context.

use super::{Builder, Derivation, Extent, Judgement};
use crate::explain::Detail;
use crate::lref::ast::{Expr, Kind};
use crate::lref::stepper::{Phase, Stepper, abridged};
use crate::lref::types::{Checker, Observer, Type, Variance};
use crate::lref::{Settings, print};
use crate::source::operator::Operator;
use crate::source::scope::Scope;

/// The small steps whose result is a term that is evaluated in turn, as a last premise.
const CONTINUING: [&str; 14] = [
    "Let",
    "Let-Fun",
    "Let-Rec",
    "Let-Type",
    "Seq",
    "If-True",
    "If-False",
    "Case-Left",
    "Case-Right",
    "App",
    "App-Rec",
    "Type-App",
    "And-True",
    "Or-False",
];

/// What the rules for a form are called.
fn form(term: &Expr) -> String {
    let name = match &term.kind {
        Kind::Int(_) => "Int",
        Kind::Bool(_) => "Bool",
        Kind::Str(_) => "Str",
        Kind::Unit => "Unit",
        Kind::Var(_) => "Var",
        Kind::Location(_) => "Loc",
        Kind::Let(..) => "Let",
        Kind::LetFun(..) => "Let-Fun",
        Kind::LetRec(..) => "Let-Rec",
        Kind::LetType(..) => "Let-Type",
        Kind::Lambda(..) => "Fun",
        Kind::TypeLambda(..) => "Type-Fun",
        Kind::Rec(_) => "Rec",
        Kind::Seq(..) => "Seq",
        Kind::If(..) => "If",
        Kind::Assign(..) => "Assign",
        Kind::SetIndex(..) => "Array-Set",
        Kind::Index(..) => "Array-Get",
        Kind::Binary(Operator::Arith(_), ..) => "Arith",
        Kind::Binary(Operator::Order(_), ..) => "Compare",
        Kind::Binary(Operator::Equal | Operator::NotEqual, ..) => "Equal",
        Kind::Binary(Operator::And, ..) => "And",
        Kind::Binary(Operator::Or, ..) => "Or",
        Kind::Not(_) => "Not",
        Kind::Negate(_) => "Neg",
        Kind::Deref(_) => "Deref",
        Kind::Apply(..) => "App",
        Kind::TypeApply(..) => "Type-App",
        Kind::Field(..) => "Field",
        Kind::Case(..) => "Case",
        Kind::Annotated(..) => "Annot",
        Kind::Pair(..) => "Pair",
        Kind::Record(_) => "Record",
        Kind::Builtin(builtin, _) => builtin.name(),
    };
    name[..1].to_ascii_uppercase() + &name[1..]
}

pub(crate) fn evaluation(term: &Expr, settings: &Settings, extent: Extent) -> Derivation {
    let (mut stepper, mut tree, detail) =
        (Stepper::new(term, settings).keeping_garbage(), Builder::new(extent), extent.detail);
    let configuration = |stepper: &mut Stepper| {
        let term = stepper.focused(detail.nodes);
        (
            form(&term),
            format!(
                "{}, {}",
                detail.store(stepper.slots(), None, |_| false),
                detail.cut(&print::line(&term))
            ),
        )
    };
    // The depth of the context of each open judgement.
    let (mut depths, mut is_premise) = (Vec::new(), true);
    let error = loop {
        let phase = stepper.phase();
        let opens = phase == Phase::Evaluate && std::mem::replace(&mut is_premise, true);
        if opens {
            depths.push(stepper.depth());
            tree.open(|| {
                let (rule, configuration) = configuration(&mut stepper);
                (rule, configuration + " ⇓")
            });
        }
        while matches!(phase, Phase::Return | Phase::Done)
            && depths.pop_if(|depth| *depth == stepper.depth()).is_some()
        {
            tree.close(|| configuration(&mut stepper).1);
        }
        if phase == Phase::Done {
            break None;
        }
        match stepper.advance() {
            Err(error) => break Some(error),
            Ok(Some(step)) => {
                tree.name_rule(step.rule);
                // Without types, the right side of `&&` and `||` has been evaluated already.
                is_premise = CONTINUING.contains(&step.rule)
                    && (settings.is_typed || !matches!(step.rule, "And-True" | "Or-False"));
            }
            Ok(None) if opens && matches!(stepper.phase(), Phase::Return | Phase::Done) => {
                tree.name_rule("Value")
            }
            Ok(None) => {}
        }
    };
    tree.finish(error)
}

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

impl Observer for Recorder {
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
            (
                format!("T-{}", form(term)),
                format!("{context} ⊢ {} :", detail.cut(&print::line(&abridged(term, &mut { detail.nodes })))),
            )
        });
    }

    fn derived(&mut self, _: &Expr, found: &Type) {
        let detail = self.detail;
        self.tree.close(|| shown(detail, found));
    }

    fn subsumed(&mut self, back: usize, lower: &Type, upper: &Type) {
        let detail = self.detail;
        let Some(premise) =
            self.tree.current().and_then(|conclusion| conclusion.premises.iter_mut().nth_back(back))
        else {
            return;
        };
        let judgement = |rule: &str, given: String| Judgement {
            rule: rule.to_owned(),
            given,
            result: Some(shown(detail, upper)),
            premises: Vec::new(),
            is_cut: false,
            failure: None,
        };
        let narrow = std::mem::replace(premise, judgement("T-Sub", premise.given.clone()));
        premise.premises = vec![narrow, judgement("Subtype", format!("{} <:", shown(detail, lower)))];
    }
}
