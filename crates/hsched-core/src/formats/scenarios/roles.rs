//! The columns and rows of a table of scenarios that hold no job's times.

use std::collections::HashSet;

use super::{Sheet, is_missing, is_word};
use crate::formats::message::{Fault, Notes, Parsed, quoted};
use crate::formats::table::heading::Heading;
use crate::formats::table::{Row, totals};
use crate::formats::value::is_time;

/// Headings of what is never a job's time.
pub(super) const LABELS: [&str; 11] = [
    "scenario",
    "scenarios",
    "scenarioid",
    "scenarioname",
    "scenariono",
    "scenarionumber",
    "id",
    "name",
    "label",
    "unnamed0",
    "date",
];
/// Headings of a figure about a row's jobs, which hardly any job is called.
const SUMMARIES: [&str; 8] =
    ["mean", "rowmean", "average", "avg", "median", "max", "maximum", "makespan"];
/// So many times in a row hardly rise by one each.
const COUNTED_ROWS: usize = 4;

impl<'a> Sheet<'a> {
    /// A column's cells, if all are whole numbers.
    fn whole_numbers(&self, column: usize) -> Option<Vec<u64>> {
        let whole = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
        self.cells(column).map(|cell| Some(cell.text.parse().ok().filter(whole)? as u64)).collect()
    }

    fn counts_rows(&self, column: usize) -> bool {
        self.whole_numbers(column).is_some_and(|numbers| {
            let is_long = numbers.len() > if numbers.first() <= Some(&1) { 1 } else { 2 };
            is_long && numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
        })
    }

    fn is_of_words(&self, column: usize) -> bool {
        self.cells(column).all(|cell| is_word(cell.text))
    }

    /// Whether a column names, counts or adds up the rows.
    pub(super) fn is_label(&self, column: usize) -> bool {
        let (text, heading) = (self.heading(column), Heading::new(self.heading(column)));
        let is_index = text.is_empty() && !self.headings.is_empty();
        let is_prose = self.cells(column).any(|cell| is_word(cell.text))
            && !self.cells(column).any(|cell| cell.text.contains(|c: char| c.is_ascii_digit()));
        // R calls a column without a heading X, and the next time X.1.
        let is_of_r = (text == "X"
            || (text == "x" && self.counts_rows(column))
            || text.starts_with("X.")
            || text.starts_with("..."))
            && !self.headings.iter().any(|other| other.eq_ignore_ascii_case("y"));
        let numbers = self.whole_numbers(column);
        heading.is_any(&LABELS)
            || totals::is_total_heading(&heading)
            || (is_prose && self.rows.len() > 1)
            || (column == 0 && (is_index || self.is_of_words(0)) && self.width > 1)
            || (heading.is_counter() && self.counts_rows(column))
            || (heading.is_identifier() && (numbers.is_some() || self.is_of_words(column)))
            || (is_of_r && numbers.is_some_and(|all| all.is_sorted_by(|a, b| a < b)))
    }

    pub(super) fn explain_label(&self, column: usize, notes: &mut Notes) {
        let (heading, name) = (Heading::new(self.heading(column)), self.describe(column));
        let (is_known, has_times) =
            (heading.is_any(&LABELS), self.cells(column).any(|cell| is_time(cell.text)));
        let is_unordered = self.whole_numbers(column).is_some_and(|numbers| !numbers.is_sorted());
        // `db_seed` may be a job.
        if heading.is_identifier() && !is_known && is_unordered {
            notes.warn(format!(
                "left out {name}, whose numbers seem to label the rows; if it is a job, put its unit in brackets, and if not, head it \"id\""
            ));
        } else if has_times || (column > 0 && !is_known) {
            notes.add(format!("left out {name}, which does not seem to be a job"));
        }
    }

