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
/// that all the machines count for, in the unit that leaves the widest margin.
pub(crate) fn rounding_prices(packing: &Instance, meter: &mut Meter) -> Option<(Vec<u64>, u64)> {
    let (rounding, sizes) = (Rounding::new(packing)?, &packing.sizes);
    let capacities: Vec<u64> = rounding.capacities(rounding.speed).collect();
    let units = runs(sizes).into_iter().map(|class| sizes[class.start]);
    let units: Vec<u64> = units.take_while(|&unit| unit > sizes[0] / MOST_UNITS_HELD).collect();
    meter.charge(units.len() * (2 * capacities.len() + 10 * MOST_UNITS_HELD as usize)).ok()?;
    let counts = |unit: u64| (unit, rounding.counts(unit, rounding.speed % unit, &capacities));
    let refuting = units.into_iter().map(counts).filter(|(_, (jobs, held))| jobs > held);
    let ratio = |(_, (jobs, held)): &(u64, (u128, u128))| *held as f64 / *jobs as f64;
    let (unit, (_, held)) = refuting.min_by(|a, b| ratio(a).total_cmp(&ratio(b)))?;
    let prices = sizes.iter().map(|&size| counted(size, unit, rounding.speed % unit));
    Some((prices.collect(), held as u64))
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
        let refutes = |&unit: &u64| {
            let (jobs, held) = self.counts(unit, work % unit, &capacities);
            jobs > held
        };
        units.filter(refutes).collect()
    }

    /// What the jobs count for, and what the machines do.
    fn counts(&self, unit: u64, remainder: u64, capacities: &[u64]) -> (u128, u128) {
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
        (jobs.into(), held)
    }
}
