//! Control variates: what is known without sampling about the total work and the longest job.

use hsched_core::{Fleet, Problem};
use serde::{Deserialize, Serialize};

use crate::Sample;

/// With few jobs of few lengths, a regression explains all but some rare jumps, which a sample
/// misses too often for an interval to hold. Such replications are cheap, so they go without.
const FEW_JOBS: usize = 64;
const FEW_LENGTHS: usize = 32;

/// The controls of one fleet.
///
/// The part of the longest job beyond a threshold passes straight into the makespan. It is taken
/// out of every sample and its known mean is put back, which leaves a finite variance even when
/// the times have none. What remains of P and of p_max is then regressed on.
///
/// Result folders store this, so its fields are part of their format.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Controls {
    pub(super) certain: bool,
    pub(super) expected_longest: f64,
    /// The price of the fleet over all periods, which no cost is below.
    pub(super) least_cost: f64,
    pub(super) regressed: bool,
    threshold: f64,
    pub(super) expected_tail: f64,
    pub(super) known_means: [f64; 2],
    /// What a unit of that tail adds to the makespan, and to the cost.
    pub(super) tail_makespan: f64,
    pub(super) tail_cost: f64,
    /// The most that a unit of any job's time adds to the makespan, and to the cost.
    pub(super) unit_makespan: f64,
    pub(super) unit_cost: f64,
    /// The share of work spread over the whole fleet that the slowest machine gets.
    pub(super) slowest_share: f64,
    pub(crate) periods: usize,
    pub(crate) deadline: Option<f64>,
}

impl Controls {
    pub(crate) fn new(
        problem: &Problem,
        fleet: &Fleet,
        variance_reduction: bool,
        deadline: Option<f64>,
    ) -> Self {
        let (terms, workload, machines) = (problem.terms(), problem.workload(), fleet.machines());
        let few_lengths = match workload.law() {
            Some((law, _)) => law.outcomes().is_some_and(|outcomes| outcomes.len() <= FEW_LENGTHS),
            None => workload.records().is_some(),
        };
        let reduces = variance_reduction && !workload.is_certain();
        let (mut threshold, mut expected_tail, mut expected_rest) = (f64::MAX, 0.0, 0.0);
        if reduces && terms.periods == 1 {
            let others_end =
                (workload.expected_total() / machines.total_speed()).max(terms.slack());
            threshold = (others_end * machines.fastest()).max(workload.rarely_exceeded(0.1));
            expected_tail = workload.expected_longest_excess(threshold);
            expected_rest = workload.expected_longest() - expected_tail;
        }
        let periods = terms.periods as f64;
        Self {
            certain: workload.is_certain(),
            expected_longest: workload.expected_longest(),
            least_cost: periods * fleet.price(),
            regressed: reduces && !(few_lengths && workload.most_jobs() < FEW_JOBS),
            threshold,
            expected_tail,
            known_means: [periods * workload.expected_total() - expected_tail, expected_rest],
            tail_makespan: 1.0 / machines.fastest(),
            tail_cost: terms.delay_cost / machines.fastest() + terms.machine_rate,
            unit_makespan: 1.0 / machines.slowest(),
            unit_cost: periods * (terms.delay_cost / machines.slowest() + terms.machine_rate),
            slowest_share: machines.slowest() / machines.total_speed(),
            periods: terms.periods,
            deadline,
        }
    }

    #[inline]
    pub(super) fn tail(&self, sample: &Sample) -> f64 {
        (sample.longest - self.threshold).max(0.0)
    }

    /// The two quantities that are regressed on. Over several periods only the total work is known.
    #[inline]
    pub(super) fn values(&self, sample: &Sample) -> [f64; 2] {
        [
            sample.total_work - self.tail(sample),
            if self.periods == 1 { sample.longest.min(self.threshold) } else { 0.0 },
        ]
    }
}
