//! A lower limit on every fleet of a catalog: the k longest jobs need the k fastest machines.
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

use hsched_core::{Fleet, Machine, Problem};
use rayon::prelude::*;

use self::point::{Offer, Point};
use self::sample::Ranked;
use self::tree::Least;
use self::unsplit::FEW;
use super::{MOST_STEPS, Moves};
use crate::stats::{Controls, Series, Tally};
use crate::{Sample, Sampling};

/// The values of k. The last stands for all jobs and all machines.
const RANKS: [usize; 14] = [1, 2, 3, 4, 5, 6, 8, 11, 16, 23, 32, 45, 64, usize::MAX];
const ALL: usize = RANKS.len() - 1;
/// Machines past this rank count only toward the total speed.
const RANKED: usize = RANKS[ALL - 1];
const MOST_MACHINES: usize = 5_000;
/// An order only decides what is raced first, so it needs fewer scenarios than the bound.
const SCENARIOS_TO_SORT_BY: usize = 1_024;
const MOST_COUNTED: usize = 1_000;
/// The search may spend this much even on a smaller budget.
const LEAST_BUDGET: f64 = 1e7;

/// A value for each of [`RANKS`].
type ByRank = [f64; RANKS.len()];

/// The best mixture of a catalog's fleets under this bound.
pub(super) struct RankedBound<'a> {
    sample: Ranked<'a>,
    /// Its first scenarios, which fleets are sorted by.
    head: Ranked<'a>,
    offers: Vec<Offer>,
    least: Least,
}

impl<'a> RankedBound<'a> {
    /// The search begins at `start`, and `budget` is for drawing scenarios. The search takes half as much.
    pub(super) fn new(
        problem: &'a Problem,
        start: &Fleet,
        sampling: &Sampling,
        budget: f64,
    ) -> Option<Self> {
        let (terms, machines) = (problem.terms(), problem.catalog()?.machines());
        if terms.periods > 1 || machines.len() > MOST_MACHINES {
            return None;
        }
        let offer = |(place, machine): (usize, &Machine)| Offer {
            place,
            price: machine.cost(),
            speed: machine.speed(),
        };
        let mut offers: Vec<Offer> = machines.iter().enumerate().map(offer).collect();
        offers.sort_by(|a, b| b.speed.total_cmp(&a.speed).then(a.price.total_cmp(&b.price)));
        let sample = Ranked::draw(problem, sampling, budget);
        // Counting machines past those that are ranked takes time, so it needs a cap that may bind.
        let cap = Some(problem.most_useful_machines()).filter(|&cap| {
            cap <= RANKED || (cap < offers.len() && cap <= MOST_COUNTED.min(2 * start.size()))
        });
        let start = Point::of_fleet(&offers, start);
        let least = tree::least(&sample, &offers, cap, start, (budget / 2.0).max(LEAST_BUDGET));
        Some(Self { head: sample.head(SCENARIOS_TO_SORT_BY), sample, offers, least })
    }

    /// The fleets, those with the lowest bound first.
    pub(super) fn sorted(&self, fleets: Vec<Fleet>) -> Vec<Fleet> {
        let placed = |fleet| (Point::of_fleet(&self.offers, &fleet), fleet);
        let mut fleets: Vec<(Point, Fleet)> = fleets.into_iter().map(placed).collect();
        fleets.sort_by_key(|entry| entry.0.fastest.map(f64::to_bits));
        let mut bounded: Vec<(f64, &Fleet)> = Vec::new();
        for alike in fleets.chunk_by(|a, b| a.0.fastest == b.0.fastest) {
            let total = alike.iter().map(|entry| entry.0.speeds[ALL]).fold(0.0, f64::max);
            let floors = self.head.floors(&alike[0].0.fastest, total);
            let cost = |at: &Point| self.head.cost(at.price, &at.speeds, &floors);
            bounded.par_extend(alike.par_iter().map(|(at, fleet)| (cost(at), fleet)));
        }
        bounded.sort_by(|a, b| a.0.total_cmp(&b.0));
        bounded.into_iter().map(|entry| entry.1.clone()).collect()
    }

