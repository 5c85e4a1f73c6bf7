//! Operations on controllers, and the loops that run them.

use super::Primitive;

pub(super) const PRIMITIVES: &[Primitive] = &[];
