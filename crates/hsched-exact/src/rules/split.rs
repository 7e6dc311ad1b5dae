//! `static`: a split that is fixed before the times are seen.

use hsched_core::{Machines, Result, Schedule, Times};

use super::{Promises, Scheduler, Search};
use crate::{Budget, Solution, Solver};

pub(super) struct Static;

impl Scheduler for Static {
    fn name(&self) -> &str {
        "static"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        Ok(self.solve(times, machines, (&mut Solver::new(), Budget::default()))?.schedule)
    }

    fn promises(&self) -> Promises {
        Promises { is_split: true, work: [100.0, 4.0], ..Promises::PLAIN }
    }

    fn solve(&self, times: Times, machines: &Machines, search: Search) -> Result<Solution> {
        Ok(search.0.solve(times, machines, Budget::work(300_000 + 20 * times.len() as u64)))
    }
}
