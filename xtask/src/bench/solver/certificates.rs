//! What certificates cost beside solving, and how many jobs they reach.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use hsched_core::{Machines, Times};
use hsched_exact::{Budget, Solver, certify, verify};
use indicatif::ProgressIterator;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Entry, read_index, read_instance};
use crate::markdown::table;

const JOBS: [usize; 6] = [24, 32, 36, 40, 44, 48];
/// Five for each number of machines from 2 to 6, law of the times, and equal or different speeds.
const INSTANCES: usize = 100;

struct Run {
    is_solved: bool,
    is_certified: bool,
    /// The milliseconds to solve, to make and to check, and the kilobytes.
    costs: [f64; 4],
}

/// A certificate that fails its check is an error.
pub fn certificates(shared: Option<&Path>) -> Result<String> {
    let mut rows = Vec::new();
    if let Some(folder) = shared.map(|shared| shared.join("pcmax")) {
        let entries: Vec<Entry> = read_index(&folder)?;
        let instances = entries.iter().map(|entry| read_instance(&folder.join(&entry.file)));
        rows.push(row("public", instances.collect::<Result<_>>()?)?);
    }
    for jobs in JOBS {
        let instances = (0..INSTANCES).map(|index| random_instance(jobs, index));
        rows.push(row(&format!("of {jobs} jobs"), instances.collect::<Result<_>>()?)?);
    }
    let header = ["instances", "solved", "certified", "solve, ms", "make, ms", "check, ms", "kB"];
    Ok(format!("The median and the worst, at default budgets:\n\n{}", table(&header, rows)))
}

/// Uniform or exponential times with six decimals, and speeds of 1 or from 1 to 3 with two.
fn random_instance(jobs: usize, index: usize) -> Result<(Vec<f64>, Machines)> {
    let mut rng = Pcg64::seed_from_u64((jobs * INSTANCES + index) as u64);
    let (is_exponential, has_speeds, machines) =
        (index & 1 == 1, index & 2 == 2, 2 + index / 4 % 5);
    let shape = |draw: f64| if is_exponential { -(1.0 - draw).ln() } else { draw };
    let times = (0..jobs).map(|_| (shape(rng.random()) * 1e6).round() / 1e6).collect();
    let speed = |_| if has_speeds { f64::from(rng.random_range(100..=300)) / 100.0 } else { 1.0 };
    Ok((times, Machines::uniform((0..machines).map(speed).collect())?))
}

fn row(name: &str, instances: Vec<(Vec<f64>, Machines)>) -> Result<Vec<String>> {
    let runs = instances.iter().progress().map(|(times, machines)| run(times, machines));
    let runs: Vec<Run> = runs.collect::<Result<_>>()?;
    let count = |test: fn(&Run) -> bool| runs.iter().filter(|run| test(run)).count().to_string();
    let spread = |cost: usize| {
        let mut values: Vec<f64> = runs.iter().map(|run| run.costs[cost]).collect();
        values.sort_by(f64::total_cmp);
        format!("{:.2}, {:.0}", values[values.len() / 2], values[values.len() - 1])
    };
    let counts = [count(|run| run.is_solved), count(|run| run.is_certified)];
    let name = format!("{} {name}", runs.len());
    Ok([name].into_iter().chain(counts).chain((0..4).map(spread)).collect())
}

fn run(times: &[f64], machines: &Machines) -> Result<Run> {
    let (times, budget) = (Times::new(times)?, Budget::default());
    let (solving, solution) = timed(|| Solver::new().solve(times, machines, budget));
    let (assignment, bound) = (solution.schedule.assignment(), solution.lower_bound);
    let (making, certificate) = timed(|| certify(times, machines, assignment, bound, budget));
    let json = certificate?.json;
    let (checking, verified) = timed(|| verify(&json));
    Ok(Run {
        is_solved: solution.optimal,
        is_certified: verified?.optimal,
        costs: [solving, making, checking, json.len() as f64 / 1e3],
    })
}

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let started = Instant::now();
    let result = work();
    (1e3 * started.elapsed().as_secs_f64(), result)
}
