//! The fleets that a supply offers, as counts of a few kinds of machine.

mod moves;

use std::sync::{Arc, OnceLock};

pub(super) use hsched_core::Kind;
use hsched_core::limits::MAX_MACHINES;
use hsched_core::{Billing, Fleet, Parts, Problem, Result};
use hsched_exact::Promises;
use hsched_exact::fleets::optimum_floor;

/// A fleet as its kinds, ascending, each with a count above zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Counts(Vec<(usize, usize)>);

impl Counts {
    /// Repeats add up.
    pub(super) fn new(counts: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 0).collect();
        counts.sort_unstable();
        let sum = |same: &[(usize, usize)]| (same[0].0, same.iter().map(|entry| entry.1).sum());
        Self(counts.chunk_by(|a, b| a.0 == b.0).map(sum).collect())
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
        self.0.iter().copied()
    }

    pub(super) fn size(&self) -> usize {
        self.iter().map(|(_, count)| count).sum()
    }

    pub(super) fn of(&self, kind: usize) -> usize {
        self.0.binary_search_by_key(&kind, |entry| entry.0).map_or(0, |place| self.0[place].1)
    }

    fn with(&self, kind: usize, count: usize) -> Self {
        Self::new(self.iter().filter(|entry| entry.0 != kind).chain([(kind, count)]))
    }
}

#[derive(Clone)]
pub(crate) struct Space<'a> {
    pub(super) problem: &'a Problem,
    /// Fastest first.
    pub(super) kinds: Vec<Kind>,
    /// Of all kinds together.
    pub(super) most: usize,
    pub(super) billing: Billing,
    pub(super) allows_a_mix: bool,
    /// For each kind, a guess at the share of its slots that the jobs can keep busy. It guides the
    /// search, and no bound rests on it.
    usable: Vec<f64>,
    /// The job that is dearest to hold. Bounds see that every fleet pays for that.
    pub(super) largest_job: Option<Parts>,
    /// The spaces of one plan share it.
    floor: Arc<OnceLock<f64>>,
}

impl<'a> Space<'a> {
    /// The fleets that may be best under a rule with these promises.
    pub(crate) fn new(problem: &'a Problem, rule: Promises) -> Self {
        let (mut kinds, mut most) = (problem.kinds(), problem.most_machines());
        let demand = problem.workload().demand();
        if demand.is_some() {
            // How slots are boxed matters, and so does a machine's place in the list.
            most = problem.most_useful_machines();
            kinds.iter_mut().for_each(|kind| kind.most = kind.most.min(most));
        }
        // Neither a slot more than there are jobs helps such a rule, nor a dearer twin of a plentiful kind.
        if rule.needs_no_spare_slots && demand.is_none() {
            let jobs =
                problem.workload().most_jobs().saturating_mul(problem.terms().periods).max(1);
            most = problem.most_useful_machines();
            let useful = |kind: &Kind| most.min(jobs.div_ceil(kind.slots));
            kinds.iter_mut().for_each(|kind| kind.slots = kind.slots.min(jobs));
            kinds.sort_by(Kind::order);
            kinds.dedup_by(|twin, kept| {
                (twin.speed, twin.slots) == (kept.speed, kept.slots)
                    && kept.most >= useful(kept)
                    && kept.cost <= twin.cost
            });
            kinds.iter_mut().for_each(|kind| kind.most = kind.most.min(useful(kind)));
        }
        let (billing, allows_a_mix) = (problem.billing(), problem.allows_a_mix());
        let usable = kinds
            .iter()
            .map(|kind| demand.map_or(1.0, |jobs| jobs.usable_share(&kind.room)))
            .collect();
        let to_hold = |parts: &Parts| {
            let of_kind = |kind: &Kind| {
                (kind.cost + kind.rate) / kind.room.fits(&parts.each, parts.count) as f64
            };
            parts.count as f64 * kinds.iter().map(of_kind).fold(f64::INFINITY, f64::min)
        };
        let hardest = demand.into_iter().flat_map(|demand| demand.hardest()).map(|job| job.0);
        let largest_job = hardest.max_by(|a, b| to_hold(a).total_cmp(&to_hold(b)));
        Self {
            problem,
            kinds,
            most,
            billing,
            allows_a_mix,
            usable,
            largest_job,
            floor: Arc::default(),
        }
    }

