//! Intervals cover exact values as often as they say.

use hsched_core::{Problem, Rule};
use hsched_exact::Enumeration;
use hsched_mc::{Effort, Sampling, estimate};
use rayon::prelude::*;

use crate::{assert_near, catalog, drawn, identical, sampled};

/// Of 1,000 seeds, how many give an interval that holds `exact`.
fn covered(problem: &Problem, machines: usize, rule: Rule, replications: u64, exact: f64) -> usize {
    let fleet = problem.fleet_of(machines).unwrap();
    let covers = |&seed: &u64| {
        let cost = sampled(problem, &fleet, rule, seed, replications).cost;
        (cost.low..=cost.high).contains(&exact)
    };
    (0..1000).into_par_iter().filter(covers).count()
}

fn harmonic(terms: usize) -> f64 {
    (1..=terms).map(|k| 1.0 / k as f64).sum()
}

fn exponential_list_makespan(jobs: usize, machines: usize) -> f64 {
    (jobs - machines) as f64 / machines as f64 + harmonic(machines)
}

#[test]
fn intervals_cover_the_reference_values_95_times_in_100() {
    let reference: serde_json::Value =
        serde_json::from_str(include_str!("../data/exact.json")).unwrap();
    for case in ["dice", "rare-long-job"].map(|name| &reference[name]) {
        let flag = |place: usize| case["args"][place].as_str().unwrap();
        let problem = identical(flag(1), flag(3), flag(5).parse().unwrap(), |_| {});
        for (who, rule) in [("heuristic", Rule::List), ("optimum", Rule::Optimal)] {
            let (machines, exact) =
                (case[who]["machines"].as_u64().unwrap(), case[who]["cost"].as_f64().unwrap());
            let count = covered(&problem, machines as usize, rule, 400, exact);
            assert!((930..=970).contains(&count), "{} {who}: {count}", flag(1));
        }
    }
}

#[test]
fn control_variates_keep_the_coverage() {
    let problem = identical("exp:1", "100", 1.0, |_| {});
    let count = covered(&problem, 10, Rule::List, 500, 10.0 + exponential_list_makespan(100, 10));
    assert!((930..=970).contains(&count), "{count}");
}

#[test]
fn ordinary_laws_are_sampled_as_they_are_and_the_others_keep_their_stress() {
    let plain_share = |law: &str, jobs: &str, machines, rule, due: f64| {
        let problem = identical(law, jobs, 1.0, |terms| terms.due = due);
        let choice = sampled(&problem, &problem.fleet_of(machines).unwrap(), rule, 1, 16_000);
        (choice.percentiles.unwrap().runs as f64 / 1000.0).round() / 16.0
    };
    for law in ["uniform:0,2", "exp:1", "gamma:2,1", "lognormal:1,1", "int:1,100"] {
        assert_eq!(plain_share(law, "20", 4, Rule::List, 0.0), 1.0, "{law}");
        assert_eq!(plain_share(law, "20", 4, Rule::Static, 0.0), 1.0, "{law}");
        assert!(plain_share(law, "20", 4, Rule::List, 1e3) < 1.0, "{law}");
        assert!(
            plain_share(law, "discrete:20=0.9999,900=0.0001", 4, Rule::List, 0.0) < 1.0,
            "{law}"
        );
    }
    assert_eq!(plain_share("uniform:0,2", "20", 4, Rule::Lpt, 0.0), 1.0);
    assert_eq!(plain_share("exp:1", "20", 4, Rule::Lpt, 0.0), 0.75);
    assert_eq!(plain_share("lognormal:1,2", "20", 4, Rule::List, 0.0), 0.9375);
    assert_eq!(plain_share("lognormal:1,2", "200", 4, Rule::List, 0.0), 0.75);
    assert_eq!(plain_share("lognormal:1,10", "20", 4, Rule::List, 0.0), 0.5);
    // The longest job decides all but a few of these.
    assert_eq!(plain_share("exp:1", "50", 20, Rule::Lpt, 0.0), 0.5);
    let outlier = (1..100).map(|time| format!("{time}=0.01,")).collect::<String>();
    let outlier = format!("discrete:{outlier}100=0.009999,20000=0.000001");
    assert_eq!(plain_share(&outlier, "20", 4, Rule::List, 0.0), 0.5);
}

