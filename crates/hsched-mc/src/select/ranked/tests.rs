//! The bound against brute force.

use hsched_core::{Catalog, Fleet, Machine, Machines, Problem, Supply, Terms, Times, Workload};
use hsched_exact::{Budget, Solver};
use rand::RngExt;

use super::*;

#[test]
fn no_fleet_of_a_catalog_beats_the_bound_and_the_best_is_near_it() {
    let mut ratios = 0.0;
    for case in 0..360 {
        let mut rng = crate::stream(3, case);
        let mut draw = |low: f64, high: f64| low * (high / low).powf(rng.random());
        let times: Vec<f64> = (0..2 + case % 11).map(|_| draw(1.0, 60.0)).collect();
        let machine = |_| {
            let speed = draw(1.0, 5.0).round();
            Machine::new("", (speed * draw(0.5, 3.0)).ceil(), speed).unwrap()
        };
        let catalog = Catalog::new((0..6).map(machine).collect()).unwrap();
        let jobs = Workload::recorded(times.iter().map(|&time| [time]), 0.0).unwrap();
        let mut terms = Terms::default();
        terms.max_machines = (case % 3 == 1).then_some(1 + case as usize % 4);
        terms.due = if case % 5 < 2 { draw(2.0, 40.0) } else { 0.0 };
        terms.startup = if case % 7 < 2 { draw(1.0, 10.0) } else { 0.0 };
        let problem = Problem::new(jobs, Supply::Catalog(catalog), terms).unwrap();
        let fleet = |set: usize| problem.fleet_from((0..6).filter(|bit| set >> bit & 1 == 1)).ok();
        let fleets: Vec<Fleet> = (1..64).filter_map(fleet).collect();
        let cost = |fleet: &Fleet| {
            let times = Times::new(&times).unwrap();
            let best = Solver::new().solve(times, fleet.machines(), Budget::default());
            fleet.price() + problem.terms().delay(best.schedule.makespan())
        };
        let optimum = fleets.iter().map(cost).fold(f64::INFINITY, f64::min);
        let (start, sampling) = (&fleets[case as usize % fleets.len()], Sampling::default());
        let space =
            Space::new(&problem, hsched_exact::Scheduler::promises(&hsched_core::Rule::Optimal));
        let bound = RankedBound::new(&space, &space.counts(start), &sampling, 0.0);
        let lower_bound = bound.map_or(optimum, |bound| bound.lower_bound);
        assert!(
            lower_bound <= optimum * (1.0 + 1e-9),
            "case {case}: {lower_bound} above {optimum}"
        );
        ratios += lower_bound / optimum / 360.0;
    }
    assert!(ratios > 0.99, "{ratios}");
}

#[test]
fn the_longest_jobs_end_when_the_solver_says() {
    for case in 0..3_000 {
        let mut rng = crate::stream(4, case);
        let mut falling = |count: u64, most: u32| {
            let mut values: Vec<f64> =
                (0..count).map(|_| rng.random_range(1..most).into()).collect();
            values.sort_by(|a, b| b.total_cmp(a));
            values
        };
        let (times, speeds) = (falling(1 + case % 8, 40), falling(1 + case / 8 % 8, 5));
        let machines = Machines::uniform(speeds.clone()).unwrap();
        let solved = Solver::new().solve(Times::new(&times).unwrap(), &machines, Budget::default());
        let (times, speeds) = (unsplit::few(times), unsplit::few(speeds));
        let share = |level: f64| {
            unsplit::least_makespan(&times, &speeds, level * solved.lower_bound).0
                / solved.lower_bound
        };
        assert!(
            [0.0, 0.999].iter().all(|&level| (share(level) - 1.0).abs() < 1e-12),
            "case {case}"
        );
        assert_eq!(share(1.001), 0.0);
    }
}

#[test]
fn the_sampled_bound_is_below_the_enumerated_optimum() {
    let machine = |(cost, speed)| Machine::new("", cost, speed).unwrap();
    let offers = [(1.0, 1.0), (1.0, 1.0), (0.6, 0.5), (2.6, 2.0), (7.0, 4.0), (7.0, 4.0)];
    let laws = ["discrete:1=0.8,30=0.2", "discrete:4=0.999,400=0.001", "int:3,6"];
    let cases = [(0.0, None), (9.0, None), (0.0, Some(2))];
    for (law, (due, cap)) in laws.into_iter().flat_map(|law| cases.map(|terms| (law, terms))) {
        let catalog = Catalog::new(offers.map(machine).into()).unwrap();
        let jobs = Workload::drawn(law.parse().unwrap(), "6".parse().unwrap());
        let mut terms = Terms::default();
        (terms.due, terms.max_machines) = (due, cap);
        let problem = Problem::new(jobs, Supply::Catalog(catalog), terms).unwrap();
        let optimum = crate::compare(&problem, &Sampling::default(), &()).unwrap().optimum;
        let lower_bound = |seed| {
            let sampling = Sampling { seed, ..Sampling::default() };
            let space = Space::new(
                &problem,
                hsched_exact::Scheduler::promises(&hsched_core::Rule::Optimal),
            );
            let bound = RankedBound::new(&space, &space.counts(&optimum.acquired), &sampling, 1e5);
            bound.unwrap().lower_bound / optimum.cost.mean
        };
        let ratios: Vec<f64> = (0..20).map(lower_bound).collect();
        assert!(
            ratios.iter().filter(|&&ratio| ratio > 1.0).count() <= 2,
            "{law}, {due}: {ratios:?}"
        );
        assert!(ratios.iter().sum::<f64>() > 0.88 * 20.0, "{law}, {due}: {ratios:?}");
    }
}
