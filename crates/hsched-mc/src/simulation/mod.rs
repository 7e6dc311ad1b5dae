//! Running policies on common scenarios, in parallel and in a fixed order.

mod block;
mod measure;
mod replay;
mod sample;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use hsched_core::{Problem, Result};
use hsched_exact::Policy;
use rayon::prelude::*;

pub(crate) use self::measure::{Measurements, distinct};
pub(crate) use self::replay::Replayer;
pub use self::sample::Sample;
use crate::stats::{Controls, Tally};
use crate::stream::Scenarios;
use crate::tuning::PILOT;
use crate::work::Reads;
use crate::{Progress, Sampling, kernel, work};

/// Makespans are kept, for percentiles, from this many replications at the most.
const KEPT_MAKESPANS: u64 = 1 << 16;
/// Up to the fewest replications that are wanted, a budget may be overrun this many times.
const OVERRUN: f64 = 4.0;

/// Several policies' tallies of the same replications.
#[derive(Debug, Clone)]
pub(crate) struct Tallies {
    pub(crate) tallies: Vec<Tally>,
    /// Each policy's makespans in those of the kept replications that had no stress.
    pub(crate) makespans: Vec<Vec<f64>>,
}

impl Tallies {
    pub(crate) fn count(&self) -> u64 {
        self.tallies[0].count
    }

    pub(crate) fn merge(mut self, later: Self) -> Self {
        self.tallies.iter_mut().zip(&later.tallies).for_each(|(tally, later)| tally.merge(later));
        self.makespans.iter_mut().zip(later.makespans).for_each(|(all, later)| all.extend(later));
        self
    }
}

