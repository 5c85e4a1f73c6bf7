//! What a run works on: its values, its variables, its budget, and the ways in which it ends.

mod frames;
mod heap;
mod machine;
mod readings;
mod stop;

pub(crate) use self::machine::{Detail, Step};
pub(super) use self::{frames::*, heap::*, machine::*, readings::*, stop::*};
