//! Small random instances, and their optima by brute force.

use hsched_core::Machines;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub fn brute_force(times: &[f64], machines: &Machines) -> f64 {
    let work = |set: usize| (0..times.len()).filter(|j| set >> j & 1 == 1).map(|j| times[j]).sum();
    let work: Vec<f64> = (0..1 << times.len()).map(work).collect();
    let mut best: Vec<f64> = work.iter().map(|work| work / machines.speed(0)).collect();
    for machine in 1..machines.count() {
        for set in (0..work.len()).rev() {
            let mut part = set;
            while part > 0 {
                best[set] =
                    best[set].min(best[set ^ part].max(work[part] / machines.speed(machine)));
                part = (part - 1) & set;
            }
        }
    }
    best[best.len() - 1]
}

/// Zeros, ties, near ties, decimals, reals, huge and wildly different values, on every kind of fleet.
pub fn random_case(seed: u64, most_jobs: usize) -> (Vec<f64>, Machines) {
    let mut rng = Pcg64::seed_from_u64(seed);
    let (jobs, count) = (rng.random_range(0..=most_jobs), rng.random_range(1..=5));
    let mut draw = |kind: u64| match kind {
        0 => f64::from(rng.random_range(0..5)),
        1 => f64::from(rng.random_range(50..100)),
        2 => f64::from(rng.random_range(1..40)) / 10.0,
        3 => rng.random_range(1.0..2.0),
        4 => 10_f64.powf(rng.random_range(-25.0..25.0)),
        5 => rng.random_range(1_u64 << 59..1 << 62) as f64,
        6 => f64::from(rng.random_range(1..4) * 100_000_000 + rng.random_range(0..30)),
        _ => -rng.random::<f64>().ln(),
    };
    let times = (0..jobs).map(|_| draw(seed / 6 % 8)).collect();
    let speeds = (0..count).map(|_| if seed % 6 < 2 { 1.0 } else { draw(seed % 6 - 1) }).collect();
    (times, Machines::uniform(speeds).unwrap())
}
