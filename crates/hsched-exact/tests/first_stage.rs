//! M^LB, M* and the floors over every fleet, against brute force over all subsets.

use hsched_core::{
    Catalog, Fleet, Machine, Problem, Rule, Supply, Terms, Workload, acquire, guarantee,
};
use hsched_exact::{Enumeration, fleets};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn catalog_problem(
    workload: Workload,
    offers: &[(f64, f64)],
    due: f64,
    cap: Option<usize>,
) -> Problem {
    let machines = offers.iter().map(|&(cost, speed)| Machine::new("m", cost, speed).unwrap());
    let mut terms = Terms::default();
    (terms.due, terms.max_machines) = (due, cap);
    Problem::new(workload, Supply::Catalog(Catalog::new(machines.collect()).unwrap()), terms)
        .unwrap()
}

fn every_fleet(problem: &Problem) -> impl Iterator<Item = Fleet> {
    let size = problem.catalog().unwrap().machines().len();
    (1..1_usize << size)
        .filter_map(move |bits| problem.fleet_from((0..size).filter(|i| bits >> i & 1 == 1)).ok())
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// Costs and speeds on a coarse grid, so that equal machines and ties are common.
fn offers(most: usize) -> impl Strategy<Value = Vec<(f64, f64)>> {
    vec(
        (0..12_u8, 1..7_u8)
            .prop_map(|(cost, speed)| (f64::from(cost) * 0.3, f64::from(speed) * 0.5)),
        1..most,
    )
}

#[test]
fn the_cost_is_not_unimodal_in_the_number_of_machines() {
    let problem = Problem::identical(
        Workload::drawn("const:1".parse().unwrap(), "100".parse().unwrap()),
        0.7,
    )
    .unwrap();
    let enumeration = Enumeration::new(&problem).unwrap();
    let cost = |machines| {
        enumeration.expected(&problem.fleet_of(machines).unwrap(), Rule::Optimal).unwrap().cost
    };
    assert!(
        (cost(12) - 17.4).abs() < 1e-9 && (cost(13) - 17.1).abs() < 1e-9 && cost(14) > cost(13)
    );
    let (fleet, expected) = &enumeration.ranked_fleets().unwrap()[0];
    assert_eq!((fleet.size(), expected.cost), (10, 17.0));
}

#[test]
fn foresight_buys_for_each_scenario() {
    // Two jobs of 1 or 5 at c = 2: a second machine pays only for two long jobs.
    let workload = Workload::drawn("discrete:1=0.5,5=0.5".parse().unwrap(), "2".parse().unwrap());
    let problem = Problem::identical(workload, 2.0).unwrap();
    let (low, value) =
        Enumeration::new(&problem).unwrap().with_foresight(&problem.fleet_of(2).unwrap()).unwrap();
    assert!(low == value && (value - (4.0 + 8.0 + 8.0 + 9.0) / 4.0).abs() < 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn lemma_4_decides_partition(numbers in vec(1..60_u32, 2..14)) {
        let total: u32 = numbers.iter().sum();
        let half = f64::from(total) / 2.0;
        let sums = numbers.iter().fold(vec![0], |sums, number| sums.iter().flat_map(|&sum| [sum, sum + number]).collect());
        let offers: Vec<_> = numbers.iter().map(|&number| (f64::from(number), f64::from(number))).collect();
        let problem = catalog_problem(Workload::recorded([[half * half]], 0.0).unwrap(), &offers, 0.0, None);
        let value = acquire::relaxed_cost(&problem, &fleets::relaxed_optimum(&problem).unwrap());
        prop_assert_eq!(value <= 2.0 * half + 1e-9, sums.iter().any(|sum| 2 * sum == total));
    }

    #[test]
    fn the_relaxed_optimum_is_the_best_subset(
        offers in offers(12), mean in 0.01..80.0, due in prop_oneof![Just(0.0), 0.0..9.0], cap in proptest::option::of(1..7_usize),
    ) {
        let workload = Workload::drawn(format!("exp:{mean}").parse().unwrap(), "4".parse().unwrap());
        let problem = catalog_problem(workload, &offers, due, cap);
        let best = least(every_fleet(&problem).map(|fleet| acquire::relaxed_cost(&problem, &fleet)));
        let found = acquire::relaxed_cost(&problem, &fleets::relaxed_optimum(&problem).unwrap());
        prop_assert!((found - best).abs() <= 1e-9 * best.max(1.0), "{} is not {}", found, best);
    }

    #[test]
    fn pruning_keeps_the_optimum(
        offers in offers(7), long in 2..30_u8, due in prop_oneof![Just(0.0), 0.0..9.0], cap in proptest::option::of(1..4_usize),
    ) {
        let workload = Workload::drawn(format!("discrete:1=0.7,{long}=0.3").parse().unwrap(), "5".parse().unwrap());
        let problem = catalog_problem(workload, &offers, due, cap);
        let enumeration = Enumeration::new(&problem).unwrap();
        let mut best = f64::INFINITY;
        for fleet in every_fleet(&problem) {
            let cost = enumeration.expected(&fleet, Rule::Optimal).unwrap().cost;
            prop_assert!(guarantee::cost_floor(&problem, &fleet) <= cost + 1e-9);
            best = best.min(cost);
        }
        prop_assert!((enumeration.ranked_fleets().unwrap()[0].1.cost - best).abs() < 1e-9);
        prop_assert!(fleets::optimum_floor(&problem) <= best + 1e-9);
    }

    #[test]
    fn list_states_agree_with_every_sequence(offers in offers(5), jobs in 0..6_usize) {
        let drawn = Workload::drawn("discrete:0=1/3,2=1/3,3=1/3".parse().unwrap(), jobs.to_string().parse().unwrap());
        let costs = [drawn, Workload::recorded(vec![[0.0, 2.0, 3.0]; jobs], 0.0).unwrap()].map(|workload| {
            let problem = catalog_problem(workload, &offers, 0.0, None);
            let fleet = problem.fleet_from(0..offers.len()).unwrap();
            Enumeration::new(&problem).unwrap().expected(&fleet, Rule::List).unwrap().cost
        });
        prop_assert!((costs[0] - costs[1]).abs() < 1e-9);
    }
}
