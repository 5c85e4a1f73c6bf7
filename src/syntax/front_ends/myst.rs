//! Myst's syntax.

use super::FrontEnd;

pub(super) struct Myst;

impl FrontEnd for Myst {}
