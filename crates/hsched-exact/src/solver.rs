//! The optimal makespan, C*.

use hsched_core::schedule::{self, LongestFirst};
use hsched_core::{Machines, Schedule, Times};

use crate::budget::Meter;
use crate::search::{self, Bracket, Instance, Scratch};
use crate::{Budget, bounds};

/// No schedule is shorter than one called optimal by more than this share of its makespan.
///
/// [`Solver`] needs no tolerance when all times and speeds are whole numbers or have at most nine
/// decimals, and each of the two sums is under 2⁶² in units of its last decimal.
pub const TOLERANCE: f64 = 1e-9;

/// A schedule, and what is proved about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The best schedule found.
    pub schedule: Schedule,
    /// No schedule ends sooner. It is at most the makespan, and equal to it when `optimal`.
    pub lower_bound: f64,
    /// Whether the schedule is proved optimal; see [`TOLERANCE`].
    pub optimal: bool,
}

impl Solution {
    /// Calls a schedule optimal if it is proved so, and keeps the bound from passing it.
    pub(crate) fn new(schedule: Schedule, bound: f64, optimal: bool) -> Self {
        let lower_bound =
            if optimal { schedule.makespan() } else { bound.min(schedule.makespan()) };
        Self { schedule, lower_bound, optimal }
    }
}

/// Minimises the makespan on identical or uniform machines.
///
/// ```
/// use hsched_core::{Machines, Times};
/// use hsched_exact::{Budget, Solver};
///
/// // Figure 1 of the paper.
/// let times = Times::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
/// let solution = Solver::new().solve(times, &Machines::identical(3)?, Budget::default());
/// assert!(solution.optimal);
/// assert_eq!(solution.schedule.makespan(), 10.0);
/// # Ok::<(), hsched_core::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Solver {
    scratch: Scratch,
    work_spent: u64,
    /// A search of real values ends once its bracket is this share of the makespan.
    pub(crate) enough: f64,
}

impl Solver {
    /// A solver. It keeps memory between calls, but no answer depends on an earlier call.
    pub fn new() -> Self {
        Self::default()
    }

    /// A lower bound that takes no search, for times that are sorted longest first.
    #[doc(hidden)]
    pub fn quick_bound(sorted: Times, machines: &Machines) -> f64 {
        if sorted.longest() < f64::MIN_POSITIVE {
            return 0.0;
        }
        let instance = Instance::new(&sorted, machines);
        instance.in_input_units(bounds::from_rounding(&instance, bounds::from_sums(&instance)))
    }

    /// The units of work that all calls so far have taken from their budgets.
    pub fn work_spent(&self) -> u64 {
        self.work_spent
    }

    /// The best schedule and the best lower bound that the budget allows.
    pub fn solve(&mut self, times: Times, machines: &Machines, budget: Budget) -> Solution {
        let mut meter = Meter::new(budget);
        let jobs = LongestFirst::new(times);
        let sorted = jobs.times();
        let mut best = schedule::lpt(sorted, machines);
        if times.longest() < f64::MIN_POSITIVE {
            // No time at all, or too little to scale.
            let bound = schedule::lower_bound(sorted, machines);
            let optimal = bound >= best.makespan();
            return Solution::new(jobs.restore(machines, best), bound, optimal);
        }
        let instance = Instance::new(&sorted, machines);
        let export = |assignment: &[usize]| {
            let assignment = instance.export(assignment, times.len());
            Schedule::new(sorted, machines, assignment).expect("every job has a machine")
        };
        let mut bracket = Bracket::new(&instance, instance.import(&best)).within(self.enough);
        let start = bracket.makespan();
        search::warm_up(&mut bracket, &mut self.scratch, &mut meter, |from, work| {
            instance.import(&schedule::improve(sorted, machines, export(from), work))
        });
        search::close(&mut bracket, &mut self.scratch, &mut meter);
        self.work_spent += meter.spent();
        if bracket.makespan() < start || instance.is_exact() {
            let found = export(bracket.best());
            if instance.is_exact() || found.makespan() < best.makespan() {
                best = found;
            }
        }
        let best = jobs.restore(machines, best);
        let bound = instance.in_input_units(bracket.bound());
        let optimal = if instance.is_exact() {
            bracket.is_closed()
        } else {
            bound >= best.makespan() * (1.0 - TOLERANCE)
        };
        Solution::new(best, bound, optimal)
    }
}
