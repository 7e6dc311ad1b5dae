//! Running policies on common scenarios, in parallel and in a fixed order.

mod replay;
mod sample;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use hsched_core::{Problem, Rule};
use hsched_exact::{Outcome, Policy};
use rayon::prelude::*;

pub(crate) use self::replay::Replayer;
pub use self::sample::Sample;
use crate::stats::{Controls, Tally};
use crate::{Progress, Sampling, kernel, work};

/// Makespans are kept, for percentiles, from this many replications at the most.
const KEPT_MAKESPANS: u64 = 1 << 16;

/// Several policies' tallies of the same replications.
#[derive(Debug, Clone)]
pub(crate) struct Tallies {
    pub(crate) tallies: Vec<Tally>,
    /// The first policy's makespans in those of the replications that are kept.
    pub(crate) makespans: Vec<f64>,
}

impl Tallies {
    pub(crate) fn merge(mut self, later: Self) -> Self {
        self.tallies.iter_mut().zip(&later.tallies).for_each(|(tally, later)| tally.merge(later));
        self.makespans.extend(later.makespans);
        self
    }
}

/// Policies that see the same scenarios. Differences are taken from the first.
pub(crate) struct Simulation<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) policies: Vec<&'a Policy>,
    pub(crate) controls: Vec<Controls>,
    pub(crate) sampling: Sampling,
    /// The solver's work so far, and the runs of a policy that it was spent on. Both are read only
    /// between rounds, when they are the same on any number of threads.
    search_work: AtomicU64,
    searches: AtomicU64,
}

impl<'a> Simulation<'a> {
    /// With a `deadline`, the tallies count the replications that end by it.
    pub(crate) fn new(
        problem: &'a Problem,
        policies: impl IntoIterator<Item = &'a Policy>,
        sampling: Sampling,
        deadline: Option<f64>,
    ) -> Self {
        let policies: Vec<&Policy> = policies.into_iter().collect();
        let controls = |policy: &&Policy| {
            Controls::new(problem, policy.fleet(), sampling.variance_reduction, deadline)
        };
        Self {
            problem,
            controls: policies.iter().map(controls).collect(),
            policies,
            sampling,
            search_work: 0.into(),
            searches: 0.into(),
        }
    }

    /// The work of one replication: modelled at first, then with the search as it was measured.
    pub(crate) fn work(&self) -> f64 {
        let [work, searches] =
            [&self.search_work, &self.searches].map(|count| count.load(Ordering::Relaxed) as f64);
        let schedule = |policy: &&Policy| match policy.rule() {
            Rule::Optimal if searches > 0.0 => {
                work::without_search(self.problem, policy.fleet(), Rule::Optimal)
                    + work::SOLVER_STEP * work / searches
            }
            rule => work::schedule(self.problem, policy.fleet(), rule, &self.sampling),
        };
        work::draw(self.problem) + self.policies.iter().map(schedule).sum::<f64>()
    }

    fn is_vectorised(&self) -> bool {
        let terms = self.problem.terms();
        terms.periods == 1
            && terms.rent_cost.is_none()
            && self.policies.iter().all(|policy| policy.rule() == Rule::List)
    }

    /// The replications that are tallied in one piece: a power of two that depends on the workload
    /// alone, so that a policy's digits do not depend on which others run beside it.
    pub(crate) fn block(problem: &Problem) -> u64 {
        work::affordable(8192.0, work::jobs(problem).max(1.0), 4, 256)
    }

