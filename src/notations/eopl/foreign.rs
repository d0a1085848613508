//! The forms of EOPL's other languages and of its exercises, so that an error can name them.

use crate::notations::Notation;

/// Each with the words that give it away.
const EXERCISES: [(&str, &str); 8] = [
    ("lists", "cons car cdr null? emptylist list unpack"),
    ("arrays", "newarray arrayref arrayset arraylength"),
    ("statements", "var print read while do"),
    ("more operators", "minus equal? greater? less? add1 sub1"),
    ("`cond` expressions", "cond"),
    ("other kinds of binding", "letmutable letref letproc let*"),
    ("dynamic assignments", "setdynamic during"),
    ("`ref` expressions", "ref"),
];

pub(super) fn from_an_exercise(form: &str) -> String {
    format!("{form} come from the book's exercises, and are not supported")
}

/// What to say of a word that this language takes for a name.
pub(in crate::notations) fn advice_on_name(word: &str, notation: Notation) -> Option<String> {
    let belongs = |title: &str| format!("`{word}` belongs to {title} (`--lang {}`)", title.to_lowercase());
    match word {
        "newref" | "deref" | "setref" if notation != Notation::ExplicitRefs => {
            Some(belongs("EXPLICIT-REFS") + "; here every variable is a cell, and `set x = e` assigns it")
        }
        "set" if notation == Notation::ExplicitRefs => {
            Some(belongs("IMPLICIT-REFS") + "; here write `setref(r, e)`")
        }
        "newpair" | "left" | "right" | "setleft" | "setright" if notation < Notation::MutablePairs => {
            Some(belongs("MUTABLE-PAIRS"))
        }
        _ => {
            let (form, _) = EXERCISES.iter().find(|(_, words)| words.split(' ').any(|own| own == word))?;
            Some(from_an_exercise(&format!("{form} (`{word}`)")))
        }
    }
}

/// Of the last such word shortly before a mistake, unless the program has declared it.
pub(super) fn advice_before(text: &str, notation: Notation) -> Option<String> {
    const NEAR: usize = 6;
    let code = text.lines().map(|line| line.split('%').next().unwrap_or_default());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_-?*".contains(c)));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let is_declared = |word: &str| {
        words.windows(2).any(|pair| matches!(pair[0], "let" | "letrec" | "proc") && pair[1] == word)
    };
    let near = words.iter().rev().take(NEAR);
    near.filter(|word| !is_declared(word)).find_map(|word| advice_on_name(word, notation))
}
