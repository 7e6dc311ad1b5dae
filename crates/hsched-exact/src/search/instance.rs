//! The problem in whole numbers.

use std::cmp::{Ordering, Reverse};

use hsched_core::{Machines, Schedule};

/// Sums stay below this, so two of them can be added, and multiplied in 128 bits.
const SUM_LIMIT: f64 = (1_u64 << 62) as f64;
const MOST_DECIMALS: u32 = 9;

/// Jobs and machines in whole numbers. Where these are not exact, jobs are rounded down and
/// speeds up, so that a lower bound here is also one for the input.
#[derive(Clone)]
pub(crate) struct Instance {
    /// The sizes above zero, longest first.
    pub(crate) sizes: Vec<u64>,
    /// Fastest first, and no more than there are jobs.
    pub(crate) speeds: Vec<u64>,
    pub(crate) total: u64,
    /// The input's machines, fastest first.
    machines: Vec<usize>,
    /// Sizes and speeds for one unit of the input's.
    scales: (f64, f64),
    exact: bool,
}

impl Instance {
    /// Takes times that are sorted longest first and not all zero.
    pub(crate) fn new(times: &[f64], fleet: &Machines) -> Self {
        let mut sizes = Scaled::new(times, |size| size as i64 as u64);
        sizes.values.truncate(sizes.values.partition_point(|&size| size > 0));
        let mut machines: Vec<usize> = (0..fleet.count()).collect();
        let mut speeds = if fleet.slowest() == fleet.fastest() {
            Scaled { values: vec![1; fleet.count()], scale: 1.0 / fleet.fastest(), exact: true }
        } else {
            machines.sort_by_key(|&machine| Reverse(fleet.speed(machine).to_bits()));
            let speeds: Vec<f64> = machines.iter().map(|&machine| fleet.speed(machine)).collect();
            Scaled::new(&speeds, |speed| speed as u64 + 1)
        };
        speeds.values.truncate(sizes.values.len());
        Self {
            total: sizes.values.iter().sum(),
            sizes: sizes.values,
            speeds: speeds.values,
            machines,
            scales: (sizes.scale, speeds.scale),
            exact: sizes.exact && speeds.exact,
        }
    }

    /// Jobs that must fit these rooms, which stand for the speeds. Both fall, and are above zero.
    pub(crate) fn packing(sizes: Vec<u64>, rooms: Vec<u64>) -> Self {
        let (total, machines) = (sizes.iter().sum(), (0..rooms.len()).collect());
        Self { sizes, speeds: rooms, total, machines, scales: (1.0, 1.0), exact: true }
    }

    /// The `count` longest jobs alone, on as many of the fastest machines.
    pub(super) fn longest(&self, count: usize) -> Self {
        let sizes = self.sizes[..count].to_vec();
        let speeds = self.speeds[..count.min(self.speeds.len())].to_vec();
        let machines = self.machines[..speeds.len()].to_vec();
        Self { total: sizes.iter().sum(), sizes, speeds, machines, ..*self }
    }

    /// Whether nothing was rounded.
    pub(crate) fn is_exact(&self) -> bool {
        self.exact
    }

    pub(crate) fn in_input_units(&self, time: Time) -> f64 {
        (time.work as f64 / self.scales.0) / (time.speed as f64 / self.scales.1)
    }

    /// A schedule of the sorted times as an assignment here. A job on a machine that was left out
    /// moves to an idle one, which is no slower.
    pub(crate) fn import(&self, schedule: &Schedule) -> Vec<usize> {
        let assignment = &schedule.assignment()[..self.sizes.len()];
        let mut ranked = self.machines.clone();
        if self.speeds.len() < ranked.len() {
            let mut idle = vec![true; ranked.len()];
            assignment.iter().for_each(|&machine| idle[machine] = false);
            ranked.sort_by_key(|&machine| idle[machine]);
        }
        let mut ranks = vec![0; ranked.len()];
        ranked.iter().enumerate().for_each(|(rank, &machine)| ranks[machine] = rank);
        assignment.iter().map(|&machine| ranks[machine]).collect()
    }

    /// An assignment here as one of the sorted times. Jobs of no size go to the fastest machine.
    pub(crate) fn export(&self, assignment: &[usize], jobs: usize) -> Vec<usize> {
        let mut exported: Vec<usize> = assignment.iter().map(|&rank| self.machines[rank]).collect();
        exported.resize(jobs, self.machines[0]);
        exported
    }

    pub(crate) fn loads(&self, assignment: &[usize]) -> Vec<u64> {
        let mut loads = vec![0; self.speeds.len()];
        assignment.iter().zip(&self.sizes).for_each(|(&machine, size)| loads[machine] += size);
        loads
    }

    /// When each machine ends with these loads.
    pub(crate) fn ends(&self, loads: impl IntoIterator<Item = u64>) -> impl Iterator<Item = Time> {
        loads.into_iter().zip(&self.speeds).map(|(work, &speed)| Time { work, speed })
    }
}

struct Scaled {
    values: Vec<u64>,
    scale: f64,
    exact: bool,
}

impl Scaled {
    /// Scales by a power of ten if that is exact, and otherwise by a power of two with `round`.
    fn new(values: &[f64], round: impl Fn(f64) -> u64) -> Self {
        let total: f64 = values.iter().sum();
        Self::from_decimals(values, total).unwrap_or_else(|| {
            let exponent = (total.to_bits() >> 52) as i64 - 1023;
            let scale = f64::from_bits(((1023 + 60 - exponent).min(2046) as u64) << 52);
            Self { values: values.iter().map(|v| round(v * scale)).collect(), scale, exact: false }
        })
    }

    fn from_decimals(values: &[f64], total: f64) -> Option<Self> {
        let whole = |value: f64, scale: f64| {
            let scaled = value * scale;
            let nearest = if scaled < 4e15 { scaled + 0.5 } else { scaled } as i64;
            // Past 15 digits a float no longer tells which decimal was meant.
            (nearest as f64 / scale == value && (scale == 1.0 || scaled < 1e15))
                .then_some(nearest as u64)
        };
        let mut scales = (0..=MOST_DECIMALS).map(|decimals| f64::from(10_u32.pow(decimals)));
        let (mut values, scale) = scales.find_map(|scale| {
            let fits = total * scale < SUM_LIMIT && whole(values[0], scale).is_some();
            let all = fits.then(|| values.iter().map(|&value| whole(value, scale)).collect());
            all.flatten().map(|values: Vec<u64>| (values, scale))
        })?;
        let divisor = values.iter().fold(0, |d, &value| if d == 1 { 1 } else { gcd(value, d) });
        if divisor > 1 {
            values.iter_mut().for_each(|value| *value /= divisor);
        }
        Some(Self { values, scale: scale / divisor as f64, exact: true })
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A time as an exact fraction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Time {
    pub(crate) work: u64,
    pub(crate) speed: u64,
}

impl Time {
    /// The most work that a machine of this speed ends by this time, or strictly before it.
    pub(crate) fn capacity(self, speed: u64, strictly: bool) -> u64 {
        if speed == self.speed {
            return self.work.saturating_sub(strictly.into());
        }
        let product = (u128::from(self.work) * u128::from(speed)).saturating_sub(strictly.into());
        (product / u128::from(self.speed)).min(SUM_LIMIT as u128 * 2) as u64
    }
}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| u128::from(a.work) * u128::from(b.speed);
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Time {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Time {}
