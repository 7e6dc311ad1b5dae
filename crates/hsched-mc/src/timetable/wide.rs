//! The timetable of jobs that need several slots, memory or GPUs.

use hsched_core::limits::ends_by;
use hsched_core::schedule::Cluster;
use hsched_core::{Error, Fleet, Machines, Result, Rule, Workload};
use hsched_exact::Scheduler;
use serde::Serialize;

use super::{Jobs, Placed, Timetable, fingerprint};

/// What a job holds in all while it runs, and where.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Held {
    /// The slots.
    pub slots: usize,
    /// The memory in GiB; 0 if it does not count.
    pub memory: f64,
    /// The GPUs; 0 if they do not count.
    pub gpus: usize,
    /// The machine of each part, counted from 1.
    pub machines: Vec<usize>,
}

impl Placed {
    /// The machine of each part.
    pub(crate) fn machines(&self) -> &[usize] {
        self.held.as_ref().map_or(std::slice::from_ref(&self.machine), |held| &held.machines)
    }
}

impl Timetable {
    /// The rule's queue of these jobs, which are one row of the workload. The fleet holds them all.
    pub(crate) fn queued(
        jobs: Jobs,
        (workload, row): (&Workload, usize),
        fleet: &Fleet,
        rule: Rule,
        startup: f64,
    ) -> Result<Self> {
        let fault =
            || Error::Internal("a queue could not place a job, which is a bug in hsched".into());
        let (times, rooms) =
            (Vec::from_iter(jobs.iter().map(|job| job.1)), Vec::from_iter(fleet.rooms()));
        let needs = workload.needs_in(row, &times);
        let order =
            rule.promises().queue.ok_or_else(fault)?.of(&times, workload.longest_expected_first());
        let speeds = Machines::uniform(rooms.iter().map(|room| room.1).collect())?;
        let mut all =
            Self::assigned(jobs, &speeds, vec![0; times.len()], Some(order), rule, startup)?;

        let mut cluster = Cluster::new(rooms.iter().copied());
        let mut types = rooms.clone();
        types.dedup();
        let (mut makespan, mut bound, mut needed) = (0.0_f64, 0.0_f64, [0.0; 3]);
        for &job in &all.order {
            let (needs, parts, time) = (needs[job], needs[job].parts(), times[job]);
            let (start, end) = cluster.run(time, parts).ok_or_else(fault)?;
            let machines = Vec::from_iter(
                cluster
                    .latest()
                    .flat_map(|(machine, parts)| std::iter::repeat_n(machine + 1, parts)),
            );
            let placed = &mut all.jobs[job];
            (placed.machine, placed.start) = (machines[0], startup + start);
            placed.held = Some(Held {
                slots: needs.slots(),
                memory: needs.memory(),
                gpus: needs.gpus(),
                machines,
            });
            let fastest = types
                .iter()
                .filter(|one| one.0.covers(&parts.each))
                .map(|one| one.1)
                .fold(0.0, f64::max);
            (makespan, bound) = (makespan.max(end), bound.max(time / fastest));
            parts.add_to(&mut needed, time);
        }
        for (need, needed) in needed.into_iter().enumerate() {
            bound = bound.max(
                needed
                    / rooms.iter().map(|(room, speed)| room.amounts()[need] * speed).sum::<f64>(),
            );
        }
        (all.makespan, all.widths) = (startup + makespan, fleet.slots().collect());
        all.fingerprint = fingerprint(&all.jobs, fleet.size());
        Ok(all.bounded(bound, ends_by(makespan, bound, times.len())))
    }
}
