//! The cheapest fleet of a region, if machines could be had in fractions.

use hsched_core::Parts;

use super::{Extent, Range};
use crate::tuning::*;

/// A fractional fleet, with a lower bound on what any fleet of its region costs.
#[derive(Debug, Clone)]
pub(in crate::select) struct FractionalFleet {
    pub(in crate::select) bound: f64,
    /// For each of the extent's ranges.
    pub(in crate::select) amounts: Vec<f64>,
}

impl FractionalFleet {
    pub(in crate::select) fn total(&self, each: impl IntoIterator<Item = f64>) -> f64 {
        self.amounts.iter().zip(each).map(|(amount, each)| amount * each).sum()
    }
}

impl Extent<'_> {
    /// `prices` has what a machine of each range costs, which may be below zero. It is `None` if no
    /// fleet is within the cap on machines.
    pub(in crate::select) fn cheapest(&self, prices: &[f64]) -> Option<FractionalFleet> {
        let of_each =
            |amount: &dyn Fn(&Range) -> f64| Vec::from_iter(self.ranges.iter().map(amount));
        let memory =
            (self.memory[0] > 0.0).then(|| (of_each(&|range| range.memory()), self.memory[0]));
        let largest = self.space.largest_job.map(|Parts { count, each }| {
            (of_each(&|range| range.kind.room.fits(&each, count) as f64), count as f64)
        });
        self.cheapest_with(prices, &Vec::from_iter(memory.into_iter().chain(largest)))
    }

    /// Each of the `musts` is what a machine of each range has of something, and the least that a
    /// fleet has. It is met by a reward for each unit, which is its Lagrange multiplier.
    fn cheapest_with(&self, prices: &[f64], musts: &[(Vec<f64>, f64)]) -> Option<FractionalFleet> {
        let Some(((amounts, least), others)) = musts.split_first() else {
            return self.cheapest_within_cap(prices);
        };
        let cheapest = self.cheapest_with(prices, others)?;
        let with_reward = |reward: f64| {
            let net = Vec::from_iter(
                prices.iter().zip(amounts).map(|(price, amount)| price - reward * amount),
            );
            let fleet = (reward > 0.0).then(|| self.cheapest_with(&net, others)).flatten();
            let (fleet, reward) =
                fleet.map_or_else(|| (cheapest.clone(), 0.0), |fleet| (fleet, reward));
            (
                least * (1.0 - NEGLIGIBLE) - fleet.total(amounts.iter().copied()),
                FractionalFleet { bound: fleet.bound + reward * least, ..fleet },
            )
        };
        let for_a_unit = prices
            .iter()
            .zip(amounts)
            .filter(|one| *one.1 > 0.0)
            .map(|(price, amount)| price.abs() / amount);
        Some(peak(FAR_MULTIPLIER * for_a_unit.fold(0.0, f64::max), with_reward).1)
    }

    pub(super) fn cheapest_within_cap(&self, prices: &[f64]) -> Option<FractionalFleet> {
        let most = self.space.most as f64;
        // The cap is met by a toll on each machine, which is its Lagrange multiplier.
        let with_toll = |toll: f64| {
            let amounts = self.fill(|place| prices[place] + toll);
            let excess = amounts.iter().sum::<f64>() - most * (1.0 + NEGLIGIBLE);
            let fractional = FractionalFleet { bound: 0.0, amounts };
            (
                excess,
                FractionalFleet {
                    bound: fractional.total(prices.iter().copied()) + toll * excess,
                    ..fractional
                },
            )
        };
        let dearest = prices.iter().fold(0.0, |most: f64, price| most.max(price.abs()));
        let (_, fractional) = peak(if dearest > 0.0 { FAR_TOLL * dearest } else { 1.0 }, with_toll);
        let fewest = || self.fill(|_| 1.0).iter().sum::<f64>();
        let is_within = |machines: f64| machines <= most * (1.0 + 1e-8);
        (is_within(fractional.amounts.iter().sum()) || is_within(fewest())).then_some(fractional)
    }

    /// The kinds and amounts of a fractional fleet.
    pub(in crate::select) fn amounts(&self, fractional: &FractionalFleet) -> Vec<(usize, f64)> {
        let amounts =
            self.ranges.iter().map(|range| range.index).zip(fractional.amounts.iter().copied());
        amounts.filter(|&(_, amount)| amount > NEGLIGIBLE).collect()
    }

    /// Meets each cut in turn with the cheapest capacity that is left.
    fn fill(&self, price: impl Fn(usize) -> f64) -> Vec<f64> {
        struct Lot {
            price: f64,
            place: usize,
            capacity: f64,
        }
        let mut amounts: Vec<f64> = self.ranges.iter().map(|range| range.fewest).collect();
        let (mut lots, mut capacity) = (Vec::new(), 0.0);
        for (place, range) in self.ranges.iter().enumerate() {
            let each = range.kind.capacity();
            capacity += range.fewest * each;
            if range.most > range.fewest {
                let capacity = (range.most - range.fewest) * each;
                lots.push(Lot { price: price(place) / each, place, capacity });
            }
            if !range.is_cut {
                continue;
            }
            let (mut room, is_last) =
                ((range.high - capacity).max(0.0), place + 1 == amounts.len());
            let order = |a: &Lot, b: &Lot| a.price.total_cmp(&b.price).then(a.place.cmp(&b.place));
            // Only the cheapest lots find room, so a long list is not sorted whole.
            let mut kept = BREADTH;
            while kept < lots.len() {
                let cheapest = lots.select_nth_unstable_by(kept, order).0;
                if cheapest.iter().map(|lot| lot.capacity).sum::<f64>() >= room {
                    lots.truncate(kept);
                }
                kept *= BREADTH;
            }
            lots.sort_unstable_by(order);
            for lot in &mut lots {
                lot.capacity = lot.capacity.min(room);
                room -= lot.capacity;
                let wanted =
                    if is_last && lot.price < 0.0 { f64::MAX } else { range.low - capacity };
                let taken = wanted.clamp(0.0, lot.capacity);
                amounts[lot.place] += taken / self.ranges[lot.place].kind.capacity();
                (capacity, lot.capacity) = (capacity + taken, lot.capacity - taken);
            }
            lots.retain(|lot| lot.capacity > 0.0);
        }
        amounts
    }
}

