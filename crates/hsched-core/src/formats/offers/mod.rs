//! Tables of the machines on offer: catalogs and price lists.

mod capacity;
mod catalog;
mod caveats;
mod columns;
mod meaning;
mod prices;
mod rows;
mod terms;

use super::message::{Fault, Notes, Parsed, ReadError, Remarks, labelled};
use super::table::{Row, SAMPLE_ROWS, Table, delimited, xlsx};
use super::{ReadOptions, decode, detect};
use crate::{Catalog, PriceList};

/// Reads a table with the columns `name`, `cost`, `speed` and optionally `count`, and returns it
/// with notes for the user. Of the options, `decimal`, `encoding` and `sheet` apply.
pub fn read_catalog(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(Catalog, Vec<String>), ReadError> {
    read(label, bytes, options, catalog::header_score, catalog::read).map(as_notes)
}

/// Reads a table of machine types with a price for a stated length of time, and returns it with
/// notes for the user. Its rates are for a second. The options are `offers` and those of
/// [`read_catalog`].
pub fn read_prices(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(PriceList, Vec<String>), ReadError> {
    PriceList::read(label, bytes, options).map(as_notes)
}

impl PriceList {
    /// [`read_prices`], with the notes and the warnings apart.
    #[doc(hidden)]
    pub fn read(
        label: &str,
        bytes: &[u8],
        options: &ReadOptions,
    ) -> Result<(Self, Remarks), ReadError> {
        read(label, bytes, options, columns::header_score, prices::read)
    }
}

fn as_notes<T>((offers, (notes, warnings)): (T, Remarks)) -> (T, Vec<String>) {
    (offers, [notes, warnings].concat())
}

/// `header_score` is how many of the headings that are looked for a row has.
fn read<T>(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
    header_score: fn(Row) -> usize,
    read_table: fn(&Table, Option<Row>, &ReadOptions, &mut Notes) -> Parsed<T>,
) -> Result<(T, Remarks), ReadError> {
    let score = |table: &Table| header_row(table, header_score).map_or(0, header_score);
    let read = |notes: &mut Notes| {
        let table = if detect::is_zip(bytes) {
            xlsx::read(bytes, options.sheet.as_deref(), |table| score(table) > 1, notes)?
        } else {
            let text = decode::decode(bytes, options, notes)?;
            if detect::is_json(decode::trim(&text)) {
                return Err(Fault::new(
                    "this is JSON, where a table is needed; export the list as CSV, with a row for each type of machine",
                ));
            }
            delimited::read_by(&text, score)?
        };
        if table.rows().next().is_none() {
            return Err(Fault::new(
                "the file is empty; it needs a header, and a row for each type of machine",
            ));
        }
        read_table(&table, header_row(&table, header_score), options, notes)
    };
    labelled(label, read)
}

/// The first of the rows that are most like a header. A title may speak of prices too.
fn header_row(table: &Table, score: fn(Row) -> usize) -> Option<Row<'_>> {
    let rows = table.rows().take(SAMPLE_ROWS).filter(|row| row.filled() > 1);
    rows.min_by_key(|&row| std::cmp::Reverse((score(row), row.filled().min(3))))
}
