//! What a scenario costs on machines that are billed by time.

use hsched_core::{Fleet, Mix, PaidWhile, Terms};

use super::rental::Bracket;
use super::{Outcome, is_tie};

/// Each machine's end, from those of its slots.
pub(super) fn machine_ends(fleet: &Fleet, mut slot_ends: &[f64]) -> Vec<f64> {
    let of_machine = |slots: usize| {
        let own;
        (own, slot_ends) = slot_ends.split_at(slots);
        own.iter().copied().fold(0.0, f64::max)
    };
    fleet.slots().map(of_machine).collect()
}

/// A lower bound on the cost of any schedule of this much work that takes at least `makespan`.
pub(super) fn lower_bound(terms: &Terms, mix: &Mix, work: f64, makespan: f64) -> f64 {
    match mix.billing().paid_while {
        PaidWhile::Held => mix.bill_until(terms.startup + makespan) + terms.delay(makespan),
        _ => mix.least_cost(terms, work, makespan),
    }
}

/// `ends` has each machine's end. Without them, or if the machines are held, all are paid for to the last.
pub(super) fn outcome(
    terms: &Terms,
    mix: &Mix,
    work: f64,
    bracket: Bracket,
    ends: Option<&[f64]>,
) -> Outcome {
    let bill = match ends.filter(|_| mix.billing().paid_while == PaidWhile::Busy) {
        Some(ends) => mix.bill(terms.startup, ends.iter().copied()),
        None => mix.bill_until(terms.startup + bracket.high),
    };
    let cost = bill + terms.delay(bracket.high);
    let bound = lower_bound(terms, mix, work, bracket.low);
    Outcome {
        cost,
        cost_bound: if is_tie(bound, cost) { cost } else { bound },
        makespan: terms.startup + bracket.high,
        makespan_bound: terms.startup + bracket.low,
        proved: is_tie(bracket.low, bracket.high),
        rented: 0,
        used: None,
    }
}
