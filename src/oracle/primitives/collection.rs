//! Membership, subsets and differences of lists, maps and strings.

use super::Primitive;

pub(super) const PRIMITIVES: &[Primitive] = &[];
