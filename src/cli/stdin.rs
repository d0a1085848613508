//! Standard input as lines of text, for `read` and for a piped REPL, which take turns with it.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};

use super::terminal::cause;
use crate::source::limits::Limits;
use crate::source::stream::Stream;
use crate::source::{Error, Result};

const CHUNK: usize = 64 << 10;

static PENDING: LazyLock<Mutex<Pending>> = LazyLock::new(Mutex::default);
static IS_AWAITED: AtomicBool = AtomicBool::new(false);

#[derive(Default)]
struct Pending {
    stream: Stream,
    text: String,
    /// How much of `text` has been handed out.
    taken: usize,
}

/// Whether the program is waiting for someone to type.
pub fn is_awaited() -> bool {
    IS_AWAITED.load(Ordering::Relaxed)
}

/// The next line with its end, or as much of it as has arrived. `None` at the end of the input.
pub fn piece(limits: &Limits) -> Result<Option<String>> {
    let pending = &mut *PENDING.lock().unwrap_or_else(PoisonError::into_inner);
    while pending.taken == pending.text.len() {
        IS_AWAITED.store(true, Ordering::Relaxed);
        let bytes = chunk(limits);
        IS_AWAITED.store(false, Ordering::Relaxed);
        let bytes = bytes?;
        (pending.text, pending.taken) = (pending.stream.decode(&bytes), 0);
        if bytes.is_empty() && pending.text.is_empty() {
            return Ok(None);
        }
    }
    let line = pending.text[pending.taken..].split_inclusive('\n').next().unwrap_or_default();
    pending.taken += line.len();
    Ok(Some(line.to_owned()))
}

fn chunk(limits: &Limits) -> Result<Vec<u8>> {
    limits.poll()?;
    while !is_ready() {
        limits.poll()?;
    }
    // This is more than the standard library buffers, so nothing waits there unseen by `is_ready`.
    let mut bytes = vec![0; CHUNK];
    let length = io::stdin()
        .read(&mut bytes)
        .map_err(|error| Error::usage(format!("cannot read the input: {}", cause(&error))))?;
    bytes.truncate(length);
    Ok(bytes)
}

/// Waits a moment at most, as a read that has begun cannot be stopped by Ctrl-C.
#[cfg(unix)]
fn is_ready() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let (stdin, moment) = (io::stdin(), Timespec { tv_sec: 0, tv_nsec: 100_000_000 });
    let polled = poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&moment));
    !matches!(polled, Ok(0) | Err(rustix::io::Errno::INTR))
}

#[cfg(not(unix))]
fn is_ready() -> bool {
    true
}
