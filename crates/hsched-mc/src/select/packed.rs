//! Lower limits on fleets with a few jobs a machine, from sampled bounds that need no schedule.

use hsched_core::{Fleet, Problem, Times};
use hsched_exact::{Outcome, Solver};
use rayon::prelude::*;

use crate::simulation::in_blocks;
use crate::stats::{Controls, Series, Tally};
use crate::{Sample, Sampling, work};

/// With more jobs a machine than this, these bounds add little to the floor.
const MOST_JOBS_A_MACHINE: f64 = 6.0;
/// The sample is sized for bounding so many fleets.
const LIKELY_FLEETS: f64 = 64.0;
const FEWEST_SCENARIOS: u64 = 64;
const MOST_SCENARIOS: u64 = 2048;

/// Scenarios with their times, longest first.
pub(super) struct PackedSample<'a> {
    problem: &'a Problem,
    regressed: bool,
    scenarios: Vec<(Sample, Vec<f64>)>,
    budget: f64,
}

impl<'a> PackedSample<'a> {
    /// A sample for the fleets that rival `best`, if it can tell much of them within the budget.
    pub(super) fn if_useful(
        problem: &'a Problem,
        best: &Fleet,
        sampling: &Sampling,
        budget: f64,
    ) -> Option<Self> {
        let each = LIKELY_FLEETS * work::bound(problem);
        let count = match problem.workload().is_certain() {
            true => 1,
            false => work::affordable(budget, each, FEWEST_SCENARIOS, MOST_SCENARIOS),
        };
        let is_useful = work::is_plain(problem)
            && work::jobs(problem) <= MOST_JOBS_A_MACHINE * best.machines().count() as f64
            && count as f64 * each <= 8.0 * budget;
        let source = sampling.scenarios(problem);
        let scenario = |replication: u64| {
            let (sample, mut times) = Sample::drawn(source, replication);
            times.sort_unstable_by(|a, b| b.total_cmp(a));
            (sample, times)
        };
        is_useful.then(|| {
            let blocks =
                in_blocks(0..count, 16, &(), |block| block.map(scenario).collect::<Vec<_>>());
            let regressed = sampling.variance_reduction;
            Self { problem, regressed, scenarios: blocks.concat(), budget }
        })
    }

    /// Raises the lowest of the limits, one fleet at a time, while it is below `ceiling`.
    pub(super) fn sharpen(mut self, open: &mut [(f64, Fleet)], ceiling: f64) {
        let is_identical = self.problem.machine_price().is_some();
        open.sort_by_key(|entry| entry.1.size());
        let mut is_sampled = vec![false; open.len()];
        while self.budget > 0.0 {
            let left =
                (0..open.len()).filter(|&place| !is_sampled[place] && open[place].0 < ceiling);
            let Some(lowest) = left.min_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) else {
                return;
            };
            // A size also bounds those below it, so the middle of an untried stretch tells the most.
            let untried = (lowest..open.len())
                .take_while(|&place| !is_sampled[place] && open[place].0 < ceiling);
            let place = if is_identical { lowest + untried.count() / 2 } else { lowest };
            let (limit, price) = (self.cost_limit(&open[place].1), open[place].1.price());
            is_sampled[place] = true;
            // Fewer identical machines can save their price at the most, since they end no sooner.
            for (own, fleet) in &mut open[if is_identical { 0 } else { place }..=place] {
                *own = own.max(limit - (price - fleet.price()));
            }
        }
    }

    fn cost_limit(&mut self, fleet: &Fleet) -> f64 {
        self.budget -= self.scenarios.len() as f64 * work::bound(self.problem);
        let terms = self.problem.terms();
        let priced = |(sample, times): &(Sample, Vec<f64>)| {
            let sorted = Times::new(times).expect("a workload draws valid times");
            let bound = Solver::quick_bound(sorted, fleet.machines());
            let (total, longest) = (sample.total_work, sample.longest);
            let bound = terms.without_rounding(bound, times.len());
            let cost = Outcome::unrented(terms, fleet, total, longest, bound).cost;
            Sample { cost, ..sample.clone() }
        };
        let samples: Vec<Sample> = self.scenarios.par_iter().map(priced).collect();
        let controls = Controls::new(self.problem, fleet, self.regressed, None);
        let tally = Tally::of(&controls, &samples, (&controls, &samples));
        tally.estimate(&controls, Series::Cost).surely_above()
    }
}

#[cfg(test)]
mod tests {
    use hsched_core::guarantee::cost_floor;
    use hsched_core::{Rule, Supply, Terms, Workload};
    use hsched_exact::Enumeration;

    use super::*;

    #[test]
    fn limits_stay_below_the_enumerated_costs_and_rise_well_above_the_floors() {
        for (law, due) in
            [("int:4,7", 0.0), ("discrete:5=0.5,7=0.3,11=0.2", 0.0), ("int:4,7", 13.0)]
        {
            let mut terms = Terms::default();
            terms.due = due;
            let workload = Workload::drawn(law.parse().unwrap(), "11".parse().unwrap());
            let problem = Problem::new(workload, Supply::Identical(1.0), terms).unwrap();
            let fleets = || (2..=10).map(|size| problem.fleet_of(size).unwrap());
            let exact = Enumeration::new(&problem).unwrap();
            let cost = |fleet| exact.expected(&fleet, Rule::Optimal).unwrap().cost;
            let costs: Vec<f64> = fleets().map(cost).collect();
            let floors: Vec<_> =
                fleets().map(|fleet| (cost_floor(&problem, &fleet), fleet)).collect();
            let mut limits = floors.clone();
            let sample = PackedSample::if_useful(&problem, &floors[3].1, &Sampling::default(), 1e8);
            sample.unwrap().sharpen(&mut limits, f64::INFINITY);
            let short = |limits: &[(f64, Fleet)]| -> Vec<f64> {
                limits.iter().zip(&costs).map(|(limit, cost)| cost - limit.0).collect()
            };
            let (before, after) = (short(&floors), short(&limits));
            assert!(after.iter().all(|&short| short > -1e-9), "{law}: {after:?}");
            assert!(
                after.iter().sum::<f64>() < 0.6 * before.iter().sum::<f64>(),
                "{law}: {after:?}"
            );
        }
    }
}
