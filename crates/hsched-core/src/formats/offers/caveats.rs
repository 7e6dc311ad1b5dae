//! Offers that are not what a plan takes them for: a whole machine, at this price, until it is done.

use std::collections::HashSet;

use super::columns::Columns;
use super::meaning::is_of_other_thing;
use super::terms::Term;
use crate::MachineType;
use crate::formats::OfferOptions;
use crate::formats::message::{Notes, counted, quoted};
use crate::formats::table::Row;
use crate::formats::table::header::Header;
use crate::formats::table::heading::Heading;

const GOOGLES_SHARED_CORES: [&str; 5] =
    ["e2-micro", "e2-small", "e2-medium", "f1-micro", "g1-small"];
const AWS_SIZES: [&str; 5] = ["nano", "micro", "small", "medium", "large"];
/// A slot that costs less than this share of the list's median has no real price.
const TOKEN_PRICE: f64 = 1e-3;

/// A type with the row that it was read from.
pub(super) struct Offer<'a> {
    pub row: Row<'a>,
    pub of_type: MachineType,
    pub term: Term,
}

type Test<'a> = &'a dyn Fn(&Offer) -> bool;

pub(super) struct Caveats<'a> {
    pub header: Header<'a>,
    pub columns: &'a Columns,
    pub options: &'a OfferOptions,
}

impl Caveats<'_> {
    /// Among paid types, 0 stands for no public price. Machines of one's own come in a stated count.
    pub fn leave_out_unpriced(&self, offers: &mut Vec<Offer>, notes: &mut Notes) {
        let is_unpriced = |Offer { of_type, .. }: &mut Offer| {
            of_type.rate == 0.0 && of_type.count.is_none() && !self.is_named(of_type)
        };
        let unpriced: Vec<Offer> = offers.extract_if(.., is_unpriced).collect();
        let priced: HashSet<&str> = offers.iter().map(|offer| &*offer.of_type.name).collect();
        let is_lost = |offer: &Offer| !priced.contains(&*offer.of_type.name);
        unpriced
            .iter()
            .for_each(|offer| notes.skip("row", "with a price of 0", Some(offer.row.line)));
        if let Some(types) = some_of(&unpriced, is_lost) {
            notes.warn(format!(
                "left out {types}, since a price of 0 stands for none; if such machines are free, say how many there are in a column count"
            ));
        }
    }

    pub fn leave_out_burstable(&self, offers: &mut Vec<Offer>, notes: &mut Notes) {
        let steady: Vec<Row> = offers
            .iter()
            .filter(|offer| !self.is_burstable(offer))
            .map(|offer| offer.row)
            .collect();
        // A filter asks for them if one of its alternatives matches nothing else.
        let mut asking = Vec::new();
        for filter in &self.options.filters {
            let Ok(column) = self.header.column(&filter.column, "--where") else { continue };
            let alternatives = filter.alternatives().map(|one| (column, one));
            asking.extend(
                alternatives
                    .filter(|(at, one)| !steady.iter().any(|row| one.matches(row.text(*at)))),
            );
        }
        let is_unwanted = |offer: &mut Offer| {
            self.is_burstable(offer)
                && !steady.is_empty()
                && !self.is_named(&offer.of_type)
                && !asking.iter().any(|(column, one)| one.matches(offer.row.text(*column)))
        };
        let unwanted: Vec<Offer> = offers.extract_if(.., is_unwanted).collect();
        if let Some(types) = some_of(&unwanted, |_| true) {
            notes.add(format!(
                "left out {types}, as burstable: under steady load they get only a share of their vCPUs; to use them, name them in --fleet or --where"
            ));
        }
    }

    /// Says which way an answer from these offers errs.
    pub fn warn(&self, offers: &[Offer], notes: &mut Notes) {
        if let Some(types) = some_of(offers, |offer| offer.of_type.rate == 0.0) {
            notes.add(format!("kept {types}, with a price of 0"));
        }
        let is_spot = is_spot(self.header.text(self.columns.price));
        let of_a_slot = |offer: &Offer| offer.of_type.rate / offer.of_type.slots as f64;
        let mut rates = Vec::from_iter(offers.iter().map(of_a_slot));
        rates.sort_by(f64::total_cmp);
        let least = rates.get(rates.len() / 2).map_or(0.0, |median| TOKEN_PRICE * median);
        let caveats: [(Test, &str); 5] = [
            (
                &|offer| {
                    offer.of_type.rate > 0.0
                        && of_a_slot(offer) < least
                        && offer.of_type.count.is_none()
                },
                "a slot costs under a thousandth of the usual price; if that is a placeholder, the bill is higher than is shown, so leave it out with --where",
            ),
            (
                // A stated speed says what such a type really gets.
                &|offer| self.is_burstable(offer) && offer.of_type.speed >= 1.0,
                "the vCPUs are burstable, and slow down under steady load, so the work will take longer and cost more than is shown; give their share in a column speed",
            ),
            (
                &|offer| is_spot || self.says(offer.row, self::is_spot),
                "the price is for spot machines, which can be interrupted; that is left out, so the work will end later and cost more than is shown",
            ),
            (
                &|offer| {
                    offer.term.length.is_some()
                        && (offer.term.is_priced_whole || offer.term.fee > 0.0)
                },
                "the price of a reservation, or its upfront fee, was spread over every hour of its term; unless the machines are busy throughout, the bill is higher than is shown",
            ),
            (
                &|Offer { row, term, .. }| match term.fee > 0.0 {
                    true => term.length.is_none(),
                    false => self.says(*row, |text| {
                        Heading::new(text).is_any(&["partialupfront", "allupfront"])
                    }),
                },
                "an upfront fee is left out, so the bill is higher than is shown; give it in a column upfront, beside a column term with values such as 1yr",
            ),
        ];
        for (applies, caveat) in caveats {
            if let Some(types) = some_of(offers, applies) {
                notes.warn(format!("for {types}, {caveat}"));
            }
        }
    }

    fn is_named(&self, of_type: &MachineType) -> bool {
        self.options.asked_for.as_ref().is_none_or(|names| names.contains(&of_type.name))
    }

    fn is_burstable(&self, Offer { row, of_type, .. }: &Offer) -> bool {
        let slots = self.columns.slots.map_or("", |column| row.text(column));
        is_burstable_name(&of_type.name.to_lowercase())
            || Heading::new(slots).has("burst")
            || self.says(*row, |text| {
                let heading = Heading::new(text);
                heading.starts_with("burstable")
                    || heading.is_any(&["sharedcore", "sharedcpu", "issharedcpu"])
            })
    }

    /// Whether a row has a cell that passes the test, or a yes under a heading that does.
    fn says(&self, row: Row, test: fn(&str) -> bool) -> bool {
        let is_yes = |text: &str| ["true", "yes"].iter().any(|yes| yes.eq_ignore_ascii_case(text));
        // A network or a disk may burst too.
        let is_of_machine = |at| !is_of_other_thing(&Heading::new(self.header.text(at)));
        row.cells().any(|(at, cell)| {
            is_of_machine(at)
                && test(if is_yes(cell.text) { self.header.text(at) } else { cell.text })
        })
    }
}

