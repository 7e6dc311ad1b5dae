//! `lept`: a queue with the longest expected job first. Times that are given alone are their own means.

use hsched_core::{Machines, Result, Schedule, Times, schedule};

use super::{Order, Promises, Scheduler};

pub(super) struct Lept;

impl Scheduler for Lept {
    fn name(&self) -> &str {
        "lept"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        let jobs = schedule::LongestFirst::new(times);
        Ok(jobs.restore(machines, schedule::list(jobs.times(), machines)))
    }

    fn promises(&self) -> Promises {
        Promises { queue: Some(Order::LongestExpected), work: [300.0, 35.0], ..Promises::PLAIN }
    }
}
