//! Writes the checker's choices into a term, so that it can be checked again after any step.
//!
//! In `let r: ref[any] = ref(0) in …` the context says what the cell holds. Substitution takes
//! terms out of their contexts, and a bidirectional checker would then choose differently. Hints
//! are never printed, and the stepper only carries them along.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Checker, Type, TypingObserver};
use crate::lref::ast::{Expr, Function, Kind};
use crate::source::Result;
use crate::source::limits::deep;

#[derive(Default)]
struct Choices {
    of_terms: FxHashMap<usize, Type>,
    /// By the body of the function.
    results: FxHashMap<usize, Type>,
    hid_a_type: bool,
}

impl TypingObserver for Choices {
    fn chose(&mut self, expr: &Expr, chosen: &Type) {
        self.of_terms.insert(expr.identity(), chosen.clone());
    }

    fn returned(&mut self, function: &Function, result: &Type) {
        self.results.insert(function.body.identity(), result.clone());
    }

    fn hid_a_type(&mut self) {
        self.hid_a_type = true;
    }
}

/// The term with its hints, and its type. `None` if a type name hides another, which a hint may need.
pub(crate) fn with_hints(expr: &Expr) -> Result<Option<(Expr, Type)>> {
    let mut choices = Choices::default();
    let found = Checker::observed_by(&mut choices).infer(expr)?;
    Ok((!choices.hid_a_type).then(|| (choices.write_into(expr), found)))
}

impl Choices {
    fn write_into(&self, expr: &Expr) -> Expr {
        let mut kind = deep(|| expr.kind.map_children(|child| self.write_into(child)));
        // A `let fun` may become a `rec`, which needs its result type.
        if let (Kind::LetFun(original, _), Kind::LetFun(function, _)) = (&expr.kind, &mut kind) {
            Arc::make_mut(function).result = self.results.get(&original.body.identity()).map(Type::written);
        }
        expr.with_kind(kind).edited(|node| node.hint = self.of_terms.get(&expr.identity()).map(Type::written))
    }
}
