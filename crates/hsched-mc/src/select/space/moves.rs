//! From one fleet to others. `prices` has what a machine of each kind is taken to cost.

use hsched_core::Fleet;
use hsched_core::limits::MAX_MACHINES;

use super::{Counts, Space};
use crate::tuning::*;

impl Space<'_> {
    /// Whole machines with at least the capacity of these fractional ones, as far as the caps allow.
    pub(in crate::select) fn rounded(&self, amounts: &[(usize, f64)], prices: &[f64]) -> Counts {
        let wanted = amounts.iter().map(|&(kind, amount)| amount * self.kinds[kind].capacity());
        let whole = amounts.iter().map(|&(kind, amount)| (kind, (amount + NEGLIGIBLE) as usize));
        let whole =
            Counts::new(whole.map(|(kind, count)| (kind, count.min(self.kinds[kind].most))));
        // Slower machines would not do for a job that needs the speed.
        let slowest =
            amounts.iter().map(|entry| self.kinds[entry.0].speed).fold(f64::MAX, f64::min);
        let missing = wanted.sum::<f64>() * (1.0 - NEGLIGIBLE) - self.capacity(&whole);
        let room = self.most.saturating_sub(whole.size());
        let others = if self.allows_a_mix {
            self.kinds.partition_point(|kind| kind.speed >= slowest)
        } else {
            0
        };
        let own = amounts.first().map(|entry| entry.0);
        let filling = |kind: usize| {
            let (each, left) =
                (self.kinds[kind].capacity(), self.kinds[kind].most - whole.of(kind));
            let count = ((missing / each).ceil() as usize).min(left).min(room);
            ([(missing - count as f64 * each).max(0.0), count as f64 * prices[kind]], kind, count)
        };
        let fillings = (0..others).chain(own).map(filling);
        let best = fillings.reduce(|best, other| if other.0 < best.0 { other } else { best });
        Counts::new(whole.iter().chain(best.map(|(_, kind, count)| (kind, count))))
    }

    /// The fleets that are as fast as the caps allow: by their slots, and by their machines.
    pub(in crate::select) fn fastest(&self) -> Vec<Counts> {
        let jobs = self.problem.workload().most_parts_and_slots()[1].max(1);
        let mut by_speed: Vec<usize> = (0..self.kinds.len()).collect();
        let is_too_small =
            |&kind: &usize| !self.can_hold([(kind, self.kinds[kind].most)].into_iter());
        by_speed.sort_by_cached_key(is_too_small);
        let mut by_capacity = by_speed.clone();
        by_capacity.sort_by(|&a, &b| self.output(b).total_cmp(&self.output(a)));
        let taken = |order: &[usize]| {
            let (mut room, mut slots, mut jobs) = (self.most, MAX_MACHINES, jobs);
            Counts::new(order.iter().map(|&place| {
                let kind = &self.kinds[place];
                let each = (kind.slots as f64 * self.usable[place]).ceil() as usize;
                let count =
                    kind.most.min(room).min(jobs.div_ceil(each)).min(slots / self.width(place));
                slots -= count * self.width(place);
                (room, jobs) = (room - count, jobs.saturating_sub(count * each));
                (place, count)
            }))
        };
        if self.allows_a_mix {
            return vec![taken(&by_speed), taken(&by_capacity)];
        }
        let alone = by_speed
            .chunks(1)
            .map(taken)
            .map(|counts| self.completed(counts))
            .filter(|counts| self.has(counts));
        let largest = alone.max_by(|a, b| self.capacity(a).total_cmp(&self.capacity(b)));
        [taken(&by_speed[..1])].into_iter().chain(largest).collect()
    }

    /// With the machines added that it needs to hold every job, if the caps allow that.
    pub(in crate::select) fn completed(&self, counts: Counts) -> Counts {
        let Some(demand) =
            self.problem.workload().demand().filter(|_| !self.can_hold(counts.iter()))
        else {
            return counts;
        };
        let own = counts.iter().next().filter(|_| !self.allows_a_mix);
        let range = own.map_or(0..self.kinds.len(), |(kind, _)| kind..kind + 1);
        let mut all: Vec<usize> = range.clone().map(|kind| counts.of(kind)).collect();
        demand.complete(
            &self.kinds[range.clone()],
            &self.prices(1.0)[range.clone()],
            self.most,
            &mut all,
        );
        Counts::new(range.zip(all))
    }

    /// The fleet with more and with fewer machines, in steps of every size.
    pub(in crate::select) fn recounted(&self, counts: &Counts, prices: &[f64]) -> Vec<Counts> {
        let size = counts.size();
        let steps = std::iter::successors(Some(size.div_ceil(2)), |&step| {
            (step > 1).then_some(step.div_ceil(3))
        });
        let sizes = steps.flat_map(|step| [size - step, size + step]);
        let mut fleets: Vec<Counts> =
            sizes.map(|size| self.resized_counts(counts, size, prices)).collect();
        for kind in self.droppable(counts, prices) {
            let count = counts.of(kind);
            fleets.extend([count - 1, count + 1, 0].map(|count| counts.with(kind, count)));
        }
        fleets
    }

    /// The fleet with a machine of another kind, or with some of one kind exchanged for about as
    /// much capacity of another.
    pub(in crate::select) fn exchanged(&self, counts: &Counts, prices: &[f64]) -> Vec<Counts> {
        let (mut fleets, droppable) = (Vec::new(), self.droppable(counts, prices));
        let (_, output) = self.price_and_output(counts, prices);
        for other in self.addable(counts, prices) {
            let (owned, kind) = (counts.of(other), &self.kinds[other]);
            let (each, left) = (self.output(other), kind.most - owned);
            let alike = ((output / each).ceil() as usize).min(kind.most);
            fleets.extend([counts.with(other, owned + 1), Counts::new([(other, alike)])]);
            for &given in droppable.iter().filter(|&&given| given != other) {
                let (count, ratio) = (counts.of(given), self.output(given) / each);
                let most = count.min((left as f64 / ratio).ceil() as usize);
                for dropped in [most, most.div_ceil(4), most.min(ratio.recip().ceil() as usize)] {
                    let (rest, even) =
                        (counts.with(given, count - dropped), dropped as f64 * ratio);
                    let added =
                        [even.floor(), even.ceil(), 1.0].map(|added| left.min(added as usize));
                    fleets.extend(added.map(|added| rest.with(other, owned + added)));
                }
            }
        }
        fleets
    }

    /// The same proportions at another size.
    pub(in crate::select) fn scaled(&self, counts: &Counts, factor: f64) -> Counts {
        let round = if factor > 1.0 { f64::ceil } else { f64::round };
        let scaled = |(kind, count): (usize, usize)| {
            (kind, (round(factor * count as f64) as usize).clamp(1, self.kinds[kind].most))
        };
        self.completed(Counts::new(counts.iter().map(scaled)))
    }

    /// A fleet like this one with `size` machines.
    pub(crate) fn resized(&self, fleet: &Fleet, size: usize, makespan: f64) -> Option<Fleet> {
        let counts = self.resized_counts(&self.counts(fleet), size, &self.prices(makespan));
        (self.has(&counts) && counts.size() == size).then(|| self.fleet(&counts).ok())?
    }

    /// It keeps the fastest machine, which the longest job needs, and then the cheapest work.
    fn resized_counts(&self, counts: &Counts, size: usize, prices: &[f64]) -> Counts {
        let order = self.by_price_of_work((0..self.kinds.len()).collect(), prices);
        let first = counts.iter().take(1).map(|(kind, _)| (kind, 1));
        let own = order.iter().map(|&kind| (kind, counts.of(kind)));
        let all = order.iter().map(|&kind| (kind, self.kinds[kind].most));
        let more_of_its_own = all.clone().filter(|&(kind, _)| counts.of(kind) > 0);
        let (mut taken, mut room) = (vec![0; self.kinds.len()], size);
        for (kind, up_to) in first.chain(own).chain(more_of_its_own).chain(all) {
            let more = up_to.saturating_sub(taken[kind]).min(room);
            (taken[kind], room) = (taken[kind] + more, room - more);
        }
        Counts::new(taken.into_iter().enumerate())
    }

    fn by_price_of_work(&self, mut kinds: Vec<usize>, prices: &[f64]) -> Vec<usize> {
        let price = |kind: usize| prices[kind] / self.kinds[kind].capacity();
        kinds.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        kinds
    }

    /// The fleet's dearest work, and a spread of its speeds.
    fn droppable(&self, counts: &Counts, prices: &[f64]) -> Vec<usize> {
        let owned: Vec<usize> = counts.iter().map(|(kind, _)| kind).collect();
        let dearest = self.by_price_of_work(owned.clone(), prices).into_iter().rev().take(BREADTH);
        distinct(dearest.chain(spread(owned)))
    }

    /// The cheapest work, and a spread of the kinds that nothing faster or larger undercuts.
    fn addable(&self, counts: &Counts, prices: &[f64]) -> Vec<usize> {
        let kinds = &self.kinds;
        let left = (0..kinds.len()).filter(|&kind| counts.of(kind) < kinds[kind].most).collect();
        let left = self.by_price_of_work(left, prices);
        let best_by = |merit: &dyn Fn(usize) -> f64| {
            let mut best = f64::NEG_INFINITY;
            let is_better = |&kind: &usize| {
                let before = best;
                best = best.max(merit(kind));
                best > before
            };
            spread(left.iter().copied().filter(is_better).collect())
        };
        let fast = best_by(&|kind| kinds[kind].speed);
        let large = best_by(&|kind| kinds[kind].capacity());
        let cheap = best_by(&|kind| -prices[kind]);
        distinct(left.iter().copied().take(BREADTH).chain(fast).chain(large).chain(cheap))
    }
}

/// Evenly spaced ones, with the first and the last.
fn spread(kinds: Vec<usize>) -> Vec<usize> {
    let place = |step: usize| step * kinds.len().saturating_sub(1) / BREADTH;
    (0..=BREADTH).filter_map(|step| kinds.get(place(step)).copied()).collect()
}

fn distinct(kinds: impl Iterator<Item = usize>) -> Vec<usize> {
    Counts::new(kinds.map(|kind| (kind, 1))).iter().map(|(kind, _)| kind).collect()
}
