//! The recourse decision: how many more machines to rent once the times are seen.

use hsched_core::{Fleet, Machines, Terms};

use super::{Outcome, is_tie};

/// A schedule's makespan, and a lower bound on the best one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Span {
    #[inline]
    pub(super) fn new(low: f64, high: f64) -> Self {
        Self { low: if is_tie(low, high) { high } else { low }, high }
    }

    pub(super) fn is_closed(self) -> bool {
        self.low == self.high
    }
}

/// The best number of machines to rent, with its rent and delay.
pub(super) struct Rental {
    pub(super) rented: usize,
    span: Span,
    cost: f64,
    /// A lower bound on the cost under the best schedule and the best number.
    bound: f64,
}

impl Rental {
    #[inline]
    pub(super) fn outcome(&self, terms: &Terms, fleet: &Fleet, total_work: f64) -> Outcome {
        let fixed = fleet.price() + terms.machine_rate * total_work;
        Outcome {
            cost: fixed + self.cost,
            cost_bound: fixed + self.bound,
            makespan: terms.startup + self.span.high,
            proved: self.bound == self.cost,
            rented: self.rented,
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

/// Minimises rent plus delay over 0 to `most` rented machines; a tie rents fewer.
///
/// `run` schedules with that many, and `floor` is a convex lower bound on its makespan. The cost
/// itself is not convex, so every number that the floor cannot rule out is run.
#[inline]
pub(super) fn cheapest_rental(
    terms: &Terms,
    most: usize,
    floor: impl Fn(usize) -> f64,
    mut run: impl FnMut(usize) -> Span,
) -> Rental {
    let price = terms.rent_price().unwrap_or(0.0);
    let cost = |rented: usize, makespan: f64| price * rented as f64 + terms.delay(makespan);
    let least_cost = |rented: usize| cost(rented, floor(rented));
    let (mut start, mut end) = (0, most);
    while start < end {
        let middle = (start + end) / 2;
        if least_cost(middle + 1) < least_cost(middle) { start = middle + 1 } else { end = middle }
    }
    let mut evaluate = |rented: usize| {
        let span = run(rented);
        Rental { rented, span, cost: cost(rented, span.high), bound: cost(rented, span.low) }
    };
    let mut best = evaluate(start);
    let mut bound = best.bound;
    for rented in (0..start).rev() {
        if !is_tie(best.cost, least_cost(rented)) {
            break;
        }
        let fewer = evaluate(rented);
        bound = bound.min(fewer.bound);
        if is_tie(best.cost, fewer.cost) {
            best = fewer;
        }
    }
    for rented in start + 1..=most {
        if is_tie(least_cost(rented), best.cost) {
            break;
        }
        let more = evaluate(rented);
        bound = bound.min(more.bound);
        if !is_tie(more.cost, best.cost) {
            best = more;
        }
    }
    Rental { bound: if is_tie(bound, best.cost) { best.cost } else { bound }, ..best }
}
