//! Random words of 64 bits. A job takes one, and whatever more it needs from that word's own stream.

use std::convert::Infallible;

use rand::rand_core::utils::fill_bytes_via_next_word;
use rand::{Rng, TryRng};

/// SplitMix64 (Steele, Lea and Flood, 2014). Each word is a hash of a counter, so none waits for
/// the one before. `rand_xoshiro` has it too, but cannot skip ahead, which vector lanes need.
#[derive(Debug, Clone, Copy)]
pub struct SplitMix(pub u64);

impl SplitMix {
    /// What each word adds to the counter.
    pub const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

    /// The word that comes after `skipped` others.
    #[inline(always)]
    pub fn word(self, skipped: u64) -> u64 {
        let value = self.0.wrapping_add(skipped.wrapping_add(1).wrapping_mul(Self::STEP));
        let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ value >> 31
    }
}

impl TryRng for SplitMix {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let word = self.word(0);
        self.0 = self.0.wrapping_add(Self::STEP);
        Ok(word)
    }

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_u64() >> 32) as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

/// Takes the next words, as the bits of floats.
#[inline(always)]
pub(crate) fn fill(rng: &mut (impl Rng + Clone), slots: &mut [f64]) {
    // A copy can stay in registers.
    let mut local = rng.clone();
    for slot in slots {
        *slot = f64::from_bits(local.next_u64());
    }
    *rng = local;
}

/// At least 0 and below 1.
#[inline(always)]
pub(crate) fn uniform(word: u64) -> f64 {
    f64::from_bits(1.0_f64.to_bits() | word >> 12) - 1.0
}

/// One of `count` places, each as likely as the others.
#[inline(always)]
pub(crate) fn place(word: u64, count: usize) -> usize {
    ((u128::from(word) * count as u128) >> 64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_gives_the_published_words() {
        let mut rng = SplitMix(1_234_567);
        let words = [6457827717110365317, 3203168211198807973, 9817491932198370423];
        assert_eq!([(); 3].map(|()| rng.next_u64()), words);
        assert_eq!(SplitMix(1_234_567).word(2), words[2]);
    }
}
