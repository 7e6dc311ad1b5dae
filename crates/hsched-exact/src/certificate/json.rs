//! The text of a certificate.

use std::fmt::{self, Display, Formatter};

use hsched_core::{Machines, Times};
use num_bigint::BigUint;
use num_integer::Integer;

use super::numbers::{Fraction, decimal};

/// How every certificate of ours begins, so that a later run knows that it may replace it.
pub(super) const OPENING: &str = r#"{"written_by":"hsched","#;
/// Many readers of JSON round a number with more digits.
const MOST_BARE_DIGITS: usize = 15;

/// Why the jobs left do not fit the rooms left.
pub(super) enum Step {
    /// The times are the prices.
    Times,
    /// The jobs that have a price, with it.
    Prices(Vec<(usize, BigUint)>),
    /// A job, and a step for each distinct room that it fits, smallest first.
    Job(usize, Vec<Step>),
}

pub(super) struct Text<'a> {
    pub(super) times: Times<'a>,
    pub(super) machines: &'a Machines,
    pub(super) assignment: &'a [usize],
    pub(super) lower_bound: &'a Fraction,
    pub(super) proof: &'a Step,
}

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let speeds = (0..self.machines.count()).map(|machine| self.machines.speed(machine));
        write!(out, "{OPENING}\n\"times\":")?;
        list(out, self.times.iter().copied().map(float))?;
        out.write_str(",\n\"speeds\":")?;
        list(out, speeds.map(float))?;
        out.write_str(",\n\"assignment\":")?;
        list(out, self.assignment.iter().map(|machine| machine + 1))?;
        write!(out, ",\n\"lower_bound\":{},\n\"proof\":", fraction(self.lower_bound))?;
        self.proof.write(out, self.times.len(), &mut Vec::new())?;
        out.write_str("}\n")
    }
}

impl Step {
    fn write(&self, out: &mut Formatter, jobs: usize, placed: &mut Vec<usize>) -> fmt::Result {
        match self {
            Self::Times => out.write_str("{}"),
            Self::Prices(prices) => {
                let mut by_job = vec![Some(&BigUint::ZERO); jobs];
                prices.iter().for_each(|(job, price)| by_job[*job] = Some(price));
                placed.iter().for_each(|&job| by_job[job] = None);
                out.write_str("{\"prices\":")?;
                list(out, by_job.into_iter().flatten().map(|price| Number(price.to_string())))?;
                out.write_str("}")
            }
            Self::Job(job, branches) => {
                write!(out, "{{\"job\":{},\"branches\":[", job + 1)?;
                placed.push(*job);
                for (index, branch) in branches.iter().enumerate() {
                    out.write_str(if index == 0 { "\n" } else { ",\n" })?;
                    branch.write(out, jobs, placed)?;
                }
                placed.pop();
                out.write_str("]}")
            }
        }
    }
}

fn list(out: &mut Formatter, items: impl Iterator<Item = impl Display>) -> fmt::Result {
    out.write_str("[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { "," })?;
    }
    out.write_str("]")
}

/// In quotes, unless it is whole and short.
struct Number(String);

impl Display for Number {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let is_bare = self.0.len() <= MOST_BARE_DIGITS && !self.0.contains(['.', '/']);
        if is_bare { out.write_str(&self.0) } else { write!(out, "\"{}\"", self.0) }
    }
}

fn float(value: f64) -> Number {
    let (digits, exponent) = decimal(value);
    with_point(digits.to_string(), exponent)
}

/// As a decimal, if one is exact.
fn fraction(value: &Fraction) -> Number {
    let mut power = BigUint::ONE;
    for decimals in 0..value.denom().bits() as i32 {
        if power.is_multiple_of(value.denom()) {
            return with_point((power / value.denom() * value.numer()).to_string(), -decimals);
        }
        power *= 10_u8;
    }
    Number(value.to_string())
}

fn with_point(digits: String, exponent: i32) -> Number {
    let places = exponent.unsigned_abs() as usize;
    if exponent >= 0 {
        return Number(digits + &"0".repeat(places));
    }
    let mut digits = format!("{digits:0>width$}", width = places + 1);
    digits.insert(digits.len() - places, '.');
    Number(digits)
}
