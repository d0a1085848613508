//! Work on all cores.

/// The results for `items`, in their order. They are begun in that order too, so that no thread is far
/// ahead when an early one settles the matter.
pub(crate) fn map<T: Send, R: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    use rayon::iter::{ParallelBridge, ParallelIterator};
    let mut results: Vec<(usize, R)> =
        items.enumerate().par_bridge().map(|(index, item)| (index, work(item))).collect();
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
