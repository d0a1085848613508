//! Standard ML, held to Poly/ML.

use crate::recorded::assert_recorded;
use crate::size::{sampled, scaled};
use crate::sml_generator;
use crate::support::{files_in, on};

/// One program a line, with its results indented below it.
const PROGRAMS: &str = "tests/cases/programs.sml";

fn listed_programs() -> Vec<String> {
    let text = std::fs::read_to_string(PROGRAMS).unwrap();
    text.lines().filter(|line| !line.starts_with("  ")).map(str::to_owned).collect()
}

/// The bindings, and then how it ended. A refusal has no bindings, as nothing is run.
fn ours(program: &str, engine: &str) -> Vec<String> {
    let result = on(&format!("run --json --lang sml --engine {engine}"), program).json();
    let text = |json: &serde_json::Value| json.as_str().unwrap().to_owned();
    let bindings = result["bindings"].as_array().into_iter().flatten();
    let bindings = bindings
        .map(|it| format!("val {} = {} : {}", text(&it["name"]), text(&it["value"]), text(&it["type"])));
    let ending = result["error"]["message"].as_str().map(|message| {
        message.strip_prefix("uncaught ").unwrap_or("refused").split(':').next().unwrap().to_owned()
    });
    bindings.chain(ending).collect()
}

fn of_poly_ml(program: &str) -> Vec<String> {
    let setup = "val () = (PolyML.Compiler.lineLength := 9999; PolyML.print_depth 999);";
    let mut poly = crate::support::command("poly");
    let output = poly.args(["-q", "--error-exit"]).write_stdin(format!("{setup}\n{program}\n;\n")).output();
    let output = String::from_utf8(output.unwrap().stdout).unwrap();
    if output.contains(": error:") {
        return vec!["refused".to_owned()];
    }
    // `open` lists the whole structure, with no values.
    let is_ours = |line: &&str| {
        line.starts_with("val ")
            && !(program.contains("open ") && line.contains(" = fn:"))
            && !line.starts_with("val maxLen")
    };
    let raised = output.lines().find_map(|line| line.strip_prefix("Exception- ")?.strip_suffix(" raised"));
    let exception =
        raised.map(|it| format!("exception {}", if it.starts_with("Fail ") { "Fail" } else { it }));
    output.lines().filter(is_ours).map(str::to_owned).chain(exception).collect()
}

/// Without the differences of layout. Poly/ML sorts the bindings of a phrase by name.
fn canonical(lines: Vec<String>) -> Vec<String> {
    let mut lines: Vec<String> = lines
        .iter()
        .map(|line| {
            line.replace("fromList", "")
                .replace("#[", "[")
                .replace("[|", "[")
                .replace("|]", "]")
                .replace(' ', "")
        })
        .collect();
    lines.sort();
    lines
}

#[test]
fn results() {
    let recorded = std::fs::read_to_string(PROGRAMS).unwrap();
    let lines: Vec<&str> = recorded.lines().collect();
    let entries: Vec<&[&str]> = lines.chunk_by(|_, next| next.starts_with("  ")).collect();
    let sample: Vec<_> = sampled(&entries).collect();
    let mut text = String::new();
    for entry in &entries {
        let (program, is_new) = (entry[0], entry.len() == 1);
        if is_new || sample.contains(&entry) {
            let result = ours(program, "vm");
            assert_eq!(ours(program, "stepper"), result, "{program}");
            text += &format!("{program}\n  {}\n", result.join("\n  "));
        } else {
            text += &(entry.join("\n") + "\n");
        }
    }
    assert_recorded(PROGRAMS, &text);
}

