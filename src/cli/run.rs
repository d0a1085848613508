//! `run`, `translate` and `check`.

use serde_json::{Value as Json, json};

use super::signals::{self, Flag, INTERRUPTED};
use super::terminal::Terminal;
use super::{args, json};
use crate::lref::print;
use crate::lwhile::state;
use crate::program::{Answer, Facts, Run, Tree};
use crate::source::console::Reuse;
use crate::source::{Error, Result, Source, Warning};
use crate::translate::side_by_side;

pub fn run(args: &args::Run, terminal: &mut Terminal) -> Result<()> {
    let interrupt = Flag::default();
    let options = args.evaluation.options(Reuse::Once, Some(interrupt.clone()))?;
    let (console, transcript) = terminal.console(&options.start.console);
    let options = crate::Options { wants_store: args.store, ..options.on(console) };
    let program = args.evaluation.input.read()?;
    terminal.warnings(&program.warnings(&options), &program.source);
    signals::watch_a_run(&interrupt);
    let mut announce = |binding: &_| {
        if terminal.is_json { Ok(()) } else { terminal.text(&format!("{binding}\n")).and(terminal.flush()) }
    };
    match program.run_as_far_as_possible(&options, &mut announce) {
        Run::Finished(outcome) if terminal.is_json => terminal
            .json(&json::success(json::merged(json::outcome(&outcome), json::output(transcript.take()))))?,
        Run::Finished(mut outcome) => {
            if let Answer::Bindings(announced) = &mut outcome.answer {
                announced.clear();
            }
            terminal.text(&outcome.to_string())?;
        }
        Run::Stopped(error, so_far) if options.limits.is_interrupted() && !terminal.is_json => {
            let state = so_far.and_then(|outcome| match outcome.answer {
                Answer::State(state) => Some(format!("the state was: {}", state::brief(&state))),
                _ => None,
            });
            let stopped = Error::usage("interrupted")
                .at(error.span())
                .within(&program.source)
                .label("the program was here");
            terminal.end_the_echo();
            terminal.error(&state.into_iter().fold(stopped, Error::note));
        }
        Run::Stopped(error, so_far) => {
            let fields = so_far
                .filter(|_| terminal.is_json)
                .map_or_else(json::object, |outcome| json::outcome(&outcome));
            terminal.error_with(&error, json::merged(fields, json::output(transcript.take())));
        }
    }
    if options.limits.is_interrupted() {
        terminal.forget_status();
        terminal.note_status(INTERRUPTED);
    }
    Ok(())
}

pub fn translate(args: &args::Translate, terminal: &mut Terminal) -> Result<()> {
    let (options, program) = (args.meaning.options()?, args.input.read()?);
    let term = program.translation(&options)?;
    let text = match &program.tree {
        _ if !args.side_by_side => print::page(&term, args.width) + "\n",
        Tree::While(tree, _) => side_by_side::statements(tree, &term, args.width),
        _ => side_by_side::source_lines(&program.source, &term, args.width),
    };
    if let Some(path) = &args.output {
        args.input.write_result(path, &text)?;
    }
    match (terminal.is_json, &args.output) {
        (true, _) => terminal.json(&json::success(json!({"translation": text}))),
        (false, None) => terminal.text(&text),
        (false, Some(_)) => Ok(()),
    }
}

pub fn check(args: &args::Check, terminal: &mut Terminal) -> Result<()> {
    let (options, origins) = (args.meaning.options()?, args.inline.after(args.programs.clone()));
    for origin in &origins {
        let path = json!({"path": origin.name()});
        match origin
            .program(args.inline.lang)
            .and_then(|program| Ok((program.facts(&options)?, program.source)))
        {
            Err(error) => terminal.error_with(&error, path),
            Ok((facts, source)) if terminal.is_json => {
                terminal.json(&json::success(json::merged(path, facts_as_json(&facts, &source))))?
            }
            Ok((facts, source)) => {
                if let Facts::Variables(_, warnings) = &facts {
                    terminal.warnings(warnings, &source);
                }
                let indented =
                    || facts.to_string().lines().map(|line| format!("  {line}\n")).collect::<String>();
                terminal.text(&if origins.len() > 1 {
                    format!("{}:\n{}", origin.name(), indented())
                } else {
                    facts.to_string()
                })?;
            }
        }
    }
    Ok(())
}

fn facts_as_json(facts: &Facts, source: &Source) -> Json {
    let warning = |Warning { kind, diagnostic }: &Warning| {
        let (line, column) = source.position(diagnostic.span.start);
        json!({"kind": kind, "message": diagnostic.message, "line": line, "column": column})
    };
    match facts {
        Facts::Variables(variables, warnings) => json!({
            "variables": variables.iter().map(|(name, holds)| (&**name, holds.as_str())).collect::<Json>(),
            "warnings": warnings.iter().map(warning).collect::<Json>(),
        }),
        Facts::Type(found) => json!({"type": found}),
        Facts::Bindings(bindings) => {
            json!({"bindings": bindings.iter().map(|(name, found)| json!({"name": &**name, "type": found})).collect::<Json>()})
        }
        Facts::None => json::object(),
    }
}
