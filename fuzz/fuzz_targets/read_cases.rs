//! The reader of case files, on raw bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opspec::properties::cases_are_read(bytes));
