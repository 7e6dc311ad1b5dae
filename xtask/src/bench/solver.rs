//! The exact solver on public instances and on the tiny ones that sampling needs.

mod certificates;
mod hard;
mod reach;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hsched_core::formats::{ReadOptions, read_times};
use hsched_core::{Machines, Times};
use hsched_exact::{Budget, Solution, Solver, check};
use indicatif::ProgressIterator;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub use self::certificates::certificates;

/// A row of `index.tsv`. A solver without seconds found no proof.
#[derive(Deserialize)]
struct Entry {
    file: String,
    optimum: Option<f64>,
    peer_seconds: Option<f64>,
    cpsat_seconds: Option<f64>,
}

struct Run {
    entry: Entry,
    answer: Answer,
}

struct Answer {
    jobs: usize,
    machines: usize,
    lower_bound: f64,
    makespan: f64,
    /// Whether it was proved within the limit.
    proved: bool,
    seconds: f64,
}

/// Solves every instance of `shared/pcmax` on one thread, and tabulates the proofs by family.
/// An answer that fails the checker or contradicts a known optimum is an error.
/// The tables of `shared/hard` follow, if that folder is there.
pub fn pcmax(shared: &Path, seconds: f64) -> Result<String> {
    let limit = Duration::try_from_secs_f64(seconds).context("the time limit in seconds")?;
    let folder = shared.join("pcmax");
    let entries: Vec<Entry> = read_index(&folder)?;
    let runs = entries.into_iter().progress().map(|entry| {
        let path = folder.join(&entry.file);
        run(&path, entry, limit).with_context(|| path.display().to_string())
    });
    let runs: Vec<Run> = runs.collect::<Result<_>>()?;
    let mut families: BTreeMap<&str, Vec<&Run>> = BTreeMap::new();
    for run in &runs {
        families.entry(run.entry.file.split('/').next().unwrap_or_default()).or_default().push(run);
    }
    let mut table = format!(
        "| family | instances | hsched proves in {seconds} s | P-Cmax-solver in 5 s | CP-SAT in 5 s \
         | hsched's median, ms | its slowest, ms |\n| --- |{}\n",
        " ---: |".repeat(6)
    );
    for (family, mut runs) in families.into_iter().chain([("**all**", runs.iter().collect())]) {
        runs.sort_by(|a, b| a.answer.seconds.total_cmp(&b.answer.seconds));
        let count = |test: fn(&Run) -> bool| runs.iter().filter(|run| test(run)).count();
        writeln!(
            table,
            "| {family} | {} | {} | {} | {} | {:.3} | {:.1} |",
            runs.len(),
            count(|run| run.answer.proved),
            count(|run| run.entry.peer_seconds.is_some()),
            count(|run| run.entry.cpsat_seconds.is_some()),
            1e3 * runs[(runs.len() - 1) / 2]
                .answer
                .seconds
                .midpoint(runs[runs.len() / 2].answer.seconds),
            1e3 * runs[runs.len() - 1].answer.seconds,
        )?;
    }
    let hard = shared.join("hard");
    if hard.is_dir() {
        write!(table, "\n{}", hard::tables(&hard, limit)?)?;
    }
    Ok(table)
}

fn read_index<Row: DeserializeOwned>(folder: &Path) -> Result<Vec<Row>> {
    let index = folder.join("index.tsv");
    let rows: Vec<Row> = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_path(&index)
        .and_then(|reader| reader.into_deserialize().collect())
        .with_context(|| format!("reading {}", index.display()))?;
    ensure!(!rows.is_empty(), "{} lists no instances", index.display());
    Ok(rows)
}

fn run(path: &Path, entry: Entry, limit: Duration) -> Result<Run> {
    let answer @ Answer { lower_bound, makespan, .. } = solve_file(path, limit)?;
    if let Some(optimum) = entry.optimum {
        ensure!(
            (lower_bound..=makespan).contains(&optimum),
            "the known optimum, {optimum}, is not between {lower_bound} and {makespan}"
        );
    }
    Ok(Run { entry, answer })
}

fn read_instance(path: &Path) -> Result<(Vec<f64>, Machines)> {
    let name = path.to_string_lossy();
    let recording = read_times(&name, &fs::read(path)?, &ReadOptions::default())?;
    let machines = Machines::identical(recording.machines.context("it names no machines")?)?;
    Ok((recording.jobs.iter().map(|job| job.time).collect(), machines))
}