#[test]
#[ignore = "needs Poly/ML"]
fn poly_ml_gives_the_same_values_types_and_refusals() {
    let examples =
        files_in("ref-examples/sml").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    // Each example becomes several phrases, so that Poly/ML too prints each binding as it is made.
    let examples = examples.map(|text| text.replace("\nval ", "\n;val "));
    let generated = (0..150).map(sml_generator::program);
    let programs: Vec<String> = listed_programs().into_iter().chain(examples).chain(generated).collect();
    let difference = |program: &String| {
        let (ours, theirs) = (canonical(ours(program, "vm")), canonical(of_poly_ml(program)));
        (ours != theirs).then(|| format!("{:?}", (program, ours, theirs)))
    };
    // Poly/ML idles before it exits, so several run at once.
    let differences: Vec<String> = std::thread::scope(|scope| {
        let start =
            |chunk| scope.spawn(move || <[String]>::iter(chunk).filter_map(difference).collect::<Vec<_>>());
        let threads: Vec<_> = programs.chunks(64).map(start).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(programs.len() > 100 && differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn both_evaluators_and_the_printed_translation_agree_on_generated_programs() {
    for program in (0..scaled(25)).map(sml_generator::program) {
        let result = ours(&program, "vm");
        assert!(result.len() > 12, "{program}\n{result:?}");
        assert_eq!(ours(&program, "stepper"), result, "{program}");
        let translated = on("run --untyped --lang ref", &on("translate --lang sml", &program).out);
        assert_eq!(translated.status, on("run --lang sml", &program).status, "{program}");
    }
}

#[test]
fn warnings() {
    let kinds = |program: &str| -> Vec<String> {
        let warnings = on("check --json --lang sml", program).json()["warnings"].clone();
        warnings.as_array().into_iter().flatten().map(|it| it["kind"].as_str().unwrap().to_owned()).collect()
    };
    assert_eq!(kinds("fun f [] = 0 | f [x] = x"), ["not-exhaustive"]);
    assert_eq!(kinds("fun f _ = 0 | f (SOME x) = x"), ["redundant-rule"]);
    assert_eq!(kinds("val r = ref []"), ["value-restriction"]);
    assert!(
        kinds("fun f (ref [], _) = 0 | f (_, true) = 1 | f (ref (_ :: _), false) = 2 handle Div => 3")
            .is_empty()
    );
}

#[test]
fn a_translation_has_only_what_the_program_uses() {
    let translation = |program: &str| on("translate --lang sml", program).out;
    assert_eq!(translation("val n = 1 + 2"), "let n = 1 + 2 in\n{n = n}\n");
    let (plain, handled) = (translation("val n = hd [1]"), translation("val n = hd [1] handle Empty => 0"));
    assert!(!plain.contains("attempt") && !plain.contains("raised") && !plain.contains("tl"), "{plain}");
    assert!(handled.contains("attempt("), "{handled}");
}

#[test]
fn what_an_opened_structure_has_and_we_lack_is_refused() {
    for program in [
        "open Array; vector (fromList [1])",
        "fun succ n = n + 1; let open Char in succ 1 end",
        "type elem = int; open TextIO; val x : elem = 1",
        "fn General.Fail s => s",
    ] {
        assert!(on("run --lang sml", program).err.contains("outside the fragment"), "{program}");
    }
    assert_eq!(ours("open Char; fun succ n = n + 1; succ 1", "vm")[1], "val it = 2 : int");
}

#[test]
#[ignore = "needs Poly/ML"]
fn every_member_of_a_structure_is_supported_or_refused() {
    for structure in "Array Bool Char Int List ListPair Option String TextIO".split(' ') {
        let members = of_poly_ml(&format!("open\t{structure}"));
        assert!(members.len() > 3, "{structure}");
        for name in members.iter().filter_map(|line| line.split(' ').nth(1)) {
            let ran =
                on("check --lang sml", &format!("datatype t = op {name}; open {structure}; op {name} : t"));
            assert_eq!(ran.status, 3, "{structure}.{name}");
        }
    }
}

#[test]
fn an_uncaught_exception_is_reported_with_its_argument_where_it_was_raised() {
    for (raises, exception) in sampled([
        ("raise E (n, [\"a\"])", "E (1,[\"a\"])"),
        ("raise Fail \"no\"", "Fail: no"),
        ("let exception L of int in\nraise L n end", "L 1"),
        ("hd []", "Empty"),
        ("if n = 0 then List.nth ([], 0) else\nList.nth ([], n)", "Subscript"),
        ("n div (n - 1)", "Div"),
    ]) {
        for call in ["f 1", "(f 1 handle Bind => 0) handle Match => (hd [] handle Empty => 0)"] {
            let program = format!("exception E of int * string list\nfun f n : int =\n{raises};\n{call}");
            for engine in ["vm", "stepper"] {
                let error =
                    on(&format!("run --json --lang sml --engine {engine}"), &program).json()["error"].clone();
                assert_eq!(error["message"], format!("uncaught exception {exception}"), "{program}");
                assert_eq!(error["line"], 2 + raises.lines().count(), "{program} on {engine}");
            }
        }
    }
}

#[test]
fn a_constructor_cannot_be_made_recursive_and_a_cycle_has_a_message() {
    assert_eq!(ours("val rec NONE = fn x => x", "vm"), ["refused"]);
    let cycle =
        "datatype c = K of c ref | Z exception C of c val r = ref Z val _ = r := K r; exnMessage (C (!r))";
    assert_eq!(ours(cycle, "vm")[1], "val it = \"C (K (ref (K ...)))\" : string");
}
