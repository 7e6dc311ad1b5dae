//! The library against closed forms, exact values and plain simulations.

mod brute_force;
mod budget;
mod claims;
mod coverage;
mod every_fleet;
mod extensions;
mod own_rule;
mod planning;
mod price_lists;
mod published_bounds;

use hsched_core::{Catalog, Fleet, Machine, Problem, Rule, Supply, Terms, Workload};
use hsched_mc::{Choice, Effort, Estimate, Sampling, estimate};

fn drawn(law: &str, jobs: &str) -> Workload {
    Workload::drawn(law.parse().unwrap(), jobs.parse().unwrap())
}

fn identical(law: &str, jobs: &str, cost: f64, set: impl FnOnce(&mut Terms)) -> Problem {
    let mut terms = Terms::default();
    set(&mut terms);
    Problem::new(drawn(law, jobs), Supply::Identical(cost), terms).unwrap()
}

fn catalog(offers: &[(f64, f64)]) -> Catalog {
    let machine = |(index, &(cost, speed))| Machine::new(format!("m{index}"), cost, speed).unwrap();
    Catalog::new(offers.iter().enumerate().map(machine).collect()).unwrap()
}

fn sampled(problem: &Problem, fleet: &Fleet, rule: Rule, seed: u64, replications: u64) -> Choice {
    let sampling = Sampling::new(seed, Effort::Replications(replications));
    estimate(problem, fleet, rule, None, &sampling, &()).unwrap().choice
}

#[track_caller]
fn assert_near(estimate: Estimate, exact: f64) {
    assert!(
        (estimate.mean - exact).abs() <= 4.0 * estimate.std_error + 1e-9,
        "{estimate:?} misses {exact}"
    );
}
