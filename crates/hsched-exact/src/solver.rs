//! The optimal makespan, C*.

use hsched_core::schedule::{self, LongestFirst};
use hsched_core::{Machines, Schedule, Times};

use crate::Budget;
use crate::budget::Meter;

/// No schedule is shorter than one called optimal by more than this share of its makespan.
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

/// Minimises the makespan on identical or uniform machines.
#[derive(Debug, Default)]
pub struct Solver {
    loads: Vec<f64>,
    path: Vec<usize>,
}

impl Solver {
    /// A solver. It keeps memory between calls, but no answer depends on an earlier call.
    pub fn new() -> Self {
        Self::default()
    }

    /// The best schedule and the best lower bound that the budget allows.
    pub fn solve(&mut self, times: Times, machines: &Machines, budget: Budget) -> Solution {
        let mut meter = Meter::new(budget);
        let jobs = LongestFirst::new(times);
        let sorted = jobs.times();
        let bound = schedule::lower_bound(sorted, machines);
        let start = schedule::lpt(sorted, machines);
        let mut best = schedule::improve(sorted, machines, start, meter.left().min(1 << 24));
        self.loads = vec![0.0; machines.count()];
        self.path.clear();
        let optimal = best.makespan() * (1.0 - TOLERANCE) <= bound
            || (times.len() <= 100 && self.branch(sorted, machines, &mut best, &mut meter));
        let schedule = jobs.restore(machines, best);
        Solution {
            lower_bound: if optimal { schedule.makespan() } else { bound },
            schedule,
            optimal,
        }
    }

    fn branch(
        &mut self,
        times: Times,
        fleet: &Machines,
        best: &mut Schedule,
        meter: &mut Meter,
    ) -> bool {
        let Some(time) = times.get(self.path.len()) else {
            let found = Schedule::new(times, fleet, self.path.clone()).expect("a full path");
            if found.makespan() < best.makespan() {
                *best = found;
            }
            return true;
        };
        for machine in 0..fleet.count() {
            let (load, speed) = (self.loads[machine], fleet.speed(machine));
            let deadline = best.makespan() * (1.0 - TOLERANCE);
            if (0..fleet.count()).any(|i| self.loads[i] > deadline * fleet.speed(i)) {
                break;
            }
            let twin = (0..machine).any(|i| self.loads[i] == load && fleet.speed(i) == speed);
            if twin || load + time > deadline * speed {
                continue;
            }
            self.loads[machine] += time;
            self.path.push(machine);
            if !(meter.spend(2 * fleet.count()) && self.branch(times, fleet, best, meter)) {
                return false;
            }
            self.path.pop();
            self.loads[machine] = load;
        }
        true
    }
}
