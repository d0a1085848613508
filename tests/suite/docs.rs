//! The commands that the README and the docs show, run as a reader would run them.
//!
//! In a `console` block each `$` line is a command, and the lines after it are what it prints.
//! The commands of one page share a folder that holds a copy of the examples.

use std::path::Path;

use crate::support::{BINARY, files_in};

fn commands(page: &str) -> Vec<(String, String)> {
    let blocks =
        page.split("```console\n").skip(1).map(|block| format!("\n{}", block.split("```").next().unwrap()));
    let split = |step: &str| {
        let end = if step.lines().next().unwrap().ends_with("<<'EOF'") {
            step.find("\nEOF").unwrap() + 4
        } else {
            step.find('\n').unwrap_or(step.len())
        };
        (step[..end].to_owned(), step[end..].trim_matches('\n').to_owned())
    };
    blocks.flat_map(|block| block.split("\n$ ").skip(1).map(split).collect::<Vec<_>>()).collect()
}

fn pages() -> impl Iterator<Item = String> {
    files_in("docs").into_iter().filter(|path| path.ends_with(".md")).chain(["README.md".to_owned()])
}

#[test]
fn each_command_prints_what_is_shown() {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        assert!(
            crate::support::command("cp")
                .args(["-R", "while-examples", "ref-examples", "docs"])
                .arg(folder.path())
                .output()
                .unwrap()
                .status
                .success()
        );
        for (command, shown) in commands(&std::fs::read_to_string(&page).unwrap()) {
            let script = format!("exec 2>&1\n{}", command.replace("cargo run --quiet --", "whileref"));
            let output = crate::support::command("sh")
                .args(["-c", &script])
                .current_dir(folder.path())
                .env("PATH", &path)
                .env("NO_COLOR", "1")
                .output()
                .unwrap();
            assert_eq!(
                String::from_utf8(output.stdout).unwrap().trim_matches('\n'),
                shown,
                "{page}: {command}"
            );
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn each_link_leads_to_a_file() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(Path::new(&page).parent().unwrap().join(link).exists(), "{page}: {link}");
        }
    }
}
