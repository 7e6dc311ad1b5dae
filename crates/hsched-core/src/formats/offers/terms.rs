//! Prices that bind a machine for a term: a reservation's, and one that has an upfront fee.

use std::collections::HashMap;

use super::columns::Columns;
use super::meaning::PriceHeading;
use super::rows::amount;
use crate::formats::DecimalMark::{Comma, Point};
use crate::formats::message::{Fault, Parsed};
use crate::formats::money::{Currency, Period, Price};
use crate::formats::table::Row;
use crate::formats::table::header::Header;
use crate::formats::table::heading::Heading;

/// Columns in which the row of a fee differs from that of the hourly price that it goes with.
const OF_ROW: [&str; 3] = ["description", "rate", "range"];
const FEES: [&str; 2] = ["upfront", "setup"];

/// What a list says of its terms.
pub(super) struct Terms<'a> {
    header: Header<'a>,
    columns: &'a Columns,
    /// The columns that may give a term's length, and a fee.
    lengths: Vec<usize>,
    fee: Option<usize>,
    /// The columns that say which offer a row belongs to.
    of_offer: Vec<usize>,
    /// The rows that are a fee, by their type's name. A filter does not remove them.
    fees: HashMap<&'a str, Vec<Row<'a>>>,
}

/// What a row commits to.
pub(super) struct Term {
    /// In seconds, if the list says.
    pub length: Option<f64>,
    /// The row's price is for all of it, whatever unit it names.
    pub is_priced_whole: bool,
    pub fee: f64,
}

impl<'a> Terms<'a> {
    pub fn of(header: Header<'a>, columns: &'a Columns, all: &[Row<'a>]) -> Self {
        let headed = |words: &[&str]| -> Vec<usize> {
            let found = header.headings().filter(|&(at, _)| {
                words.iter().any(|word| header.text(at).to_lowercase().contains(word))
            });
            found.map(|(column, _)| column).filter(|&column| column != columns.price).collect()
        };
        let mut fees: HashMap<_, Vec<_>> = HashMap::new();
        let is_fee = |row: &&Row| {
            let unit = columns.unit.map(|unit| Heading::new(row.text(unit)));
            unit.is_some_and(|unit| {
                unit.is_any(&["quantity", "onetime", "once"]) || unit.has("upfront")
            })
        };
        all.iter()
            .filter(is_fee)
            .for_each(|&row| fees.entry(row.text(columns.name)).or_default().push(row));
        // A list may have prices for several ways to buy side by side, and the fee of just one.
        let price = Heading::new(header.text(columns.price));
        let is_of_fees = |&column: &usize| {
            let heading = PriceHeading::new(header.text(column));
            let is_plain =
                |word: &String| FEES.contains(&&**word) || Currency::named(word).is_some();
            heading.period.is_none()
                && heading.terms.iter().all(is_plain)
                && !price.has("demand")
                && !price.has("spot")
        };
        let own =
            [headed(&OF_ROW), vec![columns.price], columns.unit.into_iter().collect()].concat();
        Self {
            header,
            columns,
            lengths: headed(&["term", "lease", "contract", "commitment"]),
            fee: headed(&FEES).into_iter().find(is_of_fees),
            of_offer: header.headings().map(|(at, _)| at).filter(|at| !own.contains(at)).collect(),
            fees,
        }
    }

    pub fn of_row(&self, row: Row) -> Parsed<Term> {
        let length = self.lengths.iter().find_map(|&at| Some((at, Period::written(row.text(at))?)));
        // Azure prices a reservation whole, under the unit of an hour.
        let is_priced_whole = self.columns.unit.is_some()
            && (length.is_some_and(|(at, _)| {
                self.header.text(at).to_lowercase().contains("reservation")
            }) || row.cells().any(|(_, cell)| cell.text.eq_ignore_ascii_case("reservation")));
        if is_priced_whole && length.is_none() {
            let message = "a reservation's price is for its whole term, which the list does not give; add a column reservationTerm, or leave such rows out with --where";
            return Err(Fault::at(row.line, message));
        }
        let agrees = |fee: &&Row| self.of_offer.iter().all(|&at| fee.text(at) == row.text(at));
        let mut own = self.fees.get(row.text(self.columns.name)).into_iter().flatten();
        let fee = own.find(agrees).map(|fee| fee.text(self.columns.price));
        let fee = Price::split(fee.or(self.fee.map(|at| row.text(at))).unwrap_or_default()).amount;
        let fee = amount(fee, Point).or_else(|| amount(fee, Comma)).unwrap_or(0.0);
        Ok(Term { length: length.map(|(_, length)| length.seconds()), is_priced_whole, fee })
    }
}
