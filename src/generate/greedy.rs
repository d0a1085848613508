//! The loop under every shrinker: take the first smaller variant that still fails, and begin again from that.

use std::ops::ControlFlow::{self, Break, Continue};

/// Is offered each variant, and breaks when it wants no more.
pub(crate) type Offer<'o, T> = &'o mut dyn FnMut(T) -> ControlFlow<()>;

/// `variants` must offer only what is smaller. `still_fails` gives `None` to end the shrinking.
pub(crate) fn shrunk<T>(
    mut best: T,
    most_tries: usize,
    mut variants: impl FnMut(&T, Offer<'_, T>) -> ControlFlow<()>,
    mut still_fails: impl FnMut(&T) -> Option<bool>,
) -> T {
    let mut tries = 0;
    loop {
        let mut better = None;
        let _ = variants(&best, &mut |variant| {
            tries += 1;
            if tries > most_tries {
                return Break(());
            }
            match still_fails(&variant) {
                Some(false) => return Continue(()),
                Some(true) => better = Some(variant),
                None => {}
            }
            Break(())
        });
        match better {
            Some(better) => best = better,
            None => return best,
        }
    }
}
