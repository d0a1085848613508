//! What `laws` reports.

use serde_json::{Value as Json, json};
use unicode_width::UnicodeWidthStr;

use super::{comparison, json};
use crate::differential::Ending;
use crate::explain::text::Paint;
use crate::laws::{Example, Findings};
use crate::lwhile::state::braced;
use crate::rules::print::Printer;
use crate::rules::{Law, RuleSet};
use crate::source::render::{counted, listed, printable};
use crate::source::{Cause, Source};

const MOST_STATES_SHOWN: usize = 8;

pub struct Subject<'s> {
    pub rules: &'s RuleSet,
    pub law: &'s Law,
    /// Where the law stands.
    pub source: &'s Source,
    pub findings: &'s Findings,
    /// The commands that run and derive a counterexample, which only the front end knows.
    pub replay: Vec<String>,
}

fn result(ending: &Ending) -> String {
    match ending {
        Ending::State(last) => format!("ends in {}", braced(last)),
        Ending::States(states) => {
            let more = if states.len() > MOST_STATES_SHOWN { " or …" } else { "" };
            format!(
                "ends in {}{more}",
                states.iter().take(MOST_STATES_SHOWN).map(braced).collect::<Vec<_>>().join(" or ")
            )
        }
        Ending::Error(error) if *error.cause() == Cause::Endless => "never ends".to_owned(),
        Ending::Error(error) if error.kind().is_cut_short() => "has not ended within ample fuel".to_owned(),
        Ending::Error(error) => format!("is stuck: {}", error.message()),
        other => comparison::lines(other),
    }
}

fn instance(example: &Example) -> String {
    let width = example.fillers.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
    let filler = |(at, (name, term)): (usize, &(crate::source::Name, String))| {
        format!(
            "  {:5}{name}{} is {term}\n",
            if at == 0 { "when" } else { "" },
            " ".repeat(width - name.width())
        )
    };
    let side = |label: &str, at: usize| {
        format!("    {label:7}{}\n           {}\n", example.programs[at], result(&example.endings[at]))
    };
    let fillers: String = example.fillers.iter().enumerate().map(filler).collect();
    format!(
        "{fillers}  from the state {},\n{}{}",
        braced(&example.state),
        side("left:", 0),
        side("right:", 1)
    )
}

fn as_json(example: &Example) -> Json {
    let [expected, actual] = example.endings.each_ref().map(comparison::ending_as_json);
    let fillers: Json = example.fillers.iter().map(|(name, term)| (&**name, term.as_str())).collect();
    let [left, right] = &example.programs;
    json!({"left": left, "right": right, "state": json::state(&example.state), "expected": expected, "actual": actual, "placeholders": fillers})
}

impl Subject<'_> {
    fn line(&self) -> usize {
        self.source.line_number(self.law.span.start)
    }

    /// The conditions that would rule the counterexample out, if it needs one variable for two placeholders.
    fn conditions(&self) -> Option<String> {
        let aliases = &self.findings.counterexample.as_ref()?.aliases;
        (!aliases.is_empty())
            .then(|| aliases.iter().map(|[a, b]| format!("{a} ≠ {b}")).collect::<Vec<_>>().join(", "))
    }

    /// Why there is no verdict, if there is none.
    fn reason(&self) -> Option<String> {
        Some(match self.findings {
            Findings { counterexample: Some(_), .. } => return None,
            Findings { undefined, .. } if !undefined.is_empty() => {
                format!("No rule is about {}.", listed(undefined))
            }
            Findings { tried: 0, .. } if self.law.conditions.is_empty() => {
                "Every instance divides by zero, or is too slow to run.".to_owned()
            }
            Findings { tried: 0, .. } => "No instance was found that satisfies its `where`.".to_owned(),
            Findings { doubt: Some(_), .. } => {
                "One side ends here, and the other may only be slow:".to_owned()
            }
            findings if findings.has_compared() => return None,
            Findings { stuck: 0, .. } => "No instance ended, and none was shown never to end.".to_owned(),
            _ => "No instance ended: the rules get stuck on both sides.".to_owned(),
        })
    }

    pub fn as_json(&self) -> Json {
        let findings = self.findings;
        let unused: Json = findings.unused.iter().map(|name| &**name).collect();
        let mut fields = json!({"status": findings.verdict().name(), "path": self.source.name(), "line": self.line(), "tried": findings.tried, "ended": findings.ended, "unused": unused});
        if let Some(example) = &findings.counterexample {
            fields["counterexample"] =
                json::merged(as_json(example), json!({"where": self.conditions(), "replay": self.replay}));
        } else if let Some(reason) = self.reason() {
            (fields["message"], fields["undecided"]) =
                (reason.into(), json!(findings.doubt.as_ref().map(as_json)));
        }
        fields
    }

    pub fn as_text(&self, paint: Paint) -> String {
        let findings = self.findings;
        let mut text = format!("  {}\n", Printer::whole(self.rules).law(self.law));
        match (&findings.counterexample, self.reason()) {
            (Some(example), _) => {
                text += &instance(example);
                if let Some(conditions) = self.conditions() {
                    let names =
                        listed(example.aliases.iter().flatten().collect::<std::collections::BTreeSet<_>>());
                    text += &format!(
                        "  This needs {names} to be one variable. `where {conditions}` would rule it out.\n"
                    );
                }
                for (at, command) in self.replay.iter().enumerate() {
                    text += &format!("  {:8}{command}\n", if at == 0 { "replay:" } else { "" });
                }
            }
            (_, Some(reason)) => {
                text += &format!("  {reason}\n");
                if let Some(doubt) = &findings.doubt
                    && findings.undefined.is_empty()
                {
                    text += &instance(doubt);
                }
            }
            _ => {
                let (tried, ended) = (counted(findings.tried, "instance"), counted(findings.ended, ""));
                text += &format!(
                    "  No difference in {tried}, of which {} ended. This is a test, and not a proof.\n",
                    ended.trim_end_matches([' ', 's'])
                );
                if !findings.unused.is_empty() {
                    text += &format!("  No run used {}.\n", listed(&findings.unused));
                }
            }
        }
        format!(
            "{}:{}: {}\n{}",
            printable(self.source.name()),
            self.line(),
            comparison::verdict(findings.verdict(), paint),
            printable(&text)
        )
    }
}