/// The multiplier from 0 to `far` at which a concave, piecewise linear bound is highest, with the
/// fractional fleet there. `at` gives the slope and the fractional fleet. It tries where the two
/// tangents meet.
pub(in crate::select) fn peak(
    far: f64,
    at: impl Fn(f64) -> (f64, FractionalFleet),
) -> (f64, FractionalFleet) {
    let tangent = |multiplier: f64| {
        let (slope, fractional) = at(multiplier);
        (multiplier, slope, fractional)
    };
    let mut left = tangent(0.0);
    if left.1 <= 0.0 {
        return (0.0, left.2);
    }
    let mut right = tangent(far);
    if right.1 >= 0.0 {
        return (far, right.2);
    }
    for _ in 0..MOST_TANGENTS {
        let rise = right.2.bound - left.2.bound + left.1 * left.0 - right.1 * right.0;
        let middle = tangent((rise / (left.1 - right.1)).clamp(left.0, right.0));
        let roof = left.2.bound + left.1 * (middle.0 - left.0);
        let is_top = roof - middle.2.bound <= AT_THE_PEAK * roof.abs();
        if middle.1 > 0.0 {
            left = middle
        } else {
            right = middle
        }
        if is_top {
            break;
        }
    }
    // The mixture of the two sides that has no slope.
    let share = left.1 / (left.1 - right.1);
    let sides = left.2.amounts.iter().zip(&right.2.amounts);
    let amounts = sides.map(|(left, right)| left + share * (right - left)).collect();
    let best = if left.2.bound > right.2.bound { left } else { right };
    (best.0, FractionalFleet { bound: best.2.bound, amounts })
}
