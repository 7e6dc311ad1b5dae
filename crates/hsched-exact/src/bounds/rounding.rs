//! A bound for machines with a few jobs each, by mixed-integer rounding (Burdett and Johnson).
//!
//! Take a unit u and a remainder r below it. Count an amount as its whole units, each worth u − r,
//! and whatever the rest has beyond r. Two amounts never count for more than their sum does, so
//! jobs that count for more than the capacities do not fit.

use super::sums::running_sums;
use crate::budget::Meter;
use crate::search::{Instance, Time, runs};

/// The sizes that are tried as the unit.
const UNITS: usize = 24;
/// With more units than this in a machine, rounding gains next to nothing.
const MOST_UNITS_HELD: u64 = 6;
const MOST_KINDS: usize = 64;
/// The steps of the bisection, the first of which is one part in `REACH` of the bound.
const HALVINGS: u32 = 12;
const REACH: u64 = 8;

/// A bound that is no lower than `known`.
pub(crate) fn from_rounding(instance: &Instance, known: Time) -> Time {
    let Instance { sizes, speeds, .. } = instance;
    if sizes.len() > MOST_UNITS_HELD as usize * speeds.len() {
        return known;
    }
    let Some(rounding) = Rounding::new(instance) else { return known };
    let mut work = known.capacity(rounding.speed, false);
    let usable = &sizes[..sizes.partition_point(|&size| size > work / MOST_UNITS_HELD)];
    let units = usable.iter().step_by(usable.len().div_ceil(UNITS).max(1)).copied();
    let mut units = rounding.refuting(units, work);
    if units.is_empty() {
        return known;
    }
    let reach = work / REACH;
    for step in (0..HALVINGS).map(|halvings| (reach >> halvings).max(1)) {
        let left = rounding.refuting(units.iter().copied(), work + step);
        if !left.is_empty() {
            (units, work) = (left, work + step);
        }
    }
    known.max(rounding.first_overflow(work))
}

/// For an instance whose speeds are its capacities: what each job counts for, and the smaller amount
/// that all the machines count for, with the longest size that gives such a unit.
pub(crate) fn rounding_prices(packing: &Instance, meter: &mut Meter) -> Option<(Vec<u64>, u64)> {
    let (rounding, Instance { sizes, speeds: capacities, .. }) = (Rounding::new(packing)?, packing);
    let of_kinds = rounding.capacities(rounding.speed).collect::<Vec<_>>();
    for unit in runs(sizes).into_iter().map(|class| sizes[class.start]) {
        let levels = (sizes[0] / unit).min(sizes.len() as u64) as usize;
        meter.charge(2 * of_kinds.len() + 10 * levels).ok()?;
        let remainder = rounding.speed % unit;
        if rounding.refutes(unit, remainder, &of_kinds) {
            let count = |&amount: &u64| counted(amount, unit, remainder);
            return Some((sizes.iter().map(count).collect(), capacities.iter().map(count).sum()));
        }
    }
    None
}

fn counted(amount: u64, unit: u64, remainder: u64) -> u64 {
    amount / unit * (unit - remainder) + (amount % unit).saturating_sub(remainder)
}

struct Rounding<'a> {
    sizes: &'a [u64],
    sums: Vec<u64>,
    /// Each speed, and how many machines have it.
    kinds: Vec<(u64, u128)>,
    speed: u64,
}

impl<'a> Rounding<'a> {
    /// `None` if the speeds are too many.
    fn new(Instance { sizes, speeds, .. }: &'a Instance) -> Option<Self> {
        let kinds: Vec<(u64, u128)> =
            runs(speeds).into_iter().map(|kind| (speeds[kind.start], kind.len() as u128)).collect();
        // The remainder is chosen to suit the commonest machines.
        let speed = kinds.iter().max_by_key(|kind| kind.1).expect("a machine").0;
        (kinds.len() <= MOST_KINDS).then(|| Self { sizes, sums: running_sums(sizes), kinds, speed })
    }

    /// Each kind's capacity at the deadline by which a machine of `speed` ends this much work.
    fn capacities(&self, work: u64) -> impl Iterator<Item = u64> {
        let deadline = Time { work, speed: self.speed };
        self.kinds.iter().map(move |kind| deadline.capacity(kind.0, false))
    }

    fn first_overflow(&self, work: u64) -> Time {
        let ends = self.capacities(work).zip(&self.kinds);
        ends.map(|(work, kind)| Time { work: work + 1, speed: kind.0 }).min().expect("a machine")
    }

    /// Those of the units that refute that deadline.
    fn refuting(&self, units: impl Iterator<Item = u64>, work: u64) -> Vec<u64> {
        let capacities: Vec<u64> = self.capacities(work).collect();
        units.filter(|&unit| self.refutes(unit, work % unit, &capacities)).collect()
    }

    fn refutes(&self, unit: u64, remainder: u64, capacities: &[u64]) -> bool {
        let count = |amount: u64| counted(amount, unit, remainder);
        let held = capacities.iter().zip(&self.kinds);
        let held: u128 = held.map(|(&capacity, kind)| u128::from(count(capacity)) * kind.1).sum();
        // The jobs with the same whole units are counted together.
        let (mut jobs, mut start) = (0, 0);
        while let Some(&longest) = self.sizes.get(start) {
            let (units, rest) = (longest / unit, &self.sizes[start..]);
            let threshold = units * unit + remainder;
            let above = rest.partition_point(|&size| size > threshold);
            let all = rest.partition_point(|&size| size >= units * unit);
            jobs += all as u64 * units * (unit - remainder);
            jobs += self.sums[start + above] - self.sums[start] - above as u64 * threshold;
            start += all;
        }
        u128::from(jobs) > held
    }
}
