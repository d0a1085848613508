//! Work on several cores, under a progress bar.

use indicatif::{ProgressBar, ProgressStyle};

use crate::source::{Error, Result};

/// Enough for the parsers never to need another stack.
const WORKER_STACK: usize = 64 << 20;

/// `work` is given something to call for each of the `total` things that it has done.
pub fn with_progress<R: Send>(
    jobs: Option<u16>,
    total: u64,
    things: &str,
    work: impl FnOnce(&(dyn Fn() + Sync)) -> R + Send,
) -> Result<R> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(jobs.unwrap_or(0).into());
    let pool = builder.stack_size(WORKER_STACK).build();
    let pool = pool.map_err(|error| Error::usage(format!("cannot start the jobs: {error}")))?;
    let template = format!("{{bar:40}} {{human_pos}}/{{human_len}} {things}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(total).with_style(style);
    let result = pool.install(|| work(&|| bar.inc(1)));
    bar.finish_and_clear();
    Ok(result)
}
