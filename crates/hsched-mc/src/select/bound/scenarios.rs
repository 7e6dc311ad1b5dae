//! The scenarios that bounds are taken on, which are kept.

use hsched_core::Problem;
use hsched_exact::{Order, Promises};

use crate::select::region::Extent;
use crate::simulation::{in_blocks, summaries};
use crate::tuning::*;
use crate::{Sample, Sampling, work};

/// The first period of a replication.
pub(in crate::select) struct Scenario {
    pub(in crate::select) summary: Sample,
    /// In the order of the rule's queue; for any other rule, as drawn.
    pub(super) queued: Vec<f64>,
    /// Longest first, unless the rule is a queue.
    pub(super) sorted: Vec<f64>,
    /// Each need's amount times its time. Jobs with needs are kept as drawn, and only for a queue.
    pub(super) needed: [f64; 3],
}

impl Scenario {
    pub(super) fn has_times(&self) -> bool {
        self.queued.len().max(self.sorted.len()) == self.summary.origin.jobs
    }

    /// The slot-time, less what the rounding of its sum may have added.
    pub(super) fn work(&self) -> f64 {
        self.needed[0] * (1.0 - self.summary.origin.jobs as f64 * f64::EPSILON)
    }
}

pub(in crate::select) struct Scenarios<'a> {
    problem: &'a Problem,
    sampling: Sampling,
    rule: Promises,
    drawn: Vec<Scenario>,
}

impl<'a> Scenarios<'a> {
    pub(in crate::select) fn new(problem: &'a Problem, sampling: Sampling, rule: Promises) -> Self {
        Self { problem, sampling, rule, drawn: Vec::new() }
    }

    pub(in crate::select) fn most(&self) -> u64 {
        let kept = || {
            work::affordable(
                MOST_TIMES_KEPT,
                work::drawn_jobs(self.problem),
                FEWEST_SCENARIOS,
                MOST_SCENARIOS,
            )
        };
        self.sampling.all(self.problem).unwrap_or_else(kept)
    }

    pub(in crate::select) fn first(&self, count: u64) -> &[Scenario] {
        &self.drawn[..count as usize]
    }

    /// Draws until there are `count`, and returns the work of that.
    pub(in crate::select) fn draw(&mut self, count: u64) -> f64 {
        let (source, jobs) =
            (self.sampling.scenarios(self.problem), work::drawn_jobs(self.problem));
        let (source, more) = (source.first_period(), self.drawn.len() as u64..count);
        let work = more.clone().count() as f64 * work::draw(&self.problem.first_period());
        let workload = self.problem.workload();
        if jobs > MOST_JOBS_KEPT && !workload.has_needs() {
            let bare = |summary: Sample| Scenario {
                needed: [summary.total_work, 0.0, 0.0],
                summary,
                queued: Vec::new(),
                sorted: Vec::new(),
            };
            self.drawn.extend(summaries(source, more).into_iter().map(bare));
            return work;
        }
        let (rule, order) = (self.rule, workload.longest_expected_first());
        let scenario = |replication| {
            let (summary, times) = Sample::drawn(source, replication);
            if workload.has_needs() {
                let mut needed = [0.0; 3];
                let jobs = workload.parts_in(summary.origin.row, &times);
                jobs.iter().for_each(|(time, parts)| parts.add_to(&mut needed, *time));
                return Scenario {
                    summary,
                    queued: rule.queue.map_or(Vec::new(), |_| times),
                    sorted: Vec::new(),
                    needed,
                };
            }
            let mut sorted = if rule.is_queue() { Vec::new() } else { times.clone() };
            sorted.sort_unstable_by_key(|time| !time.abs().to_bits());
            let queued = match (rule.queue, order) {
                (Some(Order::LongestExpected), Some(order)) => {
                    order.iter().map(|&job| times[job]).collect()
                }
                _ if rule.is_queue() || rule.is_split => times,
                _ => Vec::new(),
            };
            Scenario { needed: [summary.total_work, 0.0, 0.0], summary, queued, sorted }
        };
        let blocks =
            in_blocks(more, 2 * SMALL_BLOCK, &(), |block| block.map(scenario).collect::<Vec<_>>());
        self.drawn.extend(blocks.into_iter().flatten());
        if rule.is_queue() { work } else { WITH_SORTING * work }
    }
}

/// A time by which a rule ends a scenario on every fleet of a region, so that no machine runs longer.
///
/// A queue starts a job before the work ahead of it would be done at the total speed. LPT ends it
/// by the mean, weighted by speed, of when it would end on each slot, and the better rules end no later.
pub(super) fn latest_end(extent: &Extent, rule: Promises) -> impl Fn(&Scenario) -> f64 {
    let (capacity, slowest) = (extent.capacity()[0], extent.slowest());
    let slots = extent.classes().last().map_or(0, |class| class.most_as_fast);
    move |scenario| {
        let (times, pace) = match scenario.has_times() {
            true if rule.is_queue() => (&scenario.queued, slowest.recip()),
            true if rule.matches_lpt => {
                (&scenario.sorted, slowest.recip().min(slots as f64 / capacity))
            }
            _ => return f64::INFINITY,
        };
        let next = |(start, end): (f64, f64), time: &f64| {
            (start + time / capacity, end.max(start + time * pace))
        };
        times.iter().fold((0.0, 0.0), next).1
    }
}
