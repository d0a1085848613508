//! Values and states of L_While.

use std::collections::BTreeMap;
use std::fmt;

use super::words::KEYWORDS;
use crate::int::Int;
use crate::source::console::Console;
use crate::source::{Name, hints};

pub(crate) const EXPECTED_INTEGER: &str = "expected an integer, found a boolean";
pub(crate) const EXPECTED_BOOLEAN: &str = "expected a boolean, found an integer";
pub(crate) const CANNOT_COMPARE: &str = "cannot compare an integer with a boolean";
/// Follows the name of the variable, which stands between backquotes.
pub(crate) const READ_TOO_EARLY: &str = "` is read before it is assigned";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Value {
    Int(Int),
    Bool(bool),
}

impl Value {
    pub fn parse(text: &str) -> Option<Value> {
        let number = || Int::parse(&text.replace('−', "-")).map(Value::Int);
        text.parse().ok().map(Value::Bool).or_else(number)
    }

    /// Short enough for a message.
    pub fn brief(&self) -> String {
        match self {
            Value::Int(int) => int.brief(),
            Value::Bool(truth) => truth.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(int) => int.fmt(formatter),
            Value::Bool(truth) => truth.fmt(formatter),
        }
    }
}

/// The variables that are set, sorted by code point.
pub(crate) type State = BTreeMap<Name, Value>;

/// One `x = 1` line a variable.
pub(crate) fn lines(state: &State) -> String {
    state.iter().map(|(name, value)| format!("{name} = {value}\n")).collect()
}

/// On one line, and short enough for a message.
pub(crate) fn brief(state: &State) -> String {
    const MOST_SHOWN: usize = 20;
    let shown = state.iter().take(MOST_SHOWN).map(|(name, value)| format!("{name} = {}", value.brief()));
    let shown: Vec<String> = shown.chain((state.len() > MOST_SHOWN).then(|| "...".to_owned())).collect();
    if shown.is_empty() { "(no variable is set)".to_owned() } else { shown.join(", ") }
}

/// How a run begins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    pub state: State,
    pub unset_is_zero: bool,
    pub console: Console,
}

impl Start {
    pub fn on(&self, console: Console) -> Start {
        Start { console, ..self.clone() }
    }
}

/// How to write what someone means who reads a variable of this name and never assigns it.
pub(crate) fn meant_by(name: &str) -> Option<String> {
    Some(match name {
        "tt" => "write `true`".to_owned(),
        "ff" => "write `false`".to_owned(),
        "read" | "input" => format!("to take a number from the input, write `x := {name}()` or `{name} x`"),
        _ => format!("keywords are lower case: write `{}`", hints::miscased_keyword(name, &KEYWORDS)?),
    })
}

pub(crate) fn respelling<'n>(name: &str, assigned: impl Iterator<Item = &'n str>) -> Option<String> {
    meant_by(name).or_else(|| hints::did_you_mean(name, assigned))
}

pub(super) fn advice_on_unset<'n>(name: &str, assigned: impl Iterator<Item = &'n str>) -> String {
    respelling(name, assigned).unwrap_or_else(|| {
        format!("assign it first, or pass `--set {name}=0`; `--unset zero` reads unset variables as 0")
    })
}

/// As `{x ↦ 1}`.
pub(crate) fn braced(state: &State) -> String {
    let entries: Vec<String> = state.iter().map(|(name, value)| format!("{name} ↦ {value}")).collect();
    format!("{{{}}}", entries.join(", "))
}

/// One state as `run` prints it, or else each on a line.
pub(crate) fn several(states: &[State]) -> String {
    if let [only] = states {
        return lines(only);
    }
    let each: String = states.iter().map(|last| braced(last) + "\n").collect();
    format!("{}:\n{each}", crate::source::render::counted(states.len() as u64, "final state"))
}