    /// Takes out totals, and the statistics under the last scenario.
    pub(super) fn leave_out_summaries(&mut self, notes: &mut Notes) -> Parsed<()> {
        let has = |row: &Row, test: fn(&str) -> bool| row.cells().any(|(_, cell)| test(cell.text));
        for row in self.rows.extract_if(.., |row| has(row, totals::is_total)) {
            notes.skip("row", "with a total", Some(row.line));
        }
        let is_summary = |row: &&Row| has(row, totals::is_statistic);
        // pandas has `25%` between `min` and `max`.
        let last =
            self.rows.iter().rev().take_while(|row| is_summary(row) || row.text(0).ends_with('%'));
        let Some(first) = last.filter(is_summary).last().copied() else { return Ok(()) };
        let place = self.rows.partition_point(|row| row.line < first.line);
        let has_spread = self.rows[place..].iter().any(|row| has(row, totals::is_spread));
        let (column, name) = first
            .cells()
            .find(|(_, cell)| totals::is_statistic(cell.text))
            .unwrap_or((0, first.value(0)));
        let (line, name) = (first.line, quoted(name.text));
        let is_numbered = |row: &Row| !row.text(column).chars().all(char::is_alphabetic);
        if place == 0 && has_spread {
            let message = format!(
                "{name} and the rows under it are statistics; give the scenarios themselves"
            );
            return Err(Fault::at(line, message));
        } else if place > 1 && (has_spread || self.rows[..place].iter().all(is_numbered)) {
            for row in self.rows.drain(place..) {
                notes.skip("row", "with a statistic such as the mean", Some(row.line));
            }
        } else if place > 1 {
            notes.warn(format!(
                "took {name} on line {line} as a scenario; remove it if it sums up the others, or else rename it"
            ));
        }
        Ok(())
    }

    /// Refuses a table with a row for each job of each scenario: its labels repeat, and one column
    /// has all the times.
    pub(super) fn refuse_long_form(&self, labels: &[usize], jobs: &[usize]) -> Parsed<()> {
        let heading = |column: usize| Heading::new(self.heading(column));
        let repeats = |&column: &usize| {
            let texts = || self.cells(column).map(|cell| cell.text);
            let kinds = texts().collect::<HashSet<_>>().len();
            !texts().any(is_missing) && kinds > 1 && 3 * kinds <= 2 * self.rows.len()
        };
        let is_named = |column: &usize| labels.contains(column) || self.is_of_words(*column);
        let may_be_key = |column: &usize| {
            is_named(column)
                || heading(*column).is_counter()
                || heading(*column).is_any(&["job", "task"])
        };
        let columns = labels.iter().chain(jobs).copied();
        let keys: Vec<usize> = columns.filter(may_be_key).filter(repeats).collect();
        let values: Vec<usize> = jobs.iter().copied().filter(|job| !keys.contains(job)).collect();
        let is_of_all =
            |&column: &usize| heading(column).is_plain_time() || heading(column).is_any(&["value"]);
        let key_of = |row: &Row<'a>| keys.iter().map(|&key| row.text(key)).collect::<Vec<_>>();
        let is_grid = keys.len() > 1
            && self.rows.iter().map(key_of).collect::<HashSet<_>>().len() == self.rows.len();
        let is_long = match values[..] {
            [only] if is_of_all(&only) => !keys.is_empty(),
            [_] => is_grid && keys.iter().any(is_named),
            _ => is_grid && values.iter().any(is_of_all),
        };
        if !is_long {
            return Ok(());
        }
        Err(Fault::new(format!(
            "{} repeats its values, so a row seems to be one job of a scenario; give each job a column and each scenario a row, as pandas' pivot or R's pivot_wider does",
            self.describe(keys[0])
        )))
    }

    /// Warns of the `jobs` whose times look like row numbers, or like a figure about the others.
    pub(super) fn doubt_jobs(&self, jobs: &[usize], rows: &[Vec<f64>], notes: &mut Notes) {
        let sums: Vec<f64> = rows.iter().map(|row| row.iter().sum()).collect();
        for (job, &column) in jobs.iter().enumerate() {
            let is_half =
                |(row, sum): (&Vec<f64>, &f64)| (2.0 * row[job] - sum).abs() < 0.005 * sum;
            let is_headed_so = self.heading(column).split([' ', '_', '.']).any(totals::is_total);
            let is_clear = is_headed_so || rows.len() >= COUNTED_ROWS;
            let is_summary = Heading::new(self.heading(column)).is_any(&SUMMARIES);
            let sign = if jobs.len() > 2 && is_clear && rows.iter().zip(&sums).all(is_half) {
                "is the sum of the others; if it is a total, head it \"total\""
            } else if jobs.len() > 1 && is_summary {
                "is headed like a figure about the others; if it is one, remove it, and if not, rename it"
            } else if jobs.len() > 1 && rows.len() >= COUNTED_ROWS && self.counts_rows(column) {
                "rises by one in each row; if it numbers them, head it \"scenario\""
            } else {
                continue;
            };
            notes.warn(format!("took {} as a job, though it {sign}", self.describe(column)));
        }
    }
}
