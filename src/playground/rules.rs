//! The rules that are chosen, and laws.

use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::Request;
use super::show::SLIDE;
use crate::Language;
use crate::explain::latex;
use crate::explain::text::Paint;
use crate::laws::{self, Example};
use crate::report::laws::Subject;
use crate::rules::{Arrow, BUILT_IN, RuleSet, SharedRules, l_while, parse, print};
use crate::source::Result;

pub(super) fn built_in() -> Json {
    let describe = |set: Rc<RuleSet>| json!({"name": set.name(), "text": print::file(&set)});
    BUILT_IN.iter().filter_map(|set| RuleSet::built_in(set.0)).map(describe).collect()
}

impl Request {
    /// The page keeps the choice while the program is in another language.
    pub(super) fn chosen_rules(&self) -> Result<Option<SharedRules>> {
        match self.text("ruleSet") {
            name if name.is_empty() || self.language("language") != Language::While => Ok(None),
            name if let Some(set) = SharedRules::built_in(name) => Ok(Some(set)),
            _ => Ok(Some(SharedRules(self.source("rules")?))),
        }
    }

    /// `big-step`, if none are chosen.
    pub(super) fn rules(&self) -> Result<Rc<RuleSet>> {
        self.chosen_rules()?.map_or(Ok(RuleSet::big_step()), |it| it.get())
    }
}

pub(super) fn latex(request: &Request) -> Result<Json> {
    Ok(json!({"text": latex::rules(&*request.rules()?, SLIDE)}))
}

pub(super) fn law(request: &Request) -> Result<Json> {
    let (rules, source) = (request.rules()?, request.source("law")?);
    let (law, _) = parse::lone_law(&rules, &source)?;
    let limits = request.options_for(Language::While).limits;
    let findings = laws::test(&rules, &law, (None, 1), &limits).map_err(|error| error.within(&source))?;
    let subject =
        Subject { rules: &rules, law: &law, source: &source, findings: &findings, replay: Vec::new() };
    // Step runs L_While itself, so a side that has a construct is shown by its rules.
    let side = |example: &Example, program: &String| {
        let is_plain =
            rules.keeps_l_while && l_while::read(&rules, program).is_ok_and(|it| !it.has_a_construct());
        let by_rules = if rules.arrow == Arrow::Big { "derivation" } else { "trace" };
        let tab = if is_plain { "step" } else { by_rules };
        let settings: String =
            example.state.iter().map(|(name, value)| format!("{name} := {value};\n")).collect();
        json!({"program": format!("{settings}{program}\n"), "tab": tab})
    };
    let examples = findings.counterexample.iter();
    let sides: Json = examples.flat_map(|it| it.programs.iter().map(|program| side(it, program))).collect();
    Ok(json!({"status": findings.verdict().name(), "text": subject.as_text(Paint(true)), "sides": sides}))
}
