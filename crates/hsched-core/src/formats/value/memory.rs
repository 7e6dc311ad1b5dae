//! An amount of memory, such as `36 GB` or `4096M`. As in Slurm, G, GB and GiB are all 2³⁰ bytes.

use super::number;
use crate::formats::DecimalMark;

pub(in crate::formats) const MIB: f64 = 1.0 / 1024.0;
pub(in crate::formats) const KIB: f64 = MIB / 1024.0;
pub(in crate::formats) const BYTE: f64 = KIB / 1024.0;

/// The GiB in the unit of this name.
pub(in crate::formats) fn unit(name: &str) -> Option<f64> {
    let name = name.to_ascii_lowercase();
    if matches!(&*name, "b" | "byte" | "bytes") {
        return Some(BYTE);
    }
    let prefixes = ["k kilo", "m mega", "g giga", "t tera", "p peta"];
    let is_it = |prefix: &str| {
        matches!(name.strip_prefix(prefix), Some("" | "b" | "i" | "ib" | "o" | "byte" | "bytes"))
    };
    let power = prefixes.iter().position(|spellings| spellings.split(' ').any(is_it))?;
    Some(KIB * f64::powi(1024.0, power as i32))
}

/// The number, and the GiB in its unit if it has one.
pub(in crate::formats) fn parse(text: &str, mark: DecimalMark) -> Option<(f64, Option<f64>)> {
    let amount = text.trim_end_matches(char::is_alphabetic);
    let unit = match &text[amount.len()..] {
        "" => None,
        name => Some(unit(name)?),
    };
    Some((number::parse(amount.trim_end(), mark)?, unit))
}
