//! What one replication gave.

use hsched_core::Times;
use hsched_exact::{Outcome, Promises};

use crate::stream::{Origin, Scenarios};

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
    /// The makespan, or its lower bound if the rule is the best schedule and that was not found.
    pub(crate) earliest_end: f64,
    pub(crate) origin: Origin,
    /// The machines rented in a period, and whether any were, averaged over the periods.
    pub(crate) rented: f64,
    pub(crate) renting: f64,
    /// If the jobs have needs: each need's amount, times how long it was held.
    pub(crate) used: Option<Box<[f64; 3]>>,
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
    /// A replication's first period with no schedule yet, and its times.
    pub(crate) fn drawn(scenarios: Scenarios, replication: u64) -> (Self, Vec<f64>) {
        let mut source = scenarios.begin(replication);
        let mut times = vec![0.0; source.jobs()];
        source.fill(0, &mut times);
        let checked = Times::new(&times).expect("a workload draws valid times");
        let (total_work, longest) = (checked.total(), checked.longest());
        (Self { total_work, longest, origin: source.origin(), ..Self::default() }, times)
    }

    #[inline]
    pub(super) fn of_period(
        outcome: Outcome,
        rule: Promises,
        (total_work, longest): (f64, f64),
        origin: Origin,
    ) -> Self {
        let Outcome { cost, cost_bound, makespan, makespan_bound, proved, rented, .. } = outcome;
        let (rented, renting) = (rented as f64, rented.min(1) as f64);
        Self {
            total_work,
            longest,
            cost,
            cost_bound,
            makespan,
            proved,
            earliest_end: if rule.is_shortest { makespan_bound } else { makespan },
            origin,
            rented,
            renting,
            used: outcome.used.map(Box::new),
            periods: Box::default(),
        }
    }
}
