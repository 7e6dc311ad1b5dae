//! The flags that say how much to sample.

use anyhow::{Context, Result};
use hsched_mc::{Effort, Sampling};

use super::value;
use crate::failure::bad_input;

const MOST_THREADS: usize = 1024;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Sampling")]
pub struct SamplingArgs {
    /// Run exactly this many replications [default: aim at ±0.1% within a fixed amount of work]
    #[arg(long, value_name = "R", value_parser = value::count, conflicts_with = "precision")]
    replications: Option<usize>,
    /// Sample until the 95% interval is within this share of the cost, such as 0.001
    #[arg(long, value_name = "REL", value_parser = value::share)]
    precision: Option<f64>,
    /// The seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = Sampling::default().seed)]
    seed: u64,
    /// The number of threads, which never changes a digit [default: every core]
    #[arg(long, value_name = "N", value_parser = value::count)]
    threads: Option<usize>,
    /// The exact solver's steps for each sampled schedule; more proves more [default: by size]
    #[arg(long, value_name = "STEPS", value_parser = value::count)]
    search_work: Option<usize>,
    /// Report plain sample means, without control variates
    #[arg(long)]
    no_variance_reduction: bool,
}

impl SamplingArgs {
    pub fn sampling(&self) -> Sampling {
        let replications = self.replications.map(|count| Effort::Replications(count as u64));
        let mut sampling = Sampling::new(
            self.seed,
            replications.or(self.precision.map(Effort::Precision)).unwrap_or_default(),
        );
        sampling.variance_reduction = !self.no_variance_reduction;
        sampling.search_work = self.search_work.map(|steps| steps as u64);
        sampling
    }

    pub fn start_threads(&self) -> Result<()> {
        start_threads(self.threads)
    }
}

/// Sizes the pool that all sampling runs on; `None` takes the CPUs that Slurm grants, or every core.
pub fn start_threads(threads: Option<usize>) -> Result<()> {
    if threads > Some(MOST_THREADS) {
        return Err(bad_input(format!(
            "--threads is past the limit of {MOST_THREADS}; give at most the number of cores"
        )));
    }
    // Not every cluster pins a job to its CPUs, so the count of cores can be too high.
    let granted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok());
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.or(granted).unwrap_or(0))
        .build_global()
        .context("cannot start the threads; lower --threads")
}
