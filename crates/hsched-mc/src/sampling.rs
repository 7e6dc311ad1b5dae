//! How much to sample, and who is told about progress.

use hsched_core::importance::Stressing;
use hsched_core::{Error, Fleet, Problem, Result};
use hsched_exact::{Policy, Promises};

use crate::stream::{Scenarios, mix};
use crate::work;

/// The most replications of one estimate.
pub const MAX_REPLICATIONS: u64 = 100_000_000_000;

/// The most rows of a table that are summed. Each one's makespan is kept.
const MOST_ROWS: u64 = 1 << 16;
/// Fewer replications than this are too few to share out among rare scenarios.
const FEWEST_TO_STRESS: u64 = 32;
/// So many take little time, and are covered better with every stress. Any two rules, such as a
/// user's and the one that it copies, then see the same scenarios.
const MOST_WITH_ALL_STRESS: u64 = 10_000;

/// How many replications to run.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Effort {
    /// Aim at ±0.1% of the cost, within a fixed amount of work.
    #[default]
    Auto,
    /// Exactly this many.
    Replications(u64),
    /// Double them until the interval's half-width is at most this share of the cost.
    Precision(f64),
}

/// The settings of a simulation. Equal settings give equal digits on any number of threads.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// The seed of the random streams.
    pub seed: u64,
    /// How many replications to run.
    pub effort: Effort,
    /// Whether to use importance sampling and control variates.
    pub variance_reduction: bool,
    /// The exact solver's budget for each schedule, in its units of work; `None` sets it by size.
    pub search_work: Option<u64>,
    /// In a search for fleets, how far that budget has been raised from a brief one.
    pub(crate) depth: Option<u32>,
    /// Whether the replications are the rows of the workload's table, each once with its weight.
    pub(crate) sums_rows: bool,
    /// The most that variance reduction stresses.
    pub(crate) stressing: Stressing,
}

impl Default for Sampling {
    fn default() -> Self {
        Self::new(1, Effort::Auto)
    }
}

impl Sampling {
    /// Settings with variance reduction and the usual search budget.
    pub fn new(seed: u64, effort: Effort) -> Self {
        Self {
            seed,
            effort,
            variance_reduction: true,
            search_work: None,
            depth: None,
            sums_rows: false,
            stressing: Stressing::Everything,
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.effort {
            Effort::Replications(count) if !(2..=MAX_REPLICATIONS).contains(&count) => {
                Err(Error::Invalid(format!(
                    "--replications must be from 2, which an interval needs, to the limit of {MAX_REPLICATIONS}, not {count}"
                )))
            }
            Effort::Precision(share) if !(share > 0.0 && share < 1.0) => {
                Err(Error::Invalid(format!(
                    "--precision is a share of the cost between 0 and 1, such as 0.001 for ±0.1%, not {share}"
                )))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn scenarios<'a>(&self, problem: &'a Problem) -> Scenarios<'a> {
        let is_short = matches!(self.effort, Effort::Replications(..FEWEST_TO_STRESS));
        let stressing =
            if self.variance_reduction && !is_short { self.stressing } else { Stressing::Nothing };
        let scenarios = Scenarios::new(problem, self.seed, stressing);
        if self.sums_rows { scenarios.row_by_row() } else { scenarios }
    }

    /// The replications that are every scenario there is, so that their mean is exact.
    pub(crate) fn all(&self, problem: &Problem) -> Option<u64> {
        let rows = problem.workload().table().filter(|_| self.sums_rows);
        if problem.workload().is_certain() {
            Some(1)
        } else {
            rows.map(|table| table.rows() as u64)
        }
    }

    /// A value of each replication as a plain sample: a summed table's are spread by their weights.
    pub(crate) fn as_plain(&self, problem: &Problem, values: &[f64]) -> Vec<f64> {
        const POINTS: f64 = 2000.0;
        let Some(table) = problem.workload().table().filter(|_| self.sums_rows) else {
            return values.to_vec();
        };
        let mut rows: Vec<usize> = (0..values.len()).collect();
        rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let (mut points, mut chance) = (Vec::new(), 1e-12);
        for row in rows {
            chance += table.chance(row);
            points.resize((chance * POINTS) as usize, values[row]);
        }
        points
    }

    /// Sums a table's rows if that takes a fleet like this one no more than `most_work`, and
    /// otherwise samples them.
    pub(crate) fn summing(
        self,
        (problem, fleet, rule): (&Problem, &Fleet, Promises),
        most_work: f64,
    ) -> Self {
        let rows = problem.workload().table().map_or(u64::MAX, |table| table.rows() as u64);
        let can_sum =
            rows <= MOST_ROWS && problem.terms().periods == 1 && !problem.workload().is_certain();
        let work = || rows as f64 * work::in_a_search((problem, fleet, rule), &self);
        Self { sums_rows: can_sum && work() <= most_work, ..self }
    }

    /// The same for one policy alone, with only the stress that pays for its cost.
    pub(crate) fn for_one(self, problem: &Problem, policy: &Policy) -> Self {
        let (machines, rule) = (policy.fleet().machines(), policy.promises());
        let is_blind = rule.is_queue() || rule.is_split;
        let is_short = matches!(self.effort, Effort::Replications(..=MOST_WITH_ALL_STRESS));
        let stressing = match (is_blind || rule.matches_lpt) && !is_short {
            true => Stressing::that_pays(problem, machines, !is_blind),
            false => Stressing::Everything,
        };
        Self { stressing, ..self }
    }

    /// The same on the streams on which fleets are chosen. They are reported on the seed's own
    /// streams, because the best of several sample means is biased low.
    pub(crate) fn for_choosing(&self) -> Self {
        Self { seed: mix(!self.seed), ..*self }
    }

    /// The same, with every replication drawn and counted as it comes.
    pub(crate) fn plain(self) -> Self {
        Self { variance_reduction: false, ..self }
    }

    /// The half-width that is aimed at, as a share of the cost.
    pub(crate) fn precision(&self) -> f64 {
        match self.effort {
            Effort::Precision(share) => share,
            _ => 1e-3,
        }
    }
}

/// Receives news of a long computation, from any thread. `()` ignores it.
pub trait Progress: Sync {
    /// A stage of `steps` steps begins.
    fn begin(&self, stage: &str, steps: u64);
    /// That many more steps of the stage are done.
    fn advance(&self, steps: u64);
}

impl Progress for () {
    fn begin(&self, _stage: &str, _steps: u64) {}
    fn advance(&self, _steps: u64) {}
}
