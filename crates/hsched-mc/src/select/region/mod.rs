//! Sets of fleets, cut out by ranges on the count of a kind and on the capacity of the fastest kinds,
//! and where jobs need it, on memory.
//!
//! Such ranges nest, so the cheapest fractional fleet of a region is found by filling greedily.

mod cheapest;
mod split;

pub(super) use self::cheapest::{FractionalFleet, peak};
pub(super) use self::split::Looseness;
use hsched_core::limits::MAX_MACHINES;

use super::space::{Counts, Kind, Space};
use crate::tuning::*;

#[derive(Debug, Clone, Copy)]
enum Measure {
    /// The machines of this kind.
    Count(usize),
    /// The capacity of the kinds up to this one.
    Capacity(usize),
    /// The memory of all kinds. It has no whole steps, so a fleet at a cut is on both sides.
    Memory,
}

#[derive(Debug, Clone, Copy)]
struct Cut {
    measure: Measure,
    low: f64,
    high: f64,
}

/// The default is every fleet.
#[derive(Debug, Clone, Default)]
pub(super) struct Region {
    only_kind: Option<usize>,
    cuts: Vec<Cut>,
}

/// What a region allows of one kind.
#[derive(Debug, Clone)]
pub(super) struct Range<'a> {
    pub(super) index: usize,
    pub(super) kind: &'a Kind,
    pub(super) fewest: f64,
    pub(super) most: f64,
    /// The capacity of this kind and all before it.
    low: f64,
    high: f64,
    /// Whether that capacity has a cut of its own.
    is_cut: bool,
}

/// A region with all that its cuts imply.
pub(super) struct Extent<'a> {
    pub(super) space: &'a Space<'a>,
    /// Of the kinds that it allows, fastest first.
    pub(super) ranges: Vec<Range<'a>>,
    /// What its cuts allow of memory, in GiB.
    memory: [f64; 2],
}

/// What a region allows of the slots of one speed.
#[derive(Debug, Clone)]
pub(super) struct Class {
    pub(super) speed: f64,
    /// The places of its kinds among the extent's ranges.
    pub(super) ranges: std::ops::Range<usize>,
    pub(super) fewest: usize,
    pub(super) most: usize,
    /// The most slots of this speed or a higher one.
    pub(super) most_as_fast: usize,
}

impl Region {
    /// Regions that hold every fleet between them.
    pub(super) fn whole(space: &Space) -> Vec<Self> {
        let of_kind = |kind| Self { only_kind: Some(kind), cuts: Vec::new() };
        match space.allows_a_mix {
            true => vec![Self::default()],
            false => (0..space.kinds.len()).map(of_kind).collect(),
        }
    }

    /// Those of its fleets that have at least this capacity.
    pub(super) fn at_least(&self, space: &Space, capacity: f64) -> Self {
        self.cut(Measure::Capacity(space.kinds.len() - 1), capacity, f64::INFINITY)
    }

    fn cut(&self, measure: Measure, low: f64, high: f64) -> Self {
        Self { cuts: [&self.cuts[..], &[Cut { measure, low, high }]].concat(), ..*self }
    }

    /// `None` if it is seen to have no fleet.
    pub(super) fn extent<'a>(&self, space: &'a Space<'a>) -> Option<Extent<'a>> {
        let kinds = self.only_kind.map_or(0..space.kinds.len(), |kind| kind..kind + 1);
        let (first, last) = (kinds.start, kinds.len() - 1);
        let mut ranges: Vec<Range> = kinds.map(|kind| Range::new(space, kind)).collect();
        let mut memory = [0.0, f64::INFINITY];
        for &Cut { measure, low, high } in &self.cuts {
            let (Measure::Count(kind) | Measure::Capacity(kind)) = measure else {
                memory = [low.max(memory[0]), high.min(memory[1])];
                continue;
            };
            let range = &mut ranges[(kind - first).min(last)];
            if let Measure::Count(_) = measure {
                (range.fewest, range.most) = (range.fewest.max(low), range.most.min(high));
            } else {
                (range.low, range.high) = (range.low.max(low), range.high.min(high));
                range.is_cut = true;
            }
        }
        ranges[last].is_cut = true;
        ranges[last].high = ranges[last].high.min(MAX_MACHINES as f64 * ranges[0].kind.speed);
        ranges[last].low = ranges[last].low.max(f64::MIN_POSITIVE);
        let extent = Extent { space, ranges, memory }.tightened()?;
        let is_cut = memory != [0.0, f64::INFINITY];
        let fewest =
            || extent.ranges.iter().map(|range| range.fewest * range.memory()).sum::<f64>();
        let is_empty = is_cut && (fewest() > memory[1] || extent.most()[1] < memory[0]);
        (!is_empty).then_some(extent)
    }
}

impl<'a> Range<'a> {
    fn new(space: &'a Space, index: usize) -> Self {
        let kind = &space.kinds[index];
        let most = kind.most as f64;
        Self { index, kind, fewest: 0.0, most, low: 0.0, high: f64::INFINITY, is_cut: false }
    }

    fn memory(&self) -> f64 {
        self.kind.room.amounts()[1]
    }
}

impl<'a> Extent<'a> {
    /// The region of just one fleet.
    pub(super) fn of_fleet(space: &'a Space<'a>, counts: &Counts) -> Self {
        let mut sum = 0.0;
        let range = |(index, count): (usize, usize)| {
            let (kind, count) = (&space.kinds[index], count as f64);
            sum += count * kind.capacity();
            Range { index, kind, fewest: count, most: count, low: sum, high: sum, is_cut: false }
        };
        Self { space, ranges: counts.iter().map(range).collect(), memory: [0.0, f64::INFINITY] }
    }

