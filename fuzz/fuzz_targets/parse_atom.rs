//! ATOM's parser, printer and evaluator on raw bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opspec::properties::text_is_answered("atom", bytes));
