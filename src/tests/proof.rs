//! The tie between the Rust and the proof in `proof/`. These tests need Coq, and so are ignored by default.

#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "they run Coq on files")]

use std::process::Command;
use std::sync::LazyLock;

use pretty::Arena;

use super::planted_faults::translators;
use crate::dialect::{Dialect, Profile};
use crate::differential::translation::in_lockstep;
use crate::differential::{Budget, Ending, Observed, Verdict};
use crate::generate::random::{INPUT, Random};
use crate::generate::while_programs;
use crate::int::Int;
use crate::lref::Settings;
use crate::lref::stepper::Stepper;
use crate::lwhile::ast::Program;
use crate::lwhile::parse::parse;
use crate::lwhile::state::{Start, Value};
use crate::parallel;
use crate::source::console::Console;
use crate::source::limits::Limits;
use crate::translate::coq::text::CoqWriter;
use crate::translate::coq::{self, HEADER, PROOF};
use crate::translate::forms::{self, Form};
use crate::translate::{Translation, translate};

static LIBRARY: LazyLock<String> = LazyLock::new(|| {
    let built = Command::new("proof/check").arg("--library").output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    String::from_utf8(built.stdout).unwrap().trim_end().to_owned()
});

/// Each claim is some Coq sentences, with the program that they are about. Coq is slow to start, so it gets many at once.
fn assert_coq_accepts(claims: &[(String, String)]) {
    let library: &str = &LIBRARY;
    parallel::map(claims.chunks(100), |batch| {
        let folder = tempfile::tempdir().unwrap();
        let module = |(n, (_, claim)): (usize, &(String, String))| {
            format!("Module M{n}.\n{claim}End M{n}.\nGoal True. idtac \"accepted\". Abort.\n")
        };
        let modules: String = batch.iter().enumerate().map(module).collect();
        let path = folder.path().join("Batch.v");
        std::fs::write(&path, format!("From WhileRef Require Import Observe Theorems.\n{modules}")).unwrap();
        let ran = Command::new("coqc").args(["-R", library, "WhileRef"]).arg(path).output().unwrap();
        let accepted = String::from_utf8_lossy(&ran.stdout).matches("accepted").count();
        let refused = batch.get(accepted).map(|(about, claim)| format!("{about}\n{claim}"));
        assert!(refused.is_none(), "{}\n{}", refused.unwrap(), String::from_utf8_lossy(&ran.stderr));
        assert!(ran.status.success());
    });
}

fn theorem(program: &Program, start: &Start, translation: &Translation) -> String {
    coq::file(program, start, translation, 100).unwrap().replace(HEADER, "")
}

/// Few variables, both kinds, and loops on constants: the corners of the flow analysis.
fn tangle(random: &mut Random, depth: usize) -> String {
    let mut name = || random.pick(&["i", "j", "k", "t", "u", "v"]);
    let (x, y, z) = (name(), name(), name());
    let atoms = [y, z, "1", "1", "2", "0"];
    let (a, b) = (random.pick(&atoms), random.pick(&atoms));
    let tests = [
        format!("{a} <= {b}"),
        format!("{a} == {b}"),
        format!("{a} != true"),
        format!("true || {y}"),
        y.into(),
    ];
    let values =
        [a.into(), a.into(), format!("{a} + {b}"), format!("if {} then {a} else {}", tests[0], tests[1])];
    let (test, value) = (random.pick(&tests), random.pick(&values));
    let choice = random.below(if depth == 0 { 6 } else { 14 });
    let mut body =
        || (0..random.between(1, 3)).map(|_| tangle(random, depth - 1)).collect::<Vec<_>>().join("; ");
    match choice {
        0..4 => format!("{x} := {value}"),
        4 => format!("{x} := {test}"),
        5 => format!("print {value}"),
        6 => format!("if {test} then {{ {} }}", body()),
        7 => format!("if {test} then {{ {} }} else {{ {} }}", body(), body()),
        8 | 9 => format!("while {test} do {{ {} }}", body()),
        10 => format!("do {{ {} }} while {test}", body()),
        _ => format!("for ({x} in {a}..{b}) {{ {} }}", body()),
    }
}

/// A program as text and as a tree, and how it starts. One in four is a tangle.
fn generated(index: u64) -> (String, Program, Start) {
    let mut random = Random::new(24, index);
    let mut start =
        Start { unset_is_zero: random.percent(30), ..Start::default().on(Console::reading(INPUT)) };
    let dialect = Dialect { profile: random.pick(&[Profile::Full, Profile::Courses]), ..Dialect::default() };
    let text = match index % 4 {
        0 => format!("i := 1; {}; {}", tangle(&mut random, 3), tangle(&mut random, 2)),
        _ => dialect.print(&while_programs::program(&mut random, &dialect, 8, start.unset_is_zero)),
    };
    let program = parse(&text).unwrap();
    for name in program.names.iter().cloned().chain(["other".into()]) {
        let value = random.pick(&[Value::Int(2.into()), Value::Int((-3).into()), Value::Bool(true)]);
        if random.percent(10) {
            start.state.insert(name, value);
        }
    }
    (text, program, start)
}

fn limits() -> Limits {
    Budget::for_generated(&Limits::default()).limits
}

