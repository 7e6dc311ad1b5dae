//! What a stranger's file may cost.

use super::Rejection;

/// The largest certificate that [`verify`](super::verify) reads.
pub const MAX_CERTIFICATE_BYTES: usize = 100_000_000;
/// In all lists together.
pub(super) const MAX_VALUES: usize = 10_000_000;
/// Of one number, in characters.
pub(super) const MAX_NUMBER_LENGTH: usize = 2_000;
pub(super) const MAX_EXPONENT: u32 = 1_000;
/// Of the common denominator of the times, and of that of the speeds.
pub(super) const MAX_DENOMINATOR_BITS: u64 = 4_096;
/// Job steps inside one another.
pub(super) const MAX_DEPTH: usize = 500;
/// The loads that one half of a knapsack may list, times the [`weight`] of their numbers.
pub(super) const MAX_LOADS: u64 = 1 << 21;
/// A unit is about one sum and one comparison of short numbers.
const MAX_WORK: u64 = 150_000_000;
/// A larger file may take more, so that millions of jobs can be read.
const WORK_FOR_A_BYTE: u64 = 4;
/// The work of reading a number and storing it, which so bounds the memory too.
pub(super) const READING: usize = 20;

/// How much dearer it is to compute with numbers of this many bits than with short ones.
pub(super) fn weight(bits: u64) -> u64 {
    (1 + bits / 128).pow(2)
}

pub(super) struct Work {
    done: u64,
    limit: u64,
}

impl Work {
    pub(super) fn for_file(bytes: usize) -> Self {
        Self { done: 0, limit: MAX_WORK + WORK_FOR_A_BYTE * bytes as u64 }
    }

    /// Call it before doing so many operations on numbers of up to `bits` bits.
    pub(super) fn spend(&mut self, operations: usize, bits: u64) -> Result<(), Rejection> {
        self.done = self.done.saturating_add(weight(bits).saturating_mul(operations as u64));
        within(self.done, self.limit, "units of work")
    }
}

pub(super) fn within<T>(amount: T, limit: T, what: &str) -> Result<(), Rejection>
where
    T: PartialOrd + std::fmt::Display,
{
    if amount <= limit {
        return Ok(());
    }
    Err(Rejection::TooLarge(format!("it is past the limit of {limit} {what}")))
}
