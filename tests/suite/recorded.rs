//! Files that record what the binary prints: transcripts, snapshots and the pages of the docs.
//!
//! Each is compared with the text that it would have now. With `UPDATE_OUTPUTS` set, it is given that text.

use rayon::prelude::*;
use similar::TextDiff;

/// How the file differs from the text, if it does and is not to be rewritten.
fn difference(path: &str, text: &str) -> Option<String> {
    let recorded = std::fs::read_to_string(path).unwrap_or_default();
    if recorded == text {
        return None;
    }
    if std::env::var_os("UPDATE_OUTPUTS").is_some() {
        std::fs::write(path, text).unwrap();
        return None;
    }
    Some(TextDiff::from_lines(&*recorded, text).unified_diff().header(path, "now").to_string())
}

fn assert_none(differences: &[String]) {
    assert!(differences.is_empty(), "{}\nIf this is right, set `UPDATE_OUTPUTS=1`.", differences.join("\n"));
}

pub fn assert_recorded(path: &str, text: &str) {
    assert_none(difference(path, text).as_slice());
}

/// For output whose input is made by the test.
pub fn assert_snapshot(name: &str, text: &str) {
    assert_recorded(&format!("tests/snapshots/{name}.txt"), text);
}

/// For files that hold their own commands. All that differ are shown.
pub fn assert_all_recorded(paths: impl IntoIterator<Item = String>, replayed: fn(&str) -> String) {
    let paths: Vec<String> = paths.into_iter().collect();
    let differences: Vec<String> = paths
        .par_iter()
        .filter_map(|path| difference(path, &replayed(&std::fs::read_to_string(path).unwrap())))
        .collect();
    assert_none(&differences);
}
