//! The parser that pest makes of `grammar.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "source/spaces.pest"]
#[grammar = "notations/eopl/grammar.pest"]
pub(super) struct Grammar;
