//! A fleet together with the rule that schedules on it.

use hsched_core::schedule::ListScheduler;
use hsched_core::{Error, Fleet, Machines, Problem, Result, Rule, Times};

use super::wide::Idle;
use crate::{AnyRule, Promises};

/// Both stages' decisions: a fleet, and how jobs will be scheduled on it.
#[derive(Debug, Clone)]
pub struct Policy {
    fleet: Fleet,
    rule: AnyRule,
    /// Each job's machine under [`Rule::Static`].
    split: Vec<usize>,
    /// The order in which a machine's slots take its jobs; empty for input order.
    order: Vec<usize>,
    /// If the jobs have needs.
    pub(super) idle: Option<Idle>,
    /// What fixing the split took.
    steps: usize,
}

impl Policy {
    /// Checks that the problem supports the rule, and that the fleet can hold every job.
    /// A static rule fixes its assignment here.
    pub fn new(problem: &Problem, fleet: Fleet, rule: Rule) -> Result<Self> {
        Self::under(problem, fleet, &rule.into())
    }

    /// The same for any scheduler.
    #[doc(hidden)]
    pub fn under(problem: &Problem, fleet: Fleet, rule: &AnyRule) -> Result<Self> {
        rule.check(problem)?;
        problem.lack_of(&fleet).map_or(Ok(()), |lack| Err(Error::Invalid(lack)))?;
        if !rule.promises.is_split {
            let idle = problem.workload().has_needs().then(|| Idle::new(problem, &fleet));
            return Ok(Self {
                fleet,
                idle,
                rule: rule.clone(),
                split: Vec::new(),
                order: Vec::new(),
                steps: 0,
            });
        }
        let workload = problem.workload();
        let means = workload.mean_times(workload.most_jobs());
        let (by_slot, steps) = workload.split(fleet.machines());
        let longest_first = workload.longest_expected_first().unwrap_or_default();
        Ok(Self {
            steps,
            rule: rule.clone(),
            ..Self::following(fleet, by_slot, Times::new(&means)?, longest_first)
        })
    }

    /// The static policy for a schedule of `means` on the fleet's slots, each of which runs its
    /// jobs in `order`. A machine's slots share its jobs as a queue in order of their start in
    /// that schedule, and so end no later than it does. Without an order it is the input's.
    #[doc(hidden)]
    pub fn following(fleet: Fleet, by_slot: Vec<usize>, means: Times, order: &[usize]) -> Self {
        let (rule, slots) = (Rule::Static.into(), fleet.machines().count());
        if fleet.size() == slots {
            return Self { fleet, rule, split: by_slot, idle: None, order: Vec::new(), steps: 0 };
        }
        let (mut loads, mut starts) = (vec![0.0_f64; slots], vec![0.0; means.len()]);
        for &job in order {
            starts[job] = loads[by_slot[job]] / fleet.machines().speed(by_slot[job]);
            loads[by_slot[job]] += means[job];
        }
        let mut order = order.to_vec();
        order.sort_by(|&a, &b| f64::total_cmp(&starts[a], &starts[b]));
        let copies = |(machine, slots)| std::iter::repeat_n(machine, slots);
        let machine_of: Vec<usize> = fleet.slots().enumerate().flat_map(copies).collect();
        let split = by_slot.into_iter().map(|slot| machine_of[slot]).collect();
        Self { fleet, rule, split, order, idle: None, steps: 0 }
    }

    /// The first stage.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The second stage.
    pub fn rule(&self) -> Rule {
        self.rule.label
    }

    #[doc(hidden)]
    pub fn scheduler(&self) -> &AnyRule {
        &self.rule
    }

    #[doc(hidden)]
    pub fn promises(&self) -> Promises {
        self.rule.promises
    }

    #[doc(hidden)]
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Each job's machine, counted from 0, if the rule is static; otherwise empty.
    pub fn split(&self) -> &[usize] {
        &self.split
    }

    /// The first `jobs` jobs of the split, in the order in which each machine starts its own.
    #[doc(hidden)]
    pub fn in_order(&self, jobs: usize) -> impl Iterator<Item = usize> {
        let as_given = 0..if self.order.is_empty() { jobs } else { 0 };
        as_given.chain(self.order.iter().copied().filter(move |&job| job < jobs))
    }

    /// Each job's place among the fleet's slots, when the split meets these times.
    ///
    /// # Panics
    /// If there are more times than the split has jobs.
    #[doc(hidden)]
    pub fn slots_of(&self, times: Times) -> Vec<usize> {
        let firsts =
            self.fleet.slots().scan(0, |next, slots| Some(std::mem::replace(next, *next + slots)));
        let machines: Vec<_> = firsts.zip(self.fleet.slots()).collect();
        let mut loads = vec![0.0_f64; self.fleet.machines().count()];
        let mut places = vec![0; times.len()];
        for job in self.in_order(times.len()) {
            let (first, slots) = machines[self.split[job]];
            places[job] = (first..first + slots)
                .min_by(|&a, &b| loads[a].total_cmp(&loads[b]))
                .unwrap_or(first);
            loads[places[job]] += times[job];
        }
        places
    }

    /// When each machine ends under the split. Its slots share its jobs as a queue.
    pub(super) fn static_ends(&self, times: &[f64]) -> Vec<f64> {
        assert!(
            times.len() <= self.split.len(),
            "the scenario has more jobs than its workload allows"
        );
        let (fleet, jobs) = (&self.fleet, self.split.iter().zip(times));
        if fleet.size() == fleet.machines().count() {
            let mut ends = vec![0.0; fleet.size()];
            jobs.for_each(|(&machine, time)| ends[machine] += time);
            ends.iter_mut()
                .enumerate()
                .for_each(|(machine, end)| *end /= fleet.machines().speed(machine));
            return ends;
        }
        let mut queues = vec![Vec::new(); fleet.size()];
        self.in_order(times.len()).for_each(|job| queues[self.split[job]].push(times[job]));
        let mut first_slot = 0;
        let end = |(queue, slots): (&Vec<f64>, usize)| {
            let speed = fleet.machines().speed(first_slot);
            first_slot += slots;
            let slots =
                Machines::identical(slots.min(queue.len()).max(1)).expect("a machine has a slot");
            ListScheduler::new(&slots).makespan_after(queue) / speed
        };
        queues.iter().zip(fleet.slots()).map(end).collect()
    }
}
