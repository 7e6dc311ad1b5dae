//! The pattern LP of Gilmore and Gomory, solved by column generation.
//!
//! A pattern is one machine's load. The LP covers the jobs with fractions of patterns, using as few
//! of the fastest machines as it can and no more of the others than there are. Its duals, rounded
//! to whole numbers, are the [`Prices`] that make the proof.

use std::ops::Range;

use super::Prices;
use super::knots::Knots;
use super::simplex::{LEAST_GAIN, Simplex};
use crate::budget::{GaveUp, Meter};
use crate::search::{Instance, runs};

/// The LP of many jobs starts with prices at this many sizes.
pub(crate) const FIRST_KNOTS: usize = 40;
/// The inverse of the basis takes 8 bytes times the square of this.
const MOST_ROWS: usize = 2_000;
/// The price of a dual of 1.
const PRICE_SCALE: f64 = (1_u64 << 34) as f64;
/// More machines than the true number by less than this may be rounding.
const MARGIN: f64 = 1e-6;

/// What the LP says of the jobs and machines that are left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Fractions of patterns pack the jobs, or no proof of the contrary was found.
    Fits,
    /// Prices prove that there is no packing.
    Refuted,
}

/// A load for one kind of machine, and how many times the LP uses it.
#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    pub(crate) kind: usize,
    /// Classes of jobs, and the copies of each.
    pub(crate) load: Vec<(usize, usize)>,
    pub(crate) uses: f64,
}

/// Capacities may only rise from one call to the next, so that the known patterns still fit.
pub(crate) struct PatternLp {
    /// The jobs of each size, and the machines of each speed.
    pub(crate) classes: Vec<Range<usize>>,
    pub(crate) kinds: Vec<Range<usize>>,
    /// How many of each class and kind are left.
    pub(crate) jobs: Vec<usize>,
    pub(crate) machines: Vec<usize>,
    sizes: Vec<u64>,
    knots: Knots,
    /// One row a knot, then one for each kind but the fastest.
    simplex: Simplex,
}

impl PatternLp {
    /// Gives up if the LP is too large for the memory cap or for the work that is left. With fewer
    /// knots than sizes its refutations hold, but it has no [`patterns`](Self::patterns).
    pub(crate) fn new(
        instance: &Instance,
        capacities: &[u64],
        most_knots: usize,
        meter: &mut Meter,
    ) -> Result<Self, GaveUp> {
        let (classes, kinds) = (runs(&instance.sizes), runs(&instance.speeds));
        let rows = classes.len().min(most_knots) + kinds.len() - 1;
        meter.charge(instance.sizes.len() / 4)?;
        if rows > MOST_ROWS || (rows * rows * 8) as u64 > meter.left() {
            return Err(GaveUp);
        }
        let sizes: Vec<u64> = classes.iter().map(|class| instance.sizes[class.start]).collect();
        let jobs: Vec<usize> = classes.iter().map(Range::len).collect();
        let copies = |class: usize| jobs[class].min((capacities[0] / sizes[class]) as usize) as f64;
        let knots = Knots::new(&sizes, most_knots);
        let diagonal: Vec<_> =
            (0..rows).map(|row| knots.classes.get(row).map(|&class| copies(class))).collect();
        let machines = kinds.iter().map(Range::len).collect();
        Ok(Self {
            classes,
            kinds,
            jobs,
            machines,
            sizes,
            knots,
            simplex: Simplex::new(&diagonal, 0.0),
        })
    }

    /// Whether every size has a row of its own.
    pub(crate) fn is_whole(&self) -> bool {
        self.knots.len() == self.sizes.len()
    }

    /// The LP with twice the knots, or with all, started from the best loads at this one's prices.
    pub(crate) fn refined(
        &self,
        instance: &Instance,
        capacities: &[u64],
        meter: &mut Meter,
    ) -> Result<Self, GaveUp> {
        let twice = 2 * self.knots.len();
        let knots = if 3 * twice < 2 * self.sizes.len() { twice } else { usize::MAX };
        let mut finer = Self::new(instance, capacities, knots, meter)?;
        let prices = self.prices(capacities[0], meter)?;
        prices.loads_above(0).for_each(|load| finer.add(0, &load));
        Ok(finer)
    }

    /// Adds the loads of a schedule that fit the capacities, as a start.
    pub(crate) fn learn(&mut self, assignment: &[usize], capacities: &[u64], meter: &mut Meter) {
        meter.spend(assignment.len() + 20 * capacities.len());
        let mut loads = vec![Vec::new(); capacities.len()];
        for (class, jobs) in self.classes.iter().enumerate() {
            for &machine in &assignment[jobs.clone()] {
                match loads[machine].last_mut() {
                    Some((last, copies)) if *last == class => *copies += 1,
                    _ => loads[machine].push((class, 1)),
                }
            }
        }
        for (kind, machines) in self.kinds.clone().into_iter().enumerate() {
            loads[machines.clone()].sort_unstable();
            for load in loads[machines.clone()].chunk_by(|a, b| a == b).map(|equal| &equal[0]) {
                let size = |&(class, copies): &(usize, usize)| self.sizes[class] * copies as u64;
                if load.iter().map(size).sum::<u64>() <= capacities[machines.start] {
                    self.add(kind, load);
                }
            }
        }
    }

