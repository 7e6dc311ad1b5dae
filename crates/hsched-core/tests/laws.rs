//! Means, longest times and draws of every law, against closed forms and each other.

use hsched_core::{JobCount, Law, Workload};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

fn drawn(law: &str, jobs: &str) -> Workload {
    Workload::drawn(law.parse().unwrap(), jobs.parse().unwrap())
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}

#[test]
fn the_longest_time_matches_closed_forms() {
    for jobs in [1_u32, 2, 30, 100_000] {
        let (n, text) = (f64::from(jobs), jobs.to_string());
        let harmonic: f64 = (1..=jobs).map(|k| 1.0 / f64::from(k)).sum();
        for law in ["exp:3", "gamma:1,3", "weibull:1,3"] {
            assert_close(drawn(law, &text).expected_longest(), 3.0 * harmonic);
        }
        assert_close(drawn("uniform:2,5", &text).expected_longest(), 2.0 + 3.0 * n / (n + 1.0));
        for shape in [1.01, 1.5, 2.0, 7.0] {
            let product: f64 =
                (1..=jobs).map(|k| 1.0 / (1.0 - 1.0 / (shape * f64::from(k)))).product();
            assert_close(
                drawn(&format!("pareto:{shape},2"), &text).expected_longest(),
                2.0 * product,
            );
        }
        let rare = drawn("discrete:1=0.9,20=0.1", &text);
        assert_close(rare.expected_longest(), 20.0 - 19.0 * 0.9_f64.powf(n));
    }
    assert_close(
        drawn("normal:1000,0.01", "2").expected_longest(),
        1000.0 + 0.01 / std::f64::consts::PI.sqrt(),
    );
    assert_close(
        drawn("const:4", "poisson:0.5").expected_longest(),
        4.0 * (1.0 - (-0.5_f64).exp()),
    );
    assert_eq!(drawn("exp:1", "0").expected_longest(), 0.0);
    assert_eq!(drawn("const:0", "5").expected_longest(), 0.0);
}

#[test]
fn the_longest_of_one_job_is_its_mean() {
    for law in [
        "normal:1,2",
        "normal:-3,1",
        "lognormal:10,15",
        "lognormal:1,1000",
        "gamma:0.01,5",
        "gamma:9000,1",
        "weibull:0.2,1",
        "weibull:50,1",
    ] {
        let workload = drawn(law, "1");
        assert_close(workload.expected_longest(), workload.expected_total());
    }
}

#[test]
fn recorded_jobs_match_a_count_of_their_scenarios() {
    let workload =
        Workload::recorded([vec![1.0, 9.0], vec![4.0], vec![2.0, 6.0, 9.0]], 0.0).unwrap();
    assert_close(workload.expected_longest(), (4.0 + 6.0 + 4.0 * 9.0) / 6.0);
    assert_close(workload.expected_longest_excess(5.0), (1.0 + 4.0 * 4.0) / 6.0);
    assert_close(workload.chance_of_longer(6.0), 4.0 / 6.0);
    let noisy = Workload::recorded([[10.0]; 8], 1.5).unwrap();
    assert_close(noisy.expected_longest(), drawn("lognormal:10,15", "8").expected_longest());
}

