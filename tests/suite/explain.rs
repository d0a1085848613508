//! Traces, derivations and pages.

use serde_json::{Value as Json, json};

use crate::size::sampled;
use crate::support::{examples, on, printed, whileref};

#[test]
fn a_long_list_is_cut_inside_its_brackets() {
    let trace = printed("trace --lang sml", &format!("ref (explode \"{}\")", "a".repeat(200)));
    assert!(trace.contains("#\"a\",…]}") && !trace.contains("::"), "{trace}");
}

#[test]
fn a_full_trace_of_a_notation_is_bare_and_checks() {
    for (language, program) in [
        ("sml", "val r = ref [\"\\200\\r\"]; hd (tl (!r)) handle Empty => hd (!r)"),
        ("sexp", "(let ((c (new #t))) (set! c (λ (x) x)))"),
    ] {
        let trace = printed(&format!("trace --full --lang {language}"), program);
        assert!(!trace.contains("Library") && !trace.contains("#t"), "{trace}");
        assert_eq!(on("trace --check --strict --untyped", &trace).status, 0, "{trace}");
    }
}

#[test]
fn a_trace_in_json_has_one_entry_for_each_step() {
    let step = json!({"rule": "Assign", "state": {"x": 1}, "line": 1, "column": 2, "text": "x := 1"});
    assert_eq!(on("trace --json", " x := 1").json(), json!({"status": "ok", "steps": [step]}));
    let failed = on("trace --json --lang ref", "!ref(1) / 0").json();
    assert_eq!(
        failed["steps"][1],
        json!({"rule": "Deref", "store": {"ℓ0": "1"}, "term": "1 / 0", "garbage": ["ℓ0"]})
    );
    assert_eq!(failed["error"]["kind"], "division-by-zero");
}

#[test]
fn a_long_term_is_shortened_around_its_redex_unless_it_is_wanted_whole() {
    let program = format!("{}2 * 3{}", "1 + (".repeat(200), ")".repeat(200));
    let first = |command: &str| {
        printed(command, &program).split('↣').next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert!(first("trace --lang ref").contains("… ") && first("trace --lang ref").contains("1 + 2 * 3)"));
    assert_eq!(first("trace --lang ref --full").matches("1 + ").count(), 200);
}

#[test]
fn no_line_of_a_trace_is_wider_than_asked() {
    for path in sampled(examples()) {
        for (width, option) in [(100, &[][..]), (44, &["--width", "44"])] {
            let trace = whileref(&[&["trace", "--fuel", "12", &path], option].concat()).out;
            assert!(trace.lines().all(|line| line.chars().count() <= width), "{path}");
        }
    }
}

#[test]
fn a_tree_that_is_too_large_is_cut_and_says_where() {
    let program = "let rec f(n: int): int = if n < 2 then n else f(n - 1) + f(n - 2) in f(14)";
    let text = printed("derive --lang ref --width 200", program);
    assert!(text.matches("─ [").count() <= 400 && text.lines().next().unwrap().ends_with("377"));
    assert!(text.lines().last().unwrap().starts_with("The tree is cut at depth"));
    assert!(printed("derive --lang ref --depth 99", program).lines().count() > 10_000);
}

fn rules_in(json: &Json, found: &mut Vec<String>) {
    found.extend(json["rule"].as_str().map(str::to_owned));
    let inner = ["steps", "premises"].into_iter().filter_map(|field| json[field].as_array()).flatten();
    for part in inner.chain(json.get("tree")) {
        rules_in(part, found);
    }
}

#[test]
#[ignore = "slow"]
fn the_docs_give_every_rule_that_is_printed() {
    let mut rules: Vec<String> =
        whileref(&["fuzz", "--lang", "ref", "--count", "60", "--json"]).json()["rules"]
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect();
    for path in examples() {
        for command in [
            &["trace", "--fuel", "20"][..],
            &["derive"],
            &["derive", "--typing"],
            &["derive", "--expressions"],
            &["derive", "--step", "7"],
        ] {
            rules_in(&whileref(&[command, &["--json", &path]].concat()).json(), &mut rules);
        }
    }
    let docs = std::fs::read_to_string("docs/rules.md").unwrap();
    rules.sort();
    rules.dedup();
    assert!(rules.len() > 70);
    rules.retain(|rule| !docs.split(|c: char| !c.is_alphanumeric() && c != '-').any(|word| word == rule));
    assert_eq!(rules, [""; 0]);
}

fn page(options: &str, program: &str) -> (String, Json) {
    let html = on(&format!("view -o - {options}"), program).out;
    let data = html
        .split("id=\"data\">")
        .nth(1)
        .unwrap()
        .split("</script>")
        .next()
        .unwrap()
        .parse::<Json>()
        .unwrap();
    (html, data["data"].clone())
}

#[test]
fn a_page_holds_the_program_as_text_and_needs_nothing_else() {
    let program = "// </script><!-- /* style */ \"data\":0\nx := 1";
    let (html, data) = page("--lang while", program);
    assert_eq!((&data["source"], &data["run"]["endsAlike"]), (&json!(program), &json!(true)));
    assert_eq!(html.matches("</script>").count(), 2);
    assert!(!html.contains(" src=") && !html.contains(" href="));
}

#[test]
fn a_long_run_is_cut_and_its_page_is_small() {
    let allocates = format!(
        "let rec go(i: int, r: any): int = {}go(i + 1, ref(r)) in go(0, 0)",
        "(1 < 2, \"<<<\"); ".repeat(30)
    );
    for (options, program) in
        sampled([("--lang while", "x := 1; while true do x := x * 3"), ("--lang ref", &allocates)])
    {
        let (html, data) = page(options, program);
        assert_eq!(
            (&data["run"]["isCut"], data["run"]["steps"].as_array().unwrap().len()),
            (&json!(true), 5_001)
        );
        assert!(html.len() < 5_000_000);
    }
}

#[test]
fn a_page_takes_the_steps_of_the_trace_and_draws_nothing_of_the_library() {
    let program =
        "val r = ref [1]; Array.fromList (!r); case rev (!r) of [] => 0 | x :: _ => hd [] handle Empty => x";
    let (html, data) = page("--lang sml", program);
    let steps =
        |json: &[Json]| json.iter().map(|it| (it["rule"].clone(), it["term"].clone())).collect::<Vec<_>>();
    let trace = on("trace --json --lang sml", program).json();
    assert_eq!(
        steps(&data["run"]["steps"].as_array().unwrap()[1..]),
        steps(trace["steps"].as_array().unwrap())
    );
    assert!(!html.contains("from the library"));
}
