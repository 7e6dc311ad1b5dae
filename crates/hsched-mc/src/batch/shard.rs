//! One process's share of a batch.

use std::fmt;
use std::str::FromStr;

use hsched_core::{Error, Result};

/// Share I of N, written `I/N` with I from 1. It takes every N-th part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    pub(super) count: usize,
}

impl Shard {
    /// The whole batch.
    pub const ALL: Self = Self { index: 1, count: 1 };

    /// Checks that `index` is from 1 to `count`.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        if !(1..=count).contains(&index) {
            return Err(Error::Invalid(format!(
                "there is no shard {index} of {count}; in I/N, I runs from 1 to N"
            )));
        }
        Ok(Self { index, count })
    }

    pub(super) fn owner(part: usize, count: usize) -> Self {
        Self { index: part % count + 1, count }
    }

    pub(super) fn owns(self, part: usize) -> bool {
        Self::owner(part, self.count) == self
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        let (index, count) =
            numbers.ok_or_else(|| Error::Invalid("write I/N, such as 2/8".into()))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
