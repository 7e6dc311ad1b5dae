//! m^LB, the number of identical machines that minimises the relaxation.

use super::relaxation::saving_of_another;
use super::{TIE, backlog};
use crate::limits::MAX_MACHINES;
use crate::{Error, Fleet, Problem, Result};

pub(super) fn fleet(problem: &Problem) -> Result<Fleet> {
    let terms = problem.terms();
    if terms.rent_cost.is_some() {
        let single = first_not_worth_adding_to(problem, |size| saving_of_another(problem, size))?;
        return problem.fleet_of(cheapest_with_backlog(problem, &single));
    }
    if terms.slack() > 0.0 {
        let backlog = |size: usize| backlog::cost(problem, size as f64);
        return first_not_worth_adding_to(problem, |size| {
            saving_of_another(problem, size) + (backlog(size) - backlog(size + 1))
        });
    }
    // EP/m − EP/(m + 1), without the cancellation. This gives the better of ⌊√(EP/c)⌋ and ⌈√(EP/c)⌉.
    let delay = terms.delay_cost * problem.workload().expected_work();
    first_not_worth_adding_to(problem, |machines| {
        delay / (machines as f64 * (machines as f64 + 1.0))
    })
}

/// With rent the backlog's cost is not convex, so each size is tried from the best fleet of a
/// `single` period on, until the rise in a period's own cost is more than is left to gain.
fn cheapest_with_backlog(problem: &Problem, single: &Fleet) -> usize {
    let (mut best, price) = (single.size(), single.price() / single.size() as f64);
    let (mut least, mut rise) = (backlog::cost(problem, best as f64), 0.0);
    for size in single.size() + 1..=problem.terms().machine_limit() {
        if rise >= least {
            break;
        }
        rise += price - saving_of_another(problem, size - 1);
        let cost = rise + backlog::cost(problem, size as f64);
        if cost < least - TIE * price {
            (best, least) = (size, cost);
        }
    }
    best
}

/// The smallest fleet to which one more machine adds no less than it saves. Savings must not rise.
pub(super) fn first_not_worth_adding_to(
    problem: &Problem,
    saving: impl Fn(usize) -> f64,
) -> Result<Fleet> {
    let price = problem.machine_price().ok_or_else(|| {
        Error::Unsupported(
            "this first stage counts identical machines, so it takes no catalog".into(),
        )
    })?;
    let capped = problem.terms().max_machines.is_some();
    if price == 0.0 && !capped {
        return Err(Error::Invalid(
            "at a --machine-cost of zero there is no reason to stop adding machines; give a positive cost, or a cap with --max-machines".into(),
        ));
    }
    let (mut low, mut high) = (1, problem.terms().machine_limit());
    while low < high {
        let middle = (low + high) / 2;
        if saving(middle) > price * (1.0 + TIE) { low = middle + 1 } else { high = middle }
    }
    if low == MAX_MACHINES && !capped {
        return Err(Error::TooLarge(format!(
            "machines are so cheap that the heuristic reaches the limit of {MAX_MACHINES}; raise --machine-cost, or give a cap with --max-machines"
        )));
    }
    problem.fleet_of(low)
}