    /// Tallies the replications in parallel, halving at powers of two.
    ///
    /// So the tally of `0..n` is the same merge of the same parts, whether it is computed at once,
    /// by doubling, or from aligned pieces whose length is a power of two and at least a block.
    pub(crate) fn tally(&self, replications: Range<u64>, progress: &dyn Progress) -> Tallies {
        let count = replications.end - replications.start;
        if count > Self::block(self.problem) {
            let middle = replications.start + count.next_power_of_two() / 2;
            let (first, second) = rayon::join(
                || self.tally(replications.start..middle, progress),
                || self.tally(middle..replications.end, progress),
            );
            return first.merge(second);
        }
        let kept = KEPT_MAKESPANS.saturating_sub(replications.start) as usize;
        let samples = self.run_block(replications);
        let tally = |(controls, own): (&Controls, &Vec<Sample>)| {
            Tally::of(self.problem.workload(), controls, own, (&self.controls[0], &samples[0]))
        };
        progress.advance(count);
        Tallies {
            tallies: self.controls.iter().zip(&samples).map(tally).collect(),
            makespans: samples[0].iter().take(kept).map(|sample| sample.makespan).collect(),
        }
    }

    /// Tallies from `fewest` to `most` replications, doubling them while `budget` allows.
    pub(crate) fn tally_within(
        &self,
        budget: f64,
        fewest: u64,
        most: u64,
        stage: &str,
        progress: &dyn Progress,
    ) -> Tallies {
        let mut done = work::affordable(budget, self.work(), fewest, most).min(most);
        progress.begin(stage, done);
        let mut all = self.tally(0..done, progress);
        while 2 * done <= most && 2.0 * done as f64 * self.work() <= budget {
            progress.begin(stage, done);
            all = all.merge(self.tally(done..2 * done, progress));
            done *= 2;
        }
        all
    }

    /// Every replication of every policy, computed in parallel.
    pub(crate) fn samples(
        &self,
        replications: Range<u64>,
        progress: &dyn Progress,
    ) -> Vec<Vec<Sample>> {
        let mut samples = vec![Vec::new(); self.policies.len()];
        for block in in_blocks(replications, Self::block(self.problem), progress, |block| {
            self.run_block(block)
        }) {
            samples.iter_mut().zip(block).for_each(|(all, more)| all.extend(more));
        }
        samples
    }

    fn run_block(&self, replications: Range<u64>) -> Vec<Vec<Sample>> {
        let (terms, seed) = (self.problem.terms(), self.sampling.seed);
        if self.is_vectorised() {
            let fleets: Vec<_> =
                self.policies.iter().map(|policy| policy.fleet().machines()).collect();
            let runs = kernel::list_schedule(self.problem.workload(), &fleets, seed, replications);
            let of_policy = |(policy, makespans): (&&Policy, &Vec<f64>)| {
                let sample = |((&total, &longest), &makespan)| {
                    Sample::of_period(
                        Outcome::unrented(terms, policy.fleet(), total, longest, makespan),
                        (total, longest),
                    )
                };
                runs.totals.iter().zip(&runs.longest).zip(makespans).map(sample).collect()
            };
            return self.policies.iter().zip(&runs.makespans).map(of_policy).collect();
        }
        let mut samples = vec![Vec::new(); self.policies.len()];
        let mut replayer = Replayer::new(self.problem, &self.sampling);
        for replication in replications {
            replayer.draw(replication);
            samples
                .iter_mut()
                .zip(&self.policies)
                .for_each(|(samples, policy)| samples.push(replayer.run(policy)));
        }
        let searching =
            self.policies.iter().filter(|policy| policy.rule() == Rule::Optimal).count();
        self.searches
            .fetch_add((searching * samples.first().map_or(0, Vec::len)) as u64, Ordering::Relaxed);
        self.search_work.fetch_add(replayer.search_work(), Ordering::Relaxed);
        samples
    }
}

/// Maps consecutive blocks of replications in parallel, keeping their order.
pub(crate) fn in_blocks<T: Send>(
    replications: Range<u64>,
    block: u64,
    progress: &dyn Progress,
    run: impl Fn(Range<u64>) -> T + Sync,
) -> Vec<T> {
    let starts: Vec<u64> = replications.clone().step_by(block as usize).collect();
    let run_from = |start: u64| {
        let end = replications.end.min(start + block);
        let result = run(start..end);
        progress.advance(end - start);
        result
    };
    starts.into_par_iter().map(run_from).collect()
}