    /// Adds a set of jobs as a load of the smallest machines that hold it, if any do.
    pub(crate) fn learn_load(&mut self, jobs: &[usize], capacities: &[u64]) {
        let class = |&job: &usize| self.classes.partition_point(|class| class.end <= job);
        let mut classes: Vec<usize> = jobs.iter().map(class).collect();
        classes.sort_unstable();
        let size: u64 = classes.iter().map(|&class| self.sizes[class]).sum();
        if let Some(kind) = self.kinds.iter().rposition(|kind| size <= capacities[kind.start]) {
            let equal = classes.chunk_by(|a, b| a == b);
            self.add(kind, &equal.map(|equal| (equal[0], equal.len())).collect::<Vec<_>>());
        }
    }

    fn add(&mut self, kind: usize, load: &[(usize, usize)]) {
        let machine = (kind > 0).then(|| (self.knots.len() + kind - 1, -1.0));
        let entries = load.iter().flat_map(|&(class, copies)| {
            self.knots.shares(class).map(move |(knot, share)| (knot, share * copies as f64))
        });
        self.simplex.add_column(if kind == 0 { 1.0 } else { 0.0 }, entries.chain(machine));
    }

    /// Generates patterns until the jobs fit or are proved not to. With `to_optimum` it goes on
    /// when they fit, which makes the prices sharper.
    pub(crate) fn solve(
        &mut self,
        capacities: &[u64],
        to_optimum: bool,
        meter: &mut Meter,
    ) -> Result<Verdict, GaveUp> {
        let mut demands = vec![0.0; self.knots.len()];
        for (class, &count) in self.jobs.iter().enumerate() {
            self.knots
                .shares(class)
                .for_each(|(knot, share)| demands[knot] += share * count as f64);
        }
        let machines = self.machines[1..].iter().map(|&count| -(count as f64));
        self.simplex.set_demands(demands.into_iter().chain(machines));
        meter.charge(self.simplex.basis.len().pow(2) / 24)?;
        if self.is_whole() {
            self.simplex.optimise(meter)?;
            self.retire_oversized(meter)?;
        }
        loop {
            self.simplex.optimise(meter)?;
            let excess = self.simplex.objective() - self.machines[0] as f64;
            if excess <= MARGIN && !to_optimum {
                return Ok(Verdict::Fits);
            }
            let prices = self.prices(capacities[0], meter)?;
            let left = self.kinds.iter().zip(&self.machines);
            let left = left.flat_map(|(kind, &count)| &capacities[kind.start..][..count]);
            if prices.spare(left.copied()).is_none() {
                return Ok(Verdict::Refuted);
            }
            self.simplex.trim(4 * self.simplex.basis.len() + 50);
            let known = self.simplex.entry_count();
            self.generate(&prices, capacities);
            meter.charge(capacities.len() + 4 * (self.simplex.entry_count() - known))?;
            if self.simplex.entry_count() == known {
                return Ok(Verdict::Fits);
            }
        }
    }

    /// A fraction of a pattern with more equal jobs than are left promises what no machine can do.
    fn retire_oversized(&mut self, meter: &mut Meter) -> Result<(), GaveUp> {
        let too_many = |&(row, copies): &(u32, f32)| {
            let left = self.knots.classes.get(row as usize).map_or(0, |&class| self.jobs[class]);
            left > 0 && copies > left as f32
        };
        let found = self.simplex.penalise(|entries| entries.iter().any(too_many));
        let refresh = if found { self.simplex.basis.len().pow(2) / 8 } else { 0 };
        meter.charge(self.simplex.entry_count() / 4 + refresh)
    }

    /// The present duals as prices, good for capacities up to this one.
    pub(crate) fn prices(&self, capacity: u64, meter: &mut Meter) -> Result<Prices, GaveUp> {
        let price = |class: usize| (self.dual(class).clamp(0.0, 2.0) * PRICE_SCALE) as u64;
        let prices = (0..self.sizes.len()).map(price).collect();
        Prices::new(prices, (&self.sizes, &self.jobs), capacity, meter)
    }

    fn dual(&self, class: usize) -> f64 {
        self.knots.shares(class).map(|(knot, share)| share * self.simplex.duals[knot]).sum()
    }

    fn generate(&mut self, prices: &Prices, capacities: &[u64]) {
        let to_beat = |cost: f64| ((cost + 2.0 * LEAST_GAIN) * PRICE_SCALE) as u64;
        prices.loads_above(to_beat(1.0)).for_each(|load| self.add(0, &load));
        for kind in 1..self.kinds.len() {
            let capacity = capacities[self.kinds[kind].start];
            if prices.most(capacity) > to_beat(self.simplex.duals[self.knots.len() + kind - 1]) {
                self.add(kind, &prices.best_load(capacity));
            }
        }
    }

    /// The patterns of the present solution that still have a machine, cut to the jobs left.
    pub(crate) fn patterns(&self) -> Vec<Pattern> {
        let classes = self.sizes.len();
        let pattern = |(&column, &uses): (&usize, &f64)| {
            let entries = self.simplex.column(column).iter().map(|&(row, a)| (row as usize, a));
            let kind = entries
                .clone()
                .find_map(|(row, _)| (row + 1).checked_sub(classes).filter(|&kind| kind > 0));
            let jobs = entries.filter(|&(row, a)| row < classes && a > 0.0 && self.jobs[row] > 0);
            let load = jobs.map(|(class, a)| (class, self.jobs[class].min(a as usize))).collect();
            Pattern { kind: kind.unwrap_or(0), load, uses }
        };
        let used =
            self.simplex.basis.iter().zip(&self.simplex.values).filter(|entry| *entry.1 > 1e-4);
        used.map(pattern).filter(|p| !p.load.is_empty() && self.machines[p.kind] > 0).collect()
    }
}
