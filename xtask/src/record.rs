//! Records the run times in `data/compile-times.csv`.

use std::fs;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

/// One step of a build, as cargo's timing report has it.
#[derive(Deserialize)]
struct Unit {
    name: String,
    version: String,
    target: String,
    duration: f64,
}

pub fn compile_times() -> Result<()> {
    let target = tempfile::tempdir()?;
    let status = crate::build_hsched()
        .args(["--timings", "--jobs", "1", "--target-dir"])
        .arg(target.path())
        .status()?;
    ensure!(status.success(), "the build failed");
    let report = fs::read_to_string(target.path().join("cargo-timings/cargo-timing.html"))?;
    let (_, data) = report
        .split_once("const UNIT_DATA =")
        .context("cargo's timing report has changed its layout")?;
    let units: Vec<Unit> = serde_json::Deserializer::from_str(data)
        .into_iter()
        .next()
        .context("the timing report has no units")??;
    let mut table = csv::Writer::from_writer(std::io::stdout());
    table.write_record(["name", "seconds"])?;
    for Unit { name, version, target, duration } in units {
        table.serialize((
            format!("{name} {version} {}", target.trim().replace('"', "")).trim(),
            duration,
        ))?;
    }
    Ok(table.flush()?)
}
