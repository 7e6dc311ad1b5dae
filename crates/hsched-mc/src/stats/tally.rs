//! The running statistics of one policy.

use hsched_core::Workload;
use serde::{Deserialize, Serialize};

use super::moments::{Fit, Moments, mean_of};
use super::{Controls, Estimate};
use crate::Sample;

/// Below this many replications, fitting the controls costs more than it gains.
const FEWEST_TO_FIT: f64 = 16.0;
/// The fit is charged as if this many more replications had shown the controls to be useless.
/// That covers events too rare to be in the sample, as the rule of three does.
const DOUBTS: f64 = 4.0;

/// Values within this many standard deviations of the mean are no sign of a skewed law.
const USUAL_REACH: f64 = 4.0;

/// A quantity whose mean is tracked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Series {
    Cost,
    CostBound,
    Makespan,
    /// The cost less the reference policy's, on the same scenario.
    ExtraCost,
    /// The bound on the cost less the reference policy's.
    ExtraBound,
    /// The share of periods with any rent.
    Renting,
    Rented,
    /// Of one period, counted from 0.
    Tardiness(usize),
    Backlog(usize),
    RentedIn(usize),
}

impl Series {
    /// Its place among a tally's moments, after the two controls.
    fn place(self) -> usize {
        match self {
            Self::Cost => 2,
            Self::CostBound => 3,
            Self::Makespan => 4,
            Self::ExtraCost => 5,
            Self::ExtraBound => 6,
            Self::Renting => 7,
            Self::Rented => 8,
            Self::Tardiness(period) => 9 + 3 * period,
            Self::Backlog(period) => 10 + 3 * period,
            Self::RentedIn(period) => 11 + 3 * period,
        }
    }
}

/// Everything that estimates need from some replications, in memory that does not grow with them.
///
/// Result folders store this, so its fields and the order of its moments are part of their format.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    proved: u64,
    on_time: u64,
    /// The expected work, as if on the slowest machine, of longer jobs and of more jobs than any
    /// replication had.
    unseen: f64,
    moments: Vec<Moments>,
    /// The known mean of the tail that was taken out of the reference policy's cost.
    reference_tail: f64,
}

impl Tally {
    /// Tallies one or more samples, beside a reference policy's on the same scenarios.
    pub(crate) fn of(
        workload: &Workload,
        controls: &Controls,
        samples: &[Sample],
        reference: (&Controls, &[Sample]),
    ) -> Self {
        let means = [0, 1].map(|control| {
            mean_of(samples.iter().map(|sample| controls.values(sample)[control]), samples.len())
        });
        let centre = |[first, second]: [f64; 2]| [first - means[0], second - means[1]];
        let centred: Vec<[f64; 2]> =
            samples.iter().map(|sample| centre(controls.values(sample))).collect();
        macro_rules! moments {
            ($samples:expr, $value:expr) => {
                Moments::of($samples.map($value), &centred)
            };
        }
        let tail = |sample: &Sample| controls.tail_cost * controls.tail(sample);
        let extra_tail =
            |sample: &Sample| tail(sample) - reference.0.tail_cost * reference.0.tail(sample);
        let (each, pairs) = (|| samples.iter(), || samples.iter().zip(reference.1));
        let mut moments = vec![
            moments!(each(), |sample| controls.values(sample)[0]),
            moments!(each(), |sample| controls.values(sample)[1]),
            moments!(each(), |sample| sample.cost - tail(sample)),
            moments!(each(), |sample| sample.cost_bound - tail(sample)),
            moments!(each(), |sample| sample.makespan
                - controls.tail_makespan * controls.tail(sample)),
            moments!(pairs(), |(own, other)| own.cost - other.cost - extra_tail(own)),
            moments!(pairs(), |(own, other)| own.cost_bound - other.cost_bound - extra_tail(own)),
            moments!(each(), |sample| sample.renting),
            moments!(each(), |sample| sample.rented),
        ];
        for period in 0..samples[0].periods.len() {
            moments.push(moments!(each(), |sample| sample.periods[period].tardiness));
            moments.push(moments!(each(), |sample| sample.periods[period].backlog));
            moments.push(moments!(each(), |sample| sample.periods[period].rented));
        }
        // A sum of decimals may pass the deadline by a rounding error.
        let on_time = |deadline: f64| {
            each().filter(|sample| sample.makespan <= deadline * (1.0 + 1e-12)).count()
        };
        Self {
            count: samples.len() as u64,
            proved: each().filter(|sample| sample.proved).count() as u64,
            on_time: controls.deadline.map_or(0, on_time) as u64,
            unseen: unseen(
                workload,
                controls,
                samples,
                controls.regressed && moments[1].varies(samples.len() as f64),
            ),
            moments,
            reference_tail: reference.0.tail_cost * reference.0.expected_tail,
        }
    }

