//! The fleets that a search tries first.

use hsched_core::Fleet;

use super::Goal;
use super::bound::Bounds;
use super::region::Region;
use super::space::Counts;
use crate::tuning::*;

/// Those that must be tried, and those that may be, the likeliest first.
pub(super) fn starts(bounds: &Bounds, given: &[&Fleet]) -> (Vec<Counts>, Vec<Counts>) {
    let (space, problem) = (bounds.space, bounds.space.problem);
    let (work, fastest) = (problem.workload().expected_work(), space.fastest());
    let fastest = fastest.into_iter().map(|counts| space.completed(counts));
    let fastest: Vec<Counts> = fastest.filter(|counts| space.has(counts)).collect();
    let most = fastest.iter().map(|counts| space.capacity(counts)).fold(0.0, f64::max);
    let smallest = space.kinds.iter().map(|kind| kind.capacity()).fold(most, f64::min);
    let least = match bounds.goal.deadline() {
        Some(time) => (work / (time - problem.terms().startup)).max(smallest).min(most),
        None => smallest,
    };
    let capacities = std::iter::successors(Some(least), |&capacity| {
        (capacity < most).then(|| most.min(SCAN_GROWTH * capacity))
    });
    let regions = Region::whole(space);
    let cheapest = |capacity: f64| {
        let prices = space.prices(work / capacity);
        let of_region = |region: &Region| {
            let extent = region.at_least(space, capacity).extent(space)?;
            let own: Vec<f64> = extent.ranges.iter().map(|range| prices[range.index]).collect();
            let counts = space.rounded(&extent.amounts(&extent.cheapest(&own)?), &prices);
            let counts = space.completed(counts);
            // No bound sees what a kind's shape wastes.
            let waste = space.capacity(&counts) / space.price_and_output(&counts, &prices).1;
            space.has(&counts).then(|| (waste * bounds.lower_bound_of(&counts), counts))
        };
        regions.iter().filter_map(of_region).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let mut scanned: Vec<(f64, Counts)> = capacities.filter_map(cheapest).collect();
    scanned.dedup();
    if bounds.goal == Goal::Cost {
        scanned.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let given = given.iter().map(|fleet| space.counts(fleet)).filter(|counts| space.has(counts));
    // The paper's fleet is the better guess with rent, which no lower bound sees, and where it falls
    // between the scanned capacities: with very many jobs, the budget may reach no other.
    let is_lower = |(counts, best): (Counts, &(f64, Counts))| {
        bounds.goal == Goal::Cost && bounds.lower_bound_of(&counts) < best.0
    };
    let is_given_first = problem.terms().rent_cost.is_some()
        || given.clone().next().zip(scanned.first()).is_some_and(is_lower);
    let first = usize::from(!is_given_first);
    let scanned = scanned.into_iter().take(SCANNED).map(|(_, counts)| counts);
    let mut all: Vec<Counts> =
        scanned.clone().take(first).chain(given).chain(scanned.skip(first)).collect();
    all.extend(fastest.iter().cloned());
    let mut first = Vec::from_iter(all.first().cloned());
    if bounds.goal != Goal::Cost {
        // A deadline is refused only after these.
        for counts in fastest {
            first.extend((!first.contains(&counts)).then_some(counts));
        }
    }
    (first, all)
}
