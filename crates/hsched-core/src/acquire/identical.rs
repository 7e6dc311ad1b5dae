//! m^LB, the number of identical machines that minimises the relaxation.

use super::TIE;
use super::relaxation::saving_of_another;
use crate::limits::MAX_MACHINES;
use crate::{Error, Fleet, Problem, Result};

pub(super) fn fleet(problem: &Problem) -> Result<Fleet> {
    let terms = problem.terms();
    if terms.slack() > 0.0 || terms.rent_cost.is_some() {
        return first_not_worth_adding_to(problem, |machines| saving_of_another(problem, machines));
    }
    // EP/m − EP/(m + 1), without the cancellation. This gives the better of ⌊√(EP/c)⌋ and ⌈√(EP/c)⌉.
    let delay = terms.delay_cost * problem.workload().expected_work();
    first_not_worth_adding_to(problem, |machines| {
        delay / (machines as f64 * (machines as f64 + 1.0))
    })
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
