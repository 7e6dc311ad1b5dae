//! Standard output and standard error.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use serde::Serialize;

use crate::text::{Summary, printable};

pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
        .context("cannot write the result")
}

fn print_json(value: &impl Serialize) -> Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    (serde_json::to_writer_pretty(&mut stdout, value).map_err(io::Error::from))
        .and_then(|()| writeln!(stdout))
        .and_then(|()| stdout.flush())
        .context("cannot write the result")
}

/// Prints a result as JSON or as text, after its warnings.
pub fn print_result(
    json: bool,
    value: &impl Serialize,
    warnings: &[String],
    summary: &Summary,
) -> Result<()> {
    warnings.iter().for_each(|warning| tell("warning", warning));
    if json { print_json(value) } else { print(&summary.to_string()) }
}

/// Writes a note, a warning or an error. If standard error is closed, there is no one to tell.
pub fn tell(kind: &str, message: &str) {
    let lines: Vec<_> = message.lines().map(printable).collect();
    _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}
