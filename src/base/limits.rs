//! The bounds on input and on work. `docs/limits.md` states them for users.

/// Bytes of `setup` and `expr` together.
pub(crate) const PROGRAM_BYTES: usize = 1 << 20;
/// Height of a program's tree.
pub(crate) const NESTING: usize = 500;
/// Units of work in one evaluation: a node visited, or an element walked.
pub(crate) const STEPS: usize = 1_000_000;
/// Evaluations in progress at once, calls included.
pub(crate) const EVALUATION_DEPTH: usize = 4_000;
/// Parts of rules in progress at once.
pub(crate) const RULE_DEPTH: usize = 20_000;
/// Bits of one int.
pub(crate) const INT_BITS: u64 = 1 << 17;
/// Bytes of strings, collections and output that one evaluation creates.
pub(crate) const VALUE_BYTES: usize = 16 << 20;
/// Collections inside one another. A map takes three JSON levels, and JSON readers stop at 128.
pub(crate) const VALUE_DEPTH: usize = 40;
/// Combinations of readings that the oracle tries before it answers `unspecified`.
pub(crate) const READINGS: usize = 256;
/// Bytes in one line of the wire format.
pub(crate) const WIRE_LINE_BYTES: usize = 16 << 20;
/// Bytes in a file that is read whole.
pub(crate) const FILE_BYTES: u64 = 64 << 20;
/// Combinations of samples that a suite's derived cases are made from.
pub(crate) const SAMPLE_COMBINATIONS: usize = 120_000;
/// Written cases in one run.
pub(crate) const WRITTEN_CASES: usize = 100_000;
/// Keys, values and brackets in a stretch of a case file with no `[[case]]` in it.
pub(crate) const TOML_TOKENS: usize = 1_000_000;
/// Rules, which are mostly cells, of one language on the site.
#[cfg(feature = "cli")]
pub(crate) const SITE_RULES: usize = 100_000;
/// Bytes in a list of known failures, which takes many times as much memory to read.
pub(crate) const LIST_BYTES: usize = 12 << 20;

/// Runs one level of a recursion, on a new stack segment if the current one is nearly used up.
pub(crate) fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 2 << 20, level)
}

/// The same where levels are counted. Asking how much stack is left costs as much as a small level,
/// and a few levels need little.
#[inline]
pub(crate) fn recurse_at<T>(depth: usize, level: impl FnOnce() -> T) -> T {
    if depth.is_multiple_of(8) { recurse_apart(level) } else { level() }
}

#[inline(never)]
fn recurse_apart<T>(level: impl FnOnce() -> T) -> T {
    recurse(level)
}
