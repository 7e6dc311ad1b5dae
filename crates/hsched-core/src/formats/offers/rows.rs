//! What the rows of catalogs and of price lists have in common.

use crate::formats::message::{Fault, Notes, Parsed};
use crate::formats::money::{Currency, split_currency};
use crate::formats::table::{Row, totals};
use crate::formats::value::{self, number};
use crate::formats::{DecimalMark, OfferOptions};

/// The length of a machine's name, which each of its copies holds.
const MAX_NAME_BYTES: usize = 500;

/// Leaves out totals, and each row for which `lacks` has a reason.
pub(super) fn keep_offers(
    rows: &mut Vec<Row>,
    name: usize,
    lacks: impl Fn(Row) -> Option<&'static str>,
    notes: &mut Notes,
) {
    rows.retain(|&row| {
        let reason = lacks(row).or(totals::is_total(row.text(name)).then_some("with a total"));
        reason.inspect(|reason| notes.skip("row", reason, Some(row.line))).is_none()
    });
}

/// A number, perhaps with a currency or, as speeds are written, with a closing `x`.
pub(super) fn amount(text: &str, mark: DecimalMark) -> Option<f64> {
    number::parse(split_currency(text).1.trim_end_matches(['x', '×']), mark)
}

pub(super) fn is_amount(text: &str) -> bool {
    value::is_read_by(text, amount)
}

/// The money that a table's costs are in.
pub(super) struct Money {
    pub currency: Option<Currency>,
    /// How many of the table's units make one of that currency.
    pub divisor: f64,
}

impl Money {
    /// From the currencies that the heading names, and then those of each line. Two are refused, as
    /// is one that is not that of `--delay-cost`. `fix` says how to keep one.
    pub fn of(
        heading: Vec<Currency>,
        lines: impl Iterator<Item = (usize, Currency)>,
        fix: &str,
        options: &OfferOptions,
        notes: &mut Notes,
    ) -> Parsed<Self> {
        // A heading such as `USD cents` names both the cents and what they are cents of.
        let (cents, whole): (Vec<_>, Vec<_>) = heading.into_iter().partition(Currency::is_cents);
        let whole = whole.into_iter().reduce(|first, other| first.and(&other).unwrap_or(first));
        let mut own = cents.into_iter().next().or(whole.clone());
        for (line, other) in lines {
            let first = own.unwrap_or(other.clone());
            own = Some(first.and(&other).ok_or_else(|| {
                let (first, other) = (spelled(&first), spelled(&other));
                Fault::at(
                    line,
                    format!("costs are in both {first} and {other}; use one currency{fix}"),
                )
            })?);
        }
        let (Some(own), Some(given)) = (&own, &options.currency) else {
            if let Some(given) = &options.currency {
                notes.add(format!(
                    "it names no currency, so its costs are taken to be in {}, like --delay-cost",
                    spelled(given)
                ));
            }
            return Ok(Self { currency: own, divisor: 1.0 });
        };
        if own.is_same(given) {
            return Ok(Self { currency: Some(own.clone()), divisor: 1.0 });
        }
        if own.is_cents()
            && given.has_cents()
            && whole.as_ref().is_none_or(|whole| whole.is_same(given))
        {
            notes.add(format!("converted its cents to {given}, the currency of --delay-cost"));
            return Ok(Self { currency: Some(given.clone()), divisor: 100.0 });
        }
        let own = whole
            .filter(|_| own.is_cents())
            .map_or(spelled(own), |whole| format!("cents of {whole}"));
        Err(Fault::new(format!(
            "its costs are in {own}, but --delay-cost is in {}; give that in the same currency",
            spelled(given)
        )))
    }
}

fn spelled(currency: &Currency) -> String {
    if currency.is_cents() { "cents".into() } else { currency.to_string() }
}

pub(super) fn check_name(name: &str) -> Result<(), String> {
    if name.len() > MAX_NAME_BYTES {
        return Err(format!("the name is past the limit of {MAX_NAME_BYTES} bytes; shorten it"));
    }
    Ok(())
}
