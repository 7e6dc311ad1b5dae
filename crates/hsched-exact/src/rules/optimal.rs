//! `optimal`: the best schedule that the exact solver finds. Its steps are metered beside this work.

use hsched_core::{Machines, Result, Schedule, Times};

use super::{Promises, Scheduler, Search};
use crate::{Budget, Solution, Solver};

pub(super) struct Optimal;

impl Scheduler for Optimal {
    fn name(&self) -> &str {
        "optimal"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        Ok(Solver::new().solve(times, machines, Budget::default()).schedule)
    }

    fn promises(&self) -> Promises {
        Promises { is_shortest: true, work: [1_300.0, 65.0], ..Promises::AS_GOOD_AS_LPT }
    }

    fn solve(&self, times: Times, machines: &Machines, search: Search) -> Result<Solution> {
        Ok(search.0.solve(times, machines, search.1))
    }
}
