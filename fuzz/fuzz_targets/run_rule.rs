//! The parser and the evaluator of rules. The bytes are a rule, and then the choices for others.
#![no_main]

use libfuzzer_sys::arbitrary::Unstructured;
use opspec::properties::{int_arithmetic_is_exact, rule_is_run, well_formed_rule};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = rule_is_run(&String::from_utf8_lossy(bytes));
    rule_is_run(&well_formed_rule(&mut Unstructured::new(bytes))).unwrap();
    int_arithmetic_is_exact(bytes);
});
