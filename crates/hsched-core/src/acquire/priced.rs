//! The greedy choice from a price list.

use super::TIE;
use crate::limits::MAX_MACHINES;
use crate::{Fleet, Mix, PriceList, Problem, Result};

/// The expected cost if work could be split freely, and its total were always its mean.
pub(super) fn relaxed_cost(problem: &Problem, mix: &Mix) -> f64 {
    let work = problem.workload().expected_work();
    mix.least_cost(problem.terms(), work, work / mix.total_speed())
}

/// Adds machines, those of the cheapest work first, for as long as that lowers the relaxed cost.
/// Machines that cost nothing to start always would, so it also stops at a slot for every job.
pub(super) fn fleet(problem: &Problem, list: &PriceList) -> Result<Fleet> {
    let types =
        list.by_price_of_work().into_iter().take(if list.allows_a_mix() { usize::MAX } else { 1 });
    let machines = types.flat_map(|place| std::iter::repeat_n(place, list.most_of(place)));
    let most_slots = problem.workload().most_parts_and_slots()[1].max(1);
    let (mut mix, mut cost) = (Mix::new(list, []), f64::INFINITY);
    for place in machines.take(problem.most_useful_machines()) {
        let larger = Mix::new(list, mix.counts().chain([(place, 1)]));
        let larger_cost = relaxed_cost(problem, &larger);
        let has_enough = mix.slots() >= most_slots;
        if has_enough || larger.slots() > MAX_MACHINES || larger_cost >= cost * (1.0 - TIE) {
            break;
        }
        (mix, cost) = (larger, larger_cost);
    }
    problem.fleet_of_mix(mix)
}
