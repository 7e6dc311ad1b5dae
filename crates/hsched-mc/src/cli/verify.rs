//! `hsched verify`: checks certificates, whoever wrote them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use hsched_exact::{MAX_CERTIFICATE_BYTES, Rejection, Verified, verify};
use serde::Serialize;

use super::output;
use crate::render::text::{percent, printable};
use crate::request::{RequestError, label};

#[derive(clap::Args)]
#[command(
    after_help = "The exit status is 0 if all of them hold, 1 if one does not, and 2 if a file is no certificate or
is past a limit on size, depth or work.

Example:
  hsched schedule times.txt --machines 3 --certificate proof.json
  hsched verify proof.json"
)]
pub(super) struct Args {
    /// The certificates; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print one JSON object, if all of them hold
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    certificates: Vec<Verified>,
}

impl Args {
    /// Checks every file, whatever became of those before it.
    pub(super) fn run(&self) -> Result<()> {
        let (mut certificates, mut faults, mut is_bad_input) = (Vec::new(), Vec::new(), false);
        for path in &self.files {
            let name = label(path);
            match read(path).map(|text| verify(&text)) {
                Ok(Ok(verified)) => certificates.push((name, verified)),
                Ok(Err(Rejection::Wrong(why))) => faults.push(format!("{name} is wrong: {why}")),
                Ok(Err(rejection)) => {
                    faults.push(unusable(&name, &rejection));
                    is_bad_input = true;
                }
                Err(error) => {
                    faults.push(format!("cannot read {name}: {error}; check the path"));
                    is_bad_input = true;
                }
            }
        }
        let printed = match self.json {
            false => output::print(&certificates.iter().map(sentence).collect::<String>()),
            true if !faults.is_empty() => Ok(()),
            true => {
                let certificates = certificates.into_iter().map(|(_, verified)| verified).collect();
                output::print_json(&Report { certificates })
            }
        };
        // A fault comes first, so that a closed pipe cannot pass for success.
        match faults.join("\n") {
            faults if faults.is_empty() => printed,
            faults if is_bad_input => Err(RequestError::bad_input(faults).into()),
            faults => Err(anyhow!(faults)),
        }
    }
}

/// The text, in UTF-8 or with the byte-order mark that Windows gives UTF-16.
fn read(path: &Path) -> io::Result<String> {
    let source: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    // One byte past the limit is enough to refuse an endless stream.
    source.take(MAX_CERTIFICATE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let text = match bytes.len() {
        0..=MAX_CERTIFICATE_BYTES => encoding_rs::UTF_8.decode(&bytes).0,
        _ => String::from_utf8_lossy(&bytes),
    };
    Ok(text.into_owned())
}

fn unusable(name: &str, rejection: &Rejection) -> String {
    match rejection {
        Rejection::TooLarge(why) => format!("{name} was not checked: {why}"),
        why => format!(
            "{name} is no certificate: {why}; `hsched schedule --certificate FILE` writes one"
        ),
    }
}

fn sentence((name, verified): &(String, Verified)) -> String {
    let (name, Verified { lower_bound, makespan, optimal, .. }) = (printable(name), *verified);
    if optimal {
        return format!("{name} holds: its makespan of {makespan} is optimal.\n");
    }
    let gap = percent(1.0 - lower_bound / makespan);
    format!(
        "{name} holds: its makespan is {makespan}, and no schedule ends before {lower_bound}, {gap} sooner.\n"
    )
}
