//! What the paper proves about its heuristics, and proven bounds on expected costs.

use crate::workload::Split;
use crate::{Catalog, Fleet, Machine, Machines, Mix, Problem, Workload};

/// The most that the heuristic with list scheduling can cost, as a multiple of the optimum.
///
/// It is Theorem 1 on identical machines and Theorem 5 on a catalog; both carry over to a random
/// number of jobs. It is `None` where they do not apply: with a due date, rent or several periods,
/// on a price list, for jobs with needs, with a free machine or no work, and with a cap below the size of a catalog.
pub fn ratio(problem: &Problem) -> Option<f64> {
    let (terms, workload) = (problem.terms(), problem.workload());
    if terms.slack() > 0.0 || terms.rent_cost.is_some() || terms.periods > 1 || workload.has_needs()
    {
        return None;
    }
    let longest = terms.delay_cost * workload.expected_longest();
    let (loss, price_of_speed) = match problem.catalog() {
        None => (longest, problem.machine_price()?),
        Some(catalog) if catalog.machines().len() > terms.machine_limit() => return None,
        Some(catalog) => {
            let (slowest, cheapest) =
                (least(catalog, Machine::speed), least(catalog, Machine::cost));
            (greedy_loss(catalog) + longest / slowest, cheapest / catalog.fastest())
        }
    };
    let least_cost = 2.0 * (price_of_speed * terms.delay_cost * workload.expected_work()).sqrt();
    (least_cost > 0.0).then(|| 1.0 + loss / least_cost)
}

/// Lemma 5: the relaxed cost of M^G exceeds that of M^LB by at most this, the highest cost c^U.
pub fn greedy_loss(catalog: &Catalog) -> f64 {
    catalog.machines().iter().map(Machine::cost).fold(0.0, f64::max)
}

/// Inequality 8: list scheduling ends by P / s(M) + p_max / s^L.
pub fn list_makespan(machines: &Machines, total_work: f64, longest: f64) -> f64 {
    total_work / machines.total_speed() + longest / machines.slowest()
}

/// A proven lower bound on a fleet's expected cost, under any rule. Nothing is sampled.
pub fn cost_floor(problem: &Problem, fleet: &Fleet) -> f64 {
    if let Some(mix) = fleet.mix() {
        return mix_floor(problem, mix);
    }
    let machines = fleet.machines();
    problem.terms().periods as f64 * fleet.price()
        + running_floor(problem, machines.total_speed(), machines.fastest())
}

/// The same for counts of a price list's types. It holds for every schedule, not only the shortest.
#[doc(hidden)]
pub fn mix_floor(problem: &Problem, mix: &Mix) -> f64 {
    let (speed, fastest, work) =
        (mix.total_speed(), mix.fastest(), problem.workload().expected_work());
    let makespan = makespan_floor(problem, speed, fastest);
    // By Jensen's inequality: for the whole cost, or for the bill alone beside the delay's own
    // lower bound.
    let unhurried = crate::Terms { delay_cost: 0.0, ..*problem.terms() };
    let apart = mix.least_cost(&unhurried, work, makespan) + running_floor(problem, speed, fastest);
    mix.least_cost(problem.terms(), work, makespan).max(apart)
}

/// A lower bound on the expected makespan, without start-up, of any fleet with this total and
/// highest speed.
pub fn makespan_floor(problem: &Problem, total_speed: f64, fastest: f64) -> f64 {
    tardiness_bound(problem.workload(), 0.0, total_speed, fastest)
}

fn tardiness_bound(workload: &Workload, slack: f64, total_speed: f64, fastest: f64) -> f64 {
    let tardiness = |split: &Split| {
        (split.longest_above / fastest - slack * split.chance).max(0.0)
            + (split.work_below / total_speed - slack * (1.0 - split.chance)).max(0.0)
    };
    let by_count = workload.expected_excess_by_count(slack * total_speed) / total_speed;
    let by_slot_time =
        workload.demand().map_or(0.0, |_| workload.expected_work() / total_speed - slack);
    workload.splits().iter().map(tardiness).fold(by_count.max(by_slot_time), f64::max)
}

/// The part of [`cost_floor`] beyond the price, for any fleet with this total and highest speed.
/// It is convex in the total speed, and falls with both.
///
/// The scenarios are divided by whether the longest job exceeds a threshold. The makespan is at
/// least p_max over the highest speed in one part and P over the total speed in the other, and
/// Jensen's inequality bounds the tardiness in each. The best threshold gives the lower bound, unless
/// dividing them by the number of jobs gives a higher one.
#[doc(hidden)]
pub fn running_floor(problem: &Problem, total_speed: f64, fastest: f64) -> f64 {
    let (terms, workload) = (problem.terms(), problem.workload());
    let (slack, periods) = (terms.slack(), terms.periods as f64);
    let renting = terms.rent_cost.is_some();
    let total_speed = if renting { terms.machine_limit() as f64 } else { total_speed };
    let each_period = tardiness_bound(workload, slack, total_speed, fastest);
    // Work that does not fit in a period is still there in the next, unless a rented machine took it.
    let overflow = if renting { 0.0 } else { workload.expected_work() / total_speed - slack };
    let piled_up = overflow * periods * (periods + 1.0) / 2.0;
    periods * terms.machine_rate * workload.expected_work()
        + terms.delay_cost * piled_up.max(periods * each_period)
}

fn least(catalog: &Catalog, value: fn(&Machine) -> f64) -> f64 {
    catalog.machines().iter().map(value).fold(f64::INFINITY, f64::min)
}
