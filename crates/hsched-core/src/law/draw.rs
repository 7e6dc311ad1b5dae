//! Drawing times from a law.
//!
//! Each time is a function of one random word. So the words of many scenarios can lie side by
//! side, and become times together, in the widest vectors that the CPU has.

use pulp::{Arch, Simd, WithSimd};
use rand::Rng;

use super::elementary::{exp, log};
use super::tail::normal_above;
use super::word::{self, SplitMix, uniform};
use super::ziggurat::{EXPONENTIAL, NORMAL, Ziggurat};
use super::{Law, LogNormal, Shape};

impl Law {
    /// Fills `times` with independent draws.
    #[inline(always)]
    pub(crate) fn fill(&self, rng: &mut (impl Rng + Clone), times: &mut [f64]) {
        word::fill(rng, times);
        self.shape_words(times);
    }

    /// Turns words, which are given as the bits of floats, into times.
    pub(crate) fn shape_words(&self, slots: &mut [f64]) {
        Arch::new().dispatch(Shaping(&self.shape, slots));
    }
}

struct Shaping<'a>(&'a Shape, &'a mut [f64]);

impl WithSimd for Shaping<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _simd: S) {
        let Self(shape, slots) = self;
        match *shape {
            Shape::Finite(ref finite) => each!(slots, word => finite.at(word.to_bits())),
            Shape::Uniform { low, high } => {
                each!(slots, word => low + (high - low) * uniform(word.to_bits()));
            }
            Shape::Exponential { mean } => EXPONENTIAL.shape_words(slots, mean),
            Shape::LogNormal(law) => {
                NORMAL.shape_words(slots, 1.0);
                each!(slots, score => law.at_score(score));
            }
            Shape::Weibull { shape, scale } => {
                let power = 1.0 / shape;
                EXPONENTIAL.shape_words(slots, 1.0);
                each!(slots, plain => scale * exp(power * log(plain + f64::MIN_POSITIVE)));
            }
            Shape::Pareto { shape, least } => {
                EXPONENTIAL.shape_words(slots, 1.0 / shape);
                each!(slots, power => least * exp(power));
            }
            // Rejection would all but never end here, so invert the tail.
            Shape::PositiveNormal { center, spread } if center < 0.0 => each!(slots, word => {
                let score = normal_above(-center / spread, &mut SplitMix(word.to_bits()));
                (center + spread * score).max(0.0)
            }),
            Shape::PositiveNormal { center, spread } => {
                let normal = &*NORMAL;
                each!(slots, word => until_accepted(word.to_bits(), |word| {
                    Some(center + spread * normal.at(word)).filter(|&time| time > 0.0)
                }));
            }
            Shape::Gamma { shape, scale } if shape >= 1.0 => gamma(shape, scale, slots),
            // A smaller shape is that plus 1, times a power of a uniform number.
            Shape::Gamma { shape, scale } => {
                for slots in slots.chunks_mut(64) {
                    let (mut powers, count) = ([0.0; 64], slots.len());
                    for (power, slot) in powers.iter_mut().zip(&*slots) {
                        *power = f64::from_bits(SplitMix(slot.to_bits()).word(2));
                    }
                    EXPONENTIAL.shape_words(&mut powers[..count], -1.0 / shape);
                    gamma(shape + 1.0, scale, slots);
                    for (time, &power) in slots.iter_mut().zip(&powers) {
                        *time *= exp(power);
                    }
                }
            }
        }
    }
}

/// Tries a word, and then those of its stream that come after the three which a try may take.
#[inline(always)]
fn until_accepted(word: u64, attempt: impl Fn(u64) -> Option<f64>) -> f64 {
    let (mut next, mut skipped) = (word, 3);
    loop {
        if let Some(time) = attempt(next) {
            return time;
        }
        (next, skipped) = (SplitMix(word).word(skipped), skipped + 1);
    }
}

/// Marsaglia and Tsang's method (2000), for a shape of at least 1.
#[inline(never)]
fn gamma(shape: f64, scale: f64, slots: &mut [f64]) {
    let (center, normal): (f64, &Ziggurat<true>) = (shape - 1.0 / 3.0, &NORMAL);
    let spread = 1.0 / (9.0 * center).sqrt();
    let attempt = |word: u64| {
        let (score, chance) = (normal.at(word), uniform(SplitMix(word).word(1)));
        let (step, root) = (spread * score, 1.0 + spread * score);
        let cube = root * root * root;
        // A try is kept with the chance exp(−loss). Taylor's remainder bounds the loss so closely
        // that hardly any logarithm is taken.
        let is_sure = chance * root.min(1.0) > 0.75 * center * (step * step) * (step * step);
        let loss = || center * (cube - 1.0 - log(cube)) - score * score / 2.0;
        (is_sure || (root > 0.0 && -log(1.0 - chance) > loss())).then_some(scale * center * cube)
    };
    slots.iter_mut().for_each(|slot| *slot = until_accepted(slot.to_bits(), attempt));
}

impl LogNormal {
    #[inline(always)]
    pub(crate) fn at_score(self, score: f64) -> f64 {
        exp(self.log_center + self.log_spread * score)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_width_and_the_neighbours_change_no_bit() {
        let laws = "uniform:1,2 normal:1,3 lognormal:1,2 gamma:0.2,1 weibull:0.7,1 pareto:2,1";
        for law in laws.split(' ').map(|law| law.parse::<Law>().unwrap()) {
            let words: Vec<f64> = (0..1000).map(|n| f64::from_bits(SplitMix(1).word(n))).collect();
            let (mut wide, mut single) = (words.clone(), words);
            law.shape_words(&mut wide);
            for slot in single.chunks_mut(1) {
                pulp::Scalar::new().vectorize(Shaping(&law.shape, slot));
            }
            assert_eq!(wide, single, "{law}");
        }
    }
}
