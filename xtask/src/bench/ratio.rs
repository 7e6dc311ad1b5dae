//! How often `compare`'s limits hold a known ratio, and how wide they are.

use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde::Deserialize;

use super::command::Hsched;
use super::coverage::{SEEDS, WANTED_PERCENT};
use crate::markdown::table;

/// Expected makespans of three exponential jobs. The gaps between their sorted times are independent
/// exponentials of means 1/3, 1/2 and 1, and the best split in two takes p₂ + max{p₃ − p₂, p₁}.
const BEST_ON_TWO: f64 = 5.0 / 6.0 + 13.0 / 12.0;
const LIST_ON_TWO: f64 = 2.0;
const LONGEST: f64 = 11.0 / 6.0;

/// The same for Pareto times of shape 3 and minimum 1. If m is the shorter of the first two and c
/// is the third, a list on two machines ends at m + c + m³/2(m + c)² on average.
const PARETO_LIST_ON_TWO: f64 = 1.2 + 1.5 + 2.25 * (17.0 / 6.0 - 4.0 * std::f64::consts::LN_2);
const PARETO_LONGEST: f64 = 81.0 / 40.0;

/// The kind, the flags and the ratio.
const CASES: [(&str, &str, f64); 5] = [
    (
        "the second stage loses",
        "--dist exp:1 --jobs 3 --machine-cost 0.6",
        (1.2 + LIST_ON_TWO) / (1.2 + BEST_ON_TWO),
    ),
    (
        "the first stage loses",
        "--dist exp:1 --jobs 3 --machine-cost 0.2",
        (0.8 + LONGEST) / (0.4 + BEST_ON_TWO),
    ),
    (
        "two fleets nearly tie",
        "--dist exp:1 --jobs 3 --machine-cost 0.083",
        (0.498 + LONGEST) / (0.249 + LONGEST),
    ),
    (
        "one's own heuristic",
        "--dist exp:1 --jobs 3 --machine-cost 0.6 --machines 1",
        3.6 / (1.2 + BEST_ON_TWO),
    ),
    (
        "heavy tail",
        "--dist pareto:3,1 --jobs 3 --machine-cost 0.2 --machines 2",
        (0.4 + PARETO_LIST_ON_TWO) / (0.6 + PARETO_LONGEST),
    ),
];

/// Their ratios come from a far longer run on another seed.
const WITHOUT_A_FORMULA: [(&str, &str); 2] = [
    ("open brackets", "--dist exp:1 --jobs 30 --machine-cost 1"),
    ("a rare loss", "--dist uniform:0,1 --jobs 8 --machine-cost 0.15 --machines 4 --rule multifit"),
];
const LONG_RUN: &str = "--replications 400000 --search-work 20000 --seed 0";

#[derive(Deserialize)]
struct Comparison {
    ratio: f64,
    ratio_interval: Interval,
}

#[derive(Deserialize)]
struct Interval {
    low: f64,
    high: f64,
}

/// It fails, with the table, if a case is outside the wanted range at default settings.
pub fn coverage(hsched: &Hsched) -> Result<String> {
    let (mut rows, mut outside) = (Vec::new(), 0);
    let mut cases = CASES.to_vec();
    for (kind, flags) in WITHOUT_A_FORMULA {
        cases.push((kind, flags, compare(hsched, &format!("{flags} {LONG_RUN}"))?.ratio));
    }
    for (kind, flags, exact) in cases {
        let (percent, width) = measure(hsched, flags, exact)?;
        outside += usize::from(!WANTED_PERCENT.contains(&percent));
        rows.push(vec![
            kind.to_owned(),
            format!("`{flags}`"),
            format!("{exact:.5}"),
            format!("**{percent:.1}**"),
            format!("{width:.2}"),
            format!("{:.1}", measure(hsched, &format!("{flags} --replications 300"), exact)?.0),
        ]);
        eprintln!("{}", rows[rows.len() - 1].join("  "));
    }
    let text = table(&["kind", "`compare`", "ratio", "% covered", "width", "at 300"], rows);
    ensure!(outside == 0, "{outside} cases cover outside {WANTED_PERCENT:?}%:\n\n{text}");
    Ok(text)
}

/// The percentage covered, and the mean width over the one that the errors call for.
fn measure(hsched: &Hsched, flags: &str, exact: f64) -> Result<(f64, f64)> {
    let run = |seed| compare(hsched, &format!("{flags} --seed {seed} --threads 1"));
    let runs: Vec<Comparison> = (1..=SEEDS).into_par_iter().map(run).collect::<Result<_>>()?;
    let mean = |of: &dyn Fn(&Comparison) -> f64| runs.iter().map(of).sum::<f64>() / SEEDS as f64;
    let covers = |limits: &Interval| (limits.low..=limits.high).contains(&exact);
    let width = mean(&|run| run.ratio_interval.high - run.ratio_interval.low);
    let needed = 2.0 * 1.96 * mean(&|run| (run.ratio - exact).powi(2)).sqrt();
    Ok((100.0 * mean(&|run| f64::from(covers(&run.ratio_interval))), width / needed))
}

fn compare(hsched: &Hsched, flags: &str) -> Result<Comparison> {
    Ok(serde_json::from_str(&hsched.run(&format!("compare {flags} --json"))?.output)?)
}