#[test]
fn a_long_job_that_samples_miss_still_gets_covered() {
    for (law, jobs) in
        [("discrete:1=0.9999,1000=0.0001", "10"), ("discrete:1=0.99999,1000=0.00001", "70")]
    {
        let problem = identical(law, jobs, 1.0, |_| {});
        let fleet = problem.fleet_of(3).unwrap();
        let exact = Enumeration::new(&problem).unwrap().expected(&fleet, Rule::Lpt).unwrap().cost;
        // A hundred replications hold only a few scenarios with two long jobs.
        for (replications, least) in [(100, 890), (1000, 930)] {
            let count = covered(&problem, 3, Rule::Lpt, replications, exact);
            assert!(count >= least, "{law}, {replications}: {count}");
        }
    }
}

#[test]
fn a_flood_of_jobs_that_samples_miss_still_gets_covered() {
    let problem = identical("const:1", "discrete:5=0.9999,500=0.0001", 1.0, |_| {});
    let count = covered(&problem, 2, Rule::List, 1000, 2.0 + 0.9999 * 3.0 + 0.025);
    assert!(count >= 930, "{count}");
}

#[test]
fn tardiness_that_a_few_replications_carry_still_gets_covered() {
    // On one machine the makespan is gamma: E max{P − 20, 0} = Σ (10 − k)·Poisson(k; 20) over k < 10.
    let poisson =
        |k: i32| (1..=k).fold((-20.0_f64).exp(), |chance, i| chance * 20.0 / f64::from(i));
    let exact = (0..10).map(|k| f64::from(10 - k) * poisson(k)).sum();
    let count = covered(
        &identical("exp:1", "10", 0.0, |terms| terms.due = 20.0),
        1,
        Rule::List,
        1000,
        exact,
    );
    assert!(count >= 920, "{count}");
}

#[test]
fn an_infinite_variance_is_taken_out_with_the_longest_job() {
    // With a machine for each job, the makespan is the longest job, whose mean has a closed form.
    let longest: f64 = (1..=20).map(|k| 1.0 / (1.0 - 1.0 / (1.5 * f64::from(k)))).product();
    let count =
        covered(&identical("pareto:1.5,1", "20", 1.0, |_| {}), 20, Rule::List, 200, 20.0 + longest);
    assert!(count >= 930, "{count}");
}

#[test]
fn exponential_list_scheduling_matches_its_closed_forms() {
    for (jobs, machines) in [(1, 1), (30, 30), (200, 7), (1000, 130)] {
        let problem = identical("exp:2", &jobs.to_string(), 0.0, |_| {});
        let choice = sampled(&problem, &problem.fleet_of(machines).unwrap(), Rule::List, 1, 20_000);
        assert_near(choice.makespan, 2.0 * exponential_list_makespan(jobs, machines));
    }
    // E max of exponentials, by inclusion and exclusion over their rates.
    let speeds = [0.5, 1.0, 1.0, 2.5, 4.0];
    let term = |bits: u32| {
        let rate: f64 = (0..5).filter(|i| bits >> i & 1 == 1).map(|i| speeds[i]).sum();
        (if bits.count_ones() % 2 == 1 { 2.0 } else { -2.0 }) / rate
    };
    let problem =
        Problem::uniform(drawn("exp:2", "40"), catalog(&speeds.map(|speed| (1.0, speed)))).unwrap();
    let choice = sampled(&problem, &problem.fleet_from(0..5).unwrap(), Rule::List, 1, 100_000);
    assert_near(choice.makespan, 2.0 * 35.0 / 9.0 + (1..32).map(term).sum::<f64>());
}

#[test]
fn variance_reduction_narrows_the_interval_and_a_precision_is_met() {
    let problem = identical("exp:1", "300", 1.0, |_| {});
    let fleet = problem.fleet_of(17).unwrap();
    let mut sampling = Sampling::new(3, Effort::Precision(1e-3));
    let reduced = estimate(&problem, &fleet, Rule::Lpt, None, &sampling, &()).unwrap().choice;
    sampling.variance_reduction = false;
    let plain = estimate(&problem, &fleet, Rule::Lpt, None, &sampling, &()).unwrap().choice;
    assert!(
        [&reduced, &plain].iter().all(|choice| choice.cost.half_width() <= 1e-3 * choice.cost.mean)
    );
    assert!(8 * reduced.replications <= plain.replications);
    assert_near(plain.cost, reduced.cost.mean);
    // Doubling reaches the digits of one run of that length.
    assert_eq!(sampled(&problem, &fleet, Rule::Lpt, 3, reduced.replications).cost, reduced.cost);
}