/// Policies that see the same scenarios. Differences are taken from the first.
pub(crate) struct Simulation<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) policies: Vec<&'a Policy>,
    pub(crate) controls: Vec<Controls>,
    pub(crate) sampling: Sampling,
    pub(crate) deadline: Option<f64>,
    reads: Reads,
    /// Each policy's work so far, and the replications that it was spent on. They are read only
    /// between rounds, when they are the same on any number of threads.
    spent: Vec<AtomicU64>,
    metered: AtomicU64,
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
            let mut controls = Controls::new(problem, policy.fleet(), &sampling, deadline);
            // A rule that promises nothing may do anything in a scenario that was not drawn.
            controls.unexplained =
                if policy.promises().needs_no_spare_slots { controls.unexplained } else { 1.0 };
            controls
        };
        Self {
            problem,
            controls: policies.iter().map(controls).collect(),
            spent: policies.iter().map(|_| 0.into()).collect(),
            policies,
            sampling,
            deadline,
            reads: Reads::Bounds,
            metered: 0.into(),
        }
    }

    /// For a caller that reads less than everything. What it reads does not change.
    pub(crate) fn reading(self, reads: Reads) -> Self {
        Self { reads, ..self }
    }

    /// Fits every policy on the first one's controls, so that estimates and their differences add up.
    pub(crate) fn with_common_controls(mut self) -> Self {
        let first = self.controls[0].clone();
        for controls in &mut self.controls {
            (controls.threshold, controls.known_means) = (first.threshold, first.known_means);
        }
        self
    }

    pub(crate) fn scenarios(&self) -> Scenarios<'a> {
        self.sampling.scenarios(self.problem)
    }

    /// The error of a user's rule, after which the figures mean nothing.
    pub(crate) fn verdict(&self) -> Result<()> {
        self.policies.iter().try_for_each(|policy| policy.scheduler().verdict())
    }

    /// The work of one replication: a guess at first, and then as it was metered.
    pub(crate) fn work(&self) -> f64 {
        work::draw(self.problem) + self.work_of_each().iter().sum::<f64>()
    }

    /// Each policy's part of that.
    pub(crate) fn work_of_each(&self) -> Vec<f64> {
        let metered = self.metered.load(Ordering::Relaxed) as f64;
        let schedule = |(policy, spent): (&&Policy, &AtomicU64)| match metered {
            0.0 => work::schedule(self.problem, policy.fleet(), policy.promises(), &self.sampling),
            _ => spent.load(Ordering::Relaxed) as f64 / metered,
        };
        self.policies.iter().zip(&self.spent).map(schedule).collect()
    }

    /// The replications to start with: as many as `budget` allows from `fewest` to `most`, or a
    /// pilot if only metering can tell.
    pub(crate) fn first_round(&self, budget: f64, fewest: u64, most: u64) -> u64 {
        let wanted = work::affordable(budget, self.work(), fewest, most).min(most);
        match self.problem {
            problem if let Some(all) = self.sampling.all(problem) => all,
            problem if work::is_predictable(problem) && self.deadline.is_none() => wanted,
            problem => wanted.min(Self::block(problem).max(PILOT)),
        }
    }

    /// Whether twice the replications `done` are within `budget`, or not far past it and still few.
    pub(crate) fn can_double(&self, done: u64, budget: f64, fewest: u64) -> bool {
        let budget = if done < fewest { OVERRUN * budget } else { budget };
        self.sampling.all(self.problem).is_none() && 2.0 * done as f64 * self.work() <= budget
    }

    /// The replications that are tallied in one piece: a power of two that depends on the workload
    /// alone, so that a policy's digits do not depend on which others run beside it.
    pub(crate) fn block(problem: &Problem) -> u64 {
        work::affordable(8192.0, work::jobs(problem).max(1.0), kernel::MOST_LANES as u64, 256)
    }

    /// Tallies the replications in parallel, halving at powers of two.
    ///
    /// So the tally of `0..n` is the same merge of the same parts, whether it is computed at once,
    /// by doubling, or from aligned pieces whose length is a power of two and at least a block.
    pub(crate) fn tally(&self, replications: Range<u64>, progress: &dyn Progress) -> Tallies {
        let (count, block) = (replications.end - replications.start, Self::block(self.problem));
        if count > block && self.verdict().is_err() {
            return self.tally(0..block, progress);
        } else if count > block {
            let middle = replications.start + count.next_power_of_two() / 2;
            let (first, second) = rayon::join(
                || self.tally(replications.start..middle, progress),
                || self.tally(middle..replications.end, progress),
            );
            return first.merge(second);
        }
        let kept = KEPT_MAKESPANS.saturating_sub(replications.start) as usize;
        let samples = self.run_block(replications, progress);
        let tally = |(controls, own): (&Controls, &Vec<Sample>)| {
            Tally::of(controls, own, (&self.controls[0], &samples[0]))
        };
        let plain = |samples: &Vec<Sample>| {
            let plain = samples.iter().take(kept).filter(|sample| sample.origin.is_plain);
            plain.map(|sample| sample.makespan).collect()
        };
        Tallies {
            tallies: self.controls.iter().zip(&samples).map(tally).collect(),
            makespans: samples.iter().map(plain).collect(),
        }
    }

    /// Tallies `first` replications, and doubles them up to `most` for as long as `goes_on`.
    pub(crate) fn tally_while(
        &self,
        (first, most): (u64, u64),
        stage: &str,
        progress: &dyn Progress,
        mut goes_on: impl FnMut(&Tallies) -> bool,
    ) -> Tallies {
        progress.begin(stage, first);
        let mut all = self.tally(0..first, progress);
        while all.count() < most && self.verdict().is_ok() && goes_on(&all) {
            let next = all.count()..most.min(2 * all.count());
            progress.begin(stage, next.end - next.start);
            all = all.merge(self.tally(next, progress));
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
        let run = |block| self.run_block(block, progress);
        for block in in_blocks(replications, Self::block(self.problem), &(), run) {
            samples.iter_mut().zip(block).for_each(|(all, more)| all.extend(more));
        }
        samples
    }
}

