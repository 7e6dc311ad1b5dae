//! The text of `backtest`.

use hsched_core::ForecastKind;

use super::layout::{Summary, Table};
use super::values::{counted, number, percent, printable, significant};
use super::{Units, phrases};
use crate::{Achieved, Backtest, Estimate, SizedRun, Sizing, TestedRun};

/// With fewer runs than these, even a right forecast often misses its shares by far.
const FEW_RUNS: usize = 30;
const LISTED_RUNS: usize = 8;

/// `files` names each run.
pub fn backtest(backtest: &Backtest, files: &[String], units: &Units) -> Summary {
    let Backtest { trial, passed, rules, runs, .. } = backtest;
    let levels = [("50th", 0.5, passed.p50), ("90th", 0.1, passed.p90), ("99th", 0.01, passed.p99)];
    let times = |share: Estimate| (share.mean * runs.len() as f64).round();
    let percentile_row = |&(name, due, share): &(&str, f64, Estimate)| {
        let interval = format!("{} to {}", rounded(share.low), rounded(share.high));
        vec![name.to_owned(), number(times(share)), rounded(share.mean), interval, percent(due)]
    };
    let rule_row = |achieved: &Achieved| {
        let needs =
            if achieved.rule.needs_times_in_advance() { "every time in advance" } else { "" };
        let rule = format!("{} ({})", achieved.rule, phrases::how_it_schedules(achieved.rule));
        vec![
            rule,
            units.time(achieved.makespan),
            format!("{:.1}%", 100.0 * achieved.excess),
            needs.to_owned(),
        ]
    };
    // Three percentiles are looked at, so each is given wider limits than its own 95%.
    let is_off = |&&(_, due, share): &&(&str, f64, Estimate)| {
        let end = if due < share.mean { share.low } else { share.high };
        (due - share.mean).abs() > 1.25 * (end - share.mean).abs()
    };
    let fault = |&(name, due, share): &(&str, f64, Estimate)| {
        let (how, ran) = if share.mean > due { ("more", "low") } else { ("less", "high") };
        format!("The {name} percentile ran {ran}: it was passed {how} often than chance explains.")
    };
    let verdict = match levels.iter().filter(is_off).map(fault).collect::<Vec<_>>().join(" ") {
        faults if !faults.is_empty() => faults,
        _ if runs.len() < FEW_RUNS => {
            "That fits the forecasts, but so few runs could show only a large fault.".into()
        }
        _ => "That fits the forecasts.".into(),
    };
    let window = trial
        .window
        .map_or("all the runs".to_owned(), |window| format!("the {}", counted(window, "run")));
    let is_planned = backtest.sizing.as_ref().is_some_and(|sizing| sizing.planned);
    let method = format!(
        "Each run was forecast from {window} before it{}, for --rule {} on {}.{}",
        if trial.forecast == ForecastKind::New {
            ", as a batch of new jobs"
        } else {
            " and its jobs' names"
        },
        trial.rule,
        if is_planned {
            "the fleet that plan would have got".into()
        } else {
            counted(trial.machines, "machine")
        },
        if backtest.sizing.is_some() {
            ""
        } else {
            " The lower bound is the longer of the longest job and the work shared evenly."
        }
    );
    let overrun = |run: &&TestedRun| run.makespan / run.percentiles.p90;
    let worst = runs
        .iter()
        .filter(|run| overrun(run) > 1.0)
        .max_by(|a, b| overrun(a).total_cmp(&overrun(b)));
    let worst = worst.map(|run| {
        let [real, usual, high] =
            [run.makespan, run.percentiles.p50, run.percentiles.p90].map(|time| units.time(time));
        let file = printable(&files[run.run - 1]);
        (
            "Worst miss",
            format!(
                "{file} took {real}, against a median of {usual} and a 90th percentile of {high}."
            ),
        )
    });
    let summary = Summary {
        decision: format!(
            "The forecast's 90th percentile was passed in {} of {}.",
            number(times(passed.p90)),
            counted(runs.len(), "run")
        ),
        quality: verdict,
        tables: vec![
            Table::new(
                &["percentile", "passed", "share", "95% interval", "should be"],
                levels.iter().map(percentile_row),
                1..5,
            ),
            Table::new(
                &["rule", "mean makespan", "over the lower bound", "needs"],
                rules.iter().map(rule_row),
                1..3,
            ),
        ],
        facts: worst.into_iter().chain([("Method", method)]).collect(),
    };
    match &backtest.sizing {
        Some(sizing) => with_sizing(summary, (sizing, runs), files, units),
        None => summary,
    }
}

fn rounded(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 2))
}

/// Puts the deadline first, and the late runs in place of the percentiles and the rules.
fn with_sizing(
    summary: Summary,
    (sizing, runs): (&Sizing, &[TestedRun]),
    files: &[String],
    units: &Units,
) -> Summary {
    let Sizing { deadline, claimed, on_time, machines, refused, .. } = sizing;
    let name = |run: usize| printable(&files[run - 1]).into_owned();
    let sized = || runs.iter().filter_map(|run| Some((run, run.sized?)));
    let mut late: Vec<_> = sized().filter(|(_, sized)| !sized.on_time).collect();
    late.sort_by(|a, b| b.0.makespan.total_cmp(&a.0.makespan));
    let row = |(run, sized): &(&TestedRun, SizedRun)| {
        vec![
            name(run.run),
            sized.machines.to_string(),
            rounded(sized.claimed),
            units.time(run.makespan),
        ]
    };
    let heading = if late.len() > LISTED_RUNS { "the latest to end" } else { "late run" };
    let table = Table::new(
        &[heading, "machines", "claimed", "took"],
        late.iter().take(LISTED_RUNS).map(row),
        1..4,
    );
    let verdict = match *claimed {
        claim if claim > on_time.high => {
            "They were too hopeful, so raise --service-level or leave some slack"
        }
        claim if claim < on_time.low => "They were too cautious",
        _ => "That fits",
    };
    let sizes = || sized().map(|(_, sized)| sized.machines);
    let fleets = match (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0)) {
        (least, most) if least == most => counted(most, "machine"),
        (least, most) => {
            format!("{least} to {most} machines, {} on average", significant(*machines, 3))
        }
    };
    let refusals = refused.first().map(|&first| {
        let count = counted(refused.len(), "run");
        (
            "No plan",
            format!(
                "For {count}, first for {}, no fleet met the requirement or the one planned could not hold a job; each counts as late.",
                name(first)
            ),
        )
    });
    let method = summary.facts.into_iter().filter(|fact| fact.0 == "Method");
    let percentiles = ("Forecasts", format!("{} {}", summary.decision, summary.quality));
    Summary {
        decision: format!(
            "{} of {} ended by {}, on {fleets}.",
            runs.len() - late.len(),
            counted(runs.len() + refused.len(), "run"),
            units.time(deadline.time())
        ),
        quality: format!(
            "That is {} ({} to {}), where the forecasts claimed {}. {verdict}.",
            rounded(on_time.mean),
            rounded(on_time.low),
            rounded(on_time.high),
            rounded(*claimed)
        ),
        tables: (!late.is_empty()).then_some(table).into_iter().collect(),
        facts: refusals.into_iter().chain([percentiles]).chain(method).collect(),
    }
}
