//! From JSON to exact numbers. A part stays text until it is needed, so nesting costs no stack.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Rejection;
use super::limits::{MAX_DENOMINATOR_BITS, MAX_EXPONENT, MAX_NUMBER_LENGTH, READING, Work, within};

#[derive(Deserialize)]
pub(super) struct Fields<'a> {
    #[serde(borrow)]
    pub(super) times: Vec<&'a RawValue>,
    pub(super) speeds: Vec<&'a RawValue>,
    pub(super) lower_bound: &'a RawValue,
    pub(super) assignment: Vec<&'a RawValue>,
    pub(super) proof: Option<&'a RawValue>,
}

#[derive(Deserialize)]
pub(super) struct Step<'a> {
    pub(super) job: Option<usize>,
    #[serde(borrow)]
    pub(super) branches: Option<Vec<&'a RawValue>>,
    pub(super) prices: Option<Vec<&'a RawValue>>,
}

pub(super) fn object<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
    // Serde would take a list for the fields in order.
    if !text.trim_start().starts_with('{') {
        return Err("it is not a JSON object".into());
    }
    serde_json::from_str(text).map_err(|error| error.to_string())
}

/// The numbers of a field as whole ones, and the denominator that they share.
pub(super) fn numbers(
    field: &str,
    values: &[&RawValue],
    work: &mut Work,
) -> Result<(Vec<BigUint>, BigUint), Rejection> {
    let (mut fractions, mut common) = (Vec::new(), BigUint::ONE);
    for value in values {
        let text = text(value)?;
        let (above, below) = fraction(text).ok_or_else(|| {
            Rejection::Malformed(format!(
                "{field} holds {:.40}; write a number that is not negative, such as 3, \"0.25\" or \
                 \"22/7\", with an exponent of at most {MAX_EXPONENT}",
                value.get()
            ))
        })?;
        work.spend(READING + text.len() / 8, above.bits().max(below.bits()).max(common.bits()))?;
        if !common.is_multiple_of(&below) {
            common = common.lcm(&below);
            within(common.bits(), MAX_DENOMINATOR_BITS, "bits in a common denominator")?;
        }
        fractions.push((above, below));
    }
    work.spend(READING * fractions.len(), common.bits())?;
    Ok((fractions.into_iter().map(|(above, below)| above * (&common / below)).collect(), common))
}

/// `None` if it is not a whole number of zero or more.
pub(super) fn price(value: &RawValue, work: &mut Work) -> Result<Option<BigUint>, Rejection> {
    let text = text(value)?;
    work.spend(READING, 3 * text.len() as u64)?;
    Ok(digits(text))
}

/// A number is read from its own digits, in quotes or not, and never through a float.
fn text(value: &RawValue) -> Result<&str, Rejection> {
    let text = value.get().trim_matches('"');
    within(text.len(), MAX_NUMBER_LENGTH, "characters in a number").map(|()| text)
}

/// A numerator, and a denominator above zero.
fn fraction(text: &str) -> Option<(BigUint, BigUint)> {
    if let Some((above, below)) = text.split_once('/') {
        return Some((digits(above)?, digits(below).filter(|below| !below.is_zero())?));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT)?;
    let (above, shift) = (digits(&[whole, decimals].concat())?, exponent - decimals.len() as i32);
    let power = BigUint::from(10_u8).pow(shift.unsigned_abs());
    Some(if shift < 0 { (above, power) } else { (above * power, BigUint::ONE) })
}

fn digits(text: &str) -> Option<BigUint> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}
