//! Shows a function that was bound to a name as that name, and defines it once.

use rustc_hash::FxHashMap;

use super::{Definition, Detail, Excerpt};
use crate::lref::ast::{Expr, Kind, Mention};
use crate::lref::binders::replaced;
use crate::lref::print;
use crate::lref::stepper::{ShownTerm, abridged, is_closure};
use crate::notations::Spelling;
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::scope::Scope;

struct NamedFunction {
    definition: Expr,
    /// More than one only if a binder has hidden the first.
    names: Vec<Name>,
}

#[derive(Default)]
pub(super) struct Namer {
    pub spelling: Spelling,
    functions: Vec<NamedFunction>,
    /// With the value, which is kept so that no other can take its identity.
    by_identity: FxHashMap<usize, (usize, Expr)>,
    /// A loop makes the same function again and again.
    by_text: FxHashMap<(Name, String), usize>,
    /// The names that are given out, each with how many others have been made from it.
    taken: FxHashMap<Name, usize>,
    /// Those that have not been taken away yet. Each uses only earlier ones.
    pub definitions: Vec<Definition>,
}

impl Namer {
    pub fn of(spelling: Spelling) -> Namer {
        Namer { spelling, ..Namer::default() }
    }

    /// An abridged term as it is shown, in which different functions have different names.
    pub fn named(&mut self, term: &Expr) -> Expr {
        let named = replaced(term, &mut |part, bound| {
            let mention = part.mention.as_ref().filter(|mention| is_closure(&mention.value))?;
            Some(part.with_kind(Kind::Var(self.name(mention, bound))))
        });
        self.spelling.resugared(named)
    }

    fn name(&mut self, mention: &Mention, bound: &Scope<()>) -> Name {
        let index = self.function(mention);
        if let Some(name) = self.functions[index].names.iter().find(|name| bound.get(name).is_none()) {
            return name.clone();
        }
        let mut name = mention.name.clone();
        while self.taken.contains_key(&name) || bound.get(&name).is_some() {
            let made = self.taken.entry(mention.name.clone()).or_default();
            *made += 1;
            name = format!("{}_{}", mention.name, *made + 1).into();
        }
        self.taken.insert(name.clone(), 0);
        self.functions[index].names.push(name.clone());
        let term = self.functions[index].definition.clone();
        let shown = ShownTerm { term, is_inner_part: false, is_whole: true };
        let most_bytes = Detail::DEFINITION.characters;
        self.definitions.push((name.clone(), Excerpt::Term { shown, most_bytes }));
        name
    }

    fn function(&mut self, Mention { name, value }: &Mention) -> usize {
        if let Some((index, _)) = self.by_identity.get(&value.identity()) {
            return *index;
        }
        let mut budget = Detail::DEFINITION.nodes;
        let definition = deep(|| self.named(&abridged(value, &mut budget)));
        let mut index = self.functions.len();
        // Two that are cut short may differ in what is left out.
        if budget > 0 {
            index = *self.by_text.entry((name.clone(), print::line(&definition))).or_insert(index);
        }
        if index == self.functions.len() {
            self.functions.push(NamedFunction { definition, names: Vec::new() });
        }
        self.by_identity.insert(value.identity(), (index, value.clone()));
        index
    }
}
