//! Currencies, and prices for a length of time, such as `$0.10 hourly` or `3,79 €/mo`.

use std::fmt;
use std::str::FromStr;

use super::Unit;
use super::message::{ReadError, quoted};

const CENTS: &str = "¢";
/// Each currency's code, the sign that it may share with others, and its other spellings.
const CURRENCIES: [(&str, &str, &[&str]); 26] = [
    ("$", "$", &["dollar", "dollars"]),
    ("USD", "$", &["US$"]),
    ("CAD", "$", &["C$", "CA$"]),
    ("AUD", "$", &["A$", "AU$"]),
    ("NZD", "$", &["NZ$"]),
    ("SGD", "$", &["S$"]),
    ("HKD", "$", &["HK$"]),
    ("TWD", "$", &["NT$"]),
    ("MXN", "$", &["MX$"]),
    ("BRL", "$", &["R$"]),
    ("€", "€", &["EUR", "euro", "euros"]),
    ("£", "£", &["GBP"]),
    ("¥", "¥", &["￥"]),
    ("JPY", "¥", &["yen", "円", "JP¥"]),
    ("CNY", "¥", &["RMB", "yuan", "元", "CN¥"]),
    ("₹", "₹", &["INR", "Rs", "rupees"]),
    ("₩", "₩", &["KRW"]),
    ("₽", "₽", &["RUB"]),
    ("CHF", "CHF", &[]),
    ("zł", "zł", &["PLN"]),
    ("Kč", "Kč", &["CZK"]),
    ("kr", "kr", &[]),
    ("SEK", "kr", &[]),
    ("NOK", "kr", &[]),
    ("DKK", "kr", &[]),
    (CENTS, CENTS, &["cent", "cents", "ct", "eurocent", "eurocents"]),
];

/// What an amount of money is counted in. Cents are a currency of their own.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Currency {
    code: String,
    sign: &'static str,
}

impl Currency {
    pub(super) fn named(text: &str) -> Option<Self> {
        let is_it = |spelling: &&str| spelling.eq_ignore_ascii_case(text);
        let mut known = CURRENCIES.iter();
        let &(code, sign, _) =
            known.find(|(code, _, others)| is_it(code) || others.iter().any(is_it))?;
        Some(Self { code: code.into(), sign })
    }

    /// Where only a currency can stand, a code that is not known is one too.
    pub(super) fn coded(text: &str) -> Self {
        Self::named(text).unwrap_or_else(|| Self { code: text.to_uppercase(), sign: "" })
    }

    /// The currency of a rate such as `$50/h`.
    pub fn of_rate(text: &str) -> Option<Self> {
        Price::split(text).currency
    }

    /// The more exact of two names, if they may be one currency's, as `$` and `CAD` may.
    pub(super) fn and(&self, other: &Self) -> Option<Self> {
        let covers = |wide: &Self, exact: &Self| wide == exact || wide.code == exact.sign;
        let exact =
            if covers(self, other) { Some(other) } else { covers(other, self).then_some(self) };
        exact.cloned()
    }

    /// Whether a user's amounts can be added to those in `other`. A user's `$` is that of the US.
    pub fn is_same(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }

    /// Whether this is a hundredth of a currency.
    pub(super) fn is_cents(&self) -> bool {
        self.code == CENTS
    }

    pub(super) fn has_cents(&self) -> bool {
        matches!(self.sign, "$" | "€")
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if matches!(&*self.code, "USD" | "JPY") {
            self.sign
        } else {
            &self.code
        })
    }
}

/// The length of time that a price is for, parsed from a name such as `h` or `month`. A month has
/// 730 hours, as providers count it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Period {
    count: u32,
    unit: Unit,
}

/// What a whole machine is called in `per instance-hour`.
pub(super) const MACHINE: [&str; 6] = ["instance", "machine", "vm", "server", "node", "runner"];

impl Period {
    /// From one word in lower case.
    pub(super) fn named(word: &str) -> Option<Self> {
        let (count, unit) = match word {
            "secondly" => (1, Unit::SECOND),
            "minutely" => (1, Unit::MINUTE),
            "hourly" | "std" | "stunde" | "heure" | "hora" => (1, Unit::HOUR),
            "daily" => (24, Unit::HOUR),
            "week" | "weekly" | "wk" => (168, Unit::HOUR),
            "month" | "months" | "monthly" | "mo" | "mth" | "monat" | "mois" => (730, Unit::HOUR),
            "year" | "years" | "yearly" | "annual" | "annually" | "yr" | "yrs" => {
                (8760, Unit::HOUR)
            }
            _ => (1, Unit::named(word)?),
        };
        Some(Self { count, unit })
    }

    /// From a text such as `Hrs`, `1/Hour`, `100 Hours`, `3yr` or `per instance-hour`.
    pub(super) fn written(text: &str) -> Option<Self> {
        let mut text = text.to_lowercase();
        text.insert(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0), ' ');
        let words = text.trim_end_matches('.').split([' ', '/', '-']);
        let is_needed = |word: &&str| !matches!(*word, "" | "per") && !MACHINE.contains(word);
        match words.filter(is_needed).collect::<Vec<_>>()[..] {
            [word] => Self::named(word),
            [times, word] => {
                let (times, period) = (times.parse().ok().filter(|&n| n > 0)?, Self::named(word)?);
                Some(Self { count: period.count.checked_mul(times)?, ..period })
            }
            _ => None,
        }
    }

    pub(super) fn seconds(self) -> f64 {
        self.unit.to_seconds(self.count.into())
    }
}

impl FromStr for Period {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::written(text).ok_or_else(|| {
            ReadError::new(&format!(
                "{} is not one of: s, min, h, d, week, month, year",
                quoted(text)
            ))
        })
    }
}

/// The parts of `$2 per hour`.
pub(super) struct Price<'a> {
    pub currency: Option<Currency>,
    pub amount: &'a str,
    /// What the price is for.
    pub per: Option<&'a str>,
}

impl<'a> Price<'a> {
    pub fn split(text: &'a str) -> Self {
        let text = text.trim();
        let marks = ["/", " per ", " an ", " a "].into_iter();
        let marked =
            marks.filter_map(|mark| text.split_once(mark)).min_by_key(|(front, _)| front.len());
        let last_word = || {
            text.rsplit_once(' ').filter(|(_, last)| Period::named(&last.to_lowercase()).is_some())
        };
        let (amount, per) = marked.or_else(last_word).unzip();
        let (currency, amount) = split_currency(amount.unwrap_or(text).trim());
        Self { currency, amount, per: per.map(str::trim) }
    }
}

/// The currency before or after an amount, and the amount.
pub(super) fn split_currency(text: &str) -> (Option<Currency>, &str) {
    let is_word = |c: char| !c.is_numeric() && !"+-.,".contains(c);
    let rest = text.trim_start_matches(is_word);
    let amount = rest.trim_end_matches(is_word);
    let sides = [&text[..text.len() - rest.len()], &rest[amount.len()..]].map(str::trim);
    let currency = match sides {
        ["", ""] => None,
        [side, ""] | ["", side] => Currency::named(side),
        [before, after] => {
            Currency::named(before).zip(Currency::named(after)).and_then(|(a, b)| a.and(&b))
        }
    };
    let amount = if currency.is_some() { amount } else { text };
    (currency, amount)
}

/// The price of a second, from a text such as `0.008/min` or `$50/h`.
pub fn parse_rate(text: &str) -> Option<f64> {
    let Price { amount, per, .. } = Price::split(text);
    Some(amount.parse::<f64>().ok()? / Period::written(per?)?.seconds())
}
