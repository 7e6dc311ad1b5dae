//! `verify` against brute force, on forged proofs and on files that are made to cost too much.

use hsched_core::{Machines, Times};
use hsched_exact::{Budget, MAX_CERTIFICATE_BYTES, Rejection, Solver, certify, verify};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

/// Whether whole times fit whole rooms, by trying everything.
fn fit(times: &[u64], rooms: &mut [u64]) -> bool {
    let Some((&time, rest)) = times.split_first() else { return true };
    (0..rooms.len()).any(|machine| {
        rooms[machine] >= time && {
            rooms[machine] -= time;
            let fits = fit(rest, rooms);
            rooms[machine] += time;
            fits
        }
    })
}

fn draws(count: usize, values: std::ops::Range<u64>, rng: &mut Pcg64) -> Vec<u64> {
    (0..count).map(|_| rng.random_range(values.clone())).collect()
}

/// With every job on the first machine.
fn certificate(
    times: &[u64],
    speeds: &[u64],
    lower_bound: impl Into<Value>,
    proof: Value,
) -> String {
    let (assignment, lower_bound) = (vec![1; times.len()], lower_bound.into());
    json!({"times": times, "speeds": speeds, "assignment": assignment, "lower_bound": lower_bound, "proof": proof})
        .to_string()
}

#[track_caller]
fn assert_rejected(text: &str, kind: fn(String) -> Rejection, words: &str) {
    let rejection = verify(text).unwrap_err();
    assert_eq!(rejection, kind(rejection.to_string()));
    assert!(rejection.to_string().contains(words), "{rejection}");
}

#[test]
fn prices_hold_exactly_when_the_jobs_outweigh_the_best_loads() {
    let (mut rng, mut held) = (Pcg64::seed_from_u64(1), 0);
    for _ in 0..4_000 {
        let (jobs, most) = (rng.random_range(1..10), rng.random_range(2..30));
        let (times, prices) = (draws(jobs, 1..most, &mut rng), draws(jobs, 0..most, &mut rng));
        let speeds = draws(rng.random_range(1..4), 1..4, &mut rng);
        let bound =
            rng.random_range(1..2 + 2 * times.iter().sum::<u64>() / speeds.iter().sum::<u64>());
        let sum =
            |of: &[u64], set: usize| (0..jobs).map(|job| of[job] * (set >> job & 1) as u64).sum();
        let best = |speed: &u64| -> u64 {
            let loads = (0..1 << jobs).filter(|&set| bound * speed > sum(&times, set));
            loads.map(|set| sum(&prices, set)).max().unwrap()
        };
        let holds = prices.iter().sum::<u64>() > speeds.iter().map(best).sum();
        let text = certificate(&times, &speeds, bound, json!({"prices": prices}));
        assert_eq!(verify(&text).is_ok(), holds, "{text}");
        held += usize::from(holds);
    }
    assert!((1_000..3_000).contains(&held), "{held}");
}

/// Changes one value, or drops or doubles one entry, anywhere in a JSON value.
fn mutate(value: &mut Value, rng: &mut Pcg64) {
    match value {
        Value::Number(number) => {
            *value = json!(number.as_i64().unwrap() + rng.random_range(-2..=2_i64));
        }
        Value::Array(items) if !items.is_empty() => {
            let [index, other] = [(); 2].map(|()| rng.random_range(0..items.len()));
            match rng.random_range(0..8) {
                0 => drop(items.remove(index)),
                1 => items.push(items[index].clone()),
                2 => items.swap(index, other),
                _ => mutate(&mut items[index], rng),
            }
        }
        Value::Object(fields) if !fields.is_empty() && rng.random_ratio(7, 8) => {
            let index = rng.random_range(0..fields.len());
            mutate(fields.values_mut().nth(index).unwrap(), rng);
        }
        _ => *value = json!({}),
    }
}

/// Branches on jobs in any order, and stops at random with the times as prices.
fn random_proof(left: &[(usize, u64)], rooms: &[u64], rng: &mut Pcg64) -> Value {
    if left.is_empty() || rng.random_ratio(1, 4) {
        return json!({});
    }
    let mut left = left.to_vec();
    let (job, time) = left.remove(rng.random_range(0..left.len()));
    let distinct: std::collections::BTreeSet<u64> = rooms.iter().copied().collect();
    let branch = |room: &u64| {
        let mut rooms = rooms.to_vec();
        *rooms.iter_mut().find(|other| *other == room).unwrap() -= time;
        random_proof(&left, &rooms, rng)
    };
    json!({"job": job, "branches": distinct.range(time..).map(branch).collect::<Vec<_>>()})
}

