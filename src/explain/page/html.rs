//! The page as one file, with its script, its style and its data.

use serde_json::Value as Json;

use super::inert;

/// The modules of the script, each after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("script/dom.js"),
    include_str!("script/code.js"),
    include_str!("script/history.js"),
    include_str!("script/layout.js"),
    include_str!("script/route.js"),
    include_str!("script/picture.js"),
    include_str!("script/while-run.js"),
    include_str!("script/ref-run.js"),
    include_str!("script/player.js"),
    include_str!("script/tree.js"),
    include_str!("script/page.js"),
];

pub(crate) fn document(data: &Json) -> String {
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    // The data goes in last, so that nothing in it is taken for a place to fill.
    include_str!("page.html")
        .replacen("/* style */", include_str!("page.css"), 1)
        .replacen("/* script */", &script, 1)
        .replacen("\"data\":0", &format!("\"data\":{}", inert(data)), 1)
}
