//! The jobs of a table whose dialect is known.

use std::collections::HashMap;

use super::Row;
use super::dialect::Dialect;
use super::header::Header;
use super::listed::Listed;
use super::needs::Habits;
use super::timed::{Columns, of_rows};
use super::{Table, totals};
use crate::Needs;
use crate::formats::message::{Fault, Notes, Parsed, counted, quoted};
use crate::formats::{Job, ReadOptions, Recording};

pub(super) fn read(
    table: &Table,
    (dialect, row): (&Dialect, Row),
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<Recording> {
    let header = Header::new(table, Some(row));
    let column = |name: &str| {
        header.headings().find(|(_, heading)| heading.is_any(&[name])).map(|(column, _)| column)
    };
    let fallback = dialect.fallback.and_then(|(name, fault)| Some((column(name)?, fault)));
    let Dialect { title, time: heading, .. } = dialect;
    let time =
        match (header.chosen(&options.column, "--column")?.or_else(|| column(heading)), fallback) {
            (Some(time), _) => time,
            (None, Some((time, fault))) => {
                notes.warn(format!("in {title}, the column {} {fault}", header.describe(time)));
                time
            }
            (None, None) => {
                let message = format!(
                    "{title} has no column \"{heading}\"; record it, or pick another with --column"
                );
                return Err(Fault::at(row.line, message));
            }
        };
    let is_own = column(heading) == Some(time) || fallback.is_some_and(|(other, _)| other == time);
    let own_name = || dialect.names.iter().find_map(|name| column(name));
    // Benchmarks that were joined into one table have a column of names, or repeat the header.
    let added_name = || {
        header
            .name_column(time)
            .filter(|&name| name < time || header.text(name).eq_ignore_ascii_case("name"))
    };
    let columns = Columns {
        time,
        name: header
            .chosen(&options.name_column, "--name-column")?
            .or_else(own_name)
            .or_else(added_name),
        unit: Some(dialect.unit).filter(|_| is_own),
    };
    let (mut listed, in_seconds) =
        of_rows(header, header.body(notes)?, columns, table.notation(options), notes)?;
    notes.add(format!("read it as {title}, with the times of {}", header.describe(time)));
    // The tool writes no totals, but a spreadsheet may have added them.
    if !table.is_verbatim {
        totals::remove(&mut listed, notes);
    }
    let habits = Habits { is_log: true, memory_unit: dialect.memory_unit, spans: false };
    listed.complete(habits, options, notes)?;
    if let Some(steps) = dialect.steps.iter().find_map(|name| column(name)) {
        doubt_independence(&listed, steps, notes);
    }
    let (rows, mut recording) =
        (listed.rows, Recording { in_seconds, ..Recording::of(listed.jobs) });

    let outcomes =
        dialect.outcomes.iter().filter_map(|&(name, successes)| Some((column(name)?, successes)));
    let outcomes: Vec<_> = outcomes.collect();
    let has_failed = |row: &&Row| {
        outcomes.iter().any(|&(column, successes)| {
            let text = row.text(column);
            !text.is_empty() && !successes.iter().any(|word| word.eq_ignore_ascii_case(text))
        })
    };
    notes.kept_failed(rows.iter().filter(has_failed).count(), "");
    if let Some(started) = dialect.started.and_then(column) {
        let starts = rows.iter().filter_map(|row| row.text(started).parse::<f64>().ok());
        recording.started = starts.filter(|start| start.is_finite()).reduce(f64::min);
    }
    recording.is_one_job = dialect.is_one_job
        && columns.name.is_none()
        && table.rows().filter(|other| other.text(time) == row.text(time)).count() == 1;
    let repeats = recording.jobs.len();
    if recording.is_one_job && repeats > 1 {
        let mean = recording.jobs.iter().map(|job| job.time).sum::<f64>() / repeats as f64;
        let all = || recording.jobs.iter().map(|job| job.needs);
        let most = |of: fn(&Needs) -> usize| all().map(|needs| of(&needs)).max().unwrap_or(1);
        let memory = all().map(|needs| needs.memory()).fold(0.0, f64::max);
        let needs = Needs::new(most(Needs::slots), memory, most(Needs::gpus), most(Needs::nodes));
        let needs = needs.map_err(|error| Fault::new(error.to_string()))?;
        recording.jobs = vec![Job { needs, ..Job::new(None, mean) }];
        notes.add(format!("took the mean of {} as one job's time", counted(repeats, "repeat")));
    }
    Ok(recording)
}

/// Warns of a pipeline with several steps, unless each began before any task had ended.
fn doubt_independence(listed: &Listed, steps: usize, notes: &mut Notes) {
    let (mut starts, mut first_end) = (HashMap::new(), f64::INFINITY);
    for (row, job) in listed.rows.iter().zip(&listed.jobs) {
        let step = row.text(steps).split(" (").next().unwrap_or_default();
        let (start, _) = starts.entry(step).or_insert((f64::INFINITY, row.line));
        *start = start.min(job.submitted.unwrap_or(f64::INFINITY));
        // Dates are read to the second.
        first_end = first_end.min(job.submitted.unwrap_or(0.0) + job.time.floor());
    }
    let last = starts.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0).then(a.1.1.cmp(&b.1.1)));
    if let Some((step, _)) = last.filter(|(_, (start, _))| starts.len() > 1 && *start >= first_end)
    {
        notes.warn(format!(
            "the tasks of {} seem to wait for others, but all are taken to be ready at the start, so the real run will end later than is shown; plan one step at a time with --jobs-where",
            quoted(step)
        ));
    }
}
