//! The part of L_While that another interpreter is expected to have, and how it is written.

pub(crate) mod features;

use self::features::Features;
use crate::lwhile::ast::{Program, StmtKind};
use crate::lwhile::print::{Explicit, Printer, Spelling};
use crate::lwhile::state::Start;
use crate::source::limits::Limits;
use crate::source::render::listed;

/// It gives the features to begin with, and settles what no feature names: odd names, empty blocks, and
/// whether `not` may stand before a bare comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Profile {
    #[default]
    Full,
    /// What a first homework interpreter has.
    Core,
    /// Also what other courses write. It is for testing our own translation.
    Courses,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub profile: Profile,
    pub spelling: Spelling,
    pub features: Features,
}

impl Default for Dialect {
    fn default() -> Dialect {
        Dialect::of(Profile::Full)
    }
}

impl Dialect {
    pub fn of(profile: Profile) -> Dialect {
        let features = if profile == Profile::Core { Features::OF_THE_CORE } else { Features::ALL };
        Dialect { profile, spelling: Spelling::Ascii, features }
    }

    pub fn adjusted(self, allowed: Features, avoided: Features) -> Dialect {
        let mut features = self.features | allowed;
        if features.has(Features::NEGATIVE_DIVISION) && !features.has(Features::DIVIDING) {
            features |= Features::DIVIDING;
        }
        let features = features - avoided;
        let idle =
            if features.has(Features::DIVIDING) { Features::NONE } else { Features::NEGATIVE_DIVISION };
        self.with(features - idle)
    }

    pub(crate) fn with(self, features: Features) -> Dialect {
        Dialect { features, ..self }
    }

    pub fn print(self, program: &Program) -> String {
        let explicit = Explicit {
            not: self.profile == Profile::Core,
            operands: !self.features.has(Features::PRECEDENCE),
            bodies: !self.features.has(Features::BARE_BODIES),
        };
        let style = (self.profile == Profile::Courses).then_some(program.style);
        let text = Printer { names: &program.names, spelling: self.spelling, explicit, style }
            .statement(&program.body);
        if self.features.has(Features::TIGHT_SPACING) { text } else { spaced(&text) }
    }

    /// The assignments that set up the first state, to go before a program.
    pub fn prelude(self, start: &Start) -> String {
        let gap = if self.features.has(Features::TIGHT_SPACING) { "" } else { " " };
        start.state.iter().map(|(name, value)| format!("{name} := {value}{gap}; ")).collect()
    }

    /// The line that another interpreter gets for a program that is printed as `text`.
    pub fn sent(self, start: &Start, text: &str) -> String {
        format!("{}{text}\n", self.prelude(start))
    }

    /// The features of layout that show when this program is printed.
    pub(crate) fn layout_of(self, program: &Program) -> Features {
        let text = self.print(program);
        let shown = (self.features & Features::OF_LAYOUT)
            .each()
            .filter(|it| self.with(self.features - *it).print(program) != text);
        shown.fold(Features::NONE, |all, one| all | one)
    }

    /// Why a program is outside the profile, in its text or in what it does, if it is.
    pub fn objection(self, program: &Program, start: &Start, limits: &Limits) -> Option<String> {
        let is_core = self.profile == Profile::Core;
        if !is_core && Features::ALL.is_within(self.features | Features::OF_LAYOUT) {
            return None;
        }
        let is_foreign = |kind: &StmtKind| match kind {
            StmtKind::Block(statements) => statements.is_empty(),
            kind => matches!(kind, StmtKind::Print(_) | StmtKind::Read(_) | StmtKind::Claim(..)),
        };
        if is_core && program.body.walk().any(|stmt| is_foreign(&stmt.kind)) {
            return Some("it uses a form that the profile lacks".to_owned());
        }
        match features::used_by(program, start, limits) {
            None => Some("it does not end within the fuel".to_owned()),
            Some(used) if used.is_within(self.features) => None,
            Some(used) => Some(format!("it uses {}", listed((used - self.features).names()))),
        }
    }

    pub(crate) fn admits(self, program: &Program, start: &Start, limits: &Limits) -> bool {
        self.objection(program, start, limits).is_none()
    }
}

/// With a space between any two tokens. A minus sign stays on its literal.
fn spaced(text: &str) -> String {
    let mut spaced = String::new();
    for (at, c) in text.char_indices() {
        let is_on_a_literal = c == '-' && text[at + 1..].starts_with(|next: char| next.is_ascii_digit());
        match c {
            '(' | ')' | ';' | '¬' | '-' if !is_on_a_literal => spaced.extend([' ', c, ' ']),
            _ => spaced.push(c),
        }
    }
    spaced.replace("..", " .. ").split_whitespace().collect::<Vec<_>>().join(" ")
}
