//! What the work that overflows from period to period adds to the relaxation.

use crate::Problem;

/// The mean over the periods of what their backlog adds to the cost, if work is a fluid that arrives
/// at its mean rate. It never rises with the speed, and is zero for a single period.
///
/// Without rent it is convex, and by Spitzer's identity random arrivals add at least as much.
pub(super) fn cost(problem: &Problem, total_speed: f64) -> f64 {
    let (terms, arriving) = (problem.terms(), problem.workload().expected_work());
    let (periods, overflow) = (terms.periods as f64, arriving - terms.due * total_speed);
    if terms.periods == 1 || overflow <= 0.0 {
        return 0.0;
    }
    let Some(rent) = terms.rent_price() else {
        return terms.delay_cost * overflow / total_speed * (periods - 1.0) / 2.0;
    };
    // As under the real policy, the renting looks at one period at a time.
    let cost_and_backlog = |work: f64| {
        let wanted = (terms.delay_cost * work / rent).sqrt().min(work / terms.due);
        let speed = wanted.min(terms.machine_limit() as f64).max(total_speed);
        let cost = rent * (speed - total_speed) + terms.delay(work / speed);
        (cost, (work - terms.due * speed).max(0.0))
    };
    let (first, mut backlog) = cost_and_backlog(arriving);
    let mut added = 0.0;
    for _ in 1..terms.periods {
        let (cost, left) = cost_and_backlog(backlog + arriving);
        (added, backlog) = (added + cost - first, left);
    }
    added / periods
}
