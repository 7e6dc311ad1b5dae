//! The paper's heuristic, and the wrong ones that serve as decoys.

use hsched_core::{Fleet, Problem, Result, Rule, Terms, acquire};
use hsched_exact::Policy;

#[derive(Clone, Copy)]
pub struct Heuristic {
    pub name: &'static str,
    pub first_stage: fn(&Problem) -> Result<Fleet>,
    /// The machines, of those paid for, that list scheduling uses.
    machines_used: fn(&Problem, &Fleet) -> Result<Fleet>,
}

impl Heuristic {
    pub const PAPER: Self = Self::buying("the relaxation's fleet", acquire::heuristic);
    pub const A_FIFTH_MORE: Self = Self::buying("1.2 × m^LB", |problem| scaled(problem, 1.2));
    pub const HALF_MORE: Self = Self::buying("1.5 × the machines", |problem| scaled(problem, 1.5));
    pub const BY_COST_ALONE: Self = Self::buying("a greedy order by cost alone", by_cost_alone);
    pub const TEN_MACHINES: Self = Self::buying("ten machines", |problem| best_buys(problem, 10));
    pub const A_TENTH_OF_THE_CATALOG: Self = Self::buying("a tenth of the catalog", |problem| {
        best_buys(problem, problem.catalog().map_or(1, |all| all.machines().len().div_ceil(10)))
    });
    pub const IGNORING_THE_DUE_DATE: Self =
        Self::buying("ignoring the due date", |problem| as_if(problem, |terms| terms.due = 0.0));
    pub const IGNORING_RENT: Self =
        Self::buying("ignoring the rent", |problem| as_if(problem, |terms| terms.rent_cost = None));
    pub const ONE_PERIOD: Self =
        Self::buying("one period's fleet", |problem| as_if(problem, |terms| terms.periods = 1));
    pub const A_SIXTH_IDLE: Self = Self {
        name: "a sixth of the machines idle",
        machines_used: |problem, fleet| problem.fleet_of(fleet.size() - fleet.size() / 6),
        ..Self::PAPER
    };

    const fn buying(name: &'static str, first_stage: fn(&Problem) -> Result<Fleet>) -> Self {
        Self { name, first_stage, machines_used: |_, fleet| Ok(fleet.clone()) }
    }

    /// The fleet, its second stage, and what the machines that it leaves unused add to its cost.
    pub fn on(&self, problem: &Problem) -> Result<(Fleet, Policy, f64)> {
        let fleet = (self.first_stage)(problem)?;
        let used = (self.machines_used)(problem, &fleet)?;
        let unused_price = problem.terms().periods as f64 * (fleet.price() - used.price());
        Ok((fleet, Policy::new(problem, used, Rule::List)?, unused_price))
    }
}

fn best_buys(problem: &Problem, size: usize) -> Result<Fleet> {
    match problem.catalog() {
        Some(catalog) => problem.fleet_from(catalog.by_ratio().into_iter().take(size)),
        None => problem.fleet_of(size),
    }
}

fn scaled(problem: &Problem, factor: f64) -> Result<Fleet> {
    best_buys(problem, (factor * acquire::heuristic(problem)?.size() as f64).round() as usize)
}

/// The paper's first stage for other terms than the real ones.
fn as_if(problem: &Problem, change: fn(&mut Terms)) -> Result<Fleet> {
    let mut terms = *problem.terms();
    change(&mut terms);
    acquire::heuristic(&Problem::new(problem.workload().clone(), problem.supply().clone(), terms)?)
}

/// The best prefix of a catalog that is sorted without regard to speed.
fn by_cost_alone(problem: &Problem) -> Result<Fleet> {
    let machines = problem.catalog().map_or(&[][..], |catalog| catalog.machines());
    let mut order: Vec<usize> = (0..machines.len()).collect();
    order.sort_by(|&a, &b| machines[a].cost().total_cmp(&machines[b].cost()));
    let (mut price, mut speed, mut best) = (0.0, 0.0, (f64::INFINITY, 0));
    for (place, &index) in order.iter().enumerate() {
        (price, speed) = (price + machines[index].cost(), speed + machines[index].speed());
        let cost = price + acquire::relaxed_delay(problem, speed);
        if cost < best.0 {
            best = (cost, place + 1);
        }
    }
    problem.fleet_from(order.into_iter().take(best.1))
}
