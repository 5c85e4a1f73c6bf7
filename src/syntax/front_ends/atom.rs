//! ATOM's syntax.

use super::FrontEnd;

pub(super) struct Atom;

impl FrontEnd for Atom {}
