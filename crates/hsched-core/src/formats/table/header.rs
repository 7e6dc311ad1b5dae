//! Finds a table's header under its titles, and the columns of times and of names.

use super::heading::Heading;
use super::need_heading::is_of_needs;
use super::{Row, SAMPLE_ROWS, Table};
use crate::formats::ReadOptions;
use crate::formats::message::{Fault, Notes, Parsed, counted, listed, quoted};
use crate::formats::value::{Notation, any_has_unit, is_missing, is_time};

/// A table with its header, if it has one.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Header<'a> {
    table: &'a Table,
    row: Option<Row<'a>>,
}

impl<'a> Header<'a> {
    pub fn new(table: &'a Table, row: Option<Row<'a>>) -> Self {
        Self { table, row }
    }

    /// The header of a table of jobs.
    pub fn find(table: &'a Table, options: &ReadOptions) -> Self {
        let is_position =
            |choice: &&str| choice.parse().is_ok_and(|number: usize| number <= table.width);
        let named =
            options.column.as_deref().filter(|choice| !is_position(choice)).and_then(|name| {
                let rows =
                    table.rows().take(SAMPLE_ROWS).filter(|row| row.position(name).is_some());
                rows.min_by_key(|row| row.filled() == 1)
            });
        Self::new(table, named.or_else(|| known_header(table)).or_else(|| row_above_times(table)))
    }

    pub fn notation(self, options: &ReadOptions) -> Notation {
        self.table.notation(options)
    }

    pub fn line(self) -> usize {
        self.row.or(self.table.rows().next()).map_or(1, |row| row.line)
    }

    pub fn text(self, column: usize) -> &'a str {
        self.row.map_or("", |row| row.text(column))
    }

    /// Each heading with its column.
    pub fn headings(self) -> impl Iterator<Item = (usize, Heading)> {
        self.row
            .into_iter()
            .flat_map(Row::cells)
            .map(|(column, cell)| (column, Heading::new(cell.text)))
    }

    /// The rows under the header that hold data. The others are counted in the notes.
    pub fn body(self, notes: &mut Notes) -> Parsed<Vec<Row<'a>>> {
        let mut body = Vec::with_capacity(self.table.rows.len());
        let width = self.row.or_else(|| self.sample().next()).map_or(0, Row::width);
        for row in self.table.rows() {
            let texts = |row: Row<'a>| row.cells().map(|(_, cell)| cell.text);
            match self.row {
                Some(header) if row.line == header.line => {}
                Some(header) if row.line < header.line => {
                    notes.skip("row", "above the header", Some(row.line))
                }
                Some(header) if texts(header).eq(texts(row)) => {
                    notes.skip("row", "repeating the header", Some(row.line))
                }
                _ if row.is_comment() && !self.table.is_verbatim => {
                    notes.skip("comment", "starting with #", Some(row.line))
                }
                // These separators also occur inside values, which then shift the columns.
                _ if row.width() > width && matches!(self.table.separator, Some(b',' | b' ')) => {
                    let message = format!(
                        "{}, where the table has {width}; put quotes around a value that holds a comma or a space",
                        counted(row.width(), "field")
                    );
                    return Err(Fault::at(row.line, message));
                }
                _ => body.push(row),
            }
        }
        Ok(body)
    }

    /// The column that a flag names or numbers, if it is given.
    pub fn chosen(self, choice: &Option<String>, flag: &str) -> Parsed<Option<usize>> {
        choice.as_deref().map(|choice| self.column(choice, flag)).transpose()
    }

    pub fn column(self, choice: &str, flag: &str) -> Parsed<usize> {
        let numbered = choice.parse().ok().filter(|number| (1..=self.table.width).contains(number));
        let named = || self.row?.position(choice);
        numbered.map(|number: usize| number - 1).or_else(named).ok_or_else(|| {
            let columns = self.describe_all(0..self.table.width);
            Fault::new(format!(
                "{flag} {} is not a column; the columns are {columns}",
                quoted(choice)
            ))
        })
    }

    /// The one column that holds the times.
    pub fn time_column(self, names: Option<usize>, notes: &mut Notes) -> Parsed<usize> {
        let mut numeric = self.numeric_columns();
        (0..numeric.len()).for_each(|column| numeric[column] &= !is_of_needs(self.text(column)));
        let headed: Vec<_> = self.headings().filter(|(_, heading)| heading.is_time()).collect();
        let mut candidates: Vec<_> = headed.iter().filter(|(column, _)| numeric[*column]).collect();
        if candidates.is_empty() {
            candidates = headed.iter().filter(|(_, heading)| heading.is_plain_time()).collect();
        }
        if candidates.iter().any(|(_, heading)| heading.is_plain_time()) {
            candidates.retain(|(_, heading)| !heading.is_partial_time());
        }
        let mut candidates: Vec<usize> =
            candidates.into_iter().map(|&(column, _)| column).collect();
        if candidates.is_empty() {
            let is_other = |column| {
                let heading = Heading::new(self.text(column));
                Some(column) == names
                    || (self.row.is_some() && (heading.is_label() || heading.is_other_time()))
            };
            candidates =
                (0..numeric.len()).filter(|&column| numeric[column] && !is_other(column)).collect();
        }
        let message = match candidates[..] {
            [column] => {
                self.explain_choice(column, notes);
                return Ok(column);
            }
            [] => format!(
                "no column holds times (the columns are {}); name one with --column, or pass --format",
                self.describe_all(0..self.table.width)
            ),
            _ => format!(
                "the times may be in any of the columns {}; pick one with --column, or if each is a job and each row a possible run, give the table as --scenarios",
                self.describe_all(candidates)
            ),
        };
        Err(Fault::at(self.line(), message))
    }

    /// A column of times that neither its heading nor its cells call so is a guess.
    fn explain_choice(self, column: usize, notes: &mut Notes) {
        let heading = Heading::new(self.text(column));
        let Some(row) = self.row.filter(|_| !heading.is_plain_time()) else { return };
        let cells = self.sample().map(|row| row.value(column)).filter(|cell| is_time(cell.text));
        let is_supported = heading.is_time() || any_has_unit(&cells.collect::<Vec<_>>());
        let (line, column) = (row.line, self.describe(column));
        notes
            .add(format!("took line {line} as the header, and the times from its column {column}"));
        if !is_supported || heading.is_no_run_time() {
            notes.warn(format!(
                "the heading {column} does not say that its numbers are run times; if they are, name it with --column"
            ));
        }
    }

    /// The column headed like names, or else the first that holds text.
    pub fn name_column(self, times: usize) -> Option<usize> {
        let others = self.headings().filter(|&(column, _)| column != times);
        let ranked = others.filter_map(|(column, heading)| Some((heading.name_rank()?, column)));
        ranked.min().map(|(_, column)| column).or_else(|| {
            let numeric = self.numeric_columns();
            let is_text = |column: usize| {
                let heading = Heading::new(self.text(column));
                !numeric[column]
                    && !heading.is_other_time()
                    && !is_of_needs(self.text(column))
                    && !heading.is_any(&["unit", "units", "status", "state", "result"])
            };
            let filled = self.sample().flat_map(Row::cells).map(|(column, _)| column);
            let mut filled: Vec<usize> = filled.filter(|&column| column != times).collect();
            filled.sort_unstable();
            filled.dedup();
            filled.into_iter().find(|&column| is_text(column))
        })
    }

    /// The first rows under the header.
    pub fn sample(self) -> impl Iterator<Item = Row<'a>> {
        let line = self.row.map_or(0, |row| row.line);
        self.table.rows().filter(move |row| row.line > line && !row.is_comment()).take(SAMPLE_ROWS)
    }

    pub fn describe(self, column: usize) -> String {
        match self.text(column) {
            "" => (column + 1).to_string(),
            heading => quoted(heading),
        }
    }

    pub fn describe_all(self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(columns.into_iter().map(|column| self.describe(column)))
    }

    /// For each column, whether at least half of its first values are times.
    fn numeric_columns(self) -> Vec<bool> {
        let mut counts = vec![(0, 0); self.table.width];
        for (column, cell) in
            self.sample().flat_map(Row::cells).filter(|(_, cell)| !is_missing(cell.text))
        {
            counts[column].0 += usize::from(is_time(cell.text));
            counts[column].1 += 1;
        }
        counts.into_iter().map(|(times, all)| times > 0 && 2 * times >= all).collect()
    }
}

