//! The running statistics of one policy.

use hsched_core::limits::ends_by;

use super::moments::{CONTROLS, Fit, Moments};
use super::{Controls, Estimate};
use crate::Sample;

/// What a scenario of average weight counts for, so that sums of weights are whole numbers.
const WHOLE: f64 = (1_u64 << 46) as f64;

/// In samples of these sizes, a cost with fewer degrees of freedom than this is covered too seldom.
const SHORT_SAMPLES: std::ops::Range<u64> = 32..1000;
const FEW_CARRIERS: f64 = 20.0;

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
    /// The two parts of the cost of machines that are paid by time.
    Bill,
    Waiting,
    /// Of one need, where the jobs have any.
    Used(usize),
    /// Of one period, counted from 0.
    Tardiness(usize),
    Backlog(usize),
    RentedIn(usize),
}

impl Series {
    /// Its place among a tally's series.
    pub(crate) fn place(self) -> usize {
        match self {
            Self::Cost => 0,
            Self::CostBound => 1,
            Self::Makespan => 2,
            Self::ExtraCost => 3,
            Self::ExtraBound => 4,
            Self::Renting => 5,
            Self::Rented => 6,
            // These exist only in a single period, and the others only in several.
            Self::Bill => 7,
            Self::Waiting => 8,
            Self::Used(need) => 9 + need,
            Self::Tardiness(period) => 7 + 3 * period,
            Self::Backlog(period) => 8 + 3 * period,
            Self::RentedIn(period) => 9 + 3 * period,
        }
    }
}

/// Everything that estimates need from some replications, in memory that does not grow with them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    pub(crate) proved: u64,
    /// The replications that were drawn without stress, and those of them that ended by the
    /// deadline or, for all that is proved, could have.
    pub(crate) plain: u64,
    pub(crate) on_time: u64,
    pub(crate) maybe_on_time: u64,
    pub(crate) least_weight: f64,
    pub(crate) controls: [Moments; CONTROLS],
    /// Of the weighted values. A cost is without the fleet's price, which needs no estimate.
    pub(crate) series: Vec<Moments>,
    pub(crate) reference_price: f64,
}

impl Tally {
    /// Tallies one or more samples, beside a reference policy's on the same scenarios.
    pub(crate) fn of(
        controls: &Controls,
        samples: &[Sample],
        (reference_controls, reference): (&Controls, &[Sample]),
    ) -> Self {
        let (of_controls, centred, least_weight) = controls.centred(samples);
        // Each series has a closure of its own type, so that its loop is compiled for it.
        macro_rules! weighted {
            ($needed:expr, |$own:ident, $other:pat_param| $value:expr) => {
                if $needed {
                    let pairs = samples.iter().zip(reference);
                    Moments::of(pairs.map(|($own, $other)| $own.origin.weight * $value), &centred)
                } else {
                    Moments::default()
                }
            };
        }
        let (price, extra_price) = (controls.price, controls.price - reference_controls.price);
        let differs = !std::ptr::eq(samples, reference);
        let mut series = vec![
            weighted!(true, |own, _| own.cost - price),
            weighted!(true, |own, _| own.cost_bound - price),
            weighted!(true, |own, _| own.makespan),
            weighted!(differs, |own, other| own.cost - other.cost - extra_price),
            weighted!(differs, |own, other| own.cost_bound - other.cost_bound - extra_price),
            weighted!(controls.renting, |own, _| own.renting),
            weighted!(controls.renting, |own, _| own.rented),
        ];
        if let Some([delay_cost, due]) = controls.waiting {
            let waiting = |sample: &Sample| delay_cost * (sample.makespan - due).max(0.0);
            series.push(weighted!(true, |own, _| own.cost - price - waiting(own)));
            series.push(weighted!(true, |own, _| waiting(own)));
        }
        for need in (0..3).filter(|_| samples[0].used.is_some()) {
            series.resize(Series::Used(need).place(), Moments::default());
            series.push(weighted!(true, |own, _| own.used.as_ref().map_or(0.0, |used| used[need])));
        }
        for period in 0..samples[0].periods.len() {
            series.push(weighted!(true, |own, _| own.periods[period].tardiness));
            series.push(weighted!(true, |own, _| own.periods[period].backlog));
            series.push(weighted!(controls.renting, |own, _| own.periods[period].rented));
        }
        let plain = || samples.iter().filter(|sample| sample.origin.is_plain);
        // Where every scenario is summed, each counts by its weight.
        let mass = |sample: &Sample| {
            if controls.certain { (sample.origin.weight * WHOLE).ceil() as u64 } else { 1 }
        };
        let in_time = |end: fn(&Sample) -> f64| {
            controls.deadline.map_or(0, |time| {
                plain()
                    .filter(|sample| ends_by(end(sample), time, sample.origin.jobs))
                    .map(mass)
                    .sum()
            })
        };
        Self {
            count: samples.len() as u64,
            proved: samples.iter().filter(|sample| sample.proved).count() as u64,
            plain: plain().map(mass).sum(),
            on_time: in_time(|sample| sample.makespan),
            maybe_on_time: in_time(|sample| sample.earliest_end),
            least_weight,
            controls: of_controls,
            series,
            reference_price: reference_controls.price,
        }
    }

