//! The relaxation in which work can be split freely, so that the makespan is P / s(M).

use super::backlog;
use crate::{Fleet, Problem};

/// The expected cost of a fleet if the makespan were P / s(M): E z^LB or E w^LB.
///
/// Several periods each cost as one does, and more for the backlog that the mean work leaves. With
/// rent that backlog depends on the policy, so the sum is then an estimate and no lower bound.
pub fn relaxed_cost(problem: &Problem, fleet: &Fleet) -> f64 {
    if let Some(mix) = fleet.mix() {
        return super::priced::relaxed_cost(problem, mix);
    }
    let terms = problem.terms();
    let second_stage = match terms.rent_price() {
        Some(_) => {
            relaxed_recourse(problem, fleet.size()) + backlog::cost(problem, fleet.size() as f64)
        }
        None => relaxed_delay(problem, fleet.machines().total_speed()),
    };
    let work = terms.machine_rate * problem.workload().expected_work();
    terms.periods as f64 * (fleet.price() + work + second_stage)
}

/// The expected cost of delay in an average period without rent, if the makespan were P / `total_speed`.
/// It is convex in the speed.
pub fn relaxed_delay(problem: &Problem, total_speed: f64) -> f64 {
    let terms = problem.terms();
    terms.delay_cost * work_above(problem, terms.slack() * total_speed) / total_speed
        + backlog::cost(problem, total_speed)
}

/// What stands in for the law of P in the relaxation, if that law is needed and not known exactly.
pub fn approximation(problem: &Problem) -> Option<&'static str> {
    let needs_law = problem.terms().slack() > 0.0 || problem.terms().rent_cost.is_some();
    (needs_law && problem.prices().is_none())
        .then(|| problem.workload().total_work().approximation())
        .flatten()
}

/// E max{P − `work`, 0}.
fn work_above(problem: &Problem, work: f64) -> f64 {
    let workload = problem.workload();
    match work {
        ..=0.0 => workload.expected_work() - work,
        f64::INFINITY => 0.0,
        _ if workload.has_needs() && workload.expected_total() > 0.0 => {
            // Slot-time is taken to vary as the total time does.
            let width = workload.expected_work() / workload.expected_total();
            width * workload.total_work().excess(workload, work / width)
        }
        _ => workload.total_work().excess(workload, work),
    }
}

/// The total work at which it starts to pay to rent one more beside `machines`.
fn rent_threshold(problem: &Problem, machines: usize) -> f64 {
    let terms = problem.terms();
    match terms.rent_price() {
        Some(price) if machines < terms.machine_limit() => {
            let (machines, worth) = (machines as f64, price / terms.delay_cost);
            machines * (terms.slack() + worth).max(worth * (machines + 1.0))
        }
        _ => f64::INFINITY,
    }
}

/// The expected relaxed delay and rent that one more owned machine saves in a period that has no
/// backlog. It never rises.
pub(super) fn saving_of_another(problem: &Problem, machines: usize) -> f64 {
    // Past the threshold that machine would be rented anyway, so the saving stops growing.
    let threshold = rent_threshold(problem, machines);
    let beyond = work_above(problem, threshold);
    let late = |machines: f64| {
        let on_time = (problem.terms().slack().max(0.0) * machines).min(threshold);
        (work_above(problem, on_time) - beyond) / machines
    };
    problem.terms().delay_cost * (late(machines as f64) - late(machines as f64 + 1.0))
}

/// E min over k of c′k + delay(P / (m + k)). That is piecewise linear in P, with one sloping piece
/// for each k, so its mean is a sum of differences of E max{P − x, 0}.
fn relaxed_recourse(problem: &Problem, owned: usize) -> f64 {
    let terms = problem.terms();
    let (mut late, mut piece_start) = (0.0, 0.0);
    for machines in owned.. {
        let piece_end = rent_threshold(problem, machines);
        let beyond = work_above(problem, piece_end);
        let slope_start = (terms.slack() * machines as f64).max(piece_start);
        late += (work_above(problem, slope_start) - beyond) / machines as f64;
        if beyond <= 1e-13 * problem.workload().expected_work() {
            break;
        }
        piece_start = piece_end;
    }
    terms.delay(0.0) + terms.delay_cost * late
}
