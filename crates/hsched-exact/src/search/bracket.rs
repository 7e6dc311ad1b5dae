//! The best schedule and the best bound so far, and the capacities worth trying between them.

use super::Outcome;
use super::instance::{Instance, Time};
use crate::TOLERANCE;
use crate::bounds;
use crate::budget::{GaveUp, Meter};

/// The part of the tolerance that the search uses; the rest covers rounding.
const SEARCH_TOLERANCE: f64 = 0.9 * TOLERANCE;

/// Every method turns a deadline into one capacity a machine, and tries to pack the jobs in them.
/// A packing lowers the makespan, and a proof that there is none raises the bound.
pub(crate) struct Bracket<'a> {
    pub(crate) instance: &'a Instance,
    best: Vec<usize>,
    makespan: Time,
    bound: Time,
    tolerance: f64,
}

impl<'a> Bracket<'a> {
    pub(crate) fn new(instance: &'a Instance, best: Vec<usize>) -> Self {
        let makespan = makespan(instance, &best);
        let tolerance = if instance.is_exact() { 0.0 } else { SEARCH_TOLERANCE };
        Self { instance, best, makespan, bound: bounds::from_sums(instance), tolerance }
    }

    /// Lets a bracket of real values count as closed while it is up to this share wide.
    pub(crate) fn within(self, share: f64) -> Self {
        let tolerance = if self.instance.is_exact() { 0.0 } else { share.max(SEARCH_TOLERANCE) };
        Self { tolerance, ..self }
    }

    pub(super) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub(crate) fn best(&self) -> &[usize] {
        &self.best
    }

    pub(crate) fn makespan(&self) -> Time {
        self.makespan
    }

    pub(crate) fn bound(&self) -> Time {
        self.bound
    }

    /// Only a schedule that ends before this counts as better.
    fn goal(&self) -> Time {
        let Time { work, speed } = self.makespan;
        Time { work: work - (work as f64 * self.tolerance) as u64, speed }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.bound >= self.goal()
    }

    /// Keeps an assignment unless it is worse.
    pub(crate) fn offer(&mut self, assignment: Vec<usize>) {
        let makespan = makespan(self.instance, &assignment);
        if makespan <= self.makespan {
            (self.best, self.makespan) = (assignment, makespan);
        }
    }

    /// Takes a bound that was proved elsewhere, if it is higher.
    pub(crate) fn adopt_bound(&mut self, bound: Time) {
        self.bound = self.bound.max(bound);
    }

    /// Records a proof that the jobs do not fit these capacities.
    pub(crate) fn refute(&mut self, capacities: &[u64]) {
        self.adopt_bound(self.first_overflow(capacities.iter().copied()));
    }

    fn first_overflow(&self, capacities: impl Iterator<Item = u64>) -> Time {
        self.instance.ends(capacities.map(|capacity| capacity + 1)).min().expect("a machine")
    }

    /// The capacities, largest first, for a deadline this share of the way across an open bracket.
    /// At 0 a packing is optimal, and at 1 a refutation proves the best schedule optimal.
    pub(crate) fn capacities(&self, share: f64) -> Vec<u64> {
        let (speeds, goal) = (&self.instance.speeds, self.goal());
        let between = |&speed: &u64| {
            let (low, high) = (self.bound.capacity(speed, false), goal.capacity(speed, true));
            high.min(low + ((high + 1 - low) as f64 * share) as u64)
        };
        let deadline =
            if share < 1.0 { self.first_overflow(speeds.iter().map(between)) } else { goal };
        speeds
            .iter()
            .map(|&speed| deadline.capacity(speed, true).min(self.instance.total))
            .collect()
    }

    /// How many capacities of the fastest machine an open bracket spans.
    pub(crate) fn width(&self) -> f64 {
        let speed = self.instance.speeds[0];
        (self.goal().capacity(speed, true) + 1 - self.bound.capacity(speed, false)) as f64
    }

    /// How far across an open bracket these capacities are, from 0 to 1.
    pub(crate) fn share(&self, capacities: &[u64]) -> f64 {
        let lowest = self.bound.capacity(self.instance.speeds[0], false);
        (capacities[0].saturating_sub(lowest) as f64 / self.width()).min(1.0)
    }

    /// The largest loads that would close the bracket.
    pub(crate) fn targets(&self) -> Vec<u64> {
        let target = |&speed: &u64| {
            let capacity = self.bound.capacity(speed, false);
            capacity + (capacity as f64 * self.tolerance) as u64
        };
        self.instance.speeds.iter().map(target).collect()
    }

    /// Runs a complete method at one deadline after another, until the attempt has no work left.
    /// A tight deadline is the quicker to decide, so after giving up it tries a tighter one.
    pub(super) fn decide(
        &mut self,
        share: &mut f64,
        meter: &mut Meter,
        mut pack: impl FnMut(&[u64], &mut Meter) -> Outcome,
    ) {
        const LEAST_SHARE: f64 = 1e-3;
        while !self.is_closed() && meter.spend(20 + self.instance.speeds.len()) {
            let capacities = self.capacities(*share);
            match pack(&capacities, meter) {
                Ok(Some(packing)) => {
                    self.offer(packing);
                    *share = 1.0;
                }
                Ok(None) => {
                    self.refute(&capacities);
                    *share = (*share * 3.0).clamp(LEAST_SHARE, 1.0);
                }
                Err(GaveUp) => {
                    *share /= 4.0;
                    if *share < LEAST_SHARE || capacities == self.capacities(0.0) {
                        return;
                    }
                }
            }
        }
    }

    /// Raises the bound by bisection, as far as a quick test refutes capacities.
    pub(crate) fn raise(&mut self, meter: &mut Meter, mut refutes: impl FnMut(&[u64]) -> bool) {
        let (mut share, mut passed) = (0.0, 1.0);
        while !self.is_closed() && meter.spend(10 + 4 * self.instance.speeds.len()) {
            let capacities = self.capacities(share);
            if refutes(&capacities) {
                self.refute(&capacities);
                passed = (passed - share) / (1.0 - share);
            } else if share == 0.0 {
                return;
            } else {
                passed = share;
            }
            // Looking at the bound itself every other step ends the bisection as soon as it is done.
            share = if share == 0.0 { passed / 2.0 } else { 0.0 };
        }
    }
}

fn makespan(instance: &Instance, assignment: &[usize]) -> Time {
    instance.ends(instance.loads(assignment)).max().expect("a machine")
}
