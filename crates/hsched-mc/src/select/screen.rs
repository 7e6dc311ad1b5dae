//! A cheap sample of the total work and the longest job, which bounds any fleet in constant time.

use hsched_core::{Fleet, Machines, Problem, Result, acquire};
use hsched_exact::SecondStage;

use crate::simulation::in_blocks;
use crate::stats::{Controls, Series, Tally};
use crate::{Estimate, Sample, kernel, work};

/// P and p_max of some scenarios.
pub(crate) struct Screen<'a> {
    problem: &'a Problem,
    /// The problem cut to its first period, which is what the scenarios are samples of.
    one_period: Problem,
    scenarios: Vec<(f64, f64)>,
}

impl<'a> Screen<'a> {
    pub(crate) fn new(problem: &'a Problem, seed: u64, replications: u64) -> Self {
        let workload = problem.workload();
        let replications = if workload.is_certain() { 1 } else { replications };
        let blocks = in_blocks(0..replications, 16, &(), |block| {
            kernel::list_schedule(workload, &[], seed, block)
        });
        Self {
            problem,
            one_period: problem.first_period(),
            scenarios: blocks
                .into_iter()
                .flat_map(|runs| runs.totals.into_iter().zip(runs.longest))
                .collect(),
        }
    }

    /// A screen for a problem whose proven floor is weak, with as many scenarios as `budget` allows
    /// for about this many fleets.
    pub(super) fn if_needed(
        problem: &'a Problem,
        seed: u64,
        budget: f64,
        fleets: usize,
    ) -> Option<Self> {
        let terms = problem.terms();
        let each = work::draw(problem) / terms.periods as f64 + 100.0 * fleets as f64;
        let needed = terms.slack() > 0.0 || terms.rent_cost.is_some();
        needed.then(|| Self::new(problem, seed, work::affordable(budget, each, 32, 1 << 13)))
    }

    /// A sure lower limit on a fleet's expected cost. Unlike the proven floor, it sees the rent, and
    /// what the spread of the total work costs at a due date.
    pub(super) fn cost_limit(&self, fleet: &Fleet) -> f64 {
        self.problem.terms().periods as f64 * self.period_floor(fleet).surely_above()
    }

    /// A better guess at the expected cost than the mean of a few `samples`: the screen's mean floor,
    /// plus how far they were above their own floors. `None` if they know as much as the screen.
    pub(super) fn sharpened(&self, fleet: &Fleet, samples: &[Sample]) -> Option<f64> {
        let terms = self.problem.terms();
        let above = |sample: &Sample| {
            sample.cost - SecondStage::floor(terms, fleet, sample.total_work, sample.longest)
        };
        let helps = terms.periods == 1 && samples.len() < self.scenarios.len();
        helps.then(|| {
            self.period_floor(fleet).mean
                + samples.iter().map(above).sum::<f64>() / samples.len() as f64
        })
    }

    fn period_floor(&self, fleet: &Fleet) -> Estimate {
        let terms = self.problem.terms();
        let sample = |&(total_work, longest): &(f64, f64)| Sample {
            total_work,
            longest,
            cost: SecondStage::floor(terms, fleet, total_work, longest),
            ..Sample::default()
        };
        let samples: Vec<Sample> = self.scenarios.iter().map(sample).collect();
        let controls = Controls::new(&self.one_period, fleet, true, None);
        let tally = Tally::of(self.problem.workload(), &controls, &samples, (&controls, &samples));
        tally.estimate(&controls, Series::Cost)
    }

    /// Whether the work could fit in `time` with probability `chance`, as far as the sample can tell.
    pub(crate) fn may_fit(&self, machines: &Machines, time: f64, chance: f64) -> bool {
        let fits = |&&(total, longest): &&(f64, f64)| {
            machines.makespan_floor(total, longest) <= time * (1.0 + 1e-9)
        };
        let count = self.scenarios.len() as f64;
        let share = self.scenarios.iter().filter(fits).count() as f64 / count;
        share
            >= chance
                - if count > 1.0 {
                    3.0 * (chance * (1.0 - chance) / count).sqrt() + 1.0 / count
                } else {
                    0.0
                }
    }

    /// The fleet of the paper's variant, on these scenarios.
    pub(crate) fn variant(&self) -> Result<Fleet> {
        let weighted: Vec<_> =
            self.scenarios.iter().map(|&(total, longest)| (1.0, total, longest)).collect();
        acquire::variant(self.problem, &weighted)
    }
}
