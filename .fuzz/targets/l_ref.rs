#![no_main]
// The macro writes crashing inputs to files.
#![allow(clippy::disallowed_types)]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| whileref_fuzz::check(whileref::Language::Ref, bytes));
