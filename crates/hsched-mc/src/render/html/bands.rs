//! Forecast bands, with the real runs on top.

use super::chart::{Axis, Chart};
use super::origin::{date, date_in};
use super::page::{Section, escaped};
use crate::render::text::{Units, counted};
use crate::request::Provenance;
use crate::{Backtest, TestedRun};

/// The chart ends this far above the highest real run or 90th percentile, since the 99th of a
/// forecast from few runs would squash the rest.
const HEADROOM: f64 = 1.15;

/// The section of `backtest`. `files` names each run.
pub fn for_backtest(
    backtest: &Backtest,
    files: &[String],
    provenance: &Provenance,
    units: &Units,
) -> Section {
    let runs = &backtest.runs;
    let over_runs = |start: f64, pick: fn(f64, f64) -> f64, value: fn(&TestedRun) -> f64| {
        runs.iter().map(value).fold(start, pick)
    };
    let low = over_runs(f64::INFINITY, f64::min, |run| run.makespan.min(run.p10));
    let high = (HEADROOM * over_runs(0.0, f64::max, |run| run.makespan.max(run.percentiles.p90)))
        .min(over_runs(0.0, f64::max, |run| run.makespan.max(run.percentiles.p99)));
    let deadline = backtest.sizing.as_ref().map(|sizing| sizing.deadline.time());
    let high = high.max(deadline.unwrap_or(high));
    let (title, unit) = units.time_axis("makespan", high);
    let up = Axis::spanning(low.min(deadline.unwrap_or(low)) / unit, high / unit, 0.0).rounded();
    let across =
        Axis::spanning(runs[0].run as f64 - 0.5, runs[runs.len() - 1].run as f64 + 0.5, 1.0);
    // The days that a log was cut into are called by their dates.
    let day = |run: &TestedRun| {
        let file = &files[run.run - 1];
        match provenance.inputs.iter().find(|input| input.path == *file) {
            Some(input) => date(input.started?),
            None => date_in(file),
        }
    };
    let days = day(&runs[0]).zip(day(&runs[runs.len() - 1]));
    let along = days.map_or("run".into(), |(first, last)| format!("run, from {first} to {last}"));
    let mut chart = Chart::new(across, 320.0, [&along, &title]);
    chart.label_up(up);
    let y = |chart: &Chart, value: f64| chart.y(up, (value / unit).min(up.high));
    for run in runs {
        let (at, span) = (run.percentiles, (run.run as f64 - 0.5, run.run as f64 + 0.5));
        let title = format!(
            "forecast: median {}, 90th {}, 99th {}",
            units.time(at.p50),
            units.time(at.p90),
            units.time(at.p99)
        );
        for (class, from, to) in [("pale", at.p90, at.p99), ("sky", run.p10, at.p90)] {
            let (top, bottom) = (y(&chart, to), y(&chart, from));
            chart.bar(class, span, top, bottom - top, &title);
        }
        chart.bar("blue", span, y(&chart, at.p50) - 0.75, 1.5, &title);
    }
    if let Some(time) = deadline {
        let title = format!("the deadline, {}", units.time(time));
        chart.bar("red", (across.low, across.high), y(&chart, time) - 0.75, 1.5, &title);
    }
    let radius = if runs.len() > 60 { 2.0 } else { 4.0 };
    for run in runs {
        let is_late = run.sized.map_or(run.makespan > run.percentiles.p90, |sized| !sized.on_time);
        let class = if is_late { "red" } else { "ink" };
        let fleet = run
            .sized
            .map_or(String::new(), |sized| format!(" on {}", counted(sized.machines, "machine")));
        let file = &files[run.run - 1];
        let day = day(run)
            .filter(|day| !file.contains(day))
            .map_or(String::new(), |day| format!(", {day}"));
        let title = escaped(&format!("{file}{day}: {}{fleet}", units.time(run.makespan)));
        let (x, y) = (chart.x(run.run as f64), y(&chart, run.makespan));
        chart.add(format!(r#"<circle class="{class}" cx="{x}" cy="{y:.1}" r="{radius}"><title>{title}</title></circle>"#));
    }
    let legend = [
        ("ink round", "a real run"),
        (
            "red round",
            if backtest.sizing.is_some() {
                "one past the deadline"
            } else {
                "one past the 90th percentile"
            },
        ),
        ("blue", "the median"),
        ("sky", "10th to 90th"),
        ("pale", "90th to 99th"),
        ("red", "the deadline"),
    ];
    let legend = &legend[..5 + usize::from(deadline.is_some())];
    Section {
        title: "Forecasts and real runs",
        caption: "Each band was forecast before its run. About one run in ten should be above the darker band. Point at a run for its file.".into(),
        chart: chart.html("each run's forecast band and its real makespan", legend),
    }
}
