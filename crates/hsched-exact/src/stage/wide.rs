//! One scenario of jobs with needs, on a rule's queue.

use std::borrow::Cow;

use hsched_core::schedule::Cluster;
use hsched_core::{Fleet, Parts, Problem, Room};

use crate::Order;

/// A fleet's machines, idle, with what they have in all.
#[derive(Debug, Clone)]
pub(super) struct Idle {
    cluster: Cluster,
    /// Whether each machine's own end is wanted.
    has_ends: bool,
    /// Each need's amount, times the speed of the machines that have it.
    capacity: [f64; 3],
}

/// What a queue gave.
pub(super) struct Ran {
    pub(super) makespan: f64,
    pub(super) lower_bound: f64,
    /// Of each machine, if a bill needs them.
    pub(super) ends: Option<Vec<f64>>,
    /// Each need's amount, times how long it was held.
    pub(super) used: [f64; 3],
    pub(super) slot_time: f64,
    pub(super) steps: usize,
}

impl Idle {
    pub(super) fn new(problem: &Problem, fleet: &Fleet) -> Self {
        let has_ends = fleet.is_paid_while_busy() || problem.terms().machine_rate > 0.0;
        let mut rooms: Vec<(Room, f64)> = fleet.rooms().collect();
        let of_need =
            |need: usize| rooms.iter().map(|(room, speed)| room.amounts()[need] * speed).sum();
        let capacity = [0, 1, 2].map(of_need);
        if !has_ends && problem.workload().demand().is_some_and(|demand| demand.spans()) {
            // Nothing tells neighbours of one speed apart, so they are one large machine.
            let joined = |same: &[(Room, f64)]| {
                (Room([same.iter().map(|one| one.0.0[0]).sum(), 0, 0]), same[0].1)
            };
            rooms = rooms.chunk_by(|a, b| a.1 == b.1).map(joined).collect();
        }
        Self { cluster: Cluster::new(rooms.into_iter()), has_ends, capacity }
    }

    /// The jobs are in the order of the queue, and the fleet holds each of them.
    pub(super) fn run(&self, fleet: &Fleet, jobs: &[(f64, Parts)]) -> Ran {
        let (mut cluster, mut ends) =
            (self.cluster.clone(), vec![0.0_f64; if self.has_ends { fleet.size() } else { 0 }]);
        let (mut makespan, mut longest, mut used, mut needed) =
            (0.0_f64, 0.0_f64, [0.0; 3], [0.0; 3]);
        for &(time, parts) in jobs {
            let (start, end) = cluster.run(time, parts).expect("a policy's fleet holds every job");
            (makespan, longest) = (makespan.max(end), longest.max(time));
            parts.add_to(&mut used, end - start);
            parts.add_to(&mut needed, time);
            if self.has_ends {
                cluster.latest().for_each(|(machine, _)| ends[machine] = ends[machine].max(end));
            }
        }
        let by_need =
            needed.into_iter().zip(self.capacity).map(|(needed, capacity)| needed / capacity);
        let lower_bound = by_need.fold(longest / fleet.machines().fastest(), f64::max);
        Ran {
            makespan,
            lower_bound,
            slot_time: needed[0],
            steps: cluster.steps() + ends.len() / 4,
            ends: self.has_ends.then_some(ends),
            used,
        }
    }
}

impl Order {
    /// Jobs with their times, lined up in such a queue.
    pub fn line_up<'a>(
        self,
        jobs: &'a [(f64, Parts)],
        expected: Option<&[usize]>,
    ) -> Cow<'a, [(f64, Parts)]> {
        if self == Self::Given {
            return jobs.into();
        }
        let order = self.of(&Vec::from_iter(jobs.iter().map(|job| job.0)), expected);
        order.into_iter().map(|job| jobs[job]).collect()
    }

    /// The places of jobs with these times in such a queue. `expected` is the workload's own order.
    pub fn of(self, times: &[f64], expected: Option<&[usize]>) -> Vec<usize> {
        let mut order = Vec::from_iter(0..times.len());
        match (self, expected) {
            (Self::LongestExpected, Some(expected)) => {
                order = expected.iter().copied().filter(|&job| job < times.len()).collect()
            }
            (Self::Longest, _) => order.sort_by(|&a, &b| times[b].total_cmp(&times[a])),
            _ => {}
        }
        order
    }
}
