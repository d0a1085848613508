//! `translate --format coq`: a file with a program, its translation, and the theorem that they agree.
//!
//! The theorem is proved by running the checker of `proof/`, which needs two kinds of hint: the cell that
//! each variable was given, and what each loop's variables can hold after a round. Nothing trusts them.
//!
//! `proof/shape.awk` refuses any other text, so it has the fixed lines of the file and the constructors too.

pub(crate) mod text;

use pretty::Arena;

use self::text::{Coq, CoqWriter};
use super::Translation;
use super::cells::VariableCell;
use crate::lref::parse;
use crate::lref::print::{self, DEFAULT_WIDTH};
use crate::lwhile::ast::{Program, Stmt};
use crate::lwhile::flow::{self, Kinds};
use crate::lwhile::state::Start;
use crate::source::{Result, limits};

/// The hints grow with this, which counts a statement once for each loop around it.
const MOST_IN_LOOPS: usize = 1_000_000;

pub(crate) const HEADER: &str = "\
(* An L_While program, its translation into L_Ref, and the theorem that the translation is correct.
   whileref's `proof/check` has Coq check this file, and proof/model says what the theorem means. *)

From WhileRef Require Import Theorems.

";

/// The cast has Coq run the checker once, at `Qed`, where `vm_compute` would run it twice.
pub(crate) const PROOF: &str = "Proof.\n  apply accepted_translations_are_correct with hints.\n  vm_cast_no_check (eq_refl true).\nQed.\n";

pub(crate) fn file(
    program: &Program,
    start: &Start,
    translation: &Translation,
    width: usize,
) -> Result<String> {
    if program.body.walk().filter(|stmt| stmt.is_loop()).flat_map(Stmt::walk).nth(MOST_IN_LOOPS).is_some() {
        let counted = "counting a statement once for each loop around it";
        return Err(limits::exceeded(format!(
            "`--format coq` takes 1,000,000 statements in loops, {counted}"
        )));
    }
    // What is proved is what is shown.
    let term = parse::parse(&print::page(&translation.term, DEFAULT_WIDTH))?;
    let arena = Arena::new();
    let coq = CoqWriter::new(&arena);
    let sentence =
        |opening: &'static str, body: Coq<'_>| format!("{opening}\n  {}.\n", indented(&body, width));
    let form = translation.inputs.as_ref().map_or(coq.atom("Closed"), |inputs| {
        let kind = |kinds| coq.atom(if kinds == Kinds::BOOL { "Boolean" } else { "Integer" });
        let kinds = inputs.iter().map(|it| (&program.names[it.var], kind(it.kind())));
        coq.apply("AsFunction", [coq.entries(kinds)])
    });
    let setting = coq.atom(if start.unset_is_zero { "UnsetZero" } else { "UnsetError" });
    let claim = [setting, coq.state(&start.state), form, coq.atom("program"), coq.atom("translation")];
    let sentences = [
        sentence("Definition program : stmt :=", coq.statement(&program.names, &program.body)),
        sentence("Definition translation : term :=", coq.term(&term)),
        sentence("Definition hints :=", hints(&coq, program, start, translation)),
        sentence("Theorem translation_is_correct :", coq.apply("correct", claim)),
    ];
    Ok([HEADER, &sentences.join("\n"), PROOF].concat())
}

/// No string has a line end in it, so each one is the printer's.
fn indented(body: &Coq<'_>, width: usize) -> String {
    body.doc.pretty(width.saturating_sub(2)).to_string().replace('\n', "\n  ")
}

fn hints<'a>(coq: &CoqWriter<'a>, program: &Program, start: &Start, translation: &Translation) -> Coq<'a> {
    let cell = |cell: &VariableCell| {
        let holds = match cell.holds {
            Kinds::INT => "Ints",
            Kinds::BOOL => "Bools",
            _ => "Either",
        };
        let presence = if cell.may_be_unset { "MayBeUnset" } else { "AlwaysSet" };
        coq.apply("Cell", [coq.atom(holds), coq.atom(presence)])
    };
    let contents = |kinds: Kinds| {
        let all = [(Kinds::INT, "Integers"), (Kinds::BOOL, "Booleans"), (Kinds::UNSET, "Nothing")];
        coq.list(all.into_iter().filter(|(kind, _)| kinds.has(*kind)).map(|(_, word)| coq.atom(word)))
    };
    let rounds = flow::after_rounds(program, start, translation.inputs.as_deref().unwrap_or_default());
    let round = |span| {
        let assigned = rounds.get(span).into_iter().flatten();
        coq.entries(assigned.map(|&(var, kinds)| (&program.names[var], contents(kinds))))
    };
    let cells = coq.entries(translation.cells.iter().map(|it| (&it.variable, cell(it))));
    let loops = coq.entries(translation.loops.iter().map(|(name, span)| (name, round(span))));
    coq.apply("Hints", [cells, loops])
}
