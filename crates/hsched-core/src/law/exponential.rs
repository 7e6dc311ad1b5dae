//! Exponential times by the ziggurat method of Marsaglia and Tsang.
//!
//! Drawing is most of a list-scheduling replication. With eight times the usual layers and the rare
//! case out of line, this takes about two thirds of the time of `rand_distr::Exp1`.

use std::sync::LazyLock;

use rand::{Rng, RngExt};

const LAYERS: usize = 2048;
/// Where the tail begins: the one value at which layers of equal area end at the density's peak.
const TAIL: f64 = 10.02289706840504;
/// The bits of a draw that are left after the layer is chosen, as a float.
const POSITIONS: f64 = (1_u64 << 53) as f64;

/// Boxes of equal area that cover the density, from the widest up. The first stands in for the tail.
struct Ziggurat {
    /// For each layer: the spacing of its positions, and the top 16 bits below which the density is
    /// surely above a position. So few bits keep the tables in the first-level cache.
    spacings: [f64; LAYERS],
    sure: [u16; LAYERS],
    /// The height at which each layer starts, and then that of the top.
    heights: [f64; LAYERS + 1],
}

static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(|| {
    let (mut spacings, mut sure, mut heights) = ([0.0; LAYERS], [0; LAYERS], [0.0; LAYERS + 1]);
    let mut width = TAIL + 1.0;
    let area = width * libm::exp(-TAIL);
    for layer in 0..LAYERS {
        heights[layer + 1] = heights[layer] + area / width;
        let next_width = (-libm::log(heights[layer + 1])).max(0.0);
        (spacings[layer], sure[layer]) =
            (width / POSITIONS, (next_width / width * 65_536.0) as u16);
        width = next_width;
    }
    Ziggurat { spacings, sure, heights }
});

/// Fills `times` with independent exponential times.
#[inline(never)]
pub(super) fn fill<R: Rng + Clone>(rng: &mut R, mean: f64, times: &mut [f64]) {
    let (ziggurat, mut local) = (&*ZIGGURAT, rng.clone());
    let (fours, rest) = times.as_chunks_mut::<4>();
    for four in fours {
        four.iter_mut().for_each(|time| *time = mean * ziggurat.draw(&mut local));
    }
    rest.iter_mut().for_each(|time| *time = mean * ziggurat.draw(&mut local));
    *rng = local;
}

impl Ziggurat {
    #[inline(always)]
    fn draw<R: Rng + Clone>(&self, rng: &mut R) -> f64 {
        let (layer, mut value, is_inside) = self.point(rng);
        if !is_inside {
            // It takes the generator by value, so that it can stay in registers here.
            (*rng, value) = self.settle(rng.clone(), layer, value);
        }
        value
    }

    /// A random layer, a place along it, and whether that is surely under the density.
    #[inline(always)]
    fn point(&self, rng: &mut impl Rng) -> (usize, f64, bool) {
        let bits = rng.next_u64();
        let (layer, position) = (bits as usize % LAYERS, bits >> 11);
        let is_inside = ((bits >> 48) as u16) < self.sure[layer];
        (layer, position as i64 as f64 * self.spacings[layer], is_inside)
    }

    /// Accepts a doubtful point, or draws others until one is accepted.
    #[cold]
    fn settle<R: Rng>(&self, mut rng: R, mut layer: usize, mut value: f64) -> (R, f64) {
        let mut start = 0.0;
        loop {
            let (bottom, top) = (self.heights[layer], self.heights[layer + 1]);
            if layer == 0 && value >= TAIL {
                // The law has no memory, so its tail is the law again.
                start += TAIL;
            } else if bottom + (top - bottom) * rng.random::<f64>() < super::elementary::exp(-value)
            {
                return (rng, start + value);
            }
            let is_inside;
            (layer, value, is_inside) = self.point(&mut rng);
            if is_inside {
                return (rng, start + value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn the_layers_end_at_the_peak() {
        assert!((ZIGGURAT.heights[LAYERS] - 1.0).abs() < 1e-11);
    }

    #[test]
    fn draws_follow_the_law_into_the_tail() {
        let mut times = vec![0.0; 4_000_000];
        fill(&mut rand_pcg::Pcg64Mcg::seed_from_u64(1), 1.0, &mut times);
        for level in [0.001, 0.02, 0.1, 0.5, 1.0, 2.0, 4.0, 7.0, TAIL, 11.0] {
            let chance = f64::exp(-level);
            let (expected, found) =
                (chance * 4e6, times.iter().filter(|&&time| time > level).count() as f64);
            assert!((found - expected).abs() < 4.0 * (expected * (1.0 - chance)).sqrt(), "{level}");
        }
    }
}
