//! String builders.

use super::Primitive;

pub(super) const PRIMITIVES: &[Primitive] = &[];
