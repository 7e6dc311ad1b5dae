//! The first-stage heuristics and the paper's inequalities, against brute force.

use hsched_core::schedule::{self, ListScheduler};
use hsched_core::{
    Catalog, Machine, Machines, Problem, Supply, Terms, Times, Workload, acquire, guarantee,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn drawn(law: &str, jobs: &str) -> Workload {
    Workload::drawn(law.parse().unwrap(), jobs.parse().unwrap())
}

fn extended(workload: Workload, cost: f64, due: f64, rent_cost: Option<f64>) -> Problem {
    let mut terms = Terms::default();
    (terms.due, terms.rent_cost) = (due, rent_cost);
    Problem::new(workload, Supply::Identical(cost), terms).unwrap()
}

#[test]
fn a_tie_goes_to_the_smaller_fleet() {
    // 2 + 6/2 = 3 + 6/3
    let problem = Problem::identical(drawn("const:1", "6"), 1.0).unwrap();
    assert_eq!(acquire::heuristic(&problem).unwrap().size(), 2);
}

#[test]
fn free_machines_need_a_cap() {
    let refused = acquire::heuristic(&Problem::identical(drawn("exp:1", "9"), 0.0).unwrap());
    assert!(refused.unwrap_err().to_string().contains("--max-machines"));
    let mut terms = Terms::default();
    terms.max_machines = Some(4);
    let capped = Problem::new(drawn("exp:1", "9"), Supply::Identical(0.0), terms).unwrap();
    assert_eq!(acquire::heuristic(&capped).unwrap().size(), 4);
}

#[test]
fn the_due_date_relaxation_of_one_exponential_job_has_its_closed_form() {
    let problem = extended(drawn("exp:5", "1"), 0.25, 2.0, None);
    let cost = acquire::relaxed_cost(&problem, &problem.fleet_of(3).unwrap());
    assert!((cost - (0.75 + 5.0 / 3.0 * (-1.2_f64).exp())).abs() < 1e-12);
    assert_eq!(acquire::approximation(&problem), None);
    assert!(
        acquire::approximation(&extended(drawn("lognormal:5,5", "9"), 1.0, 2.0, None)).is_some()
    );
}

#[test]
fn ties_in_list_scheduling_go_to_the_fastest_machine() {
    // After three jobs of 1 on speed 3 and one on speed 1, both are free at exactly 1.
    let machines = Machines::uniform(vec![1.0, 3.0]).unwrap();
    assert_eq!(
        schedule::list(Times::new(&[1.0; 5]).unwrap(), &machines).assignment(),
        [1, 0, 1, 1, 1]
    );
    // 0.2 + 0.4 on speed 2 ties with 0.3, although floats put it later.
    let machines = Machines::uniform(vec![1.0, 2.0]).unwrap();
    assert_eq!(
        schedule::list(Times::new(&[0.2, 0.3, 0.4, 9.0]).unwrap(), &machines).assignment(),
        [1, 0, 1, 1]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_heuristic_is_the_better_neighbour_of_the_square_root(jobs in 0..5000_u32, cost in 0.01..50.0_f64) {
        let total = 2.0 * f64::from(jobs);
        let root = (total / cost).sqrt();
        let (low, high) = (root.floor().max(1.0), root.ceil().max(1.0));
        let expected = if cost * low + total / low <= cost * high + total / high { low } else { high };
        let problem = Problem::identical(drawn("exp:2", &jobs.to_string()), cost).unwrap();
        prop_assert_eq!(acquire::heuristic(&problem).unwrap().size() as f64, expected);
    }

    #[test]
    fn due_date_and_rent_relaxations_match_a_sum_over_scenarios(
        cost in 0.05..2.0, due in prop_oneof![Just(0.0), 0.1..12.0], markup in proptest::option::of(1.05..4.0),
    ) {
        let rent = markup.map(|markup: f64| markup * cost);
        let problem = extended(drawn("discrete:0.5=0.75,7.3=0.25", "discrete:2=0.5,6=0.5"), cost, due, rent);
        let brute_force = |machines: usize| {
            let recourse = |total: f64| (0..if rent.is_some() { 60 } else { 1 })
                .map(|k| rent.unwrap_or(0.0) * k as f64 + (total / (machines + k) as f64 - due).max(0.0))
                .fold(f64::INFINITY, f64::min);
            let scenario = |jobs: i32, bits: u32| {
                let long = bits.count_ones() as i32;
                let total = 7.3 * f64::from(long) + 0.5 * f64::from(jobs - long);
                0.5 * 0.25_f64.powi(long) * 0.75_f64.powi(jobs - long) * recourse(total)
            };
            cost * machines as f64 + [2, 6].iter().flat_map(|&n| (0..1 << n).map(move |bits| (n, bits))).map(|(n, bits)| scenario(n, bits)).sum::<f64>()
        };
        let fleet = acquire::heuristic(&problem).unwrap();
        let best = (1..40).map(brute_force).fold(f64::INFINITY, f64::min);
        prop_assert!((brute_force(fleet.size()) - best).abs() < 1e-9);
        prop_assert!((acquire::relaxed_cost(&problem, &fleet) - best).abs() < 1e-9);
    }

    #[test]
    fn inequality_8_holds(times in vec(0.0..100.0, 0..60), speeds in vec(0.1..8.0, 1..9)) {
        let (times, machines) = (Times::new(&times).unwrap(), Machines::uniform(speeds).unwrap());
        let makespan = schedule::list(times, &machines).makespan();
        prop_assert!(makespan <= guarantee::list_makespan(&machines, times.total(), times.longest()) * (1.0 + 1e-9));
        let mut stream = ListScheduler::new(&machines);
        for &time in times.iter() {
            let announced = stream.next_machine().0;
            prop_assert_eq!(stream.run(time), announced);
        }
        prop_assert_eq!(stream.makespan(), makespan);
    }

    #[test]
    fn lemma_5_holds(offers in vec((0.1..5.0, 0.2..4.0), 1..10), total in 0.1..900.0) {
        let machines = offers.iter().map(|&(cost, speed)| Machine::new("m", cost, speed).unwrap());
        let catalog = Catalog::new(machines.collect()).unwrap();
        let problem = Problem::uniform(Workload::recorded([[total]], 0.0).unwrap(), catalog.clone()).unwrap();
        let value = |members: &[usize]| {
            members.iter().map(|&i| offers[i].0).sum::<f64>() + total / members.iter().map(|&i| offers[i].1).sum::<f64>()
        };
        let greedy = value(acquire::heuristic(&problem).unwrap().members());
        let order = catalog.by_ratio();
        prop_assert!((1..=order.len()).all(|length| greedy <= value(&order[..length]) + 1e-9));
        for bits in 1..1_usize << offers.len() {
            let subset: Vec<usize> = (0..offers.len()).filter(|i| bits >> i & 1 == 1).collect();
            prop_assert!(greedy <= value(&subset) + guarantee::greedy_loss(&catalog) + 1e-9);
        }
    }

    #[test]
    fn the_floor_is_below_the_mean_of_the_simple_bound(
        records in vec(vec(0.0..30.0, 2), 1..7), machines in 1..6_usize, due in 0.0..15.0,
    ) {
        let problem = extended(Workload::recorded(&records, 0.0).unwrap(), 1.0, due, None);
        let fleet = problem.fleet_of(machines).unwrap();
        let scenario = |bits: usize| {
            let times: Vec<f64> = records.iter().enumerate().map(|(job, times)| times[bits >> job & 1]).collect();
            let times = Times::new(&times).unwrap();
            (fleet.machines().makespan_floor(times.total(), times.longest()) - due).max(0.0)
        };
        let mean = (0..1 << records.len()).map(scenario).sum::<f64>() / f64::from(1 << records.len());
        prop_assert!(guarantee::cost_floor(&problem, &fleet) <= machines as f64 + mean + 1e-9);
    }
}

fn in_periods(jobs: u32, due: f64, rent_cost: Option<f64>, periods: usize) -> Problem {
    let mut terms = Terms::default();
    (terms.due, terms.rent_cost, terms.periods) = (due, rent_cost, periods);
    Problem::new(drawn("const:1", &jobs.to_string()), Supply::Identical(1.0), terms).unwrap()
}

/// Worked by hand at d = 0.75√n: √n machines cost 6.39√n, and 4√n/3 clear each period for 5.33√n.
#[test]
fn several_periods_buy_the_machines_that_clear_their_backlog() {
    let problem = in_periods(90_000, 225.0, Some(1.25), 4);
    let cost = |size| acquire::relaxed_cost(&problem, &problem.fleet_of(size).unwrap()) / 300.0;
    assert!((cost(300) - 6.39).abs() < 0.01 && (cost(400) - 5.33).abs() < 0.01);
    assert_eq!(acquire::heuristic(&problem).unwrap().size(), 400);
    assert_eq!(acquire::heuristic(&in_periods(90_000, 225.0, Some(1.25), 1)).unwrap().size(), 300);
}

#[test]
fn the_fleet_for_several_periods_is_the_best_for_a_fluid_that_is_run_period_by_period() {
    for (due, rent, periods) in [
        (20.0, None, 3),
        (50.0, None, 12),
        (10.0, Some(1.1), 6),
        (50.0, Some(1.25), 4),
        (70.0, Some(3.0), 9),
        (200.0, Some(1.25), 4),
    ] {
        let fluid = |owned: usize| {
            let (mut cost, mut work) = (0.0, 0.0);
            for _ in 0..periods {
                work += 10_000.0;
                let period = |rented: usize| {
                    let late = (work / (owned + rented) as f64 - due).max(0.0);
                    owned as f64 + rent.unwrap_or(0.0) * rented as f64 + late
                };
                let choices = 0..if rent.is_some() { 400 } else { 1 };
                let rented = choices.min_by(|&a, &b| period(a).total_cmp(&period(b))).unwrap();
                cost += period(rented);
                work = (work - due * (owned + rented) as f64).max(0.0);
            }
            cost
        };
        let best = (1..400).map(fluid).fold(f64::INFINITY, f64::min);
        let size = acquire::heuristic(&in_periods(10_000, due, rent, periods)).unwrap().size();
        assert!(fluid(size) <= 1.001 * best, "{size} machines at d = {due}");
    }
}
