//! The flags that say how much to sample.

use hsched_mc::{Effort, Sampling};

use super::value;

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
}
