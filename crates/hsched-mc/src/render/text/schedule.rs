//! The text of `schedule`.

use hsched_core::Rule;

use super::layout::{Summary, Table};
use super::values::{counted, number, percent, printable, significant};
use crate::timetable::Timetable;

/// The characters of job names shown for a machine, and the machines shown.
const NAMES_WIDTH: usize = 64;
const MOST_ROWS: usize = 200;
/// The integer program leaves 10⁻⁶ of LPT's makespan open, which is under twice the shortest.
const WIDEST_GAP_OF_A_SOLVED_PROGRAM: f64 = 2e-6;

pub fn schedule(timetable: &Timetable) -> Summary {
    let mut on_machine = vec![Vec::new(); timetable.machines.min(MOST_ROWS)];
    for job in timetable.in_order() {
        for parts in job.machines().chunk_by(|a, b| a == b) {
            on_machine.get_mut(parts[0] - 1).into_iter().for_each(|jobs| jobs.push(job));
        }
    }
    let mut all_shown = timetable.machines <= MOST_ROWS;
    let mut rows = Vec::new();
    for (index, jobs) in on_machine.iter().enumerate() {
        let (names, complete) = names_within_width(jobs.iter().map(|job| job.name.as_str()));
        all_shown &= complete;
        let end = jobs.iter().map(|job| timetable.end(job)).fold(timetable.startup, f64::max);
        rows.push(vec![
            machine(timetable, index),
            number(jobs.len() as f64),
            timetable.units.time(end),
            names,
        ]);
    }
    let only = if timetable.widths.is_empty() {
        "--only K lists all the jobs of machine K, and "
    } else {
        ""
    };
    let hint = ("More", format!("{only}--json or --csv gives each job's machine and start."));
    let proof = timetable.certificate.iter().map(|proof| ("Certificate", proof.summary.clone()));
    Summary {
        decision: format!(
            "The makespan of {} on {} is {}{}.",
            counted(timetable.jobs.len(), "job"),
            counted(timetable.machines, "machine"),
            makespan(timetable),
            if timetable.is_forecast { " if each takes its expected time" } else { "" }
        ),
        quality: quality(timetable),
        tables: vec![Table::new(&["machine", "jobs", "ends at", "names"], rows, 1..3)],
        facts: proof.chain((!all_shown).then_some(hint)).collect(),
    }
}

/// A proof holds to the last digit, so those are given too.
fn makespan(Timetable { makespan, units, is_forecast, .. }: &Timetable) -> String {
    match (significant(*makespan, 10), units.time(*makespan)) {
        (_, rounded) if *is_forecast => rounded,
        (exact, _) if !units.seconds => exact,
        (exact, _) if *makespan < 60.0 => format!("{exact}s"),
        (exact, rounded) => format!("{rounded} ({exact}s)"),
    }
}

fn quality(timetable: &Timetable) -> String {
    let Timetable { makespan, lower_bound, .. } = *timetable;
    if timetable.jobs.is_empty() {
        return "There are no jobs to schedule.".to_owned();
    }
    if timetable.is_forecast {
        return "A real run will differ, and end later on average: `hsched estimate` gives its percentiles.".to_owned();
    }
    if timetable.optimal {
        return "That is proved optimal.".to_owned();
    }
    let gap = makespan / lower_bound - 1.0;
    let hint = match timetable.rule {
        _ if timetable.is_by_milp && gap <= WIDEST_GAP_OF_A_SOLVED_PROGRAM => {
            "is within the integer program's tolerance, and which --solver bnb"
        }
        _ if !timetable.widths.is_empty() => "a better schedule",
        Rule::Optimal => "a longer --time-limit",
        _ => "--rule optimal",
    };
    format!(
        "That is not proved optimal, but no schedule ends before {}: a gap of {}, which {hint} may close.",
        significant(lower_bound, 10) + if timetable.units.seconds { "s" } else { "" },
        percent(gap)
    )
}

/// A machine's number, with its name or its speed.
fn machine(timetable: &Timetable, index: usize) -> String {
    match (timetable.fleet.get(index), timetable.speeds.speeds()) {
        (Some(name), _) => format!("{} ({})", index + 1, printable(name)),
        (None, Some(speeds)) => format!("{} (speed {})", index + 1, speeds[index]),
        (None, None) => (index + 1).to_string(),
    }
}

/// The names, cut short if they are too wide, and whether they are all there.
fn names_within_width<'a>(names: impl Iterator<Item = &'a str>) -> (String, bool) {
    let joined = names.take(NAMES_WIDTH).map(printable).collect::<Vec<_>>().join(", ");
    match joined.char_indices().nth(NAMES_WIDTH) {
        Some((cut, _)) => (format!("{}…", &joined[..cut]), false),
        None => (joined, true),
    }
}
