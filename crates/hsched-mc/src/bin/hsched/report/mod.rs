//! `--report`: one offline HTML page.

mod chart;
mod curve;
mod gantt;
mod histogram;
mod page;
mod sections;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

pub use self::page::Section;
pub use self::sections::{for_fleet, for_timetable};
use crate::text::Summary;

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Also write a self-contained page with charts
    #[arg(long, value_name = "FILE.html", value_parser = destination)]
    report: Option<PathBuf>,
}

/// Checked before any work is done. Insisting on the ending keeps a slip from overwriting an input.
fn destination(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if !path
        .extension()
        .is_some_and(|ending| ["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html)))
    {
        return Err("give a file name that ends in .html".into());
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(format!("there is no folder {}; create it first", folder.display())),
        None => Ok(path),
    }
}

impl ReportArgs {
    /// Writes the page if one was asked for.
    pub fn write(
        &self,
        command: &str,
        summary: &Summary,
        warnings: &[String],
        sections: impl FnOnce() -> Result<Vec<Section>>,
    ) -> Result<()> {
        let Some(path) = &self.report else { return Ok(()) };
        fs::write(path, page::page(command, summary, warnings, &sections()?))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}
