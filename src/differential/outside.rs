//! Compares the L_While interpreter with someone else's.

use super::comparison::{Budget, Comparison, Ending, Observed, Verdict};
use crate::lwhile::ast::Program;
use crate::lwhile::observer::Observer;
use crate::lwhile::parse::is_name;
use crate::lwhile::state::{Start, State, Value};
use crate::source::{Name, Result, syntax};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    Full,
    /// It is taken to hang once it is far slower than it has ever been.
    Hasty,
}

pub(crate) trait Interpreter: Sync {
    /// Runs exactly this text. An error means that no program can be run at all.
    fn run(&self, program: &str, expected: &Ending, patience: Patience) -> Result<Observed>;
}

/// `text` is the program as the other interpreter is to read it. One that does not end, or that prints
/// or reads, is not sent.
pub(crate) fn compare<'p>(
    program: &'p Program,
    text: &str,
    start: &Start,
    budget: &Budget,
    (other, patience): (&dyn Interpreter, Patience),
    observer: &mut impl Observer<'p>,
) -> Result<Comparison> {
    let expected = Observed::interpreting(program, start, &budget.limits, observer);
    if expected.ending.is_cut_short() || program.prints() || program.reads() {
        return Ok(Comparison {
            verdict: Verdict::Inconclusive,
            evaluators: vec!["while"],
            ..Comparison::of(expected.clone(), expected, "command")
        });
    }
    let initial: String = start.state.iter().map(|(name, value)| format!("{name} := {value}; ")).collect();
    let actual = other.run(&(initial + text), &expected.ending, patience)?;
    Ok(Comparison::of(expected, actual, "command"))
}

/// Reads `x = 1` lines, `{x → 1, y → 2}` or a JSON object.
pub(crate) fn parse_state(output: &str) -> Option<State> {
    let output = output.trim_start_matches('\u{FEFF}').trim();
    if let Ok(json @ serde_json::Value::Object(object)) = &serde_json::from_str(output) {
        // Of a key that stands twice, only one is left.
        if keys_in(output) != keys_in(&json.to_string()) {
            return None;
        }
        return from_json(object).or_else(|| from_json(object.get("state")?.as_object()?));
    }
    let braced = output.strip_prefix('{').and_then(|inner| inner.strip_suffix('}'));
    let (entries, separator, arrows): (_, _, &[&str]) = match braced {
        Some(inner) => (inner, ',', &["→", "->", "↦"]),
        None => (output, '\n', &["="]),
    };
    let entries = entries.split(separator).filter(|entry| !entry.trim().is_empty());
    collect(entries.map(|entry| {
        let (name, value) = arrows.iter().find_map(|arrow| entry.split_once(arrow))?;
        binding(name.trim(), value.trim())
    }))
}

/// Each colon of JSON that is not in a string follows a key.
fn keys_in(json: &str) -> usize {
    let unescaped = json.replace("\\\\", "").replace("\\\"", "");
    unescaped.split('"').step_by(2).map(|outside| outside.matches(':').count()).sum()
}

fn from_json(object: &serde_json::Map<String, serde_json::Value>) -> Option<State> {
    collect(object.iter().map(|(name, value)| binding(name, &value.to_string())))
}

/// `True` and `False` are how several languages print their booleans.
fn binding(name: &str, value: &str) -> Option<(Name, Value)> {
    Some((syntax::normalized(name), Value::parse(&value.to_ascii_lowercase())?)).filter(|_| is_name(name))
}

/// A variable that stands twice makes no state.
fn collect(mut bindings: impl Iterator<Item = Option<(Name, Value)>>) -> Option<State> {
    bindings.try_fold(State::new(), |mut state, binding| {
        let (name, value) = binding?;
        state.insert(name, value).is_none().then_some(state)
    })
}

#[cfg(test)]
mod tests {
    use super::parse_state;
    use crate::lwhile::state::lines;

    #[test]
    fn reads_every_form_of_state() {
        for output in [
            "x = -18446744073709551616\r\nb=True\n",
            "{x → -18446744073709551616, b → true}",
            "{ b->true,\n x ↦ -18446744073709551616 }",
            r#"{"x": -18446744073709551616, "b": true}"#,
            r#"{"status": "ok", "state": {"x": -18446744073709551616, "b": true}}"#,
        ] {
            assert_eq!(lines(&parse_state(output).unwrap()), "b = true\nx = -18446744073709551616\n");
        }
        assert_eq!(parse_state("").unwrap().len() + parse_state("{}\n").unwrap().len(), 0);
    }

    #[test]
    fn refuses_what_is_no_state() {
        for output in [
            "hello",
            "x = 1.5",
            "x = 1\nx = 2",
            "{x → 1",
            r#"{"x": "1"}"#,
            "[1]",
            "x y = 1",
            r#"{"x": 9, "\u0078": 1}"#,
            r#"{"state": {"x": 9, "x": 1}}"#,
        ] {
            assert!(parse_state(output).is_none(), "{output}");
        }
    }
}
