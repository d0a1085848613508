//! Standard ML, held to Poly/ML.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{files_in, on};

/// One program a line.
const PROGRAMS: &str = include_str!("../cases/programs.sml");

/// The bindings, and then how it ended. A refusal has no bindings, as nothing is run.
fn ours(program: &str, engine: &str) -> Vec<String> {
    let result = on(&format!("run --json --lang sml --engine {engine}"), program).json();
    let text = |json: &serde_json::Value| json.as_str().unwrap().to_owned();
    let bindings = result["bindings"].as_array().into_iter().flatten();
    let bindings = bindings
        .map(|it| format!("val {} = {} : {}", text(&it["name"]), text(&it["value"]), text(&it["type"])));
    let ending = result["error"]["message"]
        .as_str()
        .map(|message| message.strip_prefix("uncaught ").unwrap_or("refused").to_owned());
    bindings.chain(ending).collect()
}

fn of_poly_ml(program: &str) -> Vec<String> {
    let mut poly = Command::new("poly")
        .args(["-q", "--error-exit"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let setup = "val () = (PolyML.Compiler.lineLength := 9999; PolyML.print_depth 999);";
    writeln!(poly.stdin.take().unwrap(), "{setup}\n{program}\n;").unwrap();
    let output = String::from_utf8(poly.wait_with_output().unwrap().stdout).unwrap();
    if output.contains(": error:") {
        return vec!["refused".to_owned()];
    }
    // `open Array` lists the whole structure, with no values.
    let is_ours = |line: &&str| {
        line.starts_with("val ")
            && !(program.contains("open Array") && line.contains(" = fn:"))
            && !line.starts_with("val maxLen")
    };
    let exception = output
        .lines()
        .find_map(|line| Some(format!("exception {}", line.strip_prefix("Exception- ")?.split(' ').next()?)));
    output.lines().filter(is_ours).map(str::to_owned).chain(exception).collect()
}

/// Without the differences of layout. Poly/ML sorts the bindings of a phrase by name.
fn canonical(lines: Vec<String>) -> Vec<String> {
    let mut lines: Vec<String> = lines
        .iter()
        .map(|line| line.replace("fromList", "").replace("[|", "[").replace("|]", "]").replace(' ', ""))
        .collect();
    lines.sort();
    lines
}

#[test]
fn results() {
    let transcript = PROGRAMS.lines().map(|program| {
        let result = ours(program, "vm");
        assert_eq!(ours(program, "stepper"), result, "{program}");
        format!("{program}\n  {}\n", result.join("\n  "))
    });
    insta::assert_snapshot!(transcript.collect::<String>());
}

#[test]
#[ignore = "needs Poly/ML"]
fn poly_ml_gives_the_same_values_types_and_refusals() {
    let examples =
        files_in("ref-examples/sml").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    let programs: Vec<String> = PROGRAMS.lines().map(str::to_owned).chain(examples).collect();
    let both = programs
        .iter()
        .map(|program| (program, canonical(ours(program, "vm")), canonical(of_poly_ml(program))));
    let differences: Vec<String> =
        both.filter(|(_, ours, theirs)| ours != theirs).map(|difference| format!("{difference:?}")).collect();
    assert!(programs.len() > 100 && differences.is_empty(), "{}", differences.join("\n"));
}
