//! `hsched merge`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::output;
use crate::text::counted;

#[derive(clap::Args)]
#[command(
    after_help = "If work is missing, merge names it and writes nothing.\n\nExample:\n  hsched merge results"
)]
pub struct Args {
    /// The result folder of `hsched batch`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<()> {
        merge(&self.folder)
    }
}

pub fn merge(folder: &Path) -> Result<()> {
    let cells = hsched_mc::batch::merge(folder)?;
    output::print(&format!(
        "Wrote {} to {}, with results.json beside it.\n",
        counted(cells, "cell"),
        folder.join("results.csv").display()
    ))
}
