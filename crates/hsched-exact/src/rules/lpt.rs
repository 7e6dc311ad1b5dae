//! `lpt`: the longest job first, each to the slot on which it ends soonest.

use hsched_core::{Machines, Result, Schedule, Times, schedule};

use super::{Order, Promises, Scheduler};

pub(super) struct Lpt;

impl Scheduler for Lpt {
    fn name(&self) -> &str {
        "lpt"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        Ok(schedule::lpt(times, machines))
    }

    fn promises(&self) -> Promises {
        Promises { queue: Some(Order::Longest), work: [300.0, 45.0], ..Promises::AS_GOOD_AS_LPT }
    }
}