    /// Lets each range narrow its neighbours, for as long as that changes a count.
    fn tightened(mut self) -> Option<Self> {
        let ranges = &mut self.ranges;
        let counts = |ranges: &[Range]| ranges.iter().map(|r| r.most - r.fewest).sum::<f64>();
        for _ in 0..MOST_NARROWINGS {
            let open = counts(ranges);
            let room = self.space.most as f64 - ranges.iter().map(|r| r.fewest).sum::<f64>();
            let (mut low, mut high, mut fixed) = (0.0, 0.0, 0.0);
            let (mut smallest, mut largest) = (f64::INFINITY, 0.0_f64);
            for range in ranges.iter_mut() {
                let each = range.kind.capacity();
                let noise = SUM_ROUNDING * (high + range.low + each) / each;
                range.most = range.most.min(range.fewest + room);
                range.most = range.most.min(((range.high - low) / each + noise).floor());
                range.fewest = range.fewest.max(((range.low - high) / each - noise).ceil());
                if range.most > 0.0 {
                    (smallest, largest) = (smallest.min(each), largest.max(each));
                }
                fixed += range.fewest * each;
                range.low = range.low.max(low + range.fewest * each);
                range.low = if range.low > 0.0 { range.low.max(smallest) } else { 0.0 };
                range.high = range.high.min(high + range.most * each).min(fixed + room * largest);
                if range.fewest > range.most || range.low > range.high * (1.0 + 4.0 * SUM_ROUNDING)
                {
                    return None;
                }
                (low, high) = (range.low, range.high);
            }
            for place in (1..ranges.len()).rev() {
                let Range { kind, fewest, most, low, high, is_cut, .. } = ranges[place];
                let before = &mut ranges[place - 1];
                let rest = low - most * kind.capacity();
                before.low = before.low.max(if rest > SUM_ROUNDING * low { rest } else { 0.0 });
                before.high = before
                    .high
                    .min((high - fewest * kind.capacity()).max(0.0) + SUM_ROUNDING * high);
                before.is_cut |= is_cut && most == 0.0;
            }
            if counts(ranges) == open && ranges.iter().all(|range| range.high.is_finite()) {
                break;
            }
        }
        ranges.retain(|range| range.most > 0.0);
        (!ranges.is_empty()).then_some(self)
    }

    /// The least and the most capacity of its fleets.
    pub(super) fn capacity(&self) -> [f64; 2] {
        let last = &self.ranges[self.ranges.len() - 1];
        [last.low, last.high.max(last.low)]
    }

    pub(super) fn fastest(&self) -> f64 {
        self.ranges[0].kind.speed
    }

    pub(super) fn slowest(&self) -> f64 {
        self.ranges[self.ranges.len() - 1].kind.speed
    }

    /// The most that a fleet has of each need: slots, memory in GiB, and GPUs.
    pub(super) fn most(&self) -> [f64; 3] {
        let most = |need: usize| {
            let amounts =
                Vec::from_iter(self.ranges.iter().map(|range| -range.kind.room.amounts()[need]));
            let has_any = amounts.iter().any(|&amount| amount < 0.0);
            has_any
                .then(|| self.cheapest_within_cap(&amounts))
                .flatten()
                .map_or(0.0, |fullest| -fullest.bound * (1.0 + NEGLIGIBLE))
        };
        [most(0).floor(), most(1).min(self.memory[1]), most(2).floor()]
    }

    /// Its fleet, if it has just one.
    pub(super) fn only_fleet(&self) -> Option<Counts> {
        let counts = self.ranges.iter().map(|range| (range.index, range.most as usize));
        self.ranges.iter().all(|range| range.fewest == range.most).then(|| Counts::new(counts))
    }

    /// Fastest first.
    pub(super) fn classes(&self) -> Vec<Class> {
        let room = self.space.most as f64 - self.ranges.iter().map(|r| r.fewest).sum::<f64>();
        let noise = 4.0 * SUM_ROUNDING * self.capacity()[1];
        let (mut classes, mut start, [mut low, mut high]) = (Vec::new(), 0, [0.0; 2]);
        // Over the classes so far: the slots that are sure, their capacity, and the most slots.
        let (mut sure, mut sure_capacity, mut as_fast) = (0.0, 0.0, 0.0_f64);
        let (mut fixed, mut widest) = (0.0, 0);
        for same in self.ranges.chunk_by(|a, b| a.kind.speed == b.kind.speed) {
            let (last, speed) = (&same[same.len() - 1], same[0].kind.speed);
            let slots = |count: fn(&Range) -> f64| -> f64 {
                same.iter().map(|range| count(range) * range.kind.slots as f64).sum()
            };
            let fewest = slots(|r| r.fewest).max(((last.low - high - noise) / speed).ceil());
            fixed += slots(|r| r.fewest);
            widest = same.iter().map(|range| range.kind.slots).fold(widest, usize::max);
            let by_cap = fixed + room * widest as f64;
            let most = slots(|r| r.most).min(((last.high - low + noise) / speed).floor());
            let by_capacity = sure + ((last.high - sure_capacity + noise) / speed).floor();
            as_fast = (as_fast + most).min(by_capacity).min(by_cap).max(as_fast);
            let most = most.min(as_fast - sure).max(fewest);
            (sure, sure_capacity) = (sure + fewest, sure_capacity + fewest * speed);
            let [fewest, most, most_as_fast] = [fewest, most, as_fast].map(|slots| slots as usize);
            classes.push(Class {
                speed,
                ranges: start..start + same.len(),
                fewest,
                most,
                most_as_fast,
            });
            (start, low, high) = (start + same.len(), last.low, last.high);
        }
        classes
    }
}
