//! The words that a pest grammar spells out, so that tests can hold the lists in Rust to them.

use std::collections::BTreeSet;

pub(crate) fn in_text(text: &str) -> BTreeSet<&str> {
    let lines = text.lines().filter(|line| !line.starts_with("//"));
    let quoted = lines.flat_map(|line| line.split('"').skip(1).step_by(2));
    quoted.filter(|it| it.len() > 1 && it.bytes().all(|byte| byte.is_ascii_lowercase())).collect()
}

pub(crate) fn in_rule<'g>(grammar: &'g str, name: &str) -> BTreeSet<&'g str> {
    let (_, rest) = grammar.split_once(&format!("\n{name} ")).expect("the grammar has the rule");
    in_text(rest.split_once("}\n").map_or(rest, |(rule, _)| rule))
}
