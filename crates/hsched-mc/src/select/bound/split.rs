//! A bound on the fixed split of jobs that are drawn from one law.
//!
//! The split deals the jobs out as seats are apportioned by divisors, so in a fleet with more slots
//! each one gets no more. A machine with fewer such jobs ends no later, in distribution. So the
//! machines that every fleet of a region has bound the makespan, with their shares in a larger fleet.

use hsched_core::schedule::{self, ListScheduler};
use hsched_core::{Machines, PaidWhile, Times};

use super::queue::{Group, superset};
use super::{Ends, LowerBound, Scenario};
use crate::select::region::Extent;
use crate::tuning::*;

pub(super) struct Split<'a> {
    extent: &'a Extent<'a>,
    groups: Vec<Group>,
    slots: usize,
    /// Each job's slot.
    assignment: Vec<usize>,
    sure: Vec<Sure>,
}

/// Machines of one kind that every fleet has, at the last place where they can stand.
struct Sure {
    first_slot: usize,
    end_of_group: usize,
    count: usize,
    slots: Machines,
    speed: f64,
}

impl<'a> Split<'a> {
    pub(super) fn new(extent: &'a Extent<'a>) -> Option<Self> {
        let workload = extent.space.problem.workload();
        workload.law()?;
        let (groups, slots) = superset(extent, true)?;
        let means = workload.mean_times(workload.most_jobs());
        let assignment = schedule::lpt(Times::new(&means).ok()?, &slots).assignment().to_vec();
        let mut sure = Vec::new();
        for group in &groups {
            let ranges = &extent.ranges[group.class.ranges.clone()];
            for range in ranges.iter().filter(|range| range.fewest > 0.0) {
                let (kind, count) = (range.kind, range.fewest as usize);
                let earlier = ranges.iter().filter(|other| {
                    other.index != range.index && other.kind.places.first() < kind.places.last()
                });
                let ahead: usize =
                    earlier.map(|other| other.most as usize * other.kind.slots).sum();
                sure.push(Sure {
                    first_slot: group.slots.start
                        + ahead.min(group.class.most.saturating_sub(count * kind.slots)),
                    end_of_group: group.slots.end,
                    count,
                    slots: Machines::identical(kind.slots).ok()?,
                    speed: kind.speed,
                });
            }
        }
        Some(Self { extent, groups, slots: slots.count(), assignment, sure })
    }

    fn of(&self, scenario: &Scenario) -> Ends {
        let (mut times, mut shares) = (&scenario.queued[..], vec![0; self.slots]);
        self.assignment[..times.len()].iter().for_each(|&slot| shares[slot] += 1);
        let mut makespan = 0.0_f64;
        for Sure { first_slot, end_of_group, count, slots, speed } in &self.sure {
            let own = shares.get(*first_slot..*end_of_group).unwrap_or_default();
            for machine in own.chunks(slots.count()).take(*count) {
                let jobs;
                (jobs, times) = times.split_at(machine.iter().sum::<usize>().min(times.len()));
                makespan = makespan.max(ListScheduler::new(slots).makespan_after(jobs) / speed);
            }
        }
        // Any machine is billed for at least as long as one with the smallest shares.
        let (space, ranges) = (self.extent.space, &self.extent.ranges);
        let billed = |end: f64| space.billing.billed(space.problem.terms().startup + end);
        let mut all = vec![billed(0.0); ranges.len()];
        let is_busy = space.billing.paid_while == PaidWhile::Busy && space.is_billed_by_time();
        for Group { class, slots, .. } in
            self.groups.iter().filter(|group| is_busy && group.is_whole)
        {
            let share = shares[slots.clone()].last().filter(|_| slots.len() == class.most);
            for range in class.ranges.clone() {
                let width = ranges[range].kind.slots;
                let (jobs, own) =
                    (share.map_or(0, |share| share * width), Machines::identical(width));
                let jobs = scenario.queued.get(..jobs).zip(own.ok());
                let end =
                    jobs.map_or(0.0, |(jobs, own)| ListScheduler::new(&own).makespan_after(jobs));
                all[range] = billed(end / class.speed);
            }
        }
        Ends { makespan: makespan * (1.0 - LAST_DIGITS), billed: all }
    }
}

impl LowerBound for Split<'_> {
    fn ends(&self, scenarios: &[Scenario]) -> Vec<Ends> {
        scenarios.iter().map(|scenario| self.of(scenario)).collect()
    }

    fn work(&self) -> f64 {
        let machines: usize = self.sure.iter().map(|sure| sure.count).sum();
        SPLIT_BOUND.of(self.assignment.len() as f64)
            + 2.0 * REPLICATION * (machines + self.extent.ranges.len()) as f64
    }

    fn is_in_law(&self) -> bool {
        true
    }
}