#[test]
fn no_change_to_a_certificate_proves_a_bound_above_the_optimum() {
    let (mut rng, mut accepted, mut false_claims) = (Pcg64::seed_from_u64(2), 0, 0);
    for case in 0..300 {
        // Times with no common divisor, so that the rooms are in their own unit.
        let mut times = draws(rng.random_range(1..6), 3..20, &mut rng);
        times.extend([7, 9]);
        let speeds = draws(rng.random_range(2..4), 1..2 + case % 3, &mut rng);
        let rooms = |speeds: &[u64], bound: u64| {
            speeds.iter().map(|speed| speed * bound - 1).collect::<Vec<_>>()
        };
        let bound = (1..).find(|bound| fit(&times, &mut rooms(&speeds, bound + 1))).unwrap();
        let proof = if case % 2 == 0 {
            let jobs: Vec<(usize, u64)> = (1..).zip(times.clone()).collect();
            random_proof(&jobs, &rooms(&speeds, bound + case / 2 % 2), &mut rng)
        } else {
            our_proof(&times, &speeds)
        };
        let original: Value =
            serde_json::from_str(&certificate(&times, &speeds, bound, proof)).unwrap();
        for _ in 0..100 {
            let mut forged = original.clone();
            forged["lower_bound"] = json!(bound + rng.random_range(0..2));
            for _ in 0..rng.random_range(0..3) {
                let field = ["times", "speeds", "proof", "proof"][rng.random_range(0..4)];
                mutate(&mut forged[field], &mut rng);
            }
            let list = |field: &str| serde_json::from_value::<Vec<u64>>(forged[field].clone()).ok();
            let claim = forged["lower_bound"].as_u64().unwrap();
            let is_true = list("times").zip(list("speeds")).is_some_and(|(times, speeds)| {
                !speeds.contains(&0) && !fit(&times, &mut rooms(&speeds, claim))
            });
            let is_accepted = verify(&forged.to_string()).is_ok();
            assert!(is_true || !is_accepted, "{forged}");
            accepted += usize::from(is_accepted);
            false_claims += usize::from(!is_true);
        }
    }
    assert!(accepted > 5_000 && false_claims > 5_000, "{accepted} and {false_claims}");
}

fn our_proof(times: &[u64], speeds: &[u64]) -> Value {
    let floats = |values: &[u64]| values.iter().map(|&value| value as f64).collect::<Vec<_>>();
    let (times, machines) = (floats(times), Machines::uniform(floats(speeds)).unwrap());
    let (times, budget) = (Times::new(&times).unwrap(), Budget::default());
    let schedule = Solver::new().solve(times, &machines, budget).schedule;
    let text =
        certify(times, &machines, schedule.assignment(), f64::INFINITY, budget).unwrap().json;
    serde_json::from_str::<Value>(&text).unwrap()["proof"].take()
}

#[test]
fn a_wrong_step_is_named() {
    let with = |proof| certificate(&[5, 4, 3, 3], &[1, 1], 8, proof);
    let below = |second| json!({"job": 1, "branches": [{"job": 2, "branches": [second]}]});
    assert_eq!(verify(&with(below(json!({})))).unwrap().lower_bound, 8.0);
    for (step, why) in [
        (json!({"prices": [1, 0]}), "at its prices"),
        (json!({"prices": [1, 1, 1]}), "it has 3 prices for the 2 jobs left"),
        (json!({"prices": [1, -1]}), "prices[1] is not a whole number"),
        (json!({"prices": [1.5, 1]}), "prices[0] is not a whole number"),
        (json!({"job": 1, "branches": []}), "job 1 is not among those left"),
        (json!({"job": 0, "branches": []}), "job 0 is not among those left"),
        (json!({"job": 5, "branches": []}), "job 5 is not among those left"),
        (json!({"job": 3, "branches": []}), "job 3 fits 1 distinct rooms, and has 0 branches"),
        (json!({"job": 3}), "it needs both a job and branches"),
        (json!([]), "it is not a JSON object"),
    ] {
        let words = format!("proof.branches[0].branches[0] fails: {why}");
        assert_rejected(&with(below(step)), Rejection::Wrong, &words);
    }
    assert_rejected(&with(Value::Null), Rejection::Wrong, "no proof");
    // A price on a job of no time must not count for the jobs alone.
    let free = certificate(&[0, 1], &[1], 2, json!({"prices": [9, 0]}));
    assert_rejected(&free, Rejection::Wrong, "at its prices");
}

