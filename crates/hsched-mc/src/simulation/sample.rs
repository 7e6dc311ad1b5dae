//! What one replication gave.

use hsched_exact::Outcome;

/// One replication of one policy.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Sample {
    /// The total work P, over all periods.
    pub total_work: f64,
    /// The longest time p_max, over all periods.
    pub longest: f64,
    /// The cost, over all periods.
    pub cost: f64,
    /// A proven lower bound on the fleet's cost under the best schedule.
    pub cost_bound: f64,
    /// The makespan, averaged over the periods.
    pub makespan: f64,
    /// Whether every schedule was proved optimal.
    pub proved: bool,
    /// The machines rented in a period, and whether any were, averaged over the periods.
    pub(crate) rented: f64,
    pub(crate) renting: f64,
    /// Empty for a single period.
    pub(crate) periods: Box<[PeriodSample]>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PeriodSample {
    pub(crate) tardiness: f64,
    pub(crate) backlog: f64,
    pub(crate) rented: f64,
}

impl Sample {
    #[inline]
    pub(super) fn of_period(outcome: Outcome, (total_work, longest): (f64, f64)) -> Self {
        let Outcome { cost, cost_bound, makespan, proved, rented, .. } = outcome;
        let (rented, renting) = (rented as f64, rented.min(1) as f64);
        Self {
            total_work,
            longest,
            cost,
            cost_bound,
            makespan,
            proved,
            rented,
            renting,
            periods: Box::default(),
        }
    }
}
