//! The `hsched` command, run as users run it.

mod audit;
mod batch;
mod builds;
mod certificates;
mod compare;
mod days;
mod docs;
mod gaps;
mod groups;
mod history;
mod inputs;
mod needs;
mod prices;
mod record;
mod reference;
mod refusals;
mod report;
mod request;
mod scenarios;
mod schedule;
mod shards;
#[cfg(unix)]
mod slurm;
mod stored_folders;
mod workspace;

use serde_json::Value;

use workspace::Workspace;

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    let found = found.as_f64().unwrap();
    assert!((found - expected).abs() <= 1e-9, "{found} is not {expected}");
}
