//! The jobs of a table's rows, once its columns are known.

use super::header::Header;
use super::heading::Heading;
use super::listed::Listed;
use super::{Row, totals};
use crate::formats::message::{Notes, Parsed};
use crate::formats::value::{self, Notation, Value};
use crate::formats::{Job, Unit};

#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub time: usize,
    pub name: Option<usize>,
    /// Of the bare numbers among the times.
    pub unit: Option<Unit>,
}

/// The jobs of the rows that have a time, and whether the table gives their unit.
pub(super) fn of_rows<'a>(
    header: Header<'a>,
    mut rows: Vec<Row<'a>>,
    columns: Columns,
    notation: Notation,
    notes: &mut Notes,
) -> Parsed<(Listed<'a>, bool)> {
    let name_of = |row: &Row<'a>| columns.name.map(|column| row.value(column));
    rows.retain(|row| {
        let time = row.text(columns.time);
        if value::is_missing(time) {
            notes.skip_untimed("row", "without a time", Some(row.line));
        } else if time == value::UNSAVED_FORMULA
            && name_of(row).is_some_and(|name| totals::is_total(name.text))
        {
            notes.skip("row", "with a total of other rows", Some(row.line));
        } else {
            return true;
        }
        false
    });
    rows.iter().filter_map(name_of).try_for_each(value::check_saved)?;
    let unit_column =
        header.headings().find(|(_, heading)| heading.is_any(&["unit", "units", "timeunit"]));
    let value_of = |row: &Row<'a>| {
        let own_unit = unit_column.as_ref().and_then(|&(column, _)| Unit::named(row.text(column)));
        Value { unit: columns.unit.or(own_unit), ..row.value(columns.time) }
    };
    let values: Vec<_> = rows.iter().map(value_of).collect();
    let clock_ends_in = Heading::new(header.text(columns.time)).clock_ends_in();
    let fix = "correct it, or pick another column with --column";
    let times = value::unchecked_times(&values, Notation { clock_ends_in, ..notation }, fix)?;
    let job = |(row, time)| Job::new(name_of(row).map(|name| name.text.to_owned()), time);
    let jobs = rows.iter().zip(times).map(job).collect();
    Ok((Listed { header, time: columns.time, rows, jobs }, value::any_has_unit(&values)))
}