    /// The best mixtures with their counts rounded in a few ways, where changes that lower the
    /// bound lead, and the likeliest fleets of one kind.
    pub(super) fn fleets(&self, moves: &Moves) -> Vec<Fleet> {
        let rounded = |mixture: &Point, up: f64| {
            let shares: Vec<_> = self.offers.iter().zip(&mixture.shares).collect();
            let kinds = shares.chunk_by(|(a, _), (b, _)| (a.price, a.speed) == (b.price, b.speed));
            let taken = kinds.flat_map(|kind| {
                let count = kind.iter().map(|(_, share)| **share).sum::<f64>() + up;
                kind.iter().take(count as usize).map(|(offer, _)| offer.place)
            });
            self.sample.problem.fleet_from(taken).ok()
        };
        let all = [&self.least.likeliest, &self.least.mixture]
            .map(|mixture| [0.5, 0.2, 0.8].map(|up| rounded(mixture, up)));
        let mut fleets = self.sorted(all.into_iter().flatten().flatten().collect());
        fleets.dedup();
        fleets.truncate(3);
        let step = |fleet: &Fleet| {
            let best =
                self.sorted([vec![fleet.clone()], moves.neighbours(fleet)].concat()).remove(0);
            (best != *fleet).then_some(best)
        };
        fleets.extend(std::iter::successors(fleets.first().cloned(), step).take(MOST_STEPS).last());
        fleets.extend(self.sorted(self.of_one_kind()).into_iter().take(2));
        fleets
    }

    /// A few equal machines with about the speed of the best mixture. Few jobs can suit them, though
    /// no change of one machine leads there.
    fn of_one_kind(&self) -> Vec<Fleet> {
        let (wanted, mut cheapest) = (self.least.likeliest.speeds[ALL], f64::INFINITY);
        let mut fleets = Vec::new();
        for kind in self.offers.chunk_by(|a, b| (a.price, a.speed) == (b.price, b.speed)) {
            let (count, is_undominated) =
                ((wanted / kind[0].speed) as usize, kind[0].price < cheapest);
            cheapest = cheapest.min(kind[0].price);
            let counts = count.max(2)..=count.saturating_add(1).min(FEW).min(kind.len());
            for count in counts.filter(|_| is_undominated) {
                let places = kind[..count].iter().map(|offer| offer.place);
                fleets.extend(self.sample.problem.fleet_from(places));
            }
        }
        fleets
    }

    /// A lower limit, with 95% confidence, on the expected cost of every fleet under any schedules.
    /// The sample's own error is measured at the `best` fleet known, and from there to the mixture.
    pub(super) fn limit(&self, best: &Fleet, sampling: &Sampling) -> f64 {
        let (sample, Least { bound, mixture, floors, .. }) = (&self.sample, &self.least);
        let known = Point::of_fleet(&self.offers, best);
        let own_floors = sample.floors(&known.fastest, known.speeds[ALL]);
        let controls = Controls::new(sample.problem, best, sampling.variance_reduction, None);
        let of_known = sample.priced(&known, &own_floors);
        let tally = |samples: &[Sample]| Tally::of(&controls, samples, (&controls, &of_known));
        let cost = tally(&of_known).estimate(&controls, Series::Cost);
        let extra = tally(&sample.priced(mixture, floors)).estimate(&controls, Series::ExtraCost);
        let of_mixture = sample.cost(mixture.price, &mixture.speeds, floors);
        let on_sample = of_mixture - sample.cost(known.price, &known.speeds, &own_floors);
        cost.low + extra.low.min(on_sample) - (of_mixture - bound)
    }
}

#[cfg(test)]
mod tests;
