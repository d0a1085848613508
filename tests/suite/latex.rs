//! LaTeX output, compiled for real.

use std::process::Command;

use crate::support::{files_in, printed, whileref, write_in};

const AWKWARD: &str = r#"let größe_' = ref("_ % $ & # { } \\ ' ` ~ ^ -- << ,, !` \\end{document}") in let σ = "жд 中 ą" in (!größe_', σ)"#;

/// Returns the text of the pages.
fn compiled(engine: &str, latex: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "page.tex", latex);
    let run = |program: &str, args: &[&str]| {
        let output = Command::new(program).args(args).current_dir(folder.path()).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success() && !text.contains("Overfull \\hbox"), "{program}: {text}");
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
    let fragment = printed("derive --lang ref --format latex", AWKWARD)
        + "\n"
        + &printed("trace --lang ref --format latex", AWKWARD);
    let wide = "\\usepackage[paperwidth=60cm]{geometry}";
    assert!(compiled("pdflatex", &format!("\\documentclass{{article}}{wide}\\usepackage{{ebproof}}\\begin{{document}}{fragment}\n\\end{{document}}")).contains("ref("));
}

#[test]
#[ignore = "needs LaTeX and pdftotext"]
fn every_example_compiles_within_its_page() {
    let document = printed("trace --standalone", "");
    let (head, tail) = document.split_at(document.find("\\mbox{}").unwrap());
    for command in [&["trace", "--fuel", "20"][..], &["derive"], &["derive", "--typing"]] {
        let paths = [files_in("while-examples"), files_in("ref-examples")].concat();
        let body: String = paths
            .iter()
            .map(|path| whileref(&[command, &["--format", "latex", path]].concat()).out + "\\clearpage\n")
            .collect();
        assert!(compiled("pdflatex", &[head, &body, tail].concat()).contains("a := "));
    }
}
