//! The commands that the README and the docs show, run as a reader would run them.
//!
//! In a `console` block each `$` line is a command, and the lines after it are what it prints.
//! The commands of one page share a folder that holds a copy of the examples.

use std::path::Path;

use crate::recorded::assert_all_recorded;
use crate::size::is_full_size;
use crate::support::{command, files_in, finished, path_with_binary};

/// These start Python hundreds of times.
const SLOW_PAGES: [&str; 2] = ["docs/teaching.md", "docs/testing.md"];
const OPENING: &str = "```console\n";

/// The commands of a block. One that ends in `<<'EOF'` takes in the lines up to `EOF`.
fn commands(block: &str) -> Vec<String> {
    let (mut commands, mut lines) = (Vec::new(), block.lines());
    while let Some(line) = lines.next() {
        let Some(first) = line.strip_prefix("$ ") else { continue };
        if first.ends_with("<<'EOF'") {
            let text: Vec<&str> = lines.by_ref().take_while(|line| *line != "EOF").collect();
            commands.push(format!("{first}\n{}\nEOF", text.join("\n")));
        } else {
            commands.push(first.to_owned());
        }
    }
    commands
}

fn printed_by(line: &str, folder: &Path) -> String {
    let script = format!("exec 2>&1\n{}", line.replace("cargo run --quiet --", "whileref"));
    let mut shell = command("sh");
    shell.args(["-c", &script]).current_dir(folder).env("PATH", path_with_binary()).env("NO_COLOR", "1");
    finished(&mut shell).out.trim_matches('\n').to_owned()
}

/// The page, with what each of its commands prints now.
fn replayed(page: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let copied =
        finished(command("cp").args(["-R", "while-examples", "ref-examples", "docs"]).arg(folder.path()));
    assert_eq!(copied.status, 0);
    let mut parts = page.split(OPENING);
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let (block, prose) = part.split_at(part.find("```").unwrap());
        text += OPENING;
        for line in commands(block) {
            text += &format!("$ {line}\n");
            let output = printed_by(&line, folder.path());
            if !output.is_empty() {
                text += &format!("{output}\n");
            }
        }
        text += prose;
    }
    text
}

fn pages() -> impl Iterator<Item = String> {
    files_in("docs").into_iter().filter(|path| path.ends_with(".md")).chain(["README.md".to_owned()])
}

#[test]
fn each_command_prints_what_is_shown() {
    let blocks = |page| std::fs::read_to_string(page).unwrap().matches(OPENING).count();
    assert!(pages().map(blocks).sum::<usize>() > 20);
    assert_all_recorded(
        pages().filter(|page| is_full_size() || !SLOW_PAGES.contains(&page.as_str())),
        replayed,
    );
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
