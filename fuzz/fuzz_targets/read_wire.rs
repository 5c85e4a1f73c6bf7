//! The readers of requests, responses and the short notation, on raw bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opspec::properties::wire_is_read(bytes));
