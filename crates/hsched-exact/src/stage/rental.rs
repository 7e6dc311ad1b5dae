//! The recourse decision: how many more machines to rent once the times are seen.

use std::ops::Range;

use hsched_core::{Fleet, Machines, Terms};

use super::{Outcome, is_tie};
use crate::Promises;

/// A schedule's makespan, and a lower bound on the best one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bracket {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Bracket {
    /// Rounding may put a bound above the schedule that meets it.
    #[inline]
    pub(super) fn new(low: f64, high: f64) -> Self {
        Self { low: low.min(high), high }
    }

    /// Both ends without what only the rounding of so many jobs' times puts past the due date.
    pub(super) fn without_rounding(self, terms: &Terms, jobs: usize) -> Self {
        Self::new(terms.without_rounding(self.low, jobs), terms.without_rounding(self.high, jobs))
    }
}

/// The best number of machines to rent, with its rent and delay.
pub(super) struct Rental {
    pub(super) rented: usize,
    bracket: Bracket,
    cost: f64,
    /// A lower bound on the cost under the best schedule and the best number.
    bound: f64,
}

impl Rental {
    #[inline]
    pub(super) fn of(terms: &Terms, rented: usize, bracket: Bracket) -> Self {
        let (cost, bound) = (cost(terms, rented, bracket.high), cost(terms, rented, bracket.low));
        Self { rented, bracket, cost, bound }
    }

    #[inline]
    pub(super) fn outcome(&self, terms: &Terms, fleet: &Fleet, total_work: f64) -> Outcome {
        let fixed = fleet.price() + terms.machine_rate * total_work;
        let proved = is_tie(self.bound, self.cost);
        Outcome {
            cost: fixed + self.cost,
            cost_bound: fixed + if proved { self.cost } else { self.bound },
            makespan: terms.startup + self.bracket.high,
            makespan_bound: terms.startup + self.bracket.low,
            proved,
            rented: self.rented,
            used: None,
        }
    }
}

pub(super) fn most_to_rent(terms: &Terms, fleet: &Fleet, jobs: usize) -> usize {
    terms.rent_cost.map_or(0, |_| terms.machine_limit().saturating_sub(fleet.size()).min(jobs))
}

pub(super) fn with_rented(fleet: &Fleet, rented: usize) -> Machines {
    match rented {
        0 => fleet.machines().clone(),
        _ => Machines::identical(fleet.size() + rented)
            .expect("renting stays within the machine limit"),
    }
}

/// The rent and the delay.
#[inline]
fn cost(terms: &Terms, rented: usize, makespan: f64) -> f64 {
    terms.rent_price().unwrap_or(0.0) * rented as f64 + terms.delay(makespan)
}

/// The first of `range` at which `holds`, which then holds for the rest; else the range's end.
fn first_where(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (range.start, range.end);
    while low < high {
        let middle = (low + high) / 2;
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

/// The best of 0 to `most` rented machines if the makespan were `lower_bound`, which is convex.
pub(super) fn relaxed_rental(
    terms: &Terms,
    most: usize,
    lower_bound: impl Fn(usize) -> f64,
) -> Rental {
    let least_cost = |rented: usize| cost(terms, rented, lower_bound(rented));
    let rented = first_where(0..most, |rented| least_cost(rented + 1) >= least_cost(rented));
    Rental::of(terms, rented, Bracket::new(lower_bound(rented), lower_bound(rented)))
}

/// Minimises rent plus delay over 0 to `most` rented machines; a tie rents fewer.
///
/// `run` schedules with that many, and `lower_bound` is a convex lower bound on its makespan. The
/// cost itself is not convex, so this is a branch and bound on ranges of the number rented.
pub(super) fn cheapest_rental(
    terms: &Terms,
    promises: Promises,
    most: usize,
    lower_bound: impl Fn(usize) -> f64,
    mut run: impl FnMut(usize) -> Bracket,
) -> Rental {
    let least_cost = |rented: usize| cost(terms, rented, lower_bound(rented));
    let start = relaxed_rental(terms, most, &lower_bound).rented;
    let mut best = Rental::of(terms, start, run(start));
    if most == 0 {
        return best;
    }
    let mut bound = best.bound;
    // Each range comes with the makespan of a larger number, which fewer machines cannot beat.
    let mut open = vec![(start + 1..most + 1, Bracket::new(0.0, 0.0)), (0..start, best.bracket)];
    while let Some((range, larger)) = open.pop() {
        let may_win = |rented: usize, cost: f64| match rented < best.rented {
            true => is_tie(best.cost, cost),
            false => !is_tie(cost, best.cost),
        };
        let hopeful = |rented: usize| may_win(rented, least_cost(rented));
        let range = match range.start > start {
            true => range.start..first_where(range, |rented| !hopeful(rented)),
            false => first_where(range.clone(), hopeful)..range.end,
        };
        if range.is_empty() {
            continue;
        }
        // On identical machines, another one never delays a job of a fixed list.
        let reach = if promises.queue.is_some() { larger.high } else { larger.low };
        if !may_win(range.start, cost(terms, range.start, reach)) {
            let by_bound = least_cost(start.clamp(range.start, range.end - 1));
            bound = bound.min(by_bound.max(cost(terms, range.start, larger.low)));
            continue;
        }
        let middle = range.start.midpoint(range.end - 1);
        let tried = Rental::of(terms, middle, run(middle));
        open.extend([(middle + 1..range.end, larger), (range.start..middle, tried.bracket)]);
        bound = bound.min(tried.bound);
        if may_win(middle, tried.cost) {
            best = tried;
        }
    }
    Rental { bound: bound.min(best.cost), ..best }
}
