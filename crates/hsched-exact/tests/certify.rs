//! The certificates that `certify` writes, against brute force and the solver.

mod common;

use common::{brute_force, random_case};
use hsched_core::{Machines, Times};
use hsched_exact::{Budget, Certificate, Solver, TOLERANCE, certify, verify};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

/// Certifies, and checks that the certificate says of itself what `verify` finds.
fn certified(
    times: &[f64],
    machines: &Machines,
    on: &[usize],
    claim: f64,
    work: u64,
) -> Certificate {
    let times = Times::new(times).unwrap();
    let certificate = certify(times, machines, on, claim, Budget::work(work)).unwrap();
    let verified = verify(&certificate.json).unwrap();
    assert_eq!(
        (verified.lower_bound, verified.makespan, verified.optimal),
        (certificate.lower_bound, certificate.makespan, certificate.optimal)
    );
    certificate
}

fn solved(times: &[f64], machines: &Machines, work: u64) -> Certificate {
    let solution = Solver::new().solve(Times::new(times).unwrap(), machines, Budget::default());
    assert!(solution.optimal);
    certified(times, machines, solution.schedule.assignment(), solution.lower_bound, work)
}

fn field(certificate: &Certificate, name: &str) -> Value {
    serde_json::from_str::<Value>(&certificate.json).unwrap()[name].take()
}

fn identical(count: usize) -> Machines {
    Machines::identical(count).unwrap()
}

fn six_decimals(jobs: usize, rng: &mut Pcg64) -> Vec<f64> {
    (0..jobs).map(|_| f64::from(rng.random_range(1..1_000_000)) / 1e6).collect()
}

const AMPLE: u64 = 300_000_000;

#[test]
fn every_budget_gives_a_true_bound_and_a_full_one_the_optimum() {
    for seed in 0..960 {
        let (times, machines) = random_case(seed, 10);
        let optimum = brute_force(&times, &machines);
        for work in [0, 3_000, 30_000, AMPLE] {
            let Certificate { lower_bound, complete, .. } = solved(&times, &machines, work);
            assert!(lower_bound <= optimum * (1.0 + 1e-14), "seed {seed}");
            assert!(!complete || lower_bound >= optimum * (1.0 - TOLERANCE), "seed {seed}");
            assert!(complete || work < AMPLE, "seed {seed}");
        }
    }
}

#[test]
fn a_false_claim_comes_down_to_the_optimum() {
    for seed in 0..240 {
        let (times, machines) = random_case(seed, 8);
        let optimum = brute_force(&times, &machines);
        let all_on_one = certified(&times, &machines, &vec![0; times.len()], f64::INFINITY, AMPLE);
        let Certificate { lower_bound, makespan, complete, .. } = all_on_one;
        assert!(lower_bound <= optimum * (1.0 + 1e-14), "seed {seed}");
        assert!(lower_bound >= optimum * (1.0 - 2.0 * TOLERANCE), "seed {seed}");
        assert!(!complete || makespan <= optimum * (1.0 + TOLERANCE), "seed {seed}");
    }
}

#[test]
fn two_dozen_jobs_with_six_decimals_are_certified_optimal() {
    let (mut rng, mut branched) = (Pcg64::seed_from_u64(1), 0);
    for case in 0..40 {
        let speed =
            |_| if case % 2 == 0 { 1.0 } else { f64::from(rng.random_range(10..30)) / 10.0 };
        let machines = Machines::uniform((0..2 + case % 5).map(speed).collect()).unwrap();
        let certificate = solved(&six_decimals(24, &mut rng), &machines, AMPLE);
        assert!(certificate.optimal && certificate.complete, "case {case}");
        branched += usize::from(field(&certificate, "proof").get("branches").is_some());
    }
    assert!(branched > 0);
}

#[test]
fn a_small_budget_gives_a_bound_between_the_sums_and_the_optimum() {
    let times = six_decimals(30, &mut Pcg64::seed_from_u64(2));
    let machines = Machines::uniform(vec![1.0, 1.2, 1.5, 1.9, 2.3, 2.9]).unwrap();
    let [none, some, all] = [0, 1_000_000, AMPLE].map(|work| solved(&times, &machines, work));
    assert!(none.lower_bound < some.lower_bound && some.lower_bound < all.lower_bound);
    assert_eq!([none.complete, some.complete, all.complete], [false, false, true]);
}

