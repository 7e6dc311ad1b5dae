//! What tells one request's workload from another's, so that a batch builds each once.

use std::path::PathBuf;

use hsched_core::ForecastKind;
use hsched_core::formats::{Combine, ReadOptions, RunsBy};

use super::Request;

/// The settings that a workload depends on.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct WorkloadKey {
    dist: Option<String>,
    jobs: Option<String>,
    times: Vec<PathBuf>,
    history: Vec<PathBuf>,
    runs_by: Option<RunsBy>,
    forecast: Option<ForecastKind>,
    scenarios: Option<PathBuf>,
    names: Option<PathBuf>,
    noise_bits: Option<u64>,
    combine: Option<Combine>,
    /// Those of the past runs' machines.
    slots: Option<usize>,
    options: ReadOptions,
    is_split: bool,
    is_for_shards: bool,
}

impl Request {
    pub(super) fn workload_key(&self, is_for_shards: bool) -> WorkloadKey {
        WorkloadKey {
            dist: self.dist.clone(),
            jobs: self.jobs.clone(),
            times: self.times.clone(),
            history: self.history.clone(),
            runs_by: self.runs_by,
            forecast: self.forecast,
            scenarios: self.scenarios.clone(),
            names: self.names.clone(),
            noise_bits: self.noise.map(f64::to_bits),
            combine: self.combine,
            slots: self.slots.filter(|_| !self.history.is_empty()),
            options: self.read_options(),
            is_split: self.is_split(),
            is_for_shards,
        }
    }
}
