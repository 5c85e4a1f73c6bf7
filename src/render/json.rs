//! A view as one JSON document.

use std::io::{self, Write};

use serde::Serialize;

use crate::base::source::FORMAT;

pub(crate) fn write(out: &mut dyn Write, view: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<T> {
        format: i64,
        #[serde(flatten)]
        view: T,
    }
    serde_json::to_writer_pretty(&mut *out, &Document { format: FORMAT, view })?;
    writeln!(out)
}
