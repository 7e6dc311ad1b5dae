//! The least bill of a region's fleets.
//!
//! A machine that is paid while busy can stop early, but then others must do its work. That the
//! work gets done is relaxed by a Lagrange multiplier, which pays for each unit of it. Each machine
//! then stops where it nets most, whatever the others do, so the bill is linear in the counts.
//! That sees start-up, steps, the minimum and the caps.

use hsched_core::{Billing, PaidWhile};

use crate::select::region::{Extent, FractionalFleet, peak};
use crate::select::space::Kind;
use crate::tuning::*;

/// One scenario, as far as a bill depends on it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Run {
    pub(super) weight: f64,
    pub(super) work: f64,
    /// The last machine ends no sooner than the first of these, and none later than the second.
    pub(super) makespan: f64,
    pub(super) latest: f64,
}

/// A time at which a machine may best stop.
#[derive(Clone, Copy)]
struct Stop {
    time: f64,
    billed: f64,
    /// What running on past the makespan adds to the delay, for each unit of capacity.
    overtime: f64,
}

pub(super) struct BillBound<'a> {
    extent: &'a Extent<'a>,
    billing: Billing,
    startup: f64,
    /// The cost of delay, shared among the most capacity that a fleet has.
    overtime: f64,
}

impl<'a> BillBound<'a> {
    /// If it `counts_delay`, the bound is on the bill and on any delay past each run's makespan.
    pub(super) fn new(extent: &'a Extent<'a>, counts_delay: bool) -> Self {
        let (terms, billing) = (extent.space.problem.terms(), extent.space.billing);
        let overtime = if counts_delay { terms.delay_cost / extent.capacity()[1] } else { 0.0 };
        Self { extent, billing, startup: terms.startup, overtime }
    }

    /// Steps after the first are left out, which makes the bill convex.
    pub(super) fn without_steps(mut self) -> Self {
        (self.billing.minimum, self.billing.step) = (self.billing.billed(self.startup), 0.0);
        self
    }

    pub(super) fn is_paid_while_busy(&self) -> bool {
        self.billing.paid_while == PaidWhile::Busy && self.kinds().any(|kind| kind.rate > 0.0)
    }

    /// Of one run.
    pub(super) fn work(&self) -> f64 {
        self.extent.ranges.len() as f64 * BILL_OF_A_KIND[usize::from(self.is_paid_while_busy())]
    }

    /// The cheapest fractional fleet over the runs, and its bill in each.
    pub(super) fn least(&self, runs: &[Run]) -> Option<(FractionalFleet, Vec<f64>)> {
        if !self.is_paid_while_busy() {
            let billed = |run: &Run| self.billing.billed(self.startup + run.makespan);
            let billed: Vec<f64> = runs.iter().map(billed).collect();
            return self.cheapest(runs, 0.0, |run, _, kind| kind.cost + kind.rate * billed[run]);
        }
        let stops: Vec<_> = runs.iter().map(|run| self.stops(run)).collect();
        let multiplier = self.multiplier(runs);
        self.cheapest(runs, multiplier, |run, _, kind| best_stop(&stops[run], kind, multiplier).0)
    }

    /// The same if it is known, for each run and range, for how long a machine is billed.
    pub(super) fn at_least(
        &self,
        runs: &[Run],
        billed: &[&[f64]],
    ) -> Option<(FractionalFleet, Vec<f64>)> {
        let is_known = self.is_paid_while_busy() && billed.iter().all(|times| !times.is_empty());
        let price =
            |run: usize, range: usize, kind: &Kind| kind.cost + kind.rate * billed[run][range];
        is_known.then(|| self.cheapest(runs, 0.0, price))?
    }