    /// Adds later replications. The digits depend on the order of merging, so callers fix it.
    pub(crate) fn merge(&mut self, later: &Self) {
        let counts = (self.count as f64, later.count as f64);
        let steps = std::array::from_fn(|control| {
            later.controls[control].mean - self.controls[control].mean
        });
        let own = self.controls.iter_mut().chain(&mut self.series);
        for (moments, other) in own.zip(later.controls.iter().chain(&later.series)) {
            moments.merge(other, counts, steps);
        }
        self.count += later.count;
        self.proved += later.proved;
        self.plain += later.plain;
        self.on_time += later.on_time;
        self.maybe_on_time += later.maybe_on_time;
        self.least_weight = self.least_weight.min(later.least_weight);
    }

    /// The probability of ending by the deadline, if there is one. The mean and the lower end
    /// count the schedules found in time, and the upper end all that no bound shows to be late.
    pub(crate) fn on_time(&self, controls: &Controls) -> Option<Estimate> {
        let share = |successes: u64| match controls.certain {
            // The weights were rounded, and nine rows in ten must make 0.9.
            true => Estimate::exact((1e12 * successes as f64 / self.plain as f64).round() / 1e12),
            false => Estimate::proportion(successes, self.plain),
        };
        controls.deadline.map(|_| share(self.on_time).up_to(share(self.maybe_on_time)))
    }

    /// The regression estimate of a weighted mean, with Student's interval.
    pub(crate) fn estimate(&self, controls: &Controls, series: Series) -> Estimate {
        // What is known without sampling, and the usual size of the rest.
        let (known, usual) = match series {
            Series::Cost | Series::CostBound => (controls.price, controls.usual_cost),
            Series::Bill => (controls.price, self.series[series.place()].mean.abs()),
            Series::Waiting => (0.0, controls.usual_cost),
            Series::Used(_) => (0.0, 0.0),
            Series::ExtraCost | Series::ExtraBound => {
                (controls.price - self.reference_price, controls.usual_cost)
            }
            Series::Makespan | Series::Tardiness(_) | Series::Backlog(_) => {
                (0.0, controls.usual_makespan)
            }
            Series::Renting | Series::Rented | Series::RentedIn(_) => (0.0, 1.0),
        };
        let values = self.series[series.place()];
        if controls.certain {
            return Estimate::exact(known + values.mean);
        }
        let estimate =
            controls.fitted(values, (self.controls, self.count, self.least_weight), [known, usual]);
        match series {
            Series::ExtraCost | Series::ExtraBound => estimate,
            Series::Cost | Series::Bill => estimate.at_least(controls.price),
            Series::CostBound => {
                // The two are fitted apart, so noise could put the bound's mean above the cost's.
                let cost = self.estimate(controls, Series::Cost);
                if estimate.mean > cost.mean { cost } else { estimate.at_least(controls.price) }
            }
            Series::Renting => estimate.at_least(0.0).at_most(1.0),
            _ => estimate.at_least(0.0),
        }
    }

    /// A reason to think that the intervals are too narrow, if the sample shows one.
    pub(crate) fn doubt(&self, controls: &Controls) -> Option<&'static str> {
        let freedom = self.series[Series::Cost.place()].freedom(self.count as f64);
        if self.is_unrepresentative(controls) {
            Some(
                "the sample has missed rare scenarios that carry much of the work, so the intervals may be too low; raise --replications, and leave variance reduction on",
            )
        } else if !controls.certain && SHORT_SAMPLES.contains(&self.count) && freedom < FEW_CARRIERS
        {
            Some(
                "a handful of replications carry the delay, so the intervals may be too narrow; raise --replications",
            )
        } else {
            None
        }
    }

    /// Whether the mean work or the mean longest job is so far from its known value that the
    /// sample must have missed rare scenarios.
    fn is_unrepresentative(&self, controls: &Controls) -> bool {
        let is_far = |control: usize| {
            let (known, count) = (controls.known_means[control], self.count as f64);
            let fit =
                Fit::new(self.controls[control], self.controls, controls.known_means, count, 0);
            let sampled = Estimate::student(fit.mean, fit.variance_of_mean, fit.freedom, 0.0);
            known - sampled.mean > 3.0 * sampled.half_width() + 1e-4 * known
        };
        !controls.certain && (is_far(1) || is_far(2))
    }

    /// The share of the replications that were proved optimal.
    pub(crate) fn proved(&self) -> f64 {
        self.proved as f64 / self.count as f64
    }
}
