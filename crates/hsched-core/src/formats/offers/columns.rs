//! Finds a price list's header and columns, or says which flag would settle them.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::capacity;
use super::meaning::{self, PriceHeading, slots_in};
use super::rows::is_amount;
use crate::formats::OfferOptions;
use crate::formats::message::{Fault, Parsed};
use crate::formats::money::Price;
use crate::formats::table::header::Header;
use crate::formats::table::heading::Heading;
use crate::formats::table::need_heading::Need;
use crate::formats::table::{Row, SAMPLE_ROWS};
use crate::formats::value::UNSAVED_FORMULA;

/// How many of a name, a price and the slots a row has a heading for.
pub(super) fn header_score(row: Row) -> usize {
    let texts = || row.cells().map(|(_, cell)| cell.text);
    let is_price = |text| {
        let heading = PriceHeading::new(text);
        heading.is_money && (heading.is_whole || heading.period.is_some())
    };
    usize::from(texts().any(is_price))
        + usize::from(texts().any(|text| meaning::name_rank(&Heading::new(text)).is_some()))
        + usize::from(texts().any(|text| meaning::is_slots(&Heading::new(text))))
}

pub(super) fn is_price_cell(text: &str) -> bool {
    text == UNSAVED_FORMULA || is_amount(Price::split(text).amount)
}

/// Where each value of a type is.
pub(super) struct Columns {
    pub name: usize,
    pub price: usize,
    pub slots: Option<usize>,
    pub speed: Option<usize>,
    pub count: Option<usize>,
    pub memory: Option<usize>,
    pub gpus: Option<usize>,
    /// What each row's price is for, and what it is in.
    pub unit: Option<usize>,
    pub currency: Option<usize>,
}

impl Columns {
    pub fn find(header: Header, rows: &[Row], options: &OfferOptions) -> Parsed<Self> {
        let finder = Finder { header, rows };
        let chosen = header.chosen(&options.price_column, "--price-column")?;
        let price = chosen.map_or_else(|| finder.price(), Ok)?;
        if PriceHeading::new(header.text(price)).is_for_part {
            return Err(finder.fault(format!(
                "the column {} is not the price of one whole machine; add that under a heading such as usd_per_hour, or pick it with --price-column",
                header.describe(price)
            )));
        }
        let optional = |choice: &Option<String>, flag, find: &dyn Fn() -> Parsed<Option<usize>>| {
            match choice {
                Some(choice) if choice.eq_ignore_ascii_case("none") => Ok(None),
                Some(_) => header.chosen(choice, flag),
                None => find(),
            }
        };
        let headed =
            |names: &[&str]| finder.headed(|heading| heading.is_any(names)).first().copied();
        Ok(Self {
            name: finder.name(price)?,
            price,
            slots: optional(&options.slots_column, "--slots-column", &|| finder.slots(price))?,
            speed: optional(&options.speed_column, "--speed-column", &|| finder.speed())?,
            count: finder.only(finder.headed(meaning::is_count), "count", "rename all but one")?,
            memory: optional(&options.memory_column, "--memory-column", &|| {
                Ok(capacity::column(header, rows, Need::Memory))
            })?,
            gpus: optional(&options.gpus_column, "--gpus-column", &|| {
                Ok(capacity::column(header, rows, Need::Gpus))
            })?,
            unit: headed(&[
                "unit",
                "unitofmeasure",
                "priceunit",
                "pricingunit",
                "billingunit",
                "per",
                "period",
                "billingperiod",
            ]),
            currency: headed(&["currency", "currencycode"]),
        })
    }

    /// Says which columns are used.
    pub fn describe(&self, header: Header) -> String {
        let roles = ["name", "price", "slots", "speed", "count", "memory", "GPUs"].into_iter();
        let columns = [
            Some(self.name),
            Some(self.price),
            self.slots,
            self.speed,
            self.count,
            self.memory,
            self.gpus,
        ];
        let used = roles.zip(columns).filter_map(|(role, column)| {
            Some(format!("{} as the {role}", header.describe(column?)))
        });
        format!("read {}", used.collect::<Vec<_>>().join(", "))
    }
}

struct Finder<'a> {
    header: Header<'a>,
    rows: &'a [Row<'a>],
}

