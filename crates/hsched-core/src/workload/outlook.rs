//! What a forecast adds to independent jobs: a pace that they share, and which are slow together.

use crate::law::Finite;

/// One job of a forecast.
pub(crate) struct ForecastJob {
    pub(crate) mean: f64,
    pub(crate) spread: super::Spread,
    /// What settles a tie between means, whatever order the jobs come in.
    pub(crate) rank: usize,
    /// How far its time was from its mean in each of the latest runs.
    pub(crate) deviations: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct Outlook {
    /// A factor on every time, of mean 1.
    pub(super) pace: Finite,
    /// The runs that the forecast rests on.
    pub(super) runs: usize,
    pub(super) ranks: Vec<usize>,
    /// For each job.
    pub(super) deviations: Vec<Vec<f64>>,
}
