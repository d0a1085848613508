//! The part of the Basis Library that is supported. `basis.sml` is read once, and a program gets only what it uses.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::ast::{Declaration, DeclarationKind, Function, Tree};
use super::infer::{self, Environment, Findings, Use};
use super::parse::{self, Fixities};
use crate::source::{Name, Span};

const TEXT: &str = include_str!("basis.sml");
/// No program can use the names that begin with this.
pub(super) const HIDDEN: &str = "Hidden.";
/// These take the place of primitives where there is a handler.
pub(super) const CHECKED: &str = "Hidden.checked.";

pub(super) struct Library {
    pub tree: Tree,
    pub findings: Findings,
    pub environment: Environment,
    pub fixities: Fixities,
    /// Of the declaration of each function.
    indices: FxHashMap<Name, usize>,
}

pub(super) fn get() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(Library::read);
    &LIBRARY
}

/// What a name stands for inside its own declaration, if this is the library's tree.
pub(super) fn own_use(tree: &Tree, name: &str) -> Option<Use> {
    get().indices.get(name).filter(|_| std::ptr::eq(tree, &get().tree)).map(|index| Use::Library(*index))
}

fn function_of(declaration: &Declaration) -> Option<&Function> {
    if let DeclarationKind::Fun(functions) = &declaration.kind { functions.first() } else { None }
}

impl Library {
    fn read() -> Library {
        let (mut fixities, mut environment) = (Fixities::default(), Environment::new());
        let mut tree = parse::parse(TEXT, &mut fixities, true).expect("the library parses");
        environment.types.allow_for(TEXT.len());
        let findings = infer::infer(&tree, &mut environment, true).expect("the library is well typed");
        environment.forget(HIDDEN);
        // An error inside the library belongs to the call that the program has made.
        tree.exprs.iter_mut().for_each(|(_, span)| *span = Span::NONE);
        tree.patterns.iter_mut().for_each(|(_, span)| *span = Span::NONE);
        let functions = tree
            .phrases
            .iter()
            .flatten()
            .enumerate()
            .filter_map(|(index, it)| Some((function_of(it)?.name.clone(), index)));
        Library { indices: functions.collect(), tree, findings, environment, fixities }
    }

    pub fn function(&self, index: usize) -> &Function {
        self.tree
            .phrases
            .iter()
            .flatten()
            .nth(index)
            .and_then(function_of)
            .expect("the index is that of a function")
    }

    pub fn index_of(&self, name: &str) -> usize {
        self.indices[name]
    }
}
