//! N's syntax.

use super::FrontEnd;

pub(super) struct N;

impl FrontEnd for N {}
