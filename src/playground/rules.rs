//! The same requests, when a set of rules is chosen.

use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::show::{self, SLIDE};
use super::{Request, run};
use crate::explain::derive::{Derivation, Extent};
use crate::explain::page::{self, EXTENT};
use crate::explain::text::Paint;
use crate::explain::{latex, text};
use crate::laws::{self, Example};
use crate::lwhile::flow::Kinds;
use crate::program::ByRules;
use crate::report::laws::Subject;
use crate::report::{self, comparison};
use crate::rules::term::{Form, Term};
use crate::rules::{Arrow, BUILT_IN, RuleSet, l_while, parse, print};
use crate::source::render::shortened;
use crate::source::{Error, Name, Result};
use crate::{Language, Options};

/// The page's fuel is in rounds of a loop.
const JUDGEMENTS_FOR_A_ROUND: u64 = 2;
const MOST_INPUTS: usize = 100;

pub(super) fn built_in() -> Json {
    let describe = |set: Rc<RuleSet>| json!({"name": set.name(), "text": print::file(&set)});
    BUILT_IN.iter().filter_map(|set| RuleSet::built_in(set.0)).map(describe).collect()
}

impl Request {
    pub(super) fn is_by_rules(&self) -> bool {
        self.language("language") == Language::While && !self.text("ruleSet").is_empty()
    }

    /// `big-step`, if none are chosen.
    pub(super) fn rules(&self) -> Result<Rc<RuleSet>> {
        let name = Some(self.text("ruleSet")).filter(|_| self.is_by_rules()).unwrap_or(BUILT_IN[0].0);
        RuleSet::built_in(name).map_or_else(|| parse::file(&self.source("rules")?).map(Rc::new), Ok)
    }

    pub(super) fn has_a_construct(&self) -> bool {
        let read = |rules: Rc<RuleSet>| Ok(ByRules::read(&rules, self.source("program")?)?.term);
        self.is_by_rules() && self.rules().and_then(read).is_ok_and(|term| term.has_a_construct())
    }

    pub(super) fn by_rules<'r>(&self, rules: &'r RuleSet) -> Result<(ByRules<'r>, Vec<(Name, Kinds)>)> {
        let program = ByRules::read(rules, self.source("program")?)?;
        let inputs = self.program().map_or_else(|_| first_read(&program.term), |plain| run::inputs(&plain));
        Ok((program, inputs))
    }
}

/// Flow analysis knows no construct. So the inputs are taken to be the variables that the text reads before it assigns them.
fn first_read(program: &Term) -> Vec<(Name, Kinds)> {
    let (mut pending, mut met, mut inputs) = (vec![(program, false)], Vec::<&Name>::new(), Vec::new());
    while let Some((term, is_assigned)) = pending.pop().filter(|_| met.len() < MOST_INPUTS) {
        match (term, term.parts()) {
            (Term::Variable(it), _) if !met.contains(&&it.name) => {
                met.push(&it.name);
                inputs.extend((!is_assigned).then(|| (it.name.clone(), Kinds::INT)));
            }
            (_, [target @ Term::Variable(_), value, rest @ ..])
                if matches!(term.form(), Some(Form::Assign | Form::For | Form::Own(_))) =>
            {
                pending.extend(
                    rest.iter().rev().map(|part| (part, false)).chain([(target, true), (value, false)]),
                );
            }
            (_, parts) => pending.extend(parts.iter().rev().map(|part| (part, false))),
        }
    }
    inputs
}

