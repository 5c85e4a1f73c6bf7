//! The tables for reading: in a terminal, as data and as a site.
//!
//! `view` turns a language into plain data. Every other module only draws that data.

pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod markdown;
pub(crate) mod site;
pub(crate) mod terminal;
pub(crate) mod view;
