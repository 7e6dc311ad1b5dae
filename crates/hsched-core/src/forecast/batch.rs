//! The forecast of a batch of new jobs.
//!
//! The next batch is like one of the past ones, with its bursts, its order and its long jobs, but
//! larger or smaller by a random factor. That is a kernel estimate of the law of the total work,
//! with Silverman's bandwidth and Student's tails, which are the heavier the fewer the runs.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::workload::TableRow;
use crate::{Result, Workload};

/// The spread of the totals' logarithms before any run is seen. It counts as one run.
const PRIOR_SPREAD: f64 = 0.3;
/// A run counts half as much as the one this many runs after it, since a cluster's load drifts.
const HALF_LIFE: f64 = 14.0;
/// A batch is at most this many times as large or as small as the run that it is like.
const MOST_FACTOR: f64 = 10.0;
/// The factors that stand for the kernel are sinh(`STEP` × each of `STEPS`) bandwidths from 1: close
/// together in the middle, and reaching further up than down.
const STEP: f64 = 0.2;
const STEPS: std::ops::RangeInclusive<i32> = -10..=13;

/// The batch that follows these, of which there is at least one. `totals` has the slot-time of each.
pub(super) fn after(runs: Vec<Vec<f64>>, totals: Vec<f64>) -> Result<Workload> {
    let weights: Vec<f64> =
        (0..runs.len()).rev().map(|age| libm::exp2(-(age as f64) / HALF_LIFE)).collect();

    let (factors, of_times) = (factors(&totals, &weights), share_of_times(&runs, &totals));
    let mut rows = Vec::new();
    for (pattern, (times, weight)) in runs.iter().zip(weights).enumerate() {
        rows.extend(factors.iter().map(|&(factor, chance)| {
            let jobs = (times.len() as f64 * libm::pow(factor, 1.0 - of_times)).round() as usize;
            let (jobs, pace) = (jobs.max(times.len().min(1)), libm::pow(factor, of_times));
            TableRow { pattern, jobs, pace, weight: weight * chance }
        }));
    }
    Workload::new_batch(runs, rows)
}

/// The factors on a past run's work, each with its probability.
fn factors(totals: &[f64], weights: &[f64]) -> Vec<(f64, f64)> {
    let sum: f64 = weights.iter().sum();
    let runs = sum * sum / weights.iter().map(|weight| weight * weight).sum::<f64>();
    let mean = mean_by(weights, |run| totals[run]);
    let squares = match mean > 0.0 {
        true => mean_by(weights, |run| (totals[run] / mean - 1.0).powi(2)),
        false => 0.0,
    };
    // The log variance of a lognormal law with these moments. The logarithms' own would be ruled
    // by idle days, which say nothing of the busy ones.
    let variance = libm::log1p(squares) + PRIOR_SPREAD * PRIOR_SPREAD / runs;
    let bandwidth = 1.06 * variance.sqrt() * libm::pow(runs, -0.2);
    let kernel = StudentsT::new(0.0, 1.0, runs).expect("there is a run");
    let below = |step: i32| match step {
        _ if step <= *STEPS.start() => 0.0,
        _ if step > *STEPS.end() => 1.0,
        _ => kernel.cdf(libm::sinh(STEP * (f64::from(step) - 0.5))),
    };
    let factor = |step: i32| libm::exp(bandwidth * libm::sinh(STEP * f64::from(step)));
    let outcome = |step: i32| {
        (factor(step).clamp(1.0 / MOST_FACTOR, MOST_FACTOR), below(step + 1) - below(step))
    };
    STEPS.map(outcome).collect()
}

/// How far more work comes as longer jobs (1) and not as more of them (0): the slope of the longest
/// time on the total, in logarithms. Runs count by their work, since the busy ones size a fleet.
fn share_of_times(runs: &[Vec<f64>], totals: &[f64]) -> f64 {
    let log = |time: f64| libm::log(time.max(f64::MIN_POSITIVE));
    let longest = runs.iter().map(|times| log(times.iter().copied().fold(0.0, f64::max)));
    let (longest, work): (Vec<f64>, Vec<f64>) =
        longest.zip(totals.iter().map(|&total| log(total))).unzip();
    let [mean_longest, mean_work] = [&longest, &work].map(|logs| mean_by(totals, |run| logs[run]));
    let together = mean_by(totals, |run| (longest[run] - mean_longest) * (work[run] - mean_work));
    let variance = mean_by(totals, |run| (work[run] - mean_work).powi(2));
    // Totals that hardly differ show no slope.
    let slope = together / (variance + PRIOR_SPREAD * PRIOR_SPREAD / runs.len() as f64);
    if slope > 0.0 { slope.min(1.0) } else { 0.0 }
}

fn mean_by(weights: &[f64], value: impl Fn(usize) -> f64) -> f64 {
    let weighted = weights.iter().enumerate().map(|(run, weight)| weight * value(run));
    weighted.sum::<f64>() / weights.iter().sum::<f64>()
}
