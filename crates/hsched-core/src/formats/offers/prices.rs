//! A price list: a table of machine types, each with a price for a stated length of time.

use std::collections::{HashMap, HashSet};

use super::capacity::Capacities;
use super::caveats::{Caveats, Offer};
use super::columns::{Columns, is_price_cell};
use super::meaning::{PriceHeading, slots_in};
use super::rows::{Money, amount, check_name, keep_offers};
use super::terms::{Term, Terms};
use crate::formats::message::{Fault, Notes, Parsed, listed, quoted};
use crate::formats::money::{Currency, Period, Price};
use crate::formats::table::header::Header;
use crate::formats::table::need_heading::Need;
use crate::formats::table::{Row, Table};
use crate::formats::value::{self, Notation, Value};
use crate::formats::{Filter, OfferOptions, ReadOptions};
use crate::{Billing, MachineType, PriceList};

/// The list is billed while busy, to the instant, and its rates are for a second.
pub(super) fn read(
    table: &Table,
    header: Option<Row>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Parsed<PriceList> {
    let header = Header::new(table, header);
    let all = header.body(notes)?;
    let mut rows = all.clone();
    for filter in &options.offers.filters {
        keep_matching(header, &mut rows, filter, table.notation(options), notes)?;
    }
    let columns = Columns::find(header, &rows, &options.offers)?;
    let heading = PriceHeading::new(header.text(columns.price));
    let list = List { header, columns, heading, options: &options.offers };
    keep_offers(&mut rows, list.columns.name, |row| list.lack_of(row), notes);
    list.explain(&rows, notes);

    let money = list.money(&rows, notes)?;
    let values = rows.iter().map(|&row| list.values(row)).collect::<Parsed<Vec<_>>>()?.concat();
    let figures =
        value::settle(&values, table.notation(options), amount, "is not a number; correct it")?;
    let (terms, mut offers) = (Terms::of(header, &list.columns, &all), Vec::new());
    let capacities = Capacities { header, rows: &rows, notation: table.notation(options) };
    let OfferOptions { memory_column, gpus_column, .. } = list.options;
    let memory =
        capacities.read(list.columns.memory, Need::Memory, memory_column.is_some(), notes)?;
    let gpus = capacities.read(list.columns.gpus, Need::Gpus, gpus_column.is_some(), notes)?;
    for (index, (&row, &[price, slots, speed, count])) in
        rows.iter().zip(figures.as_chunks().0).enumerate()
    {
        let count = Some(count).filter(|_| !list.text(row, list.columns.count).is_empty());
        if count == Some(0.0) {
            notes.skip("row", "with a count of 0", Some(row.line));
        } else if slots > 0.0 && slots < 1.0 {
            notes.skip(
                "row",
                "with a share of a slot, where a whole number is needed",
                Some(row.line),
            );
        } else {
            let term = terms.of_row(row)?;
            let of_type = list.type_in(row, [price, slots, speed], count, &term);
            let mut of_type = of_type.map_err(|why| Fault::at(row.line, why))?;
            of_type.rate /= money.divisor;
            (of_type.memory, of_type.gpus) = (memory[index], gpus[index].map(|gpus| gpus as usize));
            offers.push(Offer { row, of_type, term });
        }
    }
    let caveats = Caveats { header, columns: &list.columns, options: list.options };
    if all.iter().any(|&row| list.price(row).amount.contains(|c| matches!(c, '1'..='9'))) {
        caveats.leave_out_unpriced(&mut offers, notes);
    }
    list.keep_one_of_each(&mut offers, notes)?;
    caveats.leave_out_burstable(&mut offers, notes);
    caveats.warn(&offers, notes);
    let types = offers.into_iter().map(|offer| offer.of_type).collect();
    let list = PriceList::new(types, Billing::default()).map_err(|error| {
        let omissions = notes.omissions().into_iter().map(|omission| format!(" ({omission})"));
        Fault::new(error.to_string() + &omissions.collect::<String>())
    })?;
    Ok(list.in_currency(money.currency.map(|currency| currency.to_string())))
}

fn keep_matching(
    header: Header,
    rows: &mut Vec<Row>,
    filter: &Filter,
    notation: Notation,
    notes: &mut Notes,
) -> Parsed<()> {
    let column = header.column(&filter.column, "--where")?;
    let cells: Vec<Value> = rows.iter().map(|row| row.value(column)).collect();
    let kept = filter.verdicts(header.text(column), &cells, notation)?;
    if !kept.is_empty() && !kept.contains(&true) {
        return Err(Fault::new(filter.leaves_none("--where", &header.describe(column), &cells)));
    }
    let mut kept = kept.into_iter();
    for _ in rows.extract_if(.., |_| kept.next() == Some(false)) {
        notes.skip("row", "not matching --where", None);
    }
    Ok(())
}

fn distinct<'a>(rows: &[Row<'a>], column: usize) -> impl Iterator<Item = &'a str> {
    let mut seen = HashSet::new();
    rows.iter().map(move |row| row.text(column)).filter(move |text| seen.insert(*text))
}

