//! The machines that a schedule runs on.

use crate::limits::{self, MAX_MACHINES};
use crate::{Error, Result};

/// One or more machines. A job of time p takes p / s on a machine of speed s.
#[derive(Debug, Clone, PartialEq)]
pub struct Machines {
    count: usize,
    /// Empty when every speed is 1.
    speeds: Vec<f64>,
    total_speed: f64,
    slowest: f64,
    fastest: f64,
}

impl Machines {
    /// `count` machines of speed 1.
    pub fn identical(count: usize) -> Result<Self> {
        if count == 0 {
            return Err(Error::Invalid("a fleet needs at least one machine".into()));
        }
        limits::at_most("machines", count, MAX_MACHINES)?;
        let total_speed = count as f64;
        Ok(Self { count, speeds: Vec::new(), total_speed, slowest: 1.0, fastest: 1.0 })
    }

    /// One machine for each speed.
    pub fn uniform(speeds: Vec<f64>) -> Result<Self> {
        let identical = Self::identical(speeds.len())?;
        for &speed in &speeds {
            limits::positive("a machine's speed", speed)?;
        }
        if speeds.iter().all(|&speed| speed == 1.0) {
            return Ok(identical);
        }
        Ok(Self {
            count: speeds.len(),
            total_speed: speeds.iter().sum(),
            slowest: speeds.iter().copied().fold(f64::INFINITY, f64::min),
            fastest: speeds.iter().copied().fold(0.0, f64::max),
            speeds,
        })
    }

    /// The number of machines, m.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The speed of a machine, counted from 0.
    #[inline]
    pub fn speed(&self, machine: usize) -> f64 {
        self.speeds.get(machine).copied().unwrap_or(1.0)
    }

    /// Every speed, or `None` when all are 1.
    #[inline]
    pub fn speeds(&self) -> Option<&[f64]> {
        (!self.speeds.is_empty()).then_some(&self.speeds)
    }

    /// The sum of the speeds, s(M).
    #[inline]
    pub fn total_speed(&self) -> f64 {
        self.total_speed
    }

    /// The lowest speed.
    #[inline]
    pub fn slowest(&self) -> f64 {
        self.slowest
    }

    /// The highest speed.
    #[inline]
    pub fn fastest(&self) -> f64 {
        self.fastest
    }

    /// A lower bound on any makespan, from the total work and the longest time alone.
    #[inline]
    pub fn makespan_floor(&self, total_work: f64, longest: f64) -> f64 {
        (total_work / self.total_speed).max(longest / self.fastest)
    }
}
