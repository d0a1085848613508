//! What `equiv` reports of one candidate.

use serde_json::{Value as Json, json};

use super::{comparison, json};
use crate::differential::Ending;
use crate::differential::equiv::{Candidate, Counterexample, Findings, Pair, Side};
use crate::explain::text::Paint;
use crate::lwhile::ast::Stmt;
use crate::lwhile::state;
use crate::source::render::{counted, listed, printable, shortened};
use crate::source::{Name, Source, Span};

const MOST_BRANCHES_LISTED: usize = 10;

pub struct Subject<'s> {
    pub pair: &'s Pair<'s>,
    pub findings: &'s Findings,
    /// Of the reference, and of the candidate.
    pub sources: [&'s Source; 2],
    /// The commands that run each on the counterexample.
    pub replay: Vec<String>,
}

impl Subject<'_> {
    fn unreached(&self) -> impl Iterator<Item = (&Source, Span, bool)> {
        self.findings.unreached.iter().filter_map(|&(side, span, value)| match side {
            Side::Reference => Some((self.sources[0], span, value)),
            Side::Candidate => Some((self.sources[1], span, value)),
            Side::Assumption(_) => None,
        })
    }

    pub fn as_json(&self) -> Json {
        let findings = self.findings;
        let branch = |(source, span, value): (&Source, Span, bool)| {
            let (line, column) = source.position(span.start);
            json!({"path": source.name(), "line": line, "column": column, "value": value})
        };
        let mut fields = json!({
            "status": findings.verdict().name(),
            "path": self.sources[1].name(),
            "tried": findings.tried(),
            "agreed": findings.agreed + findings.both_failed,
            "both_failed": findings.both_failed,
            "inconclusive": findings.inconclusive,
            "excluded": findings.excluded,
            "inputs": self.pair.inputs.iter().map(|(name, kind)| (&**name, kind.name())).collect::<Json>(),
            "observed": self.pair.question.observed.iter().map(|name| &**name).collect::<Json>(),
            "unreached": self.unreached().map(branch).collect::<Json>(),
        });
        if let Some(found) = &findings.counterexample {
            fields["counterexample"] = json!({
                "input": json::state(&found.input),
                "input_text": found.input_text,
                "expected": comparison::run_as_json(&found.expected, Some(self.sources[0])),
                "actual": comparison::run_as_json(&found.actual, Some(self.sources[1])),
                "replay": self.replay,
            });
        }
        fields
    }

    pub fn as_text(&self, paint: Paint) -> String {
        let verdict = comparison::verdict(self.findings.verdict(), paint);
        let indented = |lines: Vec<String>| -> String {
            lines.iter().map(|line| format!("  {}\n", printable(line))).collect()
        };
        let details = match &self.findings.counterexample {
            None => indented(self.coverage()),
            Some(found) => {
                let sides =
                    [(self.sources[0].name(), &found.expected), (self.sources[1].name(), &found.actual)];
                let replay =
                    self.replay.iter().zip(["replay:", "       "]).map(|(it, head)| format!("{head} {it}"));
                indented(vec![self.input(found)])
                    + &comparison::changes(sides, paint)
                    + &indented(self.advice(found).into_iter().chain(replay).collect())
            }
        };
        format!("{}: {verdict}\n{details}", printable(self.sources[1].name()))
    }

    fn input(&self, found: &Counterexample) -> String {
        let named = (!found.input.is_empty()).then(|| format!("with {}", state::brief(&found.input)));
        let read =
            found.input_text.as_ref().filter(|_| self.pair.reads > 0).map(|text| format!("reading `{text}`"));
        let input: Vec<String> = named.into_iter().chain(read).collect();
        match self.findings.agreed + self.findings.both_failed {
            _ if input.is_empty() => "they have no inputs, and differ:".to_owned(),
            0 => format!("they differ {}:", input.join(", ")),
            agreed => format!("they agree on {}, and differ {}:", counted(agreed, "input"), input.join(", ")),
        }
    }

    /// When all that differs is what the candidate has no thought of.
    fn advice(&self, found: &Counterexample) -> Option<String> {
        let (Ending::State(expected), Ending::State(actual)) = (&found.expected.ending, &found.actual.ending)
        else {
            return None;
        };
        let is_its_own = |name: &Name| match self.pair.candidate {
            Candidate::While(program) => {
                program.body.walk().filter_map(Stmt::target).any(|var| program.names[var] == *name)
            }
            _ => actual.contains_key(name),
        };
        let (alike, differing): (Vec<&Name>, Vec<&Name>) =
            self.pair.question.observed.iter().partition(|name| expected.get(*name) == actual.get(*name));
        let is_oversight =
            found.expected.output == found.actual.output && !differing.iter().any(|it| is_its_own(it));
        let others: Vec<&str> =
            alike.into_iter().filter(|name| is_its_own(name)).map(|name| &**name).collect();
        (is_oversight && (!others.is_empty() || !found.actual.output.is_empty())).then(|| {
            let others = if others.is_empty() { "''".to_owned() } else { others.join(",") };
            format!(
                "note: the candidate does not set {}; if that does not matter, pass `--observe {others}`",
                listed(differing)
            )
        })
    }

    fn coverage(&self) -> Vec<String> {
        let Findings { agreed, both_failed, inconclusive, excluded, .. } = *self.findings;
        let inputs = self.pair.inputs.keys().map(|name| format!("`{name}`"));
        let inputs: Vec<String> =
            inputs.chain((self.pair.reads > 0).then(|| "what is read".to_owned())).collect();
        let mut lines = vec![match (agreed, self.findings.tried()) {
            (_, 0) => "no input was found that the assumptions allow".to_owned(),
            (0, tried) => format!(
                "of {} tried, there is none on which both end without an error",
                counted(tried, "input")
            ),
            _ if inputs.is_empty() => "they have no inputs, and their one run agrees".to_owned(),
            _ => format!(
                "they agree on {} ({}); that is a test, and not a proof",
                counted(agreed + both_failed, "input"),
                shortened(&inputs.join(", "), 60)
            ),
        }];
        let counts = [
            (both_failed, "on which both fail"),
            (inconclusive, "on which one or both did not end within the fuel"),
            (excluded, "left out by an assumption"),
        ];
        let counts = counts.into_iter().filter(|(count, _)| *count > 0);
        lines.extend(counts.map(|(count, what)| format!("{} {what}", counted(count, "input"))));
        lines.push(match self.pair.question.observed.len() {
            0 => "compared: the output".to_owned(),
            _ => format!("compared: {}, and any output", listed(&self.pair.question.observed)),
        });
        lines.extend(self.unreached().take(MOST_BRANCHES_LISTED).map(|(source, span, value)| {
            let test = source.slice(span).split_whitespace().collect::<Vec<_>>().join(" ");
            let (test, line) = (shortened(&test, 60), source.line_number(span.start));
            format!("no input made `{test}` {value}, on line {line} of {}", source.name())
        }));
        let more = self.unreached().count().saturating_sub(MOST_BRANCHES_LISTED);
        lines.extend((more > 0).then(|| format!("and {more} more branches were not reached")));
        lines
    }
}