struct List<'a> {
    header: Header<'a>,
    columns: Columns,
    /// That of the prices.
    heading: PriceHeading,
    options: &'a OfferOptions,
}

impl<'a> List<'a> {
    fn text(&self, row: Row<'a>, column: Option<usize>) -> &'a str {
        column.map_or("", |column| row.text(column))
    }

    fn price(&self, row: Row<'a>) -> Price<'a> {
        Price::split(row.text(self.columns.price))
    }

    /// What a row says that its price is for. Its column of units counts only if nothing else says.
    fn per(&self, row: Row<'a>) -> Option<&'a str> {
        let unit = Price::split(self.text(row, self.columns.unit));
        let unit = match unit.currency {
            Some(_) => unit.per,
            None => Some(self.text(row, self.columns.unit)).filter(|text| !text.is_empty()),
        };
        self.price(row).per.or(unit.filter(|_| self.heading.period.is_none()))
    }

    fn stated_period(&self, row: Row<'a>) -> Option<Period> {
        self.per(row).map_or(self.heading.period, Period::written)
    }

    /// Why a row offers no machine. Exports also price disks, traffic and licences.
    fn lack_of(&self, row: Row<'a>) -> Option<&'static str> {
        let price = row.text(self.columns.price);
        let slots = self.text(row, self.columns.slots);
        let has_no_number = |text: &str| {
            value::is_missing(text)
                || (text.starts_with(char::is_alphabetic) && !text.contains(char::is_numeric))
        };
        if has_no_number(price) {
            Some("without a price")
        } else if row.text(self.columns.name).is_empty() {
            Some("without a name")
        } else if !slots.is_empty() && has_no_number(slots) {
            Some("without a number of slots")
        } else if self.per(row).is_some_and(|per| Period::written(per).is_none()) {
            Some("whose price is not for the time of one whole machine")
        } else {
            None
        }
    }

    fn explain(&self, rows: &[Row<'a>], notes: &mut Notes) {
        notes.add(self.columns.describe(self.header));
        if self.columns.slots.is_none() && self.options.slots_column.is_none() {
            notes.add("the list has no slots, so each machine runs one job at a time; add a column slots, or name one with --slots-column".into());
        }
        if self.columns.speed.is_none() && self.options.speed_column.is_none() {
            notes.add("the list has no speeds, so a slot of every type is taken to be as fast as the machine that the times are from; if they differ, add a column speed, or name one with --speed-column".into());
        }
        let stated = || rows.iter().filter_map(|&row| self.stated_period(row));
        if self
            .options
            .price_per
            .is_some_and(|given| stated().any(|own| own.seconds() != given.seconds()))
        {
            notes.add(
                "--price-per does not apply where the list says what time a price is for".into(),
            );
        }
        if stated().any(|period| Some(period) == Period::named("month")) {
            notes.add(
                "took a month as 730 hours, of which a machine is billed only its share".into(),
            );
        }
    }

    fn money(&self, rows: &[Row<'a>], notes: &mut Notes) -> Parsed<Money> {
        let of_row = |&row: &Row<'a>| {
            let coded =
                Some(self.text(row, self.columns.currency)).filter(|text| !value::is_missing(text));
            let in_unit = Price::split(self.text(row, self.columns.unit)).currency;
            let named = [self.price(row).currency, coded.map(Currency::coded), in_unit];
            named.into_iter().flatten().map(move |currency| (row.line, currency))
        };
        let fix = self.columns.currency.map_or(String::new(), |column| {
            format!(", with --where on the column {}", self.header.describe(column))
        });
        Money::of(
            self.heading.currencies.clone(),
            rows.iter().flat_map(of_row),
            &fix,
            self.options,
            notes,
        )
    }

    /// A row's price, slots, speed and count. Those that the list lacks are 1.
    fn values(&self, row: Row<'a>) -> Parsed<[Value<'a>; 4]> {
        let Columns { name, price, slots, speed, count, .. } = self.columns;
        value::check_saved(row.value(name))?;
        if let Some(empty) =
            [slots, speed].into_iter().flatten().find(|&at| row.text(at).is_empty())
        {
            return Err(Fault::at(
                row.line,
                format!(
                    "the column {} is empty; fill it in, or leave such rows out with --where '{}!='",
                    self.header.describe(empty),
                    self.header.text(empty)
                ),
            ));
        }
        let [slots, speed, count] = [slots, speed, count].map(|column| {
            let cell = column.map(|column| row.value(column));
            cell.filter(|cell| !cell.text.is_empty()).unwrap_or(Value::new("1", row.line))
        });
        let price = Value { text: self.price(row).amount, ..row.value(price) };
        Ok([price, Value { text: slots_in(slots.text), ..slots }, speed, count])
    }

    fn keep_one_of_each(&self, offers: &mut Vec<Offer<'a>>, notes: &mut Notes) -> Parsed<()> {
        let rows: Vec<Row> = offers.iter().map(|offer| offer.row).collect();
        let mut places = HashMap::new();
        for offer in std::mem::take(offers) {
            let place = *places.entry(offer.row.text(self.columns.name)).or_insert(offers.len());
            match offers.get(place) {
                None => offers.push(offer),
                // Each zone of a region has its row.
                Some(first) if first.of_type == offer.of_type && offer.of_type.count.is_none() => {
                    notes.skip("row", "repeating the figures of its type", Some(offer.row.line));
                }
                Some(first) => return Err(self.repeated(first.row, offer.row, &rows)),
            }
        }
        Ok(())
    }

    fn type_in(
        &self,
        row: Row<'a>,
        [price, slots, speed]: [f64; 3],
        count: Option<f64>,
        term: &Term,
    ) -> Result<MachineType, String> {
        let period = self.stated_period(row).or(self.options.price_per).ok_or_else(|| {
            format!(
                "the column {} does not say what time a price is for; pass --price-per h or the like, head it such as usd_per_hour, or use --catalog for a fixed cost",
                self.header.describe(self.columns.price)
            )
        })?;
        let whole = |what: &str, value: f64| match value >= 0.0 && value.fract() == 0.0 {
            true => Ok(value as usize),
            false => Err(format!("the {what} must be a whole number, not {value}")),
        };
        if price < 0.0 {
            return Err(format!(
                "the price {price} is negative; correct it, or leave it empty if there is none"
            ));
        }
        let seconds = term.length.filter(|_| term.is_priced_whole).unwrap_or(period.seconds());
        let rate = price / seconds + term.length.map_or(0.0, |length| term.fee / length);
        let mut of_type = MachineType::new(row.text(self.columns.name), rate);
        (of_type.slots, of_type.speed) = (whole("number of slots", slots)?, speed);
        of_type.count = count.map(|count| whole("count", count)).transpose()?;
        check_name(&of_type.name)?;
        of_type.check().map_err(|error| error.to_string())?;
        Ok(of_type)
    }

    /// Refuses a type with two rows, and shows the columns that tell all its rows apart. Those with
    /// few values come first, since a region or a system has fewer than an id.
    fn repeated(&self, first: Row<'a>, again: Row, rows: &[Row<'a>]) -> Fault {
        let name = first.text(self.columns.name);
        let own: Vec<Row> =
            rows.iter().copied().filter(|row| row.text(self.columns.name) == name).collect();
        let is_price = |column| {
            column == self.columns.price
                || own
                    .iter()
                    .any(|row| row.text(column).contains('.') && is_price_cell(row.text(column)))
        };
        let columns = self.header.headings().map(|(column, _)| column);
        let mut columns: Vec<usize> =
            columns.filter(|&at| distinct(&own, at).count() > 1 && !is_price(at)).collect();
        columns.sort_by_cached_key(|&column| distinct(rows, column).count());
        let choices = columns.iter().take(6).map(|&column| {
            let values: Vec<_> = distinct(&own, column).take(4).map(quoted).collect();
            format!("{} ({})", self.header.describe(column), values.join(", "))
        });
        let fix = match columns.first() {
            None => "give each type its own name".to_owned(),
            Some(&column) => format!(
                "its rows differ in {}, so keep one with a filter such as --where '{}={}'",
                listed(choices),
                self.header.text(column),
                first.text(column)
            ),
        };
        Fault::at(again.line, format!("{} is on line {} too; {fix}", quoted(name), first.line))
    }
}
