//! `run` and `merge`.

mod target;

pub(super) use self::target::{ImplementationChoice, Target, parse_time};
use super::{Context, Status};
use crate::base::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub fn execute(self, _: &Context) -> Result<Status> {
        match self {}
    }
}
