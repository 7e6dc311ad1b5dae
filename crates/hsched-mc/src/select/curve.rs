//! Cost against fleet size, around a chosen fleet.

use hsched_core::guarantee::cost_floor;
use hsched_core::{Fleet, Result};
use hsched_exact::Policy;
use rayon::prelude::*;

use super::Space;
use crate::simulation::{Simulation, Tallies};
use crate::stats::Series;
use crate::tuning::*;
use crate::{Choice, Progress, effort};

/// One fleet for each of a spread of sizes that takes in `chosen` and `heuristic`, on the first
/// scenarios of `report`. Those in `known` keep their figures.
pub(crate) fn curve(
    report: &Simulation,
    chosen: &Choice,
    heuristic: &Fleet,
    known: Vec<Choice>,
    budget: f64,
    progress: &dyn Progress,
) -> Result<Vec<Choice>> {
    let problem = report.problem;
    // From a price list, other fleets' machines may be of another size altogether.
    let is_unlike = heuristic.mix().is_some();
    let known = known.into_iter().filter(|_| !is_unlike);
    let mut curve: Vec<Choice> = [chosen.clone()].into_iter().chain(known).collect();
    let (space, makespan) = (
        Space::new(problem, chosen.scheduler.promises),
        chosen.makespan.mean - problem.terms().startup,
    );
    let resized = |size: usize| {
        space.resized(&chosen.acquired, size, makespan).or_else(|| problem.fleet_of(size).ok())
    };
    let heuristic = if is_unlike { &chosen.acquired } else { heuristic };
    let sizes = sizes(
        chosen.machines,
        heuristic.size(),
        problem.most_useful_machines().max(heuristic.size()),
    );
    let fleets: Vec<Fleet> =
        (sizes.into_iter().filter(|&size| curve.iter().all(|point| point.machines != size)))
            .filter_map(resized)
            .filter(|fleet| problem.lack_of(fleet).is_none())
            .filter(|fleet| {
                fleet.size() == heuristic.size()
                    || cost_floor(problem, fleet) <= DEAREST_POINT * chosen.cost.mean
            })
            .collect();
    let policies: Vec<Policy> = fleets
        .into_par_iter()
        .map(|fleet| Policy::under(problem, fleet, &chosen.scheduler))
        .collect::<Result<_>>()?;
    if !policies.is_empty() {
        // The other sizes get a shorter search than the chosen one may have had.
        let sampling =
            effort::at_depth(report.sampling, u32::from(problem.workload().is_certain()));
        let sampling = sampling.summing(
            (problem, &chosen.acquired, chosen.scheduler.promises),
            TIMES_OVER * budget / policies.len() as f64,
        );
        let all = [report.policies[0]].into_iter().chain(&policies);
        let simulation = Simulation::new(problem, all, sampling, report.deadline);
        let rounds = (
            simulation.first_round(budget, FEWEST_FOR_A_POINT, chosen.replications.max(2)),
            chosen.replications,
        );
        let goes_on =
            |all: &Tallies| simulation.can_double(all.count(), budget, FEWEST_FOR_A_POINT);
        let tallies =
            simulation.tally_while(rounds, "other fleet sizes", progress, goes_on).tallies;
        for (index, tally) in tallies.iter().enumerate().skip(1) {
            let mut point = Choice::sampled(&simulation, index, tally);
            // Near the chosen fleet, its better estimate plus the paired difference is the sharper one.
            let anchored =
                chosen.cost.plus(tally.estimate(&simulation.controls[index], Series::ExtraCost));
            if anchored.half_width() < point.cost.half_width() {
                point.move_cost_to(anchored, problem);
            }
            curve.push(point);
        }
    }
    curve.sort_by_key(|point| point.machines);
    curve.dedup_by_key(|point| point.machines);
    Ok(curve)
}

/// Every size if there are few; otherwise the chosen one's neighbours and an even spread.
fn sizes(chosen: usize, heuristic: usize, most: usize) -> Vec<usize> {
    let (low, high) =
        ((chosen / 3).min(heuristic).max(1), (2 * chosen + 2).max(heuristic + 1).min(most));
    let mut sizes: Vec<usize> = if high <= CURVE_POINTS.0 {
        (1..=high).collect()
    } else {
        // Past twice the chosen size the cost is nearly a straight line, which needs few points.
        let near = high.min(2 * chosen + 2);
        let spread = |from: usize, to: usize, steps: usize| {
            (0..=steps).map(move |step| from + (to - from) * step / steps)
        };
        spread(low, near, CURVE_POINTS.1)
            .chain(spread(near, high, 2))
            .chain([chosen.max(2) - 1, chosen + 1, heuristic])
            .collect()
    };
    sizes.retain(|&size| size <= most);
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}
