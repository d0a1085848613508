//! Long, deep and endless programs, through the library on a thread with the default stack.

use rand::{RngExt, SeedableRng};
use whileref::{Engine, ErrorKind, Language, Options, Program, Source, Verdict};

use crate::size::{sampled, scaled};
use crate::support::{examples, on};

const DEEP: usize = 1_000;

fn long() -> usize {
    scaled(100_000)
}

fn parsed(language: Language, text: &str) -> Result<Program, ErrorKind> {
    Program::parse(&Source::new("test", text), language).map_err(|error| error.kind())
}

/// The last line of the result, which must be the same on each engine.
fn result(language: Language, text: &str, options: &Options) -> Result<String, ErrorKind> {
    let program = parsed(language, text)?;
    let run = |engine: Engine| {
        let outcome = program.run(&options.clone().engine(engine)).map_err(|error| error.kind())?;
        Ok(outcome.to_string().lines().last().unwrap_or_default().to_owned())
    };
    let on_vm = run(Engine::Vm);
    assert_eq!(run(Engine::Stepper), on_vm);
    assert!(language != Language::While || run(Engine::While) == on_vm);
    on_vm
}

fn gives(language: Language, text: &str, expected: &str) {
    assert_eq!(result(language, text, &Options::default()).as_deref(), Ok(expected), "{:.60}", text);
}

fn nested(open: &str, inner: &str, close: &str, levels: usize) -> String {
    [open.repeat(levels), inner.to_owned(), close.repeat(levels)].concat()
}

#[test]
fn long_runs_in_l_while() {
    gives(Language::While, &format!("x := 0{}", "; x := x + 1".repeat(long())), &format!("x = {}", long()));
    gives(Language::While, &format!("x := 0{}", " + 1".repeat(long())), &format!("x = {}", long()));
    gives(Language::While, &format!("{}x := 1", "if false then skip else ".repeat(long())), "x = 1");
    gives(Language::While, &format!("x := {}1", "if false then 0 else ".repeat(long())), "x = 1");
}

#[test]
fn long_runs_in_the_other_languages() {
    gives(
        Language::Ref,
        &format!("let x = 0 in {}x", "let x = x + 1 in ".repeat(long())),
        &format!("{} : int", long()),
    );
    gives(Language::Ref, &format!("{}1", "if false then 0 else ".repeat(long())), "1 : int");
    gives(Language::ExplicitRefs, &format!("{}x", "let x = i in ".repeat(long())), "1");
    gives(Language::Sexp, &format!("(begin {}1)", "0 ".repeat(long())), "1");
    gives(Language::Sml, &format!("0{}", " + 1".repeat(long())), &format!("val it = {} : int", long()));
}

#[test]
fn deep_nesting() {
    gives(Language::Ref, &nested("(1 + ", "0", ")", DEEP), "1000 : int");
    gives(Language::Ref, &nested("case left(1) of { right(y) => 0; left(x) => ", "x", "}", DEEP), "1 : int");
    gives(Language::ImplicitRefs, &nested("-(", "0", ", -1)", DEEP), "1000");
    gives(Language::Sexp, &nested("(add1 ", "0", ")", DEEP), "1000");
    gives(Language::Sml, &nested("let val x = (", "1", ") in x end", DEEP), "val it = 1 : int");
    let program =
        parsed(Language::While, &format!("x := 0; {}", nested("while x < 1 do { ", "x := 1", " }", 3_900)))
            .unwrap();
    assert_eq!(program.run(&Options::default().engine(Engine::Stepper)).unwrap().to_string(), "x = 1\n");
    assert_eq!(program.compare(&Options::default()).unwrap(), Verdict::Agree);
}

/// An analysis that paid for each variable in each loop around it would need gigabytes here.
#[test]
fn deep_loops_with_a_variable_each_are_followed_to_the_end() {
    let loops: String = (0..3_900).map(|level| format!("for (i{level} in 1..2) ")).collect();
    let facts = parsed(Language::While, &(loops + "t := 1")).unwrap().check(&Options::default()).unwrap();
    assert!(facts.lines().count() == 3_901 && facts.lines().all(|line| line.ends_with(" : int")));
}

#[test]
#[ignore = "slow"]
fn the_translation_of_the_deepest_program_is_accepted_and_linear() {
    let text = format!("b := 1; b := true; x := {}", nested("(b || b && b == 1 + 2 * ", "1", ")", 4_000));
    let translation = parsed(Language::While, &text).unwrap().translate(&Options::default()).unwrap();
    assert!(translation.len() < 30 * text.len());
    assert!(
        parsed(Language::Ref, &translation)
            .unwrap()
            .run(&Options::default())
            .unwrap()
            .to_string()
            .contains("x = true")
    );
    assert_eq!(
        parsed(Language::While, &format!("x := {}", nested("(", "1", ")", 4_001))).unwrap_err(),
        ErrorKind::Limit
    );
}

