//! What a heading means in a table of machines. It means a thing only if all its words do, since an
//! export has many more speeds, cores and prices than those of a machine's slots.

use crate::formats::money::{Currency, MACHINE, Period};
use crate::formats::table::heading::Heading;
use crate::formats::value::number;

/// Headings of names without their spaces, best first.
const NAMES: &str = "apiname name instancetype machinetype servertype armskuname instancename machinename vmname vmsize skuname billingsku sku instance machine runner size plan flavor flavour slug model type";
const SLOTS: &str =
    "slot slots vcpu vcpus vcore vcores cpu cpus core cores threads processors ocpu ocpus";
/// Words that leave a count what it is. `vCPU(s)` is the words `v cpu s`.
const COUNTING: &str = "v s n no nr num number of count total max default available virtual logical guest per job parallel";
const COUNTS: &str = "count quantity qty";
const OF_SPEED: &str = "speed relative rel factor x per slot core v cpu vcpu";
const PRICES: &str = "price prices pricing cost costs fee charge preis prix precio priceperunit unitprice retailprice";
/// Ways to buy, which name a price even without that word.
const TERMS: &str = "demand ondemand spot reserved preemptible payg hourly daily monthly";
/// Words that leave a price that of a machine.
const OF_PRICE: &str = "rate per pro par in on of a an the unit list retail total net gross excl incl vat tax us linux windows pay as you go compute base standard regular effective estimated average current";
/// What a machine has besides slots. `GiB` is the words `gi b`.
const OTHER_THINGS: &str = "gpu gpus cuda tensor accelerator tpu memory mem ram disk storage ssd ebs io iops network port link uplink bandwidth traffic transfer egress clock turbo ghz mhz gb gi gib mb mi mib tb ti tib gbps mbps gbit";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn has_any(heading: &Heading, list: &str) -> bool {
    heading.words().any(|word| is_in(list, word))
}

/// Whether the heading has one of the `main` words, and none but those and the `others`.
fn is_only(heading: &Heading, main: &str, others: &str) -> bool {
    let fits = |word| is_in(main, word) || is_in(others, word) || MACHINE.contains(&word);
    has_any(heading, main) && heading.words().all(fits)
}

/// How well the heading fits a column of machines' names; lower is better.
pub(super) fn name_rank(heading: &Heading) -> Option<usize> {
    NAMES.split(' ').position(|name| heading.is_any(&[name]))
}

pub(super) fn is_slots(heading: &Heading) -> bool {
    // `Threads per core` has only the right words.
    let is_ratio = after_per(heading).any(|word| is_in(SLOTS, word));
    is_only(heading, SLOTS, COUNTING) && !is_ratio
}

/// Of several such headings, lower is better. A virtual machine's jobs see its vCPUs, and not the
/// cores behind them.
pub(super) fn slots_rank(heading: &Heading) -> usize {
    let kinds = ["slot slots", "v vcpu vcpus vcore vcores virtual logical"];
    kinds.iter().take_while(|kind| !has_any(heading, kind)).count()
}

/// Whether the heading speaks of processors, and of nothing that rules out the slots.
pub(super) fn may_be_slots(heading: &Heading) -> bool {
    has_any(heading, SLOTS) && !is_of_other_thing(heading) && !heading.has("speed")
}

/// The number in `2`, `4-core` or `2 vCPUs for a 2h burst`. Any other text stays whole.
pub(super) fn slots_in(text: &str) -> &str {
    let number = number::leading(text);
    let rest = Heading::new(&text[number.len()..]);
    if !number.is_empty() && rest.words().take(3).any(|word| is_in(SLOTS, word)) {
        number
    } else {
        text
    }
}

pub(super) fn is_speed(heading: &Heading) -> bool {
    let is_relative = has_any(heading, "relative rel vs") && !is_of_other_thing(heading);
    // A `CPU speed` is that of its clock.
    let is_of_clock = heading.has("cpu") && !heading.has("per");
    heading.has("speed") && (is_relative || (is_only(heading, "speed", OF_SPEED) && !is_of_clock))
}

/// `Speed index` may be a slot's, unlike `Speed (GHz)` or `Fan speed`.
pub(super) fn may_be_speed(heading: &Heading) -> bool {
    heading.starts_with("speed") && !is_of_other_thing(heading)
}

pub(super) fn is_count(heading: &Heading) -> bool {
    is_only(heading, COUNTS, "max maximum available limit of machines instances")
}

pub(super) fn is_of_other_thing(heading: &Heading) -> bool {
    has_any(heading, OTHER_THINGS)
}

fn after_per(heading: &Heading) -> impl Iterator<Item = &str> {
    heading.words().skip_while(|&word| word != "per")
}

/// What a heading says of the prices under it.
pub(super) struct PriceHeading {
    /// It speaks of money, or of a way to buy.
    pub is_money: bool,
    /// Each of its words fits the price of a whole machine.
    pub is_whole: bool,
    /// It speaks of a part of a machine, as `storage cost` does.
    pub names_part: bool,
    /// It is the price of each core or GiB.
    pub is_for_part: bool,
    pub currencies: Vec<Currency>,
    pub period: Option<Period>,
    /// The words that tell it from another price for the same period, such as `spot`.
    pub terms: Vec<String>,
}

impl PriceHeading {
    pub fn new(text: &str) -> Self {
        let heading = Heading::new(&text.replace('/', " per "));
        let words: Vec<&str> = heading.words().collect();
        let signs = text.split(|c: char| c.is_whitespace() || "()[]/_,:".contains(c));
        let signs = signs.filter(|sign| !sign.chars().all(char::is_alphanumeric));
        let sign_in = |text: &str| {
            Currency::named(text)
                .or_else(|| Currency::named(text.trim_matches(char::is_alphabetic)))
        };
        let currencies: Vec<_> =
            signs.filter_map(sign_in).chain(heading.words().filter_map(Currency::named)).collect();
        let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
        // The `year` of `1 year reserved` and the `min` of `min price` are no periods.
        let period_at = |index: usize| match words[..=index] {
            [.., "per", times, word] if is_number(times) => {
                Period::written(&format!("{times} {word}"))
            }
            [.., "per", word] => Period::named(word),
            [.., times, word] if is_number(times) && !word.ends_with("ly") => None,
            [.., "us"] => None,
            [.., word] if index + 1 < words.len() && (word == "min" || word.len() == 1) => None,
            _ => Period::named(words[index]),
        };
        let period = (0..words.len()).rev().find_map(period_at);
        let is_money = !currencies.is_empty()
            || [PRICES, TERMS].iter().any(|list| has_any(&heading, list))
            || (period.is_some() && matches!(words[..], ["per", _] | ["rate", ..] | [.., "rate"]))
            || heading.is_any(&["rate", "payasyougo", "hour", "month"]);
        let fits = |word: &&str| {
            [PRICES, TERMS, OF_PRICE].iter().any(|list| is_in(list, word))
                || MACHINE.contains(word)
                || Currency::named(word).is_some()
                || Period::named(word).is_some()
        };
        let is_part = |word: &str| is_in(SLOTS, word) || is_in(OTHER_THINGS, word);
        let is_term = |word: &&str| {
            !is_in(PRICES, word)
                && !matches!(*word, "per" | "rate")
                && Period::named(word).is_none()
        };
        Self {
            terms: heading.words().filter(is_term).map(str::to_owned).collect(),
            names_part: heading.words().any(is_part),
            is_money,
            is_whole: words.iter().all(fits),
            is_for_part: after_per(&heading).any(is_part),
            currencies,
            period,
        }
    }
}
