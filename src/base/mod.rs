//! What every other module stands on: errors, text, files, limits and the search for packs.

pub(crate) mod catalog;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod limits;
pub(crate) mod lines;
pub(crate) mod parallel;
pub(crate) mod pieces;
pub(crate) mod random;
pub(crate) mod source;
pub(crate) mod template;
pub(crate) mod text;
