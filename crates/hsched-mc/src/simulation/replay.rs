//! Running policies on one replication after another, without vectors.

use hsched_core::{Problem, Times};
use hsched_exact::{Backlog, Budget, Policy, SecondStage};

use super::sample::{PeriodSample, Sample};
use crate::stream::{Origin, Replication, Scenarios};
use crate::work::Reads;
use crate::{Sampling, effort, tuning, work};

/// Holds one replication, and runs any policy on it.
pub(crate) struct Replayer<'a> {
    problem: &'a Problem,
    reads: Reads,
    stage: SecondStage<'a>,
    scenarios: Scenarios<'a>,
    replication: u64,
    origin: Origin,
    times: Vec<f64>,
    /// Each period's total work and longest time, once a policy has run.
    pub(crate) summaries: Vec<(f64, f64)>,
    /// The work of all the scheduling so far.
    pub(crate) work: f64,
}

impl<'a> Replayer<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        sampling: &Sampling,
        deadline: Option<f64>,
        reads: Reads,
    ) -> Self {
        let mut stage =
            SecondStage::new(problem, Budget::work(effort::search_work(problem, sampling)));
        if let Some(time) = deadline {
            stage =
                stage.settling_deadline(time, effort::search_work_at_deadline(problem, sampling));
        }
        if let Some(work) = effort::first_search_work(problem, sampling) {
            stage = if deadline.is_none() { stage.trying_first(work) } else { stage };
        } else if let Some(share) = effort::narrow_enough(problem, sampling) {
            stage = stage.content_with(share);
        }
        if reads == Reads::Deadline {
            stage = stage.for_the_deadline_alone();
        }
        Self {
            problem,
            reads,
            stage,
            scenarios: sampling.scenarios(problem),
            replication: 0,
            origin: Origin::default(),
            times: Vec::new(),
            summaries: Vec::new(),
            work: 0.0,
        }
    }

    /// Moves on to a replication. Several periods are drawn anew for each policy, to keep memory flat.
    pub(crate) fn draw(&mut self, replication: u64) {
        self.replication = replication;
        if self.problem.terms().periods == 1 {
            self.summaries.clear();
            let mut source = self.scenarios.begin(replication);
            self.reveal(&mut source);
            self.origin = source.origin();
        }
    }

    fn reveal(&mut self, source: &mut Replication) {
        self.times.resize(source.jobs(), 0.0);
        source.fill(0, &mut self.times);
        let times = Times::new(&self.times).expect("a workload draws valid times");
        self.stage.reveal_row(times, source.origin().row);
        self.summaries.push(self.stage.summary());
    }

    pub(crate) fn run(&mut self, policy: &Policy) -> Sample {
        let (jobs_before, steps_before) = (self.stage.jobs_scheduled(), self.stage.work_spent());
        let sample = match self.problem.terms().periods {
            1 => {
                let outcome = self.stage.outcome(policy);
                Sample::of_period(outcome, policy.promises(), self.stage.summary(), self.origin)
            }
            _ => self.run_periods(policy),
        };
        let jobs = (self.stage.jobs_scheduled() - jobs_before) as f64;
        let rule = self.reads.usual_rule(policy.promises());
        self.work += work::of_schedules(self.problem, policy.fleet(), rule, jobs)
            + tuning::SOLVER_STEP * (self.stage.work_spent() - steps_before) as f64;
        sample
    }

    fn run_periods(&mut self, policy: &Policy) -> Sample {
        let terms = self.problem.terms();
        self.summaries.clear();
        let (mut source, mut backlog) =
            (self.scenarios.begin(self.replication), Backlog::default());
        let (mut sum, mut periods) = (Sample { proved: true, ..Sample::default() }, Vec::new());
        for index in 0..terms.periods {
            if index > 0 {
                source.next_period();
            }
            self.reveal(&mut source);
            let outcome = self.stage.period(policy, &mut backlog);
            let period =
                Sample::of_period(outcome, policy.promises(), self.stage.summary(), self.origin);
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
        let (origin, periods) = (source.origin(), periods.into());
        Sample { cost_bound: sum.cost, makespan, rented, renting, origin, periods, ..sum }
    }
}
