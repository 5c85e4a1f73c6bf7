//! Mu's syntax.

use super::FrontEnd;

pub(super) struct Mu;

impl FrontEnd for Mu {}
