//! `multifit`: first fit decreasing inside a search on the makespan.

use hsched_core::{Machines, Result, Schedule, Times, schedule};

use super::{Promises, Scheduler};

pub(super) struct Multifit;

impl Scheduler for Multifit {
    fn name(&self) -> &str {
        "multifit"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        Ok(schedule::multifit(times, machines))
    }

    fn promises(&self) -> Promises {
        Promises { work: [2_400.0, 180.0], ..Promises::AS_GOOD_AS_LPT }
    }
}
