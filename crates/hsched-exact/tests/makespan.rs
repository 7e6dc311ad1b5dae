//! The optimal makespan against brute force, reference answers and planted optima.

mod common;

use std::time::Duration;

use common::{brute_force, random_case};
use hsched_core::{Machines, Times, schedule};
use hsched_exact::{Budget, Solution, Solver, TOLERANCE, check};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Solves, and checks what holds for every answer.
fn solve(times: &[f64], machines: &Machines, budget: Budget) -> Solution {
    let times = Times::new(times).unwrap();
    let solution = Solver::new().solve(times, machines, budget);
    assert_consistent(times, machines, &solution);
    solution
}

fn assert_consistent(times: Times, machines: &Machines, solution: &Solution) {
    let makespan = solution.schedule.makespan();
    check(times, machines, solution.schedule.assignment(), makespan).unwrap();
    assert!(solution.lower_bound <= makespan);
    assert!(!solution.optimal || solution.lower_bound == makespan);
    assert!(makespan <= schedule::lpt(times, machines).makespan() * (1.0 + 1e-12));
}

fn assert_proves(solution: &Solution, optimum: f64) {
    let makespan = solution.schedule.makespan();
    assert!(solution.optimal, "{solution:?}");
    assert!((makespan - optimum).abs() <= TOLERANCE * optimum, "{makespan} is not {optimum}");
}

#[test]
fn every_budget_brackets_brute_force_and_a_full_one_proves_it() {
    for seed in 0..4_000 {
        let (times, machines) = random_case(seed, 10);
        let optimum = brute_force(&times, &machines);
        assert_proves(&solve(&times, &machines, Budget::default()), optimum);
        for work in [0, 300, 1_000] {
            let solution = solve(&times, &machines, Budget::work(work));
            if solution.optimal {
                assert_proves(&solution, optimum);
            } else {
                assert!(solution.lower_bound <= optimum * (1.0 + 1e-14), "seed {seed}");
            }
        }
    }
}

#[test]
fn the_uniform_reference_is_reproduced() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("data/uniform.json")).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let list = |key: &str| serde_json::from_value::<Vec<f64>>(case[key].clone()).unwrap();
        let machines = Machines::uniform(list("speeds")).unwrap();
        assert_proves(
            &solve(&list("times"), &machines, Budget::default()),
            case["makespan"].as_f64().unwrap(),
        );
    }
}

#[test]
fn whole_numbers_get_no_tolerance() {
    // LPT is within 1e-9 of the optimum here, but one unit above it.
    for base in [1e12, 9e15] {
        let times = [base, base, 3.0, 3.0, 2.0, 2.0, 2.0];
        let solution = solve(&times, &Machines::identical(2).unwrap(), Budget::default());
        assert!(solution.optimal);
        assert_eq!(solution.schedule.makespan(), base + 6.0);
    }
}

/// Cuts each machine's share of the work into jobs, so that the optimum is `makespan`.
fn planted(rng: &mut Pcg64, speeds: &[f64], each: usize, makespan: f64, whole: bool) -> Vec<f64> {
    let mut times = Vec::new();
    for speed in speeds {
        let work = makespan * speed;
        let cut = |_| rng.random_range(0.0..work);
        let mut cuts: Vec<f64> =
            (1..each).map(cut).map(|at| if whole { at.floor() } else { at }).collect();
        cuts.extend([0.0, work]);
        cuts.sort_by(f64::total_cmp);
        times.extend(cuts.windows(2).map(|pair| pair[1] - pair[0]));
    }
    times.shuffle(rng);
    times
}

#[test]
fn planted_optima_are_found_and_no_bound_passes_them() {
    let mut rng = Pcg64::seed_from_u64(1);
    let sizes = [(6, 4, false), (12, 3, false), (5, 200, false), (20, 3, true), (60, 4, true)];
    for (count, each, whole) in sizes {
        for kinds in [1, 1, 2, 3] {
            let speeds: Vec<f64> = (0..count).map(|i| [1.0, 1.5, 0.7][i % kinds]).collect();
            let times = planted(&mut rng, &speeds, each, 1_000.0, whole);
            let machines = Machines::uniform(speeds).unwrap();
            assert_proves(&solve(&times, &machines, Budget::default()), 1_000.0);
        }
    }
}

#[test]
fn an_answer_depends_on_no_earlier_call() {
    let mut solver = Solver::new();
    for seed in 0..300 {
        let (times, machines) = random_case(seed, 60);
        let budget = Budget::work(100_000);
        let again = solver.solve(Times::new(&times).unwrap(), &machines, budget);
        assert_eq!(again, solve(&times, &machines, budget));
    }
}

#[test]
fn a_problem_out_of_reach_ends_with_an_open_bracket() {
    let mut rng = Pcg64::seed_from_u64(2);
    let times: Vec<f64> = (0..300).map(|_| rng.random_range(1.0..2.0)).collect();
    for budget in [Budget::work(1_000_000), Budget::time(Duration::from_millis(20))] {
        let solution = solve(&times, &Machines::identical(60).unwrap(), budget);
        assert!(!solution.optimal && solution.lower_bound < solution.schedule.makespan());
    }
}

#[test]
fn degenerate_problems_need_no_budget() {
    let cases: [(&[f64], usize, f64); 6] = [
        (&[], 3, 0.0),
        (&[0.0, -0.0], 2, 0.0),
        (&[0.1, 7.0, 0.0], 1_000, 7.0),
        (&[1.5, 2.5, 1.0 / 3.0], 1, 4.0 + 1.0 / 3.0),
        (&[5e-324], 2, 5e-324),
        (&[1e30, 1e-300], 2, 1e30),
    ];
    for (times, count, optimum) in cases {
        assert_proves(
            &solve(times, &Machines::identical(count).unwrap(), Budget::work(0)),
            optimum,
        );
    }
}

#[cfg(feature = "milp")]
mod milp {
    use hsched_exact::solve_milp;

    use super::*;

    #[test]
    fn it_agrees_with_brute_force() {
        for seed in 0..600 {
            let (times, machines) = random_case(seed, 8);
            let times = Times::new(&times).unwrap();
            let solution = solve_milp(times, &machines, Budget::time(Duration::MAX)).unwrap();
            assert_consistent(times, &machines, &solution);
            let optimum = brute_force(&times, &machines);
            if solution.optimal {
                assert_proves(&solution, optimum);
            }
            assert!(solution.lower_bound <= optimum * (1.0 + TOLERANCE), "seed {seed}");
            assert!(
                solution.lower_bound >= solution.schedule.makespan() * (1.0 - 1e-5),
                "seed {seed}"
            );
        }
    }

    #[test]
    fn it_stops_at_its_limit_and_refuses_what_is_too_large() {
        let mut rng = Pcg64::seed_from_u64(3);
        let times: Vec<f64> = (0..1_000).map(|_| rng.random_range(1.0..2.0)).collect();
        let (times, machines) = (Times::new(&times).unwrap(), Machines::identical(20).unwrap());
        for budget in [Budget::work(0), Budget::time(Duration::from_millis(200))] {
            let solution = solve_milp(times, &machines, budget).unwrap();
            assert_consistent(times, &machines, &solution);
            assert!(!solution.optimal);
        }
        let refusal = solve_milp(times, &Machines::identical(21).unwrap(), Budget::default());
        assert!(refusal.unwrap_err().to_string().contains("use branch and bound"));
    }
}
