//! The logarithm and the exponential without branches or tables.
//!
//! A loop over these compiles to vector instructions, which the system's versions do not, and they
//! use only operations that every CPU rounds alike. The relative error is below 1e-13.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

const MANTISSA_BITS: u32 = 52;
/// Adding this to a small number leaves the nearest integer in the low bits.
const ROUNDER: f64 = (3_u64 << (MANTISSA_BITS - 1)) as f64;

/// The natural logarithm of a positive, normal number.
#[inline(always)]
pub(super) fn log(value: f64) -> f64 {
    // value = 2^power × m with m near 1, and ln m = 2 artanh((m − 1) / (m + 1)).
    let biased_power =
        (value.to_bits() + (1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> MANTISSA_BITS;
    let near_one = f64::from_bits(
        value.to_bits().wrapping_sub(biased_power << MANTISSA_BITS).wrapping_add(1.0_f64.to_bits()),
    );
    let power = f64::from_bits(ROUNDER.to_bits() | biased_power) - (ROUNDER + 1023.0);
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let square = ratio * ratio;
    let fourth = square * square;
    // Grouped so that the terms do not wait for each other.
    let early = (2.0 + square * (2.0 / 3.0)) + fourth * (2.0 / 5.0 + square * (2.0 / 7.0));
    let late = (2.0 / 9.0 + square * (2.0 / 11.0)) + fourth * (2.0 / 13.0 + square * (2.0 / 15.0));
    power * LN_2 + ratio * (early + fourth * fourth * late)
}

/// e to a power, which is taken as ±700 if it is beyond.
#[inline(always)]
pub(crate) fn exp(power: f64) -> f64 {
    let power = power.clamp(-700.0, 700.0);
    let rounded = power * LOG2_E + ROUNDER;
    let rest = power - (rounded - ROUNDER) * LN_2;
    let square = rest * rest;
    let fourth = square * square;
    let early = (1.0 + rest) + square * (1.0 / 2.0 + rest * (1.0 / 6.0));
    let middle =
        (1.0 / 24.0 + rest * (1.0 / 120.0)) + square * (1.0 / 720.0 + rest * (1.0 / 5_040.0));
    let late = (1.0 / 40_320.0 + rest * (1.0 / 362_880.0))
        + square * (1.0 / 3_628_800.0 + rest * (1.0 / 39_916_800.0));
    let two_to_the_rounded = f64::from_bits((rounded.to_bits() + 1023) << MANTISSA_BITS);
    two_to_the_rounded * (early + fourth * (middle + fourth * late))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_agree_with_the_standard_library() {
        for step in -70_000..=70_000 {
            let power = f64::from(step) * 0.00999;
            assert!((exp(power) / power.exp() - 1.0).abs() < 1e-13, "{power}");
            for value in [power.exp(), 1.0 - f64::from(step) * 1e-9] {
                assert!((log(value) - value.ln()).abs() <= 1e-13 * value.ln().abs(), "{value}");
            }
        }
    }
}
