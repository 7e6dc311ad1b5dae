//! The bounds on random regions, against each of their fleets on every scenario.

use hsched_core::{
    Billing, MachineType, Needs, PaidWhile, PriceList, Problem, Rule, Supply, Terms, Times,
    Workload,
};
use hsched_exact::{Budget, Policy, Scheduler};
use rand::{Rng, RngExt};

use super::*;
use crate::select::Deadline;
use crate::select::region::Region;
use crate::stream::Origin;

const JOBS: usize = 7;

fn pick<T: Copy>(rng: &mut impl Rng, options: &[T]) -> T {
    options[rng.random_range(0..options.len())]
}

fn random_problem(rng: &mut impl Rng, [short, long]: [f64; 2]) -> Problem {
    let of_type = |_| {
        let mut kind = MachineType::new("", 0.0);
        (kind.slots, kind.speed) = (pick(rng, &[1, 1, 2, 3]), pick(rng, &[1.0, 1.0, 1.5, 3.0]));
        (kind.rate, kind.count) =
            (kind.capacity() * rng.random_range(0.3..1.5), Some(rng.random_range(1..4)));
        kind
    };
    let types = (0..3).map(of_type).collect();
    let mut billing = Billing::default();
    billing.paid_while = pick(rng, &[PaidWhile::Busy, PaidWhile::Busy, PaidWhile::Held]);
    (billing.step, billing.minimum) = (pick(rng, &[0.0, 6.0, 25.0]), pick(rng, &[0.0, 0.0, 15.0]));
    let mut terms = Terms::default();
    (terms.startup, terms.due) = (pick(rng, &[0.0, 2.0, 9.0]), pick(rng, &[0.0, 0.0, 30.0]));
    (terms.delay_cost, terms.max_machines) = (pick(rng, &[0.3, 3.0]), pick(rng, &[None, Some(3)]));
    let law = format!("discrete:{short}=0.5,{long}=0.5").parse().unwrap();
    let workload = Workload::drawn(law, JOBS.to_string().parse().unwrap());
    Problem::new(workload, Supply::Prices(PriceList::new(types, billing).unwrap()), terms).unwrap()
}

fn scenario(times: Vec<f64>) -> Scenario {
    let mut sorted = times.clone();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let origin = Origin { weight: 1.0, is_plain: true, jobs: JOBS, pace: 1.0, row: 0 };
    let summary = crate::Sample {
        total_work: times.iter().sum(),
        longest: sorted[0],
        origin,
        ..Default::default()
    };
    Scenario { needed: [summary.total_work, 0.0, 0.0], summary, queued: times, sorted }
}

/// Checks the region and all below it. Returns its fleets, each with its value and its mean makespan.
fn check(
    bounds: &Bounds,
    region: &Region,
    rule: Rule,
    scenarios: &[Scenario],
) -> Vec<(Counts, f64, f64)> {
    let (space, mean) =
        (bounds.space, |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64);
    let Some(extent) = region.extent(space) else { return Vec::new() };
    let Some(lower_bound) = bounds.lower_bound(&extent) else { return Vec::new() };
    let fleets = match extent.only_fleet() {
        Some(counts) if !space.has(&counts) => Vec::new(),
        Some(counts) => {
            let policy = Policy::new(space.problem, space.fleet(&counts).unwrap(), rule).unwrap();
            let (mut stage, terms) =
                (SecondStage::new(space.problem, Budget::work(100_000)), space.problem.terms());
            let run = |scenario: &Scenario| {
                stage.reveal(Times::new(&scenario.queued).unwrap());
                let outcome = stage.outcome(&policy);
                let waiting = bounds
                    .goal
                    .deadline()
                    .map_or(0.0, |_| terms.delay(outcome.makespan - terms.startup));
                (outcome.cost - waiting, outcome.makespan)
            };
            let (values, makespans): (Vec<f64>, Vec<f64>) = scenarios.iter().map(run).unzip();
            vec![(counts, mean(&values), mean(&makespans))]
        }
        None => {
            let (_, halves) = extent.halves(region, &lower_bound, bounds.looseness(&extent));
            halves.iter().flat_map(|half| check(bounds, half, rule, scenarios)).collect()
        }
    };
    let sampled = bounds.sampled(&extent, scenarios);
    let claims = sampled.iter().map(|one| (mean(&one.values), mean(&one.makespans)));
    for (bound, soonest) in claims.chain([(lower_bound.bound, 0.0)]) {
        for (counts, value, makespan) in &fleets {
            let holds = bound <= value * (1.0 + 1e-9) && soonest <= makespan * (1.0 + 1e-9);
            assert!(
                holds,
                "{rule}: {bound} by {soonest}, but {counts:?} has {value} by {makespan} in {region:?}"
            );
        }
    }
    fleets
}

