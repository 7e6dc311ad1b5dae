//! `hsched audit`: whether a run's reports have every listed test exactly once.

use std::path::PathBuf;

use anyhow::{Result, bail};
use hsched_core::formats::{Audit, ReadOptions, TestList};

use super::output;
use crate::render::text::counted;
use crate::request::{Inputs, RequestError, label};

#[derive(clap::Args)]
#[command(
    after_help = "The names may be tests, classes or files. A retry within one shard counts once. Where a function's
ids differ from the list's, as with a UUID, their number must agree. A test that ran once and is not
listed is only a note. Give each shard's own report, and no merged copy beside them.

Exit status: 0 if every test ran once, 1 if not, and 2 if a file cannot be read.

Example:
  hsched audit reports --names tests.txt"
)]
pub(super) struct Args {
    /// The shards' reports, or a folder or archive of them
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,
    /// The list that was split
    #[arg(long, value_name = "FILE")]
    names: PathBuf,
}

impl Args {
    pub(super) fn run(&self) -> Result<()> {
        let (mut inputs, list_name) = (Inputs::default(), label(&self.names));
        let list = TestList::read(&list_name, &inputs.bytes(&self.names)?, &ReadOptions::default());
        let list = list.map_err(RequestError::from)?;
        if list.names.is_empty() && !list.is_from_plugin {
            let message = format!(
                "{list_name} has no names, so there is nothing to check; check the command that lists them"
            );
            return Err(RequestError::bad_input(message).into());
        }
        let audit = Audit::of(&list.names, inputs.reports(&self.reports)?);

        if let Some(first) = audit.unlisted.first() {
            let tests = counted(audit.unlisted.len(), "test");
            output::tell(
                "note",
                &format!("{list_name} lacks {tests} that ran once, such as {first}"),
            );
        }
        let missing = audit.missing.iter().map(|name| format!("did not run: {name}"));
        let repeated = audit.repeated.iter().map(|(name, reports)| {
            format!("ran {} times: {name} (in {})", reports.len(), reports.join(", "))
        });
        let miscounted = audit.miscounted.iter().map(|(function, listed, ran)| {
            format!("ran {} where {listed} are listed: {function}", counted(*ran, "case"))
        });
        let faults: Vec<String> = missing.chain(repeated).chain(miscounted).collect();
        if !faults.is_empty() {
            bail!(
                "the reports do not have each name of {list_name} exactly once:\n  {}",
                faults.join("\n  ")
            );
        }
        output::print(&format!(
            "Every name of {list_name} ran once: {} in all.\n",
            counted(audit.tests, "test")
        ))
    }
}
