//! Standard output and standard error.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::render::text::printable;
use crate::request::{Inputs, Remark};

pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
        .context("cannot write the result")
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    (serde_json::to_writer_pretty(&mut stdout, value).map_err(io::Error::from))
        .and_then(|()| writeln!(stdout))
        .and_then(|()| stdout.flush())
        .context("cannot write the result")
}

/// Prints names for a program to read, one a line.
pub fn print_names(names: &[&str]) -> Result<()> {
    let names: Vec<&str> =
        names.iter().flat_map(|job| hsched_core::formats::names_in(job)).collect();
    if names.iter().any(|name| printable(name) != *name) {
        tell(
            "warning",
            "some names hold control characters, which are printed as escapes; --json has them as they are",
        );
    }
    print(&names.iter().flat_map(|name| [printable(name), "\n".into()]).collect::<String>())
}

/// Tells what there is to say about the files that were read.
pub fn remarks(inputs: &mut Inputs) {
    for remark in inputs.take_remarks() {
        match remark {
            Remark::Note(note) => tell("note", &note),
            Remark::Warning(warning) => tell("warning", &warning),
        }
    }
}

/// Writes a note, a warning or an error. If standard error is closed, there is no one to tell.
pub fn tell(kind: &str, message: &str) {
    let lines: Vec<_> = message.lines().map(printable).collect();
    _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}
