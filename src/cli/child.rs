//! Runs one shell command within bounds on its time and its output, and leaves no process behind.
//!
//! Its input is a file, so that nothing blocks when it never reads. Its outputs are pipes, which lose
//! nothing when it opens `/dev/stdout` again.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{self, Child, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use crate::source::Source;
use crate::source::limits::Limits;

const POLL: Duration = Duration::from_millis(10);
/// How long a process that has escaped the killing may hold a pipe open.
const GRACE: Duration = Duration::from_secs(1);
const MOST_ERROR_OUTPUT: usize = 16 << 20;
/// Of the start of its standard error, and again of the end.
const ERRORS_KEPT: usize = 8 << 10;

pub struct Job<'j> {
    pub line: &'j str,
    /// The shell hands it on, and does not read it.
    pub argument: Option<&'j OsStr>,
    pub folder: Option<&'j Path>,
    pub input: Option<File>,
    pub timeout: Duration,
    pub most_output: usize,
    pub limits: &'j Limits,
}

pub enum End {
    Exited(ExitStatus),
    TimedOut,
    Flooded,
}

pub struct Finished {
    pub end: End,
    pub output: String,
    pub errors: String,
}

impl Job<'_> {
    pub fn run(self) -> io::Result<Finished> {
        let mut command = shell(self.line, self.argument)?;
        command
            .stdin(self.input.map_or_else(Stdio::null, Stdio::from))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.current_dir(self.folder.unwrap_or(Path::new("."))).spawn()?;
        let output = Capture::of(child.stdout.take(), self.most_output, self.most_output);
        let errors = Capture::of(child.stderr.take(), ERRORS_KEPT, MOST_ERROR_OUTPUT);
        let (began, is_flooded) = (Instant::now(), || output.is_full() || errors.is_full());
        let end = loop {
            match child.wait_timeout(POLL).transpose() {
                Some(status) => break status.map(End::Exited),
                None if is_flooded() => break Ok(End::Flooded),
                None if began.elapsed() > self.timeout || self.limits.is_interrupted() => {
                    break Ok(End::TimedOut);
                }
                None => {}
            }
        };
        kill_all(&mut child, !matches!(end, Ok(End::Exited(_))));
        let deadline = Instant::now() + GRACE;
        let (output_text, errors_text) = (output.text(deadline), errors.text(deadline));
        Ok(Finished {
            end: if is_flooded() { End::Flooded } else { end? },
            output: output_text,
            errors: errors_text,
        })
    }
}

/// The start and the end of what comes through a pipe.
struct Capture {
    kept: Arc<Mutex<Kept>>,
    most: usize,
    /// It closes when the pipe does.
    reading: Receiver<()>,
}

#[derive(Default)]
struct Kept {
    start: Vec<u8>,
    end: Vec<u8>,
    total: usize,
}

fn locked(kept: &Mutex<Kept>) -> MutexGuard<'_, Kept> {
    kept.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Capture {
    fn of(pipe: Option<impl Read + Send + 'static>, at_each_end: usize, most: usize) -> Capture {
        let (kept, (done, reading)) = (Arc::<Mutex<Kept>>::default(), channel());
        let (shared, mut buffer) = (kept.clone(), [0; 1 << 14]);
        std::thread::spawn(move || {
            let (_done, Some(pipe)) = (done, pipe) else { return };
            let mut pipe = pipe.take(most as u64 + 1);
            while let Ok(count @ 1..) = pipe.read(&mut buffer) {
                let Kept { start, end, total } = &mut *locked(&shared);
                let (first, rest) = buffer[..count].split_at(count.min(at_each_end - start.len()));
                start.extend(first);
                end.extend(rest);
                end.drain(..end.len().saturating_sub(at_each_end));
                *total += count;
            }
        });
        Capture { kept, most, reading }
    }

    fn is_full(&self) -> bool {
        locked(&self.kept).total > self.most
    }

    fn text(&self, deadline: Instant) -> String {
        let _ = self.reading.recv_timeout(deadline.saturating_duration_since(Instant::now()));
        let Kept { start, end, total } = &*locked(&self.kept);
        let gap: &[u8] = if *total > start.len() + end.len() { b"\n...\n" } else { b"" };
        let bytes = [start, gap, end].concat();
        Source::decode("", &bytes)
            .map_or_else(|_| String::from_utf8_lossy(&bytes).into_owned(), |source| source.text().to_owned())
    }
}

#[cfg(unix)]
fn shell(line: &str, argument: Option<&OsStr>) -> io::Result<process::Command> {
    let mut command = process::Command::new("sh");
    match argument {
        None => command.arg("-c").arg(line),
        Some(argument) => {
            command.arg("-c").arg(format!("{} \"$@\"", line.trim_end())).arg("sh").arg(argument)
        }
    };
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    Ok(command)
}

#[cfg(not(unix))]
fn shell(line: &str, argument: Option<&OsStr>) -> io::Result<process::Command> {
    if argument.is_some_and(|argument| !Path::new(argument).is_file()) {
        return Err(io::Error::other("this shell would read the program as code; use `--pass file`"));
    }
    let mut command = process::Command::new("cmd");
    command.arg("/C").arg(line).args(argument);
    Ok(command)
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
