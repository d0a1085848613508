#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| whileref_fuzz::check(whileref::Language::While, bytes));
