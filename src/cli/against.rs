//! Runs someone else's interpreter on one program, and says what came of it.

use std::ffi::OsStr;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::args::{self, Pass};
use super::child::{End, Finished, Job};
use super::shell;
use super::terminal::cause;
use crate::differential::{Ending, Observed};
use crate::lwhile::state;
use crate::marking::external::{Interpreter, Patience};
use crate::marking::{printed_state, stderr};
use crate::source::limits::Limits;
use crate::source::render::shortened;
use crate::source::{Error, Result};

/// How much more than twice the right answer it may print.
const SPARE_OUTPUT: usize = 1 << 20;
const SHORTEST_TIMEOUT: Duration = Duration::from_millis(500);
const UNREAD: &str = "it seems not to read the program from its standard input; \
    if it takes a file or the text as an argument, use `--pass file` or `--pass argument`";

pub struct Command<'c> {
    line: &'c str,
    args: &'c args::External,
    folder: Option<&'c Path>,
    limits: &'c Limits,
    /// Of the runs that ended, in microseconds.
    slowest: AtomicU64,
    /// These are found out when they are first needed.
    on_skip: OnceLock<Result<Attempt>>,
    on_an_assignment: OnceLock<Result<Attempt>>,
}

#[derive(Clone)]
struct Attempt {
    ending: Ending,
    errors: String,
    /// Whether the shell cannot find or start the command.
    is_missing: bool,
    may_be_unread: bool,
}

impl<'c> Command<'c> {
    pub fn new(
        args: &'c args::External,
        folder: Option<&'c Path>,
        limits: &'c Limits,
    ) -> Option<Command<'c>> {
        let (slowest, on_skip, on_an_assignment) = Default::default();
        Some(Command {
            line: args.against.as_deref()?,
            args,
            folder,
            limits,
            slowest,
            on_skip,
            on_an_assignment,
        })
    }

    fn cannot_run(&self, why: &str) -> Error {
        Error::usage(format!("cannot run `{}`: {why}", self.line))
    }

    fn probe<'p>(&self, cell: &'p OnceLock<Result<Attempt>>, program: &str) -> Result<&'p Attempt> {
        cell.get_or_init(|| self.attempt(program, self.args.timeout, SPARE_OUTPUT))
            .as_ref()
            .map_err(Error::clone)
    }

    fn on_skip(&self) -> Result<&Attempt> {
        self.probe(&self.on_skip, "skip\n")
    }

    fn on_an_assignment(&self) -> Result<&Attempt> {
        self.probe(&self.on_an_assignment, "x := 1\n")
    }

    /// One that opens `/dev/stdin` by name leaves no trace of having read, but answers two programs differently.
    fn advice_on_reading(&self, attempt: &Attempt) -> Result<String> {
        let answer = |probe: &Attempt| format!("{:?}", probe.ending);
        let is_unread = attempt.may_be_unread && answer(self.on_skip()?) == answer(self.on_an_assignment()?);
        Ok(if is_unread { format!("\n{UNREAD}") } else { String::new() })
    }

    /// Fails if it gives no answer even to the simplest programs.
    pub fn check_that_it_starts(&self) -> Result<()> {
        let first = self.on_skip()?;
        match &first.ending {
            Ending::Refused(why) if matches!(self.on_an_assignment()?.ending, Ending::Refused(_)) => {
                let advice = if first.is_missing { String::new() } else { self.advice_on_reading(first)? };
                Err(Error::usage(format!("it does not start: {why}{advice}")))
            }
            _ => Ok(()),
        }
    }

    fn attempt(&self, program: &str, timeout: Duration, most_output: usize) -> Result<Attempt> {
        let began = Instant::now();
        let (Finished { end, output, errors }, may_be_unread) =
            self.hand_over(program, timeout, most_output).map_err(|error| self.cannot_run(&cause(&error)))?;
        let folder = self.folder.unwrap_or(Path::new("."));
        let is_missing = matches!(end, End::Exited(status) if shell::is_missing(status, self.line, folder));
        if let End::Exited(_) = end {
            self.slowest.fetch_max(began.elapsed().as_micros() as u64, Ordering::Relaxed);
        }
        let ending = match end {
            End::Flooded => Ending::Killed("it printed far too much output, and was killed".to_owned()),
            End::TimedOut if timeout < self.args.timeout => {
                Ending::Killed("it did not end in many times its usual time, and was killed".to_owned())
            }
            End::TimedOut => Ending::Killed(format!(
                "it did not end within the timeout of {} s, and was killed",
                timeout.as_secs_f64()
            )),
            End::Exited(status) if status.success() => printed_state::parse_state(&output).map_or_else(
                || Ending::Broken(format!("its output is not a state: {:?}", shortened(output.trim(), 200))),
                Ending::State,
            ),
            End::Exited(status) => {
                let how = status.code().map_or_else(
                    || format!("it crashed ({status})"),
                    |code| format!("it failed with exit status {code}"),
                );
                let why = stderr::cause(if errors.trim().is_empty() { &output } else { &errors });
                Ending::Refused(if why.is_empty() { how } else { format!("{how}: {why}") })
            }
        };
        Ok(Attempt { ending, errors, is_missing, may_be_unread })
    }

    /// Also says whether the program was on its standard input, and was left there.
    fn hand_over(
        &self,
        program: &str,
        timeout: Duration,
        most_output: usize,
    ) -> io::Result<(Finished, bool)> {
        let Command { line, folder, limits, .. } = *self;
        let job = Job { line, argument: None, folder, input: None, timeout, most_output, limits };
        match self.args.pass {
            Pass::Stdin => {
                let mut input = tempfile::tempfile()?;
                input.write_all(program.as_bytes())?;
                input.rewind()?;
                let finished = Job { input: Some(input.try_clone()?), ..job }.run()?;
                Ok((finished, input.stream_position()? == 0))
            }
            Pass::File => {
                let place = tempfile::tempdir()?;
                let path = std::path::absolute(place.path().join("program.while"))?;
                std::fs::write(&path, program)?;
                Ok((Job { argument: Some(path.as_os_str()), ..job }.run()?, false))
            }
            Pass::Argument => {
                let text = OsStr::new(program.strip_suffix('\n').unwrap_or(program));
                Ok((Job { argument: Some(text), ..job }.run()?, false))
            }
        }
    }
}

