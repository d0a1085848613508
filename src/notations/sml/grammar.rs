//! The parser that pest makes of `grammar.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "source/spaces.pest"]
#[grammar = "notations/sml/grammar.pest"]
pub(super) struct Grammar;
