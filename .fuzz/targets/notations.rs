#![no_main]
// The macro writes crashing inputs to files.
#![allow(clippy::disallowed_types)]

use whileref::Language::{CallByNeed, CallByReference, ExplicitRefs, ImplicitRefs, MutablePairs, Sexp, Sml};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for language in [ExplicitRefs, ImplicitRefs, MutablePairs, CallByReference, CallByNeed, Sexp, Sml] {
        whileref_fuzz::check(language, bytes);
    }
});
