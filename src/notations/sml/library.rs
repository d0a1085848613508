//! The part of the Basis Library that is supported. `basis.sml` is read once, and a program gets only what it uses.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::ast::{Declaration, DeclarationKind, FunBinding, SmlTree};
use super::infer::{self, Environment, Inferred};
use super::parse::{self, Fixities};
use crate::source::Name;

pub(super) const TEXT: &str = include_str!("basis.sml");
/// No program can use the names that begin with this.
pub(super) const HIDDEN: &str = "Hidden.";
/// These take the place of primitives where there is a handler.
pub(super) const CHECKED: &str = "Hidden.checked.";

/// Those that can be opened, each with the values and the types that the Basis gives it and `basis.sml` does not.
pub(super) const STRUCTURES: [(&str, &str, &str); 9] = [
    ("Array", "collate copyVec maxLen vector", ""),
    ("Bool", "scan", ""),
    (
        "Char",
        "contains fromCString fromString isAlphaNum isAscii isCntrl isGraph isHexDigit isPrint isPunct maxChar maxOrd \
         minChar notContains pred scan succ toCString",
        "",
    ),
    ("Int", "fmt fromInt fromLarge maxInt minInt precision sameSign scan toInt toLarge", ""),
    ("List", "collate", ""),
    ("ListPair", "", ""),
    ("Option", "compose composePartial", ""),
    ("String", "collate fromCString fromString maxSize scan toCString", ""),
    (
        "TextIO",
        "canInput closeIn closeOut endOfStream flushOut getInstream getOutstream getPosOut input input1 inputAll \
         inputLine inputN lookahead mkInstream mkOutstream openAppend openIn openOut openString output output1 \
         outputSubstr scanStream setInstream setOutstream setPosOut stdErr stdIn stdOut",
        "elem instream outstream vector",
    ),
];

pub(super) struct Library {
    pub tree: SmlTree,
    pub findings: Inferred,
    pub environment: Environment,
    pub fixities: Fixities,
    /// Of the declaration of each function.
    pub indices: FxHashMap<Name, usize>,
}

pub(super) fn get() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(Library::read);
    &LIBRARY
}

fn function_of(declaration: &Declaration) -> Option<&FunBinding> {
    if let DeclarationKind::Fun(functions) = &declaration.kind { functions.first() } else { None }
}

impl Library {
    fn read() -> Library {
        let (mut fixities, mut environment) = (Fixities::default(), Environment::new());
        let tree = parse::parse(TEXT, &mut fixities, true).expect("the library parses");
        environment.types.allow_for(TEXT.len(), tree.size());
        let findings = infer::infer(&tree, &mut environment, true).expect("the library is well typed");
        environment.forget(HIDDEN);
        let declarations = tree.phrases.iter().flatten().enumerate();
        let functions = declarations.filter_map(|(index, it)| Some((function_of(it)?.name.clone(), index)));
        Library { indices: functions.collect(), tree, findings, environment, fixities }
    }

    pub fn function(&self, index: usize) -> &FunBinding {
        let declaration = self.tree.phrases.iter().flatten().nth(index);
        declaration.and_then(function_of).expect("the index is that of a function")
    }
}
