//! LaTeX output, compiled for real.

use crate::recorded::assert_snapshot;
use crate::support::{examples, on, printed, whileref, write_in};

const AWKWARD: &str = r#"let größe_' = ref("_ % $ & # { } \\ ' ` ~ ^ -- << ,, !` \\end{document}") in let σ = "жд 中 ą" in (!größe_', σ)"#;

/// Returns the text of the pages.
fn compiled(engine: &str, latex: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "page.tex", latex);
    let run = |program: &str, args: &[&str]| {
        let output = crate::support::command(program).args(args).current_dir(folder.path()).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success() && !text.contains("Overfull"), "{program}: {text}");
        text
    };
    run(engine, &["-halt-on-error", "-interaction=nonstopmode", "page.tex"]);
    run("pdftotext", &["page.pdf", "-"])
}

#[test]
fn a_fragment_is_the_body_of_a_document() {
    for command in ["trace", "derive"] {
        let fragment = printed(&format!("{command} --lang ref --format latex"), AWKWARD);
        let document = printed(&format!("{command} --lang ref --format latex --standalone"), AWKWARD);
        assert!(
            document.starts_with("\\documentclass")
                && document.contains(&fragment)
                && !fragment.contains("\\end{document}")
        );
    }
}

#[test]
#[ignore = "needs LaTeX and pdftotext"]
fn awkward_text_compiles_and_stays_text() {
    for (engine, letters) in [("pdflatex", "[U+0436][U+0434]"), ("lualatex", "жд")] {
        for command in ["trace", "derive --full", "derive --typing --full"] {
            let text = compiled(engine, &printed(&format!("{command} --lang ref --standalone"), AWKWARD))
                .replace(['\n', ' '], "");
            assert!(
                text.contains(r"_%$&#{}\\") && text.contains(r"~^--<<,,!") && text.contains(letters),
                "{engine} {command}: {text}"
            );
        }
    }
}

const AWKWARD_RULES: &str = "construct do_n_times e s
construct loop2 s
construct répète s

σ, s ⇓ σ'
--- Loop₂
σ, loop2 s ⇓ σ'

σ, e ⇓ n    σ, loop2 s ⇓ σ'
--- Do_N
σ, do_n_times e s ⇓ σ'

σ, x := (n1 ⊕1 n2) ⊕2' n3 op1 n4 ⇓ sigma1
--- Mixed
σ, répète x := (n1 ⊕1 n2) ⊕2' n3 op1 n4 ⇓ sigma1
";

/// The rules, and a tree by them.
fn awkward_rules() -> [String; 2] {
    let folder = tempfile::tempdir().unwrap();
    let rules = write_in(folder.path(), "my.rules", AWKWARD_RULES);
    let tree = whileref(&["derive", "--rules", &rules, "--standalone", "-e", "do_n_times 1 skip"]);
    [whileref(&["rules", &rules, "--format", "latex", "--standalone"]).out, tree.out]
}

#[test]
fn the_words_of_a_construct_are_keywords() {
    for latex in awkward_rules() {
        assert!(
            latex.contains(r"\wrkeyword{do\_n\_times}") && latex.contains(r"\wrkeyword{loop2}"),
            "{latex}"
        );
        assert!(!latex.contains("U+"), "{latex}");
    }
    let [rules, _] = awkward_rules();
    assert!(rules.contains(r" \oplus_{1} ") && rules.contains(r" \oplus'_{2} "), "{rules}");
}

#[test]
#[ignore = "needs LaTeX and pdftotext"]
fn awkward_rules_compile() {
    for engine in ["pdflatex", "lualatex"] {
        for latex in awkward_rules() {
            assert!(compiled(engine, &latex).contains("loop2"), "{engine}");
        }
    }
}

#[test]
#[ignore = "needs LaTeX and pdftotext"]
fn a_quotation_mark_may_be_a_command_as_in_german() {
    let active = r#"\begin{document}\catcode`\"=13 \def"{\errmessage{a shorthand}}"#;
    let latex = printed("trace --lang ref --standalone", AWKWARD).replace(r"\begin{document}", active);
    assert!(compiled("lualatex", &latex).contains("жд"));
}

#[test]
fn fragments() {
    let body = |command: &str, program: &str| {
        let latex = printed(&format!("{command} --format latex"), program);
        format!("$ {command}\n{}\n\n", latex.split_once("\\footnotesize\\fi\n").unwrap().1)
    };
    assert_snapshot(
        "latex",
        &[
            printed("translate --format latex", "x := 1") + "\n\n",
            body("derive", "x := 0; while x <= 0 do x := x + 1"),
            body("derive --lang ref --typing", "/\\A. \\x: A. x"),
            body("trace --lang ref", "let f = \\x: int. -x in f(!ref(1))"),
        ]
        .concat(),
    );
}

/// Every example in each form, and programs that are hard to fit.
fn all_fragments() -> Vec<String> {
    let commands =
        ["trace --fuel 3", "derive --depth 5", "derive --typing --depth 5", "derive --step 4", "translate"];
    let names = ["m".repeat(14), "W".repeat(90), "illicit".to_owned()];
    let hard = [
        (
            "while",
            names.iter().map(|name| format!("{name} := 7{};", "0".repeat(name.len()))).collect::<String>()
                + "z := q",
        ),
        ("while", format!("x := 1{}; print {}", " - -1".repeat(40), ["x"; 30].join(", "))),
        (
            "ref",
            format!(
                "let r = {{{}}} in array(40, r)",
                (0..15).map(|n| format!("w{n} = ref({n})")).collect::<Vec<_>>().join(", ")
            ),
        ),
        ("ref", AWKWARD.to_owned()),
    ];
    let mut fragments = Vec::new();
    for command in commands {
        let args: Vec<&str> = command.split(' ').chain(["--format", "latex"]).collect();
        let paths = examples();
        fragments.extend(paths.iter().map(|path| whileref(&[&args[..], &[path]].concat()).out));
        fragments.extend(
            hard.iter().map(|(lang, text)| on(&format!("{} --lang {lang}", args.join(" ")), text).out),
        );
    }
    let sets = [
        "big-step",
        "small-step",
        "small-step-terminal",
        "while-examples/local.rules",
        "while-examples/par.rules",
    ];
    for set in sets {
        fragments.push(whileref(&["rules", set, "--format", "latex"]).out);
        for command in ["trace --fuel 300", "derive --depth 5", "derive --step 4"] {
            let programs = ["x := 0; for (i in 1..2) do x := x + i * i while x < 3", &hard[0].1];
            fragments.extend(
                programs.map(|text| on(&format!("{command} --rules {set} --format latex"), text).out),
            );
        }
    }
    fragments.retain(|fragment| !fragment.is_empty());
    fragments
}

#[test]
#[ignore = "needs LaTeX and pdftotext"]
fn every_fragment_fits_a4_and_a_slide() {
    let fragments = all_fragments();
    assert!(fragments.len() > 200);
    for (class, before, after) in [
        ("[a4paper]{article}", "", "\\clearpage"),
        ("[a4paper,12pt]{article}", "", "\\clearpage"),
        ("{beamer}", "\\begin{frame}[allowframebreaks]{A title}\n", "\\end{frame}"),
    ] {
        let body: String = fragments.iter().flat_map(|fragment| [before, fragment, after, "\n"]).collect();
        let document = format!(
            "\\documentclass{class}\\usepackage{{ebproof}}\\begin{{document}}\n{body}\\end{{document}}\n"
        );
        assert!(compiled("pdflatex", &document).contains("while"));
    }
}
