//! The jobs of a table: one a row.

use super::header::Header;
use super::heading::Heading;
use super::{Row, SAMPLE_ROWS, Table};
use crate::formats::message::{Notes, Parsed, quoted};
use crate::formats::value::duration::Unit;
use crate::formats::value::{self, Notation, Value};
use crate::formats::{Job, ReadOptions, Recording};

const TOTALS: [&str; 8] =
    ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totaal"];

/// Whether a sheet could be a table of jobs.
pub(in crate::formats) fn has_times(table: &Table) -> bool {
    table.rows().take(SAMPLE_ROWS).any(Row::has_time)
}

pub(in crate::formats) fn read(
    table: &Table,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<Recording> {
    let header = Header::find(table, options);
    let rows = header.body(notes)?;
    if rows.is_empty()
        && (table.rows().all(Row::is_comment)
            || header.headings().any(|(_, heading)| heading.is_known()))
    {
        return Ok(Recording::of(Vec::new()));
    }
    let chosen = |choice: &Option<String>, flag| {
        choice.as_deref().map(|choice| header.column(choice, flag)).transpose()
    };
    let name_column = chosen(&options.name_column, "--name-column")?;
    let time_column = match chosen(&options.column, "--column")? {
        Some(column) => column,
        None => header.time_column(name_column, notes)?,
    };
    let name_column = name_column.or_else(|| header.name_column(time_column));
    let unit_column =
        header.headings().find(|(_, heading)| heading.is_any(&["unit", "units", "timeunit"]));
    let unit = column_unit(header, time_column, notes);

    let (mut names, mut values) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()));
    for row in rows {
        let value = row.value(time_column);
        if value::is_missing(value.text) {
            notes.skip_untimed("row", "without a time", Some(row.line));
            continue;
        }
        let own_unit = unit_column.as_ref().and_then(|&(column, _)| Unit::named(row.text(column)));
        names.push(name_column.map(|column| row.text(column)));
        values.push(Value { unit: unit.or(own_unit), ..value });
    }
    let clock_ends_in = Heading::new(header.text(time_column)).clock_ends_in();
    let notation = Notation { clock_ends_in, ..table.notation(options) };
    let times =
        value::times(&values, notation, "correct it, or pick another column with --column")?;
    let mut jobs: Vec<Job> = names
        .iter()
        .zip(times)
        .map(|(name, time)| Job::new(name.map(str::to_owned), time))
        .collect();
    if let Some(last) = values.last() {
        drop_total(&mut jobs, last.line, notes);
    }
    Ok(Recording::of(jobs))
}

fn column_unit(header: Header, column: usize, notes: &mut Notes) -> Option<Unit> {
    let heading = Heading::new(header.text(column));
    // Beside `time_max`, `time_min` is a minimum.
    let bracketed = header.text(column).contains(['(', '[']);
    let is_minimum =
        heading.has("min") && !bracketed && header.headings().any(|(_, other)| other.has("max"));
    let unit = heading.unit().filter(|_| !is_minimum)?;
    if unit != Unit::SECOND {
        notes.add(format!("converted the column {} to seconds", header.describe(column)));
    }
    Some(unit)
}

/// A spreadsheet's last row is often the sum of the others.
fn drop_total(jobs: &mut Vec<Job>, line: usize, notes: &mut Notes) {
    let Some((last, others @ [_, ..])) = jobs.split_last() else { return };
    let sum: f64 = others.iter().map(|job| job.time).sum();
    // The rows may be rounded for display, while their total is of the full values.
    let adds_up = (last.time - sum).abs() <= 0.01 * sum;
    let is_total = match &last.name {
        Some(name) if Heading::new(name).is_any(&TOTALS) => {
            if !adds_up {
                let name = quoted(name);
                notes.add(format!(
                    "kept {name} on line {line} as a job, since it is not the sum of the rows above"
                ));
            }
            adds_up
        }
        Some(_) => false,
        None => adds_up && others.len() > 1 && others.iter().all(|job| job.name.is_some()),
    };
    if is_total {
        notes.skip("row", "with the total of the others", Some(line));
        jobs.pop();
    }
}
