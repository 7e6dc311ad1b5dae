//! The pattern LP for a few dozen jobs, whose times may have many digits.
//!
//! Just below the optimum, such jobs miss their rooms by a millionth of a machine or less, which an
//! LP that counts machines cannot see. This one minimises the room that loads waste, in units of
//! the room that there is to spare. Its duals say how far each price should be from the job's time.

use super::halves::Halves;
use super::pricing::{Found, Load, shortened};
use crate::bounds::{LEAST_GAIN, Simplex};
use crate::budget::{GaveUp, Meter};
use crate::search::{Instance, runs};

/// A price stays within this many times the spare room of its job's time, which steadies the duals.
const REACH: f64 = 32.0;
/// The highest price, so that those of all the jobs add up within 64 bits.
const HIGHEST_PRICE: f64 = (1_u64 << 56) as f64;

/// For rooms that add up to the jobs or more. It starts from those of the `known` loads that fit.
pub(super) fn solve(
    packing: &Instance,
    known: &[Load],
    meter: &mut Meter,
) -> Result<Found, GaveUp> {
    let Instance { sizes, speeds: rooms, .. } = packing;
    let (mut lp, mut halves) = (WasteLp::new(packing, meter)?, Halves::default());
    for load in known {
        let tightest = lp.kinds.iter().rposition(|kind| lp.size(&load.jobs) <= kind.room);
        tightest.into_iter().for_each(|kind| lp.add(kind, &load.jobs));
    }
    // The times come first, since they make the shortest step.
    let mut prices = sizes.clone();
    for round in 0.. {
        halves.fill((sizes, &prices), rooms[0], meter)?;
        let (mut held, columns) = (0_u64, lp.simplex.column_count());
        for kind in 0..lp.kinds.len() {
            let best = halves.best(lp.kinds[kind].room, meter)?;
            held = held.saturating_add(best[0].value.saturating_mul(lp.kinds[kind].machines));
            for jobs in best.iter().map(|pair| pair.jobs()) {
                if round == 0 || lp.gain(kind, &jobs) > 2.0 * LEAST_GAIN {
                    lp.add(kind, &jobs);
                }
            }
        }
        if held < prices.iter().sum() {
            return Ok(Found::Prices(if round == 0 { prices } else { shortened(prices, held) }));
        }
        lp.simplex.optimise(meter)?;
        if lp.simplex.column_count() == columns || lp.simplex.objective() * lp.scale <= lp.spare {
            break;
        }
        lp.simplex.trim(4 * lp.simplex.basis.len());
        prices = lp.prices();
    }
    Ok(Found::Loads(lp.loads()))
}

struct Kind {
    room: u64,
    machines: u64,
}

struct WasteLp<'a> {
    sizes: &'a [u64],
    kinds: Vec<Kind>,
    /// What every packing wastes.
    spare: f64,
    /// The waste that costs 1, as much as missing a row by 1 does.
    scale: f64,
    /// An equation for each job, and then one for each kind.
    simplex: Simplex,
}

impl<'a> WasteLp<'a> {
    fn new(packing: &'a Instance, meter: &mut Meter) -> Result<Self, GaveUp> {
        let Instance { sizes, speeds: rooms, total, .. } = packing;
        let kind = |run: std::ops::Range<usize>| Kind {
            room: rooms[run.start],
            machines: run.len() as u64,
        };
        let kinds: Vec<Kind> = runs(rooms).into_iter().map(kind).collect();
        let rows = sizes.len() + kinds.len();
        meter.charge(rows * rows)?;
        let mut simplex = Simplex::new(&vec![Some(1.0); rows], 1.0);
        let machines = kinds.iter().map(|kind| kind.machines as f64);
        simplex.set_demands(std::iter::repeat_n(1.0, sizes.len()).chain(machines));
        let spare = crate::bounds::spare(rooms.iter().copied(), *total).unwrap_or(0) as f64;
        Ok(Self { sizes, kinds, spare, scale: REACH * (spare + 1.0), simplex })
    }

    fn size(&self, jobs: &[usize]) -> u64 {
        jobs.iter().map(|&job| self.sizes[job]).sum()
    }

    fn cost(&self, kind: usize, jobs: &[usize]) -> f64 {
        (self.kinds[kind].room - self.size(jobs)) as f64 / self.scale
    }

    fn rows<'b>(&self, kind: usize, jobs: &'b [usize]) -> impl Iterator<Item = usize> + use<'b> {
        jobs.iter().copied().chain([self.sizes.len() + kind])
    }

    fn gain(&self, kind: usize, jobs: &[usize]) -> f64 {
        self.rows(kind, jobs).map(|row| self.simplex.duals[row]).sum::<f64>()
            - self.cost(kind, jobs)
    }

    fn add(&mut self, kind: usize, jobs: &[usize]) {
        self.simplex.add_column(self.cost(kind, jobs), self.rows(kind, jobs).map(|row| (row, 1.0)));
    }

    /// A price below zero becomes zero, which no best load would notice.
    fn prices(&self) -> Vec<u64> {
        let unit = HIGHEST_PRICE / (self.sizes[0] as f64 + self.scale);
        let price = |(&size, dual): (&u64, &f64)| {
            ((size as f64 + self.scale * dual.clamp(-1.0, 1.0)) * unit) as u64
        };
        self.sizes.iter().zip(&self.simplex.duals).map(price).collect()
    }

    /// Every column but the two that each row starts with.
    fn loads(&self) -> Vec<Load> {
        let Simplex { basis, values, .. } = &self.simplex;
        let load = |column: usize| {
            let mut jobs: Vec<usize> =
                self.simplex.column(column).iter().map(|&(row, _)| row as usize).collect();
            let kind = jobs.pop().expect("the row of its kind") - self.sizes.len();
            let uses = basis.iter().position(|&basic| basic == column).map_or(0.0, |at| values[at]);
            Load { jobs, room: self.kinds[kind].room, uses }
        };
        (2 * basis.len()..self.simplex.column_count()).map(load).collect()
    }
}