    /// Its fleets of a single kind, if they are worth a search of their own: it has others too, and
    /// its machines are not nearly all different.
    pub(crate) fn unmixed(&self) -> Option<Self> {
        let (kinds, on_offer) =
            (self.kinds.len(), self.problem.kinds().iter().map(|kind| kind.most).sum::<usize>());
        (self.allows_a_mix && kinds > 1 && (on_offer >= 2 * kinds || self.is_billed_by_time()))
            .then(|| Self { allows_a_mix: false, ..self.clone() })
    }

    /// A proven lower bound on the cost of every fleet.
    pub(super) fn floor(&self) -> f64 {
        *self.floor.get_or_init(|| optimum_floor(self.problem))
    }

    /// If no machine has a price, the fewest are taken to be the cheapest.
    pub(crate) fn counting_free_machines(mut self) -> Self {
        if self.kinds.iter().all(|kind| kind.cost + kind.rate == 0.0) {
            self.kinds.iter_mut().for_each(|kind| kind.cost = 1.0);
        }
        self
    }

    /// The fleet with counts that it [`has`](Self::has).
    pub(super) fn fleet(&self, counts: &Counts) -> Result<Fleet> {
        self.problem.fleet_with(counts.iter().map(|(kind, count)| (&self.kinds[kind], count)))
    }

    /// The slots of one machine, those that no job can use included.
    fn width(&self, kind: usize) -> usize {
        self.problem.prices().map_or(1, |list| list.types()[self.kinds[kind].places[0]].slots)
    }

    pub(super) fn has(&self, counts: &Counts) -> bool {
        (1..=self.most).contains(&counts.size())
            && (self.allows_a_mix || counts.iter().len() == 1)
            && counts.iter().all(|(kind, count)| count <= self.kinds[kind].most)
            && counts.iter().map(|(kind, count)| count * self.width(kind)).sum::<usize>()
                <= MAX_MACHINES
            && self.can_hold(counts.iter())
    }

    /// Whether so many machines of these kinds can hold every job.
    pub(super) fn can_hold(&self, counts: impl Iterator<Item = (usize, usize)>) -> bool {
        let rooms = || Vec::from_iter(counts.map(|(kind, count)| (self.kinds[kind].room, count)));
        self.problem.workload().demand().is_none_or(|demand| demand.unheld(&rooms()).is_none())
    }

    /// What a fleet costs at these [`prices`](Self::prices), and the work that it is likely to do in a unit of time.
    pub(super) fn price_and_output(&self, counts: &Counts, prices: &[f64]) -> (f64, f64) {
        let add = |(price, output): (f64, f64), (kind, count): (usize, usize)| {
            (
                price + count as f64 * prices[kind] * self.usable[kind],
                output + count as f64 * self.output(kind),
            )
        };
        counts.iter().fold((0.0, 0.0), add)
    }

    /// The work that one machine is likely to do in a unit of time.
    pub(super) fn output(&self, kind: usize) -> f64 {
        self.kinds[kind].capacity() * self.usable[kind]
    }

    /// A fleet's counts, without the machines that cannot help.
    pub(super) fn counts(&self, fleet: &Fleet) -> Counts {
        let counts = self.problem.counts(&self.kinds, fleet).into_iter().zip(&self.kinds);
        Counts::new(counts.map(|(count, kind)| count.min(kind.most)).enumerate())
    }

    pub(super) fn capacity(&self, counts: &Counts) -> f64 {
        counts.iter().map(|(kind, count)| count as f64 * self.kinds[kind].capacity()).sum()
    }

    /// Whether a fleet's bill depends on how long its own machines run.
    pub(super) fn is_billed_by_time(&self) -> bool {
        self.kinds.iter().any(|kind| kind.rate > 0.0)
    }

    /// What each kind's machine costs if it runs for `time` after its start-up, as if the slots
    /// that the jobs cannot use had to be bought again.
    pub(super) fn prices(&self, time: f64) -> Vec<f64> {
        let billed = self.billing.billed(self.problem.terms().startup + time);
        self.kinds
            .iter()
            .zip(&self.usable)
            .map(|(kind, usable)| (kind.cost + kind.rate * billed) / usable)
            .collect()
    }
}