pub(super) fn answer(request: &Request) -> Result<Json> {
    let rules = request.rules()?;
    if (request.text("action"), request.text("of")) == ("latex", "rules") {
        return Ok(json!({"text": latex::rules(&rules, SLIDE)}));
    }
    let (program, inputs) = request.by_rules(&rules)?;
    let options = request.options(Language::While, &inputs);
    if request.text("action") == "run" {
        let mut answer = json!({"inputs": run::listed(&inputs), "reads": false});
        if let Err(error) = options.and_then(|options| fill_in(&program, options, request, &mut answer)) {
            answer["problem"] = run::problem(&error);
        }
        return Ok(answer);
    }
    let options = options?;
    let trace = |detail, sink: &mut dyn FnMut(_) -> _| {
        if rules.arrow == Arrow::Big {
            return Err(Error::usage("a trace needs small steps, and these rules have big ones").help(
                "Derivation shows the tree of a big step; the menu of rules has sets with small ones",
            ));
        }
        program.trace(&options, detail, sink)
    };
    Ok(match (request.text("action"), request.text("of")) {
        ("trace", _) => {
            let (text, error) =
                show::written(&mut text::Trace::new(request.screen(), &program.source), trace);
            json!({"text": text, "problem": error.as_ref().map(run::problem)})
        }
        ("latex", "trace") => {
            json!({"text": show::written(&mut latex::Trace::new(SLIDE, Some(rules.keywords())), trace).0})
        }
        ("latex", _) => {
            json!({"text": latex::derivation(&mut derivation(&program, &options, request)?, SLIDE)})
        }
        _ => match derivation(&program, &options, request) {
            Ok(tree) => json!({"tree": page::tree("", tree), "hasSmallSteps": rules.arrow == Arrow::Small}),
            Err(error) => {
                json!({"problem": run::problem(&error), "hasSmallSteps": rules.arrow == Arrow::Small})
            }
        },
    })
}

fn derivation(program: &ByRules<'_>, options: &Options, request: &Request) -> Result<Derivation> {
    let step = (program.rules.arrow == Arrow::Small).then(|| request.0["step"].as_u64().unwrap_or(0).max(1));
    Ok(program
        .derivation(
            options,
            step,
            Extent { opens_expressions: request.text("tree") == "expressions", ..EXTENT },
        )?
        .0)
}

fn fill_in(program: &ByRules<'_>, options: Options, request: &Request, answer: &mut Json) -> Result<()> {
    let fuel = request.0["fuel"].as_u64().unwrap_or(u64::MAX).saturating_mul(JUDGEMENTS_FOR_A_ROUND);
    let run = program.run(&Options { limits: options.limits.bounded_by_default(fuel), ..options.clone() });
    let text = run.as_ref().map_or_else(
        |error| format!("error[{}]: {}", error.kind().name(), error.message()),
        |it| report::program::states(&it.states),
    );
    answer["text"] = shortened(&text, run::LONGEST_RESULT).into();
    let is_decided = run
        .as_ref()
        .err()
        .is_none_or(|error| !error.kind().is_cut_short() || *error.cause() == crate::source::Cause::Endless);
    if is_decided
        && !program.term.has_a_construct()
        && let Ok(runs) =
            program.comparison(&Options { limits: options.limits.bounded_by_default(fuel), ..options })
    {
        answer["comparison"] = json!({"verdict": runs.verdict.name(), "details": comparison::details(&runs, &program.source, Paint(true))});
    }
    run.map(drop)
}

pub(super) fn law(request: &Request) -> Result<Json> {
    let (rules, source) = (request.rules()?, request.source("law")?);
    let law = parse::lone_law(&rules, &source)?;
    let limits = request.options_for(Language::While).limits;
    let findings = laws::test(&rules, &law, (None, 1), &limits).map_err(|error| error.within(&source))?;
    let subject =
        Subject { rules: &rules, law: &law, source: &source, findings: &findings, replay: Vec::new() };
    // Step runs L_While itself, so a side that has a construct is shown by its rules.
    let side = |(example, program): (&Example, &String)| {
        let is_plain =
            rules.keeps_l_while && l_while::read(&rules, program).is_ok_and(|it| !it.has_a_construct());
        let tab = if is_plain {
            "step"
        } else if rules.arrow == Arrow::Big {
            "derivation"
        } else {
            "trace"
        };
        let settings: String =
            example.state.iter().map(|(name, value)| format!("{name} := {value};\n")).collect();
        json!({"program": format!("{settings}{program}\n"), "tab": tab})
    };
    let sides: Json = findings
        .counterexample
        .iter()
        .flat_map(|it| it.programs.iter().map(move |program| (it, program)))
        .map(side)
        .collect();
    Ok(json!({"status": findings.verdict().name(), "text": subject.as_text(Paint(true)), "sides": sides}))
}
