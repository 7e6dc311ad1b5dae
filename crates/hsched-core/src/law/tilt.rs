//! Exponential tilting: a law whose density is multiplied by exp(θ·score − cumulant).
//!
//! The score is the time itself wherever that keeps the law in its family. For the others it is
//! a linear function, with the same mean, of the normal or exponential number behind the time.

use super::elementary::{exp, log};
use super::{Law, LogNormal, Shape, normal_survival};

/// A law that draws longer times more often, or shorter ones for a negative θ.
#[derive(Debug)]
pub(crate) struct TiltedLaw {
    law: Law,
    theta: f64,
    /// ln E exp(θ·score).
    pub(crate) cumulant: f64,
}

impl Law {
    /// `None` if θ is too large for the law.
    pub(crate) fn tilted(&self, theta: f64) -> Option<TiltedLaw> {
        let mean = self.mean();
        // A tilt divides an exponential number of this scale by a constant.
        let divisor = |scale: f64| Some(1.0 - theta * scale).filter(|&divisor| divisor > 0.0);
        let of_exponential = |shape: f64, divisor| theta * (mean - mean / shape) - log(divisor);
        let (shape, cumulant) = match self.shape {
            Shape::Finite(ref finite) => {
                let (tilted, cumulant) = finite.tilted(theta);
                (Shape::Finite(tilted), cumulant)
            }
            Shape::Uniform { low, high } => {
                (self.shape.clone(), theta * low + unit_cumulant(theta * (high - low)))
            }
            Shape::Exponential { mean } => {
                let divisor = divisor(mean)?;
                (Shape::Exponential { mean: mean / divisor }, -libm::log(divisor))
            }
            Shape::Gamma { shape, scale } => {
                let divisor = divisor(scale)?;
                (Shape::Gamma { shape, scale: scale / divisor }, -shape * libm::log(divisor))
            }
            Shape::Weibull { shape, scale } => {
                let divisor = divisor(mean / shape)?;
                let scale = scale * libm::pow(divisor, -1.0 / shape);
                (Shape::Weibull { shape, scale }, of_exponential(shape, divisor))
            }
            Shape::Pareto { shape, least } => {
                let divisor = divisor(mean / shape)?;
                (Shape::Pareto { shape: shape * divisor, least }, of_exponential(shape, divisor))
            }
            Shape::LogNormal(law) => {
                let shift = theta * mean * law.log_spread;
                let log_center = law.log_center + shift * law.log_spread;
                let tilted = LogNormal { log_center, ..law };
                (Shape::LogNormal(tilted), theta * mean + shift * shift / 2.0)
            }
            Shape::PositiveNormal { center, spread } => {
                let moved = center + theta * spread * spread;
                let kept = normal_survival(-moved / spread) / normal_survival(-center / spread);
                let cumulant = theta * (center + moved) / 2.0 + libm::log(kept);
                (Shape::PositiveNormal { center: moved, spread }, cumulant)
            }
        };
        let law = Self { shape, label: String::new() };
        cumulant.is_finite().then_some(TiltedLaw { law, theta, cumulant })
    }

    pub(crate) fn scores_by_time(&self) -> bool {
        !matches!(self.shape, Shape::LogNormal(_) | Shape::Weibull { .. } | Shape::Pareto { .. })
    }

    /// Replaces each time by its score. It is inlined, to fill the caller's vectors.
    #[inline(always)]
    pub(crate) fn score(&self, times: &mut [f64]) {
        const TINY: f64 = f64::MIN_POSITIVE;
        match self.shape {
            Shape::LogNormal(law) => {
                each!(times, time => law.mean * (1.0 + log(time + TINY) - law.log_center));
            }
            Shape::Weibull { shape, scale } => {
                let mean = self.mean();
                each!(times, time => mean + mean / shape * (exp(shape * log(time / scale + TINY)) - 1.0));
            }
            Shape::Pareto { shape, least } => {
                let mean = self.mean();
                each!(times, time => mean * (1.0 + log(time / least + TINY) - 1.0 / shape));
            }
            _ => {}
        }
    }
}

impl TiltedLaw {
    /// As [`Law::shape_words`].
    pub(crate) fn shape_words(&self, times: &mut [f64]) {
        self.law.shape_words(times);
        if let Shape::Uniform { low, high } = self.law.shape {
            let quantile = unit_quantile(self.theta * (high - low));
            for time in times {
                *time = low + (high - low) * quantile((*time - low) / (high - low));
            }
        }
    }
}

/// ln E exp(θU), for U uniform on 0 to 1.
pub(super) fn unit_cumulant(theta: f64) -> f64 {
    match theta.abs() {
        0.0 => 0.0,
        size => theta.max(0.0) + libm::log(-libm::expm1(-size) / size),
    }
}

/// Turns a uniform number into one whose density on 0 to 1 grows as exp(θx).
pub(super) fn unit_quantile(theta: f64) -> impl Fn(f64) -> f64 {
    let size = theta.abs().max(1e-100);
    let mass = libm::expm1(-size);
    move |uniform| {
        let falling = (-libm::log1p(uniform * mass) / size).min(1.0);
        if theta > 0.0 { 1.0 - falling } else { falling }
    }
}