impl Interpreter for Command<'_> {
    fn run(&self, program: &str, expected: &Ending, patience: Patience) -> Result<Observed> {
        let usual = Duration::from_micros(self.slowest.load(Ordering::Relaxed));
        let timeout = match patience {
            Patience::Full => self.args.timeout,
            Patience::Hasty => (8 * usual).max(SHORTEST_TIMEOUT).min(self.args.timeout),
        };
        let answer = if let Ending::State(last) = expected { state::lines(last).len() } else { 0 };
        let attempt = self.attempt(program, timeout, SPARE_OUTPUT + 2 * answer)?;
        let mut ending = attempt.ending.clone();
        if let Ending::Refused(why) = &attempt.ending
            && let Attempt { ending: Ending::Refused(on_skip), is_missing, .. } = self.on_skip()?
        {
            if *is_missing {
                return Err(self
                    .cannot_run(on_skip)
                    .help("the command is run by the shell, in the present folder"));
            }
            ending = Ending::AlwaysRefused(match self.on_an_assignment()?.ending {
                Ending::Refused(_) if why == on_skip => {
                    format!("it does not start, as it fails even on `skip`\n{why}")
                }
                Ending::Refused(_) => format!("{why}\nit does not start; even on `skip`, {on_skip}"),
                _ => format!("{why}; that never counts as agreeing, as it fails even on `skip`"),
            });
        }
        if expected.verdict(&ending) == crate::Verdict::Disagree && !matches!(ending, Ending::Killed(_)) {
            let advice = self.advice_on_reading(&attempt)?;
            match &mut ending {
                Ending::State(last) if !advice.is_empty() => {
                    ending = Ending::Unread(std::mem::take(last), UNREAD)
                }
                Ending::Refused(why) | Ending::AlwaysRefused(why) | Ending::Broken(why) => *why += &advice,
                _ => {}
            }
        }
        Ok(Observed { errors: attempt.errors, ..ending.into() })
    }
}
