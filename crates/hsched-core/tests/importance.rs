//! Weighted scenarios against what is known of each workload without sampling.

use hsched_core::importance::{Sampler, Stressing};
use hsched_core::{Problem, Supply, Terms, Workload};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

const SCENARIOS: usize = 40_000;

fn workloads() -> Vec<Workload> {
    let drawn = [
        ("exp:2", "20"),
        ("uniform:5,15", "int:0,12"),
        ("normal:1,3", "poisson:6"),
        ("gamma:0.3,4", "9"),
        ("gamma:40,1", "discrete:0=0.97,3=0.03"),
        ("weibull:0.5,1", "int:3,9"),
        ("weibull:4,1", "8"),
        ("lognormal:10,100", "15"),
        ("pareto:1.1,1", "5"),
        ("pareto:6,1", "poisson:10"),
        ("discrete:9=0.5,10=0.499999,100000=0.000001", "7"),
        ("const:1", "discrete:5=0.9999,500=0.0001"),
    ];
    let records = [vec![1.0, 30.0, 2.0], vec![0.0, 5.0], vec![7.0], vec![0.0]];
    (drawn.iter().map(|(law, jobs)| Workload::drawn(law.parse().unwrap(), jobs.parse().unwrap())))
        .chain([0.0, 0.4].map(|noise| Workload::recorded(&records, noise).unwrap()))
        .collect()
}

fn with_due_date(workload: Workload, due: f64) -> Problem {
    let mut terms = Terms::default();
    terms.due = due;
    Problem::new(workload, Supply::Identical(1.0), terms).unwrap()
}

/// Each scenario's weight, total and longest time. The times are drawn in pieces of three.
fn weighted(problem: &Problem, stressing: Stressing) -> Vec<[f64; 3]> {
    let (sampler, mut rng) = (Sampler::new(problem, stressing), Pcg64Mcg::seed_from_u64(1));
    let scenario = |_| {
        let mut draw = sampler.begin(sampler.choose(&mut rng), &mut rng);
        let mut times = vec![0.0; draw.jobs];
        for (piece, times) in times.chunks_mut(3).enumerate() {
            sampler.fill(&mut draw, &mut rng, 3 * piece, times);
        }
        [1.0 / sampler.excess(&draw), times.iter().sum(), times.into_iter().fold(0.0, f64::max)]
    };
    (0..SCENARIOS).map(scenario).collect()
}

/// The weighted mean is within four standard errors of `exact`, and one is within a fifth of it.
#[track_caller]
fn assert_mean(scenarios: &[[f64; 3]], value: impl Fn(f64, f64) -> f64, exact: f64, what: &str) {
    let values: Vec<f64> =
        scenarios.iter().map(|&[weight, total, longest]| weight * value(total, longest)).collect();
    let mean = values.iter().sum::<f64>() / SCENARIOS as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let error = squares.sqrt() / SCENARIOS as f64;
    assert!((mean - exact).abs() <= 4.0 * error + 1e-12, "{what}: {mean} is not {exact}");
    assert!(error <= 0.2 * exact, "{what}: {exact} is known only to {error}");
}

#[test]
fn weights_restore_every_known_mean() {
    for workload in workloads() {
        let all = Stressing::Everything;
        for (due, stressing) in
            [(0.0, all), (1.0, all), (0.0, Stressing::LongJobs), (0.0, Stressing::Sparingly)]
        {
            // Only tilts find a flood of jobs.
            if stressing != all && workload.most_jobs() == 500 {
                continue;
            }
            let scenarios = weighted(&with_due_date(workload.clone(), due), stressing);
            let what = format!("{workload}, {due}, {stressing:?}");
            assert!(scenarios.iter().all(|scenario| scenario[0] <= 2.0), "{what}");
            assert_mean(&scenarios, |_, _| 1.0, 1.0, &what);
            assert_mean(&scenarios, |total, _| total, workload.expected_total(), &what);
            assert_mean(&scenarios, |_, longest| longest, workload.expected_longest(), &what);
        }
    }
}

#[test]
fn a_long_job_in_one_scenario_of_ten_million_is_measured() {
    for workload in workloads() {
        let time = workload.rarely_exceeded(1e-7);
        assert_mean(
            &weighted(&with_due_date(workload.clone(), 1.0), Stressing::Everything),
            |_, longest| (longest - time).max(0.0),
            workload.expected_longest_excess(time),
            &workload.to_string(),
        );
    }
}

#[test]
fn a_heavy_total_in_one_scenario_of_ten_million_is_measured() {
    // Forty exponential times exceed 82 just when a Poisson count of mean 82 is below 40.
    let poisson =
        |k: i32| (1..=k).fold((-82.0_f64).exp(), |chance, i| chance * 82.0 / f64::from(i));
    let exact: f64 = (0..40).map(poisson).sum();
    assert!(exact < 2e-7);
    let workload = Workload::drawn("exp:1".parse().unwrap(), "40".parse().unwrap());
    let scenarios = weighted(&with_due_date(workload, 1.0), Stressing::Everything);
    assert_mean(&scenarios, |total, _| f64::from(total > 82.0), exact, "the total");
}

#[test]
fn a_scenario_without_stress_is_the_workloads_own() {
    for workload in workloads() {
        let problem = with_due_date(workload.clone(), 1.0);
        let (sampler, mut rng) = (Sampler::stressing(&problem), Pcg64Mcg::seed_from_u64(2));
        let mut expected = Vec::new();
        workload.draw(&mut rng.clone(), &mut expected);
        let mut draw = sampler.begin(None, &mut rng);
        let mut times = vec![0.0; draw.jobs];
        sampler.fill(&mut draw, &mut rng, 0, &mut times);
        assert_eq!(times, expected, "{workload}");
    }
}