#[test]
fn every_fleet_is_in_one_region_and_no_region_has_a_bound_above_it() {
    for case in 0..150 {
        let rng = &mut crate::stream(5, case);
        let lengths = [pick(rng, &[2.0, 7.0]), pick(rng, &[9.0, 31.0])];
        let problem = random_problem(rng, lengths);
        let times = |bits: usize| (0..JOBS).map(|job| lengths[bits >> job & 1]).collect();
        let scenarios: Vec<Scenario> = (0..1 << JOBS).map(times).map(scenario).collect();
        let rule = pick(
            rng,
            &[Rule::List, Rule::List, Rule::Static, Rule::Static, Rule::Lpt, Rule::Optimal],
        );
        let goal = pick(rng, &[Goal::Cost, Goal::Bill(Deadline::new(50.0, 0.9).unwrap())]);
        let space = Space::new(&problem, Rule::List.promises());
        let bounds = Bounds::new(&space, goal, (case % 4 > 0).then_some(rule.promises()));
        let found = check(&bounds, &Region::default(), rule, &scenarios);

        let counts = |index: usize| {
            Counts::new((0..space.kinds.len()).map(|kind| (kind, index >> (2 * kind) & 3)))
        };
        let all = (1..1 << (2 * space.kinds.len())).map(counts).filter(|counts| space.has(counts));
        for counts in all {
            assert_eq!(
                found.iter().filter(|one| one.0 == counts).count(),
                1,
                "case {case}: {counts:?}"
            );
        }
    }
}

#[test]
fn no_region_has_a_bound_above_a_fleet_that_holds_jobs_with_needs() {
    let (mut fleets, mut tight) = (0, 0);
    for case in 0..200 {
        let rng = &mut crate::stream(7, case);
        let problem = random_problem(rng, [1.0, 2.0]);
        let mut types = problem.prices().unwrap().types().to_vec();
        for kind in &mut types {
            (kind.slots, kind.memory) =
                (pick(rng, &[2, 4, 16]), Some(pick(rng, &[8.0, 16.0, 64.0])));
            kind.gpus = Some(pick(rng, &[0, 1]));
        }
        let job = |_| {
            let (nodes, gpus) = (pick(rng, &[1, 1, 2]), usize::from(rng.random_bool(0.05)));
            Needs::new(nodes * pick(rng, &[1, 2, 4]), pick(rng, &[1.0, 7.0, 14.0]), gpus, nodes)
                .unwrap()
        };
        let needs: Vec<Needs> = (0..JOBS).map(job).collect();
        let rows = (0..4).map(|_| Vec::from_iter((0..JOBS).map(|_| rng.random_range(1.0..30.0))));
        let workload = Workload::scenarios(rows, None).unwrap().with_needs(&needs).unwrap();
        let list = PriceList::new(types, problem.billing()).unwrap();
        let problem = Problem::new(workload, Supply::Prices(list), *problem.terms()).unwrap();

        let rule = pick(rng, &[Rule::List, Rule::Lept, Rule::Lpt]);
        let goal = pick(rng, &[Goal::Cost, Goal::Bill(Deadline::new(50.0, 0.9).unwrap())]);
        let space = Space::new(&problem, rule.promises());
        let bounds = Bounds::new(&space, goal, (case % 4 > 0).then_some(rule.promises()));
        let sampling = crate::Sampling { sums_rows: true, ..Default::default() };
        let mut scenarios = Scenarios::new(&problem, sampling, rule.promises());
        scenarios.draw(4);
        let found = check(&bounds, &Region::default(), rule, scenarios.first(4));
        for index in 1..64_usize {
            let counts = Counts::new((0..3).map(|kind| (kind, index >> (2 * kind) & 3)));
            let is_found = found.iter().any(|one| one.0 == counts);
            assert_eq!(is_found, space.has(&counts), "case {case}: {counts:?}");
        }
        // On a single machine, the pooled queue is the real one.
        for (counts, _, makespan) in found.iter().filter(|one| one.0.size() == 1 && case % 4 > 0) {
            let sampled = bounds.sampled(&Extent::of_fleet(&space, counts), scenarios.first(4));
            assert!((sampled[0].makespans.iter().sum::<f64>() / 4.0 / makespan - 1.0).abs() < 1e-8);
            tight += 1;
        }
        fleets += found.len();
    }
    assert!(fleets > 1_500 && tight > 50, "{fleets}, {tight}");
}

/// With times that never tie, a machine's own end is bounded too. That holds in the mean only.
#[test]
fn the_bill_of_a_queue_is_bounded_closely_from_below() {
    let mut closest = 0.0;
    for case in 0..12 {
        let rng = &mut crate::stream(6, case);
        let workload = Workload::drawn("exp:10".parse().unwrap(), "30".parse().unwrap());
        let problem = random_problem(rng, [1.0, 2.0]).with_workload(workload);
        let space = Space::new(&problem, Rule::List.promises());
        let counts = Counts::new(space.kinds.iter().map(|_| 1).enumerate());
        let policy = Policy::new(&problem, space.fleet(&counts).unwrap(), Rule::List).unwrap();
        let sampling = crate::Sampling::default().plain();
        let mut scenarios = Scenarios::new(&problem, sampling, Rule::List.promises());
        scenarios.draw(4000);
        let bounds = Bounds::new(&space, Goal::Cost, Some(Rule::List.promises()));
        let sampled = bounds.sampled(&Extent::of_fleet(&space, &counts), scenarios.first(4000));
        let bound = sampled.iter().map(|one| one.values.iter().sum()).fold(0.0, f64::max);
        let cost: f64 = crate::samples(&problem, &[policy], 4000, &sampling, &())[0]
            .iter()
            .map(|one| one.cost)
            .sum();
        assert!((0.9..=1.002).contains(&(bound / cost)), "case {case}: {}", bound / cost);
        closest += bound / cost / 12.0;
    }
    assert!(closest > 0.97, "{closest}");
}
