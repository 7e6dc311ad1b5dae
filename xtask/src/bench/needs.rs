//! Jobs with needs, from a real log: the queue against Numba, and the time and memory of a plan.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use hsched_core::formats::{Job, ReadOptions, read_path};
use hsched_core::{Billing, MachineType, PriceList, Problem, Rule, Supply, Terms, Times, Workload};
use hsched_exact::{Budget, Policy, SecondStage};
use serde_json::{Value, json};

use super::best_of_three;
use super::command::Hsched;
use crate::markdown::table;

const DAY: f64 = 86_400.0;
/// Such a machine holds every part of the log's jobs.
const SLOTS: usize = 80;
const MEMORY: f64 = 512.0;

pub fn needs(hsched: &Hsched, python: Option<&Path>, shared: &Path) -> Result<String> {
    let files = read_path(&shared.join("logs/wagap.sacct.gz"), &ReadOptions::default())?;
    let jobs: Vec<&Job> = files[0].jobs.iter().filter(|job| job.time <= DAY).collect();
    let rows = [8, 64, 512, 4_096].map(|machines| queue(&jobs, machines, python, shared));
    let header = ["machines", "ns a job", "Numba", "speed-up"];
    Ok(table(&header, rows.into_iter().collect::<Result<Vec<_>>>()?)
        + "\n"
        + &plans(hsched, shared)?)
}

/// The log is repeated on a large fleet, so that jobs still have to wait.
fn queue(
    log: &[&Job],
    machines: usize,
    python: Option<&Path>,
    shared: &Path,
) -> Result<Vec<String>> {
    let jobs = log.repeat(machines.div_ceil(512));
    let (times, needs): (Vec<f64>, Vec<_>) = jobs.iter().map(|job| (job.time, job.needs)).unzip();
    let workload = Workload::recorded(times.iter().map(|&time| [time]), 0.0)?.with_needs(&needs)?;
    let mut only = MachineType::new("node", 1.0);
    (only.slots, only.memory) = (SLOTS, Some(MEMORY));
    let supply = Supply::Prices(PriceList::new(vec![only], Billing::default())?);
    let problem = Problem::new(workload, supply, Terms::default())?;
    let policy = Policy::new(&problem, problem.fleet_of(machines)?, Rule::List)?;
    let mut stage = SecondStage::new(&problem, Budget::default());
    let (seconds, makespan) = best_of_three(|| {
        stage.reveal(Times::new(&times)?);
        Ok(stage.outcome(&policy).makespan)
    })?;
    let each = |seconds: f64| format!("{:.0}", 1e9 * seconds / jobs.len() as f64);
    let Some(python) = python else {
        return Ok(vec![machines.to_string(), each(seconds), "n/a".into(), "n/a".into()]);
    };

    let as_parts = |job: &&Job| {
        let (nodes, needs) = (job.needs.nodes(), job.needs);
        json!([job.time, nodes, needs.slots().div_ceil(nodes), needs.memory() / nodes as f64, 0])
    };
    let case = json!({
        "jobs": Vec::from_iter(jobs.iter().map(as_parts)),
        "machines": vec![json!([1, SLOTS, MEMORY, 0]); machines],
    });
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, case.to_string())?;
    let script = crate::root().join("xtask/baselines/queue_baseline.py");
    let output = Command::new(python)
        .args([&script, &shared.join("tools/needs_check.py"), file.path()])
        .output()?;
    let theirs: Value = serde_json::from_slice(&output.stdout)?;
    ensure!(
        theirs["makespan"] == makespan,
        "Numba ends at {}, and hsched at {makespan}",
        theirs["makespan"]
    );
    let theirs = theirs["seconds"].as_f64().unwrap_or(f64::NAN);
    Ok(vec![machines.to_string(), each(seconds), each(theirs), format!("{:.1}", theirs / seconds)])
}

/// From 20 days of the log, as it is and with each job ten times.
fn plans(hsched: &Hsched, shared: &Path) -> Result<String> {
    hsched.write("prices.csv", fs::read(shared.join("prices/gce-memory.csv"))?)?;
    let log = Command::new("gzip").arg("-dc").arg(shared.join("logs/wagap.sacct.gz")).output()?;
    let log = String::from_utf8(log.stdout)?;
    let (header, jobs) = log.split_once('\n').unwrap_or_default();
    let days = "2013-02-01".."2013-02-21";
    let jobs =
        jobs.lines().filter(|job| job.split('|').nth(1).is_some_and(|day| days.contains(&day)));
    let row = |copies: usize| -> Result<Vec<String>> {
        let copied =
            jobs.clone().flat_map(|job| (1..=copies).map(move |copy| format!("{copy:02}{job}\n")));
        hsched.write("log.txt", format!("{header}\n{}", copied.collect::<String>()))?;
        let flags = "--runs-by day --jobs-where Elapsed<=24h --prices prices.csv --billing held --deadline 72h";
        let run = hsched.run(&format!("plan --history log.txt {flags} --threads 1 --json"))?;
        let plan: Value = serde_json::from_str(&run.output)?;
        let gap = 100.0 * plan["deadline"]["gap"].as_f64().unwrap_or(f64::INFINITY);
        let jobs = (copies * jobs.clone().count()).to_string();
        Ok(vec![jobs, format!("{:.1}", run.seconds), run.megabytes(), format!("{gap:.0}%")])
    };
    Ok(table(&["jobs in 20 days", "seconds", "peak MB", "gap"], [row(1)?, row(10)?]))
}
