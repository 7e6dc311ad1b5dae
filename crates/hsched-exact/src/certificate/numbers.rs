//! The user's own numbers, exactly.

use std::collections::BTreeMap;

use hsched_core::{Machines, Times};
use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::Zero;

/// Whole floats below this are taken at their exact value, as the solver takes them.
const WHOLE_LIMIT: f64 = (1_u64 << 62) as f64;

pub(super) type Fraction = Ratio<BigUint>;
/// Each distinct room, and how many machines have it.
pub(super) type Rooms = BTreeMap<BigUint, usize>;

/// Times and speeds as whole numbers. A *deadline* is a load over a speed, both in these units.
pub(super) struct Numbers {
    /// In their greatest common divisor.
    pub(super) times: Vec<BigUint>,
    pub(super) speeds: Vec<BigUint>,
    /// The jobs that take any time, longest first.
    pub(super) order: Vec<usize>,
    /// Each distinct speed, and how many machines have it.
    kinds: BTreeMap<BigUint, usize>,
    /// A deadline of 1 in the user's unit.
    pub(super) unit: Fraction,
}

impl Numbers {
    pub(super) fn new(times: Times, machines: &Machines) -> Self {
        let mut order: Vec<usize> = (0..times.len()).filter(|&job| times[job] > 0.0).collect();
        order.sort_by(|&a, &b| times[b].total_cmp(&times[a]));
        let (times, time_unit) = whole(times.iter().copied());
        let (speeds, speed_unit) = whole((0..machines.count()).map(|index| machines.speed(index)));
        let mut kinds = BTreeMap::new();
        speeds.iter().for_each(|speed| *kinds.entry(speed.clone()).or_default() += 1);
        Self { times, speeds, order, kinds, unit: time_unit / speed_unit }
    }

    pub(super) fn makespan(&self, assignment: &[usize]) -> Fraction {
        let mut loads = vec![BigUint::ZERO; self.speeds.len()];
        assignment.iter().zip(&self.times).for_each(|(&machine, time)| loads[machine] += time);
        let ends = loads.into_iter().zip(self.speeds.iter().cloned());
        ends.map(|(load, speed)| Ratio::new_raw(load, speed)).max().expect("a machine").reduced()
    }

    /// The speeds, fastest first.
    pub(super) fn fastest_first(&self) -> impl Iterator<Item = &BigUint> {
        self.kinds.iter().rev().flat_map(|(speed, &count)| std::iter::repeat_n(speed, count))
    }

    /// The largest loads that end before a deadline above zero.
    pub(super) fn rooms(&self, deadline: &Fraction) -> Rooms {
        let mut rooms = Rooms::new();
        for (speed, count) in &self.kinds {
            *rooms.entry(room(speed, deadline)).or_default() += count;
        }
        rooms
    }

    /// The latest deadline with the same rooms, which the same proof therefore serves.
    pub(super) fn rounded_up(&self, deadline: &Fraction) -> Fraction {
        let overflow =
            |speed: &BigUint| Ratio::new_raw(room(speed, deadline) + 1_u8, speed.clone());
        self.kinds.keys().map(overflow).min().expect("a machine").reduced()
    }

    /// The latest deadline with smaller rooms.
    pub(super) fn rounded_down(&self, deadline: &Fraction) -> Fraction {
        let end = |speed: &BigUint| Ratio::new_raw(room(speed, deadline), speed.clone());
        self.kinds.keys().map(end).max().expect("a machine").reduced()
    }

    /// A time in the user's unit as a deadline.
    pub(super) fn deadline(&self, time: f64) -> Fraction {
        fraction(time) / &self.unit
    }
}

fn room(speed: &BigUint, deadline: &Fraction) -> BigUint {
    (speed * deadline.numer() - 1_u8) / deadline.denom()
}

/// The digits and the power of ten of the shortest decimal that reads as this float. That is what
/// the user wrote, unless they wrote more digits than a float holds.
pub(super) fn decimal(value: f64) -> (u64, i32) {
    if value < WHOLE_LIMIT && value.fract() == 0.0 {
        return (value as u64, 0);
    }
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').expect("an exponent");
    let digits = mantissa.replace('.', "");
    let exponent = exponent.parse::<i32>().expect("a whole number") + 1 - digits.len() as i32;
    (digits.parse().expect("at most 17 digits"), exponent)
}

pub(super) fn fraction(value: f64) -> Fraction {
    let (digits, exponent) = decimal(value);
    power_of_ten(exponent) * BigUint::from(digits)
}

fn power_of_ten(exponent: i32) -> Fraction {
    Ratio::from(BigUint::from(10_u8)).pow(exponent)
}

/// The values in their greatest common divisor, and that divisor.
fn whole(values: impl Iterator<Item = f64>) -> (Vec<BigUint>, Fraction) {
    let decimals: Vec<(u64, i32)> = values.map(decimal).collect();
    let least = decimals.iter().map(|&(_, exponent)| exponent).min().unwrap_or(0);
    let scaled = |(digits, exponent): (u64, i32)| {
        BigUint::from(10_u8).pow(exponent.abs_diff(least)) * digits
    };
    let mut values: Vec<BigUint> = decimals.into_iter().map(scaled).collect();
    let mut divisor = BigUint::ZERO;
    for value in &values {
        if !value.is_multiple_of(&divisor) {
            divisor = divisor.gcd(value);
        }
    }
    if divisor.is_zero() {
        divisor = BigUint::ONE;
    }
    values.iter_mut().for_each(|value| *value /= &divisor);
    (values, power_of_ten(least) * divisor)
}
