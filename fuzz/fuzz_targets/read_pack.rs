//! The reader of packs, on raw bytes and on edits of the built-in ones.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opspec::properties::pack_is_read(bytes));