#[test]
fn a_hundred_jobs_are_certified_by_prices_and_by_branches() {
    let (mut priced, mut branched) = (0, 0);
    for seed in 0..30 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let times: Vec<f64> = (0..72).map(|_| f64::from(rng.random_range(300..900))).collect();
        let speed = |machine| if seed % 3 == 0 && machine < 4 { 1.5 } else { 1.0 };
        let certificate =
            solved(&times, &Machines::uniform((0..27).map(speed).collect()).unwrap(), AMPLE);
        assert!(certificate.optimal, "seed {seed}");
        let proof = field(&certificate, "proof");
        priced += usize::from(proof.get("prices").is_some());
        branched += usize::from(proof.get("branches").is_some());
    }
    assert!(priced > 0 && branched > 0, "{priced} and {branched}");
}

#[test]
fn a_few_long_jobs_among_thousands_are_certified() {
    let mut rng = Pcg64::seed_from_u64(3);
    let mut times: Vec<f64> = (0..5_000).map(|_| rng.random::<f64>() / 1_000.0).collect();
    let long: Vec<f64> = (0..11).map(|_| rng.random_range(300.0..900.0)).collect();
    times.extend(&long);
    let certificate = solved(&times, &identical(4), 3_000_000);
    assert!(certificate.complete);
    assert!(certificate.lower_bound >= brute_force(&long, &identical(4)) * (1.0 - TOLERANCE));
}

#[test]
fn thousands_of_jobs_that_must_share_machines_need_no_lp() {
    let mut rng = Pcg64::seed_from_u64(4);
    let real: Vec<f64> = (0..3_001).map(|_| rng.random_range(1.0..1.1)).collect();
    assert!(solved(&real, &identical(3_000), 2_000_000).complete);
    // Half of the machines must hold three jobs, at best the shortest.
    let whole: Vec<f64> = (0..2_500).map(|_| f64::from(rng.random_range(2_000..2_500))).collect();
    let mut sorted = whole.clone();
    sorted.sort_by(f64::total_cmp);
    let crowded = (sorted[..1_500].iter().sum::<f64>() / 500.0).ceil();
    let on: Vec<usize> = (0..whole.len()).map(|job| job % 1_000).collect();
    let certificate = certified(&whole, &identical(1_000), &on, crowded, 30_000_000);
    assert!(certificate.complete && certificate.lower_bound == crowded);
}

#[test]
fn the_numbers_are_the_users_own() {
    let times = [0.1, 0.1 + 0.2, 0.0, 7.0, 1e-7, 2_f64.powi(60), 1e22];
    let machines = Machines::uniform(vec![0.7, 3.0]).unwrap();
    let certificate = solved(&times, &machines, AMPLE);
    assert_eq!(
        field(&certificate, "times"),
        json!([
            "0.1",
            "0.30000000000000004",
            0,
            7,
            "0.0000001",
            "1152921504606846976",
            "10000000000000000000000"
        ])
    );
    assert_eq!(field(&certificate, "speeds"), json!(["0.7", 3]));
    assert_eq!(field(&certificate, "lower_bound"), "10000000000000000000000/3");
}

#[test]
fn the_extremes_of_a_float_are_certified() {
    let speeds = Machines::uniform(vec![1e-30, 1e30, 1e30]).unwrap();
    for times in [&[5e-324, 1e150, 9e149, 8e149][..], &[5e-324; 3], &[0.0; 2], &[]] {
        for machines in [&speeds, &identical(2)] {
            let on: Vec<usize> = (0..times.len()).map(|job| job % 2).collect();
            let (times, budget) = (Times::new(times).unwrap(), Budget::work(1_000_000));
            let certificate = certify(times, machines, &on, f64::INFINITY, budget).unwrap();
            assert!(certificate.lower_bound <= certificate.makespan);
            assert_eq!(verify(&certificate.json).is_ok(), certificate.too_large.is_none());
        }
    }
}

#[test]
fn what_is_no_schedule_or_no_bound_is_refused() {
    let refused = |on: &[usize], claim| {
        certify(Times::new(&[1.0, 2.0]).unwrap(), &identical(2), on, claim, Budget::default())
            .is_err()
    };
    assert!(refused(&[0], 2.0) && refused(&[0, 2], 2.0) && refused(&[0, 1], f64::NAN));
    assert!(!refused(&[0, 1], 2.0) && !refused(&[0, 1], -1.0));
}
