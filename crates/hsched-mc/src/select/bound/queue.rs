//! A bound on a queue's own schedules, by running it on more slots than any fleet of a region has.
//!
//! On slots of one speed, more and faster ones start every job no later. On several speeds that
//! fails scenario by scenario, but if the times are drawn from one law it holds in distribution.
//! Give each slot its own sequence of times: the last job starts once n have, and a slot ends with
//! the job that it has then. More slots bring that moment forward, so each of a fleet's slots ends
//! no later in the larger fleet. The slots that every fleet has then bound the makespan.

use hsched_core::schedule::free_time_key;
use hsched_core::{Machines, PaidWhile};
use hsched_exact::Promises;

use super::{Ends, LowerBound, Scenario};
use crate::kernel::list_stored;
use crate::select::region::{Class, Extent};
use crate::tuning::*;

/// Slots of one speed, which stand for those of one or more classes.
pub(super) struct Group {
    pub(super) class: Class,
    pub(super) slots: std::ops::Range<usize>,
    /// Whether it is one class, at its true speed.
    pub(super) is_whole: bool,
}

/// More slots than any fleet of the region has. Neighbouring classes that a fleet need not have
/// are joined at their highest speed, and so is everything unless the classes are `kept_apart`.
pub(super) fn superset(extent: &Extent, kept_apart: bool) -> Option<(Vec<Group>, Machines)> {
    let (jobs, classes) = (extent.space.problem.workload().most_jobs(), extent.classes());
    let (mut groups, mut speeds, mut sure) = (Vec::new(), Vec::new(), 0);
    for alike in classes.chunk_by(|a, b| !kept_apart || a.fewest + b.fewest == 0) {
        let (first, last) = (&alike[0], &alike[alike.len() - 1]);
        let most = alike
            .iter()
            .map(|class| class.most)
            .sum::<usize>()
            .min(last.most_as_fast.saturating_sub(sure));
        let most = most.max(first.fewest);
        let slots = speeds.len()..speeds.len() + most.min(jobs);
        speeds.resize(slots.end, first.speed);
        sure += first.fewest;
        let class = Class { ranges: first.ranges.start..last.ranges.end, most, ..*first };
        groups.push(Group { class, slots, is_whole: alike.len() == 1 });
    }
    Some((groups, Machines::uniform(speeds).ok()?))
}

pub(super) struct Queue<'a> {
    extent: &'a Extent<'a>,
    is_longest_first: bool,
    /// Whether slots of one speed are alike. Ties go by place, so that takes times that never tie.
    is_exchangeable: bool,
    groups: Vec<Group>,
    slots: Machines,
}

impl<'a> Queue<'a> {
    /// `None` if the rule is no queue on this region. LPT is one on slots of one speed.
    pub(super) fn new(extent: &'a Extent<'a>, rule: Promises) -> Option<Self> {
        let is_longest_first =
            rule.queue.is_some() && !rule.is_queue() && extent.fastest() == extent.slowest();
        if !rule.is_queue() && !is_longest_first {
            return None;
        }
        let law = extent.space.problem.workload().law().filter(|_| rule.is_queue());
        let (groups, slots) = superset(extent, law.is_some())?;
        let is_exchangeable = law.is_some_and(|(law, _)| law.outcomes().is_none());
        Some(Self { extent, is_longest_first, is_exchangeable, groups, slots })
    }

    fn needs_each_end(&self) -> bool {
        let space = self.extent.space;
        self.is_in_law()
            || (space.billing.paid_while == PaidWhile::Busy && space.is_billed_by_time())
    }

    /// What each range's machines are billed for, from when each slot is free before the last job.
    fn billed(&self, last_start: f64, ends: &[f64]) -> Vec<f64> {
        let (space, ranges) = (self.extent.space, &self.extent.ranges);
        let billed = |end: f64| space.billing.billed(space.problem.terms().startup + end);
        let mut all = vec![billed(last_start); ranges.len()];
        for group in self
            .groups
            .iter()
            .filter(|group| self.is_exchangeable && group.is_whole && last_start > 0.0)
        {
            for range in group.class.ranges.clone() {
                let machines = ends[group.slots.clone()].chunks_exact(ranges[range].kind.slots);
                let count = machines.len() as f64;
                let bills = machines.map(|slots| billed(slots.iter().copied().fold(0.0, f64::max)));
                all[range] = all[range].max(bills.sum::<f64>() / count.max(1.0));
            }
        }
        all
    }
}

impl LowerBound for Queue<'_> {
    fn ends(&self, scenarios: &[Scenario]) -> Vec<Ends> {
        let queues = scenarios
            .iter()
            .map(|one| if self.is_longest_first { &one.sorted[..] } else { &one.queued });
        let pathwise = |scenario: &Scenario, makespan: f64| {
            (scenario.work() / self.extent.capacity()[1]).max(makespan * (1.0 - SUM_ROUNDING))
        };
        if !self.needs_each_end() {
            let makespans = list_stored((&self.slots, false), &Vec::from_iter(queues));
            let ends =
                |(one, makespan)| Ends { makespan: pathwise(one, makespan), billed: Vec::new() };
            return scenarios.iter().zip(makespans).map(ends).collect();
        }
        let split = |times: &'_ [f64]| {
            (times.len().saturating_sub(1), times.last().copied().unwrap_or(0.0))
        };
        let but_last: Vec<&[f64]> = queues.clone().map(|times| &times[..split(times).0]).collect();
        let mut all = list_stored((&self.slots, true), &but_last);
        let ends = |((scenario, times), ends): ((&Scenario, &[f64]), &mut [f64])| {
            let first = (0..ends.len()).min_by_key(|&slot| free_time_key(ends[slot])).unwrap_or(0);
            let (last_start, billed) = (ends[first], self.billed(ends[first], ends));
            ends[first] += split(times).1 / self.slots.speed(first);
            let sure = |group: &Group| ends[group.slots.clone()].iter().take(group.class.fewest);
            let makespan = match self.is_in_law() {
                true => {
                    self.groups.iter().flat_map(sure).copied().fold(last_start, f64::max)
                        * (1.0 - SUM_ROUNDING)
                }
                false => pathwise(scenario, ends.iter().copied().fold(0.0, f64::max)),
            };
            Ends { makespan, billed }
        };
        scenarios.iter().zip(queues).zip(all.chunks_mut(self.slots.count())).map(ends).collect()
    }

    fn work(&self) -> f64 {
        let (jobs, slots) =
            (crate::work::drawn_jobs(self.extent.space.problem), self.slots.count() as f64);
        let jobs = jobs * crate::work::crowding(self.slots.count());
        match self.needs_each_end() {
            true => {
                QUEUE_BOUND_WITH_ENDS.of(jobs)
                    + ENDS_OF_A_SLOT.of(self.extent.ranges.len() as f64) * slots
            }
            false => QUEUE_BOUND.of(jobs) + 2.0 * slots,
        }
    }

    fn is_in_law(&self) -> bool {
        self.groups.len() > 1
    }
}
