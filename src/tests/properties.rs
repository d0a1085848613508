//! Seeded properties of the languages, and of the search itself.

use rustc_hash::FxHashSet;

use crate::dialect::{Dialect, Profile};
use crate::differential::Budget;
use crate::explain::Detail;
use crate::explain::derive::{self, Extent};
use crate::fuzz::soundness::{self, described, edited};
use crate::fuzz::statistics::Counts;
use crate::fuzz::{FuzzSearch, Programs, Report, Rival};
use crate::generate::exhaustive::Enumeration;
use crate::generate::random::{INPUT, Random};
use crate::generate::{ref_programs, while_programs};
use crate::lref::ast::Expr;
use crate::lref::build::NOWHERE;
use crate::lref::{self, Settings, print, stepper, vm};
use crate::lwhile::print::Signs;
use crate::lwhile::state::{Start, Value};
use crate::source::console::Console;
use crate::source::limits::Limits;
use crate::tests::size::{is_full_size, sampled, scaled};

pub(super) fn search(programs: Programs, rival: Rival<'_>) -> FuzzSearch<'_> {
    let budget = Budget::for_generated(&Limits::default());
    FuzzSearch {
        programs,
        seed: 1,
        size: 12,
        dialect: Dialect::default(),
        start: Start::default(),
        budget,
        rival,
    }
}

fn clean(search: &FuzzSearch<'_>) -> Report {
    let report = search.run(&|| ()).unwrap();
    assert_eq!(report.counterexample.as_ref().map(|found| &found.source), None);
    report
}

/// Each program is printed and parsed back, and so is its translation, which is also type-checked.
#[test]
fn the_translation_of_any_generated_program_agrees() {
    let report = clean(&search(Programs::While { count: scaled(1_000) }, Rival::OURS));
    if is_full_size() {
        let outcomes = &report.outcomes.0;
        assert!(outcomes["ok"] > 700 && report.inconclusive < 50, "{outcomes:?}");
        assert!(
            ["type", "unbound-variable", "division-by-zero"].iter().all(|kind| outcomes[*kind] > 5),
            "{outcomes:?}"
        );
        assert!(report.rules.0.values().all(|count| *count > 100), "{:?}", report.rules);
    }
}

pub(super) fn with_other_forms(count: u64, rival: Rival<'_>) -> FuzzSearch<'_> {
    let dialect = Dialect { profile: Profile::Courses, ..Dialect::default() };
    let start = Start::default().on(Console::reading(INPUT));
    FuzzSearch { dialect, start, ..search(Programs::While { count }, rival) }
}

#[test]
fn it_agrees_in_every_style_and_on_output_and_input() {
    let report = clean(&with_other_forms(scaled(1_500), Rival::OURS));
    if is_full_size() {
        let (rules, outcomes) = (&report.rules.0, &report.outcomes.0);
        assert!(["Print", "Read", "Assert", "Assume"].iter().all(|rule| rules[*rule] > 50), "{rules:?}");
        assert!(outcomes["ok"] > 1_000 && outcomes["failure"] > 5, "{outcomes:?}");
    }
}

/// Programs of the first grammar, with the words of the other forms as names, broken across lines at random.
#[test]
fn the_other_forms_change_the_meaning_of_no_program() {
    let words = "end od print read int done fi begin var write input assert assume bool endif endwhile endfor and or in";
    for index in 0..scaled(3_000) {
        let mut random = Random::new(6, index);
        let mut program = while_programs::program(&mut random, &Dialect::default(), 8, false);
        let skipped = if random.percent(50) { 0 } else { random.below(20) };
        let names = words.split(' ').cycle().skip(skipped).map(Into::into).take(20);
        program.names =
            names.chain((20..).map(|n| format!("v{n}").into())).take(program.names.len()).collect();
        let mut text = Dialect::default().print(&program);
        for (old, new) in [("};", "}"), (":=", "="), ("{", "("), ("&&", "and"), ("||", "or")] {
            if random.percent(30) && (old != "{" || !text.contains("} ")) {
                text = text.replace(old, new).replace('}', if old == "{" { ")" } else { "}" });
            }
        }
        let spaced = text.replace('(', "( ").replace(';', " ;").replace('-', "- ");
        let broken: String = spaced
            .split(' ')
            .flat_map(|token| [token, random.pick(&[" ", " ", "\n", "\n    ", "\n\t"])])
            .collect();
        assert!(crate::lwhile::parse::parse(&broken).is_ok_and(|read| read.is_same_as(&program)), "{broken}");
    }
}

#[test]
fn it_agrees_with_an_initial_state_and_with_unset_as_zero() {
    for unset_is_zero in [false, true] {
        let state = [("x".into(), Value::Bool(true)), ("ref".into(), Value::Int((-4).into()))].into();
        let dialect = Dialect { spelling: Signs::Math, ..Dialect::default() };
        let start = Start { state, unset_is_zero, ..Start::default() };
        let search = FuzzSearch {
            start,
            dialect,
            seed: 2,
            ..search(Programs::While { count: scaled(400) }, Rival::OURS)
        };
        assert_eq!(clean(&search).programs, scaled(400));
    }
}

#[test]
fn every_small_program_is_made_once_and_agrees() {
    let enumeration = Enumeration::up_to(5);
    let texts: FxHashSet<String> =
        (0..enumeration.len()).map(|index| Dialect::default().print(&enumeration.program(index))).collect();
    assert_eq!(texts.len() as u64, enumeration.len());
    assert!(
        ["skip", "y := x <= true", "for (x in 0..y) do skip", "x := 1; y := x"]
            .iter()
            .all(|text| texts.contains(*text))
    );
    // 1 skip, 2 × 6 assignments of a leaf, and of size 3: 2 × 12 of a negation, 3 × 6 tests of a skip, and `skip; skip`.
    assert_eq!(clean(&search(Programs::UpToSize(3), Rival::OURS)).programs, 1 + 12 + 24 + 18 + 1);
}

#[test]
fn core_programs_use_only_the_core() {
    let dialect = Dialect::of(Profile::Core);
    let mut admitted = 0;
    for index in 0..300 {
        let program = while_programs::program(&mut Random::new(3, index), &dialect, 12, false);
        let text = dialect.print(&program);
        assert!(
            ["/", "%", ">", "<=", "!=", "for (", "{ }", "'", "\n", "-("]
                .iter()
                .all(|other| !text.contains(other)),
            "{text}"
        );
        let words = |word: &str| text.split([' ', '(']).filter(|own| *own == word).count();
        assert_eq!((words("if"), words("while")), (words("else"), words("do")), "{text}");
        admitted += usize::from(dialect.admits(
            &program,
            &Start::default(),
            &Limits::default().with_fuel(Some(2_000)),
        ));
    }
    assert!(admitted > 200);
    let overflows = crate::lwhile::parse::parse("x := 65536 * 65536 - 65536 * 65536").unwrap();
    assert!(!dialect.admits(&overflows, &Start::default(), &Limits::default()));
}

#[test]
fn generated_l_ref_programs_are_sound() {
    let report = clean(&search(Programs::Ref { count: scaled(300) }, Rival::OURS));
    if is_full_size() {
        assert!(report.outcomes.0["ok"] > 200 && report.rules.0.len() > 30, "{:?}", report.outcomes);
    }
}

fn l_ref_examples() -> Vec<String> {
    let cases = include_str!("../../tests/cases/ref.jsonl")
        .lines()
        .map(|line| line.parse::<serde_json::Value>().unwrap());
    #[allow(clippy::disallowed_methods)]
    let files = std::fs::read_dir("ref-examples")
        .unwrap()
        .filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok());
    cases.map(|case| case["source"].as_str().unwrap().to_owned()).chain(files).collect()
}

/// The evaluators agree, each step keeps the type, and the derivation ends in the same value.
#[test]
fn the_examples_are_sound() {
    let terms = l_ref_examples().into_iter().filter_map(|text| lref::parse::parse(&text).ok());
    let typed: Vec<Expr> = terms.filter(|term| lref::types::type_of(term).is_ok()).collect();
    assert!(typed.len() > 60);
    for term in sampled(typed) {
        soundness::check(&term, &Limits::default(), 3_000, &mut Counts::default())
            .unwrap_or_else(|it| panic!("{}: {it:?}", print::line(&term)));
        let settings = Settings::new(&Limits::default(), true);
        let derivation = derive::evaluation(
            &term,
            &settings,
            Extent { depth: Some(2), detail: Detail::WHOLE, opens_expressions: false },
        );
        match vm::run(&term, &settings) {
            Err(error) => assert_eq!(derivation.error.unwrap().message(), error.message()),
            Ok(graph)
                if graph.nodes.len() == 1
                    && graph.locations.is_empty()
                    && graph.show(0).unwrap() != "<fun>" =>
            {
                assert!(derivation.root.text().ends_with(&format!("}}, {}", graph.show(0).unwrap())));
            }
            Ok(_) => assert!(!derivation.root.text().ends_with('?')),
        }
    }
}

#[test]
fn a_step_that_loses_the_type_is_noticed() {
    let term = lref::parse::parse("let r = ref(1) in r := true").unwrap();
    assert_eq!(
        soundness::check(&term, &Limits::default(), 10, &mut Counts::default()).unwrap_err().property,
        "type checking"
    );
    let (hinted, _) = lref::types::with_hints(&lref::parse::parse("!ref(1)").unwrap()).unwrap().unwrap();
    let wrong = lref::types::type_of(&NOWHERE.unit()).unwrap();
    let outcome = soundness::preservation(
        &hinted,
        &wrong,
        &Settings::new(&Limits::default(), true),
        10,
        &mut Counts::default(),
    );
    assert_eq!(outcome.unwrap_err().property, "preservation");
}

/// A generated program with some of its terms put in the place of others.
fn scrambled(index: u64) -> Expr {
    let mut random = Random::new(4, index);
    let mut term = ref_programs::program(&mut random, 6);
    let parts = soundness::parts_of(&term);
    for _ in 0..=index % 12 {
        let other = random.pick(&parts);
        term = edited(&term, &mut (1 + random.below(parts.len()) as isize), &mut |_| other.clone());
    }
    term
}

#[test]
fn any_term_prints_and_parses_back_and_means_the_same_untyped() {
    let settings =
        Settings::new(&Limits { max_int_bits: 4_096, ..Limits::default().with_fuel(Some(300)) }, false);
    let mut stuck = 0;
    for index in 0..scaled(1_500) {
        let term = scrambled(index);
        let text = print::line(&term);
        // A type variable that was moved out of its scope reads as an index.
        if !text.contains("[T") {
            for printed in [&text, &print::page(&term, 30)] {
                assert!(lref::parse::parse(printed).is_ok_and(|parsed| parsed == term), "{printed}");
            }
        }
        let (expected, actual) =
            (described(&stepper::run(&term, &settings)), described(&vm::run(&term, &settings)));
        assert_eq!(expected, actual, "{text}");
        stuck += usize::from(expected.starts_with("error[type]"));
    }
    assert!(stuck > scaled(200));
}

#[test]
fn an_l_ref_counterexample_is_shrunk() {
    let divides = |term: &Expr| print::line(term).contains(" % ") && lref::types::type_of(term).is_ok();
    let found =
        (0..).map(|index| ref_programs::program(&mut Random::new(5, index), 12)).find(divides).unwrap();
    let small = print::line(&soundness::shrink(found, divides));
    assert_eq!(small.len(), "0 % 0".len(), "{small}");
}