/// `Spot supported` and `on-demand, spot` only say that a type can be had so.
fn is_spot(text: &str) -> bool {
    let heading = Heading::new(text);
    let has_any = |words: &[&str]| words.iter().any(|word| heading.has(word));
    (has_any(&["spot", "spotprice", "preemptible", "interruptible"])
        || (heading.has("low") && heading.has("priority")))
        && !has_any(&["demand", "non", "no", "supported", "capable", "available", "eligible"])
}

/// AWS's `t3a.large`, Google's shared cores, and Azure's `Standard_B2ms` or `B2ats v2`.
fn is_burstable_name(name: &str) -> bool {
    let after_number = |text: &'_ str| {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        (rest.len() < text.len()).then(|| rest.to_owned())
    };
    let aws = name
        .trim_start_matches("ml.")
        .trim_start_matches("db.")
        .strip_prefix('t')
        .and_then(after_number);
    let azure = name.trim_start_matches("standard_").strip_prefix('b').and_then(after_number);
    let letters = azure.as_deref().and_then(|rest| rest.split([' ', '_']).next());
    GOOGLES_SHARED_CORES.contains(&name)
        || aws.is_some_and(|rest| {
            rest.contains('.') && AWS_SIZES.iter().any(|size| rest.ends_with(size))
        })
        || letters.is_some_and(|letters| letters.ends_with('s') && letters.len() <= 3)
}

/// The offers that pass a test, if any, as `2 types, such as "a"`.
fn some_of(offers: &[Offer], test: impl Fn(&Offer) -> bool) -> Option<String> {
    let mut names: Vec<&str> =
        offers.iter().filter(|offer| test(offer)).map(|offer| &*offer.of_type.name).collect();
    let first = quoted(names.first()?);
    names.sort_unstable();
    names.dedup();
    Some(match names.len() {
        1 => format!("the type {first}"),
        count => format!("{}, such as {first}", counted(count, "type")),
    })
}
