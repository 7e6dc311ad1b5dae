//! Tables, from delimited text or from a workbook.

pub(super) mod delimited;
mod dialect;
pub(super) mod filter;
pub(super) mod header;
pub(super) mod heading;
pub(super) mod jobs;
pub(super) mod listed;
mod misfits;
pub(super) mod need_heading;
pub(super) mod needs;
mod timed;
pub(super) mod totals;
mod trace;
pub(super) mod xlsx;

use super::decode::trim;
use super::message::{Fault, Parsed};
use super::value::{self, Notation, Value};
use super::{MAX_FILE_BYTES, ReadOptions};

/// How many columns a table may have: as many as a sheet.
const MAX_COLUMNS: usize = 16_384;
/// How many rows are looked at to find the separator, the header and the columns.
pub(super) const SAMPLE_ROWS: usize = 200;

/// The cells that are not empty, so that memory follows the content and not the extent.
#[derive(Default)]
pub(super) struct Table {
    text: String,
    cells: Vec<Cell>,
    /// Each row's line and first cell.
    rows: Vec<(usize, usize)>,
    width: usize,
    /// The lines of text that end in an empty field, each with its number of fields.
    padded: Vec<(usize, usize)>,
    separator: Option<u8>,
    /// A program wrote each row as it is, so none is a comment.
    is_verbatim: bool,
    /// Columns whose numbers may not be what they seem.
    doubts: Vec<(usize, Doubt)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Doubt {
    /// Fractions under a format for whole numbers, which is how pandas writes durations.
    Days,
    /// Formulas that all have the value 0, which some libraries save in place of the result.
    ZeroFormulas,
}

struct Cell {
    start: u32,
    end: u32,
    column: u16,
    typed: bool,
}

impl Table {
    pub fn verbatim() -> Self {
        Self { is_verbatim: true, ..Self::default() }
    }

    /// Adds a cell, in reading order. `typed` is as in [`Value`].
    pub fn push(&mut self, line: usize, column: usize, text: &str, typed: bool) -> Parsed<()> {
        let text = trim(text);
        if text.is_empty() {
            return Ok(());
        }
        if column >= MAX_COLUMNS {
            let message = format!(
                "the row is past the limit of {MAX_COLUMNS} columns; put each job in its own row"
            );
            return Err(Fault::at(line, message));
        }
        if self.text.len() + text.len() > MAX_FILE_BYTES {
            return Err(Fault::at(line, "the cells are past the limit of 1 GiB; split the file"));
        }
        let last = self.rows.last().zip(self.cells.last());
        let last = last.map(|(&(line, _), cell)| (line, usize::from(cell.column)));
        if last >= Some((line, column)) {
            return Err(Fault::at(line, "the cells are out of order; save the file again"));
        }
        if last.is_none_or(|(last_line, _)| last_line != line) {
            self.rows.push((line, self.cells.len()));
        }
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.cells.push(Cell { start, end: self.text.len() as u32, column: column as u16, typed });
        self.width = self.width.max(column + 1);
        Ok(())
    }

    /// The rows that are not empty.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows.iter().enumerate().map(|(index, &(line, first))| {
            let end = self.rows.get(index + 1).map_or(self.cells.len(), |&(_, next)| next);
            Row { line, text: &self.text, cells: &self.cells[first..end] }
        })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// How many fields a row of text has, the empty ones included. A sheet's rows have no end.
    pub fn fields(&self, row: Row) -> Option<usize> {
        let padded = self.padded.binary_search_by_key(&row.line, |&(line, _)| line);
        self.separator.map(|_| padded.map_or(row.width(), |place| self.padded[place].1))
    }

    /// The lines that have several fields, all empty.
    pub fn empty_lines(&self) -> impl Iterator<Item = usize> {
        let is_empty = |line: &usize| self.rows.binary_search_by_key(line, |row| row.0).is_err();
        self.padded
            .iter()
            .filter(|&&(_, fields)| fields > 1)
            .map(|&(line, _)| line)
            .filter(is_empty)
    }

    /// Whether spaces separate the fields.
    pub fn is_spaced(&self) -> bool {
        self.separator == Some(b' ')
    }

    pub fn notation(&self, options: &ReadOptions) -> Notation {
        Notation { semicolons: self.separator == Some(b';'), ..Notation::of(options) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    text: &'a str,
    cells: &'a [Cell],
}

impl<'a> Row<'a> {
    /// The cells that are not empty, each with its column from 0.
    pub fn cells(self) -> impl Iterator<Item = (usize, Value<'a>)> + Clone {
        self.cells.iter().map(move |cell| (usize::from(cell.column), self.value_of(cell)))
    }

    pub fn value(self, column: usize) -> Value<'a> {
        let found = self.cells.binary_search_by_key(&column, |cell| usize::from(cell.column));
        found.map_or(Value::new("", self.line), |index| self.value_of(&self.cells[index]))
    }

    pub fn text(self, column: usize) -> &'a str {
        self.value(column).text
    }

    /// The first column with this text, in any letter case.
    pub fn position(self, text: &str) -> Option<usize> {
        let text = trim(text).to_lowercase();
        self.cells().find(|(_, cell)| cell.text.to_lowercase() == text).map(|(column, _)| column)
    }

    /// How many cells are not empty.
    pub fn filled(self) -> usize {
        self.cells.len()
    }

    /// One past the last column that is not empty.
    pub fn width(self) -> usize {
        self.cells.last().map_or(0, |cell| usize::from(cell.column) + 1)
    }

    pub fn has_time(self) -> bool {
        self.cells().any(|(_, cell)| value::is_time(cell.text))
    }

    /// `# text` is a comment, but `#12` may be a job's name and `#` a heading.
    pub fn is_comment(self) -> bool {
        let first = self.text(0);
        first.starts_with("# ")
            || (first.starts_with('#') && self.filled() == 1 && !self.has_time())
    }

    fn value_of(self, cell: &Cell) -> Value<'a> {
        let text = &self.text[cell.start as usize..cell.end as usize];
        Value { typed: cell.typed, ..Value::new(text, self.line) }
    }
}