#[test]
fn a_wrong_schedule_is_named() {
    let with =
        |on| format!(r#"{{"times":[1,2],"speeds":[1,4],"lower_bound":0,"assignment":{on}}}"#);
    assert_eq!(verify(&with("[2,2]")).unwrap().makespan, 0.75);
    assert_eq!(verify(&with("[1,2]")).unwrap().makespan, 1.0);
    assert_rejected(&with("[1]"), Rejection::Wrong, "places 1 jobs of 2");
    for on in ["[1,0]", "[1,3]", "[1,-1]", "[1,1.5]", "[1,null]"] {
        assert_rejected(&with(on), Rejection::Wrong, "gives job 2 machine");
    }
}

fn one_job(time: &str, bound: &str) -> String {
    format!(
        r#"{{"times":[{time}],"speeds":[1],"assignment":[1],"lower_bound":{bound},"proof":{{}}}}"#
    )
}

#[test]
fn numbers_are_read_exactly() {
    for tenth in ["0.1", r#""0.10""#, "1e-1", r#""1/10""#, "0.01E+1", r#"".1""#] {
        assert!(verify(&one_job(tenth, r#""3/30""#)).unwrap().optimal, "{tenth}");
    }
    let (low, high) = ("1.000000000000000000000000000001", "1.000000000000000000000000000002");
    assert!(!verify(&one_job(high, low)).unwrap().optimal);
    assert_rejected(&one_job(low, high), Rejection::Wrong, "proof fails");
    for bad in [
        "-1",
        r#""1/0""#,
        r#""""#,
        r#""1,5""#,
        r#""1_0""#,
        r#""nan""#,
        "null",
        "[1]",
        "1e99999999999",
    ] {
        assert_rejected(&one_job(bad, "0"), Rejection::Malformed, "times holds");
    }
}

#[test]
fn other_text_is_no_certificate() {
    let whole = one_job("1", "1");
    for end in 0..whole.len() {
        assert_rejected(&whole[..end], Rejection::Malformed, "");
    }
    assert_rejected("[[1],[1],1,[1],{}]", Rejection::Malformed, "not a JSON object");
    assert_rejected("{}", Rejection::Malformed, "missing field `times`");
    assert_rejected(&whole.replace("proof", "times"), Rejection::Malformed, "duplicate field");
    for speeds in [&[][..], &[1, 0]] {
        assert_rejected(&certificate(&[], speeds, 0, json!({})), Rejection::Malformed, "speeds");
    }
}

#[test]
fn each_limit_is_a_refusal() {
    let too_large = |text: &str, words| assert_rejected(text, Rejection::TooLarge, words);
    too_large(&" ".repeat(MAX_CERTIFICATE_BYTES + 1), "bytes");
    too_large(&",".repeat(10_000_001), "values");
    too_large(&one_job(&"1".repeat(2_001), "0"), "characters in a number");
    too_large(&one_job("1e999", "0"), "range of a float");
    let fractions: Vec<String> = (1..5_000).map(|below| format!("\"1/{below}\"")).collect();
    too_large(&one_job(&fractions.join(","), "0"), "common denominator");
    too_large(&one_job(&("1,".repeat(500_000) + "1e-1000"), "0"), "units of work");

    // Each of these sets of jobs has a sum of its own.
    let mut rng = Pcg64::seed_from_u64(3);
    let times = draws(100, 1 << 50..1 << 51, &mut rng);
    let half = times.iter().sum::<u64>() / 2 + 1_000;
    too_large(&certificate(&times, &[1, 1], half, json!({})), "loads in half a knapsack");

    let chain = |depth: usize| {
        let steps: String =
            (1..=depth).map(|job| format!(r#"{{"job":{job},"branches":["#)).collect();
        let proof = steps + "{}" + &"]}".repeat(depth);
        certificate(&[1; 600], &[1], 600, json!("here")).replace("\"here\"", &proof)
    };
    assert!(verify(&chain(500)).unwrap().optimal);
    too_large(&chain(501), "inside one another");
    too_large(&chain(100_000), "limit");
}

/// These stand for the files that users have kept, and must never be regenerated.
#[test]
fn stored_certificates_hold() {
    let found = |text| verify(text).map(|found| (found.lower_bound, found.makespan, found.optimal));
    let optimum = 2213.0 / 170.0;
    assert_eq!(found(include_str!("data/certificate-figure-1.json")), Ok((10.0, 10.0, true)));
    assert_eq!(found(include_str!("data/certificate-branches.json")), Ok((optimum, optimum, true)));
}
