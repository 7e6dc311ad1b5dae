//! Control variates: what is known without sampling about the total work and the longest job.

use hsched_core::{Fleet, Mix, Problem, importance};

use super::moments::{CONTROLS, Fit, Moments, PerControl};
use crate::{Estimate, Sample, Sampling};

/// The controls' means and the weights are right to about this share, and so no estimate is surer.
const ACCURACY: f64 = 1e-9;
/// The longest job's excess is taken over a time that it passes at least about this often.
const LEAST_CHANCE_OF_EXCESS: f64 = 0.01;
/// Each control needs about this many replications to be worth fitting.
const REPLICATIONS_PER_CONTROL: u64 = 4;
/// Among a few jobs the longest one explains all but rare scenarios. The error of that fit shows
/// only in a sample that holds many of them, and such replications are cheap.
const FEW_JOBS: f64 = 64.0;
const REPLICATIONS_FOR_LONGEST_OF_FEW: u64 = 2048;

/// What turns one fleet's tally into estimates.
///
/// The controls are a replication's weight, and that weight times P, times p_max, and times the
/// part of p_max beyond the time at which the other jobs usually end. Each has a known mean.
#[derive(Debug, Clone)]
pub(crate) struct Controls {
    /// Whether the replications are every scenario there is.
    pub(crate) certain: bool,
    pub(crate) regressed: bool,
    pub(crate) has_few_jobs: bool,
    pub(crate) threshold: f64,
    pub(crate) known_means: PerControl,
    /// The price of the fleet over all periods, which no cost is below.
    pub(crate) price: f64,
    /// The size of an ordinary makespan, and what that much delay costs.
    pub(crate) usual_makespan: f64,
    pub(crate) usual_cost: f64,
    /// The share of a usual makespan by which a scenario that was not drawn may differ from what the
    /// controls say. If the cost is linear in the makespan that is one job, since long jobs have
    /// stresses and controls of their own. Otherwise it is 1.
    pub(crate) unexplained: f64,
    pub(crate) periods: usize,
    pub(crate) renting: bool,
    pub(crate) deadline: Option<f64>,
    /// If the machines are paid by time, in one period: the delay cost and the due date, which tell
    /// the bill from the cost of waiting.
    pub(crate) waiting: Option<[f64; 2]>,
}

impl Controls {
    pub(crate) fn new(
        problem: &Problem,
        fleet: &Fleet,
        sampling: &Sampling,
        deadline: Option<f64>,
    ) -> Self {
        let regressed = sampling.variance_reduction;
        let (terms, workload, machines) = (problem.terms(), problem.workload(), fleet.machines());
        let (periods, total, longest) =
            (terms.periods as f64, workload.expected_total(), workload.expected_longest());
        let others_end = (total / machines.total_speed()).max(terms.slack());
        let (threshold, excess) = importance::longest_excess(
            workload,
            others_end * machines.fastest(),
            LEAST_CHANCE_OF_EXCESS,
        );
        // Over several periods, only the total work has a known mean.
        let of_longest = match terms.periods {
            1 => [longest, excess],
            _ => [0.0; 2],
        };
        let is_paid_by_time = fleet.mix().is_some() || terms.machine_rate > 0.0;
        let rate = fleet.mix().map_or(0.0, Mix::rate);
        let usual_makespan = machines.makespan_floor(total, longest);
        let is_linear = crate::work::is_predictable(problem)
            && terms.slack() <= 0.0
            && fleet.mix().is_none()
            && !workload.has_needs();
        let of_one_job =
            (total / workload.expected_jobs() / machines.slowest() / usual_makespan).min(1.0);
        Self {
            unexplained: if regressed && is_linear { of_one_job } else { 1.0 },
            certain: sampling.all(problem).is_some(),
            regressed,
            has_few_jobs: workload.expected_jobs() <= FEW_JOBS,
            threshold,
            known_means: [1.0, periods * total, of_longest[0], of_longest[1]],
            price: periods * fleet.price(),
            usual_makespan,
            usual_cost: (terms.delay_cost + rate) * usual_makespan,
            periods: terms.periods,
            renting: terms.rent_cost.is_some(),
            deadline,
            waiting: (is_paid_by_time && terms.periods == 1)
                .then_some([terms.delay_cost, terms.due]),
        }
    }

    /// The share of a usual makespan by which the longest job outlasts the others, in the mean.
    pub(crate) fn overhang(&self, fastest: f64) -> f64 {
        self.known_means[3] / fastest / self.usual_makespan
    }

    /// The mean of a `value` of each scenario, whose `usual` size is known.
    pub(crate) fn mean<'s>(
        &self,
        scenarios: impl IntoIterator<Item = &'s Sample>,
        value: impl Fn(usize) -> f64 + Clone,
        usual: f64,
    ) -> Estimate {
        let scenarios: Vec<&Sample> = scenarios.into_iter().collect();
        let (controls, centred, least_weight) = self.centred(scenarios.iter().copied());
        let weighted =
            scenarios.iter().enumerate().map(|(place, one)| one.origin.weight * value(place));
        let (values, sample) =
            (Moments::of(weighted, &centred), (controls, scenarios.len() as u64, least_weight));
        if self.certain {
            Estimate::exact(values.mean)
        } else {
            self.fitted(values, sample, [0.0, usual.abs()])
        }
    }

    /// The controls' moments, each scenario's controls less their means, and the least weight.
    pub(super) fn centred<'s>(
        &self,
        samples: impl IntoIterator<Item = &'s Sample>,
    ) -> ([Moments; CONTROLS], Vec<PerControl>, f64) {
        let mut values: Vec<PerControl> =
            samples.into_iter().map(|sample| self.values(sample)).collect();
        let least_weight = values.iter().fold(1.0, |least, values| values[0].min(least));
        (Moments::of_controls(&mut values), values, least_weight)
    }

    /// The regression estimate of `known` plus a weighted mean, with Student's interval.
    pub(super) fn fitted(
        &self,
        values: Moments,
        (controls, count, least_weight): ([Moments; CONTROLS], u64, f64),
        [known, usual]: [f64; 2],
    ) -> Estimate {
        let fit =
            Fit::new(values, controls, self.known_means, count as f64, self.worth_fitting(count));
        // Where nothing is left to vary, the rule of three: one replication in n / 3 may differ,
        // by the mean or, if that is less, by a usual value at the rarest weight drawn.
        let unseen = if fit.variance_of_mean > 0.0 { 0.0 } else { 3.0 / count as f64 };
        let difference = fit.mean.abs().max(least_weight * usual) * self.unexplained;
        let least_width = (unseen * difference).max(ACCURACY * (usual + (known + fit.mean).abs()));
        Estimate::student(known + fit.mean, fit.variance_of_mean, fit.freedom, least_width)
    }

    /// How many of the controls, in their order, a sample of `count` replications can bear.
    pub(super) fn worth_fitting(&self, count: u64) -> usize {
        let most = match self.regressed {
            false => 0,
            true if self.has_few_jobs && count < REPLICATIONS_FOR_LONGEST_OF_FEW => 2,
            true => CONTROLS,
        };
        most.min((count / REPLICATIONS_PER_CONTROL) as usize)
    }

    #[inline]
    pub(super) fn values(&self, sample: &Sample) -> PerControl {
        let longest = if self.periods == 1 { sample.longest } else { 0.0 };
        let excess = (longest - sample.origin.pace * self.threshold).max(0.0);
        let weight = sample.origin.weight;
        [weight, weight * sample.total_work, weight * longest, weight * excess]
    }
}
