//! `==` and `same` on values that are terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Stepper;
use crate::lref::ast::{Expr, Kind};
use crate::lref::runtime_errors;
use crate::source::{Result, Sort};

pub(super) fn same(left: &Expr, right: &Expr) -> bool {
    left.kind.is_literal() && left == right
}

impl Stepper {
    pub(super) fn equal(&self, left: &Expr, right: &Expr) -> Result<bool> {
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            let sorts = (self.sort(left), self.sort(right));
            let is_compound = matches!(sorts.0, Sort::Pair | Sort::Sum | Sort::Record);
            match (&left.kind, &right.kind) {
                _ if sorts.0 != sorts.1 || matches!(sorts.0, Sort::Function | Sort::TypeAbstraction) => {
                    // In a typed program these can only be fields that subtyping has hidden.
                    if self.settings.is_typed {
                        return Ok(false);
                    }
                    return Err(runtime_errors::cannot_compare(sorts.0, sorts.1));
                }
                _ if is_compound && !seen.insert((left.identity(), right.identity())) => {}
                (Kind::Pair(a, b), Kind::Pair(c, d)) => pending.extend([(b, d), (a, c)]),
                (Kind::Builtin(side, a), Kind::Builtin(other_side, b)) if side == other_side => {
                    pending.push((a, b))
                }
                (Kind::Record(fields), Kind::Record(others)) => {
                    let others: FxHashMap<_, _> =
                        others.iter().map(|(label, field)| (label, field)).collect();
                    let shared =
                        fields.iter().filter_map(|(label, field)| Some((field, *others.get(label)?)));
                    pending.extend(shared.rev());
                }
                _ if same(left, right) => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
