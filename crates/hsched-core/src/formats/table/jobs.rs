//! The jobs of a table: one a row.

use super::header::Header;
use super::heading::Heading;
use super::{Row, SAMPLE_ROWS, Table, totals};
use crate::formats::message::{Notes, Parsed};
use crate::formats::value::duration::Unit;
use crate::formats::value::{self, Notation, Value};
use crate::formats::{Job, ReadOptions, Recording};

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
    let mut rows = header.body(notes)?;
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
    let unit = take_units_row(&mut rows, time_column, notes)
        .or_else(|| column_unit(header, time_column, notes));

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
    totals::remove(&mut jobs, |job| values[job].line, notes);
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

/// Takes off a row under the header that gives the times' unit, as `ms` or `[ms]`.
fn take_units_row(rows: &mut Vec<Row>, column: usize, notes: &mut Notes) -> Option<Unit> {
    let unit = Unit::named(rows.first()?.text(column).trim_matches(['(', ')', '[', ']']))?;
    notes.skip("row", "of units, after applying them", Some(rows.remove(0).line));
    Some(unit)
}
