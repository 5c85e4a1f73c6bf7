//! Operations on maybes.

use super::Primitive;

pub(super) const PRIMITIVES: &[Primitive] = &[];