impl Finder<'_> {
    fn fault(&self, message: String) -> Fault {
        Fault::at(self.header.line(), message)
    }

    fn headed(&self, test: impl Fn(&Heading) -> bool) -> Vec<usize> {
        let found = self.header.headings().filter(|(_, heading)| test(heading));
        found.map(|(column, _)| column).collect()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.text(column))
    }

    /// The one of these columns, of which those with the same cells count as one.
    fn only(&self, columns: Vec<usize>, role: &str, fix: &str) -> Parsed<Option<usize>> {
        if columns.windows(2).all(|pair| self.cells(pair[0]).eq(self.cells(pair[1]))) {
            return Ok(columns.first().copied());
        }
        let columns = self.header.describe_all(columns);
        Err(self.fault(format!("the columns {columns} may each be the {role}; {fix}")))
    }

    fn price(&self) -> Parsed<usize> {
        let all =
            self.header.headings().map(|(at, _)| (at, PriceHeading::new(self.header.text(at))));
        let all: Vec<_> = all.collect();
        // A description may quote the price.
        let has_prices = |column: usize| {
            !Heading::new(self.header.text(column)).has("description")
                && self.cells(column).any(is_price_cell)
        };
        let has_currency = |column: usize| {
            self.cells(column).take(SAMPLE_ROWS).any(|cell| Price::split(cell).currency.is_some())
        };
        let is_priced = |(at, heading): &&(usize, PriceHeading)| {
            (heading.is_money || has_currency(*at)) && has_prices(*at)
        };
        let mut found: Vec<_> = all.iter().filter(is_priced).collect();
        // A column whose prices are all wrong or missing gets the error for that.
        if found.is_empty() {
            found.extend(all.iter().filter(|(_, heading)| heading.is_money && heading.is_whole));
        }
        if found.iter().any(|(_, heading)| !heading.names_part) {
            found.retain(|(_, heading)| !heading.names_part);
        }
        // Of one price by the hour and by the month, the first is that of a short rental.
        let is_longer = |(_, own): &(usize, PriceHeading), (_, other): &(usize, PriceHeading)| {
            own.period.zip(other.period).is_some_and(|(own, other)| own.seconds() > other.seconds())
                && own.terms == other.terms
        };
        let shortest = found.iter().filter(|own| !found.iter().any(|other| is_longer(own, other)));
        let columns = shortest.map(|(at, _)| *at).collect();
        let Some(column) =
            self.only(columns, "price", "pick one with --price-column, or keep just one")?
        else {
            return Err(self.fault(format!(
                "the price list has no column for the price; head one such as usd_per_hour or price/min, or pick one of {} with --price-column",
                self.header.describe_all(all.iter().map(|(at, _)| *at))
            )));
        };
        let heading = PriceHeading::new(self.header.text(column));
        if !heading.is_whole && !heading.is_for_part {
            return Err(self.fault(format!(
                "the column {} may not be the price of one whole machine; if it is, name it with --price-column",
                self.header.describe(column)
            )));
        }
        Ok(column)
    }

    /// The column headed like names, or else the first with the most kinds of text.
    fn name(&self, price: usize) -> Parsed<usize> {
        let others = || self.header.headings().filter(|&(column, _)| column != price);
        let ranked = others().filter_map(|(at, heading)| Some((meaning::name_rank(&heading)?, at)));
        let kinds = |column: usize| {
            let texts = self.cells(column).filter(|cell| !is_price_cell(cell));
            texts.filter(|cell| !cell.is_empty()).collect::<HashSet<_>>().len()
        };
        let most_kinds = || {
            let counted = others().map(|(at, _)| (Reverse(kinds(at)), at));
            counted.min().filter(|(kinds, _)| kinds.0 > 0).map(|(_, at)| at)
        };
        ranked.min().map(|(_, at)| at).or_else(most_kinds).ok_or_else(|| {
            self.fault("the price list has no column for the name; add one headed name".into())
        })
    }

    fn slots(&self, price: usize) -> Parsed<Option<usize>> {
        let has_counts = |at: &usize| self.cells(*at).any(|cell| is_amount(slots_in(cell)));
        let mut found = self.headed(meaning::is_slots);
        let heading = |at: usize| Heading::new(self.header.text(at));
        // A column `CPU` may name the processor.
        found.retain(|&at| has_counts(&at) || !heading(at).is_any(&["cpu", "cpus", "processors"]));
        let best = found.iter().map(|&at| meaning::slots_rank(&heading(at))).min();
        found.retain(|&at| Some(meaning::slots_rank(&heading(at))) == best);
        let is_doubtful = |at: &usize| {
            has_counts(at) && *at != price && !PriceHeading::new(self.header.text(*at)).is_money
        };
        self.optional(
            found,
            self.headed(meaning::may_be_slots).into_iter().find(is_doubtful),
            "slots",
        )
    }

    fn speed(&self) -> Parsed<Option<usize>> {
        let has_unit = |cell: &str| {
            ["hz", "bps", "bit", "/s"].iter().any(|unit| cell.to_lowercase().contains(unit))
        };
        let [found, doubtful] = [meaning::is_speed, meaning::may_be_speed].map(|test| {
            let mut columns = self.headed(test);
            columns.retain(|&at| !self.cells(at).any(has_unit));
            columns
        });
        self.optional(found, doubtful.first().copied(), "speed")
    }

    /// The column of the slots or the speed. Without one, a `doubtful` one is not passed over.
    fn optional(
        &self,
        found: Vec<usize>,
        doubtful: Option<usize>,
        role: &str,
    ) -> Parsed<Option<usize>> {
        match doubtful {
            Some(column) if found.is_empty() => Err(self.fault(format!(
                "the column {} may be the {role}; if it is, name it with --{role}-column, or else pass --{role}-column none",
                self.header.describe(column)
            ))),
            _ => self.only(found, role, &format!("pick one with --{role}-column")),
        }
    }
}
