//! `list`, `table`, `errata`, `compare` and `site`.

use super::{Context, Status};
use crate::base::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub fn execute(self, _: &Context) -> Result<Status> {
        match self {}
    }
}
