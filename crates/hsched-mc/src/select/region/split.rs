//! Where to cut a region in two.

use hsched_core::guarantee::makespan_floor;

use super::{Extent, FractionalFleet, Measure, Region};
use crate::tuning::*;

/// How much a bound loses by not knowing a share of the capacity, beside the total's own loss of 1.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::select) struct Looseness {
    /// By not knowing its speed.
    pub(in crate::select) of_speeds: f64,
    /// By not knowing its kind.
    pub(in crate::select) of_kinds: f64,
}

struct Split {
    /// About the share of the bound that is at stake.
    stake: f64,
    measure: Measure,
    /// Where the first half ends, and the second begins.
    at: [f64; 2],
}

impl Extent<'_> {
    /// The halves of `region`, which has this extent and several fleets, and what is at stake.
    /// The cut is where the bound hoped for most that its cheapest `fractional` does not pay for.
    pub(in crate::select) fn halves(
        &self,
        region: &Region,
        fractional: &FractionalFleet,
        looseness: Looseness,
    ) -> (f64, [Region; 2]) {
        let splits = self
            .by_capacity(fractional, looseness)
            .into_iter()
            .chain(self.by_count(fractional, looseness));
        let best = splits
            .chain(self.by_speed(fractional, looseness))
            .chain(self.by_memory(fractional))
            .max_by(|a, b| a.stake.total_cmp(&b.stake));
        let Split { stake, measure, at } = best.expect("some count is open");
        (stake, [region.cut(measure, 0.0, at[0]), region.cut(measure, at[1], f64::INFINITY)])
    }

    /// At the total, and on each side of a speed that the fractional fleet has.
    fn by_capacity(&self, fractional: &FractionalFleet, looseness: Looseness) -> Vec<Split> {
        let classes = self.classes();
        let is_used = |class: usize| {
            classes.get(class).is_none_or(|class| {
                class.ranges.clone().any(|r| fractional.amounts[r] > NEGLIGIBLE)
            })
        };
        let split = |class: usize| {
            let range = &self.ranges[classes[class].ranges.end - 1];
            let weight = if class + 1 == classes.len() { 1.0 } else { looseness.of_speeds };
            let (low, high) = (range.low, range.high);
            let at = match low {
                _ if low > 0.0 && high > WIDE_RANGE * low => [(low * high * MIDDLE).sqrt(); 2],
                _ => [low + MIDDLE * (high - low); 2],
            };
            let stake = weight * (high - low) / self.capacity()[1];
            Split { stake, measure: Measure::Capacity(range.index), at }
        };
        let is_open = |split: &Split| split.stake > 1e-8;
        let first = (0..classes.len()).find(|&class| is_used(class)).unwrap_or(0);
        let near = (first..classes.len()).filter(|&class| is_used(class) || is_used(class + 1));
        near.map(split).filter(is_open).collect()
    }

    /// Between the fleets that have a machine well faster than the fractional fleet's, and those
    /// that have none.
    fn by_speed(&self, fractional: &FractionalFleet, looseness: Looseness) -> Option<Split> {
        let paid = self.ranges
            [fractional.amounts.iter().position(|&amount| amount > NEGLIGIBLE)?]
        .kind
        .speed;
        let middle = (paid * self.fastest()).sqrt();
        let range = self.ranges.iter().take_while(|range| range.kind.speed > middle).last()?;
        let makespan = |fastest| makespan_floor(self.space.problem, self.capacity()[1], fastest);
        let of_others = looseness.of_speeds * range.high / self.capacity()[1];
        let stake = (1.0 - makespan(self.fastest()) / makespan(paid)).max(of_others);
        let (measure, at) = (Measure::Capacity(range.index), [0.0, f64::MIN_POSITIVE]);
        (stake > 0.0 && range.low == 0.0).then_some(Split { stake, measure, at })
    }

    /// Between the fleets with about the fractional fleet's memory, and those with more. That counts
    /// as far as its memory is as scarce as its slots.
    fn by_memory(&self, fractional: &FractionalFleet) -> Option<Split> {
        let needed = self.space.problem.workload().demand()?.expected();
        let [slots, memory] = [0, 1].map(|need| {
            fractional.total(self.ranges.iter().map(|range| range.kind.room.amounts()[need]))
        });
        let (low, high) = (memory.max(self.memory[0]), self.most()[1]);
        let scarcity = (needed[1] / low / (needed[0] / slots)).min(1.0);
        let at = (low * high * (0.5 + MIDDLE)).sqrt().min(AMPLE_MEMORY * low);
        let split =
            Split { stake: scarcity * (1.0 - low / high), measure: Measure::Memory, at: [at; 2] };
        (needed[1] > 0.0 && low > 0.0 && at > low).then_some(split)
    }

    fn by_count(
        &self,
        fractional: &FractionalFleet,
        looseness: Looseness,
    ) -> impl Iterator<Item = Split> {
        let open = self.ranges.iter().zip(&fractional.amounts).filter(|(r, _)| r.most > r.fewest);
        open.map(move |(range, &amount)| {
            let share = range.kind.capacity() / self.capacity()[1];
            let of_kind = looseness.of_kinds * (amount - range.fewest);
            let of_rounding = ROUNDING_LOSS * amount.min(1.0);
            let count = if of_kind > of_rounding { range.fewest.midpoint(amount) } else { amount };
            let below = (count - NEGLIGIBLE).floor().clamp(range.fewest, range.most - 1.0);
            let (measure, at) = (Measure::Count(range.index), [below, below + 1.0]);
            Split { stake: share * of_kind.max(of_rounding), measure, at }
        })
    }
}
