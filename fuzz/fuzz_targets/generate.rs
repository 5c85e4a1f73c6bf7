//! Generate, print, parse and evaluate, in every language and profile.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opspec::properties::program_is_sound(bytes));
