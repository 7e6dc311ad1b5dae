//! LPT, MULTIFIT, local search and the lower bound, against definitions and brute force.

use hsched_core::schedule::{improve, list, lower_bound, lpt, lpt_resuming, multifit};
use hsched_core::{Machines, Times};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn whole_numbers(rng: &mut Pcg64, count: usize, low: u32, high: u32) -> Vec<f64> {
    (0..count).map(|_| f64::from(rng.random_range(low..=high))).collect()
}

fn brute_force(times: &[f64], machines: &Machines, loads: &mut [f64]) -> f64 {
    let Some((time, rest)) = times.split_first() else {
        return (0..loads.len()).map(|i| loads[i] / machines.speed(i)).fold(0.0, f64::max);
    };
    let place = |machine: usize| {
        loads[machine] += time;
        let makespan = brute_force(rest, machines, loads);
        loads[machine] -= time;
        makespan
    };
    (0..machines.count()).map(place).fold(f64::INFINITY, f64::min)
}

#[test]
fn lpt_follows_its_definition_through_ties() {
    let mut rng = Pcg64::seed_from_u64(1);
    for case in 0..2_000 {
        let (jobs, count) = (rng.random_range(0..120), rng.random_range(1..40));
        let times = whole_numbers(&mut rng, jobs, 0, [5, 1_000][case % 2]);
        let speeds = whole_numbers(&mut rng, count, 1, [1, 3, 100][case % 3]);
        let work_left = whole_numbers(&mut rng, case % 5 * count / 4, 0, 20);
        let mut work = work_left.clone();
        work.resize(count, 0.0);
        let mut order: Vec<usize> = (0..jobs).collect();
        order.sort_by(|&a, &b| times[b].total_cmp(&times[a]));
        let mut expected = vec![0; jobs];
        for job in order {
            let key = |i: usize| ((work[i] + times[job]) / speeds[i], -speeds[i]);
            let best = (0..count).min_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap()).unwrap();
            expected[job] = best;
            work[best] += times[job];
        }
        let machines = Machines::uniform(speeds).unwrap();
        let schedule = lpt_resuming(Times::new(&times).unwrap(), &machines, &work_left);
        assert_eq!(schedule.assignment(), expected, "case {case}");
    }
}

#[test]
fn the_bound_and_the_guarantees_hold_against_brute_force() {
    let mut rng = Pcg64::seed_from_u64(2);
    for case in 0..3_000 {
        let (jobs, count) = (rng.random_range(0..9), rng.random_range(1..5));
        let times = whole_numbers(&mut rng, jobs, [0, 10, 18][case % 3], 20);
        let times = Times::new(&times).unwrap();
        let machines = whole_numbers(&mut rng, count, 1, [1, 4][case % 2]);
        let machines = Machines::uniform(machines).unwrap();
        let optimum = brute_force(&times, &machines, &mut vec![0.0; count]);
        let (by_lpt, by_multifit) = (lpt(times, &machines), multifit(times, &machines));
        assert!(lower_bound(times, &machines) <= optimum * (1.0 + 1e-15), "case {case}");
        assert!(by_multifit.makespan() <= by_lpt.makespan());
        assert!(by_lpt.makespan() <= 2.0 * optimum);
        if machines.speeds().is_none() {
            let graham = 4.0 / 3.0 - 1.0 / (3.0 * count as f64);
            assert!(by_lpt.makespan() <= graham * optimum + 1e-9);
            assert!(by_multifit.makespan() <= (13.0 / 11.0 + 1e-3) * optimum);
        }
    }
}

#[test]
fn local_search_ends_where_no_move_or_swap_helps() {
    let mut rng = Pcg64::seed_from_u64(3);
    for case in 0..1_000 {
        let (jobs, count) = (rng.random_range(1..25), rng.random_range(2..6));
        let times = whole_numbers(&mut rng, jobs, 1, 1_000_000);
        let times = Times::new(&times).unwrap();
        let speeds = whole_numbers(&mut rng, count, 1, [1, 4][case % 2]);
        let machines = Machines::uniform(speeds.clone()).unwrap();
        let schedule = improve(times, &machines, list(times, &machines), u64::MAX);
        let (ends, on) = (schedule.finish_times(times, &machines), schedule.assignment());
        let last = ends.iter().position(|&end| end == schedule.makespan()).unwrap();
        for job in (0..jobs).filter(|&job| on[job] == last) {
            let moves = (0..count).map(|other| (other, times[job]));
            let swaps = (0..jobs).map(|other| (on[other], times[job] - times[other]));
            for (other, shifted) in moves.chain(swaps).filter(|&(_, shifted)| shifted > 0.0) {
                let end = ends[other] + shifted / speeds[other];
                assert!(end >= schedule.makespan() * (1.0 - 1e-9), "case {case}");
            }
        }
    }
}

#[test]
fn a_little_local_search_repairs_lpt_on_a_narrow_law() {
    let mut rng = Pcg64::seed_from_u64(4);
    let times: Vec<f64> = (0..10_050).map(|_| rng.random_range(1.0..2.0)).collect();
    let (times, machines) = (Times::new(&times).unwrap(), Machines::identical(100).unwrap());
    let (start, even) = (lpt(times, &machines), times.total() / 100.0);
    assert!(start.makespan() > even + 0.4);
    assert!(improve(times, &machines, start, 100_000).makespan() < even + 0.01);
}
