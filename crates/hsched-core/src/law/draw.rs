//! Drawing times from a law.

use std::f64::consts::SQRT_2;

use rand::distr::OpenClosed01;
use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, Gamma, StandardNormal};
use statrs::function::erf::erfc_inv;

use super::{Law, LogNormal, Shape, normal_survival};

impl Law {
    /// Writes an independent time into each slot.
    #[inline]
    pub(crate) fn fill<'a, R: Rng>(&self, rng: &mut R, slots: impl Iterator<Item = &'a mut f64>) {
        let exponential = |rng: &mut R| -> f64 { Exp1.sample(rng) };
        // One loop for each law keeps the choice of law out of the hot path.
        match self.shape {
            Shape::Finite(ref finite) => slots.for_each(|slot| *slot = finite.draw(rng)),
            Shape::Uniform { low, high } => {
                slots.for_each(|slot| *slot = low + (high - low) * rng.random::<f64>());
            }
            Shape::Exponential { mean } => slots.for_each(|slot| *slot = mean * exponential(rng)),
            Shape::PositiveNormal { center, spread } => {
                slots.for_each(|slot| *slot = positive_normal(center, spread, rng));
            }
            Shape::LogNormal(law) => slots.for_each(|slot| *slot = law.draw(rng)),
            Shape::Gamma { shape, scale } => {
                let gamma = Gamma::new(shape, scale).expect("the parser checked the parameters");
                slots.for_each(|slot| *slot = gamma.sample(rng));
            }
            Shape::Weibull { shape, scale } => {
                slots.for_each(|slot| *slot = scale * libm::pow(exponential(rng), 1.0 / shape));
            }
            Shape::Pareto { shape, least } => {
                slots.for_each(|slot| *slot = least * libm::exp(exponential(rng) / shape));
            }
        }
    }
}

impl LogNormal {
    #[inline]
    pub(crate) fn draw(self, rng: &mut impl Rng) -> f64 {
        libm::exp(self.log_center + self.log_spread * rng.sample::<f64, _>(StandardNormal))
    }
}

fn positive_normal(center: f64, spread: f64, rng: &mut impl Rng) -> f64 {
    if center < 0.0 {
        // Rejection would all but never end here, so invert the tail.
        let tail = rng.sample::<f64, _>(OpenClosed01) * normal_survival(-center / spread);
        return (center + spread * SQRT_2 * erfc_inv(2.0 * tail)).max(0.0);
    }
    loop {
        let time = center + spread * rng.sample::<f64, _>(StandardNormal);
        if time > 0.0 {
            return time;
        }
    }
}