/// The fullest row that has a heading of times. A title may say "time" too, but in fewer cells.
fn known_header(table: &Table) -> Option<Row<'_>> {
    let mut best: Option<Row> = None;
    let mut widest_with_time = 0;
    for row in table.rows().take(SAMPLE_ROWS) {
        if row.has_time() {
            if best.is_some_and(|best| best.filled() > 1) {
                break;
            }
            widest_with_time = widest_with_time.max(row.filled());
            continue;
        }
        // Below a number, or level with another header, the row may be a job named `time zones`.
        let level = best.is_some_and(|best| best.filled() == row.filled());
        let fits = |heading: Heading| {
            if level || widest_with_time > 0 { heading.is_plain_time() } else { heading.is_time() }
        };
        let wide_enough = row.filled() >= widest_with_time.max(best.map_or(0, Row::filled));
        let has = |row: Row, test: &dyn Fn(Heading) -> bool| {
            row.cells().any(|(_, cell)| test(Heading::new(cell.text)))
        };
        let is_settled =
            |best: Row| best.filled() > 1 && has(best, &|heading| heading.is_plain_time());
        let is_data = level && (widest_with_time > 0 || best.is_some_and(is_settled));
        if wide_enough && !is_data && has(row, &fits) {
            best = Some(row);
        }
    }
    // A title such as "Run times" stands above a header whose words are unknown.
    let below = row_above_times(table)
        .filter(|row| best.is_some_and(|best| best.filled() == 1 && row.filled() > 1));
    below.or(best)
}

/// The fullest row above the first time, unless that is a job whose own time is missing.
fn row_above_times(table: &Table) -> Option<Row<'_>> {
    let rows = table.rows().take(SAMPLE_ROWS).filter(|row| !row.is_comment());
    let above = rows.clone().take_while(|row| !row.has_time());
    let Some(first) = rows.clone().find(|row| row.has_time()) else {
        return rows.min_by_key(|row| row.filled() == 1);
    };
    let heads_a_time = |row: &Row| {
        let is_heading =
            |text: &str| !is_missing(text) && !text.starts_with(|c: char| c.is_ascii_digit());
        first.cells().any(|(column, cell)| is_time(cell.text) && is_heading(row.text(column)))
    };
    above.filter(heads_a_time).min_by_key(|row| std::cmp::Reverse(row.filled()))
}
