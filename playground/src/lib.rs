//! The library as a WebAssembly module, which answers a request in JSON with JSON.
//!
//! The page writes its request into the one buffer, and reads the answer from it. Rust calls an exported
//! name unsafe because it could clash with another symbol; nothing else that is linked begins with `whileref_`.

use std::cell::RefCell;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Gives the buffer this length, keeping what it holds, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn whileref_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its answer, and returns the length of that.
#[unsafe(no_mangle)]
pub extern "C" fn whileref_answer() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = whileref::playground_answer(&String::from_utf8_lossy(buffer)).into_bytes();
        buffer.len()
    })
}
