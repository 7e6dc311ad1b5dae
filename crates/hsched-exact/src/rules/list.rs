//! `list`: each job in turn goes to the slot that is free first.

use hsched_core::{Machines, Result, Schedule, Times, schedule};

use super::{Order, Promises, Scheduler};

pub(super) struct List;

impl Scheduler for List {
    fn name(&self) -> &str {
        "list"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        Ok(schedule::list(times, machines))
    }

    fn promises(&self) -> Promises {
        Promises { queue: Some(Order::Given), work: [300.0, 35.0], ..Promises::PLAIN }
    }
}
