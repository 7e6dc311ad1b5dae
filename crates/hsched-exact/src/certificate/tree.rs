//! The search for a proof that jobs do not fit their rooms: prices if any will do, or else branches.
//!
//! The rooms are kept exactly, since they decide which branches a step has. Prices are sought for
//! times and rooms that are rounded down to 64 bits. Every true load still fits then, so the prices
//! hold for the exact numbers too.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::json::Step;
use super::numbers::{Numbers, Rooms};
use super::pricing::{self, Found, Load};
use crate::budget::Meter;
use crate::search::Instance;

/// Sizes add up to less than 2 to this power, as in the solver.
const SIZE_BITS: u64 = 62;
/// A checker that recurses in Python gets a little deeper than this.
const MOST_DEPTH: usize = 400;
/// In all steps together. It bounds the memory, and `verify` reads no more.
const MOST_PRICES: usize = 10_000_000;
/// A job that the LP splits between loads, but not between rooms, counts only this much: placing it
/// leaves the LP's answer standing, and just singles out a machine for the next step.
const WEIGHT_OF_SPLIT_LOADS: f64 = 0.01;

/// `None` if the jobs fit, or if the work runs out.
pub(super) fn refute(numbers: &Numbers, rooms: Rooms, meter: &mut Meter) -> Option<Step> {
    let Numbers { times, order, .. } = numbers;
    let total: BigUint = times.iter().sum();
    let space: BigUint = rooms.iter().map(|(room, &count)| room * count).sum();
    if space < total {
        return Some(Step::Times);
    }
    // A job no longer than the machines' mean free room fits however the longer ones lie. Leaving
    // those out brings a heavy tail of thousands of jobs down to its few long ones.
    let (mut jobs, mut free) = (&order[..], space - total);
    while let [longer @ .., shortest] = jobs {
        free += &times[*shortest];
        if free <= (&times[*shortest] - 1_u8) * numbers.speeds.len() {
            break;
        }
        jobs = longer;
    }
    let work: BigUint = jobs.iter().map(|&job| &times[job]).sum();
    let shift = work.bits().saturating_sub(SIZE_BITS);
    let sized = jobs.iter().map(|&job| (job, rounded(&times[job], shift)));
    let (jobs, sizes): (Vec<_>, Vec<_>) = sized.take_while(|&(_, size)| size > 0).unzip();
    let sizes_are_times = shift == 0 && jobs.len() == order.len();
    Tree { times, jobs, sizes, shift, sizes_are_times, prices: 0, meter }.step(&rooms, 0, &[])
}

fn rounded(amount: &BigUint, shift: u64) -> u64 {
    (amount >> shift).to_u64().unwrap_or(u64::MAX)
}

struct Tree<'a> {
    times: &'a [BigUint],
    /// Those that matter and are not placed, longest first, and their rounded times.
    jobs: Vec<usize>,
    sizes: Vec<u64>,
    /// The bits that rounding drops.
    shift: u64,
    /// Whether no job was rounded or left out.
    sizes_are_times: bool,
    /// How many the steps so far have.
    prices: usize,
    meter: &'a mut Meter,
}

impl Tree<'_> {
    /// `known` are the loads that the step above found.
    fn step(&mut self, rooms: &Rooms, depth: usize, known: &[Load]) -> Option<Step> {
        let longest = *self.jobs.first()?;
        if rooms.range(&self.times[longest]..).next().is_none() {
            return Some(Step::Job(longest, Vec::new()));
        }
        let packing = self.packing(rooms);
        self.meter.charge(20 * (rooms.len() + known.len()) + packing.speeds.len()).ok()?;
        match pricing::find(&packing, known, self.meter).ok()? {
            Found::Prices(prices) => self.leaf(prices),
            Found::Loads(_) if depth == MOST_DEPTH => None,
            Found::Loads(loads) => self.branch(rooms, depth, loads),
        }
    }

    /// The jobs left, and the rooms that could hold one.
    fn packing(&self, rooms: &Rooms) -> Instance {
        let (total, shortest) = (self.sizes.iter().sum(), self.sizes[self.sizes.len() - 1]);
        let rooms = rooms.iter().rev().flat_map(|(room, &count)| {
            std::iter::repeat_n(rounded(room, self.shift).min(total), count)
        });
        Instance::packing(self.sizes.clone(), rooms.take_while(|&room| room >= shortest).collect())
    }

    fn leaf(&mut self, prices: Vec<u64>) -> Option<Step> {
        self.prices += self.times.len();
        (self.prices <= MOST_PRICES).then(|| match self.sizes_are_times && prices == self.sizes {
            true => Step::Times,
            false => Step::Prices(self.jobs.iter().copied().zip(prices).map(widened).collect()),
        })
    }

    fn branch(&mut self, rooms: &Rooms, depth: usize, mut loads: Vec<Load>) -> Option<Step> {
        let index = most_split(&self.sizes, &loads);
        let (job, size) = (self.jobs.remove(index), self.sizes.remove(index));
        for Load { jobs, .. } in &mut loads {
            jobs.retain(|&other| other != index);
            jobs.iter_mut().for_each(|other| *other -= usize::from(*other > index));
        }
        let (time, mut branches) = (&self.times[job], Vec::new());
        for (room, &count) in rooms.range(time..) {
            let mut left = rooms.clone();
            match count {
                1 => left.remove(room),
                _ => left.insert(room.clone(), count - 1),
            };
            *left.entry(room - time).or_default() += 1;
            branches.push(self.step(&left, depth + 1, &loads)?);
        }
        self.jobs.insert(index, job);
        self.sizes.insert(index, size);
        Some(Step::Job(job, branches))
    }
}

fn widened((job, price): (usize, u64)) -> (usize, BigUint) {
    (job, price.into())
}

/// The job to branch on: a long one that the LP splits evenly between different rooms, so that
/// every branch changes its answer. The first of equal jobs stands for them all.
fn most_split(sizes: &[u64], loads: &[Load]) -> usize {
    let fractional = |uses: f64| uses.fract() * (1.0 - uses.fract());
    let (mut splits, mut in_room) = (vec![0.0; sizes.len()], BTreeMap::new());
    for load in loads.iter().filter(|load| load.uses > 0.0) {
        for &job in &load.jobs {
            let first = sizes.partition_point(|&size| size > sizes[job]);
            splits[first] += WEIGHT_OF_SPLIT_LOADS * fractional(load.uses);
            *in_room.entry((first, load.room)).or_insert(0.0) += load.uses;
        }
    }
    in_room.into_iter().for_each(|((job, _), uses)| splits[job] += fractional(uses));
    let score = |job: usize| sizes[job] as f64 * splits[job];
    (0..sizes.len()).rev().max_by(|&a, &b| score(a).total_cmp(&score(b))).expect("a job")
}
