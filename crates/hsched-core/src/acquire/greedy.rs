//! M^G, the greedy choice from a catalog.

use super::{TIE, relaxed_delay};
use crate::{Catalog, Fleet, Problem, Result};

/// The shortest prefix by cost per speed that minimises W_i = C_i + EP / S_i.
///
/// W is convex in the total speed (Lemma 5), so the first step that does not lower it ends the search.
pub(super) fn fleet(problem: &Problem, catalog: &Catalog) -> Result<Fleet> {
    let mut members = Vec::new();
    let (mut total_speed, mut delay) = (0.0, f64::INFINITY);
    for index in catalog.by_ratio().into_iter().take(problem.terms().machine_limit()) {
        let machine = &catalog.machines()[index];
        total_speed += machine.speed();
        let next_delay = relaxed_delay(problem, total_speed);
        if machine.cost() + next_delay >= delay * (1.0 - TIE) {
            break;
        }
        members.push(index);
        delay = next_delay;
    }
    problem.fleet_from(members)
}
