//! Means and sums of products that can be merged, and regression on two controls.

use serde::{Deserialize, Serialize};

/// Below this share of its mean, a spread is rounding noise.
const NOISE: f64 = 1e-13;

/// One quantity's mean, and its centred sums of products with itself and with the two controls.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Moments {
    pub(super) mean: f64,
    pub(super) squares: f64,
    products: [f64; 2],
    /// The least and the greatest value.
    extremes: [f64; 2],
}

impl Moments {
    /// `controls` has each value's two controls, less their sample means.
    pub(super) fn of(values: impl Iterator<Item = f64> + Clone, controls: &[[f64; 2]]) -> Self {
        let mean = mean_of(values.clone(), controls.len());
        let mut moments = Self { mean, extremes: [mean; 2], ..Self::default() };
        for (value, control) in values.zip(controls) {
            let offset = value - moments.mean;
            moments.widen([value; 2]);
            moments.squares += offset * offset;
            moments.products[0] += offset * control[0];
            moments.products[1] += offset * control[1];
        }
        moments
    }

    /// Chan's update. `control_steps` is the second sample's control means less the first's.
    pub(super) fn merge(&mut self, other: &Self, counts: (f64, f64), control_steps: [f64; 2]) {
        let (step, share) = (other.mean - self.mean, counts.1 / (counts.0 + counts.1));
        let weighted = step * counts.0 * share;
        self.widen(other.extremes);
        self.mean += step * share;
        self.squares += other.squares + weighted * step;
        for (control, control_step) in control_steps.into_iter().enumerate() {
            self.products[control] += other.products[control] + weighted * control_step;
        }
    }

    #[inline]
    fn widen(&mut self, [low, high]: [f64; 2]) {
        let [least, greatest] = self.extremes;
        self.extremes =
            [if low < least { low } else { least }, if high > greatest { high } else { greatest }];
    }

    /// How many standard deviations the farthest value is from the mean.
    pub(super) fn farthest(&self, count: f64) -> f64 {
        (self.extremes[1] - self.mean).max(self.mean - self.extremes[0])
            / (self.squares / count).sqrt()
    }

    pub(super) fn varies(&self, count: f64) -> bool {
        self.squares > count * (NOISE * self.mean).powi(2)
    }
}

/// The mean, taken about the first value so that equal values give exactly that value.
pub(super) fn mean_of(mut values: impl Iterator<Item = f64>, count: usize) -> f64 {
    let first = values.next().unwrap_or(0.0);
    first + values.map(|value| value - first).sum::<f64>() / count as f64
}

/// A mean corrected by least squares for how far the controls fell from their known means.
pub(super) struct Fit {
    pub(super) mean: f64,
    pub(super) residual_squares: f64,
    /// The variance of the mean, in residual variances.
    pub(super) leverage: f64,
    pub(super) controls_used: usize,
}

impl Fit {
    pub(super) fn plain(values: &Moments, count: f64) -> Self {
        Self {
            mean: values.mean,
            residual_squares: values.squares,
            leverage: 1.0 / count,
            controls_used: 0,
        }
    }

    /// Takes out the first control, then what the second adds to it. One that adds nothing is skipped.
    pub(super) fn controlled(
        values: &Moments,
        controls: &[Moments],
        known_means: [f64; 2],
        count: f64,
    ) -> Self {
        let mut fit = Self::plain(values, count);
        let (first, second) = (&controls[0], &controls[1]);
        let misses = [first.mean - known_means[0], second.mean - known_means[1]];
        let mut overlap = 0.0;
        if first.varies(count) {
            fit.take_out(values.products[0], first.squares, misses[0]);
            overlap = second.products[0] / first.squares;
        }
        let own_squares = second.squares - overlap * second.products[0];
        if second.varies(count) && own_squares > 1e-8 * second.squares {
            fit.take_out(
                values.products[1] - overlap * values.products[0],
                own_squares,
                misses[1] - overlap * misses[0],
            );
        }
        fit
    }

    fn take_out(&mut self, products: f64, squares: f64, miss: f64) {
        let slope = products / squares;
        self.mean -= slope * miss;
        self.residual_squares = (self.residual_squares - slope * products).max(0.0);
        self.leverage += miss * miss / squares;
        self.controls_used += 1;
    }
}
