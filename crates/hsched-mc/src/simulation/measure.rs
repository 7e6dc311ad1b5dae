//! Running a simulation for as long as its effort asks.

use hsched_core::{Error, Result};
use hsched_exact::{AnyRule, Policy};

use super::{Simulation, Tallies};
use crate::budget::Budget;
use crate::stats::Series;
use crate::{Choice, Effort, Estimate, MAX_REPLICATIONS, Progress, work};

/// The most replications that [`Effort::Auto`] runs.
const MOST_BY_DEFAULT: u64 = 1 << 22;
/// It runs at least this many unless they are far past its budget.
const FEWEST_BY_DEFAULT: u64 = 32;
/// A forecast is asked for its percentiles, which take more replications than its mean. It gets
/// these if half of a question's budget pays for them.
const FEWEST_OF_A_FORECAST: u64 = 2048;
/// A narrow interval is believed once the rarest stress was drawn about this often. The default
/// effort waits longer where that is cheap.
const DRAWS_OF_EACH_STRESS: f64 = 32.0;
const DRAWS_OF_EACH_STRESS_BY_DEFAULT: f64 = 256.0;
/// Among few jobs, what the longest leaves unexplained is rare, and shows only in a longer sample.
const WANTED_OF_FEW_JOBS: u64 = 8192;
/// Where the longest job outlasts the others by this share, and the next may find only a slower
/// machine, the error is mostly from rare scenarios with two. It shows in a sample of this size.
const LONG_OVERHANG: f64 = 0.01;
const FEWEST_WITH_AN_OVERHANG: u64 = 512;
/// The modelled work, about a day's on one core, past which a precision is refused.
const MOST_WORK_FOR_A_PRECISION: f64 = 1e14;

/// One policy's figures.
pub(crate) struct Measurement<'a> {
    pub(crate) policy: &'a Policy,
    pub(crate) choice: Choice,
    /// Its cost less the first policy's.
    pub(crate) extra_cost: Estimate,
    /// The mean of its lower bounds, under any rule.
    pub(crate) bound: Estimate,
}

/// The figures of policies that saw the same scenarios, in their order.
pub(crate) struct Measurements<'a>(pub(crate) Vec<Measurement<'a>>);

impl<'a> Measurements<'a> {
    pub(crate) fn find(&self, policy: &Policy) -> Option<&Measurement<'a>> {
        self.0.iter().find(|measurement| is_same(measurement.policy, policy))
    }

    /// The figures of a policy that was measured.
    pub(crate) fn of(&self, policy: &Policy) -> &Measurement<'a> {
        self.find(policy).expect("the policy was measured")
    }

    pub(crate) fn choices_under(&self, rule: &AnyRule) -> Vec<Choice> {
        let choices = self.0.iter().map(|measurement| &measurement.choice);
        choices.filter(|choice| choice.scheduler == *rule).cloned().collect()
    }
}

fn is_same(a: &Policy, b: &Policy) -> bool {
    (a.fleet(), a.scheduler()) == (b.fleet(), b.scheduler())
}

/// The policies without repeats.
pub(crate) fn distinct<'a>(policies: impl IntoIterator<Item = &'a Policy>) -> Vec<&'a Policy> {
    let mut kept: Vec<&Policy> = Vec::new();
    for policy in policies {
        if !kept.iter().any(|other| is_same(other, policy)) {
            kept.push(policy);
        }
    }
    kept
}

