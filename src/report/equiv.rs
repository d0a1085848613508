//! What `equiv` reports of one candidate.

use serde_json::{Value as Json, json};

use super::{comparison, json};
use crate::differential::Ending;
use crate::equiv::{Candidate, Counterexample, EquivFindings, Pair, Side, TriedInput};
use crate::explain::text::Paint;
use crate::lwhile::state;
use crate::source::render::{counted, listed, printable, shortened};
use crate::source::{Cause, Name, Source, Span, hints};

const MOST_LISTED: usize = 10;

pub struct EquivReport<'s> {
    pub pair: &'s Pair<'s>,
    pub findings: &'s EquivFindings,
    /// Of the reference, and of the candidate.
    pub sources: [&'s Source; 2],
    /// The commands that run each on the counterexample.
    pub replay: Vec<String>,
}

impl EquivReport<'_> {
    fn unreached(&self) -> impl Iterator<Item = (&Source, Span, bool)> {
        let of_programs = self.findings.unreached.iter().filter(|it| !matches!(it.0, Side::Assumption(_)));
        of_programs.map(|&(side, span, value)| (self.source(side), span, value))
    }

    fn source(&self, side: Side) -> &Source {
        self.sources[usize::from(side == Side::Candidate)]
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
            "observed": self.pair.observed.iter().map(|name| &**name).collect::<Json>(),
            "ignored": self.pair.ignored.iter().map(|name| &**name).collect::<Json>(),
            "slow": findings.slow,
            "unreached": self.unreached().map(branch).collect::<Json>(),
        });
        if let Some(found) = &findings.counterexample {
            fields["counterexample"] = json!({
                "input": json::state(&found.input.state),
                "input_text": found.input.text,
                "expected": comparison::run_as_json(&found.expected, Some(self.sources[0])),
                "actual": comparison::run_as_json(&found.actual, Some(self.sources[1])),
                "replay": self.replay,
            });
            fields["notes"] = json!(self.notes(found));
        } else if let Some((side, input)) = &findings.undecided {
            let path = self.source(*side).name();
            fields["undecided"] =
                json!({"input": json::state(&input.state), "input_text": input.text, "path": path});
        }
        fields
    }

    pub fn as_text(&self, paint: Paint) -> String {
        let verdict = comparison::verdict(self.findings.verdict(), paint);
        let mut text = format!("{}: {verdict}\n", printable(self.sources[1].name()));
        let line = |line: &String| format!("  {}\n", printable(line));
        let Some(found) = &self.findings.counterexample else {
            return text + &self.coverage().iter().map(line).collect::<String>();
        };
        let [reference, candidate] = self.sources.map(Source::name);
        text += &line(&self.headline(found));
        text += &comparison::changes([(reference, &found.expected), (candidate, &found.actual)], paint);
        text.extend(self.notes(found).iter().map(|note| line(&format!("note: {note}"))));
        for (head, command) in ["replay:", "       "].iter().zip(&self.replay) {
            text += &line(&format!("{head} {command}"));
        }
        text
    }

    /// Empty if the programs have no inputs.
    fn input(&self, input: &TriedInput) -> String {
        let named = (!input.state.is_empty()).then(|| format!(" with {}", state::brief(&input.state)));
        let read = input.text.as_ref().filter(|it| !it.is_empty() && self.pair.question.input_text.is_none());
        let read = read.map(|text| format!(" reading `{}`", shortened(text, 100)));
        named.into_iter().chain(read).collect::<Vec<_>>().join(",")
    }

    fn headline(&self, found: &Counterexample) -> String {
        match (self.input(&found.input), self.findings.agreed + self.findings.both_failed) {
            (input, _) if input.is_empty() => "they have no inputs, and differ:".to_owned(),
            (input, 0) => format!("they differ{input}:"),
            (input, agreed) => format!("they agree on {}, and differ{input}:", counted(agreed, "input")),
        }
    }

    fn notes(&self, found: &Counterexample) -> Vec<String> {
        let runs = [(self.sources[0], &found.expected), (self.sources[1], &found.actual)];
        let unending = runs.into_iter().filter_map(|(source, run)| match &run.ending {
            Ending::Error(error) if *error.cause() == Cause::Endless => {
                let line = source.line_number(error.span().start);
                Some(format!("on line {line} of {}, {}", source.name(), error.message()))
            }
            ending if ending.is_cut_short() && found.expected.prints_like(&found.actual) => Some(format!(
                "{} is taken to be endless here: it outlasts ample fuel, and needs many rounds on no smaller input",
                source.name()
            )),
            _ => None,
        });
        unending.chain(self.forgotten()).chain(self.advice(found)).collect()
    }

    /// Of the candidate's extra inputs, those that it may have meant to set, or to spell otherwise.
    fn forgotten(&self) -> Vec<String> {
        let Candidate::While(candidate) = self.pair.candidate else { return Vec::new() };
        let reference = self.pair.question.reference;
        let note = |name: &Name| {
            let others = reference.names.iter().chain(&candidate.names).filter(|it| *it != name);
            let advice = match reference.assigns(name) || candidate.assigns(name) {
                true => "did you forget to set it first?".to_owned(),
                false => hints::did_you_mean(name, others.map(|it| &**it))?,
            };
            Some(format!(
                "only the candidate may read `{name}` before it assigns it, which makes it an input; {advice}"
            ))
        };
        self.pair.extra_inputs.iter().filter_map(note).take(MOST_LISTED).collect()
    }

    /// When all that differs is what the candidate has no thought of.
    fn advice(&self, found: &Counterexample) -> Option<String> {
        let (Ending::State(expected), Ending::State(actual)) = (&found.expected.ending, &found.actual.ending)
        else {
            return None;
        };
        let is_its_own = |name: &Name| match self.pair.candidate {
            Candidate::While(program) => program.assigns(name),
            _ => actual.contains_key(name),
        };
        let (alike, differing): (Vec<&Name>, Vec<&Name>) =
            self.pair.observed.iter().partition(|name| expected.get(*name) == actual.get(*name));
        let is_oversight =
            found.expected.output == found.actual.output && !differing.iter().any(|it| is_its_own(it));
        let others: Vec<&str> =
            alike.into_iter().filter(|name| is_its_own(name)).map(|name| &**name).collect();
        if !is_oversight || others.is_empty() && found.actual.output.is_empty() {
            return None;
        }
        let (unset, others) = (listed(differing), if others.is_empty() { "''" } else { &others.join(",") });
        Some(format!(
            "the candidate does not set {unset}; if that does not matter, pass `--observe {others}`"
        ))
    }

    fn coverage(&self) -> Vec<String> {
        let EquivFindings { agreed, both_failed, inconclusive, slow, excluded, has_compared, .. } =
            *self.findings;
        let inputs = self.pair.inputs.keys().map(|name| format!("`{name}`"));
        let inputs: Vec<String> =
            inputs.chain((self.pair.reads > 0).then(|| "what is read".to_owned())).collect();
        let mut lines = vec![match (agreed, self.findings.tried()) {
            (_, 0) => "no input was found that the assumptions allow".to_owned(),
            _ if let Some((side, input)) = &self.findings.undecided => format!(
                "{} did not end{}, and may be endless there or only slow; `--fuel` gives it more rounds",
                self.source(*side).name(),
                self.input(input)
            ),
            (0, tried) => format!(
                "of {} tried, there is none on which both end without an error",
                counted(tried, "input")
            ),
            _ if !has_compared => {
                "there is nothing to compare: no variable is observed, and nothing is printed".to_owned()
            }
            _ if inputs.is_empty() => "they have no inputs, and their one run agrees".to_owned(),
            _ => format!(
                "they agree on {} ({}); that is a test, and not a proof",
                counted(agreed + both_failed, "input"),
                shortened(&inputs.join(", "), 60)
            ),
        }];
        let counts = [
            (if self.findings.undecided.is_some() { agreed } else { 0 }, "on which they agree"),
            (both_failed, "on which both fail"),
            (slow, "not counted, on which one is too slow"),
            (inconclusive - slow, "not counted, on which one or both did not end"),
            (excluded, "left out by an assumption"),
        ];
        let counts = counts.into_iter().filter(|(count, _)| *count > 0);
        lines.extend(counts.map(|(count, what)| format!("{} {what}", counted(count, "input"))));
        if has_compared && self.pair.observed.is_empty() {
            lines.push("compared: the output".to_owned());
        } else if has_compared {
            lines.push(format!("compared: {}, and any output", listed(&self.pair.observed)));
        }
        if !self.pair.ignored.is_empty() {
            let ignored = listed(&self.pair.ignored);
            lines.push(format!("ignored: {ignored}; `--whole-state` compares every variable"));
        }
        lines.extend(self.unreached().take(MOST_LISTED).map(|(source, span, value)| {
            let test = source.slice(span).split_whitespace().collect::<Vec<_>>().join(" ");
            let (test, line) = (shortened(&test, 60), source.line_number(span.start));
            format!("no input made `{test}` {value}, on line {line} of {}", source.name())
        }));
        let more = self.unreached().count().saturating_sub(MOST_LISTED);
        if more > 0 {
            lines.push(format!("and {more} more branches were not reached"));
        }
        lines
    }
}
