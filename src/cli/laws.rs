//! `laws`.

use std::path::Path;
use std::rc::Rc;

use serde_json::json;

use super::files::{self, Origin};
use super::terminal::{Tally, Terminal};
use super::{args, rules};
use crate::laws::{self, Example};
use crate::report::laws::Subject;
use crate::rules::{Arrow, BUILT_IN, Law, RuleSet, parse};
use crate::source::limits::Limits;
use crate::source::{Error, Result, Source};

/// Some laws, with the rules that they are about.
struct Claims {
    rules: Rc<RuleSet>,
    /// How `--rules` names those.
    argument: String,
    source: Source,
    laws: Vec<Law>,
}

fn claims(origin: &Origin<'_>, args: &args::Laws) -> Result<Claims> {
    let source = origin.source()?;
    if let Origin::Path(path) = origin {
        let rules = Rc::new(parse::file(&source)?);
        if rules.laws.is_empty() {
            return Err(Error::usage(format!("`{}` has no law", source.name()))
                .help("add a line such as `law do s while b ⟺ s; while b do s`"));
        }
        return Ok(Claims { laws: rules.laws.clone(), rules, argument: files::as_argument(path), source });
    }
    let path = args.rules.as_deref().unwrap_or(Path::new(BUILT_IN[0].0));
    let rules = rules::read(path)?;
    Ok(Claims {
        laws: vec![parse::lone_law(&rules, &source)?],
        rules,
        argument: files::as_argument(path),
        source,
    })
}

fn replay(example: &Example, claims: &Claims) -> Vec<String> {
    let command = |name: &str, program: &String| {
        let settings =
            example.state.iter().flat_map(|(name, value)| ["--set".to_owned(), format!("{name}={value}")]);
        let words = ["--rules".to_owned(), claims.argument.clone()]
            .into_iter()
            .chain(settings)
            .chain(["-e".to_owned(), program.clone()]);
        files::command(name, &words.collect::<Vec<_>>())
    };
    let names = ["run", if claims.rules.arrow == Arrow::Big { "derive" } else { "trace" }];
    names
        .into_iter()
        .flat_map(|name| example.programs.each_ref().map(|program| command(name, program)))
        .collect()
}

pub fn laws(args: &args::Laws, terminal: &mut Terminal) -> Result<()> {
    let inline = args::Inline { text: args.text.clone(), lang: None };
    let origins = files::origins(&args.paths, &inline, &["rules"], terminal);
    let all: Vec<_> = origins
        .into_iter()
        .map(|origin| (origin.as_ref().ok().map(Origin::name), origin.and_then(|it| claims(&it, args))))
        .collect();
    let mut tally =
        Tally::new(all.iter().map(|(_, claims)| claims.as_ref().map_or(1, |it| it.laws.len())).sum());
    for (name, claims) in &all {
        let Ok(claims) =
            claims.as_ref().inspect_err(|error| tally.error(error, json!({"path": name}), terminal))
        else {
            continue;
        };
        for law in &claims.laws {
            let findings = match laws::test(&claims.rules, law, (args.count, args.seed), &Limits::default()) {
                Ok(findings) => findings,
                Err(error) => {
                    tally.error(&error.within(&claims.source), json!({"path": name}), terminal);
                    continue;
                }
            };
            tally.verdict(findings.verdict(), terminal);
            let replay =
                findings.counterexample.as_ref().map(|example| replay(example, claims)).unwrap_or_default();
            let subject =
                Subject { rules: &claims.rules, law, source: &claims.source, findings: &findings, replay };
            if terminal.is_json {
                terminal.json(&subject.as_json())
            } else {
                terminal.write(&subject.as_text(terminal.paint))
            }?;
            terminal.flush()?;
        }
    }
    tally.sum_up("laws", terminal)
}
