//! The jobs of a table: one a row.

use super::header::Header;
use super::heading::Heading;
use super::need_heading::is_of_needs;
use super::needs::Habits;
use super::timed::{Columns, of_rows};
use super::{Doubt, Row, SAMPLE_ROWS, Table, dialect, misfits, totals, trace};
use crate::formats::message::{Fault, Notes, Parsed};
use crate::formats::{ReadOptions, Recording, Unit, value};

/// How many rows may stand above a header that has none below it.
const MAX_TITLES: usize = 3;

impl Recording {
    /// Whether a table with these headings has a job in each row, with its time and its needs.
    #[doc(hidden)]
    pub fn has_needs_under(headings: &[String]) -> bool {
        let (needs, others): (Vec<_>, Vec<_>) = headings.iter().partition(|text| is_of_needs(text));
        !needs.is_empty() && others.into_iter().any(|text| Heading::new(text).is_plain_time())
    }
}

/// Whether a sheet could be a table of jobs.
pub(in crate::formats) fn has_times(table: &Table) -> bool {
    table.rows().take(SAMPLE_ROWS).any(Row::has_time)
}

/// Whether a header says that a column holds times, and it does. A log's words are no header.
pub(in crate::formats) fn has_time_heading(table: &Table, options: &ReadOptions) -> bool {
    let header = Header::find(table, options);
    let chosen = header.chosen(&options.column, "--column").ok().flatten();
    let holds_times = |(column, heading): (usize, Heading)| {
        let is_short = header.text(column).split(' ').count() < 5;
        (chosen == Some(column) || (heading.is_time() && is_short))
            && header.sample().any(|row| value::is_time(row.text(column)))
    };
    let is_prose = table.separator == Some(b' ') && !is_regular(table);
    dialect::of_table(table).is_some() || (!is_prose && header.headings().any(holds_times))
}

/// Whether the rows under the first are all as wide as it, and mostly have a number.
pub(in crate::formats) fn is_regular(table: &Table) -> bool {
    let mut rows = table.rows().filter(|row| !row.is_comment()).take(SAMPLE_ROWS);
    let (timed, all) = (rows.clone().filter(|row| row.has_time()).count(), rows.clone().count());
    let width = rows.next().map_or(0, Row::width);
    let is_sentence = table.separator == Some(b' ') && all == 1 && width > 2;
    timed > 0 && 2 * timed >= all && !is_sentence && rows.all(|row| row.width() == width)
}

pub(in crate::formats) fn read(
    table: &Table,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<Recording> {
    if let Some(dialect) = dialect::of_table(table) {
        return trace::read(table, dialect, options, notes);
    }
    let header = Header::find(table, options);
    let mut rows = header.body(notes)?;
    if rows.is_empty() && (table.rows().all(Row::is_comment) || is_only_a_header(table, header)) {
        return Ok(Recording::of(Vec::new()));
    }
    if rows.is_empty() {
        return Err(Fault::new(
            "no column holds times, and this is no other format that hsched reads; export a table with the columns name and time, or pass --format",
        ));
    }
    let name = header.chosen(&options.name_column, "--name-column")?;
    let time = match header.chosen(&options.column, "--column")? {
        Some(column) => column,
        None => header.time_column(name, notes)?,
    };
    let name = name.or_else(|| header.name_column(time));
    let unit = take_units_row(&mut rows, time, notes).or_else(|| column_unit(header, time, notes));
    if unit.zip(options.unit).is_some_and(|(own, given)| own != given) {
        notes.add(format!(
            "the column {} gives its own unit, so --unit does not apply",
            header.describe(time)
        ));
    }
    for &(_, doubt) in table.doubts.iter().filter(|(column, _)| *column == time) {
        let fault = match doubt {
            Doubt::Days if unit.or(options.unit).is_some() => continue,
            Doubt::Days => {
                "has fractions that its format hides, which is how pandas writes durations, in days; pass --unit d, or --unit s if they are seconds"
            }
            Doubt::ZeroFormulas => {
                "has formulas whose saved values are all 0; recalculate the workbook in a spreadsheet and save it"
            }
        };
        notes.warn(format!("the column {} {fault}", header.describe(time)));
    }
    let (mut listed, in_seconds) =
        of_rows(header, rows, Columns { time, name, unit }, table.notation(options), notes)?;
    totals::remove(&mut listed, notes);
    listed.complete(Habits::default(), options, notes)?;
    if !options.is_cut_into_runs {
        misfits::doubt_repeats(&listed, notes);
    }
    misfits::doubt_independence(&listed, notes);
    misfits::doubt_sizes(&listed, in_seconds || options.unit.is_some(), notes);
    Ok(Recording { in_seconds, ..Recording::of(listed.jobs) })
}

/// Whether a table without jobs has a header, perhaps under titles. In a log or in prose, some line
/// is likely to have the word "time" too.
fn is_only_a_header(table: &Table, header: Header) -> bool {
    let is_word = |heading: &Heading| heading.is_plain_time() || heading.name_rank().is_some();
    // Without a row to show it, a space is not known to separate headings.
    let is_plain = |(_, heading): (usize, Heading)| {
        is_word(&heading)
            || (heading.is_time() && heading.words().all(|word| is_word(&Heading::new(word))))
    };
    let is_short = |(column, heading): (usize, Heading)| {
        heading.words().count() <= 6 && !header.text(column).contains(['=', '{', '"'])
    };
    let mut above = table.rows().filter(|row| row.line < header.line() && !row.is_comment());
    header.headings().any(is_plain)
        && (table.separator != Some(b' ') || header.headings().all(is_plain))
        && header.headings().all(is_short)
        && above.clone().count() <= MAX_TITLES
        && above.all(|row| row.filled() <= 2)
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