/// Solves a P‖Cmax file, and checks the schedule.
fn solve_file(path: &Path, limit: Duration) -> Result<Answer> {
    let (times, machines) = read_instance(path)?;
    let times = Times::new(&times)?;
    let started = Instant::now();
    let Solution { schedule, lower_bound, optimal, .. } =
        Solver::new().solve(times, &machines, Budget::time(limit));
    let elapsed = started.elapsed();
    check(times, &machines, schedule.assignment(), schedule.makespan())?;
    Ok(Answer {
        jobs: times.len(),
        machines: machines.count(),
        lower_bound,
        makespan: schedule.makespan(),
        proved: optimal && elapsed <= limit,
        seconds: elapsed.as_secs_f64(),
    })
}

const JOBS: usize = 12;
const MACHINES: usize = 3;
const SAMPLES: usize = 200_000;
const CPSAT_SAMPLES: usize = 20;
/// CP-SAT takes whole numbers, so it gets the times in units of this.
const CPSAT_UNIT: f64 = 1e-6;

/// The rate of proofs on tiny instances, and the sizes that are still proved in a second.
pub fn small_instances(python: Option<&Path>) -> Result<String> {
    Ok(format!("{}\n{}", proofs_a_second(python)?, reach::table_of_sizes()?))
}

/// Proofs a second for 12 exponential jobs on 3 machines, beside CP-SAT's if there is a Python.
fn proofs_a_second(python: Option<&Path>) -> Result<String> {
    let mut rng = Pcg64::seed_from_u64(1);
    let draws: Vec<f64> = (0..SAMPLES * JOBS).map(|_| -(1.0 - rng.random::<f64>()).ln()).collect();
    let (machines, mut solver) = (Machines::identical(MACHINES)?, Solver::new());
    let mut optima = Vec::with_capacity(SAMPLES);
    let started = Instant::now();
    for times in draws.chunks(JOBS) {
        let solution = solver.solve(Times::new(times)?, &machines, Budget::default());
        ensure!(solution.optimal, "no proof for {times:?}");
        optima.push(solution.schedule.makespan());
    }
    let rate = SAMPLES as f64 / started.elapsed().as_secs_f64();
    let mut table = format!(
        "| solver | instances of {JOBS} exponential jobs on {MACHINES} machines | proofs a second |\n\
         | --- | ---: | ---: |\n| hsched | {SAMPLES} | {rate:.0} |\n"
    );
    let Some(python) = python else {
        return Ok(table + "\nCP-SAT was skipped: it needs a Python with OR-Tools.\n");
    };
    let mut seconds = 0.0;
    for (times, optimum) in draws.chunks(JOBS).zip(optima).take(CPSAT_SAMPLES) {
        let answer = cpsat(python, times)?;
        let agrees = (answer.makespan - optimum / CPSAT_UNIT).abs() <= JOBS as f64 / 2.0;
        ensure!(answer.optimal && agrees, "CP-SAT does not confirm {optimum} for {times:?}");
        seconds += answer.seconds;
    }
    let rate = CPSAT_SAMPLES as f64 / seconds;
    writeln!(table, "| CP-SAT, times to six decimals | the first {CPSAT_SAMPLES} | {rate:.0} |")?;
    Ok(table)
}

#[derive(Deserialize)]
struct CpsatAnswer {
    makespan: f64,
    optimal: bool,
    /// Building and solving the model, without starting Python.
    seconds: f64,
}

fn cpsat(python: &Path, times: &[f64]) -> Result<CpsatAnswer> {
    let whole: Vec<String> = times.iter().map(|time| format!("{:.0}", time / CPSAT_UNIT)).collect();
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, format!("p p_cmax {JOBS} {MACHINES}\n{} 0\n", whole.join(" ")))?;
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("baselines/cpsat_baseline.py");
    let output = Command::new(python)
        .args([&script, file.path(), Path::new("60")])
        .output()
        .with_context(|| format!("running {}", python.display()))?;
    ensure!(output.status.success(), "CP-SAT failed: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).context("reading CP-SAT's answer")
}
