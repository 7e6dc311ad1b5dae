//! Scenarios cut down to what the bound needs, and a fleet's cost on them.

use hsched_core::{Problem, Times};
use rayon::prelude::*;

use super::unsplit::{Few, few, least_makespan};
use super::{ALL, ByRank, Point, RANKED, RANKS};
use crate::simulation::in_blocks;
use crate::{Sample, Sampling, work};

const MOST_SCENARIOS: u64 = 1 << 12;

pub(super) struct Ranked<'a> {
    pub(super) problem: &'a Problem,
    samples: Vec<Sample>,
    /// Each scenario's P_k, and its longest jobs.
    works: Vec<ByRank>,
    longest: Vec<Few>,
    /// Each scenario's share of the cost of delay.
    rates: Vec<f64>,
}

impl<'a> Ranked<'a> {
    pub(super) fn draw(problem: &'a Problem, sampling: &Sampling, budget: f64) -> Self {
        // The search passes over the sample many times, which takes as long as drawing a large one.
        let each = work::draw(problem).max(1e5);
        let count = match problem.workload().is_certain() {
            true => 1,
            false => work::affordable(budget, each, 32, MOST_SCENARIOS),
        };
        let source = sampling.scenarios(problem);
        let scenario = |replication: u64| {
            let mut drawn = source.begin(replication);
            let mut times = vec![0.0; drawn.jobs()];
            drawn.fill(0, &mut times);
            let checked = Times::new(&times).expect("a workload draws valid times");
            let (total_work, longest) = (checked.total(), checked.longest());
            if times.len() > RANKED {
                times.select_nth_unstable_by(RANKED, |a, b| b.total_cmp(a));
                times.truncate(RANKED);
            }
            times.sort_unstable_by(|a, b| b.total_cmp(a));
            let mut works = RANKS.map(|rank| times.iter().take(rank).sum());
            works[ALL] = total_work;
            let origin = drawn.origin();
            (Sample { total_work, longest, origin, ..Sample::default() }, works, few(times))
        };
        let blocks = in_blocks(0..count, 16, &(), |block| block.map(scenario).collect::<Vec<_>>());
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
    /// left at zero where the whole work takes longer at the `total` speed.
    pub(super) fn floors(&self, fastest: &Few, total: f64) -> Vec<f64> {
        let scenarios = self.longest.par_iter().zip(&self.works).with_min_len(256);
        scenarios.map(|(times, works)| least_makespan(times, fastest, works[ALL] / total)).collect()
    }

    /// The bound on each scenario's makespan.
    fn makespans(&self, speeds: &ByRank, floors: &[f64]) -> impl Iterator<Item = f64> {
        let paces = speeds.map(f64::recip);
        let later = |a: f64, b: f64| if b > a { b } else { a };
        self.works.iter().zip(floors).map(move |(works, &floor)| {
            // Two at a time, as the narrowest vectors are.
            let mut ends = [floor; 2];
            for (works, paces) in works.as_chunks::<2>().0.iter().zip(paces.as_chunks::<2>().0) {
                ends = [0, 1].map(|lane| later(ends[lane], works[lane] * paces[lane]));
            }
            later(ends[0], ends[1])
        })
    }

    pub(super) fn cost(&self, price: f64, speeds: &ByRank, floors: &[f64]) -> f64 {
        let delays = self.makespans(speeds, floors).zip(&self.rates).map(|(end, rate)| rate * end);
        price + self.problem.terms().delay(0.0) + delays.sum::<f64>()
    }

    pub(super) fn priced(&self, at: &Point, floors: &[f64]) -> Vec<Sample> {
        let priced = |(end, sample): (f64, &Sample)| {
            let cost = at.price + self.problem.terms().delay(end);
            Sample { cost, cost_bound: cost, makespan: end, ..sample.clone() }
        };
        self.makespans(&at.speeds, floors).zip(&self.samples).map(priced).collect()
    }

    /// How fast the cost falls with each S_k. A scenario that is at its floor adds nothing.
    pub(super) fn slopes(&self, speeds: &ByRank, floors: &[f64]) -> ByRank {
        let (mut slopes, paces) = (ByRank::default(), speeds.map(f64::recip));
        for ((end, works), rate) in self.makespans(speeds, floors).zip(&self.works).zip(&self.rates)
        {
            if let Some(rank) = (0..RANKS.len()).rfind(|&k| works[k] * paces[k] == end) {
                slopes[rank] += rate * end * paces[rank];
            }
        }
        slopes
    }
}
