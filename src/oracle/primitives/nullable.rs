//! Operations that pass null on or replace it.

use super::Primitive;

pub(super) const PRIMITIVES: &[Primitive] = &[];
