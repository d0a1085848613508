//! The functions that every program starts with. Unlike the builtins, their names are not reserved.

use super::value::{Graph, Value};
use crate::source::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Predefined {
    Print,
    PrintLine,
    Read,
    /// Calls a function, and catches its `fail`.
    Attempt,
}

impl Predefined {
    pub const ALL: [Predefined; 4] =
        [Predefined::Print, Predefined::PrintLine, Predefined::Read, Predefined::Attempt];

    pub fn named(name: &str) -> Option<Predefined> {
        Predefined::ALL.into_iter().find(|predefined| predefined.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Predefined::Print => "print",
            Predefined::PrintLine => "println",
            Predefined::Read => "read",
            Predefined::Attempt => "attempt",
        }
    }

    /// What `print` or `println` writes for a value.
    pub fn text_of(self, value: &Graph) -> Result<String> {
        let text = match &value.nodes[Graph::ROOT] {
            Value::Str(text) => text.to_string(),
            _ => value.show(Graph::ROOT)?,
        };
        Ok(if self == Predefined::PrintLine { text + "\n" } else { text })
    }
}