    fn kinds(&self) -> impl Iterator<Item = &'a Kind> {
        self.extent.ranges.iter().map(|range| range.kind)
    }

    /// `price` is that of a machine in a run, less what its work earns.
    fn cheapest(
        &self,
        runs: &[Run],
        multiplier: f64,
        price: impl Fn(usize, usize, &Kind) -> f64,
    ) -> Option<(FractionalFleet, Vec<f64>)> {
        let of_kind = |(range, kind)| mean(runs, |run| price(run, range, kind));
        let prices: Vec<f64> = self.kinds().enumerate().map(of_kind).collect();
        let mut fractional = self.extent.cheapest(&prices)?;
        let unproved = fractional.total(prices) - fractional.bound;
        let used: Vec<_> =
            self.kinds().zip(&fractional.amounts).enumerate().filter(|u| *u.1.1 > 0.0).collect();
        let bill = |(index, run): (usize, &Run)| {
            let machines =
                used.iter().map(|&(range, (kind, amount))| amount * price(index, range, kind));
            machines.sum::<f64>() + multiplier * run.work - unproved
        };
        let bills = runs.iter().enumerate().map(bill).collect();
        fractional.bound += multiplier * mean(runs, |run| runs[run].work);
        Some((fractional, bills))
    }

    /// The multiplier that gives the mean run the highest bound. Any other would be valid too.
    fn multiplier(&self, runs: &[Run]) -> f64 {
        let [work, makespan, latest] =
            [|run: &Run| run.work, |run: &Run| run.makespan, |run: &Run| run.latest]
                .map(|figure| mean(runs, |run| figure(&runs[run])));
        let stops = self.stops(&Run { weight: 1.0, work, makespan, latest });
        let at = |multiplier: f64| {
            let (prices, done): (Vec<f64>, Vec<f64>) =
                self.kinds().map(|kind| best_stop(&stops, kind, multiplier)).unzip();
            let Some(fractional) = self.extent.cheapest(&prices) else {
                return (0.0, FractionalFleet { bound: 0.0, amounts: Vec::new() });
            };
            let undone = work * (1.0 - NEGLIGIBLE) - fractional.total(done);
            (undone, FractionalFleet { bound: fractional.bound + multiplier * work, ..fractional })
        };
        let dearest = self.kinds().map(|kind| kind.rate / kind.capacity()).fold(0.0, f64::max);
        peak(FAR_MULTIPLIER * dearest + self.overtime, at).0
    }

    /// Within a step a machine gains by running on, and from step to step its gain is linear on
    /// each side of where the delay begins to count. So it stops at one of these times.
    fn stops(&self, run: &Run) -> [Stop; 7] {
        let (billing, startup) = (self.billing, self.startup);
        let due = run.makespan.max(self.extent.space.problem.terms().slack());
        let latest = run.latest.min(run.work / self.extent.slowest());
        let least = billing.billed(startup);
        let stop = |time: f64, billed: f64| Stop {
            time,
            billed,
            overtime: self.overtime * (time - due).max(0.0),
        };
        let exactly = |time: f64| stop(time, billing.billed(startup + time));
        let at_step = |time: f64, round: fn(f64) -> f64| {
            let end = match billing.step {
                0.0 => startup + time,
                step => round((startup + time) / step) * step,
            };
            let time = (end - startup).clamp(0.0, latest);
            stop(time, least.max(startup + time))
        };
        let last = at_step(latest, f64::floor);
        let next = if billing.billed(startup + due) > startup + latest {
            last
        } else {
            at_step(due, f64::ceil)
        };
        let first = stop((least - startup).clamp(0.0, latest), least);
        let [before, at] = [at_step(due.min(latest), f64::floor), exactly(due.min(latest))];
        [first, before, at, next, last, exactly(latest), stop(first.time.min(due), least)]
    }
}

/// What a machine costs, less what it earns, at its best stop, and the work that it has done by then.
#[inline]
fn best_stop(stops: &[Stop], kind: &Kind, multiplier: f64) -> (f64, f64) {
    let capacity = kind.capacity();
    let net = |stop: &Stop| {
        (kind.rate * stop.billed + capacity * (stop.overtime - multiplier * stop.time), stop.time)
    };
    let best = stops.iter().map(net).fold((f64::INFINITY, 0.0), |a, b| if b < a { b } else { a });
    (kind.cost + best.0, capacity * best.1)
}

fn mean(runs: &[Run], value: impl Fn(usize) -> f64) -> f64 {
    let add = |(sum, weight), (index, run): (usize, &Run)| {
        (sum + run.weight * value(index), weight + run.weight)
    };
    let (sum, weight) = runs.iter().enumerate().fold((0.0, 0.0), add);
    sum / weight
}