impl<'a> Simulation<'a> {
    /// `budget` is the modelled work that [`Effort::Auto`] may spend. Whatever the effort, at least
    /// `fewest` replications are run.
    pub(crate) fn measure(
        &self,
        budget: Budget,
        fewest: u64,
        progress: &dyn Progress,
    ) -> Result<Measurements<'a>> {
        self.sampling.check()?;
        let tallies = self.run(budget, fewest, progress);
        self.verdict().and(tallies).map(|tallies| self.measured(tallies))
    }

    pub(crate) fn measured(&self, Tallies { tallies, makespans }: Tallies) -> Measurements<'a> {
        let measurement = |(index, (tally, makespans)): (usize, (_, Vec<f64>))| {
            let makespans = self.sampling.as_plain(self.problem, &makespans);
            let (policy, controls) = (self.policies[index], &self.controls[index]);
            let mut choice = Choice::sampled(self, index, tally);
            if let (Effort::Replications(count), false) =
                (self.sampling.effort, self.sampling.sums_rows)
            {
                // A certain workload ran once, which stands for them all.
                choice.replications = choice.replications.max(count);
            }
            Measurement {
                policy,
                choice: choice.with_makespans(makespans),
                extra_cost: match is_same(policy, self.policies[0]) {
                    true => Estimate::exact(0.0),
                    false => tally.estimate(controls, Series::ExtraCost),
                },
                bound: tally.estimate(controls, Series::CostBound),
            }
        };
        Measurements(tallies.iter().zip(makespans).enumerate().map(measurement).collect())
    }

    /// The tallies behind [`measure`](Self::measure).
    pub(crate) fn run(
        &self,
        budget: Budget,
        fewest: u64,
        progress: &dyn Progress,
    ) -> Result<Tallies> {
        let exactly = |count| self.tally_while((count, count), "sampling", progress, |_| false);
        let is_forecast = self.problem.workload().forecast_runs().is_some();
        match self.sampling.effort {
            _ if let Some(all) = self.sampling.all(self.problem) => Ok(exactly(all)),
            Effort::Replications(count) => Ok(exactly(count.max(fewest))),
            Effort::Precision(share) => self.run_to_precision(share, fewest, progress),
            Effort::Auto if is_forecast && work::is_predictable(self.problem) => {
                let most = Budget::new(self.problem, &self.sampling).most() / 2.0;
                let wanted =
                    work::affordable(most, self.work(), FEWEST_BY_DEFAULT, FEWEST_OF_A_FORECAST);
                Ok(self.run_within(budget, fewest.max(wanted), progress))
            }
            Effort::Auto => Ok(self.run_within(budget, fewest, progress)),
        }
    }

    /// The replications in which the rarest stress is drawn `draws` times, as a power of two.
    fn replications_for(&self, draws: f64) -> u64 {
        ((draws / self.scenarios().sampler.least_share()) as u64).next_power_of_two()
    }

    fn first_cost(&self, all: &Tallies) -> Estimate {
        all.tallies[0].estimate(&self.controls[0], Series::Cost)
    }

    fn run_within(&self, budget: Budget, fewest: u64, progress: &dyn Progress) -> Tallies {
        let [needed, wanted] = [DRAWS_OF_EACH_STRESS, DRAWS_OF_EACH_STRESS_BY_DEFAULT]
            .map(|draws| self.replications_for(draws));
        let is_guarded =
            self.controls[0].has_few_jobs && self.scenarios().sampler.plain_share() < 1.0;
        let wanted = wanted.max(if is_guarded { WANTED_OF_FEW_JOBS } else { 0 });
        let first = self.first_round(budget.worth(0.0), FEWEST_BY_DEFAULT, 1024);
        let machines = self.policies[0].fleet().machines();
        let has_overhang = machines.slowest() < machines.fastest()
            && self.controls[0].overhang(machines.fastest()) > LONG_OVERHANG;
        self.tally_while((first, MOST_BY_DEFAULT), "sampling", progress, |all| {
            let (done, cost) = (all.count(), self.first_cost(all));
            let (error, precision) = (cost.half_width() / cost.mean, self.sampling.precision());
            // Both the cost and its bound have this error, and the gap has their sum.
            let budget = match error > precision {
                _ if has_overhang && done < FEWEST_WITH_AN_OVERHANG => budget.most(),
                true => budget.worth(2.0 * error),
                false if done < needed => budget.worth(2.0 * precision),
                false if done < wanted => budget.worth(0.0) / 2.0,
                false => 0.0,
            };
            done < fewest || self.can_double(done, budget, FEWEST_BY_DEFAULT)
        })
    }

    fn run_to_precision(
        &self,
        share: f64,
        fewest: u64,
        progress: &dyn Progress,
    ) -> Result<Tallies> {
        let first = work::affordable(1e7, self.work(), 64, 1024);
        let fewest = fewest.max(self.replications_for(DRAWS_OF_EACH_STRESS));
        let mut refusal = None;
        let all = self.tally_while((first, MAX_REPLICATIONS), "sampling", progress, |all| {
            let (done, cost) = (all.count(), self.first_cost(all));
            if cost.half_width() <= share * cost.mean {
                return done < fewest;
            }
            refusal = self.refusal_of_precision(share, done, cost);
            refusal.is_none()
        });
        refusal.map_or(Ok(all), Err)
    }

    fn refusal_of_precision(&self, share: f64, done: u64, cost: Estimate) -> Option<Error> {
        if cost.mean == 0.0 {
            return (done >= 1 << 16).then(|| Error::Invalid(format!(
                "--precision is a share of the cost, which was zero in all of {done} replications; give --replications"
            )));
        }
        // A short sample says too little about what a long one will take.
        let (each, needed) =
            (self.work(), done as f64 * (cost.half_width() / (share * cost.mean)).powi(2));
        let is_hopeless =
            needed > 4.0 * MAX_REPLICATIONS as f64 || needed * each > MOST_WORK_FOR_A_PRECISION;
        (done as f64 * each > 1e9 && is_hopeless).then(|| Error::TooLarge(format!(
            "--precision {share:e} would take about {needed:.0e} replications; ask for less, or give --replications"
        )))
    }
}
