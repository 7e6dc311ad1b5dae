//! A Gantt chart whose size does not grow with the number of jobs.

use super::chart::{Axis, Chart};
use super::page::escaped;
use crate::render::text::counted;
use crate::timetable::{Placed, Timetable};

/// With more machines than this, a row stands for several.
const MOST_ROWS: usize = 120;
/// A job shorter than this share of the makespan is drawn together with its short neighbours.
const NARROWEST: f64 = 0.008;
/// A job longer than this share shows its name, if its row is tall enough.
const NAMED: f64 = 0.1;

/// The chart, and a sentence on how to read it.
pub(super) fn gantt(timetable: &Timetable) -> (String, String) {
    if !timetable.widths.is_empty() {
        return super::wide::gantt(timetable);
    }

    let mut on_machine: Vec<Vec<&Placed>> = vec![Vec::new(); timetable.machines];
    timetable.in_order().for_each(|job| on_machine[job.machine - 1].push(job));
    let end = |machine: &usize| on_machine[*machine].last().map_or(0.0, |job| timetable.end(job));
    let group = timetable.machines.div_ceil(MOST_ROWS);
    let longest = timetable
        .jobs
        .iter()
        .reduce(|longest, job| if job.time > longest.time { job } else { longest });
    let last_to_end = |first: usize| {
        let machines = first..timetable.machines.min(first + group);
        let with_longest =
            longest.map(|job| job.machine - 1).filter(|machine| machines.contains(machine));
        with_longest.or_else(|| machines.max_by(|a, b| end(a).total_cmp(&end(b))))
    };
    let rows: Vec<usize> = (0..timetable.machines).step_by(group).filter_map(last_to_end).collect();

    let pitch = (600.0 / rows.len() as f64).clamp(5.0, 26.0).floor();
    let (time, unit) = timetable.units.time_axis("time", timetable.makespan);
    let mut chart = Chart::new(
        Axis::spanning(0.0, timetable.makespan / unit, 0.0),
        pitch * rows.len() as f64,
        [&time, if timetable.is_by_slot { "slot" } else { "machine" }],
    );
    let mut any_short = false;
    for (row, &machine) in rows.iter().enumerate() {
        let (top, height) = (row as f64 * pitch, (0.85 * pitch).floor());
        if row % (15.0 / pitch).ceil() as usize == 0 {
            chart.label_row(top + height / 2.0, &(machine + 1).to_string());
        }
        let share = |job: &Placed| (timetable.end(job) - job.start) / timetable.makespan;
        let is_short = |job: &Placed| share(job) < NARROWEST;
        for (index, run) in
            on_machine[machine].chunk_by(|a, b| is_short(a) && is_short(b)).enumerate()
        {
            let (job, span) = (run[0], (run[0].start, timetable.end(run[run.len() - 1])));
            let (class, what) = match run {
                [only] if longest.is_some_and(|longest| std::ptr::eq(longest, *only)) => {
                    ("red", only.name.clone())
                }
                [only] if !is_short(only) => (["blue", "navy"][index % 2], only.name.clone()),
                [only] => ("grey", only.name.clone()),
                _ => ("grey", counted(run.len(), "short job")),
            };
            any_short |= class == "grey";
            let on_axis = (span.0 / unit, span.1 / unit);
            // What is too thin to see would only make the page larger.
            if span.1 - span.0 > 2e-4 * timetable.makespan || timetable.jobs.len() <= 1_000 {
                let [from, to] = [span.0, span.1].map(|time| timetable.units.time(time));
                chart.bar(class, on_axis, top, height, &format!("{what}: {from} to {to}"));
            }
            if share(job) >= NAMED && pitch >= 16.0 {
                // An inner svg clips the name to its bar. The end of a test's id says the most.
                let name = escaped(job.name.rsplit("::").next().unwrap_or_default());
                chart.add(format!(
                    r#"<svg {}><text class="name" x="4" y="{:.1}">{name}</text></svg>"#,
                    chart.frame(on_axis, top, height),
                    height / 2.0 + 4.0
                ));
            }
        }
    }
    let legend = [
        ("red", "the longest job"),
        ("blue", "a job, in alternating shades"),
        ("grey", "short jobs, drawn together"),
    ];
    let grouping = if group > 1 {
        format!(
            " Each row shows one of {group} machines: the last to end, or the one with the longest job."
        )
    } else {
        String::new()
    };
    (
        chart.html(
            "which job runs on which machine, and when",
            &legend[..2 + usize::from(any_short)],
        ),
        format!("Point at a bar for its job.{grouping}"),
    )
}
