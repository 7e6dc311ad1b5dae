//! Exponential and normal numbers by the ziggurat method of Marsaglia and Tsang.
//!
//! Drawing is most of a list-scheduling replication. With eight times the usual layers, all but one
//! number in several hundred is a function of one word and a table.

use std::sync::LazyLock;

use rand::{Rng, RngExt};

use super::elementary::exp;
use super::normal_survival;
use super::tail::normal_above;
use super::word::SplitMix;

const LAYERS: usize = 2048;
/// The bits of a draw that are left after the layer is chosen, as a float.
const POSITIONS: f64 = (1_u64 << 53) as f64;

pub(crate) static EXPONENTIAL: LazyLock<Ziggurat<false>> = LazyLock::new(Ziggurat::new);
pub(crate) static NORMAL: LazyLock<Ziggurat<true>> = LazyLock::new(Ziggurat::new);

/// Boxes of equal area that cover the density, from the widest up. The first stands in for the tail.
pub(crate) struct Ziggurat<const IS_NORMAL: bool> {
    /// For each layer: the spacing of its positions, and the top 16 bits below which the density is
    /// surely above a position. So few bits keep the tables in the first-level cache.
    spacings: [f64; LAYERS],
    sure: [u16; LAYERS],
    /// The height at which each layer starts, and then that of the top.
    heights: [f64; LAYERS + 1],
}

impl<const IS_NORMAL: bool> Ziggurat<IS_NORMAL> {
    /// Where the tail begins: the one value at which layers of equal area end at the density's peak.
    const TAIL: f64 = if IS_NORMAL { 4.216370409511898 } else { 10.02289706840504 };

    fn new() -> Self {
        let (mut spacings, mut sure, mut heights) = ([0.0; LAYERS], [0; LAYERS], [0.0; LAYERS + 1]);
        let height = libm::exp(-Self::fall(Self::TAIL));
        let beyond = normal_survival(Self::TAIL) * std::f64::consts::TAU.sqrt() / height;
        let mut width = Self::TAIL + if IS_NORMAL { beyond } else { 1.0 };
        let area = width * height;
        for layer in 0..LAYERS {
            heights[layer + 1] = heights[layer] + area / width;
            let fall = (-libm::log(heights[layer + 1])).max(0.0);
            let next_width = if IS_NORMAL { (2.0 * fall).sqrt() } else { fall };
            (spacings[layer], sure[layer]) =
                (width / POSITIONS, (next_width / width * 65_536.0) as u16);
            width = next_width;
        }
        Self { spacings, sure, heights }
    }

    /// The logarithm of the peak over the density.
    fn fall(value: f64) -> f64 {
        if IS_NORMAL { value * value / 2.0 } else { value }
    }

    /// The number that a random word stands for. A rare one takes more from the word's stream.
    #[inline(always)]
    pub(crate) fn at(&self, word: u64) -> f64 {
        let (value, is_inside) = self.point(word);
        let value = if is_inside { value } else { self.accept_or_redraw(word) };
        // The last bit of the position is the sign too.
        if IS_NORMAL { f64::from_bits(value.to_bits() | (word >> 11) << 63) } else { value }
    }

    /// Replaces each word, given as the bits of a float, by its number times a `scale`.
    #[inline(never)]
    pub(crate) fn shape_words(&self, slots: &mut [f64], scale: f64) {
        let shape = |slot: &mut f64| *slot = scale * self.at(slot.to_bits());
        let (eights, rest) = slots.as_chunks_mut::<8>();
        eights.iter_mut().for_each(|eight| eight.iter_mut().for_each(shape));
        rest.iter_mut().for_each(shape);
    }

    /// A place along a layer, and whether that is surely under the density.
    #[inline(always)]
    fn point(&self, bits: u64) -> (f64, bool) {
        let layer = bits as usize % LAYERS;
        let is_inside = ((bits >> 48) as u16) < self.sure[layer];
        ((bits >> 11) as i64 as f64 * self.spacings[layer], is_inside)
    }

    #[cold]
    #[inline(never)]
    fn accept_or_redraw(&self, bits: u64) -> f64 {
        // The stream's first word seeds this one, and leaves its others to the caller.
        let mut rng = SplitMix(SplitMix(bits).word(0));
        let (layer, value) = (bits as usize % LAYERS, self.point(bits).0);
        let (bottom, top) = (self.heights[layer], self.heights[layer + 1]);
        match layer == 0 && value >= Self::TAIL {
            true if IS_NORMAL => normal_above(Self::TAIL, &mut rng),
            // The law has no memory, so its tail is the law again.
            true => Self::TAIL + self.at(rng.next_u64()),
            _ if bottom + (top - bottom) * rng.random::<f64>() < exp(-Self::fall(value)) => value,
            _ => self.at(rng.next_u64()).abs(),
        }
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn the_layers_end_at_the_peak() {
        assert!((EXPONENTIAL.heights[LAYERS] - 1.0).abs() < 1e-11);
        assert!((NORMAL.heights[LAYERS] - 1.0).abs() < 1e-9);
    }

    #[test]
    fn draws_follow_the_laws_into_their_tails() {
        let mut rng = SplitMix(1);
        let check = |draws: &[f64], level: f64, chance: f64| {
            let (expected, found) =
                (chance * 4e6, draws.iter().filter(|&&draw| draw > level).count() as f64);
            assert!((found - expected).abs() < 4.0 * (expected * (1.0 - chance)).sqrt(), "{level}");
        };
        let draws: Vec<f64> = (0..4_000_000).map(|_| EXPONENTIAL.at(rng.next_u64())).collect();
        for level in [0.001, 0.02, 0.1, 0.5, 1.0, 2.0, 4.0, 7.0, 10.02, 11.0] {
            check(&draws, level, f64::exp(-level));
        }
        let draws: Vec<f64> = (0..4_000_000).map(|_| NORMAL.at(rng.next_u64())).collect();
        for level in [-4.4, -4.2, -2.0, -0.5, -0.05, 0.0, 0.05, 0.5, 1.0, 3.0, 4.2, 4.4] {
            check(&draws, level, normal_survival(level));
        }
    }
}
