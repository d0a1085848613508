//! The functions that a translation brings with it. It holds them as a text of L_Ref.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::ast::{Expr, Function, Kind};
use super::build::{NOWHERE, after, hole};
use super::parse::parse;
use crate::source::Name;

/// Read on first use, as most programs need none.
pub(crate) type HelperDefinitions = LazyLock<Vec<Function>>;

/// The functions of a run of `let fun`s, with no place in any source.
pub(crate) fn read(text: &str) -> Vec<Function> {
    fn placeless(expr: &Expr) -> Expr {
        NOWHERE.term(expr.kind.map_children(placeless))
    }
    let (mut rest, mut functions) = (&placeless(&parse(text).expect("helpers parse")), Vec::new());
    while let Kind::LetFun(function, body) = &rest.kind {
        functions.push(Function::clone(function));
        rest = body;
    }
    functions
}

/// Those that one translation calls.
pub(crate) struct Helpers {
    definitions: &'static HelperDefinitions,
    /// Each by its place in `definitions`, with its name in the translation.
    used: BTreeMap<usize, Name>,
}

impl Helpers {
    pub fn among(definitions: &'static HelperDefinitions) -> Helpers {
        Helpers { definitions, used: BTreeMap::new() }
    }

    /// Its name in the translation, which is chosen when it is first used.
    pub fn name(&mut self, helper: &str, choose: impl FnOnce() -> Name) -> Name {
        let index = self.definitions.iter().position(|it| *it.name.it == *helper);
        self.used.entry(index.expect("every helper is defined")).or_insert_with(choose).clone()
    }

    pub fn has(&self, helper: &str) -> bool {
        self.used.keys().any(|index| *self.definitions[*index].name.it == *helper)
    }

    pub fn functions(&self) -> impl DoubleEndedIterator<Item = Function> {
        let renamed = |(index, name): (&usize, &Name)| Function {
            name: NOWHERE.located(name),
            ..self.definitions[*index].clone()
        };
        self.used.iter().map(renamed)
    }

    pub fn defined_in(&self, program: Expr) -> Expr {
        after(self.functions().map(|function| NOWHERE.term(Kind::LetFun(function.into(), hole()))), program)
    }
}
