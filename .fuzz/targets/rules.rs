//! A file of rules, and after a NUL a program or written work. The playground's entry is the only public way to them.

#![no_main]
// The macro writes crashing inputs to files.
#![allow(clippy::disallowed_types)]

use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let (rules, work) = text.split_once('\0').unwrap_or((&text, "x := 1; while x < 3 do x := x + 1"));
    for action in ["run", "check", "build"] {
        let request = json!({"action": action, "ruleSet": "own", "rules": rules, "program": work, "trace": work, "fuel": 200});
        let answer: Value =
            whileref::playground_answer(&request.to_string()).parse().expect("an answer is JSON");
        assert!(answer["problem"].is_null() || answer["problem"]["text"].is_string());
    }
});
