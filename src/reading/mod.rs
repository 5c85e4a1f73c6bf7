//! The tables for reading: in a terminal, as data and as a site.
