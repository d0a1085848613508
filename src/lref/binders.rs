//! Which names each part of a term may use.

use super::ast::{Expr, Function, Kind};
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::scope::Scope;

fn parameters(function: &Function) -> impl Iterator<Item = &Name> {
    function.params.iter().map(|param| &param.name.it)
}

impl Kind {
    /// The names that it binds in the term directly inside at `position`.
    pub fn bound_in(&self, position: usize) -> Vec<&Name> {
        match (self, position) {
            (Kind::Let(binding, ..), 1) => binding.pattern.names(),
            (Kind::LetFun(function, _), 0) => parameters(function).collect(),
            (Kind::LetFun(function, _), _) => vec![&function.name.it],
            (Kind::LetRec(group, _), _) => {
                let own = group.get(position).into_iter().flat_map(parameters);
                group.iter().map(|function| &function.name.it).chain(own).collect()
            }
            (Kind::Lambda(param, _), _) => vec![&param.name.it],
            (Kind::Rec(function), _) => [&function.name.it].into_iter().chain(parameters(function)).collect(),
            (Kind::Case(_, arms), 1..) => arms[position - 1].pattern.names(),
            _ => Vec::new(),
        }
    }
}

type Replace<'r> = dyn FnMut(&Expr, &Scope<()>) -> Option<Expr> + 'r;

/// The term with other parts wherever `replace` gives one. It is told the names that are bound there.
pub(crate) fn replaced(term: &Expr, replace: &mut Replace<'_>) -> Expr {
    fn visit(term: &Expr, bound: &mut Scope<()>, replace: &mut Replace<'_>) -> Expr {
        replace(term, bound).unwrap_or_else(|| {
            let (mark, mut position) = (bound.mark(), 0);
            term.with_kind(term.kind.map_children(|child| {
                bound.extend(term.kind.bound_in(position).into_iter().map(|name| (name, ())));
                let child = deep(|| visit(child, bound, replace));
                bound.restore(mark);
                position += 1;
                child
            }))
        })
    }
    visit(term, &mut Scope::default(), replace)
}
