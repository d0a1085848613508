//! The functions with which a translation makes L_While's run-time checks.

use std::sync::LazyLock;

use crate::lref::ast::{Expr as Term, Function};
use crate::lref::build::{self, FreshNames};
use crate::lwhile::flow::Kinds;
use crate::lwhile::state::{CANNOT_COMPARE, EXPECTED_BOOLEAN, EXPECTED_INTEGER, READ_TOO_EARLY};
use crate::source::Name;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Helper {
    /// Reads a variable that is surely assigned here, though not everywhere.
    Get(Kinds),
    /// Reads a variable that may be unset here.
    Read(Kinds),
    /// The same, under `--unset zero`.
    OrZero(Kinds),
    AsInt,
    AsBool,
    Equal,
    /// Takes a value of either kind out of its `left` or `right`, for printing.
    Untagged,
}

static DEFINITIONS: LazyLock<Vec<(Helper, String, LazyDefinition)>> = LazyLock::new(definitions);

/// Parsed on first use, as most programs need few helpers or none.
type LazyDefinition = LazyLock<Function, Box<dyn Fn() -> Function + Send + Sync>>;

fn definitions() -> Vec<(Helper, String, LazyDefinition)> {
    let mut texts = Vec::new();
    for (kinds, word, value, zero) in [
        (Kinds::INT, "int", "int", Some("0")),
        (Kinds::BOOL, "bool", "bool", None),
        (Kinds::BOTH, "either", "(int + bool)", Some("left(0)")),
    ] {
        let unwrap = |extra: &str, unset: &str| {
            format!("(v: {value} + unit{extra}): {value} = case v of {{ left(x) => x; right(_) => {unset} }}")
        };
        let too_early = format!("fail(concat(\"`\", concat(name, \"{READ_TOO_EARLY}\")))");
        texts.push((Helper::Get(kinds), format!("get_{word}"), unwrap("", "fail(\"cannot happen\")")));
        texts.push((Helper::Read(kinds), format!("read_{word}"), unwrap(", name: str", &too_early)));
        texts.extend(zero.map(|zero| (Helper::OrZero(kinds), format!("{word}_or_zero"), unwrap("", zero))));
    }
    let case = |on: &str, left: &str, right: &str| format!("case {on} of {{ left{left}; right{right} }}");
    let fails = |message: &str| format!("(_) => fail(\"{message}\")");
    let as_int = case("v", "(n) => n", &fails(EXPECTED_INTEGER));
    let as_bool = case("v", &fails(EXPECTED_BOOLEAN), "(b) => b");
    let equal = case(
        "v",
        &format!("(m) => {}", case("w", "(n) => m == n", &fails(CANNOT_COMPARE))),
        &format!("(a) => {}", case("w", &fails(CANNOT_COMPARE), "(b) => a == b")),
    );
    texts.push((Helper::AsInt, "as_int".to_owned(), format!("(v: int + bool): int = {as_int}")));
    texts.push((Helper::AsBool, "as_bool".to_owned(), format!("(v: int + bool): bool = {as_bool}")));
    texts.push((
        Helper::Equal,
        "equal".to_owned(),
        format!("(v: int + bool, w: int + bool): bool = {equal}"),
    ));
    let untagged = case("v", "(n) => n", "(b) => b");
    texts.push((Helper::Untagged, "untagged".to_owned(), format!("(v: int + bool): any = {untagged}")));
    let lazily = |text: String| -> LazyDefinition { LazyLock::new(Box::new(move || build::helper(&text))) };
    texts.into_iter().map(|(helper, name, text)| (helper, name, lazily(text))).collect()
}

/// The helpers that one translation uses, each by its place in `DEFINITIONS`.
#[derive(Default)]
pub(super) struct Helpers {
    used: std::collections::BTreeMap<usize, Name>,
}

impl Helpers {
    pub fn name(&mut self, helper: Helper, names: &mut FreshNames) -> Name {
        let index =
            DEFINITIONS.iter().position(|(defined, ..)| *defined == helper).expect("every helper is defined");
        self.used.entry(index).or_insert_with(|| names.fresh(&DEFINITIONS[index].1)).clone()
    }

    pub fn defined_in(&self, program: Term) -> Term {
        self.used.iter().rfold(program, |program, (index, name)| {
            build::with_helper(name, &DEFINITIONS[*index].2, program)
        })
    }
}
