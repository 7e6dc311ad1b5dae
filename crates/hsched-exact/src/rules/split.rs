//! `static`: a split that is fixed before the times are seen. Times that are given alone are certain.

use hsched_core::{Machines, Result, Schedule, Times, Workload};

use super::{Promises, Scheduler};

pub(super) struct Static;

impl Scheduler for Static {
    fn name(&self) -> &str {
        "static"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        let certain = Workload::recorded(times.iter().map(|&time| [time]), 0.0)?;
        Schedule::new(times, machines, certain.split(machines).0)
    }

    fn promises(&self) -> Promises {
        Promises { is_split: true, work: [100.0, 4.0], ..Promises::PLAIN }
    }
}
