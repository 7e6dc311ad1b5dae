//! Running policies on one replication after another, without vectors.

use hsched_core::{Problem, Times};
use hsched_exact::{Backlog, Budget, Policy, SecondStage};

use super::sample::{PeriodSample, Sample};
use crate::stream::generator;
use crate::{Sampling, work};

/// Holds one replication, and runs any policy on it.
pub(crate) struct Replayer<'a> {
    problem: &'a Problem,
    stage: SecondStage<'a>,
    seed: u64,
    replication: u64,
    times: Vec<f64>,
    /// Each period's total work and longest time, once a policy has run.
    pub(crate) summaries: Vec<(f64, f64)>,
}

impl<'a> Replayer<'a> {
    pub(crate) fn new(problem: &'a Problem, sampling: &Sampling) -> Self {
        let stage = SecondStage::new(problem, Budget::work(work::search_work(problem, sampling)));
        Self {
            problem,
            stage,
            seed: sampling.seed,
            replication: 0,
            times: Vec::new(),
            summaries: Vec::new(),
        }
    }

    /// Moves on to a replication. Several periods are drawn anew for each policy, to keep memory flat.
    pub(crate) fn draw(&mut self, replication: u64) {
        self.replication = replication;
        if self.problem.terms().periods == 1 {
            self.summaries.clear();
            self.reveal(&mut generator(self.seed, replication));
        }
    }

    pub(crate) fn search_work(&self) -> u64 {
        self.stage.work_spent()
    }

    fn reveal(&mut self, rng: &mut rand_pcg::Pcg64Mcg) {
        self.problem.workload().draw(rng, &mut self.times);
        self.stage.reveal(Times::new(&self.times).expect("a workload draws valid times"));
        self.summaries.push(self.stage.summary());
    }

    pub(crate) fn run(&mut self, policy: &Policy) -> Sample {
        let terms = self.problem.terms();
        if terms.periods == 1 {
            return Sample::of_period(self.stage.outcome(policy), self.stage.summary());
        }
        self.summaries.clear();
        let (mut rng, mut backlog) = (generator(self.seed, self.replication), Backlog::default());
        let (mut sum, mut periods) = (Sample { proved: true, ..Sample::default() }, Vec::new());
        for _ in 0..terms.periods {
            self.reveal(&mut rng);
            let period =
                Sample::of_period(self.stage.period(policy, &mut backlog), self.stage.summary());
            sum.total_work += period.total_work;
            sum.longest = sum.longest.max(period.longest);
            sum.cost += period.cost;
            sum.makespan += period.makespan;
            sum.proved &= period.proved;
            sum.rented += period.rented;
            sum.renting += period.renting;
            periods.push(PeriodSample {
                tardiness: (period.makespan - terms.due).max(0.0),
                backlog: backlog.work(),
                rented: period.rented,
            });
        }
        let [makespan, rented, renting] =
            [sum.makespan, sum.rented, sum.renting].map(|sum| sum / terms.periods as f64);
        Sample { cost_bound: sum.cost, makespan, rented, renting, periods: periods.into(), ..sum }
    }
}
