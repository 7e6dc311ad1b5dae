//! Scenarios cut down to what the bound needs, and a fleet's cost on them.

use hsched_core::Problem;
use rayon::prelude::*;

use super::unsplit::{Few, few, least_makespan};
use super::{ALL, ByRank, Point, RANKED};
use crate::simulation::in_blocks;
use crate::tuning::{AT_ONCE, BLOCK, FEWEST_SCENARIOS, SMALL_BLOCK, ranked::*};
use crate::{Sample, Sampling, work};

pub(super) struct Ranked<'a> {
    pub(super) problem: &'a Problem,
    pub(super) samples: Vec<Sample>,
    /// Each scenario's P_k, and its longest jobs.
    works: Vec<ByRank>,
    longest: Vec<Few>,
    /// Each scenario's share of the cost of delay.
    rates: Vec<f64>,
}

impl<'a> Ranked<'a> {
    pub(super) fn draw(problem: &'a Problem, sampling: &Sampling, budget: f64) -> Self {
        let each = work::draw(problem).max(SCENARIO_WORK);
        let count = sampling.all(problem).unwrap_or(work::affordable(
            budget,
            each,
            FEWEST_SCENARIOS,
            MOST_SCENARIOS,
        ));
        let source = sampling.scenarios(problem);
        let scenario = |replication: u64| {
            let (sample, mut times) = Sample::drawn(source, replication);
            if times.len() > RANKED {
                times.select_nth_unstable_by(RANKED, |a, b| b.total_cmp(a));
                times.truncate(RANKED);
            }
            times.sort_unstable_by(|a, b| b.total_cmp(a));
            let mut works = RANKS.map(|rank| times.iter().take(rank).sum());
            works[ALL] = sample.total_work;
            (sample, works, few(times))
        };
        let blocks =
            in_blocks(0..count, SMALL_BLOCK, &(), |block| block.map(scenario).collect::<Vec<_>>());
        let (samples, works, longest): (Vec<Sample>, _, _) = blocks.into_iter().flatten().collect();
        let weights = samples.iter().map(|sample| sample.origin.weight);
        let scale = problem.terms().delay_cost / weights.clone().sum::<f64>();
        let rates = weights.map(|weight| scale * weight).collect();
        Self { problem, samples, works, longest, rates }
    }

    pub(super) fn len(&self) -> usize {
        self.samples.len()
    }

    /// When each scenario's longest jobs can end, if the fastest machines have these speeds. It is
    /// left at zero where that is by the due date, or the whole work takes longer at the `total` speed.
    /// With them comes the work that they took.
    pub(super) fn lower_bounds(&self, fastest: &Few, total: f64) -> (Vec<f64>, f64) {
        let scenarios = self.longest.par_iter().zip(&self.works).with_min_len(AT_ONCE * BLOCK);
        let level = |works: &ByRank| self.slack().max(works[ALL] / total);
        let (bounds, steps): (Vec<f64>, Vec<u64>) =
            scenarios.map(|(times, works)| least_makespan(times, fastest, level(works))).unzip();
        (bounds, STEP_WORK * steps.iter().sum::<u64>() as f64)
    }

    /// The time for which jobs can run at no cost.
    fn slack(&self) -> f64 {
        self.problem.terms().slack().max(0.0)
    }

    /// The bound on each scenario's makespan, or the slack if that is more.
    fn makespans(&self, speeds: &ByRank, lower_bounds: &[f64]) -> impl Iterator<Item = f64> {
        let (paces, slack) = (speeds.map(f64::recip), self.slack());
        let later = |a: f64, b: f64| if b > a { b } else { a };
        self.works.iter().zip(lower_bounds).map(move |(works, &lower_bound)| {
            // Two at a time, as the narrowest vectors are.
            let mut ends = [lower_bound, slack];
            for (works, paces) in works.as_chunks::<2>().0.iter().zip(paces.as_chunks::<2>().0) {
                ends = [0, 1].map(|lane| later(ends[lane], works[lane] * paces[lane]));
            }
            later(ends[0], ends[1])
        })
    }

    pub(super) fn cost(&self, price: f64, speeds: &ByRank, lower_bounds: &[f64]) -> f64 {
        let (ends, slack) = (self.makespans(speeds, lower_bounds), self.slack());
        let delays = ends.zip(&self.rates).map(|(end, rate)| rate * (end - slack));
        price + self.problem.terms().delay(0.0) + delays.sum::<f64>()
    }

    /// In each scenario.
    pub(super) fn costs(&self, at: &Point, lower_bounds: &[f64]) -> Vec<f64> {
        let cost = |end: f64| at.price + self.problem.terms().delay(end);
        self.makespans(&at.speeds, lower_bounds).map(cost).collect()
    }

    /// How fast the cost falls with each S_k. A scenario that is at its lower bound, or on time,
    /// adds nothing.
    pub(super) fn slopes(&self, speeds: &ByRank, lower_bounds: &[f64]) -> ByRank {
        let (mut slopes, paces) = (ByRank::default(), speeds.map(f64::recip));
        for ((end, works), rate) in
            self.makespans(speeds, lower_bounds).zip(&self.works).zip(&self.rates)
        {
            if let Some(rank) = (0..RANKS.len()).rfind(|&k| works[k] * paces[k] == end) {
                slopes[rank] += rate * end * paces[rank];
            }
        }
        slopes
    }
}
