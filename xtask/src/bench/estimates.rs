//! The speed of estimates on one thread: the list kernel, E z*, and variance reduction.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use hsched_core::schedule::ListScheduler;
use hsched_core::{Catalog, Fleet, JobCount, Machine, Problem, Rule, Workload, acquire};
use hsched_mc::{Choice, Effort, Sampling};

use serde::Deserialize;

use super::best_of_three;
use crate::markdown::table;

/// Jobs scheduled in one timing.
const DRAWS: usize = 24_000_000;

#[derive(Deserialize)]
struct Baseline {
    makespan: f64,
    ns_per_job: f64,
}

fn exponential(jobs: usize) -> Result<Workload> {
    Ok(Workload::drawn("exp:1".parse()?, JobCount::fixed(jobs)?))
}

/// The seconds of an estimate on one thread, and its result.
fn timed(
    problem: &Problem,
    fleet: &Fleet,
    rule: Rule,
    sampling: Sampling,
) -> Result<(f64, Choice)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    best_of_three(|| {
        Ok(pool.install(|| hsched_mc::estimate(problem, fleet, rule, None, &sampling, &()))?.choice)
    })
}

/// Nanoseconds for each job, when `schedule` is given every scenario in turn.
fn per_job(workload: &Workload, replications: usize, schedule: impl Fn(&[f64])) -> Result<f64> {
    let mut times = Vec::new();
    let (seconds, ()) = best_of_three(|| {
        for replication in 0..replications as u64 {
            workload.draw(&mut hsched_mc::stream(1, replication), &mut times);
            schedule(&times);
        }
        Ok(())
    })?;
    Ok(seconds * 1e9 / (replications * workload.most_jobs()) as f64)
}