#[test]
#[ignore = "slow"]
fn too_many_open_brackets() {
    for language in [Language::While, Language::Ref, Language::ExplicitRefs, Language::Sexp, Language::Sml] {
        assert_eq!(parsed(language, &"(".repeat(500)).unwrap_err(), ErrorKind::Syntax);
        let (inner, close) = if language == Language::While { ("skip", ")") } else { ("f", " x)") };
        assert_eq!(parsed(language, &nested("(", inner, close, 50_000)).unwrap_err(), ErrorKind::Limit);
    }
    assert!(parsed(Language::Ref, &"(".repeat(1_000_000)).is_err());
    assert_eq!(
        parsed(Language::Ref, &format!("a[{}", "ref[".repeat(10_000))).unwrap_err(),
        ErrorKind::Syntax
    );
}

#[test]
fn what_grows_without_end_reaches_a_limit() {
    let small = Options::default().max_memory(4 << 20);
    for (language, text) in sampled([
        (Language::While, "x := 2; while true do x := x * x".to_owned()),
        (Language::Ref, "let rec f(n: int): int = 1 + f(n) in f(0)".to_owned()),
        (Language::Ref, "let rec f(r: any): int = f(ref(r)) in f(0)".to_owned()),
        (Language::Ref, "let rec f(g: int -> int): int = f(\\x: int. g(x)) in f(\\x: int. x)".to_owned()),
        (Language::Ref, "array(1000000000000, 0)".to_owned()),
        (Language::Ref, "let rec f(s: str): int = f(concat(s, s)) in f(\"a\")".to_owned()),
        (Language::Ref, format!("let a = 1 in {}a", "let a = (a, a) in ".repeat(100))),
        (
            Language::Ref,
            "let rec f(n: int, v: any): any = if n == 0 then v else f(n - 1, (v, v)) in f(99, 0)".to_owned(),
        ),
        (Language::Sml, format!("val a = let val a = 1 {}in a end", "val a = (a, a) ".repeat(100))),
    ]) {
        assert_eq!(result(language, &text, &small), Err(ErrorKind::Limit), "{text}");
    }
    assert_eq!(Source::decode("big", &vec![b' '; (64 << 20) + 1]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn garbage_takes_no_memory_on_either_engine() {
    let cycles = "let rec go(i: int): unit = if i < 50000 then (let c: ref[any] = ref(concat(\"a\", \"b\")) in c := (c, 99999999999999999999 * i); go(i + 1)) in go(0)";
    assert_eq!(
        result(Language::Ref, cycles, &Options::default().max_memory(200 << 10)).as_deref(),
        Ok("() : unit")
    );
}

#[test]
fn deep_recursion_and_deep_or_shared_values() {
    let (calls, long) = (scaled(1_000_000), long());
    let counts = format!("let rec f(n: int): int = if n == 0 then 0 else 1 + f(n - 1) in f({calls})");
    gives(Language::Ref, &counts, &format!("{calls} : int"));
    let compares = format!(
        "let rec f(n, v, w) = if n == 0 then v else f(n - 1, (v, if w then v else 1), w) in
                    (f(200, 0, true) == f(200, 0, true), f({long}, 0, false) == f({long}, 1, false))"
    );
    assert_eq!(
        result(Language::Ref, &compares, &Options::default().untyped()).as_deref(),
        Ok("(true, false)")
    );
    let prints =
        format!("let rec f(n: int, v: any): any = if n == 0 then v else f(n - 1, ref(v)) in f({long}, 0)");
    gives(Language::Ref, &prints, &(nested("ref(", "0", ")", long) + " : any"));
}

#[test]
fn traces_and_trees_of_large_programs_stay_small() {
    let program = format!("let r = ref(0) in {}!r", "r := !r + 1; ".repeat(scaled(2_000)));
    for command in ["trace --lang ref", "derive --lang ref", "derive --typing --lang ref"] {
        let ran = on(command, &program);
        assert!(ran.status == 0 && ran.out.lines().all(|line| line.len() < 700), "{command}");
    }
}

/// A quick, seeded cousin of the targets under `.fuzz/`.
#[test]
fn mangled_programs_never_panic() {
    let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    let paths = examples();
    let options = Options::default().fuel(50).max_memory(1 << 20);
    let (mut accepted, mut rejected) = (0, 0);
    for path in paths.iter().cycle().take(scaled(4_000)) {
        let mut bytes = std::fs::read(path).unwrap();
        for _ in 0..random.random_range(1..4) {
            let [from, to] = [(); 2].map(|()| random.random_range(0..bytes.len()));
            let piece = bytes[from..bytes.len().min(from + random.random_range(0..8))].to_vec();
            let piece = if random.random_range(0..8) == 0 { vec![random.random()] } else { piece };
            bytes.splice(to..bytes.len().min(to + random.random_range(0..5)), piece);
        }
        let language = Language::of_path(path.as_ref()).unwrap();
        let outcome = Source::decode(path, &bytes)
            .and_then(|source| Program::parse(&source, language))
            .and_then(|program| {
                assert_ne!(program.compare(&options).ok(), Some(Verdict::Disagree), "{program}");
                program.check(&options).and(program.run(&options.clone().untyped()))
            });
        match outcome {
            Ok(_) => accepted += 1,
            Err(error) => rejected += usize::from(error.to_string().starts_with("error")),
        }
    }
    assert!(accepted > scaled(400) && accepted + rejected == scaled(4_000), "{accepted} {rejected}");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "slow"]
fn a_program_that_is_too_large_for_the_memory_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let capped = |command: &str, path: &str| {
        let script = format!("ulimit -v 1000000; exec '{}' {command} '{path}'", crate::support::BINARY);
        crate::support::command("sh").args(["-c", &script]).output().unwrap().status.code()
    };
    let file = |name: &str, text: String| crate::support::write_in(folder.path(), name, text);
    let long = file("long.while", "x:=0;".to_owned() + &"x:=x+1;".repeat(150_000));
    assert_eq!(capped("run", &long), Some(0));
    for command in ["translate", "diff", "run --engine vm", "view -o -", "derive --typing"] {
        assert_eq!(capped(command, &long), Some(4), "{command}");
    }
    for extension in ["while", "ref", "sml"] {
        let deep = file(&format!("deep.{extension}"), format!("x:=0{}", "+1".repeat(2_000_000)));
        assert_eq!(capped("run", &deep), Some(4), "{extension}");
    }
    assert_eq!(capped("diff", &file("wordy.while", "// + 1 + 1\n".repeat(500_000) + "x := 1")), Some(0));
}

#[test]
fn a_list_of_standard_ml_may_be_long_but_its_pattern_may_not() {
    let list = |length: usize, item: &str| format!("[{}]", vec![item; length].join(", "));
    assert!(parsed(Language::Sml, &format!("val l = {}", list(long(), "1"))).is_ok());
    gives(Language::Sml, &format!("val {} = {}; 1", list(50, "_"), list(50, "1")), "val it = 1 : int");
    for pattern in [list(2_000, "_"), format!("({}_)", "_ :: ".repeat(2_000))] {
        assert_eq!(parsed(Language::Sml, &format!("fun f {pattern} = 1")).err(), Some(ErrorKind::Limit));
    }
}

#[test]
#[ignore = "slow"]
fn the_work_on_standard_ml_is_bounded_over_the_whole_program() {
    let clause = format!("f [{}] = 1", vec!["1"; 499].join(", "));
    assert!(parsed(Language::Sml, &format!("fun {clause}")).is_ok());
    let doubling: String = (0..40).map(|n| format!("type 'a t{} = 'a t{n} t{n} ", n + 1)).collect();
    for program in [
        format!("fun {}", vec![clause; 5].join(" | ")),
        format!("type 'a t0 = 'a list {doubling}"),
        format!("fun f ({}0) = 1", "0, ".repeat(3_000)),
    ] {
        assert_eq!(parsed(Language::Sml, &program).err(), Some(ErrorKind::Limit));
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "slow"]
fn the_stepper_stays_within_the_memory_that_it_is_given() {
    let peak = "import resource, subprocess, sys
print(subprocess.run(sys.argv[1:]).returncode, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)";
    for grown in [r"\x. g(x) + 1", "rec h(x). g(x)", "ref(g)", "{a = g, b = 1, c = 2}"] {
        let program = format!("let rec f(g) = f({grown}) in f(0)");
        let run = "run --lang ref --untyped --engine stepper --max-memory 100M -e".split(' ');
        let mut python = crate::support::command("python3");
        let ran = crate::support::finished(
            python.args(["-c", peak, crate::support::BINARY]).args(run).arg(program),
        );
        let mebibytes: u32 = ran.out.trim().strip_prefix("4 ").unwrap().parse().unwrap();
        assert!((40..=100).contains(&mebibytes), "{grown}: {mebibytes}");
    }
}
