//! Judges a trace or a tree that someone wrote.
//!
//! `layout` has found its lines. `l_while` and `l_ref` each read their terms from those, and say whether one line follows
//! from another. `trace` gives the verdict on a trace of either language.

pub(crate) mod l_ref;
pub(crate) mod l_while;
mod names;
mod trace;

pub(crate) use self::trace::{Advice, Finding, TraceVerdict};
use crate::layout::Manuscript;
use crate::lref::grammar::is_reserved;
use crate::lref::predefined::Predefined;
use crate::lwhile::words::KEYWORDS;
use crate::rules::RuleSet;
use crate::source::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standing {
    Right,
    Unfinished,
    Wrong,
    Unknown,
}

/// A verdict on a trace or on a tree.
pub(crate) trait Assessment {
    /// Whether work of this kind is read in both languages.
    const MAY_BE_OF_REF: bool;

    fn standing(&self) -> Standing;

    /// For work in L_While, the name of the set that it was judged by, and whether that evaluates both operands of `&&`.
    fn rules(&self) -> Option<(&str, bool)>;

    /// The names that are no rule's of ours.
    fn unchecked(&self) -> &[String];
}

impl Standing {
    pub fn name(self) -> &'static str {
        match self {
            Standing::Right => "agree",
            Standing::Unfinished => "unfinished",
            Standing::Wrong => "disagree",
            Standing::Unknown => "inconclusive",
        }
    }
}

pub(crate) fn described((set, evaluates_both): (&str, bool)) -> String {
    format!("`{set}`{}", if evaluates_both { ", with both operands of `&&` and `||` evaluated" } else { "" })
}

/// The text is `layout::plain`'s.
pub(crate) fn manuscript<'t>(text: &'t str, rules: &RuleSet) -> Result<Manuscript<'t>> {
    let of_constructs = rules.keywords();
    Manuscript::read(text, &|word| {
        KEYWORDS.iter().any(|own| *own == word || own.to_uppercase() == word)
            || of_constructs.iter().any(|own| **own == *word)
            || is_reserved(word)
            || Predefined::named(word).is_some()
    })
}

/// Whether a trace starts from an L_While program that is no closed term of L_Ref.
pub(crate) fn is_of_while(work: &Manuscript<'_>, rules: &RuleSet) -> bool {
    let has = |texts: &[&str]| work.all_tokens().any(|token| texts.contains(&token.text));
    // One that neither language can read gets the error of the one whose words it has.
    let is_like_while = || {
        !has(&["let", "ref"])
            && (has(&["while", "skip", "σ", "σ0"]) || has(&[":="]) && !has(&["\\", "λ", "array"]))
    };
    !l_ref::starts_from_a_closed_term(work)
        && (l_while::starts_from_a_program(work, rules) || is_like_while())
}
