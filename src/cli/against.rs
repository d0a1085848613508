//! Runs someone else's interpreter on one program, and leaves no process behind.
//!
//! Its three streams are temporary files and not pipes. So nothing blocks when it never reads, or
//! when a child of its own outlives it, and its output takes no memory here until it is wanted.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{self, Child, ExitStatus};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::args;
use super::terminal::cause;
use crate::differential::{Ending, outside};
use crate::lwhile::state;
use crate::source::limits::Limits;
use crate::source::render::shortened;
use crate::source::{Error, Result, Source};

const POLL: Duration = Duration::from_millis(10);
/// How much more than twice the right answer it may print, and how much to its standard error.
const SPARE_OUTPUT: u64 = 1 << 20;
const MOST_ERROR_OUTPUT: u64 = 64 << 20;
const SHORTEST_TIMEOUT: Duration = Duration::from_millis(300);

pub struct Command<'c> {
    line: &'c str,
    timeout: Duration,
    limits: &'c Limits,
    /// Of the runs that ended, in microseconds.
    slowest: AtomicU64,
}

enum End {
    Exited(ExitStatus),
    Stopped(String),
}

impl<'c> Command<'c> {
    pub fn from_args(args: &'c args::Outside, limits: &'c Limits) -> Option<Command<'c>> {
        Some(Command {
            line: args.against.as_deref()?,
            timeout: args.timeout,
            limits,
            slowest: AtomicU64::new(0),
        })
    }

    pub fn run(&self, program: &str, expected: &Ending) -> Result<Ending> {
        self.run_within(self.timeout, program, expected)
    }

    /// Takes it to hang once it is far slower than it has ever been.
    pub fn run_hastily(&self, program: &str, expected: &Ending) -> Result<Ending> {
        let usual = Duration::from_micros(self.slowest.load(Ordering::Relaxed));
        self.run_within((4 * usual).max(SHORTEST_TIMEOUT).min(self.timeout), program, expected)
    }

    fn run_within(&self, timeout: Duration, program: &str, expected: &Ending) -> Result<Ending> {
        let most = SPARE_OUTPUT
            + if let Ending::State(last) = expected { 2 * state::lines(last).len() as u64 } else { 0 };
        let cannot_run = |why: &str| Error::usage(format!("cannot run `{}`: {why}", self.line));
        let attempt = || -> io::Result<(End, String, String, bool)> {
            let [mut input, mut output, mut errors] =
                [tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?];
            writeln!(input, "{program}")?;
            input.rewind()?;
            let mut child = shell(self.line)
                .stdin(input.try_clone()?)
                .stdout(output.try_clone()?)
                .stderr(errors.try_clone()?)
                .spawn()?;
            let end = self.wait(&mut child, timeout, [(&output, most), (&errors, MOST_ERROR_OUTPUT)]);
            kill_all(&mut child, !matches!(end, Ok(End::Exited(_))));
            Ok((end?, tail(&mut output, most)?, tail(&mut errors, 2_000)?, input.stream_position()? > 0))
        };
        let (end, output, errors, has_read) = attempt().map_err(|error| cannot_run(&cause(&error)))?;
        let last_words = errors
            .lines()
            .map(str::trim)
            .rfind(|line| !line.is_empty())
            .map(|line| shortened(line, 200))
            .unwrap_or_default();
        let unread = if has_read { "" } else { "; it seems not to read the program from its standard input" };
        Ok(match end {
            End::Stopped(why) => Ending::Broken(format!("{why}, and was killed{unread}")),
            // These are the shell's own words for a command that it cannot find or start.
            End::Exited(status) if matches!(status.code(), Some(126 | 127)) && !has_read => {
                return Err(
                    cannot_run(&last_words).help("the command is run by the shell, in the present folder")
                );
            }
            End::Exited(status) if !status.success() => {
                let how = status.code().map_or_else(
                    || format!("it crashed ({status})"),
                    |code| format!("it failed with exit status {code}"),
                );
                Ending::Refused(format!(
                    "{how}{}{last_words}{unread}",
                    if last_words.is_empty() { "" } else { ": " }
                ))
            }
            End::Exited(_) => match outside::parse_state(&output) {
                Some(last) if has_read || matches!(expected, Ending::State(right) if *right == last) => {
                    Ending::State(last)
                }
                Some(last) => Ending::Unread(last),
                None => Ending::Broken(format!(
                    "its output is not a state{unread}: {:?}",
                    shortened(output.trim(), 200)
                )),
            },
        })
    }

    fn wait(&self, child: &mut Child, timeout: Duration, bounds: [(&File, u64); 2]) -> io::Result<End> {
        let began = Instant::now();
        loop {
            let status = child.wait_timeout(POLL)?;
            for (file, most) in bounds {
                if file.metadata()?.len() > most {
                    return Ok(End::Stopped("it printed far too much output".to_owned()));
                }
            }
            if let Some(status) = status {
                self.slowest.fetch_max(began.elapsed().as_micros() as u64, Ordering::Relaxed);
                return Ok(End::Exited(status));
            }
            if began.elapsed() > timeout || self.limits.is_interrupted() {
                return Ok(End::Stopped(format!(
                    "it did not end within the timeout of {} s",
                    timeout.as_secs_f64()
                )));
            }
        }
    }
}

/// The last `most` bytes of a file, as text.
fn tail(file: &mut File, most: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.seek(io::SeekFrom::Start(file.metadata()?.len().saturating_sub(most)))?;
    file.take(most).read_to_end(&mut bytes)?;
    Ok(Source::decode("", &bytes)
        .map_or_else(|_| String::from_utf8_lossy(&bytes).into_owned(), |source| source.text().to_owned()))
}

#[cfg(unix)]
fn shell(line: &str) -> process::Command {
    let mut command = process::Command::new("sh");
    std::os::unix::process::CommandExt::process_group(command.arg("-c").arg(line), 0);
    command
}

#[cfg(not(unix))]
fn shell(line: &str) -> process::Command {
    let mut command = process::Command::new("cmd");
    command.arg("/C").arg(line);
    command
}

#[cfg(unix)]
fn kill_all(child: &mut Child, is_running: bool) {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    // Some, such as `timeout`, put their children in a group of their own.
    let strays = if is_running { descendants(child.id() as i32) } else { Vec::new() };
    // An error means that they are gone already.
    let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    strays.into_iter().filter_map(Pid::from_raw).for_each(|stray| _ = kill_process(stray, Signal::KILL));
    let _ = child.wait();
}

#[cfg(not(unix))]
fn kill_all(child: &mut Child, is_running: bool) {
    if is_running {
        let _ =
            process::Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    }
    let _ = child.wait();
}

/// As far as the system tells, which Linux does.
#[cfg(unix)]
fn descendants(root: i32) -> Vec<i32> {
    let (mut found, mut next) = (vec![root], 0);
    while let Some(parent) = found.get(next) {
        let threads = std::fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
        let lists: Vec<String> = threads
            .filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok())
            .collect();
        found.extend(
            lists.iter().flat_map(|list| list.split_whitespace()).filter_map(|pid| pid.parse::<i32>().ok()),
        );
        next += 1;
    }
    found
}
