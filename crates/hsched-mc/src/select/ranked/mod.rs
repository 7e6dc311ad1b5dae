//! A lower bound on every fleet of a catalog: the k longest jobs need the k fastest machines.
//!
//! With S_k the speed of a fleet's k fastest machines and P_k the work of the k longest jobs, the
//! mean of max P_k / S_k is convex in the S_k. Each tangent plane of it gives a bound that a dynamic
//! program minimises over all fleets. That bound lets a job be split among machines, so a tree over
//! the fastest machines adds what it costs to keep the few longest whole.

mod gains;
mod point;
mod sample;
mod tree;
mod unsplit;

use rayon::prelude::*;

use self::point::{Offer, Point};
use self::sample::Ranked;
use self::tree::Least;
use super::space::{Counts, Kind, Space};
use crate::Sampling;
use crate::stats::Controls;
use crate::tuning::ranked::*;

const ALL: usize = RANKS.len() - 1;
/// Machines past this rank count only toward the total speed.
const RANKED: usize = RANKS[ALL - 1];

/// A value for each of [`RANKS`].
type ByRank = [f64; RANKS.len()];

/// What this bound says of a space.
pub(super) struct RankedBound {
    /// With 95% confidence, on the expected cost of every fleet under any schedules.
    pub(super) lower_bound: f64,
    /// The fleet that it favours.
    pub(super) fleet: Counts,
    pub(super) spent: f64,
}

impl RankedBound {
    /// `None` unless there are machines of several speeds, with one slot and a fixed price each.
    /// The search begins at the `best` fleet known.
    pub(super) fn new(
        space: &Space,
        best: &Counts,
        sampling: &Sampling,
        budget: f64,
    ) -> Option<Self> {
        let (problem, kinds) = (space.problem, &space.kinds);
        let suits = kinds.iter().all(|kind| kind.slots == 1 && kind.rate == 0.0)
            && kinds[0].speed > kinds[kinds.len() - 1].speed
            && kinds.iter().map(|kind| kind.most).sum::<usize>() <= MOST_MACHINES;
        if !suits || problem.terms().periods > 1 || problem.workload().has_needs() {
            return None;
        }
        let copies = |(kind, &Kind { cost: price, speed, most, .. }): (usize, &Kind)| {
            (0..most).map(move |copy| Offer { kind, copy, price, speed })
        };
        let offers: Vec<Offer> = kinds.iter().enumerate().flat_map(copies).collect();
        let sample = Ranked::draw(problem, sampling, budget);
        // Counting machines past those that are ranked takes time, so it needs a cap that may bind.
        let cap = Some(space.most).filter(|&cap| {
            cap <= RANKED || (cap < offers.len() && cap <= MOST_COUNTED.min(2 * best.size()))
        });
        let least = tree::least(
            &sample,
            &offers,
            cap,
            Point::of_fleet(&offers, best),
            budget.max(LEAST_BUDGET),
        );
        let rounded = |mixture: &Point, up: f64| {
            let shares: Vec<_> = offers.iter().zip(&mixture.shares).collect();
            let count = |same: &[(&Offer, &f64)]| {
                (same[0].0.kind, (same.iter().map(|(_, share)| **share).sum::<f64>() + up) as usize)
            };
            Counts::new(shares.chunk_by(|a, b| a.0.kind == b.0.kind).map(count))
        };
        let starts = [&least.likeliest, &least.mixture]
            .map(|at| ROUNDINGS.map(|up| rounded(at, up)))
            .concat();
        let (fleet, descent) = descend(
            space,
            &sample,
            &offers,
            [&starts[..], std::slice::from_ref(best)].concat(),
            budget / 2.0,
        );
        let known = Point::of_fleet(&offers, &fleet);
        let controls = Controls::new(problem, &space.fleet(&fleet).ok()?, sampling, None);
        let spent = least.spent + descent + sample.len() as f64 * crate::work::draw(problem);
        Some(Self { lower_bound: sure_bound(&sample, &least, &known, &controls), fleet, spent })
    }
}

/// The fleet that this bound favours, from the best of some `fleets` by changes for as long as one gains
/// and the `budget` lasts, and the work of that.
fn descend(
    space: &Space,
    sample: &Ranked,
    offers: &[Offer],
    mut fleets: Vec<Counts>,
    budget: f64,
) -> (Counts, f64) {
    let (prices, mut spent) = (space.prices(0.0), 0.0);
    let (mut level, mut best) = (f64::INFINITY, Counts::default());
    while spent <= budget {
        fleets.retain(|counts| space.has(counts));
        let mut points: Vec<_> =
            fleets.iter().map(|counts| (Point::of_fleet(offers, counts), counts)).collect();
        // Without the lower bounds of the longest jobs, a cost is quick and no higher.
        let none = vec![0.0; sample.len()];
        let divisible: Vec<f64> =
            points.par_iter().map(|(at, _)| sample.cost(at.price, &at.speeds, &none)).collect();
        let mut order: Vec<usize> =
            (0..points.len()).filter(|&place| divisible[place] < level).collect();
        order.sort_by(|&a, &b| divisible[a].total_cmp(&divisible[b]));
        order.truncate(MOST_CHANGES);
        spent += COST_WORK * (sample.len() * points.len()) as f64;
        let cost = |&place: &usize| {
            let at = &points[place].0;
            let (bounds, work) = sample.lower_bounds(&at.fastest, at.speeds[ALL]);
            spent += work;
            (sample.cost(at.price, &at.speeds, &bounds), place)
        };
        let least = order.iter().map(cost).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((cost, place)) = least.filter(|least| least.0 < level) else { break };
        let counts = points.swap_remove(place).1.clone();
        let mut seen = std::collections::HashSet::new();
        fleets = [space.recounted(&counts, &prices), space.exchanged(&counts, &prices)].concat();
        fleets.retain(|counts| seen.insert(counts.clone()));
        (level, best) = (cost, counts);
    }
    (best, spent)
}

/// The sample's own error is measured at the `known` fleet, and from there to the best mixture.
fn sure_bound(sample: &Ranked, least: &Least, known: &Point, controls: &Controls) -> f64 {
    let Least { bound, mixture, lower_bounds, .. } = least;
    let own_bounds = sample.lower_bounds(&known.fastest, known.speeds[ALL]).0;
    let (of_known, of_mixture) =
        (sample.costs(known, &own_bounds), sample.costs(mixture, lower_bounds));
    if controls.certain {
        return *bound;
    }
    let cost = controls.mean(&sample.samples, |scenario| of_known[scenario], of_known[0]);
    let extra = |scenario: usize| of_mixture[scenario] - of_known[scenario];
    let extra = controls.mean(&sample.samples, extra, of_known[0]);
    let of_mixture = sample.cost(mixture.price, &mixture.speeds, lower_bounds);
    let on_sample = of_mixture - sample.cost(known.price, &known.speeds, &own_bounds);
    cost.low + extra.low.min(on_sample) - (of_mixture - bound)
}

#[cfg(test)]
mod tests;
