//! A bound on every schedule: the solver's quick bounds, on the fastest slots that a region allows.

use hsched_core::{Machines, Times, schedule};
use hsched_exact::Solver;

use super::{Ends, LowerBound, Scenario};
use crate::select::region::Extent;
use crate::tuning::*;

pub(super) struct Packing {
    capacity: f64,
    fastest: f64,
    /// Its k-th fastest slot is as fast as that of any fleet of the region.
    slots: Option<Machines>,
    work: f64,
}

impl Packing {
    pub(super) fn new(extent: &Extent, scenarios: &[Scenario]) -> Self {
        let jobs = scenarios.iter().map(|scenario| scenario.sorted.len());
        let (most, mean) = (jobs.clone().max().unwrap_or(0), jobs.sum::<usize>() / scenarios.len());
        let mut speeds = Vec::new();
        for class in extent.classes() {
            speeds.resize(class.most_as_fast.min(most), class.speed);
        }
        let work = match mean <= FEW_JOBS_A_SLOT * speeds.len() {
            true => PACKING.of((mean + 2 * mean.min(JOBS_ROUNDED)) as f64),
            false => 2.0 * mean as f64,
        };
        let is_owned = extent.space.problem.terms().rent_cost.is_none();
        let slots = Machines::uniform(speeds).ok().filter(|_| is_owned);
        let work = slots.as_ref().map_or(0.0, |_| work);
        Self { capacity: extent.capacity()[1], fastest: extent.fastest(), slots, work }
    }

    fn of(&self, scenario: &Scenario) -> Ends {
        let longest = scenario.summary.longest;
        let divisible = (scenario.work() / self.capacity).max(longest / self.fastest);
        let times = || Times::new(&scenario.sorted).expect("a workload draws valid times");
        let whole = match &self.slots {
            Some(slots) if scenario.sorted.len() <= FEW_JOBS_A_SLOT * slots.count() => {
                Solver::quick_bound(times(), slots)
            }
            Some(slots) if longest / slots.slowest() > divisible => {
                schedule::lower_bound(times(), slots)
            }
            _ => 0.0,
        };
        Ends { makespan: divisible.max(whole * (1.0 - LAST_DIGITS)), billed: Vec::new() }
    }
}

impl LowerBound for Packing {
    fn ends(&self, scenarios: &[Scenario]) -> Vec<Ends> {
        scenarios.iter().map(|scenario| self.of(scenario)).collect()
    }

    fn work(&self) -> f64 {
        self.work
    }
}