#[test]
#[ignore = "needs Coq"]
fn the_translation_of_each_generated_program_is_proved() {
    let (mut failing, mut printing, mut endless, mut with_inputs) = (0, 0, 0, 0);
    let claim = |index| {
        let (text, program, start) = generated(index);
        let form = Form { is_function: index % 3 == 0, is_plain: false };
        let translation = forms::translate(&program, &start, form).unwrap();
        let run = Observed::interpreting(&program, &start, &limits());
        endless += usize::from(run.ending.is_cut_short());
        failing += usize::from(matches!(run.ending, Ending::Error(_)) && !run.ending.is_cut_short());
        printing += usize::from(!run.output.is_empty());
        with_inputs += usize::from(translation.inputs.as_ref().is_some_and(|inputs| !inputs.is_empty()));
        (text, theorem(&program, &start, &translation))
    };
    let claims: Vec<_> = (0..2_400).map(claim).collect();
    let counts = [failing, printing, endless, with_inputs];
    assert!(counts.iter().all(|count| *count > 50), "{counts:?}");
    assert_coq_accepts(&claims);
}

#[test]
#[ignore = "needs Coq"]
fn the_translation_of_each_example_is_proved() {
    let mut claims = Vec::new();
    let files = walkdir::WalkDir::new("while-examples").max_depth(1).into_iter().map(Result::unwrap);
    for file in files.filter(|file| file.path().extension().is_some_and(|it| it == "while")) {
        let text = std::fs::read_to_string(file.path()).unwrap();
        let program = parse(&text).unwrap();
        for (unset_is_zero, is_function) in [(false, false), (false, true), (true, false), (true, true)] {
            let start = Start { unset_is_zero, ..Start::default() };
            let translation =
                forms::translate(&program, &start, Form { is_function, is_plain: false }).unwrap();
            claims.push((text.clone(), theorem(&program, &start, &translation)));
        }
    }
    assert!(claims.len() >= 80);
    assert_coq_accepts(&claims);
}

#[test]
#[ignore = "needs Coq"]
fn each_planted_fault_that_changes_a_result_is_refused() {
    let refusal = "Proof. apply accepted_translations_are_correct with hints. vm_compute.\n\
        match goal with |- false = true => idtac end. Abort.\n";
    let (budget, mut claims) = (Budget::for_generated(&Limits::default()), Vec::new());
    for (name, faulty) in translators() {
        let wrong = (0..20_000).map(generated).filter_map(|(text, program, start)| {
            let translation = faulty(&program, &start);
            let verdict = in_lockstep(&program, &translation, &start, &budget).verdict;
            (verdict == Verdict::Disagree).then(|| {
                (format!("{name}: {text}"), theorem(&program, &start, &translation).replace(PROOF, refusal))
            })
        });
        let found: Vec<_> = wrong.take(3).collect();
        assert!(!found.is_empty(), "{name} changes no result");
        claims.extend(found);
    }
    assert_coq_accepts(&claims);
}

/// What the Rust makes of a program and of its translation, as claims about the model. None for a long run.
fn runs_in_the_model(program: &Program, start: &Start) -> Option<String> {
    const MOST_STEPS: u64 = 5_000;
    let (arena, term) = (Arena::new(), translate(program, start).term);
    let coq = CoqWriter::new(&arena);
    let (console, transcript) = start.console.recorded();
    let mut stepper = Stepper::new(&term, &Settings::new(&limits(), true).on(console));
    let failure = |error: crate::Error| {
        (!error.kind().is_cut_short()).then(|| coq.apply("Failure", [coq.string(error.message())]))
    };
    let (steps, stepped) = (0..MOST_STEPS).find_map(|steps| match stepper.step() {
        Ok(Some(_)) => None,
        Ok(None) => Some((steps, Some(coq.apply("Result", [coq.term(stepper.focus().0)])))),
        Err(error) => Some((steps, failure(error))),
    })?;
    let run = Observed::interpreting(program, start, &limits());
    let interpreted = match run.ending {
        Ending::State(last) => coq.apply("Result", [coq.state(&last)]),
        Ending::Error(error) => failure(error)?,
        other => panic!("{other:?}"),
    };
    let word = |word| {
        Int::parse(word).map_or_else(|| coq.apply("Other", [coq.string(word)]), |n| coq.integer("Number", &n))
    };
    let (words, fuel) = (coq.list(INPUT.split(' ').map(word)), coq.atom(MOST_STEPS.to_string()));
    let names: std::collections::BTreeSet<_> = program.names.iter().chain(start.state.keys()).collect();
    let arguments = [
        coq.atom(if start.unset_is_zero { "UnsetZero" } else { "UnsetError" }),
        coq.state(&start.state),
        coq.statement(&program.names, &program.body),
        words.clone(),
        coq.list(names.into_iter().map(|name| coq.string(name))),
        fuel.clone(),
    ];
    let [of_while, state, output, of_ref, value, printed] = [
        coq.apply("interpreted", arguments),
        interpreted,
        coq.string(&run.output),
        coq.apply("stepped", [coq.term(&term), words, fuel]),
        stepped?,
        coq.string(&transcript.take()),
    ]
    .map(|it| it.doc.pretty(100).to_string());
    let by_running = "vm_compute. reflexivity. Abort.";
    Some(format!(
        "Goal {of_while} = ({state}, {output}). {by_running}\nGoal {of_ref} = ({value}, {printed}, {steps}%N). {by_running}\n"
    ))
}

#[test]
#[ignore = "needs Coq"]
fn the_model_runs_as_the_interpreter_and_the_stepper_do() {
    let claim = |(text, program, start)| Some((text, runs_in_the_model(&program, &start)?));
    let claims: Vec<_> = (0..700).map(generated).filter_map(claim).collect();
    assert!(claims.len() > 600 && claims.iter().filter(|(_, claim)| claim.contains("Failure")).count() > 100);
    assert_coq_accepts(&claims);
}
