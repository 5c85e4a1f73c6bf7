//! Ranges, and the slices that they cut.

use super::Primitive;

pub(super) const PRIMITIVES: &[Primitive] = &[];