fn numba(
    python: &Path,
    jobs: usize,
    machines: usize,
    replications: usize,
    rule: Rule,
) -> Result<Baseline> {
    let script = crate::root().join("xtask/baselines/numba_baseline.py");
    let output = Command::new(python)
        .arg(&script)
        .args([jobs, machines, replications].map(|count| count.to_string()))
        .arg(rule.to_string())
        .output()?;
    ensure!(
        output.status.success(),
        "the Numba baseline failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(serde_json::from_slice(&output.stdout)?)
}

pub fn list_kernel(python: Option<&Path>) -> Result<String> {
    let (mut identical, mut uniform) = (Vec::new(), Vec::new());
    for (jobs, machines) in [
        (100, 10),
        (1_000, 10),
        (1_000, 32),
        (10_000, 100),
        (100_000, 316),
        (100_000, 1_000),
        (1_000_000, 10_000),
    ] {
        let (workload, replications) = (exponential(jobs)?, DRAWS / jobs);
        let sampling = Sampling::new(1, Effort::Replications(replications as u64));
        let nanoseconds = |seconds: f64| seconds * 1e9 / DRAWS as f64;
        let problem = Problem::identical(workload.clone(), 1.0)?;
        let (mut own, mut theirs) = (f64::INFINITY, None::<f64>);
        // In turns, so that a slow spell of the machine does not fall on one side.
        for _ in 0..3 {
            let (seconds, choice) =
                timed(&problem, &problem.fleet_of(machines)?, Rule::List, sampling)?;
            own = own.min(nanoseconds(seconds));
            if let Some(python) = python {
                let Baseline { makespan, ns_per_job } =
                    numba(python, jobs, machines, replications, Rule::List)?;
                ensure!(
                    (makespan / choice.makespan.mean - 1.0).abs() < 0.01,
                    "hsched and Numba disagree on the makespan"
                );
                theirs = Some(ns_per_job.min(theirs.unwrap_or(ns_per_job)));
            }
        }

        let [baseline, ratio] = theirs
            .map_or(["skipped: no Python".into(), String::new()], |theirs| {
                [theirs, theirs / own].map(|figure| format!("{figure:.1}"))
            });
        identical.push(vec![
            machines.to_string(),
            jobs.to_string(),
            format!("{own:.2}"),
            baseline,
            ratio,
        ]);

        let offers =
            (0..machines).map(|index| Machine::new("m", 1.0, 0.5 + (index % 7) as f64 / 4.0));
        let problem =
            Problem::uniform(workload.clone(), Catalog::new(offers.collect::<Result<_, _>>()?)?)?;
        let fleet = problem.fleet_from(0..machines)?;
        let vector = nanoseconds(timed(&problem, &fleet, Rule::List, sampling)?.0);
        let heap = per_job(&workload, replications / 4, |times| {
            let mut scheduler = ListScheduler::new(fleet.machines());
            times.iter().for_each(|&time| _ = scheduler.run(time));
            black_box(scheduler.makespan());
        })?;
        uniform.push(vec![
            machines.to_string(),
            jobs.to_string(),
            format!("{vector:.2}"),
            format!("{heap:.1}"),
            format!("{:.1}", heap / vector),
        ]);
    }
    Ok(format!(
        "{}\n{}",
        table(
            &["identical machines", "jobs", "hsched, ns a job", "Numba, ns a job", "speed-up"],
            identical
        ),
        table(
            &["uniform machines", "jobs", "hsched, ns a job", "its own heap, ns a job", "speed-up"],
            uniform
        )
    ))
}

/// LPT and the bracket on the optimum, beside NumPy's sort followed by a Numba heap.
pub fn optimal(python: Option<&Path>) -> Result<String> {
    let row = |(jobs, machines): (usize, usize)| {
        let replications = DRAWS / jobs / if jobs < 1000 { 8 } else { 1 };
        let sampling = Sampling::new(1, Effort::Replications(replications as u64));
        let problem = Problem::identical(exponential(jobs)?, 1.0)?;
        let run = |rule| timed(&problem, &problem.fleet_of(machines)?, rule, sampling);
        let (lpt, (optimal, choice)) = (run(Rule::Lpt)?.0, run(Rule::Optimal)?);
        let baseline = python
            .map(|python| numba(python, jobs, machines, replications, Rule::Lpt))
            .transpose()?;
        let theirs = baseline.map(|baseline| baseline.ns_per_job);
        let [lpt, optimal] = [lpt, optimal].map(|seconds| {
            let own = seconds * 1e9 / (jobs * replications) as f64;
            format!("{own:.1}")
                + &theirs.map_or(String::new(), |theirs| format!(" ({:.1} ×)", theirs / own))
        });
        let bracket = (choice.cost.mean - choice.cost_bound.unwrap_or(choice.cost).mean)
            / choice.makespan.mean;
        let theirs = theirs.map_or("skipped: no Python".into(), |theirs| format!("{theirs:.1}"));
        Ok(vec![
            machines.to_string(),
            jobs.to_string(),
            theirs,
            lpt,
            optimal,
            format!("{:.4}%", 100.0 * bracket),
        ])
    };
    let rows = [(100, 10), (1_000, 32), (10_000, 100), (100_000, 316)].into_iter().map(row);
    let header =
        ["machines", "jobs", "NumPy and Numba, ns a job", "`lpt`", "`optimal`", "bracket on E C*"];
    Ok(table(&header, rows.collect::<Result<Vec<_>>>()?))
}

pub fn variance_reduction() -> Result<String> {
    let problem = Problem::identical(exponential(1_000)?, 1.0)?;
    let fleet = acquire::heuristic(&problem)?;
    let mut rows = Vec::new();
    for variance_reduction in [true, false] {
        let mut sampling = Sampling::new(1, Effort::Precision(1e-4));
        sampling.variance_reduction = variance_reduction;
        let (seconds, choice) = timed(&problem, &fleet, Rule::Optimal, sampling)?;
        let bracket = format!(
            "{:.4} to {:.4}",
            choice.cost_bound.unwrap_or(choice.cost).low,
            choice.cost.high
        );
        rows.push(vec![
            if variance_reduction { "on" } else { "off" }.to_owned(),
            choice.replications.to_string(),
            format!("{seconds:.2}"),
            bracket,
        ]);
    }
    Ok(table(&["variance reduction", "replications", "seconds", "limits on E z*"], rows))
}
