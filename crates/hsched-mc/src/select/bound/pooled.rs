//! A bound for jobs with needs: one machine that has all that any fleet of a region has, at its
//! highest speed.
//!
//! Any schedule takes as long as each need's work does there. A queue also starts each job no later
//! there than on any of the fleets: by induction, the earlier jobs that are running when a fleet
//! starts it have begun and will end no later, so they leave at least as much room.

use hsched_core::schedule::on_one_machine;
use hsched_core::{Room, Workload};
use hsched_exact::Order;

use super::{Ends, LowerBound, Scenario};
use crate::select::region::Extent;
use crate::tuning::*;

pub(super) struct Pooled<'a> {
    workload: &'a Workload,
    room: Room,
    speed: f64,
    /// Each need's amount times its speed.
    capacity: [f64; 3],
    queue: Option<Order>,
    jobs: f64,
}

impl<'a> Pooled<'a> {
    /// `None` if no fleet of the region can hold every job.
    pub(super) fn new(extent: &Extent<'a>, queue: Option<Order>) -> Option<Self> {
        let (problem, speed, [slots, memory, gpus]) =
            (extent.space.problem, extent.fastest(), extent.most());
        let mut room = Room::of_machine(slots as usize, 0.0, gpus as usize);
        room.0[1] = (memory / Room([0, 1, 0]).amounts()[1]).ceil() as u64;
        let capacity = [extent.capacity()[1], memory * speed, gpus * speed];
        let (workload, jobs) = (problem.workload(), crate::work::drawn_jobs(problem));
        let can_hold = workload.demand()?.unheld(&[(room, 1)]).is_none()
            && extent
                .space
                .can_hold(extent.ranges.iter().map(|range| (range.index, range.most as usize)));
        can_hold.then_some(Self { workload, room, speed, capacity, queue, jobs })
    }

    /// The time that this much of each need takes.
    pub(super) fn time_for(&self, needed: [f64; 3]) -> f64 {
        let times =
            needed.into_iter().zip(self.capacity).map(|(needed, capacity)| needed / capacity);
        times.fold(0.0, f64::max) * (1.0 - SUM_ROUNDING)
    }

    fn of(&self, scenario: &Scenario) -> Ends {
        let (times, summary) = (&scenario.queued, &scenario.summary);
        let mut makespan = self.time_for(scenario.needed).max(summary.longest / self.speed);
        if let Some(order) = self.queue {
            let jobs = self.workload.parts_in(summary.origin.row, times);
            let queue = order.line_up(&jobs, self.workload.longest_expected_first());
            makespan =
                makespan.max(on_one_machine(self.room, self.speed, &queue) * (1.0 - SUM_ROUNDING));
        }
        Ends { makespan, billed: Vec::new() }
    }
}

impl LowerBound for Pooled<'_> {
    fn ends(&self, scenarios: &[Scenario]) -> Vec<Ends> {
        scenarios.iter().map(|scenario| self.of(scenario)).collect()
    }

    fn work(&self) -> f64 {
        self.queue.map_or(0.0, |_| CLUSTER.of(self.jobs))
    }
}
