//! A rough model of what a replication takes, in about nanoseconds.
//!
//! Budgets are spent against this model and never against a clock, so results repeat exactly.

use hsched_core::{Fleet, Problem, Rule};

use crate::Sampling;

/// What one unit of the exact solver's work takes.
pub(crate) const SOLVER_STEP: f64 = 7.0;

/// The expected jobs of one replication, over all its periods.
pub(crate) fn jobs(problem: &Problem) -> f64 {
    problem.workload().expected_jobs() * problem.terms().periods as f64
}

/// The exact solver's budget for one schedule.
pub(crate) fn search_work(problem: &Problem, sampling: &Sampling) -> u64 {
    let jobs = problem.workload().expected_jobs() as u64;
    sampling.search_work.unwrap_or(match jobs {
        _ if problem.workload().is_certain() && problem.terms().periods == 1 => {
            10_000_000 + 20 * jobs
        }
        // Proofs are within reach here; past that size more work barely narrows the bracket.
        ..=24 => 200_000,
        _ if problem.terms().periods > 1 => 1_000 + 8 * jobs,
        _ => 4_000 + 8 * jobs,
    })
}

/// Drawing the times of one replication.
pub(crate) fn draw(problem: &Problem) -> f64 {
    let workload = problem.workload();
    let per_job =
        if workload.law().is_some_and(|(law, _)| law.outcomes().is_some()) { 4.0 } else { 12.0 };
    problem.terms().periods as f64 * (30.0 + per_job * workload.expected_jobs())
}

/// Scheduling one replication, before the search has been measured.
pub(crate) fn schedule(problem: &Problem, fleet: &Fleet, rule: Rule, sampling: &Sampling) -> f64 {
    let jobs = problem.workload().expected_jobs() as usize;
    let proof = (0..jobs.min(100)).fold(200.0, |work, _| work * 1.35);
    let search = f64::min(proof, SOLVER_STEP * search_work(problem, sampling) as f64);
    without_search(problem, fleet, rule)
        + if rule == Rule::Optimal { schedules(problem) * search } else { 0.0 }
}

/// About how many schedules a replication takes, weighted by their size.
fn schedules(problem: &Problem) -> f64 {
    let terms = problem.terms();
    let rentals = if terms.rent_cost.is_some() { 2.0 } else { 1.0 };
    let carried = if terms.periods > 1 { 1.5 } else { 1.0 };
    terms.periods as f64 * carried * rentals
}

/// Scheduling one replication, apart from what the exact solver takes from its budget.
pub(crate) fn without_search(problem: &Problem, fleet: &Fleet, rule: Rule) -> f64 {
    let (terms, jobs) = (problem.terms(), problem.workload().expected_jobs());
    let (machines, uniform) = (fleet.size() as f64, problem.catalog().is_some());
    let plain = terms.periods == 1 && terms.rent_cost.is_none();
    let lpt = 300.0 + jobs * (45.0 + if uniform { machines.min(200.0) } else { 0.0 });
    let once = match rule {
        Rule::List if plain => 40.0 + jobs * if uniform { 14.0 } else { 4.0 },
        Rule::Static => 100.0 + 4.0 * jobs,
        Rule::List | Rule::Lpt => lpt,
        Rule::Multifit => 8.0 * lpt,
        _ => lpt + 1_000.0 + 20.0 * jobs,
    };
    schedules(problem) * (once + 2.0 * machines)
}

/// What `plan` may spend by default: well under a second for small problems, then linear in the jobs.
pub(crate) fn allowance(problem: &Problem) -> f64 {
    // The controls explain less of a cost with rent or several periods, so it needs more replications.
    let is_extended = problem.terms().periods > 1 || problem.terms().rent_cost.is_some();
    (if is_extended { 3e9 } else { 6e8 }) + 4e4 * jobs(problem).min(2e5)
}

/// The largest power of two of replications within `budget`, kept between two powers of two.
pub(crate) fn affordable(budget: f64, each: f64, fewest: u64, most: u64) -> u64 {
    1 << ((budget / each) as u64).clamp(fewest, most.max(fewest)).ilog2()
}
