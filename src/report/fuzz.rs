//! What `fuzz` reports.

use serde_json::{Value as Json, json};

use super::{comparison, json};
use crate::dialect::features::Features;
use crate::dialect::{Dialect, Profile};
use crate::differential::Verdict;
use crate::explain::text::Paint;
use crate::fuzz::soundness::Violation;
use crate::fuzz::statistics::Counts;
use crate::fuzz::{Evidence, FuzzSearch, Programs, Report, Rival};
use crate::marking::trials::Needs;
use crate::source::Source;
use crate::source::render::{listed, printable};

/// How to get at a counterexample again, which only the front end knows.
#[derive(Default)]
pub struct Leads {
    pub replay: String,
    pub saved: Option<String>,
}

pub fn verdict(report: &Report) -> Verdict {
    match (&report.counterexample, &report.undecided) {
        (Some(_), _) => Verdict::Disagree,
        (None, Some(_)) => Verdict::Inconclusive,
        (None, None) => Verdict::Agree,
    }
}

/// The options for a course that has another convention, or that never asked for programs like a counterexample.
pub fn advice(needs: Needs, dialect: &Dialect) -> Vec<String> {
    needs.convention.map(str::to_owned).into_iter().chain(avoidance(needs, dialect)).collect()
}

fn avoidance(Needs { features, is_beyond_the_core, .. }: Needs, dialect: &Dialect) -> Option<String> {
    // Dividing as such is no matter of convention.
    let avoided =
        if features.has(Features::NEGATIVE_DIVISION) { features - Features::DIVIDING } else { features };
    let options = avoided.names().map(|name| format!("`--avoid {name}`"));
    let core =
        (is_beyond_the_core && dialect.profile != Profile::Core).then(|| "`--profile core`".to_owned());
    let options = options.chain(core).collect::<Vec<_>>().join(" or ");
    let what = match features {
        Features::NONE => "more than a first homework has".to_owned(),
        _ => listed(features.names()),
    };
    (!options.is_empty()).then(|| format!("it needs {what}; to leave that out, pass {options}"))
}

pub fn as_json(report: &Report, search: &FuzzSearch<'_>, leads: &Leads) -> Json {
    let mut fields = json!({
        "status": verdict(report).name(),
        "seed": search.seed,
        "programs": report.programs,
        "inconclusive": report.inconclusive,
        "interrupted": report.was_interrupted,
        "outcomes": report.outcomes.0,
        "rules": report.rules.0,
    });
    if let Some(found) = &report.counterexample {
        let evidence = match &found.evidence {
            Evidence::Runs(runs) => comparison::as_json(runs, &Source::new("", &found.ours)),
            Evidence::Property(Violation { property, expected, actual }) => {
                json!({"property": property, "expected": expected, "actual": actual})
            }
        };
        let about = json!({"source": found.source, "replay": leads.replay, "saved": leads.saved, "needs": found.needs.map(|it| it.features.names().collect::<Json>())});
        fields["counterexample"] = json::merged(about, evidence);
        fields["advice"] = found.needs.iter().flat_map(|it| advice(*it, &search.dialect)).collect();
    }
    if let Some((source, runs)) = report.undecided.as_deref() {
        fields["undecided"] =
            json::merged(json!({"source": source}), comparison::as_json(runs, &Source::new("", source)));
    }
    fields
}

pub fn as_text(report: &Report, search: &FuzzSearch<'_>, leads: &Leads, paint: Paint) -> String {
    let counts = |counts: &Counts| {
        counts.0.iter().map(|(name, count)| format!("{name} {count}")).collect::<Vec<_>>().join(", ")
    };
    let which = match search.programs {
        Programs::UpToSize(size) => format!("all up to size {size}"),
        _ => format!("seed {}", search.seed),
    };
    let mut text = format!(
        "{}: {} program{} ({which}), {} inconclusive{}\n  outcomes: {}\n  rules: {}\n",
        comparison::verdict(verdict(report), paint),
        report.programs,
        if report.programs == 1 { "" } else { "s" },
        report.inconclusive,
        if report.was_interrupted { ", and then interrupted" } else { "" },
        counts(&report.outcomes),
        counts(&report.rules),
    );
    if let Some(found) = &report.counterexample {
        let shown = printable(&found.source.replace('\n', "\n  ")).into_owned();
        text += &format!("\ncounterexample, shrunk from program {}:\n\n  {shown}\n\n", found.number);
        text += &match &found.evidence {
            Evidence::Runs(runs) => comparison::details(runs, &Source::new("", &found.ours), paint),
            Evidence::Property(Violation { property, expected, actual }) => {
                printable(&format!("  {property}:\n  - {expected}\n  + {actual}\n")).into_owned()
            }
        };
        for advice in found.needs.iter().flat_map(|it| advice(*it, &search.dialect)) {
            text += &format!("\n{advice}\n");
        }
        text += &printable(&format!("\nreplay: {}\n", leads.replay));
        text.extend(leads.saved.iter().map(|path| printable(&format!("saved: {path}\n")).into_owned()));
    } else if let Some((source, runs)) = report.undecided.as_deref() {
        let shown = printable(source);
        text += &format!("\nL_While ends on this program, but the rules gave no result:\n\n  {shown}\n\n");
        text += &comparison::details(runs, &Source::new("", source), paint);
    } else if let Rival::Rules(_) = search.rival
        && let unused @ [_, ..] =
            &report.rules.0.iter().filter(|it| *it.1 == 0).map(|it| it.0).collect::<Vec<_>>()[..]
    {
        text +=
            &printable(&format!("  not tested: {}; `laws` tests the rules of a construct\n", listed(unused)));
    }
    text
}
