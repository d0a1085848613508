//! `grade` and `generate`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::against::Command;
use super::files::{self, Origin};
use super::signals::{self, Flag};
use super::terminal::{FAILED, Terminal};
use super::{args, jobs};
use crate::differential::{Budget, Ending};
use crate::lwhile::state;
use crate::marking::{Exam, Question};
use crate::report::grade::{Row, as_cells, as_text};
use crate::report::json;
use crate::source::console::{Console, Reuse};
use crate::source::render::{counted, printable};
use crate::source::{Error, Result};
use crate::{Language, Options, Verdict, parallel};

fn exam(
    args: &args::Exam,
    conventions: &args::Conventions,
    interrupt: Option<Flag>,
) -> Result<(Exam, Options)> {
    let options = args.running.options(Reuse::Many, interrupt)?.on(Console::default());
    let (budget, which) =
        (Budget::for_generated(&options.limits), (args.count, args.drawing.seed, args.drawing.size.into()));
    Ok((Exam::new(conventions.dialect(), &options.start, budget, which), options))
}

pub fn grade(args: &args::Grade, terminal: &mut Terminal) -> Result<()> {
    let (mut exam, options) = exam(&args.exam, &args.external.conventions, Some(signals::for_a_search()))?;
    for path in args.programs.iter().flat_map(|folder| files::search(folder, &[Language::While], terminal)) {
        let program = Origin::Path(path?).program(None)?;
        exam.add(program.as_while("grade")?, &program.source, &Budget::for_files(&options.limits))?;
    }
    if exam.questions.is_empty() {
        return Err(Error::usage("there are no programs to mark on; raise `--count`, or give `--programs`"));
    }
    args.csv.as_deref().map_or(Ok(()), files::check_writable)?;
    let mark = |folder: &PathBuf, progress: &dyn Fn()| {
        let command = Command::new(&args.external, Some(folder), &options.limits).filter(|_| folder.is_dir());
        let command = command.ok_or_else(|| Error::usage("it is not a folder"))?;
        options.limits.poll()?;
        command.check_that_it_starts()?;
        exam.mark(&command, progress)
    };
    let total = (args.folders.len() * exam.questions.len()) as u64;
    let rows = jobs::with_progress(args.exam.drawing.jobs.count, total, "programs", |progress| {
        parallel::map(args.folders.iter(), |folder| {
            let name = folder.components().as_path().display().to_string();
            match mark(folder, progress) {
                Ok(marks) => Some(Row { name, marks, error: None }),
                Err(_) if options.limits.is_interrupted() => None,
                Err(error) => {
                    exam.questions.iter().for_each(|_| progress());
                    Some(Row { name, marks: exam.no_marks(), error: Some(error) })
                }
            }
        })
    })?;
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    // First, as a closed pipe ends the process.
    let written = args
        .csv
        .as_deref()
        .filter(|_| !rows.is_empty())
        .map(|path| write_table(path, &as_cells(&rows, &exam)));
    for row in &rows {
        match &row.error {
            Some(error) => terminal.note_error(error),
            None => terminal.note_status(if row.verdict() == Verdict::Agree { 0 } else { FAILED }),
        }
    }
    if terminal.is_json {
        rows.iter().try_for_each(|row| terminal.json(&row.as_json()))?;
    } else {
        terminal.write(&as_text(&rows, &exam, terminal.paint))?;
    }
    if rows.len() < args.folders.len() {
        terminal.remark(&format!("interrupted: {} of {} are marked", rows.len(), args.folders.len()));
        terminal.note_interruption();
    }
    written.unwrap_or(Ok(()))
}

fn write_table(path: &Path, rows: &[Vec<String>]) -> Result<()> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    rows.iter()
        .for_each(|row| writer.write_record(row).expect("the rows are equally long, and go to memory"));
    let text = String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned();
    // Without a byte-order mark, Excel reads the file in an old encoding.
    files::write(path, &if text.is_ascii() { text } else { format!("\u{FEFF}{text}") })
}

pub fn generate(args: &args::Generate, terminal: &mut Terminal) -> Result<()> {
    let (exam, _) = exam(&args.exam, &args.conventions, None)?;
    files::make_folder(&args.output)?;
    let digits = exam.questions.len().to_string().len().max(3);
    for (number, Question { topic, text, expected, .. }) in (1..).zip(&exam.questions) {
        let (printed, suffix) = match &expected.ending {
            Ending::State(last) => (state::lines(last), ""),
            _ => (String::new(), "-fails"),
        };
        let path = args.output.join(format!("{number:0digits$}-{}{suffix}.while", topic.name()));
        files::write(&path, text)?;
        files::write(&path.with_extension("expected"), &printed)?;
    }
    let (folder, count) = (args.output.display().to_string(), exam.questions.len());
    let others = files::search(&args.output, &[Language::While], terminal)
        .into_iter()
        .flatten()
        .count()
        .saturating_sub(count);
    if others > 0 {
        terminal.remark(&printable(&format!(
            "warning: `{folder}` also holds {}",
            counted(others as u64, "other program")
        )));
    }
    if terminal.is_json {
        return terminal.json(&json::success(json!({"path": folder, "programs": count})));
    }
    terminal.text(&format!("wrote {} to {folder}, each with its result\n", counted(count as u64, "program")))
}