    /// Adds later replications. The digits depend on the order of merging, so callers fix it.
    pub(crate) fn merge(&mut self, later: &Self) {
        let counts = (self.count as f64, later.count as f64);
        let steps = [0, 1].map(|control| later.moments[control].mean - self.moments[control].mean);
        for (moments, other) in self.moments.iter_mut().zip(&later.moments) {
            moments.merge(other, counts, steps);
        }
        self.count += later.count;
        self.proved += later.proved;
        self.on_time += later.on_time;
        self.unseen = self.unseen.min(later.unseen);
    }

    /// The probability of ending by the deadline, if there is one.
    pub(crate) fn on_time(&self, controls: &Controls) -> Option<Estimate> {
        controls.deadline.map(|_| match controls.certain {
            true => Estimate::exact(self.on_time as f64 / self.count as f64),
            false => Estimate::proportion(self.on_time, self.count),
        })
    }

    pub(crate) fn estimate(&self, controls: &Controls, series: Series) -> Estimate {
        let (values, count) = (&self.moments[series.place()], self.count as f64);
        if controls.certain {
            return Estimate::exact(values.mean);
        }
        let own_tail = controls.tail_cost * controls.expected_tail;
        // What was taken out of the samples, and the effect of one unit of a job's time.
        let (tail, unit) = match series {
            Series::Cost | Series::CostBound => (own_tail, controls.unit_cost),
            Series::ExtraCost | Series::ExtraBound => {
                (own_tail - self.reference_tail, controls.unit_cost)
            }
            Series::Makespan => {
                (controls.tail_makespan * controls.expected_tail, controls.unit_makespan)
            }
            Series::Tardiness(_) => (0.0, controls.unit_makespan),
            Series::Backlog(_) => (0.0, 1.0),
            Series::Renting | Series::Rented | Series::RentedIn(_) => {
                (0.0, 1.0 / controls.expected_longest.max(f64::MIN_POSITIVE))
            }
        };
        let fitted = controls.regressed
            && count >= FEWEST_TO_FIT
            && series.place() <= Series::ExtraBound.place();
        let fit = match fitted {
            true => Fit::controlled(values, &self.moments, controls.known_means, count),
            false => Fit::plain(values, count),
        };
        let doubt = if fit.controls_used > 0 { DOUBTS * values.squares / count } else { 0.0 };
        let freedom = count - 1.0 - fit.controls_used as f64;

        // The true effect may be a little above its expectation from the law alone.
        let mut missed = 1.5 * self.unseen;
        let farthest = if values.varies(count) { values.farthest(count) } else { 0.0 };
        // A mean that a few far values carry is as unsure as their count: allow for three more.
        let outliers =
            3.0 / count * (farthest - USUAL_REACH).max(0.0) * (fit.residual_squares / count).sqrt();
        let one_value_dominates = farthest > USUAL_REACH && farthest * farthest > count / 4.0;
        if !values.varies(count) || one_value_dominates {
            // Hardly a change in n draws leaves room for one in n / 3. Two costs that move together may
            // part by about their own spread, and anything else by a long job's effect.
            let cost = &self.moments[Series::Cost.place()];
            let is_difference = matches!(series, Series::ExtraCost | Series::ExtraBound);
            let size = if is_difference && cost.varies(count) {
                (cost.squares / count).sqrt() / unit
            } else {
                controls.expected_longest
            };
            missed += 3.0 / count * size;
        }
        let estimate = Estimate::student(
            fit.mean + tail,
            fit.leverage * (fit.residual_squares + doubt) / freedom,
            freedom,
            unit * missed + outliers,
        );
        match series {
            Series::ExtraCost | Series::ExtraBound => estimate,
            Series::Cost => estimate.at_least(controls.least_cost),
            Series::CostBound => {
                // The two are fitted apart, so noise could put the bound's mean above the cost's.
                let cost = self.estimate(controls, Series::Cost);
                if estimate.mean > cost.mean {
                    cost
                } else {
                    estimate.at_least(controls.least_cost)
                }
            }
            Series::Renting => estimate.at_least(0.0).at_most(1.0),
            _ => estimate.at_least(0.0),
        }
    }

    /// The share of the replications that were proved optimal.
    pub(crate) fn proved(&self) -> f64 {
        self.proved as f64 / self.count as f64
    }
}

/// What a sample cannot speak for. A regression on p_max, if `regressed`, speaks for longer jobs.
fn unseen(workload: &Workload, controls: &Controls, samples: &[Sample], regressed: bool) -> f64 {
    let most = |value: fn(&Sample) -> f64| samples.iter().map(value).fold(0.0, f64::max);
    let periods = controls.periods as f64;
    let longer = if regressed {
        0.0
    } else {
        workload.expected_longest_excess(most(|sample| sample.longest))
    };
    // Over several periods only the sum is known, which no period's work is above.
    let more = workload.expected_excess_by_count(most(|sample| sample.total_work))
        * controls.slowest_share;
    periods * (longer + more)
}
