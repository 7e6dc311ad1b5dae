//! Whole commands on one thread, in turns with another build if one is given.

use std::fs;
use std::path::Path;

use anyhow::Result;
use hsched_mc::Estimate;
use rand::RngExt;

use super::command::{Hsched, Run};
use crate::markdown::table;

const RANDOM_QUESTIONS: u64 = 30;

/// The seconds of this build and of the other, or `None` where that one refuses or is not given.
fn seconds(hsched: &Hsched, other: Option<&Path>, line: &str) -> Result<(f64, Option<f64>)> {
    let line = format!("{line} --threads 1");
    let theirs = other.and_then(|other| hsched.run_with(other, &line).ok());
    Ok((hsched.run(&line)?.seconds, theirs.map(|run| run.seconds)))
}

fn row(label: String, (own, theirs): (f64, Option<f64>), decimals: usize) -> Vec<String> {
    let beside = |figure: &dyn Fn(f64) -> String| theirs.map_or(String::new(), figure);
    vec![
        label,
        format!("{own:.decimals$}"),
        beside(&|theirs| format!("{theirs:.decimals$}")),
        beside(&|theirs| format!("{:.1}", theirs / own)),
    ]
}

/// Over the questions that both builds answer, if there is another.
fn geometric_mean(times: &[(f64, Option<f64>)]) -> (f64, Option<f64>) {
    let mean =
        |all: Vec<f64>| (all.iter().map(|time| time.ln()).sum::<f64>() / all.len() as f64).exp();
    let (own, theirs): (Vec<f64>, Vec<f64>) =
        times.iter().filter_map(|&(own, theirs)| Some((own, theirs?))).unzip();
    match own.is_empty() {
        true => (mean(times.iter().map(|time| time.0).collect()), None),
        false => (mean(own), Some(mean(theirs))),
    }
}

/// A law, a size, a rule, and a supply with a goal. Every job takes about a minute.
fn random_question(index: u64) -> String {
    let mut rng = hsched_mc::stream(1, index);
    let mut pick = |choices: &[&'static str]| choices[rng.random_range(0..choices.len())];
    let law = pick(&["exp:60", "lognormal:60,60", "normal:60,12", "gamma:2,30", "int:20,100"]);
    let (count, jobs) =
        (pick(&["", "", "poisson:"]), pick(&["12", "25", "60", "150", "400", "1000", "3000"]));
    let rule = pick(&["optimal", "optimal", "list", "lpt", "multifit", "static"]);
    let goal = pick(&[
        "",
        " --machine-cost 30",
        " --deadline 1h",
        " --deadline 1h --service-level 0.99",
        " --prices data/prices.csv --delay-cost 20/h",
        " --prices data/prices.csv --billing held --startup 60 --deadline 1h",
        " --prices data/prices.csv --bill-step 60 --deadline 1h",
    ]);
    format!("plan --dist {law} --jobs {count}{jobs} --rule {rule}{goal}")
}

pub fn questions(hsched: &Hsched, other: Option<&Path>, shared: Option<&Path>) -> Result<String> {
    hsched.write("prices.csv", fs::read(crate::root().join("data/prices.csv"))?)?;
    let time = |line: &str| seconds(hsched, other, &line.replace("data/", ""));
    let mut rows = Vec::new();
    if let Some(shared) = shared {
        let lines = fs::read_to_string(shared.join("hard/slow.txt"))?;
        let times = lines.lines().map(time).collect::<Result<Vec<_>>>()?;
        rows.extend(
            lines.lines().zip(&times).map(|(line, &times)| row(format!("`{line}`"), times, 2)),
        );
        rows.push(row("their geometric mean".into(), geometric_mean(&times), 2));
    }
    let lines: Vec<String> = (0..RANDOM_QUESTIONS).map(random_question).collect();
    let times = lines.iter().map(|line| time(line)).collect::<Result<Vec<_>>>()?;
    rows.push(row(
        format!("{RANDOM_QUESTIONS} random plans: geometric mean"),
        geometric_mean(&times),
        2,
    ));
    let slowest = lines.iter().zip(times).max_by(|a, b| a.1.0.total_cmp(&b.1.0));
    rows.extend(
        slowest.map(|(line, times)| row(format!("the slowest of them: `{line}`"), times, 2)),
    );
    Ok(table(&["command", "seconds", "the other build", "speed-up"], rows))
}

/// The time that `estimate` takes to ±0.01%, from the time and the interval of a fixed sample.
/// `--precision` itself doubles its sample, and would blur a comparison by up to that factor.
pub fn precision(hsched: &Hsched, other: Option<&Path>) -> Result<String> {
    let mut rows = Vec::new();
    for rule in ["list", "lpt"] {
        for law in ["uniform:0,2", "exp:1", "gamma:2,0.5", "lognormal:1,1", "lognormal:1,2"] {
            for (jobs, machines) in [(10, 3), (25, 5), (50, 7)] {
                let line = format!(
                    "estimate --dist {law} --jobs {jobs} --machines {machines} --machine-cost 1 --rule {rule} --replications {} --threads 1 --json",
                    (if rule == "list" { 60_000_000 } else { 20_000_000 }) / (jobs + 20)
                );
                let (mut own, mut theirs) = (f64::INFINITY, other.map(|_| f64::INFINITY));
                for _ in 0..5 {
                    own = own.min(milliseconds_to_precision(hsched.run(&line)?)?);
                    if let Some((other, least)) = other.zip(theirs.as_mut()) {
                        *least =
                            least.min(milliseconds_to_precision(hsched.run_with(other, &line)?)?);
                    }
                }
                rows.push(row(
                    format!("`{rule}`, {jobs} × `{law}` on {machines}"),
                    (own, theirs),
                    1,
                ));
            }
        }
    }
    Ok(table(&["estimate", "ms to ±0.01%", "the other build", "speed-up"], rows))
}

fn milliseconds_to_precision(run: Run) -> Result<f64> {
    let answer: serde_json::Value = serde_json::from_str(&run.output)?;
    let cost: Estimate = serde_json::from_value(answer["cost"].clone())?;
    Ok(1e3 * run.seconds * (cost.half_width() / (1e-4 * cost.mean)).powi(2))
}