#[test]
fn draws_agree_with_the_stated_moments() {
    let laws = [
        "const:2",
        "uniform:1,4",
        "int:1,6",
        "discrete:1=1/3,5=2/3",
        "exp:2",
        "normal:1,2",
        "normal:-2,1",
        "lognormal:3,2",
        "gamma:0.5,2",
        "weibull:1.5,2",
        "pareto:9,1",
    ];
    let mut workloads: Vec<Workload> = laws.iter().map(|law| drawn(law, "5")).collect();
    workloads
        .extend(["poisson:4", "int:0,9", "discrete:0=0.3,7=0.7"].map(|jobs| drawn("exp:1", jobs)));
    workloads.push(Workload::recorded([vec![1.0, 3.0], vec![0.0], vec![2.5]], 0.4).unwrap());
    let (mut rng, mut times, draws) = (Pcg64Mcg::seed_from_u64(1), Vec::new(), 100_000);
    for workload in workloads {
        let (mut totals, mut longest) = (Vec::new(), Vec::new());
        for _ in 0..draws {
            workload.draw(&mut rng, &mut times);
            totals.push(times.iter().sum::<f64>());
            longest.push(times.iter().copied().fold(0.0, f64::max));
        }
        let check = |sample: &[f64], expected: f64| {
            let mean = sample.iter().sum::<f64>() / f64::from(draws);
            let variance =
                sample.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / f64::from(draws);
            assert!(
                (mean - expected).abs() <= 4.0 * (variance / f64::from(draws)).sqrt(),
                "{workload}"
            );
            variance
        };
        check(&longest, workload.expected_longest());
        let variance = check(&totals, workload.expected_total());
        if let Some((law, _)) = workload.law().filter(|(_, count)| count.to_string() == "5") {
            assert!((variance - 5.0 * law.variance()).abs() <= 0.04 * variance, "{workload}");
        }
    }
}

#[test]
fn draws_by_rejection_follow_their_laws_into_the_tails() {
    let (mut rng, mut times) = (Pcg64Mcg::seed_from_u64(2), Vec::new());
    for law in ["gamma:0.2,1", "gamma:1,1", "gamma:2,3", "gamma:400,1", "normal:0,1", "normal:1,1"]
    {
        drawn(law, "2000000").draw(&mut rng, &mut times);
        times.sort_unstable_by(|a, b| b.total_cmp(a));
        for longer in [40, 2_000, 200_000, 1_000_000, 1_800_000, 1_998_000, 1_999_960] {
            let chance = drawn(law, "1").chance_of_longer(times[longer]);
            let error = (2e6 * chance * (1.0 - chance)).sqrt();
            assert!((longer as f64 - 2e6 * chance).abs() < 4.0 * error, "{law}, {longer}");
        }
    }
}

#[test]
fn the_longest_of_many_noisy_records_is_that_of_their_law() {
    for (jobs, noise) in [(3, 0.001), (200, 0.1), (20_000, 2.0)] {
        let recorded = Workload::recorded(vec![[10.0]; jobs], noise).unwrap();
        let alike = drawn(&format!("lognormal:10,{}", 10.0 * noise), &jobs.to_string());
        assert_close(recorded.expected_longest(), alike.expected_longest());
        let time = alike.rarely_exceeded(0.001);
        assert_close(recorded.chance_of_longer(time), alike.chance_of_longer(time));
    }
}

#[test]
fn bad_laws_are_refused_with_the_reason() {
    for (text, reason) in [
        ("pareto:1,1", "infinite mean"),
        ("exp:-1", "above zero"),
        ("exp:NaN", "exp:MEAN"),
        ("exp", "exp:MEAN"),
        ("uniform:3,1", "swap"),
        ("int:1.5,3", "whole"),
        ("discrete:1=0.5,2=0.4", "add up to 0.9"),
        ("normal:-50,1", "never positive"),
        ("gamma:1e300,1", "SHAPE"),
        ("uniform:5e-200,15e-200", "another unit"),
        ("discrete:0=0.5,1e-170=0.5", "another unit"),
        ("cauchy:1", "lognormal:MEAN,SD"),
    ] {
        let error = text.parse::<Law>().unwrap_err().to_string();
        assert!(error.contains(reason), "{text}: {error}");
    }
    for text in ["-1", "2.5", "1e12", "poisson:1e300", "exp:3", "discrete:1.5=1", "nan"] {
        assert!(text.parse::<JobCount>().is_err(), "{text}");
    }
    assert!(!drawn("pareto:2,1", "3").has_finite_variance());
}