/// The total work and the longest job of some scenarios, in little memory however long they are.
pub(crate) fn summaries(scenarios: Scenarios, replications: Range<u64>) -> Vec<Sample> {
    let of_block = |block| {
        let runs = kernel::list_schedule(scenarios, &[], kernel::Order::Drawn, block);
        let summary = |run: usize| Sample {
            total_work: runs.totals[run],
            longest: runs.longest[run],
            origin: runs.origins[run],
            ..Sample::default()
        };
        (0..runs.origins.len()).map(summary).collect::<Vec<_>>()
    };
    in_blocks(replications, 16, &(), of_block).concat()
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

#[cfg(test)]
mod tests {
    use hsched_core::{Rule, Supply, Terms, Workload};

    use super::*;

    #[test]
    fn leaving_out_the_bounds_changes_no_cost() {
        for (law, jobs) in [("exp:1", "100"), ("int:4,6", "int:0,30"), ("uniform:9,10", "5")] {
            let workload = Workload::drawn(law.parse().unwrap(), jobs.parse().unwrap());
            let problem = Problem::identical(workload, 1.0).unwrap();
            let policy = |size| Policy::new(&problem, problem.fleet_of(size).unwrap(), Rule::Lpt);
            let policies = [2, 10, 40].map(|size| policy(size).unwrap());
            let simulation = || Simulation::new(&problem, &policies, Sampling::default(), None);
            let [sharp, quick] = [simulation(), simulation().reading(Reads::Costs)]
                .map(|simulation| simulation.samples(0..100, &()).concat());
            for (sharp, quick) in sharp.iter().zip(&quick) {
                assert_eq!((sharp.cost, sharp.origin), (quick.cost, quick.origin), "{law}");
            }
        }
    }

    #[test]
    fn a_split_on_the_kernel_is_the_split_run_alone() {
        use hsched_core::{Billing, MachineType, PriceList};

        let types = [1.0, 1.7].map(|speed: f64| {
            let mut of_type = MachineType::new(speed.to_string(), speed * speed);
            of_type.speed = speed;
            of_type
        });
        let list = PriceList::new(types.into(), Billing::default()).unwrap();
        let records: Vec<_> = (1..300).map(|job| [job as f64, 7.0]).collect();
        let drawn = Workload::drawn("exp:1".parse().unwrap(), "int:0,200".parse().unwrap());
        for workload in [Workload::recorded(records, 0.3).unwrap(), drawn] {
            let problem =
                Problem::new(workload, Supply::Prices(list.clone()), Terms::default()).unwrap();
            let fleet =
                problem.fleet_of_mix(hsched_core::Mix::new(&list, [(0, 3), (1, 2)])).unwrap();
            let policy = Policy::new(&problem, fleet, Rule::Static).unwrap();
            let simulation = Simulation::new(&problem, [&policy], Sampling::default(), None);
            let mut replayer = Replayer::new(&problem, &simulation.sampling, None, Reads::Bounds);
            for (replication, sample) in (0..).zip(&simulation.samples(0..45, &())[0]) {
                replayer.draw(replication);
                assert_eq!(*sample, replayer.run(&policy));
            }
        }
    }

    #[test]
    fn reading_the_deadline_alone_changes_no_verdict() {
        use hsched_core::{Catalog, Machine};

        let workload = Workload::drawn("uniform:5,15".parse().unwrap(), "int:7,9".parse().unwrap());
        let offers = [1.0, 1.0, 1.0, 0.8].map(|speed| Machine::new("m", 1.0, speed).unwrap());
        let problem = Problem::uniform(workload, Catalog::new(offers.into()).unwrap()).unwrap();
        for (rule, first) in
            [Rule::Multifit, Rule::Optimal].into_iter().flat_map(|r| [(r, 0), (r, 1)])
        {
            let policy =
                |rule| Policy::new(&problem, problem.fleet_from(first..first + 3).unwrap(), rule);
            let in_time = |rule, reads| -> Vec<bool> {
                let policy = policy(rule).unwrap();
                let simulation =
                    Simulation::new(&problem, [&policy], Sampling::default(), Some(29.0));
                let samples = simulation.reading(reads).samples(0..400, &()).concat();
                samples.iter().map(|sample| sample.makespan <= 29.0).collect()
            };
            assert_eq!(in_time(rule, Reads::Deadline), in_time(rule, Reads::Costs));
            assert_ne!(in_time(rule, Reads::Deadline), in_time(Rule::Lpt, Reads::Costs));
        }
    }

    #[test]
    fn every_schedule_that_renting_tries_is_metered() {
        let mut terms = Terms::default();
        terms.rent_cost = Some(0.002);
        let workload = Workload::drawn("exp:1".parse().unwrap(), "3000".parse().unwrap());
        let problem = Problem::new(workload, Supply::Identical(0.001), terms).unwrap();
        let policy = Policy::new(&problem, problem.fleet_of(500).unwrap(), Rule::List).unwrap();
        let simulation = Simulation::new(&problem, [&policy], Sampling::default(), None);
        let (budget, guess) = (3e9, simulation.work());
        assert_eq!(simulation.first_round(budget, 32, 1024), PILOT);
        assert!(simulation.can_double(1024, budget, 0));
        simulation.tally(0..PILOT, &());
        assert!(simulation.work() > 20.0 * guess, "{} against {guess}", simulation.work());
        assert!(!simulation.can_double(1024, budget, 0));
    }
}
